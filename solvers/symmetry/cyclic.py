"""Draws the generators of a group like that of a cyclic or quasi-cyclic code.

The positions are split into cycles. One generator, the *shift*, turns every cycle by one place. Up to three
others, the *multipliers*, are maps x -> ax + c, which may also permute the cycles. All may rename letters.
The chances only set how often each kind of group is tried, so none of them is critical.
"""

from collections.abc import Sequence
from itertools import accumulate
from random import Random
from typing import NamedTuple

from solvers.algebra.cycles import draw_cycle_lengths, permute_cycles, units
from solvers.codes.instance import Instance
from solvers.codes.symmetry import ALL_LETTER_MAPS, COMPLEMENT, GC_KEEPING, LETTER_MAPS, SWAP, TARGET_SHIFT
from solvers.symmetry.allowed import allows_swap

_GC_KEEPING_CHOICES = (range(1), range(2), range(GC_KEEPING))
"""A generator draws its letter maps from one of these: the identity alone, that and the complement, or all
four that keep GC counts.
"""
_ANY_GC_CHOICES = (
    range(1),
    (0, COMPLEMENT, SWAP, SWAP | COMPLEMENT),
    tuple(number for number, images in enumerate(LETTER_MAPS) if images[0] == 0),
    range(ALL_LETTER_MAPS),
)
"""With any GC count it draws from the identity alone, the translations, the maps that fix A, or all."""
_UNIFORM_CHANCE = 0.5
"""With any GC count, the chance that a generator has one letter map on all cycles.

Such a generator is likelier to fit with the others into a small group.
"""
_MULTIPLIER_COUNTS = (0, 1, 1, 1, 1, 2, 2, 3)
"""The number of multipliers beside a cyclic shift is one of these.

More give larger groups, which are more often refused.
"""
_OFFSET_CHANCE = 0.3
"""The chance that a multiplier also rotates each cycle by a random amount."""
_REFLECTION_CHANCE = 0.6
"""With RC, the chance that a cyclic group gets a generator that is made to be a mirror."""
_GENERATOR_SWAP_CHANCE = 0.3
"""Where the GC range allows it, the chance that a shift or a multiplier exchanges GC with AT."""


class _CycleMap(NamedTuple):
    """What an affine map x -> ax + c does on one cycle of positions."""

    offset: int
    """The c that is added to a position within the cycle."""
    letter_map: int
    """The letter map at every position of the cycle."""


class CyclicGenerators:
    """Draws such generators for one instance."""

    def __init__(self, random: Random, instance: Instance) -> None:
        """Prepares to draw from `random` elements that keep the GC range of `instance`."""
        self.random = random
        self.instance = instance

    def draw(self) -> list[list[int]]:
        """Returns random generators like those of a quasi-cyclic code's group, as lists of position maps.

        The first turns cycles of positions by one place, and up to three more follow. A position map says
        where one position moves and how its letter is renamed.
        """
        random = self.random
        lengths = draw_cycle_lengths(random, self.instance.n)
        generators = [self._shift(lengths)]
        generators += [self._multiplier(lengths) for _ in range(random.choice(_MULTIPLIER_COUNTS))]
        if self.instance.rc and random.random() < _REFLECTION_CHANCE:
            # The reflection takes the place of a third multiplier, if there is one.
            generators[3:] = [self._reflection(lengths)]
        return generators

    def _shift(self, lengths: list[int]) -> list[int]:
        """Returns the position maps that shift consecutive cycles of these `lengths` by one place.

        Each cycle gets a random letter map. It applies at every position of a cycle of odd length, and at the
        first position of one of even length, so that a letter that goes once round the cycle is renamed by
        it.
        """
        swap, choices = self._draw_swap(), self._draw_choices()
        element: list[int] = []
        for length in lengths:
            start, letter_map = len(element), self.random.choice(choices)
            for x in range(length):
                target = start + (x + 1) % length
                element.append(target << TARGET_SHIFT | swap | (letter_map if x == 0 or length % 2 else 0))
        return element

    def _multiplier(self, lengths: list[int]) -> list[int]:
        """Returns the position maps of a random element x -> ax + c on consecutive cycles of these `lengths`.

        The unit a is the same for all cycles, and each has its own c and letter map. Cycles of equal length
        may be permuted.
        """
        random = self.random
        a = random.choice((1, -1, *random.choices(units(lengths[0]), k=4)))
        cycles = permute_cycles(lengths, random.choice((1, 2, random.randint(1, len(lengths)))))
        swap, choices = self._draw_swap(), self._draw_choices()
        has_offsets = random.random() < _OFFSET_CHANCE
        maps = [_CycleMap(random.randrange(k) * has_offsets, swap | random.choice(choices)) for k in lengths]
        return _affine(lengths, cycles, a, maps)

    def _reflection(self, lengths: list[int]) -> list[int]:
        """Returns the position maps of a random involution that is likely to be a mirror.

        It acts on consecutive cycles of these `lengths`. It may exchange cycles in pairs, and it reverses
        each other cycle or turns it half way round. A mirror is an element that becomes reverse complement
        once positions and letters are renamed.
        """
        a = self.random.choice((-1, -1, 1))
        cycles = permute_cycles(lengths, 2 if a == 1 else self.random.choice((1, 2, 2)))
        letter_map = COMPLEMENT if self.instance.n % 2 else self.random.randrange(GC_KEEPING)
        maps = []
        for cycle, length in enumerate(lengths):
            offset = length // 2 if a == 1 else -1
            maps.append(_CycleMap(offset if cycles[cycle] == cycle else 0, letter_map))
        return _affine(lengths, cycles, a, maps)

    def _draw_swap(self) -> int:
        """Returns SWAP if a new generator is to exchange GC with AT, which is drawn at random, and else 0.

        It is 0 if the GC range forbids that. With any GC count it is 0, since the letter maps are then drawn
        from all.
        """
        may_swap = allows_swap(self.instance) and not self.instance.allows_any_gc
        return SWAP if may_swap and self.random.random() < _GENERATOR_SWAP_CHANCE else 0

    def _draw_choices(self) -> Sequence[int]:
        """Returns a random set of permutations of the letters, as indices into LETTER_MAPS.

        A new generator takes one of them for each of its cycles of positions.
        """
        if not self.instance.allows_any_gc:
            return self.random.choice(_GC_KEEPING_CHOICES)
        choices = self.random.choice(_ANY_GC_CHOICES)
        return [self.random.choice(choices)] if self.random.random() < _UNIFORM_CHANCE else choices


def _affine(lengths: list[int], cycles: list[int], a: int, maps: list[_CycleMap]) -> list[int]:
    """Returns the position maps that send place x of cycle i to place ax + c of cycle `cycles[i]`.

    The positions are split into consecutive cycles of these `lengths`, and places count modulo the length.
    `maps[i]` gives the c and the letter map of cycle i.
    """
    starts = [0, *accumulate(lengths)]
    return [
        (starts[cycle] + (a * x + offset) % length) << TARGET_SHIFT | letter_map
        for cycle, length, (offset, letter_map) in zip(cycles, lengths, maps, strict=True)
        for x in range(length)
    ]
