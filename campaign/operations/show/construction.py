"""Says in a sentence how a code is built. Every number in the sentence is computed from the code's recipe.

A symmetry is used only through its `apply`, so it does not matter how a recipe writes one down.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solvers.codes.code import Code, CountedCode
from solvers.codes.instance import MAX_WORDS
from solvers.codes.recipe import Recipe, Symmetry
from solvers.codes.words import Packed, without
from solvers.verifier.cosets import reduced
from solvers.verifier.counted import minimum_distance
from solvers.verifier.spans import echelon, hamming_weights

_MOST_ELEMENTS = 2**16
"""A group is listed to find its order, up to this many elements. The searches use far smaller groups."""
_SUBCODE_DIMENSION = 16
"""A light word is looked for in a subcode of this dimension, which is listed in about a millisecond."""


def describe(code: Code, d: int) -> str:
    """Returns a sentence such as "3 orbits of a group of order 48." for a code verified at distance `d`."""
    if isinstance(code, CountedCode):
        # The verifier has proved the distance of all the additive code, and not only of the selected words.
        recipe = code.coset.recipe()
        text = _selected(recipe, _cosets(recipe, proved=d))
    elif code.recipe is None or not (code.recipe.basis or code.recipe.symmetries):
        text = f"a list of {_some(code.size, 'word')}, with no structure on record"
    else:
        recipe = code.recipe
        whole = _cosets(recipe, proved=1) if recipe.basis else _orbits(recipe)
        text = _selected(recipe, whole) + _changes(code, recipe)
    return f"{text[0].upper()}{text[1:]}."


def _cosets(recipe: Recipe, proved: int) -> str:
    """Returns a phrase such as "3 cosets of an additive (12, 2^8, 6) code" for a recipe with a basis.

    The distance of the additive code is computed. It is known to be at least `proved`.
    """
    basis = echelon(recipe.basis)
    offsets = np.unique(reduced(_orbit_words(recipe), basis)).tolist()
    distance = f", {_distance(recipe.n, basis, proved)}" if basis else ""
    additive = f"an additive ({recipe.n}, 2^{len(basis)}{distance}) code"
    return additive if offsets == [0] else f"{_some(len(offsets), 'coset', 'a')} of {additive}"


def _distance(n: int, basis: list[int], proved: int) -> int:
    """Returns the minimum distance of the span of an independent `basis`, given that it is `proved` or more.

    One word of that weight settles it, and spares a listing of up to 2^32 words. Such words are commonest
    among those that begin with many letters A.
    """
    subcode = basis
    for bit in (1 << position + plane for position in range(n) for plane in (0, 32)):
        if len(subcode) > _SUBCODE_DIMENSION and (pivot := next((v for v in subcode if v & bit), None)):
            subcode = [vector ^ pivot if vector & bit else vector for vector in subcode if vector != pivot]
    return proved if hamming_weights(subcode, n)[proved] else minimum_distance(n, basis)


def _orbits(recipe: Recipe) -> str:
    """Returns a phrase such as "3 orbits of a group of order 48" for a recipe with symmetries."""
    words = _orbit_words(recipe)
    images = [np.searchsorted(words, symmetry.apply(words)) for symmetry in recipe.symmetries]
    # Each word takes the least label among its images, until an orbit has one label throughout.
    labels, before = np.arange(len(words)), None
    while before is None or not np.array_equal(labels, before):
        before = labels
        labels = np.minimum.reduce([labels[labels], *(labels[image] for image in images)])
    order = _group_order(recipe.n, recipe.symmetries)
    size = f"{order:,}" if order <= _MOST_ELEMENTS else f"more than {_MOST_ELEMENTS:,}"
    return f"{_some(len(np.unique(labels)), 'orbit', 'one')} of a group of order {size}"


def _group_order(n: int, symmetries: Sequence[Symmetry]) -> int:
    """Returns the order of the group that the symmetries generate, or some number above _MOST_ELEMENTS.

    A symmetry is an affine map of a word's bits. So it is known by its images of the word AA...A and of the
    words with one bit set.
    """
    probes = np.array([0, *(1 << position + plane for position in range(n) for plane in (0, 32))], np.uint64)
    seen, newest = {probes.tobytes()}, {probes.tobytes()}
    while newest and len(seen) <= _MOST_ELEMENTS:
        words = np.frombuffer(b"".join(newest), np.uint64)
        images = (symmetry.apply(words).reshape(-1, len(probes)) for symmetry in symmetries)
        newest = {element.tobytes() for elements in images for element in elements} - seen
        seen |= newest
    return len(seen)


def _orbit_words(recipe: Recipe) -> Packed:
    """Returns the representatives and their images under the group in order, before any is selected."""
    return replace(_unselected(recipe), basis=(), added=(), dropped=()).build()


def _unselected(recipe: Recipe) -> Recipe:
    """Returns the recipe without the rules that select words by GC count, runs or reverse complement."""
    return replace(recipe, gc_min=0, gc_max=recipe.n, max_run=None, halve=False)


def _selected(recipe: Recipe, whole: str) -> str:
    """Returns the phrase `whole`, which names the orbits or cosets, with which of their words are kept.

    An example is "the words with GC count 6 in ...". The limits on GC and runs are not mentioned for orbits
    that meet them throughout, as most do.
    """
    limits = []
    if (recipe.gc_min, recipe.gc_max) != (0, recipe.n):
        span = "" if recipe.gc_min == recipe.gc_max else f" to {recipe.gc_max}"
        limits.append(f"GC count {recipe.gc_min}{span}")
    if recipe.max_run is not None:
        limits.append(f"no run longer than {recipe.max_run}")
    if not recipe.basis:
        words = _orbit_words(recipe)
        if len(replace(recipe, halve=False).select(words)) == len(words):
            limits = []
    text = f"the words with {' and '.join(limits)} in {whole}" if limits else whole
    return text + (", keeping one of each word and its reverse complement" if recipe.halve else "")


def _changes(code: Code, recipe: Recipe) -> str:
    """Returns a clause such as ", with 2 words added" if `code` differs from the selected words, or ""."""
    patched = bool(recipe.added or recipe.dropped)
    selected = replace(recipe, added=(), dropped=()).build() if patched else code.packed
    if MAX_WORDS in (len(selected), len(code)):
        return f"{', with some words changed' if patched else ''}, up to a limit of {MAX_WORDS:,} words"
    counts = {"removed": len(without(selected, code.packed)), "added": len(without(code.packed, selected))}
    changes = [f"{_some(count, 'word')} {change}" for change, count in counts.items() if count]
    return f", with {' and '.join(changes)}" if changes else ""


def _some(count: int, noun: str, one: str = "1") -> str:
    """Returns the count with its noun, such as "3 orbits". A count of 1 is spelled as `one`."""
    return f"{one} {noun}" if count == 1 else f"{count:,} {noun}s"
