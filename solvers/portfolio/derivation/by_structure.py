"""Derives a code by taking a step on the additive code behind it, and choosing the letters anew.

That keeps far more words than the same step on the words themselves, and it also works on counted codes.
"""

from random import Random

import numpy as np

from solvers.additive.building import adapted
from solvers.additive.construction import single_cycle_places
from solvers.additive.coset_choice import (
    additive_code_of,
    best_coset,
    code_in,
    conjugates_middle,
    least_dimension,
)
from solvers.additive.cutting import Cut, draw_cut_positions
from solvers.additive.involutions import involutions_of
from solvers.additive.monomials import SAME, Monomial, reversal
from solvers.algebra.distance import has_distance
from solvers.algebra.gf2 import Vectors, as_words, echelon
from solvers.codes.code import Code
from solvers.codes.instance import Instance
from solvers.codes.recipe import Recipe
from solvers.codes.words import Packed
from solvers.kernels.rng import seeded
from solvers.kernels.work import MILLISECOND

_TRIES = 4
"""How many random cuts are tried for each involution. In a code with much symmetry they differ little."""
_MOST_INVOLUTIONS = 3
"""How many involutions are tried in halving. The first ones fix the fewest positions, and so lose least."""
_MOST_GAIN_FROM_LETTERS = 1.25
"""New letters seldom raise the share of words with the right GC count by more than this factor."""
_GAIN_FROM_EVEN_WEIGHTS = 2.0
"""Letters that make all GC counts even give about this many times the words of an average coset."""
_MOST_COMPLETED = 2
"""The most dimensions that completion is expected to add. A position more, or a distance of one less, is
worth one letter, which is two bits.
"""
_LETTERS_WORK = MILLISECOND
"""The work for choosing the letters after each cut. It is small, since `linear` can go on from the result."""
_SPANNING_WORDS = 300
"""So many words of a coset almost surely span it, since its dimension is at most 64."""


def with_new_letters(source: Instance, code: Code, target: Instance, beat: int) -> Code | None:
    """Returns a code of more than `beat` words for `target`, made from the additive code behind `code`.

    `code` is a code for the neighbouring instance `source`. Its additive code is the one of whose cosets it
    is a part. That is cut to the target's length in several random ways, and enlarged by any random basis
    vectors that fit. The letters at each position are then renamed, and a coset is chosen, to give the most
    words. Returns None if `code` has no additive code, or if no attempt gives enough words.
    """
    basis = additive_code_of(code)
    return None if basis is None else from_additive_code(source, basis, code.size, target, beat)


def from_additive_code(
    source: Instance, basis: Vectors, size: int, target: Instance, beat: int
) -> Code | None:
    """Returns a code of more than `beat` words for `target`, made from an additive code, or else None.

    `basis` spans an additive code that gave `size` words on the neighbouring instance `source`. It is cut to
    the target's length in several random ways, and its letters and coset are chosen anew after each cut.
    """
    wanted = _wanted_dimension(target, beat, (size << source.rc) / 2 ** len(basis))
    shortened = max(0, source.n - target.n - (source.d - target.d))
    if len(basis) - 2 * shortened < wanted - _completion_room(source, target):
        return None
    random, places = Random(0), single_cycle_places(target.n)
    found = None
    for attempt, involution in enumerate(_involutions(source, basis, target) * _TRIES):
        rng = seeded(str(source), str(target), attempt)
        cut = _draw_cut(random, source, target, involution)
        new = adapted(rng, target, basis, cut, wanted - _MOST_COMPLETED)
        if len(new) >= wanted:
            chosen = best_coset(rng, target, new, places, _LETTERS_WORK)
            if chosen.size > beat and has_distance(new, target.d).passed:
                found, beat = chosen, int(chosen.size)
    return None if found is None else code_in(target, found.coset, found.size)


def _wanted_dimension(target: Instance, beat: int, kept: float) -> int:
    """Returns the least dimension at which an additive code can hope to give `target` more than `beat` words.

    The code is to be derived from a known DNA code. `kept` is the size of that, doubled if it has RC, divided
    by the size of the additive code behind it. It shows what fraction of the words may be expected to meet
    the constraints once the letters are renamed.
    """
    hope = max(_MOST_GAIN_FROM_LETTERS * kept, _GAIN_FROM_EVEN_WEIGHTS * target.gc_patterns / 2**target.n)
    return max(least_dimension(target, beat), int(np.log2(max(1, beat << target.rc) / hope)) + 1)


def coset_through(target: Instance, words: Packed) -> Recipe:
    """Returns a recipe for `target` whose coset is the smallest that holds a sample of `words`.

    The sample is a few hundred evenly spaced words, so the coset almost surely holds all the others too.
    `words` must not be empty.

    A recipe is a short description, by cosets or symmetries, from which a code's words can be rebuilt.
    """
    basis = echelon((words[:: len(words) // _SPANNING_WORDS + 1] ^ words[0]).view(np.int64))
    return Recipe.of(target, (int(words[0]),), as_words(basis))


def _completion_room(source: Instance, target: Instance) -> int:
    """Returns how many dimensions completion may add to an additive code that goes from `source` to `target`.

    There is room only if the target has a position more or a smaller distance, and otherwise the result is 0.
    To complete a code is to add random basis vectors for as long as its distance allows.
    """
    return _MOST_COMPLETED if target.n - target.d > source.n - source.d else 0


def _involutions(source: Instance, basis: Vectors, target: Instance) -> list[Monomial]:
    """Returns symmetries of the additive code `basis` of `source` that may become reversal in `target`.

    If the target has no RC, the list holds just the identity. If both instances have RC, it holds the
    source's own reversal. Otherwise the code's automorphisms are searched. The list is empty if no
    map is found.

    Each map is its own inverse. It lists, for each position, the position to which it goes and a renaming
    of its letters.
    """
    if not target.rc:
        return [[(j, SAME) for j in range(source.n)]]
    if not source.rc:
        return involutions_of(basis, source.n)[:_MOST_INVOLUTIONS]
    conjugates = conjugates_middle(basis, source.n)
    return [] if conjugates is None else [reversal(source.n, conjugates)]


def _draw_cut(random: Random, source: Instance, target: Instance, involution: Monomial) -> Cut:
    """Returns a random way to remove and move positions that takes a code from `source` to `target`.

    If the target has RC, it turns the code's symmetry `involution` into reversal. It punctures as many of the
    removed positions as the drop in distance allows, and shortens the others.

    To puncture a position is to delete it from all words, and to shorten it is to keep only the words with
    one letter there before deleting it. Random choices are drawn from `random`.
    """
    cut_positions = draw_cut_positions(random, target, involution)
    spare, shortened = source.d - target.d, []
    for positions in cut_positions.removed:
        if len(positions) <= spare:
            spare -= len(positions)
        else:
            shortened += positions
    return cut_positions.cut(shortened)
