"""The best additive codes that `linear` has built, which it keeps to try other letters on them."""

from dataclasses import dataclass
from random import Random

from solvers.additive.symmetry_kinds import SymmetryKind
from solvers.algebra.gf2 import Vectors
from solvers.interface.checkpoint import State

_LENGTH = 12
"""How many codes are kept. Codes of equal dimension differ in how many words they can give, so the best so
far is not enough, but a longer list leaves less work for each.
"""


@dataclass
class BuiltCode:
    """An additive code, with where it came from and how well it has done."""

    seed: int
    """The seed from which its construction was drawn. It tells constructions apart, and can repeat one."""
    basis: Vectors
    """The code's basis, in echelon form."""
    places: Vectors
    """For each position, its cycle under the code's shift and its index in that cycle."""
    size: float
    """The most words that a coset of it has given, or -1 before any letters were chosen."""
    kind: SymmetryKind | None = None
    """The kind of symmetry of its construction. A code that was offered has none, and neither has one from a
    checkpoint of version 0.1.
    """

    def save(self) -> State:
        """Returns the code as a dictionary, for a checkpoint or a lesson."""
        # Released checkpoints call the seed "blueprint" and the kind of symmetry "shape".
        return {
            "blueprint": self.seed,
            "basis": self.basis,
            "places": self.places,
            "size": self.size,
            "shape": self.kind,
        }

    @classmethod
    def restored(cls, saved: State) -> "BuiltCode":
        """Returns the code that `save` turned into the dictionary `saved`."""
        kind = SymmetryKind.restored(saved["shape"]) if saved.get("shape") else None
        return cls(saved["blueprint"], saved["basis"], saved["places"], saved["size"], kind)


class Shortlist:
    """Holds the best code of each of the best constructions in `codes`, with the largest size first."""

    def __init__(self) -> None:
        """Starts with no codes."""
        self.codes: list[BuiltCode] = []

    def enter(self, built: BuiltCode) -> None:
        """Puts the additive code `built` into the list, which is sorted by the most DNA words that each gave.

        The last code is dropped if the list is then too long. Of two codes with the same `seed`, which come
        from the same construction, only the one with more words stays, and `built` wins a tie.
        """
        twins = [each for each in self.codes if each.seed == built.seed]
        rivals = [each for each in self.codes if each.seed != built.seed]
        winner = max([built, *twins], key=lambda each: each.size)
        self.codes = sorted([*rivals, winner], key=lambda each: -each.size)[:_LENGTH]

    @property
    def size_to_enter(self) -> float:
        """The number of words that a code must exceed to be kept, which is 0 while there is room."""
        return self.codes[-1].size if len(self.codes) == _LENGTH else 0

    def discard(self, built: BuiltCode) -> None:
        """Removes `built` from the list, if it is there."""
        self.codes = [each for each in self.codes if each is not built]

    def draw_good(self, random: Random) -> BuiltCode:
        """Returns a random additive code of the list, most often one of those that gave the most DNA words.

        The list must not be empty. Random choices are drawn from `random`.
        """
        return self.codes[int(len(self.codes) * random.random() ** 2)]

    def save(self) -> list[State]:
        """Returns the codes for a checkpoint, as one dictionary each."""
        return [each.save() for each in self.codes]

    def restore(self, state: list[State]) -> None:
        """Replaces the codes by those in `state`, which `save` returned."""
        self.codes = [BuiltCode.restored(each) for each in state]
