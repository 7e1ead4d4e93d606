"""Small groups of many kinds, as random generators on a few points. Only their multiplication matters."""

from collections.abc import Callable
from random import Random

from solvers.instance import MAX_LENGTH
from solvers.kernels.cycles import units

_PRIMES = (3, 5, 7, 11, 13)
_SPACES = ((2, 2), (2, 3), (2, 4), (3, 2), (3, 3), (5, 2))


def draw_generators(random: Random) -> list[list[int]]:
    """Generators of one group, or of a subgroup of the direct product of two."""
    first = random.choice(_KINDS)(random)
    second = random.choice(_KINDS)(random) if random.random() < 0.5 else [[]]
    left, right = len(first[0]), len(second[0])
    if not 0 < right <= MAX_LENGTH - left:
        return first
    second = [[cell + (left << 3) for cell in element] for element in second]
    if random.random() < 0.3:
        return [a + second[k % len(second)] for k, a in enumerate(first)]
    still = [j << 3 for j in range(left + right)]
    return [a + still[left:] for a in first] + [still[:left] + b for b in second]


def _cyclic(random: Random) -> list[list[int]]:
    m = random.choice((2, 2, 3, 3, 4, random.randint(2, 16), random.randint(2, 31)))
    return [[(x + 1) % m << 3 for x in range(m)]]


def _metacyclic(random: Random) -> list[list[int]]:
    m = random.randint(3, random.choice((9, 16, 31)))
    a = random.choice(units(m))
    return [[(x + 1) % m << 3 for x in range(m)], [a * x % m << 3 for x in range(m)]]


def _monomial(random: Random) -> list[list[int]]:
    """Permutations of a few points with random letter maps, which give the 2-groups."""
    degree, maps = random.randint(2, 6), random.choice((1, 2, 2, 4, 8))
    return [
        [target << 3 | random.randrange(maps) for target in random.sample(range(degree), degree)]
        for _ in range(2)
    ]


def _affine(random: Random) -> list[list[int]]:
    """A translation and one or two linear maps of a small vector space."""
    p, k = random.choice(_SPACES)
    generators = [[(x - x % p + (x + 1) % p) << 3 for x in range(p**k)]]
    for _ in range(random.choice((1, 1, 2))):
        points = [[x // p**i % p for i in range(k)] for x in range(p**k)]
        for _ in range(2 * k):
            i, j = random.sample(range(k), 2)
            scale, shear = random.randrange(1, p), random.randrange(p)
            for point in points:
                point[i], point[j] = point[j], (scale * point[i] + shear * point[j]) % p
        generators.append([sum(c * p**i for i, c in enumerate(point)) << 3 for point in points])
    return generators[random.random() < 0.2 :]


def _projective(random: Random) -> list[list[int]]:
    """Maps x -> a + b / (x + c) of a projective line, whose point at infinity is p."""
    p = random.choice(_PRIMES)
    generators = []
    for _ in range(2):
        a, b, c = random.randrange(p), random.randrange(1, p), random.randrange(p)
        finite = [(a + b * pow(x + c, -1, p)) % p if (x + c) % p else p for x in range(p)]
        generators.append([target << 3 for target in (*finite, a)])
    return generators


_KINDS: tuple[Callable[[Random], list[list[int]]], ...] = (
    _cyclic,
    _cyclic,
    _metacyclic,
    _metacyclic,
    _monomial,
    _monomial,
    _affine,
    _projective,
)
