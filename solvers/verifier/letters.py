"""What can be read off single packed words, written apart from the solvers' own versions."""

from itertools import combinations

import numpy as np
from numpy.typing import NDArray

Words = NDArray[np.uint64]
Counts = NDArray[np.uint8]

_MIRRORED_BYTES = np.array([int(f"{byte:08b}"[::-1], 2) for byte in range(256)], np.uint8)
_SYMBOLS = ("ARWMDHVN", "TYWKBDHN", "CYSMBHVN", "GRSKBDVN")
"""The IUPAC symbols that stand for A, T, C and G."""


def both_planes(positions: int) -> np.uint64:
    """The bits of a packed word that hold the letters at a set of positions."""
    return np.uint64(positions << 32 | positions)


def shared_positions(n: int, parts: int, differences: int) -> list[int]:
    """Sets of positions such that two words with at most `differences` agree on the whole of one set."""
    # Interleaved parts share out a prefix or suffix that all the words have in common.
    cut = [sum(1 << position for position in range(start, n, parts)) for start in range(parts)]
    return [sum(chosen) for chosen in combinations(cut, parts - differences)]


def planes(words: Words) -> tuple[NDArray[np.uint32], NDArray[np.uint32]]:
    return (words >> 32).astype(np.uint32), words.astype(np.uint32)


def distances(left: Words, right: Words | np.uint64) -> Counts:
    g, s = planes(left ^ right)
    return np.bitwise_count(g | s)


def gc_counts(words: Words) -> Counts:
    return np.bitwise_count(words >> 32)


def longest_runs(words: Words, n: int) -> Counts:
    g, s = planes(words ^ (words >> np.uint64(1)))
    same_as_next = ~(g | s) & np.uint32(2 ** (n - 1) - 1)
    longest = np.ones(len(words), np.uint8)
    while same_as_next.any():
        longest += same_as_next != 0
        same_as_next &= same_as_next << 1
    return longest


def reverse_complements(words: Words, n: int) -> Words:
    """Reverses the bytes of each plane and the bits of each byte, then flips `s`."""
    swapped = np.ascontiguousarray(words).view(np.uint32).byteswap()
    mirrored = _MIRRORED_BYTES[swapped.view(np.uint8)].view(np.uint32) >> (32 - n)
    return mirrored.view(np.uint64) ^ np.uint64(2**n - 1)


def longest_stems(words: Words, n: int) -> Counts:
    """The most letters in a row whose reverse complement comes later in the word, without overlap."""
    letters = _letters(words, n)
    longest = np.zeros(len(words), np.uint8)
    for centre in range(1, 2 * n - 2):
        # Walk inwards over the pairs of positions that add up to `centre`.
        stem = np.zeros(len(words), np.uint8)
        for left in range(max(0, centre - n + 1), (centre + 1) // 2):
            stem = (stem + 1) * (letters[left] == letters[centre - left] ^ 1)
            np.maximum(longest, stem, out=longest)
    return longest


def motif_starts(words: Words, n: int, motif: str) -> Counts:
    """Where each word first holds the motif, counted from 1; 0 if it does not."""
    letters, pattern = _letters(words, n), motif.strip("^$")
    allowed = [np.array([symbol in symbols for symbols in _SYMBOLS]) for symbol in pattern]
    starts = np.zeros(len(words), np.uint8)
    for start in reversed(range(n - len(pattern) + 1)):
        if (motif[0] == "^" and start > 0) or (motif[-1] == "$" and start + len(pattern) < n):
            continue
        holders = np.flatnonzero(allowed[0][letters[start]])
        for offset in range(1, len(pattern)):
            holders = holders[allowed[offset][letters[start + offset][holders]]]
        starts[holders] = start + 1
    return starts


def _letters(words: Words, n: int) -> list[Counts]:
    """For each position, every word's letter: 0 to 3 for A, T, C and G."""
    g, s = planes(words)
    return [((g >> position & 1) * 2 + (s >> position & 1)).astype(np.uint8) for position in range(n)]
