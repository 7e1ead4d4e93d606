"""From an additive code to a DNA code: the choice of letters and coset."""

from functools import lru_cache
from math import log2

from solvers.additive import letter_annealing
from solvers.additive.spectrum import choose_letters, transform_space
from solvers.algebra.gf2 import Vectors, as_words
from solvers.code import Code
from solvers.instance import MAX_WORDS, Instance
from solvers.kernels.rng import Rng
from solvers.kernels.rules import rules_of
from solvers.recipe import Recipe

_MAX_DIMENSION = 26
"""Counting the words of a larger coset would outlast a step."""
_TINY_DIMENSION = 9
"""Up to here annealing finds better letters than the dual does, so it gets most of the work."""

_transform_space = lru_cache(maxsize=2)(transform_space)


def useful_dimension(instance: Instance) -> int:
    """A code of more dimensions over GF(2) has too many words to list, or to keep."""
    share = instance.gc_patterns / 2**instance.n
    return min(_MAX_DIMENSION, int(log2(MAX_WORDS / share)) + 1 + instance.rc)


def best_coset(
    rng: Rng, instance: Instance, basis: Vectors, places: Vectors, budget: int
) -> tuple[Vectors, int, int]:
    """The best coset found, the size of its code (-1 if RC allows no coset), and the work."""
    rules = rules_of(instance)
    small = len(basis) <= letter_annealing.MAX_DIMENSION
    share = budget // (8 if len(basis) <= _TINY_DIMENSION else 2) if small else budget
    coset, size, work = choose_letters(rng, rules, _transform_space(instance), basis, places, share)
    if small and size >= 0:
        coset, size = letter_annealing.anneal_letters(rng, rules, coset, budget - share)
        work += budget - share
    return coset, min(size, MAX_WORDS), work


def code_in(instance: Instance, coset: Vectors) -> Code:
    offset, *basis = as_words(coset)
    return Code.from_recipe(Recipe.of(instance, (offset,), tuple(basis)))
