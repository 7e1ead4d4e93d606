"""Draws groups for an instance: fresh ones from several families, and variations on a good one.

The chances of the random choices only set how often each kind of group is tried. The race among groups does
the selecting, so none of them is critical. `solvers.codes.symmetry` explains position maps and letter maps.
"""

from random import Random

import numpy as np

from solvers.algebra.cycles import prime_factors
from solvers.algebra.gf2 import Vectors
from solvers.codes.instance import Instance
from solvers.codes.symmetry import (
    ALL_LETTER_MAPS,
    COMPLEMENT,
    GC_KEEPING,
    LETTER_MAP,
    PAIR_KEEPING,
    SWAP,
    TARGET_SHIFT,
)
from solvers.kernels.rng import Rng
from solvers.symmetry import induction
from solvers.symmetry.abstract_groups import draw_generators
from solvers.symmetry.allowed import allows_swap, letter_maps_for
from solvers.symmetry.cyclic import CyclicGenerators
from solvers.symmetry.elements import Elements, find_mirror
from solvers.symmetry.group import Group, base_group
from solvers.symmetry.induction import AbstractGroup, Table
from solvers.symmetry.limits import MAX_INDUCED_ORDER
from solvers.symmetry.solvable import draw_table
from solvers.symmetry.twists import draw_twists

_CYCLIC_CHANCE = 0.55
"""The chance that a fresh group is built on a cyclic shift.

Otherwise it is induced from an abstract group.
"""
_TRANSLATION_CHANCE = 0.3
"""The chance that a fresh group gets the complement of all letters, which about a quarter of the best hold.
"""
_TWIST_CHANCE = 0.5
"""The chance that twists are added to a fresh group."""
_RESCUE_CHANCE = 0.15
"""The chance that a group without a mirror, on words of odd length, gets twists that may supply one."""

# A variation is chosen by one uniform number from 0 to 1, which these four thresholds divide.
_SUBGROUP_ALONE_BELOW = 0.15
"""Below this, the variation is a subgroup with no other change."""
_TWISTED_SUBGROUP_BELOW = 0.35
"""From the last threshold up to this one, it is a subgroup with more twists."""
_SUBGROUP_BELOW = 0.45
"""Up to this one, it is a subgroup with some blocks drawn again. Above it, the whole group is varied."""
_TWISTED_GROUP_ABOVE = 0.9
"""Above this, the whole group gets more twists. Below it, some of its blocks are drawn again."""
_REDRAWN_BLOCKS = (1, 2, 2, 3)
"""The number of blocks that are drawn again is one of these. Few keep the variation close to its parent."""

_INDUCED_SWAP_CHANCE = 0.5
"""Where the GC range allows it, the chance that elements of an induced action may exchange GC with AT."""
_TRANSLATION_SWAP_CHANCE = 0.7
"""Where the GC range allows it, the chance that the exchange of GC with AT comes with the complement."""
_SCALING = PAIR_KEEPING
"""The letter map that fixes A and turns T, C and G round. It is multiplication by a root of GF(4)."""
_SCALING_CHANCE = 0.4
"""With any GC count, the chance that this map is added at all positions, as a linear code would have it."""
_ROTATION_CHANCE = 0.15
"""The chance that a generator that should keep runs also rotates the word, which may join two runs."""
_ANY_CHAIN_CHANCE = 0.4
"""The chance that a solvable group is built from its primes in a random order.

Otherwise the largest prime is lowest in the chain of subgroups, as it can be in most solvable groups.
"""

# The work that is charged for the Python around each kind of draw.
_CLOSURE_WORK = 30_000
_ABSTRACT_GROUP_WORK = 40_000
_SOLVABLE_GROUP_WORK = 20_000
_INDUCTION_WORK_PER_ELEMENT = 500


class GroupSampler:
    """Draws random groups whose elements keep the distances and the GC range of an instance.

    Each method makes one attempt. It returns None if the group has more than `max_order` elements, has an
    element that changes fewer than d positions, or cannot be built. `work` adds up the cost of all attempts.

    With RC, the groups from `fresh`, `varied`, `solvable`, `redrawn` and `keeping_runs` hold reverse
    complement. Those from `cyclic` and `induced` are not yet straightened.
    """

    def __init__(self, random: Random, rng: Rng, instance: Instance, max_order: int) -> None:
        """Prepares to draw groups of at most `max_order` elements that keep the GC range of `instance`.

        Python draws from `random`, and kernels from `rng`.
        """
        self.random = random
        self.rng = rng
        self.instance = instance
        self.max_order = max_order
        self.any_gc = instance.allows_any_gc
        # With any GC count an exchange of GC with AT is a letter map like all others, and needs no care.
        self.may_swap = allows_swap(instance) and not self.any_gc
        self.work = 0

    def fresh(self) -> Group | None:
        """Returns a symmetry group from a random family, or None if the draw fails.

        Elements that only rename letters may be added to it. With RC it holds reverse complement.
        """
        random, max_run = self.random, self.instance.max_run
        if max_run and random.random() < _run_keeping_chance(max_run):
            return self.keeping_runs()
        drawn = self.cyclic() if random.random() < _CYCLIC_CHANCE else self.induced()
        if not drawn:
            return None
        if random.random() < _TRANSLATION_CHANCE:
            drawn = self.with_translations(drawn) or drawn
        if group := self._with_mirror(drawn):
            return (self.with_twists(group) or group) if random.random() < _TWIST_CHANCE else group
        if self.instance.n % 2 and random.random() < _RESCUE_CHANCE:
            # A twist may supply the complement of the middle letter, which a mirror needs.
            twisted = self.with_twists(drawn)
            return self._with_mirror(twisted) if twisted else None
        return None

    def varied(self, group: Group) -> Group | None:
        """Returns a random variation on `group`, or None on failure.

        That is a subgroup, or else the group or a subgroup with one of two changes. Either it gains elements
        that only rename letters, or its action on a few orbits of positions is drawn again.
        """
        kind = self.random.random()
        parent = group.subgroup(self.random, self.instance) if kind < _SUBGROUP_BELOW else group
        self.work += group.work
        if kind < _SUBGROUP_ALONE_BELOW:
            return parent
        if kind < _TWISTED_SUBGROUP_BELOW or kind > _TWISTED_GROUP_ABOVE or parent.order > MAX_INDUCED_ORDER:
            return self.with_twists(parent)
        return self.redrawn(parent)

    def cyclic(self) -> Group | None:
        """Returns a group like that of a cyclic or quasi-cyclic code, or None on failure."""
        return self._close(CyclicGenerators(self.random, self.instance).draw())

    def induced(self) -> Group | None:
        """Returns a random abstract group that acts on the cosets of random subgroups, or None on failure."""
        abstract = Group(draw_generators(self.random), min(self.max_order, MAX_INDUCED_ORDER))
        self.work += abstract.work + _ABSTRACT_GROUP_WORK
        if not abstract.order:
            return None
        table = induction.multiplication_table(abstract.products)
        return self._acting(table, _generator_indices(abstract))

    def solvable(self, order: int) -> Group | None:
        """Draws a solvable group of this `order`, and lets it act on the cosets of random subgroups.

        Returns the resulting group of symmetries, or None on failure. Its order is a proper divisor of
        `order` if some elements happen to act as the identity.
        """
        primes = prime_factors(order)[::-1]
        if self.random.random() < _ANY_CHAIN_CHANCE:
            self.random.shuffle(primes)
        table = draw_table(self.rng, np.array(primes, np.int64))
        self.work += _SOLVABLE_GROUP_WORK + 2 * table.size
        group = self._acting(table, induction.draw_generating_set(self.rng, table))
        return self._with_mirror(group) if group else None

    def _acting(self, table: Table, generators: Vectors) -> Group | None:
        """Draws an action on words for an abstract group.

        Returns the group of symmetries, or None on failure.

        `table` is the group's multiplication table, and `generators` holds the indices of its generators.
        With RC, a random element of order two is made a mirror. A mirror is an element that becomes reverse
        complement once positions and letters are renamed.
        """
        swaps = np.zeros(len(table), np.int64)
        if self.may_swap and self.random.random() < _INDUCED_SWAP_CHANCE:
            swaps = induction.draw_swaps(self.rng, table, generators)
        mirror = -1
        if self.instance.rc:
            # These elements square to the identity and do not swap. The first is the identity itself.
            involutions = np.flatnonzero(table.diagonal() + swaps == 0)[1:]
            if not len(involutions):
                return None
            mirror = int(self.random.choice(involutions.tolist()))
        elements = np.empty((len(table), self.instance.n), np.uint16)
        abstract = AbstractGroup(table, generators, swaps, mirror, letter_maps_for(self.instance))
        return self._induce(abstract, elements, 0)

    def keeping_runs(self) -> Group | None:
        """Returns a group that suits a limit on runs of equal letters, or None on failure.

        Its generators rename the letters alike at all positions, and may reverse the word, so they keep every
        run. A few also rotate the word, which parts only one pair of neighbours.
        """
        random, n = self.random, self.instance.n
        generators = [*base_group(self.instance).generators]
        letter_maps = ALL_LETTER_MAPS if self.any_gc else PAIR_KEEPING if self.may_swap else GC_KEEPING
        for _ in range(random.randint(1, 3)):
            a, letter_map = random.choice((1, -1)), random.randrange(letter_maps)
            c = 0 if a == 1 else n - 1
            if random.random() < _ROTATION_CHANCE:
                c = random.randrange(n)
            generators.append([(a * x + c) % n << TARGET_SHIFT | letter_map for x in range(n)])
        return self._close(generators)

    def with_translations(self, group: Group) -> Group | None:
        """Returns `group` enlarged by the complement of all letters, or None if the larger group is refused.

        It is refused if it exceeds the sampler's `max_order`, or if an element other than the identity
        changes fewer than d positions. The exchange of all G and C with A and T may be added too. Codes near
        the Plotkin bound often have these two symmetries, as those from generalised Hadamard matrices do.
        With any GC count, the map that fixes A and cycles the other three letters may come with them or in
        their place.
        """
        letter_maps = [COMPLEMENT]
        if allows_swap(self.instance) and self.random.random() < _TRANSLATION_SWAP_CHANCE:
            letter_maps.append(SWAP)
        if self.any_gc and self.random.random() < _SCALING_CHANCE:
            letter_maps = self.random.choice(([_SCALING], [*letter_maps, _SCALING]))
        translations = [[j << TARGET_SHIFT | each for j in range(self.instance.n)] for each in letter_maps]
        return self._close([*group.generators, *translations])

    def with_twists(self, group: Group) -> Group | None:
        """Returns `group` enlarged by random twists, which rename letters and move no position.

        Returns None if no twist was found or there is no room for one.
        """
        twists, work = draw_twists(self.random, self.rng, self.instance, group, self.max_order)
        self.work += work
        return self._close([*group.generators, *twists]) if twists else None

    def redrawn(self, group: Group) -> Group | None:
        """Returns the same abstract group as `group` with a partly new action, or None on failure.

        A block is an orbit of the group on the positions. The action on one to three random blocks is drawn
        again. The other blocks keep theirs, and move to the front of the word.
        """
        columns = self._draw_kept_positions(group)
        renumbered = np.zeros(self.instance.n, np.uint16)
        renumbered[columns] = np.arange(len(columns)) << TARGET_SHIFT
        elements = np.empty_like(group.elements)
        kept_maps = group.elements[:, columns]
        elements[:, : len(columns)] = renumbered[kept_maps >> TARGET_SHIFT] | kept_maps & LETTER_MAP
        letter_maps = letter_maps_for(self.instance)
        abstract = AbstractGroup(
            table=induction.multiplication_table(group.products),
            generators=_generator_indices(group),
            swaps=(group.elements[:, 0] & SWAP * self.may_swap).astype(np.int64),
            mirror=find_mirror(self.rng, group.elements, letter_maps) if self.instance.rc else -1,
            letter_maps=letter_maps,
        )
        redrawn = self._induce(abstract, elements, len(columns))
        return self._with_mirror(redrawn) if redrawn else None

    def _draw_kept_positions(self, group: Group) -> list[int]:
        """Returns, in rising order, the positions in all but one to three random blocks of `group`.

        A block is an orbit of the group on the positions.
        """
        # The representative of a position's block is the least position to which it can be moved.
        representative_of = (group.elements >> TARGET_SHIFT).min(axis=0).tolist()
        representatives = sorted(set(representative_of))
        count = max(0, len(representatives) - self.random.choice(_REDRAWN_BLOCKS))
        kept = self.random.sample(representatives, count)
        return [j for j, representative in enumerate(representative_of) if representative in kept]

    def _induce(self, abstract: AbstractGroup, elements: Elements, filled: int) -> Group | None:
        """Completes an action of the `abstract` group. Returns the group of symmetries, or None on failure.

        `elements` has a row of position maps for each element. Its first `filled` columns are given, and the
        others are drawn and written in place. A position map says where one position moves and how its letter
        is renamed. A column stands for one position of the word.
        """
        order = len(abstract.table)
        self.work += order * (order + _INDUCTION_WORK_PER_ELEMENT)
        if not induction.induce(self.rng, abstract, elements, filled):
            return None
        return self._close(elements[abstract.generators])

    def _with_mirror(self, group: Group) -> Group | None:
        """With RC, returns a conjugate of `group` that holds reverse complement, or None if there is none.

        Without RC it returns `group` itself.
        """
        if not self.instance.rc:
            return group
        straightened = group.straightened(self.rng, self.instance)
        return self._close(straightened.generators) if straightened else None

    def _close(self, generators: Elements | list) -> Group | None:
        """Returns the group that `generators`, each a sequence of position maps, generate. Charges the work.

        Returns None if the group is too large, or if an element changes fewer than d positions.
        """
        group = Group(generators, self.max_order, self.instance.d)
        self.work += group.work + _CLOSURE_WORK
        return group if group.order else None


def _run_keeping_chance(max_run: int) -> float:
    """Returns the chance that a fresh group is one that keeps runs, when runs may be `max_run` letters long.

    Other groups lose the words of an orbit that have too long a run, and lose more the tighter the limit is.
    So the chance is 0.9 for a limit of 1, 0.6 for 2 and about 0.4 for 3. From 8 on it is negative, which
    means never.
    """
    decay_per_letter, reserved_for_others = 0.7, 0.1
    return decay_per_letter ** (max_run - 1) - reserved_for_others


def _generator_indices(group: Group) -> Vectors:
    """Returns the index of each of the group's generators among its elements."""
    # Row 0 holds the products of the identity with the generators.
    return group.products[0].astype(np.int64)
