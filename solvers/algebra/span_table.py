"""Weighs the words of an additive code in vector lanes, as cosets of a table that lists a small subcode."""

from solvers.algebra.distance import DistanceCheck
from solvers.algebra.gf2 import Vectors, g_of, s_of
from solvers.codes.words import Plane
from solvers.jit import inlined
from solvers.kernels.bits import lowest_bit
from solvers.kernels.lanes import WIDTH, less, minimum, splat
from solvers.kernels.scan import distances

TABLE_DIMENSION = 8
"""The span of this many basis vectors is listed in a table, and a larger code is scanned as cosets of that
span. A larger table makes a scan a little faster, but costs more to fill.
"""

_WORDS_PER_LOOK = 64
"""After so many words of the table, a scan looks whether it has met a near one. It is a power of two.

Most scans fail early, and stopping pays where bits are slow to count, as with AVX2. Looking after every
vector gained less there, and neither changes the time with vector popcount.
"""

_WORK_PER_PASS, _WORDS_PER_WORK = 4, 32
"""A pass over the table is charged a fixed amount of work, and one unit more for every 32 of its words."""


@inlined
def extend_span(gs: Plane, ss: Plane, index: int, vector: int) -> None:
    """Doubles a table of words in place, by adding `vector` to each word in it.

    `gs` and `ss` hold the two planes of the 2^`index` words that `index` vectors span. If the new span has
    fewer words than there are vector lanes, it is repeated to fill them, so that a scan needs no mask.
    """
    for k in range(max(WIDTH, 2 << index)):
        if k >> index & 1:
            gs[k] = gs[k ^ (1 << index)] ^ g_of(vector)
            ss[k] = ss[k ^ (1 << index)] ^ s_of(vector)
        elif k >> index:
            gs[k] = gs[k & ((1 << index) - 1)]
            ss[k] = ss[k & ((1 << index) - 1)]


@inlined
def truncate_span(gs: Plane, ss: Plane, index: int) -> None:
    """Takes a table of words, in the planes `gs` and `ss`, back to the span of its first `index` vectors.

    That span is the first 2^`index` entries, and a rejected extension of the code may have left other words
    after them. A scan always reads at least WIDTH entries, one for each vector lane. So a shorter span is
    repeated in place to fill that many, and otherwise nothing changes.
    """
    for k in range(1 << index, WIDTH):
        gs[k] = gs[k & ((1 << index) - 1)]
        ss[k] = ss[k & ((1 << index) - 1)]


@inlined
def scan_coset(gs: Plane, ss: Plane, basis: Vectors, dimension: int, word: int, d: int) -> DistanceCheck:
    """Checks that `word` is at distance `d` or more from every word in the span of `basis[:dimension]`.

    `gs` and `ss` hold the planes of that span, or of the span of its first TABLE_DIMENSION vectors. Returns
    whether the word passed, and the work. The scan ends soon after it has met a codeword that is too near.
    """
    tabled = min(dimension, TABLE_DIMENSION)
    work_per_pass = _WORK_PER_PASS + (1 << tabled) // _WORDS_PER_WORK
    passes = 1 << (dimension - tabled)
    for count in range(1, passes + 1):
        least = splat(64)
        for start in range(0, 1 << tabled, WIDTH):
            least = minimum(least, distances(gs, ss, start, word >> 32, word))
            if (start + WIDTH) & (_WORDS_PER_LOOK - 1) == 0 and less(least, splat(d)):
                break
        if less(least, splat(d)):
            return DistanceCheck(False, count * work_per_pass)
        word ^= basis[tabled + lowest_bit(count)]  # A Gray code visits the whole span.
    return DistanceCheck(True, passes * work_per_pass)
