"""Proposes choices of letters for `letters` to try.

A *choice* is a packed word with a nonzero letter at each position. That letter says how the letters there are
renamed: the new `g` bit is the old `g` for C, the old `s` for T, and their XOR for G. The *gain* of a choice
is the estimate of `divisibility.gain_of`. It takes a hundredth of the time of finding the best coset, so a
proposal is the choice of the highest gain among many.
"""

from typing import NamedTuple

import numpy as np

from solvers.additive.cosets import mirrored
from solvers.additive.divisibility import (
    Choices,
    allowed_choices,
    chance_freedom,
    gain_of,
    gain_work,
    guess_choice,
)
from solvers.algebra.gf2 import Vectors, letter_bits
from solvers.algebra.submodules import BASIS_ROOM
from solvers.jit import inlined, kernel, leaf
from solvers.jit.inner import inner
from solvers.kernels.rng import Rng, below, random_bits
from solvers.kernels.rules import Rules

_KINDS, _PERIODIC_KINDS = 8, 2
"""Of every eight proposals, one varies the best choice so far, two are periodic and five are solved. The
mix sets how the work is shared between them.
"""
_UNEVEN_ODDS = 8
"""One solved proposal in this many does not insist on even GC counts. With RC those may rule out every good
coset.
"""
_FREEDOM_SPREAD = 20
"""A shallow search stops guessing at up to this many dimensions more than a choice needs by chance."""
_FEWEST_GUESSES = 4
"""A solved proposal makes at least this many attempts, since even a shallow one fails as often as not."""
_PERIODIC_TRIES = 24
"""Periodic choices are cheap to draw and mostly poor, so the most promising of this many is proposed."""
_LONGEST_PERIOD = 7
"""The longest period of a periodic choice. A longer period keeps less of the code's symmetry."""

# The charges of work, in the unit of `solvers.kernels.work`.
_VARIED_WORK, _PERIODIC_WORK = 100, 200


class Proposer(NamedTuple):
    """All that is needed to propose choices for one additive code."""

    rules: Rules
    """The constraints of the instance."""
    basis: Vectors
    """The basis of the code."""
    places: Vectors
    """For each position, its cycle under the code's shift and its index in that cycle."""
    keeps_middle: bool
    """Whether the letters at the middle position must stay as they are."""
    even: Choices
    """The allowed choices that make all GC counts even, or all allowed ones if there are none such."""
    allowed: Choices
    """All choices that the constraints allow."""
    scratch: Vectors
    """The scratch space of `gain_of`."""


class Rated(NamedTuple):
    """A choice of letters with its gain."""

    choice: int
    gain: float
    work: int
    """The work that finding the choice took."""


@kernel
def new_proposer(rules: Rules, basis: Vectors, places: Vectors, keeps_middle: bool) -> Proposer:
    """Prepares to propose choices for the code with this `basis`. `Proposer` describes the arguments."""
    even = allowed_choices(rules, basis, keeps_middle, np.bool_(True))
    allowed = allowed_choices(rules, basis, keeps_middle, np.bool_(False))
    return Proposer(rules, basis, places, keeps_middle, even, allowed, np.empty(2 * BASIS_ROOM, np.int64))


@leaf
def first_choice(rng: Rng, proposer: Proposer, effort: int) -> Rated:
    """Returns the choice of the highest gain that all methods find with about `effort` units of work.

    The choice that renames nothing wins a tie, because the code may have been built for its present letters.
    """
    best = _rated(proposer, ((1 << proposer.rules.n) - 1) << 32, np.int64(0))
    best = _better(best, _periodic(rng, proposer))
    best = _better(best, _solved(rng, proposer, proposer.even, _shallow(rng, proposer.even), effort // 8))
    return _better(best, _solved(rng, proposer, proposer.even, np.int64(0), effort - best.work))


@leaf
def next_choice(rng: Rng, proposer: Proposer, best_choice: int, effort: int) -> Rated:
    """Returns a random choice of letters to try, with its gain and the work.

    It is one of three kinds: `best_choice` with one position drawn again, a choice that repeats along the
    cycles of the code's shift, or a solution of the equations that make GC counts divisible. The search for
    that takes about `effort` units of work.
    """
    kind = below(rng, _KINDS)
    if kind == 0:
        position = below(rng, max(1, proposer.allowed.positions))
        varied = _completed(rng, proposer, best_choice & ~((1 << 32 | 1) << position))
        return _rated(proposer, varied, np.int64(_VARIED_WORK))
    if kind <= _PERIODIC_KINDS:
        return _periodic(rng, proposer)
    choices = proposer.even if below(rng, _UNEVEN_ODDS) else proposer.allowed
    return _solved(rng, proposer, choices, _shallow(rng, choices) if below(rng, 2) else np.int64(0), effort)


@inlined
def _shallow(rng: Rng, choices: Choices) -> int:
    """Returns a random `freedom` for `guess_choice`, at which an attempt has a fair chance of success."""
    return chance_freedom(choices) + below(rng, _FREEDOM_SPREAD)


@inner
def _rated(proposer: Proposer, choice: int, work: int) -> Rated:
    """Returns `choice` with its gain. The work of rating it is added to the `work` of finding it."""
    gain = gain_of(proposer.basis, choice, proposer.scratch)
    return Rated(choice, gain, work + gain_work(len(proposer.basis)))


@inlined
def _better(first: Rated, second: Rated) -> Rated:
    """Returns the one of two choices with the higher gain, or else the first, with the work of both."""
    best = second if second.gain > first.gain else first
    return Rated(best.choice, best.gain, first.work + second.work)


@inner
def _solved(rng: Rng, proposer: Proposer, choices: Choices, freedom: int, effort: int) -> Rated:
    """Returns the best choice that `guess_choice` finds with this `freedom` in about `effort` units of work.

    If it finds none, the result is a random choice.
    """
    best, attempts = _rated(proposer, _completed(rng, proposer, np.int64(0)), np.int64(0)), 0
    while attempts < _FEWEST_GUESSES or (best.work < effort and best.gain < 4):
        choice, work = guess_choice(rng, proposer.rules.n, proposer.basis, choices, freedom)
        best = _better(best, _rated(proposer, choice, work) if choice else Rated(choice, 0.0, work))
        attempts += 1
    return best


@inner
def _periodic(rng: Rng, proposer: Proposer) -> Rated:
    """Returns the best of some random choices that repeat along the cycles of the code's shift."""
    best = Rated(0, 0.0, 0)
    for _ in range(_PERIODIC_TRIES):
        choice = _completed(rng, proposer, _periodic_choice(rng, proposer.places))
        best = _better(best, _rated(proposer, choice, np.int64(_PERIODIC_WORK)))
    return best


@inner
def _completed(rng: Rng, proposer: Proposer, choice: int) -> int:
    """Returns `choice` with a random nonzero letter in place of each zero, which makes it a valid choice.

    With RC the left half is then mirrored onto the right, so that the renamed code is still kept by reversal.
    If the middle letters must stay as they are, the choice for them is made so.
    """
    n = proposer.rules.n
    if proposer.keeps_middle:
        choice = choice & ~(1 << n // 2) | 1 << (32 + n // 2)
    for j in range(n):
        if not choice & (1 << 32 | 1) << j:
            choice |= letter_bits(1 + below(rng, 3)) << j
    if proposer.rules.rc:
        half = (1 << ((n + 1) // 2)) - 1
        choice &= half << 32 | half
        choice |= mirrored(choice, n)
    return choice


@inner
def _periodic_choice(rng: Rng, places: Vectors) -> int:
    """Returns a random choice of letters that repeats along the cycles of the code's shift.

    Row j of `places` holds the cycle of position j and its index in that cycle. With such a choice, the
    binary code of the `g` planes keeps some of the code's symmetry.
    """
    period = 1 if below(rng, 2) else 1 + below(rng, _LONGEST_PERIOD)
    slope, key = below(rng, 3), random_bits(rng, 62) | 1
    choice = 0
    for j in range(len(places)):
        cycle, x = places[j, 0], places[j, 1]
        # A multiplicative hash gives one random number for each cycle and each index modulo the period.
        hashed = (key * (1 + (_LONGEST_PERIOD + 1) * cycle + x % period) ** 3) >> 40 & 0xFFFF
        letter = 1 + (hashed + slope * x) % 3
        choice |= letter_bits(letter) << j
    return choice
