"""Cosets of an additive code: renaming their letters, closing them under RC and counting their words.

A coset is one array: its offset, then its basis.

With RC the coset is closed under reverse complement, and the code is one word of each pair. For odd n that
needs a palindrome in the code with a middle letter, which many good codes lack. Such a code is *narrowed*:
its middle letter is T or G in every word, and it is closed under the map that leaves that letter alone.
Complementing the middle letter afterwards can only add to a distance, so RC still holds.
"""

import numpy as np

from solvers.algebra.gf2 import Vectors, g_of, null_space, s_of
from solvers.algebra.submodules import TABLE_DIMENSION, extend_span
from solvers.jit import inlined, kernel, leaf
from solvers.kernels.bits import lowest_bit, popcount, reverse_plane
from solvers.kernels.lanes import WIDTH, equal, load, splat
from solvers.kernels.rules import Rules, admitted_lanes


@inlined
def mirrored(vector: int, n: int) -> int:
    return reverse_plane(g_of(vector), n) << 32 | reverse_plane(s_of(vector), n)


@inlined
def rename(vector: int, choice: int) -> int:
    """Applies at each position the linear map whose new `g` is the inner product with `choice`'s letter."""
    g, s, from_g, from_s = g_of(vector), s_of(vector), g_of(choice), s_of(choice)
    return ((g & from_g) ^ (s & from_s)) << 32 | (s & from_g) | (g & ~from_g)


@inlined
def is_narrowed(rules: Rules, basis: Vectors) -> bool:
    bits = 0
    for vector in basis:
        bits |= vector
    return rules.rc and rules.n % 2 == 1 and not bits >> (rules.n // 2) & 1


@kernel
def palindromes(basis: Vectors, n: int) -> Vectors:
    """A basis of the codewords that reversal fixes."""
    vectors = basis.copy()
    images = basis.copy()
    for i in range(len(basis)):
        images[i] ^= mirrored(basis[i], n)
    return vectors[: null_space(vectors, images, len(basis))].copy()


@kernel
def count_words(rules: Rules, coset: Vectors) -> int:
    """The size of the code in a coset. With RC, the coset must be closed under reverse complement."""
    n = rules.n
    tabled = min(len(coset) - 1, TABLE_DIMENSION)
    # Rows 2 and 3 hold each word's sum with its reversal, which is linear in the word.
    table = np.zeros((4, 1 << TABLE_DIMENSION), np.uint32)
    gs, ss, skew_gs, skew_ss = table[0], table[1], table[2], table[3]
    for index in range(tabled):
        extend_span(gs, ss, index, coset[1 + index])
        extend_span(skew_gs, skew_ss, index, coset[1 + index] ^ mirrored(coset[1 + index], n))
    lanes = (1 << min(WIDTH, 1 << tabled)) - 1
    rounds = 1 << (len(coset) - 1 - tabled)
    word = coset[0]
    count = 0
    for done in range(1, rounds + 1):
        skew = word ^ mirrored(word, n) ^ ((1 << n) - 1) ^ (n % 2) << (n // 2)
        for start in range(0, 1 << tabled, WIDTH):
            mask = admitted_lanes(rules, load(gs, start) ^ splat(word >> 32), load(ss, start) ^ splat(word))
            if rules.rc:
                same_g = equal(load(skew_gs, start), splat(skew >> 32))
                mask &= ~(same_g & equal(load(skew_ss, start), splat(skew)))
            count += popcount(mask & lanes)
        if done < rounds:
            word ^= coset[1 + tabled + lowest_bit(done)]
    return count // 2 if rules.rc else count


@leaf
def allowed_offsets(
    rules: Rules, fixed: Vectors, choice: int, narrowed: bool, moves: Vectors
) -> tuple[int, int]:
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
