"""The settings of the portfolio."""

from dataclasses import asdict, dataclass

from solvers.codes.errors import RequestError
from solvers.interface.parameter_ranges import check_ranges


@dataclass(frozen=True)
class Parameters:
    """The weight of each solver, which sets its share of the steps before anything is known of the instance.

    Only the ratios matter at first. A weight of 0 leaves a solver out.
    """

    orbit: float = 1.0
    """The weight of the search for unions of orbits of a group."""
    linear: float = 1.0
    """The weight of the search for cosets of additive codes."""
    sa: float = 0.025
    """The weight of simulated annealing."""
    ea: float = 0.01
    """The weight of the evolutionary algorithm."""
    vns: float = 0.015
    """The weight of variable neighbourhood search."""
    graph: float = 1.0
    """The weight of the graph search, which is used only under an edit metric or a filter."""

    def __post_init__(self) -> None:
        """Raises RequestError if a solver's weight in the portfolio is out of range, or if all are 0."""
        weights = asdict(self)
        check_ranges("auto", self, **dict.fromkeys(weights, (0, 1000)))
        if not any(weights.values()):
            raise RequestError("the auto parameters leave out every solver; give one a weight above 0")
