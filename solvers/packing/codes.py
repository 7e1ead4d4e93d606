"""From a trial to a code with its recipe, and from a code back to a trial."""

from dataclasses import replace

import numpy as np

from solvers.algebra.gf2 import as_vectors, as_words, null_space
from solvers.code import Code
from solvers.groups.elements import from_symmetry, to_symmetry, twist
from solvers.groups.group import Group, base_group
from solvers.instance import MAX_WORDS
from solvers.packing.packer import Bench, Trial
from solvers.recipe import Recipe


def code_of(bench: Bench, trial: Trial, group: Group, keep: Code) -> Code:
    """The kept words and the trial's. A union of orbits of the base group has no recipe worth the name."""
    i = bench.instance
    recipe = Recipe.of(i, ())
    words = np.sort(recipe.select(bench.words(group, trial.orbits).view(np.uint64)))
    if len(keep) or len(words) > MAX_WORDS or group.order <= 1 + i.rc:
        return Code(i.n, np.concatenate([keep.packed, words])[:MAX_WORDS])
    symmetries = tuple(map(to_symmetry, group.generators))
    return Code(i.n, words, replace(recipe, representatives=as_words(trial.orbits), symmetries=symmetries))


def trial_from(bench: Bench, code: Code, max_order: int) -> Trial:
    """The code, less the pinned words, as orbits of as much of its recipe's symmetry as keeps it."""
    words = bench.closure(code)
    base = group = base_group(bench.instance)
    if code.recipe is not None and not len(bench.pinned):
        for generator in _generators(code.recipe):
            larger = Group([*group.generators, generator], max_order)
            group = larger if larger.order > group.order else group
        trial = bench.trial_of(group, words)
        if trial.size == len(code) and code_of(bench, trial, group, Code.empty(code.n)) == code:
            return trial
    return bench.trial_of(base, words[~np.isin(words, bench.pinned)])


def _generators(recipe: Recipe) -> list[list[int]]:
    """The recipe's symmetries, and the translations by codewords whose `g` plane is zero."""
    basis = as_vectors(recipe.basis)
    translations = as_words(basis[: null_space(basis, basis >> 32, len(basis))])
    return [*map(from_symmetry, recipe.symmetries), *(twist(recipe.n, vector) for vector in translations)]
