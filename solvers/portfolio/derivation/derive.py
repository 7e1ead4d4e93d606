"""Derives the best code for an instance that one step from a neighbouring instance's code can give."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solvers.codes.code import Code, CountedCode
from solvers.codes.instance import MAX_WORDS, Instance
from solvers.codes.patching import patched
from solvers.codes.words import reverse_complement, without
from solvers.interface.checkpoint import State
from solvers.portfolio.derivation.by_structure import coset_through, from_additive_code, with_new_letters
from solvers.portfolio.derivation.by_words import Move, moves
from solvers.portfolio.derivation.halving import halved_by_recipe, halved_by_words
from solvers.portfolio.derivation.neighbours import neighbours
from solvers.portfolio.derivation.regrouping import regrouped

_SAMPLE = 20_000
"""In a larger code, a move is first tried on a sample of this many words, which is much quicker."""
_SAMPLE_MARGIN = 0.025
"""A move is ruled out only if the share that it keeps of the sample is too low by this much. That is seven
standard deviations, so a winning move is almost never lost.
"""
_ROUNDING_MARGIN = 1e-9
"""Where the whole code is used, the margin only has to cover the rounding of floats."""

_Method = Callable[[Instance, Code, Instance, int], Code | None]
"""A function that takes the source, its code, the target and the size to beat, and may return a code for the
target. That code can still be too small.
"""


class Derived(NamedTuple):
    """A derived code, and how it was made."""

    code: Code
    """The code for the target, which has not been verified yet."""
    step: str
    """The name of the step that gave it, such as "shortening" or "halving"."""


def derive(source: Instance, code: Code, target: Instance, beat: int) -> Derived | None:
    """Makes a code of more than `beat` words for the instance `target` from `code`, a code for `source`.

    It tries every method that leads from the one instance to the other, and returns the largest code with the
    name of its method, such as "shortening". Returns None if `target` is not in `neighbours(source)`, the
    instances that differ from it a little in length, distance or RC, or if no method gives enough words. The
    caller must verify the code.
    """
    if not code.size or target not in neighbours(source):
        return None
    best = None
    for step, make in _methods(source, target):
        made = make(source, code, target, beat)
        if made is not None and made.size > beat:
            best, beat = Derived(made, step), made.size
    return best


def derive_from_lesson(source: Instance, content: State, target: Instance, beat: int) -> Derived | None:
    """Does what `derive` does, from an additive code that a search of `source` has passed on as a lesson.

    `content` is that of a lesson which serves neighbours. Its entry "code" holds the additive code's basis,
    and the size of the DNA code that it gave.
    """
    if target.d > source.d or target not in neighbours(source):
        return None
    made = from_additive_code(source, content["code"]["basis"], int(content["code"]["size"]), target, beat)
    step, _ = _methods(source, target)[0]
    return Derived(made, step) if made is not None and made.size > beat else None


def _methods(source: Instance, target: Instance) -> list[tuple[str, _Method]]:
    """Returns the ways to make a code for `target` from one for `source`, as pairs of a name and a function.

    The two instances differ a little in length, distance or RC. A name is a word such as "shortening". A
    function takes the source, its code, the target and the size to beat, and returns a code or None.

    Those that use a code's cosets or symmetries come before those that use its words, except that
    "regrouping" is last. The earlier one wins a tie, and its code is the better explained.
    """
    regrouping = ("regrouping", regrouped)
    if target.d > source.d:
        return [regrouping]
    methods: list[_Method]
    if target.rc and not source.rc:
        name, methods = "halving", [halved_by_recipe, halved_by_words]
    elif source.rc and not target.rc:
        name, methods = "doubling", [_doubled]
    elif target.n == source.n:
        name, methods = "relaxing", [_unchanged]
    elif target.n > source.n:
        name, methods = "lengthening", [_moved]
    else:
        name, methods = "shortening" if target.d == source.d else "puncturing", [_moved]
    return [*((name, method) for method in (with_new_letters, *methods)), regrouping]


def _unchanged(source: Instance, code: Code, target: Instance, beat: int) -> Code:
    """Returns `code` as it is, for a target that differs from the source only by a smaller distance.

    `source`, `target` and `beat` are ignored. They are there because every method of derivation takes them.
    """
    return code


def _doubled(source: Instance, code: Code, target: Instance, beat: int) -> Code | None:
    """Returns the RC code `code` together with its reverse complements, as a code without RC.

    A `CountedCode`, which is held as cosets and not listed, gives another. The code's recipe, a short
    description from which its words can be rebuilt, is carried over where possible. Returns None if a listed
    code has no recipe and twice its size does not exceed `beat`, the number of words to beat.

    `source` and `target`, the instances with and without RC, are ignored. They are there because every method
    of derivation takes them.
    """
    if isinstance(code, CountedCode):
        return CountedCode(replace(code.coset, halve=False))
    if 2 * code.size <= beat and code.recipe is None:
        return None
    both = Code(code.n, np.concatenate([code.packed, reverse_complement(code.packed, code.n)])[:MAX_WORDS])
    if code.recipe is None:
        return both
    whole = replace(code.recipe, halve=False)
    # The whole structure also has the words that are their own reverse complement, but no added ones.
    if whole.added or whole.dropped:
        return patched(both, whole)
    return max(Code.from_recipe(whole), both, key=len)


def _moved(source: Instance, code: Code, target: Instance, beat: int) -> Code | None:
    """Returns the largest code for `target` that lengthening, shortening or puncturing `code`'s words gives.

    `code` is a code for `source`. Returns None if it is a `CountedCode`, whose words are not listed, or if no
    move gives more than `beat` words. On a large code, a sample first rules out the moves that have no
    chance.

    To puncture a position is to delete it from all words, and to shorten it is to keep only the words with
    one letter there before deleting it.
    """
    if code.size <= beat or isinstance(code, CountedCode):
        return None
    is_sampled = len(code) >= _SAMPLE
    sample = np.random.default_rng(0).choice(np.sort(code.packed), _SAMPLE) if is_sampled else code.packed
    margin = _SAMPLE_MARGIN if is_sampled else _ROUNDING_MARGIN
    best = None
    for move in moves(source, target, sample, beat / len(code) - margin):
        if is_sampled and (len(move(sample)) / _SAMPLE + margin) * len(code) <= beat:
            continue
        words = move(code.packed)
        if len(words) > beat:
            best, chosen, beat = Code(target.n, words), move, len(words)
    return None if best is None else _with_moved_recipe(best, target, code, chosen)


def _with_moved_recipe(moved: Code, target: Instance, original: Code, move: Move) -> Code:
    """Returns `moved`, the code for `target` that `move` made from `original`, with a recipe if it finds one.

    `move` is a function that lengthens, shortens or punctures an array of packed words. If the original lies
    in a coset of an additive code, apart from some added words, then the moved words may lie in a coset that
    is no larger. That coset becomes the recipe.

    A recipe is a short description, by cosets or symmetries, from which a code's words can be rebuilt.
    """
    if original.recipe is None or not original.recipe.basis:
        return moved
    inside = move(np.sort(without(original.packed, np.array(original.recipe.added, np.uint64))))
    recipe = coset_through(target, inside) if len(inside) else None
    return patched(moved, recipe) if recipe and len(recipe.basis) <= len(original.recipe.basis) else moved
