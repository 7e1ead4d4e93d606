"""One of the codes that race, with all that its search has to remember."""

from dataclasses import dataclass, field, replace

from solvers.checkpoint import State
from solvers.graph.lexicode import Cursor
from solvers.graph.symmetry import Group
from solvers.words import Packed


@dataclass(eq=False)
class Entrant:
    group: Group
    leaders: Packed
    """One word of each orbit. Kept words come first."""
    size: int
    cursor: Cursor | None = None
    """Set until the code's lexicode is complete."""
    work: int = 0
    gained_at: int = 0
    """Its `work` when it last grew."""
    letters: int = 0
    """How many letters the region of its next survey leaves open."""
    place: int = 0
    """Where that region begins, as a number of n - 3 letters; or where its next part of a kit begins."""
    depth: int = 4
    """Pools take the words that fewer than this are in the way of."""
    rewards: dict[str, list[float]] = field(default_factory=dict)
    """For each way to find a pool, its recent reward and work."""

    def save(self) -> State:
        return vars(self) | {"cursor": self.cursor and vars(self.cursor)}

    @classmethod
    def restored(cls, state: State) -> "Entrant":
        cursor = state["cursor"] and Cursor(**state["cursor"])
        return replace(cls(**state), group=tuple(state["group"]), cursor=cursor)
