"""Turns an additive code into a DNA code by choosing its letters and a coset, and recovers it from one.

Renaming the letters at a position and moving to a coset both keep all distances. They do change how many
words meet the GC range and the limit on runs, and those words are the DNA code.
"""

from functools import lru_cache

import numpy as np

from solvers.additive import letter_annealing
from solvers.additive.cosets import BASIS, OFFSET, THIRD_STEP, third_coset
from solvers.additive.letters import LEAST_GC_SHARE, ChosenCoset, choose_letters
from solvers.additive.monomials import matrix_of, reversal
from solvers.additive.spectrum import transform_space
from solvers.algebra.gf2 import Vectors, as_vectors, as_words, echelon, keeps, null_space
from solvers.codes.code import Code, CountedCode
from solvers.codes.coset import Coset
from solvers.codes.instance import MAX_WORDS, Instance
from solvers.codes.recipe import Recipe
from solvers.kernels.rng import Rng
from solvers.kernels.rules import rules_of

LARGEST_LISTED = 120_000
"""A code of more words is counted and not listed, where the instance allows that. No search finds room for
another word in so large a code, and comparing its pairs is slow.
"""
_TINY_DIMENSION = 7
"""Up to this dimension annealing gets most of the work.

It finds better letters there than `choose_letters` does.
"""
_TRANSFORM_SHARES = (0.15, 0.3, 0.5, 0.6, 0.7, 0.75, 0.8, 0.85)
"""The share of the work that goes to `choose_letters` at each dimension from _TINY_DIMENSION to the largest
that is annealed. It rises because each move of annealing counts all words, and so costs twice as much a
dimension higher.
"""
_MOST_GAIN = ((18, 4.6), (22, 2.7), (64, 2.2))
"""Pairs of a dimension and the largest factor by which, up to that dimension, a choice of letters was seen to
beat an average coset. Even weights alone give a factor of 2.
"""
_LEAST_PREDICTABLE = 10
"""Below this dimension, annealing can find far more words than the GC counts modulo 4 suggest."""
_CALL_WORK = 30_000
"""The work that is charged for the Python in one call of `best_coset`."""

_transform_space = lru_cache(maxsize=2)(transform_space)


@lru_cache(maxsize=64)
def least_dimension(instance: Instance, size: float) -> int:
    """Returns the least dimension at which an additive code may give `instance` more than `size` words.

    This is an optimistic estimate and no proof. It serves to skip codes that are too small to matter. The
    result is 65, which no code reaches, if no dimension is enough.
    """
    share = instance.gc_patterns / 2**instance.n

    def most(dimension: int) -> float:
        """Returns the most words that a coset of an additive code of this dimension is expected to give."""
        gain = next(gain for largest, gain in _MOST_GAIN if dimension <= largest)
        return 2.0**dimension * min(1.0, gain * max(share, LEAST_GC_SHARE)) / (1 + instance.rc)

    return next((dimension for dimension in range(65) if most(dimension) > size), 65)


def best_coset(
    rng: Rng, instance: Instance, basis: Vectors, places: Vectors, budget: int, beat: float = 0
) -> ChosenCoset:
    """Searches for the letters and coset with which an additive code gives the instance the most words.

    `basis` is the code's echelon basis, `places` gives each position's cycle under the code's symmetry and
    its index in that cycle, and `budget` is the work to spend. The search tries renamings of the letters at
    each position, and finds the best coset for each. The renaming of a small
    code is then improved by annealing. Returns the best coset array, the size of its DNA code and the work.
    The size is -1 if no coset was found that RC allows, or if a first look shows no hope of more than `beat`
    words.

    A coset array holds a word of the coset, then the step to a further coset (the third coset) or 0, and then
    the basis of the additive code. Random choices are drawn from `rng`.
    """
    rules, code = rules_of(instance), _as_coset(instance, basis)
    dimension = len(code) - BASIS
    small = dimension <= letter_annealing.MAX_DIMENSION
    share = int(budget * _TRANSFORM_SHARES[max(0, dimension - _TINY_DIMENSION)]) if small else budget
    beat = float(beat if dimension >= _LEAST_PREDICTABLE else 0)
    coset, size, work = choose_letters(rng, rules, _transform_space(instance), code, places, share, beat)
    if small and size >= 0:
        coset, size = letter_annealing.anneal_letters(rng, rules, coset, budget - share)
        work += budget - share
    return ChosenCoset(coset, size if instance.is_countable else min(size, MAX_WORDS), work + _CALL_WORK)


def code_in(instance: Instance, coset: Vectors, size: float) -> Code:
    """Returns the DNA code of the words of `coset` that `instance` admits.

    `size` is the size that `best_coset` reported. It only decides the form of the result. Above
    LARGEST_LISTED words, and if the instance allows it, that is a `CountedCode`, which holds the cosets and
    does not list their words. Otherwise the words are listed, and the cosets are attached as a recipe from
    which they can be rebuilt.

    `coset` is a coset array from `best_coset`. A coset array holds a word of the coset, then the step to a
    further coset (the third coset) or 0, and then the basis of the additive code.
    """
    offsets, basis = as_words(coset[[OFFSET]]), as_words(coset[BASIS:])
    if coset[THIRD_STEP]:
        # The words are three cosets of the codewords that are zero in the middle, one for each middle letter.
        third = third_coset(coset, instance.n)
        exchanged = next(vector for vector in basis if vector >> instance.n // 2 & 1)
        offsets = (offsets[0], offsets[0] ^ exchanged, *as_words(third[[OFFSET]]))
        basis = as_words(third[BASIS:])
    if instance.is_countable and size > LARGEST_LISTED:
        return CountedCode(Coset.of(instance, offsets, basis))
    return Code.from_recipe(Recipe.of(instance, offsets, basis))


def additive_code_of(code: Code) -> Vectors | None:
    """Returns an echelon basis of the additive code behind a DNA code, or None if the code records none.

    The result spans the basis in the code's recipe or cosets, and the differences of their offsets. That span
    may have a smaller distance than the DNA code, so check it with `has_distance`.

    `code` is the DNA code. A recipe is a short description, by cosets or symmetries, from which a code's
    words can be rebuilt.
    """
    if isinstance(code, CountedCode):
        offsets, basis = code.coset.offsets, code.coset.basis
    elif code.recipe is not None and code.recipe.basis:
        offsets, basis = code.recipe.representatives, code.recipe.basis
    else:
        return None
    return echelon(as_vectors([*basis, *(offset ^ offsets[0] for offset in offsets)]))


def conjugates_middle(basis: Vectors, n: int) -> bool | None:
    """Tells in which way reversal keeps the additive code of length `n` with this echelon basis.

    Returns False if plain reversal keeps it, and True if reversal keeps it only when it also exchanges C and
    G at the middle position. Returns None if neither does.
    """
    return next((each for each in (False, True) if keeps(matrix_of(reversal(n, each)), basis)), None)


def _as_coset(instance: Instance, basis: Vectors) -> Vectors:
    """Returns the additive code with this basis as a coset array with the offset 0.

    If the instance has RC and reversal must conjugate the middle letter, one codeword with a middle C or G
    becomes the step to the third coset. The array's basis then spans only the codewords with a middle A or T.

    A coset array holds a word of the coset, then the step to a further coset (the third coset) or 0, and then
    the basis of the additive code.
    """
    third, middle_g = 0, 1 << 32 + instance.n // 2
    if instance.rc and instance.n % 2 and conjugates_middle(basis, instance.n):
        third = next(vector for vector in basis.tolist() if vector & middle_g)
        rest = basis.copy()
        basis = echelon(rest[: null_space(rest, basis & middle_g, len(basis))])
    return np.concatenate([np.array([0, third], np.int64), basis])
