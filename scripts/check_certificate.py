"""Checks DNA code certificates with only numpy and the standard library: check_certificate.py FILE...

Exits with 0 if every claim is true, 1 if one is false, and 2 if a file cannot be checked. A word is
g * 2^32 + s: bit j of g says that letter j is G or C, and bit j of s that it is G or T. Words add by XOR.
"""

import json
import sys
from math import comb
from typing import Any

import numpy as np


def require(holds: Any, fault: str) -> None:
    if not holds:
        raise AssertionError(fault)


def number(word: str, n: int) -> int:
    if len(word) != n or set(word) - set("ACGT"):
        raise ValueError(f"{word!r} is not {n} letters from ACGT")
    return sum((letter in "GC") << 32 + j | (letter in "GT") << j for j, letter in enumerate(word))


def backwards(word: int, n: int) -> int:
    return sum(int(f"{word >> shift & 2**32 - 1:0{n}b}"[::-1], 2) << shift for shift in (0, 32))


def remainder(vector: int, rows: list[int]) -> int:
    """The least number in the vector's coset: 0 if it is in the span of the rows."""
    for row in rows:
        vector = min(vector, vector ^ row)
    return vector


def echelon(vectors: list[int]) -> list[int]:
    rows: list[int] = []
    for vector in vectors:
        rows = sorted({*rows, remainder(vector, rows)} - {0}, reverse=True)
    return rows


def span(rows: list[int]) -> Any:
    words = np.zeros(1, np.uint64)
    for row in rows:
        words = np.concatenate([words, words ^ np.uint64(row)])
    return words


def weights(words: Any) -> Any:
    return np.bitwise_count((words | words >> 32).astype(np.uint32))


def dual(rows: list[int], bits: list[int]) -> list[int]:
    """Each unit vector carries its inner products above it, and elimination finds the sums with none."""
    tagged = [sum((row >> bit & 1) << 64 + i for i, row in enumerate(rows)) | 1 << bit for bit in bits]
    return [row for row in echelon(tagged) if row < 2**64]


def macwilliams(counts: list[int], q: int, w: int) -> int:
    """A code's words of weight w over q letters, times the size of its dual, from the dual's `counts`."""
    n, terms = len(counts) - 1, ((i, j) for i in range(len(counts)) for j in range(min(i, w) + 1))
    return sum(counts[i] * (-1) ** j * (q - 1) ** (w - j) * comb(i, j) * comb(n - i, w - j) for i, j in terms)


def has_distance(rows: list[int], n: int, d: int) -> bool:
    """Counts the words of the code, or of its dual if that is smaller, by weight."""
    listed = rows if len(rows) <= n else dual(rows, [*range(n), *range(32, 32 + n)])
    block = span(listed[:15])
    counts = sum(np.bincount(weights(block ^ shift), minlength=n + 1) for shift in span(listed[15:])).tolist()
    return not any(counts[w] if listed is rows else macwilliams(counts, 4, w) for w in range(1, d))


def count(offset: int, rows: list[int], n: int, gc: range) -> int:
    """The words of a coset with a GC count in range, by way of the binary code of their g planes."""
    planes = echelon([row >> 32 for row in rows])
    if 2 * len(planes) <= n:
        found = int(np.isin(weights(span(planes) ^ np.uint64(offset >> 32)), gc).sum())
    else:
        checks = span(dual(planes, list(range(n))))
        signs = np.where(weights(checks & np.uint64(offset >> 32)) % 2, -1, 1)
        signed = [int(signs[weights(checks) == i].sum()) for i in range(n + 1)]
        found = sum(macwilliams(signed, 2, w) for w in gc) // len(checks)
    return found << len(rows) - len(planes)


def coset_size(claim: dict[str, Any], n: int, gc: range) -> int:
    rows = echelon([number(word, n) for word in claim["basis"]])
    starts = [remainder(number(word, n), rows) for word in claim["offsets"]]
    require(len(set(starts)) == len(starts), "two offsets lie in one coset")
    differences = echelon(rows + [start ^ starts[0] for start in starts])
    require(has_distance(differences, n, claim["d"]), "the cosets' differences span a word lighter than d")
    size, s = sum(count(start, rows, n, gc) for start in starts), n % 2 << n // 2
    middle, skews = s << 32 | s, echelon([(row ^ backwards(row, n)) << 64 | row for row in rows])
    middles = {x & middle ^ y for x in starts for y in span(echelon([row & middle for row in rows])).tolist()}
    # With RC the code is one word of each pair, less those paired with themselves, which form a coset.
    # Leaving a middle T or G alone, if its complement is in no word, can only understate a distance.
    for start in starts if claim["rc"] else []:
        image = backwards(start, n) ^ 2**n - 1 ^ (0 if start & middle ^ s in middles else start & s)
        closed = remainder(image, rows) in starts and not any(remainder(row >> 64, rows) for row in skews)
        require(closed, "the cosets are not closed under RC")
        fixed = remainder((start ^ image) << 64 | start, skews)
        size -= count(fixed, [row for row in skews if row < 2**64], n, gc) if fixed < 2**64 else 0
    return size // 2 if claim["rc"] else size


def list_size(claim: dict[str, Any], n: int, gc: range) -> int:
    numbers = [number(word, n) for word in claim["words"]]
    require(all((word >> 32).bit_count() in gc for word in numbers), "a GC count is out of range")
    runs = [letter * min(n + 1, (claim["max_run"] or n) + 1) for letter in "ACGT"]
    require(not any(run in word for run in runs for word in claim["words"]), "a run is too long")
    words = np.array(numbers + [backwards(word, n) ^ 2**n - 1 for word in numbers if claim["rc"]], np.uint64)
    for i in range(len(numbers)):
        require(weights(words[i + 1 :] ^ words[i]).min(initial=n) >= claim["d"], "two words are too close")
    return len(numbers)


def check(path: str) -> int:
    try:
        with open(path, "rb") as file:
            claim = json.load(file)
        n, d, low, high, size = whole = [claim[key] for key in ("n", "d", "gc_min", "gc_max", "size")]
        if (claim["format"], claim["version"]) != ("campaign-certificate", 1):
            raise ValueError("it is not a certificate of version 1")
        if {*map(type, whole)} != {int} or not (1 <= d <= n <= 32 and 0 <= low <= high <= n):
            raise ValueError("it needs whole numbers with d <= n <= 32, and a GC range within n")
        if claim["metric"] != "hamming" or claim["avoid"] or claim["max_stem"] is not None:
            raise ValueError("it has an edit metric or a filter; use `campaign verify`")
        require("words" in claim or (claim["max_run"] or n) >= n, "a coset proves no limit on runs")
        found = (list_size if "words" in claim else coset_size)(claim, n, range(low, high + 1))
        require(found == size, f"the code has {found} words, not {size}")
    except AssertionError as error:
        print(f"{path}: FALSE: {error}")
        return 1
    except (OSError, ValueError, LookupError, TypeError, RecursionError) as error:
        print(f"{path}: cannot be checked ({type(error).__name__}: {error})")
        return 2
    print(f"{path}: true: {size} words for {'RC' if claim['rc'] else 'GC'}({n},{d}), GC count {low}-{high}")
    return 0


if __name__ == "__main__":
    sys.exit(max(map(check, sys.argv[1:])) if sys.argv[1:] else __doc__)
