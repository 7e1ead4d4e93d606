"""Tells which words an instance admits, forbidden motifs and stems included. It uses numpy and no numba.

A *stem* is a stretch of a word whose reverse complement occurs later in the same word, so that the word can
fold into a hairpin. `motif_ends` and `stem_ends` work on integers and arrays alike, and `flaws.py` compiles
these same functions for kernels. Each marks the position where a flaw ends, so the low bits of its result
also judge a prefix. The verifier has separate rules of its own.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvers.codes.admissibility import admissible, run_ends
from solvers.codes.errors import RequestError
from solvers.codes.instance import MAX_LENGTH, Instance
from solvers.codes.motifs import IUPAC, letters_of
from solvers.codes.words import LETTERS, Packed, reverse_complement, unpack

_MOST_PREFIXES = 70_000
"""The most words or prefixes that `check_satisfiable` holds at once. More would let it prove more instances
empty, and make the check of every request slower."""
_BOTH_PLANES = 1 << 32 | 1
"""Multiplying a mask of positions by this repeats the mask in both planes of a packed word."""


def admitted(instance: Instance, words: Packed) -> NDArray[np.bool_]:
    """Returns for each of `words` whether it meets the rules of `instance` on GC, runs, motifs and stems."""
    good = admissible(words, instance.n, instance.gc_min, instance.gc_max, instance.max_run)
    if instance.has_filters:
        good[good] = _filter_ends(instance, words[good]) == 0
    return good


def motif_table(instance: Instance) -> NDArray[np.int64]:
    """Returns the motifs that `instance` avoids as a table for `motif_ends`, with a row for each motif.

    Column 0 is the motif's length. Column 1 has a bit for each position where it is forbidden to end, which
    is how the anchors `^` and `$` are kept. The motif's letters follow. Each is a 4-bit mask of the bases
    that it stands for, with bits 0 to 3 for A, T, C and G.
    """
    table = np.zeros((len(instance.avoid), 2 + MAX_LENGTH), np.int64)
    for row, motif in zip(table, instance.avoid, strict=True):
        letters = letters_of(motif)
        ends = 1 << len(letters) - 1 if motif.startswith("^") else (1 << instance.n) - 1
        row[:2] = len(letters), ends & (1 << instance.n - 1) if motif.endswith("$") else ends
        row[2 : 2 + len(letters)] = [sum(1 << LETTERS.index(base) for base in IUPAC[x]) for x in letters]
    return table


def motif_ends(g: Any, s: Any, motifs: NDArray[np.int64]) -> Any:
    """Returns a mask of the positions of the word (g, s) at which a forbidden motif ends.

    `motifs` comes from `motif_table`. The planes are int64 numbers, or arrays of them that give an array of
    masks. The method is bit-parallel: it tests one letter of a motif at all positions of the word at once.
    """
    found = g & 0
    for row in range(len(motifs)):
        matched = g | -1
        for place in range(motifs[row, 0]):
            bases = motifs[row, 2 + place]
            # The negative of a bit is a mask of all positions or none. A and T are weak, C and G strong.
            weak = (~s & -(bases & 1)) | (s & -(bases >> 1 & 1))
            strong = (~s & -(bases >> 2 & 1)) | (s & -(bases >> 3))
            matched = (matched << min(place, 1)) & ((~g & weak) | (g & strong))
        found = found | (matched & motifs[row, 1])
    return found


def stem_ends(g: Any, s: Any, rc_g: Any, rc_s: Any, n: int, max_stem: int) -> Any:
    """Returns a mask of the positions of the word (g, s) at which a stem longer than `max_stem` ends.

    The position marked is the last one of the stem's later half. The word has `n` letters, and (rc_g, rc_s)
    is its reverse complement. The planes are int64 numbers, or arrays of them that give an array of masks.

    A stem is a stretch of letters whose reverse complement comes later in the word.
    """
    found = g & 0
    # In a stem, the two positions of every pair have the same sum. For each sum, the reverse complement is
    # shifted so that each letter meets the complement of its partner, and long runs of matches are stems.
    for total in range(2 * max_stem + 1, 2 * (n - max_stem) - 2):
        up, down = max(total - n + 1, 0), max(n - 1 - total, 0)
        later = (1 << min(total + 1, n)) - (2 << total // 2)
        paired = ~((g ^ (rc_g << up >> down)) | (s ^ (rc_s << up >> down))) & later
        for _ in range(max_stem):
            paired = paired & (paired << 1)
        found = found | paired
    return found


def check_satisfiable(instance: Instance) -> None:
    """Raises RequestError if the instance provably admits no word, and names the constraints to relax.

    An instance passes if it has no motifs or stems to check, or if the proof would take too long.
    """
    if not instance.has_filters:
        return
    sample = np.random.default_rng(0).integers(0, 1 << 64, _MOST_PREFIXES, np.uint64)
    # Nearly every instance admits one of a sample of random words, which settles the question.
    if admitted(instance, sample & np.uint64(((1 << instance.n) - 1) * _BOTH_PLANES)).any():
        return
    any_gc = replace(instance, gc_min=0, gc_max=instance.n)
    no_stem = replace(instance, max_stem=None)
    # Fewer constraints leave fewer kinds of prefix to follow, and give a more useful message.
    for part in (
        replace(any_gc, max_run=None, max_stem=None),
        replace(no_stem, max_run=None),
        no_stem,
        instance,
    ):
        if _has_no_word(part):
            raise RequestError(_no_word_message(part))


def _no_word_message(instance: Instance) -> str:
    """Returns the error message for an instance that admits no word: its rules, and how to relax each."""
    rules = []
    if instance.avoid:
        rules.append((f"avoids {', '.join(instance.avoid)}", "avoid fewer or longer motifs"))
    if not instance.allows_any_gc:
        rules.append((f"has the GC count {instance.gc_label}", "widen the GC range"))
    if instance.max_run is not None:
        rules.append((f"has no run over {instance.max_run}", "allow longer runs"))
    if instance.max_stem is not None:
        rules.append((f"has no stem over {instance.max_stem}", "allow longer stems"))
    causes, fixes = zip(*rules, strict=True)
    return f"no word of {instance.n} letters {' and '.join(causes)}; {', or '.join(fixes)}"


def _has_no_word(instance: Instance) -> bool:
    """Returns True if it can prove that the instance admits no word.

    It grows all prefixes that break no rule on GC, runs, motifs or stems, letter by letter, in a
    breadth-first search, and gives up with False if they become too many. Unless stems count, prefixes with
    the same GC count and last letters can be continued in the same ways, so only one of them is followed.
    """
    # Whether the next letter completes a run or a motif depends on only this many letters before it.
    memory = max([instance.max_run or 0, *(len(letters_of(motif)) - 1 for motif in instance.avoid)])
    prefixes = np.zeros(1, np.uint64)
    for length in range(1, instance.n + 1):
        letters = np.array([0, 1, 1 << 32, 1 << 32 | 1], np.uint64) << np.uint64(length - 1)
        prefixes = (prefixes[:, None] | letters).ravel()
        prefixes = prefixes[_flawless(instance, prefixes, length)]
        if instance.max_stem is None and length > memory:
            prefixes = _one_of_each_kind(prefixes, length, memory)
        if len(prefixes) > _MOST_PREFIXES:
            return False
    return not len(prefixes)


def _flawless(instance: Instance, prefixes: Packed, length: int) -> NDArray[np.bool_]:
    """Returns for each of the packed `prefixes` of `length` letters whether it breaks no rule of `instance`.

    A prefix also fails if the letters still to come cannot bring its GC count into the range.
    """
    g, s = unpack(prefixes)
    gc_count, flaws = np.bitwise_count(g), _filter_ends(instance, prefixes)
    if instance.max_run is not None:
        flaws |= run_ends(g, s, np.uint32((1 << instance.n) - 2), instance.max_run)
    good = (gc_count <= instance.gc_max) & (gc_count + (instance.n - length) >= instance.gc_min)
    return good & (flaws & ((1 << length) - 1) == 0)


def _one_of_each_kind(prefixes: Packed, length: int, memory: int) -> Packed:
    """Returns one of the `prefixes` for each combination of GC count and last `memory` letters.

    All the prefixes have `length` letters.
    """
    gc_count = np.bitwise_count(unpack(prefixes)[0])
    ending = prefixes & np.uint64(((1 << length) - (1 << length - memory)) * _BOTH_PLANES)
    order = np.lexsort((ending, gc_count))
    ending, gc_count = ending[order], gc_count[order]
    first = np.ones(len(order), np.bool_)
    first[1:] = (ending[1:] != ending[:-1]) | (gc_count[1:] != gc_count[:-1])
    return prefixes[order[first]]


def _filter_ends(instance: Instance, words: Packed) -> NDArray[np.int64]:
    """Returns for each of `words` a mask of the positions where a forbidden motif or too long a stem ends.

    `instance` gives the motifs and the longest stem. A stem is a stretch of letters whose reverse complement
    comes later in the word.
    """
    g, s = (plane.astype(np.int64) for plane in unpack(words))
    ends = motif_ends(g, s, motif_table(instance))
    if instance.max_stem is not None:
        rc_g, rc_s = (plane.astype(np.int64) for plane in unpack(reverse_complement(words, instance.n)))
        ends |= stem_ends(g, s, rc_g, rc_s, instance.n, instance.max_stem)
    return ends
