"""Steps taken on a code's recipe, which can keep far more words than the same step on its words."""

from dataclasses import replace
from random import Random

import numpy as np

from solvers.additive.building import complete, cut
from solvers.additive.construction import plain_module
from solvers.additive.coset_choice import best_coset, code_in, useful_dimension
from solvers.additive.monomials import SAME, matrix_of, support_of
from solvers.algebra.gf2 import Vectors, as_vectors, as_words, include
from solvers.algebra.submodules import BASIS_ROOM
from solvers.code import Code
from solvers.derivation.by_words import removable
from solvers.groups.elements import from_symmetry, to_symmetry
from solvers.groups.group import Group
from solvers.groups.limits import MAX_ORDER
from solvers.instance import Instance
from solvers.kernels.rng import seeded
from solvers.kernels.rules import rules_of
from solvers.recipe import Recipe
from solvers.words import Packed, reverse
from solvers.work import MILLISECOND

_TRIES = 5
"""The positions tried for one step. In a code with much symmetry they differ little."""
_MOST_GAIN_FROM_LETTERS = 1.25
"""New letters seldom raise the share of words with the right GC count by more than this factor."""
_SPANNING_WORDS = 300
"""So many words of a coset all but surely span it."""


def with_new_letters(source: Instance, code: Code, target: Instance, beat: int) -> Code | None:
    """Cuts the additive code behind `code` to the target, completes it and chooses its letters anew."""
    vectors = _usable_basis(source, code, target)
    if vectors is None:
        return None
    plain = plain_module(target, useful_dimension(target))
    choices = removable(source, target) if target.n < source.n else [()] * _TRIES
    places = np.array([(0, j) for j in range(target.n)], np.int64)
    words_per_codeword = (len(code) << source.rc) / 2 ** (len(vectors) + target.rc)
    found = None
    for attempt, gone in enumerate(Random(0).sample(choices, min(_TRIES, len(choices)))):
        rng = seeded(str(source), str(target), attempt)
        basis, dimension = _cut_to(target, source, vectors, gone)
        if dimension > plain.max_dimension:
            return None
        dimension, _ = complete(rng, rules_of(target), plain, basis, dimension, False)
        if _MOST_GAIN_FROM_LETTERS * words_per_codeword * 2**dimension > beat:
            coset, size, _ = best_coset(rng, target, basis[:dimension].copy(), places, 2 * MILLISECOND)
            if size > beat:
                found, beat = coset, size
    return None if found is None else code_in(target, found)


def _usable_basis(source: Instance, code: Code, target: Instance) -> Packed | None:
    """The basis of the code's recipe, if there is one and the step keeps it closed under reversal."""
    if code.recipe is None or not code.recipe.basis or (target.rc and not source.rc):
        return None
    vectors = np.array(code.recipe.basis, np.uint64)
    adds_second_middle = target.n == source.n + 1 and source.n % 2
    return None if source.rc and (adds_second_middle or not _is_reversible(vectors, source.n)) else vectors


def _cut_to(
    target: Instance, source: Instance, vectors: Packed, gone: tuple[int, ...]
) -> tuple[Vectors, int]:
    """The basis without the positions `gone`, or with a new position of zeros, and its dimension.

    The positions are shortened if the distance has to stay, and otherwise punctured.
    """
    n = source.n
    new_position = n // 2 if source.rc and target.n > n else n
    fold = [(-1 if j in gone else j - sum(k < j for k in gone) + (j >= new_position), SAME) for j in range(n)]
    basis = np.zeros(BASIS_ROOM, np.int64)
    basis[: len(vectors)] = vectors.view(np.int64)
    shortened = support_of([*gone] if target.d == source.d else [])
    return basis, cut(basis, len(vectors), shortened, matrix_of(fold))


def halved(source: Instance, code: Code, target: Instance, beat: int) -> Code | None:
    """An RC code from a plain one whose group holds an element conjugate to reverse complement."""
    recipe = code.recipe
    if recipe is None or not recipe.symmetries or len(code) + len(recipe.dropped) <= 2 * beat:
        return None
    group = Group([*map(from_symmetry, recipe.symmetries)], MAX_ORDER)
    straightened = group.straightened(seeded("halving"))
    if straightened is None:
        return None
    generators, renaming = straightened
    representatives = to_symmetry(renaming).apply(np.array(recipe.representatives, np.uint64))
    bare = replace(recipe, halve=True, added=(), dropped=(), symmetries=tuple(map(to_symmetry, generators)))
    return Code.from_recipe(replace(bare, representatives=tuple(representatives.tolist())))


def coset_through(target: Instance, words: Packed) -> Recipe:
    """The recipe of the smallest coset that holds a few hundred of the words, evenly spaced."""
    basis = _basis_of(words[:: len(words) // _SPANNING_WORDS + 1] ^ words[0])
    return Recipe.of(target, (int(words[0]),), as_words(basis))


def _is_reversible(vectors: Packed, n: int) -> bool:
    return len(_basis_of(np.concatenate([vectors, reverse(vectors, n)]))) == len(_basis_of(vectors))


def _basis_of(vectors: Packed) -> Vectors:
    basis, dimension = np.zeros(BASIS_ROOM, np.int64), 0
    for vector in as_vectors(vectors).tolist():
        dimension = include(basis, dimension, vector)
    return basis[:dimension]
