"""An instance as kernels see it, and the tests of a word's GC count and runs.

A word is passed as its two bit planes `g` and `s`, which `solvers.codes.words` describes.
"""

from typing import Any, NamedTuple

import numpy as np

from solvers.codes.admissibility import run_ends
from solvers.codes.instance import Instance
from solvers.jit import inlined
from solvers.kernels.bits import popcount
from solvers.kernels.lanes import count_bits, equal, maximum, minimum, splat
from solvers.kernels.rng import Rng, below


class Rules(NamedTuple):
    """The numeric constraints of an instance, in a form that kernels can take.

    The metric and the filters are left out.
    """

    n: int
    """The number of letters in a word."""
    d: int
    """The least distance between two words."""
    rc: bool
    """Whether words must also be `d` from all reverse complements."""
    gc_min: int
    """The fewest letters G or C in a word."""
    gc_max: int
    """The most letters G or C in a word."""
    max_run: int
    """The most equal letters in a row, or 0 for no limit."""


def rules_of(instance: Instance) -> Rules:
    """Returns the constraints of `instance` in the form that kernels take."""
    i = instance
    return Rules(i.n, i.d, bool(i.rc), i.gc_min, i.gc_max, i.max_run or 0)


_run_ends = inlined(run_ends)


@inlined
def long_runs(g: int, s: int, n: int, max_run: int) -> int:
    """Returns a mask of the positions at which `max_run` + 1 equal letters start in the word (`g`, `s`).

    The word has `n` letters. A `max_run` of 0 means no limit, and gives the mask 0.
    """
    if max_run == 0:
        return 0
    return _run_ends(np.int64(g), np.int64(s), (1 << n) - 2, max_run) >> max_run


@inlined
def gc_excess(rules: Rules, count: int) -> int:
    """Returns by how much the GC count `count` lies above or below the range of `rules`, or else 0."""
    return max(0, rules.gc_min - count, count - rules.gc_max)


@inlined
def admits(rules: Rules, g: int, s: int) -> bool:
    """Returns whether the word (`g`, `s`) meets the GC range and the limit on runs of `rules`."""
    return gc_excess(rules, popcount(g)) == 0 and long_runs(g, s, rules.n, rules.max_run) == 0


@inlined
def admitted_lanes(rules: Rules, g: Any, s: Any) -> int:
    """Returns a 16-bit mask of the words that meet the GC range and the limit on runs of `rules`.

    `g` and `s` are vectors with the planes of one word in each vector lane. Bit i stands for lane i.
    """
    count = count_bits(g)
    # The two sides agree only for a count in the range. All faults are gathered before one comparison,
    # because AVX2 needs several instructions to turn a comparison into a mask.
    faults = maximum(count, splat(rules.gc_min)) ^ minimum(count, splat(rules.gc_max))
    if rules.max_run:
        faults = faults | _run_ends(g, s, splat((1 << rules.n) - 2), rules.max_run)
    return equal(faults, splat(0))


@inlined
def random_pattern(rng: Rng, n: int, count: int) -> int:
    """Returns a uniformly random plane with `count` of its low `n` bits set.

    It draws from `rng`, by Floyd's sampling.
    """
    g = 0
    for last in range(n - count, n):
        bit = 1 << below(rng, last + 1)
        g |= (1 << last) if g & bit else bit
    return g


@inlined
def break_runs(rules: Rules, g: int, s: int) -> int:
    """Returns a new `s` plane with which the word (`g`, `s`) has no run longer than `rules` allows.

    It complements the first letter that makes a run too long, until there is none. That keeps the GC count.
    """
    runs = long_runs(g, s, rules.n, rules.max_run)
    while runs:
        s ^= (runs & -runs) << rules.max_run
        runs = long_runs(g, s, rules.n, rules.max_run)
    return s
