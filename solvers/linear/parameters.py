"""The settings of the linear search."""

from dataclasses import dataclass

from solvers.errors import RequestError


@dataclass(frozen=True)
class Parameters:
    additive: float = 0.3
    """The share of codes that are closed under addition alone, not under multiplication in GF(4)."""
    overshoot: int = 3
    """How many positions longer a code may be built, before it is shortened or punctured."""

    def __post_init__(self) -> None:
        if not 0 <= self.additive <= 1:
            raise RequestError(f"the linear parameter additive is {self.additive}; give a share from 0 to 1")
        if not 0 <= self.overshoot <= 8:
            raise RequestError(f"the linear parameter overshoot is {self.overshoot}; give 0 to 8 positions")
