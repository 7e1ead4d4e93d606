import numba
import pytest

from solvers.kernels import bits
from solvers.kernels.rules import long_runs
from tests.support import reference
from tests.support.solving import planes_of, random_words, word_of

lengths = pytest.mark.parametrize("n", [1, 2, 9, 32])


def test_bit_counts_match_python():
    both = numba.njit(lambda value: (bits.popcount(value), bits.lowest_bit(value)))
    for value in (1, 0b10100, 2**31, 2**62 + 2**40, 2**63 - 1):
        assert both(value) == (value.bit_count(), (value & -value).bit_length() - 1)


@lengths
def test_distance_and_reverse_complement_match_the_letters(n):
    for left, right in zip(random_words(n, 40), random_words(n, 40, seed=1), strict=True):
        assert bits.distance(*planes_of(left), *planes_of(right)) == reference.distance(left, right)
        assert word_of(n, *bits.reverse_complement(*planes_of(left), n)) == reference.reverse_complement(left)


@lengths
@pytest.mark.parametrize("max_run", [1, 2, 3])
def test_long_runs_marks_where_each_starts(n, max_run):
    for word in [*random_words(n, 40), "A" * n, "G" * n]:
        starts = [j for j in range(n - max_run) if len(set(word[j : j + max_run + 1])) == 1]
        assert long_runs(*planes_of(word), n, max_run) == sum(1 << j for j in starts)
        assert long_runs(*planes_of(word), n, 0) == 0
