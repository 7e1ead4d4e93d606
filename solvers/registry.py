"""The solvers by name. Only `create` and `warm_up` import numba."""

import dataclasses
from collections.abc import Mapping
from importlib import import_module
from typing import Any, NamedTuple, get_type_hints

from solvers.code import Code
from solvers.errors import RequestError
from solvers.instance import Instance
from solvers.solver import Solver


class Entry(NamedTuple):
    """A package with a `Parameters` dataclass in `parameters.py` and the solver's class in `solver.py`."""

    package: str
    class_name: str
    serves_keep: bool = True


SOLVERS = {
    "vns": Entry("solvers.vns", "VariableNeighbourhoodSearch"),
    "sa": Entry("solvers.sa", "SimulatedAnnealing"),
    "ea": Entry("solvers.ea", "EvolutionaryAlgorithm"),
    "orbit": Entry("solvers.orbit", "OrbitSearch"),
    "linear": Entry("solvers.linear", "LinearSearch", serves_keep=False),
    "auto": Entry("solvers.auto", "Portfolio"),
}
DEFAULT_SOLVER = "auto"

_KINDS = {int: "a whole number", float: "a number", bool: "true or false", str: "text"}


def parse_parameters(name: str, values: Mapping[str, Any] | None = None) -> Any:
    """The solver's `Parameters`, with `values` over its defaults."""
    parameters = import_module(f"{_entry(name).package}.parameters").Parameters
    hints = get_type_hints(parameters)
    known = [field.name for field in dataclasses.fields(parameters)]
    for key, value in (values or {}).items():
        if key not in known:
            raise RequestError(f"{name} has no parameter {key!r}; choose from {', '.join(known)}")
        kind = hints[key]
        if kind in _KINDS and type(value) is not kind and not (kind is float and type(value) is int):
            raise RequestError(f"the {name} parameter {key} is {value!r}; give {_KINDS[kind]}")
    return parameters(**(values or {}))


def check_served(name: str, keeps_words: bool) -> None:
    """Refuses a constraint that the solver cannot meet."""
    if not _entry(name).serves_keep and keeps_words:
        raise RequestError(f"the solver {name} cannot keep given words; use {DEFAULT_SOLVER}")


def create(
    name: str,
    instance: Instance,
    parameters: Mapping[str, Any] | None = None,
    seed: int = 0,
    start: Code | None = None,
    keep: Code | None = None,
) -> Solver:
    """A solver that starts from the code `start` and never gives up a word of `keep`."""
    check_served(name, keeps_words=bool(keep))
    solver = _solver_class(name)(instance, parse_parameters(name, parameters), seed, keep)
    if start is not None:
        solver.offer(start)
    return solver


def warm_up(name: str) -> None:
    _solver_class(name).warm_up()


def _entry(name: str) -> Entry:
    if name not in SOLVERS:
        raise RequestError(f"there is no solver {name!r}; choose from {', '.join(SOLVERS)}")
    return SOLVERS[name]


def _solver_class(name: str) -> type[Solver]:
    entry = _entry(name)
    return getattr(import_module(f"{entry.package}.solver"), entry.class_name)
