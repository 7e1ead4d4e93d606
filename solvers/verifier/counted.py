"""The proof of a counted code: its distance, RC and size, in exact integers and without listing its words."""

from math import comb

from solvers.code import CountedCode
from solvers.errors import InvalidCodeError
from solvers.instance import Instance
from solvers.verifier.spans import dual_basis, echelon, hamming_weights, least_weight, plane_weights, reduce

_DUAL_HANDICAP = 4
"""Counting the dual's words by weight costs about 2^4 times as much a word as finding the code's lightest."""


def verify_counted(instance: Instance, code: CountedCode) -> None:
    """Raises InvalidCodeError unless the words' differences span a code with the distance, and the size is
    exact.
    """
    n, coset = instance.n, code.coset
    if not instance.is_countable:
        raise InvalidCodeError(
            f"a coset proves only Hamming distance, GC count and RC, which {instance} goes beyond"
        )
    letters = (1 << n) - 1
    if coset.n != n or any(vector & ~(letters << 32 | letters) for vector in coset.offsets + coset.basis):
        raise InvalidCodeError(f"the words are not {n} letters long")
    if not instance.gc_min <= coset.gc_min <= coset.gc_max <= instance.gc_max:
        raise InvalidCodeError(
            f"the words have GC count {coset.gc_min}-{coset.gc_max}, not {instance.gc_label}"
        )
    if instance.rc and not coset.halve:
        raise InvalidCodeError("the coset is not halved, so nothing proves RC")
    basis, counts = echelon(coset.basis), range(coset.gc_min, coset.gc_max + 1)
    offsets = sorted({reduce(offset, basis) for offset in coset.offsets})
    if len(offsets) < len(coset.offsets):
        raise InvalidCodeError("two offsets lie in one coset, so its words are repeated")
    size = sum(_count(n, offset, basis, counts) for offset in offsets)
    if coset.halve:
        size = (size - sum(_count_unpaired(n, offset, offsets, basis, counts) for offset in offsets)) // 2
    differences = echelon([*basis, *(offset ^ offsets[0] for offset in offsets)])
    if (weight := _minimum_distance(n, differences)) < instance.d:
        raise InvalidCodeError(
            f"the coset's differences span a word of weight {weight}, so the distance is under {instance.d}"
        )
    if size != code.size:
        raise InvalidCodeError(f"the coset holds {size} words, not {code.size}")


def _minimum_distance(n: int, basis: list[int]) -> int:
    """The least weight of a word but zero: from the code or, by MacWilliams' identity, from its dual."""
    if not basis:
        return n
    if len(basis) <= 2 * n - len(basis) + _DUAL_HANDICAP:
        return least_weight(basis)
    dual = hamming_weights(dual_basis(basis, [*range(n), *range(32, 32 + n)]), n)
    return next(w for w in range(1, n + 1) if sum(dual[i] * _krawtchouk(n, 4, w, i) for i in range(n + 1)))


def _count(n: int, offset: int, basis: list[int], counts: range) -> int:
    """The words of the coset with a GC count in range. Their `g` planes are a coset of a binary code."""
    planes = echelon([vector >> 32 for vector in basis])
    if 2 * len(planes) <= n:
        by_weight = plane_weights(planes, offset >> 32, 0, n)
        found = sum(by_weight[w] for w in counts)
    else:
        dual = dual_basis(planes, range(n))
        signed = plane_weights(dual, 0, offset >> 32, n)
        found = sum(signed[i] * _krawtchouk(n, 2, w, i) for w in counts for i in range(n + 1)) >> len(dual)
    return found << len(basis) - len(planes)


def _count_unpaired(n: int, offset: int, offsets: list[int], basis: list[int], counts: range) -> int:
    """Checks that reverse complement maps a coset onto one of them, and counts the words that it fixes.

    The code keeps one word of each pair, so a word and a reverse complement are two different words of the
    cosets. The pairing may leave a middle letter T or G alone if its complement is in no word: the true
    reverse complement is then at least as far from every word.
    """
    middle = n % 2 << n // 2
    letter = middle << 32 | middle
    middles = echelon([vector & letter for vector in basis])
    left_alone = offset & middle and all(
        reduce((other ^ offset ^ middle) & letter, middles) for other in offsets
    )
    image = _reversed(offset, n) ^ (1 << n) - 1 ^ (middle if left_alone else 0)
    skews, gap = [vector ^ _reversed(vector, n) for vector in basis], offset ^ image
    if reduce(image, basis) not in offsets or any(reduce(skew, basis) for skew in skews):
        raise InvalidCodeError("the coset is not closed under reverse complement, so nothing proves RC")
    # Solve: the skews of some basis vectors add up to the gap. Each row carries its vector in its low bits.
    rows = echelon([skew << 64 | vector for skew, vector in zip(skews, basis, strict=True)])
    solution = reduce(gap << 64, rows)
    return 0 if solution >> 64 else _count(n, offset ^ solution, [row for row in rows if row < 2**64], counts)


def _reversed(vector: int, n: int) -> int:
    g, s = (int(f"{plane:0{n}b}"[::-1], 2) for plane in divmod(vector, 2**32))
    return g << 32 | s


def _krawtchouk(n: int, q: int, w: int, i: int) -> int:
    """What a dual word of weight i adds to the number of words of weight w, times the size of the dual."""
    return sum((-1) ** j * (q - 1) ** (w - j) * comb(i, j) * comb(n - i, w - j) for j in range(min(i, w) + 1))
