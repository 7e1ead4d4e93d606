"""Chooses the letters of a large code through its dual.

A choice says which sum of a letter's two bits becomes `g`. The `g` planes then form a binary code B, and by
MacWilliams' identity one Walsh-Hadamard transform over the dual of B counts the words of the right GC count
in every coset. A choice that is itself a word of the code's dual makes all weights in B even, which about
doubles that count.
"""

from math import comb
from typing import NamedTuple

import numpy as np

from solvers.additive.cosets import count_words, is_narrowed, mirrored, palindromes, rename
from solvers.algebra.gf2 import Vectors, g_of, include, letter_bits, null_space, random_combination, s_of
from solvers.instance import Instance
from solvers.jit import inlined, kernel, leaf
from solvers.kernels.bits import lowest_bit, popcount
from solvers.kernels.rng import Rng, below, random_bits
from solvers.kernels.rules import Rules

MAX_DUAL_DIMENSION = 17


class Workspace(NamedTuple):
    krawtchouk: Vectors
    counts: Vectors
    rows: Vectors


def workspace_for(instance: Instance) -> Workspace:
    n, counts = instance.n, range(instance.gc_min, instance.gc_max + 1)
    krawtchouk = [
        sum((-1) ** j * comb(i, j) * comb(n - i, w - j) for w in counts for j in range(min(i, w) + 1))
        for i in range(n + 1)
    ]
    return Workspace(
        np.array(krawtchouk, np.int64),
        np.empty(1 << MAX_DUAL_DIMENSION, np.int64),
        np.empty((5, 96), np.int64),
    )


@leaf
def _dual(basis: Vectors, count: int, support: int, dual: Vectors, images: Vectors) -> int:
    """Fills `dual` with a basis of the vectors inside `support` that are orthogonal to the first `count`."""
    size = 0
    while support:
        dual[size] = support & -support
        images[size] = 0
        for i in range(count):
            images[size] |= np.int64((basis[i] & dual[size]) != 0) << i
        support &= support - 1
        size += 1
    return null_space(dual, images, size)


@leaf
def _offsets(rules: Rules, fixed: Vectors, choice: int, narrowed: bool, moves: Vectors) -> tuple[int, int]:
    """The offsets allowed: one of them, and how many `moves` span the rest; -1 if there is none.

    With RC, an offset plus its reverse complement must be a codeword, and so one of the palindromes `fixed`.
    """
    n = rules.n
    offset = count = 0
    if rules.rc:
        for i in range(len(fixed)):
            moves[i] = rename(fixed[i], choice)
        count = len(fixed)
        if n % 2:
            # The middle letter of that palindrome is the complement's flip: g = 0 and s = 1.
            for bit in (1 << (32 + n // 2), 1 << (n // 2)):
                offset = kept = 0
                for i in range(count):
                    if moves[i] & bit and offset == 0:
                        offset = moves[i]
                    else:
                        moves[kept] = moves[i] ^ (offset if moves[i] & bit else 0)
                        kept += 1
                count = kept
            if offset == 0 and not narrowed:
                return 0, -1
        half = (1 << (n // 2)) - 1
        offset = (offset & (half << 32 | half)) ^ half ^ narrowed << (n // 2)
        for i in range(count):
            moves[i] &= half << 32 | half
    for j in range((n + 1) // 2 if rules.rc else n):
        moves[count] = 1 << (32 + j) | (1 << (31 + n - j) if rules.rc else 0)
        count += 1
    return offset, count


@leaf
def _transform(values: Vectors, dimension: int) -> None:
    for level in range(dimension):
        width = 1 << level
        for start in range(0, 1 << dimension, 2 * width):
            for k in range(np.uint64(start), np.uint64(start + width)):
                other = k + np.uint64(width)
                values[k], values[other] = values[k] + values[other], values[k] - values[other]


@leaf
def _best_coset(
    rng: Rng, rules: Rules, space: Workspace, basis: Vectors, fixed: Vectors, choice: int
) -> tuple[int, int, int]:
    """For one choice: the most words of the right GC count in a coset (-1 if none), its offset, the work."""
    planes, dual, moves, tags, free = (
        space.rows[0],
        space.rows[1],
        space.rows[2],
        space.rows[3],
        space.rows[4],
    )
    offset, count = _offsets(rules, fixed, choice, is_narrowed(rules, basis), moves)
    if count < 0:
        return -1, 0, 200
    offset ^= random_combination(rng, moves, count)
    rank = 0
    for i in range(len(basis)):
        rank = include(planes, rank, g_of(rename(basis[i], choice)))
    if rules.n - rank > MAX_DUAL_DIMENSION:
        return 0, offset, 500
    size = _dual(planes, rank, (1 << rules.n) - 1, dual, tags)
    # Keep the moves that reach different cosets of B, and note in each dual word which of them it notices.
    kept = 0
    for i in range(count):
        syndrome = 0
        for k in range(size):
            syndrome |= (popcount(dual[k] & g_of(moves[i])) & 1) << k
        if include(tags, kept, syndrome) > kept:
            free[kept] = moves[i]
            for k in range(size):
                dual[k] |= (syndrome >> k & 1) << (32 + kept)
            kept += 1
    counts = space.counts
    for k in range(1 << kept):
        counts[k] = 0
    word = 0
    for done in range(1, (1 << size) + 1):
        sign = 1 - 2 * (popcount(word & g_of(offset)) & 1)
        counts[word >> 32] += sign * space.krawtchouk[popcount(s_of(word))]
        word ^= dual[lowest_bit(done)]
    _transform(counts, kept)
    best = 0
    for k in range(1 << kept):
        if counts[k] > counts[best]:
            best = k
    for i in range(kept):
        offset ^= free[i] if best >> i & 1 else 0
    return counts[best] >> size << (len(basis) - rank), offset, 1500 + (2 << size) + (kept << kept) // 2


@inlined
def _completed(rng: Rng, rules: Rules, choice: int) -> int:
    """`choice` with random letters for its zeros, and with RC its first half mirrored onto the second."""
    n = rules.n
    for j in range(n):
        if not choice & (1 << 32 | 1) << j:
            choice |= letter_bits(1 + below(rng, 3)) << j
    if rules.rc:
        half = (1 << ((n + 1) // 2)) - 1
        choice &= half << 32 | half
        choice |= mirrored(choice, n)
    return choice


@leaf
def _heavy_word(rng: Rng, dual: Vectors, n: int) -> int:
    """A word of the dual with as few zeros as a short random walk finds."""
    word = best = random_combination(rng, dual, len(dual))
    for _ in range(3000 if len(dual) > 10 else 3 << len(dual) if len(dual) else 0):
        weight = popcount(g_of(best) | s_of(best))
        if weight == n:
            break
        word ^= dual[below(rng, len(dual))]
        if popcount(g_of(word) | s_of(word)) > weight:
            best = word
    return best


@leaf
def _periodic_choice(rng: Rng, places: Vectors) -> int:
    """A choice that repeats along the cycles of the code's shift, so that B keeps some of its symmetry."""
    period = 1 if below(rng, 2) else 1 + below(rng, 7)
    slope, key = below(rng, 3), random_bits(rng, 62) | 1
    choice = 0
    for j in range(len(places)):
        cycle, x = places[j, 0], places[j, 1]
        letter = 1 + (((key * (1 + 8 * cycle + x % period) ** 3) >> 40 & 0xFFFF) + slope * x) % 3
        choice |= letter_bits(letter) << j
    return choice


@kernel
def choose_letters(
    rng: Rng, rules: Rules, space: Workspace, basis: Vectors, places: Vectors, budget: int
) -> tuple[Vectors, int, int]:
    """The best coset that `budget` buys, the size of its code (-1 if RC allows no coset), and the work."""
    ones = (1 << rules.n) - 1
    dual, images = np.empty(64, np.int64), np.empty(64, np.int64)
    dual = dual[: _dual(basis, len(basis), ones << 32 | ones, dual, images)].copy()
    fixed = palindromes(basis, rules.n)
    if rules.rc:
        dual = palindromes(dual, rules.n)
    best, trial = np.zeros(len(basis) + 1, np.int64), np.zeros(len(basis) + 1, np.int64)
    size = top = -1
    choice = leader = ones << 32
    work = 0
    while work < budget:
        count, trial[0], spent = _best_coset(rng, rules, space, basis, fixed, choice)
        work += spent
        if count >= top:
            top, leader = count, choice
        if count >= 0 and (count >> rules.rc > size if not rules.max_run else count >= 0.97 * top):
            for i in range(len(basis)):
                trial[1 + i] = rename(basis[i], choice)
            exact = count_words(rules, trial)
            work += 600 + (1 << len(basis)) // 8
            if exact > size:
                size, best = exact, trial.copy()
        kind = below(rng, 4)
        if kind == 0:
            choice = _periodic_choice(rng, places)
        elif kind == 1:
            choice = leader & ~((1 << 32 | 1) << below(rng, (rules.n + rules.rc) >> rules.rc))
        else:
            choice = _heavy_word(rng, dual, rules.n)
            work += 2000
        choice = _completed(rng, rules, choice) | is_narrowed(rules, basis) << (32 + rules.n // 2)
    return best, size, work
