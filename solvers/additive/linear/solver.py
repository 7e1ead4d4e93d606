"""The linear search: build additive codes of the largest dimension, then choose their letters.

A turn does one of four things. It extends the best DNA code by further words, tries other letters on a code
of the shortlist, builds again by a construction of the shortlist, or builds by a new construction. Most turns
do the last.
"""

from math import ceil, log2
from random import Random

import numpy as np

from solvers.additive.building import Goal, build, max_dimension
from solvers.additive.construction import draw_construction, single_cycle_places
from solvers.additive.coset_choice import (
    additive_code_of,
    best_coset,
    code_in,
    conjugates_middle,
    least_dimension,
)
from solvers.additive.cosets import BASIS, third_coset
from solvers.additive.linear.kind_records import KindRecords
from solvers.additive.linear.parameters import Parameters
from solvers.additive.linear.shortlist import BuiltCode, Shortlist
from solvers.additive.symmetry_kinds import SymmetryKind, draw_kind, light_share
from solvers.algebra.distance import has_distance
from solvers.algebra.gf2 import echelon, null_space
from solvers.codes.code import Code
from solvers.codes.instance import Instance
from solvers.interface.checkpoint import State
from solvers.interface.solver import Lesson
from solvers.interface.turns import TurnBasedSolver
from solvers.kernels.rng import Rng
from solvers.kernels.work import MILLISECOND, STEP_WORK
from solvers.orbits.dense import polishing
from solvers.orbits.dense.packer import DensePacker

# What a turn does. Each chance trades work on what has done well against the search for something new.
_STEPS_BEFORE_EXTENDING = 10
"""The first steps find the code. Extending one that is about to be replaced would be in vain."""
_OTHER_LETTERS_CHANCE = 0.1
"""How often a turn tries other letters on a code of the shortlist, while there is credit for letters."""
_SAME_CONSTRUCTION_CHANCE = 0.03
"""How often a turn builds again by a construction of the shortlist."""
_KNOWN_KIND_CHANCE = 0.6
"""How often a new construction takes a kind of symmetry that has done well, and not a fresh one."""

# The budgets of work. A first look is short, because most constructions and codes are poor.
_FIRST_BUILD_WORK, _REBUILD_WORK = MILLISECOND // 2, 2 * MILLISECOND
"""The budget for building by a new construction, and by one of the shortlist."""
_FIRST_LETTERS_WORK = MILLISECOND // 5
"""The budget for choosing the letters of a new code."""
_OTHER_LETTERS_WORK, _OTHER_LETTERS_DOUBLINGS = MILLISECOND, 4
"""A code of the shortlist gets 1, 2, 4 or 8 times this budget, so that short and long searches are mixed."""
_EXTENSION_WORK = 5 * MILLISECOND
"""The budget for one turn of extending the best code."""
_BUILD_WORK_PER_CREDIT = 2
"""Two units of work on building earn the credit for one on letters."""
_MOST_LETTERS_CREDIT = 20 * MILLISECOND
"""The credit stops growing here.

Otherwise a long run of poor codes would be followed by a long pause in building.
"""

# Which dimension is aimed for, and which codes get letters.
_MOST_BEHIND = 2
"""A code is of interest if its dimension is at most this far below the record. A smaller code can still win,
by having more of its words at the right GC count.
"""
_TIE_CHANCE = 0.3
"""How often a code that ties the record dimension gets letters even when there is no credit for them."""
_CHECKS_FROM = 3
"""Parity checks are drawn once the dimension is at least n less this. From there on, they are about as few as
the basis vectors.
"""
_BY_CHECKS_CHANCE = 0.85
"""How often they are drawn then. Growing the code is slower, but also reaches codes with little symmetry."""
_AIM_HIGHER_CHANCE = 0.8
"""How often checks are drawn for a new record dimension, and not for another code of a dimension that might
already give more words.
"""
_RECORD_STEPS = (1, 2)
"""A new record is sought this many dimensions up. Linear codes have only even dimensions, so they need 2."""
_MOST_BELOW_EASY = 2
"""Checks are never drawn for a dimension that is further than this below the Gilbert-Varshamov bound."""

_SHARED_KINDS = 8
"""So many kinds of symmetry are passed on to other searches. Those further down are hardly ever drawn."""

# The charges of work, in the unit of `solvers.kernels.work`.
_DRAW_WORK = 120_000  # the Python that draws a construction
_FAILED_DRAW_WORK = _DRAW_WORK // 2
_LISTING_WORK_PER_WORD, _MOST_LISTING_WORK = 10, 5 * MILLISECOND  # making a DNA code from a coset

_OFFERED = -1
"""This stands in for the seed of a code that came from another search."""


class LinearSearch(TurnBasedSolver):
    """The solver `linear`, which finds DNA codes as cosets of additive codes over GF(4).

    Attributes:
        shortlist: The additive codes that have given the most words.
        kinds: How well each kind of symmetry has done.
        polisher: The search that extends the best code by further words.
        record_dimension: The largest dimension of an additive code that has given a DNA code.
        letters_credit: The work that may go to choosing letters. Building earns it, and it can be negative.
        extension_work: The work that has gone to extending the best code.
    """

    counts = True

    def __init__(
        self, instance: Instance, parameters: Parameters, seed: int, keep: Code | None = None
    ) -> None:
        """Sets up a search of `instance` whose random draws follow from `seed`.

        `keep` is there because all solvers take it. This one cannot keep given words, so leave it out.
        `parameters` holds the solver's settings.
        """
        super().__init__(instance, parameters, seed, keep)
        self.shortlist = Shortlist()
        self.kinds = KindRecords()
        self.polisher = polishing.Polisher(DensePacker(instance, self.keep))
        self.record_dimension = 0
        self.letters_credit = 0
        self.extension_work = 0
        self._max_dimension = max_dimension(instance)
        self._easy_dimension = min(self._max_dimension, _gilbert_varshamov_dimension(instance))

    @property
    def reach(self) -> int:
        """Returns the most words that a code of the shortlist has given, or 0 if the list is empty.

        The shortlist holds the additive codes that have given the most words so far. Only the words of a
        coset count, and not those that were added to it afterwards.
        """
        return int(self.shortlist.codes[0].size) if self.shortlist.codes else 0

    def offer(self, code: Code) -> None:
        """Takes a valid code from another search as the best so far, if it is larger than the present one.

        If such a `code` has an additive code behind it that suits the instance, that also joins the
        shortlist, because other letters may give it more words.

        The shortlist holds the additive codes that have given the most words so far.
        """
        basis = additive_code_of(code) if code.size > self.size else None
        super().offer(code)
        if basis is None or len(basis) > self._max_dimension:
            return
        reversible = not self.instance.rc or conjugates_middle(basis, self.instance.n) is not None
        if reversible and has_distance(basis, self.instance.d).passed:
            self._enter(BuiltCode(_OFFERED, basis, single_cycle_places(self.instance.n), code.size))

    def turn(self, random: Random, rng: Rng) -> int:
        """Extends the best code, tries other letters on a good additive code, or builds one.

        Returns the work. `random` serves the draws in Python, and `rng` those in kernels. To extend is to add
        words to the best DNA code, and other letters are another renaming of the letters at each position.
        The turn extends if that task has had less than the fraction `parameters.extend` of the work and the
        code is not too large. Otherwise chance decides, and most turns build. A larger DNA code that is found
        becomes the best code.
        """
        if self._is_extension_due():
            return self._extend(random, rng)
        listed = self.shortlist.codes
        if listed and self.letters_credit > 0 and random.random() < _OTHER_LETTERS_CHANCE:
            good = self.shortlist.draw_good(random)
            budget = _OTHER_LETTERS_WORK << random.randrange(_OTHER_LETTERS_DOUBLINGS)
            return self._choose_letters(rng, good, budget)
        if listed and random.random() < _SAME_CONSTRUCTION_CHANCE:
            earlier = random.choice(listed)
            if earlier.kind:
                return self._build(random, rng, earlier.kind, earlier.seed, _REBUILD_WORK)
        kind = self._next_kind(random)
        return self._build(random, rng, kind, random.getrandbits(62), _FIRST_BUILD_WORK)

    def _is_extension_due(self) -> bool:
        """Returns whether the next turn should try to add words to the best code.

        It should if such turns have had less than the share `parameters.extend` of the work, and the code is
        not too large for them.
        """
        share = self.parameters.extend * (self.steps - _STEPS_BEFORE_EXTENDING) * STEP_WORK
        return self.extension_work < share and self.size <= polishing.LARGEST_POLISHED

    def _extend(self, random: Random, rng: Rng) -> int:
        """Tries for one turn to enlarge the best code by cosets of subcodes and single words.

        A larger code replaces the best one. Returns the work, which is also added to `extension_work`. Random
        choices come from `random` in Python, and from `rng` in kernels.
        """
        self.code, work = self.polisher.turn(random, rng, self.code, None, _EXTENSION_WORK)
        self.extension_work += work
        return work

    def _next_kind(self, random: Random) -> SymmetryKind:
        """Returns the kind of symmetry for a new construction: one that has done well, or else a fresh one.

        A fixed chance decides between the two, and a fresh one is taken if none is on record. Random choices
        are drawn from `random`.
        """
        known = self.kinds.choose(random) if random.random() < _KNOWN_KIND_CHANCE else None
        # Another code of the record dimension may give more words, and so may one of the next.
        reached = max(self.record_dimension, self._easy_dimension)
        dimension = min(reached + random.randrange(2), self._max_dimension)
        parameters = self.parameters
        return known or draw_kind(random, self.instance, dimension, parameters.additive, parameters.overshoot)

    def _build(self, random: Random, rng: Rng, kind: SymmetryKind, seed: int, budget: int) -> int:
        """Builds an additive code, and chooses its letters if it is promising. Returns the work.

        `kind` and `seed` together settle the construction, and `budget` is the work for building by it.
        A construction is a symmetry group with a cut to the instance's length. The dimension reached is noted
        for `kind`. To choose letters is to search for the renaming and the coset that give
        most DNA words. A code that gets letters may join the shortlist of good additive codes, and a larger
        DNA code becomes the best code. Random choices come from `random` in Python, and from `rng` in
        kernels.
        """
        construction = draw_construction(Random(seed), self.instance, kind, self._max_dimension)
        if construction is None:
            self.kinds.note(kind, 0)
            return _FAILED_DRAW_WORK
        hopeful = min(least_dimension(self.instance, self.reach), self._max_dimension)
        goal = self._draw_goal(random, kind, hopeful, budget)
        basis, work = build(rng, self.instance, construction, goal)
        self.kinds.note(kind, len(basis) and len(basis) + kind.orthogonal)
        self.letters_credit = min(self.letters_credit + work // _BUILD_WORK_PER_CREDIT, _MOST_LETTERS_CREDIT)
        if self._deserves_letters(random, len(basis), hopeful):
            built = BuiltCode(seed, basis, construction.places, -1, kind)
            work += self._choose_letters(rng, built, _FIRST_LETTERS_WORK)
        return work + _DRAW_WORK

    def _draw_goal(self, random: Random, kind: SymmetryKind, hopeful: int, budget: int) -> Goal:
        """Returns the dimension to aim for and the method to use in the next build, which may spend `budget`.

        A build searches for a new additive code, either by drawing parity checks or by growing a basis. A
        `kind` of symmetry that asks for orthogonal planes can only be grown. The
        result holds the dimension, that choice as `by_checks`, and `budget`, which is in units of work.

        `hopeful` is the least dimension that could give more words than any additive code has so far. Random
        choices are drawn from `random`.
        """
        record = self.record_dimension
        is_high_rate = max(record, self._easy_dimension) >= self.instance.n - _CHECKS_FROM
        if is_high_rate and not kind.orthogonal and random.random() < _BY_CHECKS_CHANCE:
            aim = record + random.choice(_RECORD_STEPS) if random.random() < _AIM_HIGHER_CHANCE else hopeful
            least = self._easy_dimension - random.randrange(_MOST_BELOW_EASY + 1)
            return Goal(min(max(aim, least), self._max_dimension), by_checks=True, budget=budget)
        # One dimension less than is hoped for will do, since completion may add a vector.
        return Goal(max(record - _MOST_BEHIND, hopeful - 1), by_checks=False, budget=budget)

    def _deserves_letters(self, random: Random, dimension: int, hopeful: int) -> bool:
        """Returns whether a new additive code of this dimension is worth a search for its best renaming.

        The dimension must be near the record and at least `hopeful`, the least that could give more words. A
        new record then always qualifies. Any other code qualifies if `letters_credit` is above 0, or with a
        fixed chance if it ties the record.

        The record is the largest dimension so far, and `letters_credit` is work that building has earned for
        renaming letters and that is not yet spent. Random choices are drawn from `random`.
        """
        behind = self.record_dimension - dimension
        is_due = behind < 0 or self.letters_credit > 0 or (behind == 0 and random.random() < _TIE_CHANCE)
        return is_due and dimension >= hopeful and behind <= _MOST_BEHIND

    def _choose_letters(self, rng: Rng, built: BuiltCode, budget: int) -> int:
        """Searches for the renaming of letters and the coset that give the additive code `built` most words.

        It spends about `budget` units of work, and returns the work spent. If it finds more words than
        `built` gave before, it updates `built.size` and the shortlist of good additive codes. A DNA code that
        is larger than the best one replaces it. A code that would set a record has its distance proved first,
        and is dropped if it fails.

        Random choices are drawn from `rng`.
        """
        # A new code is dropped at once if it has no hope of a place on the shortlist.
        beat = self.shortlist.size_to_enter if built.size < 0 else 0
        coset, size, work = best_coset(rng, self.instance, built.basis, built.places, budget, beat)
        self.letters_credit -= work
        if size <= built.size:
            return work
        if size > min(self.reach, self.size) or len(built.basis) > self.record_dimension:
            proof = has_distance(built.basis, self.instance.d)
            work += proof.work
            if not proof.passed:
                self.shortlist.discard(built)
                return work
        built.size = size
        self._enter(built)
        if size > self.size:
            super().offer(code_in(self.instance, coset, size))
            work += min(_LISTING_WORK_PER_WORD << len(built.basis), _MOST_LISTING_WORK)
        return work

    def _enter(self, built: BuiltCode) -> None:
        """Offers `built` to the shortlist, and raises the record dimension if `built` exceeds it.

        The shortlist holds the additive codes that have given the most words so far. `built` is an additive
        code with the number of words that it gave, and `record_dimension` is the largest dimension entered so
        far.
        """
        self.record_dimension = max(self.record_dimension, len(built.basis))
        self.shortlist.enter(built)

    def lessons(self) -> list[Lesson]:
        """Returns the best additive code of each dimension, and the kinds of symmetry that have done best.

        A lesson is a finding that one search passes to others of the same instance, with a topic and a merit
        that ranks it. A code's merit is the number of DNA words that it gave, and a kind of symmetry's is the
        dimension that it reached.

        An additive code does not depend on the GC count. So one that has lost to the best code here may still
        win on a neighbouring instance, and its lesson says that it serves those.
        """
        by_dimension = {len(built.basis): built for built in reversed(self.shortlist.codes)}
        codes = [
            Lesson(f"dimension {dimension}", built.size, {"code": built.save()}, built.size < self.size)
            for dimension, built in sorted(by_dimension.items())
        ]
        kinds = [
            Lesson(f"kind {tuple(each)}", dimension, {"kind": list(each)})
            for each, dimension in self.kinds.best(_SHARED_KINDS).items()
        ]
        return codes + kinds

    def learn(self, lesson: Lesson) -> None:
        """Takes up `lesson`, a finding of another search, which holds an additive code or a kind of symmetry.

        A code is offered to the shortlist of good additive codes. A kind of symmetry is noted with the
        dimension that it reached, so that later draws may use it.
        """
        if "code" in lesson.content:
            self._enter(BuiltCode.restored(lesson.content["code"]))
        else:
            self.kinds.note(SymmetryKind.restored(lesson.content["kind"]), int(lesson.merit))

    def save(self) -> State:
        """Returns the whole state of the search, from which `restore` continues it exactly."""
        # Released checkpoints call the shortlist "pool" and the records of kinds of symmetry "shapes".
        return super().save() | {
            "pool": self.shortlist.save(),
            "polish": self.polisher.save(),
            "tallies": [self.record_dimension, self.letters_credit, self.extension_work],
            "shapes": self.kinds.save(),
        }

    def restore(self, state: State) -> None:
        """Puts the search into a state that `save` returned, in this release or an earlier one."""
        super().restore(state)
        self.shortlist.restore(state["pool"])
        self.kinds.restore(state.get("shapes", []))
        self.polisher.restore(state["polish"])
        self.record_dimension, self.letters_credit, self.extension_work = state["tallies"]

    @classmethod
    def warm_up(cls) -> None:
        """Compiles or loads every kernel that the solver uses, so that no later step has to wait for one."""
        solver = cls(Instance.of(11, 5, rc=True), Parameters(), 0)
        solver.step()
        # Only a code whose middle letter is conjugated needs these, and that step may not have built one.
        nothing = np.zeros(BASIS, np.int64)
        third_coset(nothing, 1)
        null_space(nothing, echelon(nothing), 0)
        polishing.warm_up()


def _gilbert_varshamov_dimension(instance: Instance) -> int:
    """Returns about the dimension that the Gilbert-Varshamov bound promises for the instance's n and d."""
    return ceil(-log2(light_share(instance.n, instance.d)))
