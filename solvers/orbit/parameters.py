"""The settings of the orbit search."""

from dataclasses import dataclass

from solvers.errors import RequestError


@dataclass(frozen=True)
class Parameters:
    max_order: int = 2048
    """The largest group that is tried."""
    explore: float = 0.6
    """The share of the work that goes to new groups."""
    polish: float = 0.17
    """The share that goes to the best codes under subgroups. The rest goes to the best groups."""
    temperature: float = 0.28
    """How readily the walk accepts a move that adds conflicts."""

    def __post_init__(self) -> None:
        if not 2 <= self.max_order <= 8192:
            raise RequestError(f"the orbit parameter max_order is {self.max_order}; give 2 to 8192")
        if not (self.explore > 0 and self.polish > 0 and self.explore + self.polish < 1):
            raise RequestError(
                f"the orbit parameters explore and polish are {self.explore} and {self.polish}; "
                "give two positive shares that add up to less than 1"
            )
        if not self.temperature > 0:
            raise RequestError(f"the orbit parameter temperature is {self.temperature}; give more than 0")
