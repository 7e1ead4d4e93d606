import numpy as np
import pytest

from solvers.instance import Instance
from solvers.kernels.scan import count_near, first_near, list_near, near_mask
from tests.support.reference import distance
from tests.support.solving import planes_of, random_words, workspace_of


@pytest.mark.parametrize("count", [0, 1, 15, 16, 17, 50])
@pytest.mark.parametrize(("n", "d"), [(4, 3), (32, 22)])
def test_scans_see_the_near_words_and_nothing_past_the_count(n, d, count):
    words = random_words(n, 64)
    space = workspace_of(Instance.of(n, d), words)
    for probe in words[::7]:
        near = [index for index in range(count) if distance(probe, words[index]) < d]
        query, found = (count, *planes_of(probe), d), np.zeros(3, np.int64)
        assert count_near(space.g, space.s, *query) == len(near)
        assert first_near(space.g, space.s, *query) == [*near, -1][0]
        assert found[: list_near(space.g, space.s, *query, found)].tolist() == near[:3]
        assert near_mask(space.g, space.s, 0, *query) == sum(1 << index for index in near if index < 16)
