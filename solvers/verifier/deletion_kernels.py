"""The compiled loops of deletions.py. A shortened word's owner is the index of the word that it came from."""

from typing import Any

import numpy as np

from solvers.jit import inlined, kernel
from solvers.verifier.scan_kernels import ones

_GOLDEN_RATIO = np.uint64(0x9E3779B97F4A7C15)
_BOTH_PLANES = np.uint64(1 << 32 | 1)


@kernel
def shorten(words: Any, first_owner: int, choices: Any, kept: Any, result: Any) -> int:
    """Writes each word under each choice of deletions, cut to the bits `kept`, and gives their number.

    Deleting a letter that repeats the one before it gives nothing new, so such a choice is left out.
    """
    shortened, owners = result
    count = 0
    for index in range(len(words)):
        for choice in range(len(choices)):
            word, is_new = words[index], True
            for deletion in range(choices.shape[1]):
                position = np.uint64(choices[choice, deletion])
                letter = _BOTH_PLANES << position
                is_new &= (position == 0) | ((word ^ word << np.uint64(1)) & letter != 0)
                before = letter - _BOTH_PLANES
                word = word & before | word >> np.uint64(1) & ~before
            shortened[count], owners[count] = word & kept, first_owner + index
            count += is_new
    return count


@inlined
def _bucket(word: Any, key: Any) -> Any:
    positions, shift = key
    mixed = (word & positions) * _GOLDEN_RATIO
    return np.int64((mixed ^ mixed >> np.uint64(32)) * _GOLDEN_RATIO >> shift)


@kernel
def file_words(table: Any, key: Any, buckets: Any) -> None:
    """A counting sort into `buckets`: the words, their owners, and where each bucket starts."""
    words, owners = table
    filed_words, filed_owners, starts = buckets
    starts[:] = 0
    for word in words:
        starts[_bucket(word, key)] += 1
    for bucket in range(1, len(starts)):
        starts[bucket] += starts[bucket - 1]
    for index in range(len(words)):
        bucket = _bucket(words[index], key)
        starts[bucket] -= 1
        filed_words[starts[bucket]], filed_owners[starts[bucket]] = words[index], owners[index]


@kernel
def look_up(batch: Any, first_row: int, buckets: Any, key: Any, rule: Any, found: Any) -> Any:
    """Writes the owners of close pairs to `found` while it has room. Gives the next row, and how many."""
    words, owners = batch
    filed_words, filed_owners, starts = buckets
    substitutions, twin = rule
    count = 0
    for row in range(first_row, len(words)):
        if count + len(filed_words) > len(found):
            return row, count
        word, bucket = words[row], _bucket(words[row], key)
        for index in range(starts[bucket], starts[bucket + 1]):
            differing = word ^ filed_words[index]
            close = ones(np.uint32(differing | differing >> np.uint64(32))) <= substitutions
            if close & (filed_owners[index] != owners[row] + twin):
                found[count, 0], found[count, 1] = owners[row], filed_owners[index]
                count += 1
    return len(words), count
