"""Draws the permutations behind cyclic and quasi-cyclic codes, and has the number theory that they need.

The *cycle type* of a permutation is the list of the lengths of its cycles.
"""

from functools import cache
from math import gcd
from random import Random

_ONE_FEWER_CHANCE = 0.15
"""How often one long cycle fewer is taken than would fit, which leaves more positions to the short cycles."""
_LONGEST_DIVISOR_CHANCE = 0.8
"""How often the next short cycle is the longest that fits. A higher value gives fewer short cycles."""
_CHANCE_PER_SHORT_CYCLE = 0.55
"""Each short cycle after the first multiplies the chance of accepting a cycle type by this factor. Many short
cycles leave much of a code with little symmetry.
"""


def prime_factors(number: int) -> list[int]:
    """Returns the prime factors of `number` in rising order, each as often as it divides the number."""
    factors = []
    for prime in range(2, number + 1):
        while number % prime == 0:
            factors.append(prime)
            number //= prime
    return factors


@cache
def divisors(m: int) -> tuple[int, ...]:
    """Returns the divisors of `m` in rising order, including 1 and `m`."""
    return tuple(k for k in range(1, m + 1) if m % k == 0)


@cache
def units(m: int) -> tuple[int, ...]:
    """Returns the numbers from 1 to `m` that are coprime to `m`, and so have an inverse modulo `m`."""
    return tuple(a for a in range(1, m + 1) if gcd(a, m) == 1)


def draw_cycle_lengths(random: Random, n: int) -> list[int]:
    """Returns a random cycle type for a permutation of `n` positions, with the longest cycle first.

    There are one or more cycles of some length m, and the other lengths divide m. Cycle types with few short
    cycles are the likeliest.

    Random choices are drawn from `random`.
    """
    while True:
        m = random.randint(min(2, n), n)
        full = n // m - (n >= 2 * m and random.random() < _ONE_FEWER_CHANCE)
        lengths = [m] * full + draw_short_cycles(random, m, n - m * full)
        if random.random() < _CHANCE_PER_SHORT_CYCLE ** max(0, len(lengths) - full - 1):
            return sorted(lengths, reverse=True)


def draw_short_cycles(random: Random, m: int, positions: int) -> list[int]:
    """Returns random cycle lengths that divide `m` and add up to `positions`. Long ones are the likeliest."""
    lengths: list[int] = []
    while rest := positions - sum(lengths):
        fitting = [k for k in divisors(m) if k <= rest]
        lengths.append(fitting[-1] if random.random() < _LONGEST_DIVISOR_CHANCE else random.choice(fitting))
    return lengths


def permute_cycles(lengths: list[int], period: int) -> list[int]:
    """Returns, for each cycle, the index of its image under a permutation of the cycles of equal length.

    `lengths` is a sorted cycle type. Each block of `period` consecutive cycles of one length is rotated by
    one place, and cycles that fill no block stay. So lengths [5, 5, 5, 1] with period 2 give [1, 0, 2, 3].
    """
    targets = list(range(len(lengths)))
    start = 0
    while start + period <= len(lengths):
        if lengths[start] == lengths[start + period - 1]:
            targets[start : start + period] = [*range(start + 1, start + period), start]
            start += period
        else:
            start += 1
    return targets
