"""Random cycle types and multipliers: the permutations behind cyclic and quasi-cyclic structure."""

from functools import cache
from math import gcd
from random import Random


def prime_factors(number: int) -> list[int]:
    """In rising order, each as often as it divides the number."""
    factors = []
    for prime in range(2, number + 1):
        while number % prime == 0:
            factors.append(prime)
            number //= prime
    return factors


@cache
def divisors(m: int) -> tuple[int, ...]:
    return tuple(k for k in range(1, m + 1) if m % k == 0)


@cache
def units(m: int) -> tuple[int, ...]:
    return tuple(a for a in range(1, m + 1) if gcd(a, m) == 1)


def draw_cycle_lengths(random: Random, n: int) -> list[int]:
    """Cycles of one length m, then of divisors of m, that add up to n. Few short cycles are likeliest."""
    while True:
        m = random.randint(min(2, n), n)
        full = n // m - (n >= 2 * m and random.random() < 0.15)
        lengths = [m] * full
        while rest := n - sum(lengths):
            fitting = [k for k in divisors(m) if k <= rest]
            lengths.append(fitting[-1] if random.random() < 0.8 else random.choice(fitting))
        if random.random() < 0.55 ** max(0, len(lengths) - full - 1):
            return sorted(lengths, reverse=True)


def permute_cycles(lengths: list[int], period: int) -> list[int]:
    """Permutes cycles of equal length among themselves, `period` at a time."""
    targets = list(range(len(lengths)))
    start = 0
    while start + period <= len(lengths):
        if lengths[start] == lengths[start + period - 1]:
            targets[start : start + period] = [*range(start + 1, start + period), start]
            start += period
        else:
            start += 1
    return targets
