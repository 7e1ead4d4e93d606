"""Cosets of an additive code: renaming their letters, and closing them under RC.

A coset is one array: its offset, the step to a third coset or 0, and from BASIS on its basis.

With RC the coset is closed under reverse complement, and the code is one word of each pair. For odd n that is
possible in three ways. A middle letter whose complement is in no word may be left alone by the pairing, since
complementing it afterwards can only add to a distance.

- Reversal keeps the code, and some palindrome has a middle letter. Then all words are paired as they are.
- Reversal keeps the code, but no palindrome has one. Then it is *narrowed* to the half with a middle T or G.
- Reversal keeps the code only if it also conjugates the middle letter. That exchanges two letters and fixes
  the others, of which one can stay: a *third coset*, which keeps three quarters of the code.
"""

from solvers.algebra.gf2 import Vectors, g_of, null_space, s_of
from solvers.jit import inlined, kernel, leaf
from solvers.kernels.bits import reverse_plane
from solvers.kernels.rules import Rules

BASIS = 2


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
def third_coset(coset: Vectors, n: int) -> Vectors:
    """The words with the third middle letter, as a coset of the codewords whose middle is zero."""
    middle = 1 << n // 2
    part, images = coset.copy(), coset[BASIS:] & middle
    part[0], part[1] = coset[0] ^ coset[1] | middle, 0
    return part[: BASIS + null_space(part[BASIS:], images, len(images))]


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
