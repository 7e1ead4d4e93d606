"""What can be read off single packed words, written apart from the solvers' own versions."""

import numpy as np
from numpy.typing import NDArray

Words = NDArray[np.uint64]
Counts = NDArray[np.uint8]

_MIRRORED_BYTES = np.array([int(f"{byte:08b}"[::-1], 2) for byte in range(256)], np.uint8)


def both_planes(positions: int) -> np.uint64:
    """The bits of a packed word that hold the letters at a set of positions."""
    return np.uint64(positions << 32 | positions)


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
