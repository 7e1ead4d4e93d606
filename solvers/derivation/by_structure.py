"""Steps taken on a code's recipe, which can keep far more words than the same step on its words."""

from dataclasses import replace
from random import Random

import numpy as np

from solvers.additive.building import complete, cut
from solvers.additive.construction import SAME, matrix_of, plain_module, support_of
from solvers.additive.coset_choice import best_coset, code_in, useful_dimension
from solvers.algebra.gf2 import Vectors, as_vectors, as_words, include
from solvers.algebra.submodules import BASIS_ROOM
from solvers.code import Code
from solvers.derivation.by_words import removable
from solvers.groups.elements import find_mirror, from_symmetry, straighten, to_symmetry
from solvers.groups.group import Group
from solvers.instance import Instance
from solvers.kernels.rng import seeded
from solvers.kernels.rules import rules_of
from solvers.orbit.parameters import MAX_ORDER
from solvers.recipe import Recipe
from solvers.turns import MILLISECOND
from solvers.words import Packed, reverse

_TRIES = 5


def relettered(source: Instance, code: Code, target: Instance, beat: int) -> Code | None:
    """Cuts the additive code behind `code` to the target, completes it and chooses its letters anew."""
    if code.recipe is None or not code.recipe.basis or (target.rc and not source.rc):
        return None
    n, longer = source.n, target.n - source.n
    vectors = np.array(code.recipe.basis, np.uint64)
    if source.rc and ((longer == 1 and n % 2) or not _is_reversible(vectors, n)):
        return None
    plain = plain_module(target, useful_dimension(target))
    choices = removable(source, target) if longer < 0 else [()] * _TRIES
    gap = n // 2 if source.rc and longer > 0 else n
    places = np.array([(0, j) for j in range(target.n)], np.int64)
    found = None
    for attempt, gone in enumerate(Random(0).sample(choices, min(_TRIES, len(choices)))):
        rng = seeded(str(source), str(target), attempt)
        fold = [(-1 if j in gone else j - sum(k < j for k in gone) + (j >= gap), SAME) for j in range(n)]
        basis = np.zeros(BASIS_ROOM, np.int64)
        basis[: len(vectors)] = vectors.view(np.int64)
        dimension = cut(
            basis, len(vectors), support_of([*gone] if target.d == source.d else []), matrix_of(fold)
        )
        if dimension > plain.max_dimension:
            return None
        dimension, _ = complete(rng, rules_of(target), plain, basis, dimension, False)
        # New letters seldom raise the share of words with the right GC count by more than a quarter.
        if 1.25 * (len(code) << source.rc) * 2.0 ** (dimension - len(vectors) - target.rc) > beat:
            coset, size, _ = best_coset(rng, target, basis[:dimension].copy(), places, 2 * MILLISECOND)
            if size > beat:
                found, beat = coset, size
    return None if found is None else code_in(target, found)


def halved(source: Instance, code: Code, target: Instance, beat: int) -> Code | None:
    """An RC code from a plain one whose group holds an element conjugate to reverse complement."""
    recipe = code.recipe
    if recipe is None or not recipe.symmetries or len(code) + len(recipe.dropped) <= 2 * beat:
        return None
    group = Group([*map(from_symmetry, recipe.symmetries)], MAX_ORDER)
    mirror = find_mirror(seeded("halving"), group.elements)
    if mirror < 0:
        return None
    generators, renaming = straighten(group.elements[mirror], group.generators)
    representatives = to_symmetry(renaming).apply(np.array(recipe.representatives, np.uint64))
    bare = replace(recipe, halve=True, added=(), dropped=(), symmetries=tuple(map(to_symmetry, generators)))
    return Code.from_recipe(replace(bare, representatives=tuple(representatives.tolist())))


def coset_through(target: Instance, words: Packed) -> Recipe:
    """The recipe of the smallest coset that holds a few hundred of the words, evenly spaced."""
    basis = _basis_of(words[:: len(words) // 300 + 1] ^ words[0])
    return Recipe.of(target, (int(words[0]),), as_words(basis))


def _is_reversible(vectors: Packed, n: int) -> bool:
    return len(_basis_of(np.concatenate([vectors, reverse(vectors, n)]))) == len(_basis_of(vectors))


def _basis_of(vectors: Packed) -> Vectors:
    basis, dimension = np.zeros(BASIS_ROOM, np.int64), 0
    for vector in as_vectors(vectors).tolist():
        dimension = include(basis, dimension, vector)
    return basis[:dimension]
