"""With this folder on PYTHONPATH, the driver and every worker know the solver `faulty`."""

from solvers import registry

registry.SOLVERS["faulty"] = registry.Entry("tests.support.faulty", "Faulty")
