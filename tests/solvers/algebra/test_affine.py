"""Narrowing an affine space agrees with testing each of its points."""

from random import Random

import numpy as np

from solvers.algebra.affine import narrow
from solvers.algebra.gf2 import as_vectors, as_words, echelon
from solvers.codes.recipe import span


def points_of(space):
    return (
        sorted(int(each) ^ as_words(space)[-1] for each in span(as_words(space[:-1]))) if len(space) else []
    )


def test_the_points_that_stay_are_those_that_solve_the_equations():
    random, outcomes = Random(1), set()
    for _ in range(300):
        directions = echelon(as_vectors([random.getrandbits(64) for _ in range(random.randrange(7))]))
        space = np.append(directions, as_vectors([random.getrandbits(64)]))
        equations = [random.getrandbits(64) for _ in range(random.randrange(7))]
        values = random.getrandbits(len(equations))
        expected = [
            point
            for point in points_of(space)
            if all((point & each).bit_count() % 2 == values >> i & 1 for i, each in enumerate(equations))
        ]
        count = narrow(space, len(space), as_vectors(equations), len(equations), values)
        assert points_of(space[:count]) == expected
        outcomes.add(min(count, 2))
    assert outcomes == {0, 1, 2}
