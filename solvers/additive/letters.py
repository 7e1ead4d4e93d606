"""Chooses the letters of an additive code by trying one proposal after another.

A *choice* of letters says, for each position, which sum of a letter's two bits becomes `g`. The module
`choices` proposes the choices, each with its *gain*: the words that it promises, as a multiple of those in an
average coset. `spectrum` finds the best coset for each.
"""

from typing import NamedTuple

import numpy as np

from solvers.additive.choices import first_choice, new_proposer, next_choice
from solvers.additive.cosets import BASIS, OFFSET, THIRD_STEP, is_narrowed, palindromes, rename
from solvers.additive.counting import count_words
from solvers.additive.spectrum import TransformSpace, best_offset
from solvers.algebra.gf2 import Vectors
from solvers.jit import inlined, kernel
from solvers.kernels.rng import Rng, below
from solvers.kernels.rules import Rules

_NEAR_BEST = 0.95
"""The transform ignores a limit on runs and a third coset, so with those its count is only an estimate. Every
choice whose estimate reaches this share of the best one is then counted exactly.
"""
_MOST_BEYOND_GAIN = 1.3
"""A coset seldom has more than this many times the words that the gain of its letters predicts. A choice that
would need more to win is passed over.
"""
LEAST_GC_SHARE = 1 / 8
"""Estimates take at least this share of all words to have a GC count in range. Far from half G and C, the few
cosets that have any such words can be much fuller than the average.
"""
_GAIN_OF_RANK_TWO = 3
"""Only a choice of rank 0 has a higher gain, and finding that takes no effort."""
_FIRST_CHOICE_SHARE = 0.5
"""The share of the budget that goes to finding the first choice, where the GC count is fixed."""
_EFFORT_DOUBLINGS = 3
"""A later proposal gets 1, 2 or 4 times the work that it took to find the last coset."""
_MOST_WORK_FOR_A_COSET = 0.25
"""The search for one choice's best coset should take no more than this share of the budget."""
_SETUP_WORK = 4000
"""The work that is charged for preparing the proposals."""


class ChosenCoset(NamedTuple):
    """The best letters and coset that a search found for an additive code."""

    coset: Vectors
    """The coset array, with its letters renamed. The module `cosets` describes the format."""
    size: float
    """The number of words in the DNA code that it gives, or -1 if no coset was found that RC allows."""
    work: int
    """The work that the search took."""


@kernel
def choose_letters(
    rng: Rng, rules: Rules, space: TransformSpace, code: Vectors, places: Vectors, budget: int, beat: float
) -> ChosenCoset:
    """Tries choices of letters for an additive code until the work `budget` is spent.

    Returns the renamed coset that gives the largest DNA code under `rules`, that size and the work. `code` is
    a coset array with an echelon basis, and its offset is ignored. `places` gives each position's cycle under
    the code's shift and its index in that cycle. `space` comes from `transform_space`. The search ends at
    once, with the size -1, if the best choice that it first finds cannot give more than `beat` words.

    A choice renames the letters at each position, which keeps all distances. A coset array holds a word of
    the coset, then the step to a further coset (the third coset) or 0, and then the basis of the additive
    code. Random choices are drawn from `rng`.
    """
    middle, basis = 1 << rules.n // 2, code[BASIS:]
    palindrome_basis = palindromes(basis, rules.n)
    has_third = code[THIRD_STEP] != 0
    # A third coset and a narrowed code both rely on the middle letters as they are.
    keeps_middle = has_third or is_narrowed(rules, basis)
    proposer = new_proposer(rules, code[THIRD_STEP:] if has_third else basis, places, keeps_middle)
    is_rough = has_third or rules.max_run > 0
    # Divisible weights crowd the words at a single GC count, but do little for a range of counts.
    seeks_gain = np.int64(rules.gc_min == rules.gc_max)
    share = max(LEAST_GC_SHARE, space.krawtchouk[0] / 2.0**rules.n)
    # A coset may have up to `hope` words for each unit of gain. A third coset adds half as many again.
    hope = _MOST_BEYOND_GAIN * share * 2.0 ** len(basis)
    needed_gain = beat * (1 + rules.rc) / (1 + has_third / 2) / hope
    best, trial = code.copy(), code.copy()
    best_size = best_estimate = -1.0
    effort = int(_FIRST_CHOICE_SHARE * budget) if needed_gain < _GAIN_OF_RANK_TWO else 0
    choice, gain, work = first_choice(rng, proposer, seeks_gain * effort)
    work += _SETUP_WORK
    if gain <= needed_gain:
        return ChosenCoset(best, best_size, work)
    best_choice, coset_work, limit = choice, 0, int(_MOST_WORK_FOR_A_COSET * budget)
    while True:
        estimate, offset = -1.0, 0
        if gain * hope > best_estimate:
            estimate, offset, coset_work = best_offset(
                rng, rules, space, basis, palindrome_basis, choice, limit
            )
            work += coset_work
        if estimate >= best_estimate:
            best_estimate, best_choice = estimate, choice
        may_win = (
            estimate >= _NEAR_BEST * best_estimate if is_rough else estimate / (1 + rules.rc) > best_size
        )
        if estimate >= 0 and may_win:
            trial[OFFSET] = offset
            for i in range(THIRD_STEP, len(code)):
                trial[i] = rename(code[i], choice)
            if has_third and below(rng, 2):
                trial[THIRD_STEP] ^= _with_middle(trial[BASIS:], middle)
            size, spent = count_words(rules, space.krawtchouk, trial)
            work += spent
            if size > best_size:
                best_size, best = size, trial.copy()
        if work >= budget:
            return ChosenCoset(best, best_size, work)
        effort = min(coset_work << below(rng, _EFFORT_DOUBLINGS), budget - work)
        choice, gain, spent = next_choice(rng, proposer, best_choice, seeks_gain * effort)
        work += spent


@inlined
def _with_middle(basis: Vectors, middle: int) -> int:
    """Returns the first vector of `basis` that has the bit `middle`, or 0 if none has.

    `middle` is the mask of the middle position's `s` bit. At odd length with RC, a code may take one of two
    further cosets beside its main one, and adding that vector leads from the one to the other.
    """
    for vector in basis:
        if vector & middle:
            return vector
    return 0
