"""Picks a given number of words from a code so that each position holds the four letters equally often.

The cost is the sum of the squared counts of each letter at each position, which is least when they are even.
"""

from typing import Any

import numpy as np

from solvers.code import Code
from solvers.instance import Instance
from solvers.jit import inlined, kernel
from solvers.kernels.bits import distance, reverse_complement
from solvers.kernels.rules import Rules, admits, rules_of
from solvers.words import letters_at, pack, unpack, without
from solvers.words import reverse_complement as mirror

_ROUNDS = 8
_MOST_TRIES = 500_000
_PAIRS_A_ROUND = 10**8


def balanced_subset(instance: Instance, code: Code, count: int, keep: Code, seed: int) -> Code:
    """`count` words that meet the instance, `keep` first. Some may be respelled, so verify the result."""
    random = np.random.default_rng(seed)
    words = np.concatenate([keep.packed, random.permutation(without(code.packed, keep.packed))])
    counts = np.array([np.bincount(letters_at(words[:count], j), minlength=4) for j in range(code.n)])
    rules = rules_of(instance)
    tries = min(_MOST_TRIES, 1000 * count)
    g, s = unpack(words)
    for _ in range(_ROUNDS if len(words) > count > len(keep) else 0):
        inside, outside = random.integers(len(keep), count, tries), random.integers(count, len(words), tries)
        _exchange(g, s, counts, inside, outside)
    words = pack(g[:count], s[:count])
    g, s = unpack(np.concatenate([words, mirror(words, code.n)]) if instance.rc else words)
    for _ in range(_ROUNDS if count > len(keep) else 0):
        changes = random.integers(0, 4 * code.n, (tries, 2))
        _respell(g, s, counts, random.integers(len(keep), count, tries), changes, rules)
    return Code.from_planes(code.n, g[:count], s[:count])


@inlined
def _letter(g: int, s: int, position: int) -> int:
    return 2 * (g >> position & 1) + (s >> position & 1)


@inlined
def _gain(counts: Any, g: int, s: int, new_g: int, new_s: int) -> int:
    """Half the fall in cost when one word takes the place of another."""
    gain = 0
    for j in range(len(counts)):
        old, new = _letter(g, s, j), _letter(new_g, new_s, j)
        gain += counts[j, old] - counts[j, new] - (old != new)
    return gain


@inlined
def _recount(counts: Any, g: int, s: int, new_g: int, new_s: int) -> None:
    for j in range(len(counts)):
        counts[j, _letter(g, s, j)] -= 1
        counts[j, _letter(new_g, new_s, j)] += 1


@kernel
def _exchange(g: Any, s: Any, counts: Any, inside: Any, outside: Any) -> None:
    """Swaps a chosen word for a spare one wherever that costs nothing."""
    for k in range(len(inside)):
        a, b = inside[k], outside[k]
        move = (np.int64(g[a]), np.int64(s[a]), np.int64(g[b]), np.int64(s[b]))
        if _gain(counts, *move) >= 0:
            _recount(counts, *move)
            g[b], s[b], g[a], s[a] = move


@kernel
def _respell(g: Any, s: Any, counts: Any, chosen: Any, changes: Any, rules: Rules) -> None:
    """Sets two letters of a word wherever that costs nothing and the code stays valid.

    A change is 4 * position + letter. With RC, the second half of the planes holds the reverse complements.
    """
    n, d, rc = rules.n, rules.d, rules.rc
    size = len(g) // 2 if rc else len(g)
    pairs = 0
    for k in range(len(chosen)):
        i = chosen[k]
        old_g, old_s = np.int64(g[i]), np.int64(s[i])
        new_g, new_s = old_g, old_s
        for each in range(2):
            position, letter = changes[k, each] >> 2, changes[k, each] & 3
            new_g = new_g & ~(1 << position) | (letter >> 1) << position
            new_s = new_s & ~(1 << position) | (letter & 1) << position
        if not admits(rules, new_g, new_s):
            continue
        if _gain(counts, old_g, old_s, new_g, new_s) < 0:
            continue
        pairs += len(g)
        if pairs > _PAIRS_A_ROUND:
            return
        close = 0
        for j in range(len(g)):
            close += distance(new_g, new_s, g[j], s[j]) < d
        # The word that is replaced, and its reverse complement, are no obstacle.
        close -= distance(new_g, new_s, old_g, old_s) < d
        mirror_g, mirror_s = reverse_complement(new_g, new_s, n)
        if rc:
            close -= distance(mirror_g, mirror_s, old_g, old_s) < d
            close += distance(mirror_g, mirror_s, new_g, new_s) < d
        if close == 0:
            _recount(counts, old_g, old_s, new_g, new_s)
            g[i], s[i] = new_g, new_s
            if rc:
                g[size + i], s[size + i] = mirror_g, mirror_s
