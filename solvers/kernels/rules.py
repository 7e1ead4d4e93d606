"""An instance as kernels see it, and the words it admits."""

from typing import NamedTuple

from solvers.instance import Instance
from solvers.jit import inlined
from solvers.kernels.bits import long_runs, popcount
from solvers.kernels.rng import Rng, below


class Rules(NamedTuple):
    n: int
    d: int
    rc: bool
    gc_min: int
    gc_max: int
    max_run: int  # 0 for no limit


def rules_of(instance: Instance) -> Rules:
    i = instance
    return Rules(i.n, i.d, bool(i.rc), i.gc_min, i.gc_max, i.max_run or 0)


@inlined
def admits(rules: Rules, g: int, s: int) -> bool:
    """Whether a word has a GC count in range and no run that is too long."""
    return rules.gc_min <= popcount(g) <= rules.gc_max and long_runs(g, s, rules.n, rules.max_run) == 0


@inlined
def random_pattern(rng: Rng, n: int, count: int) -> int:
    """A uniform plane with `count` of its `n` bits set, by Floyd's sampling."""
    g = 0
    for last in range(n - count, n):
        bit = 1 << below(rng, last + 1)
        g |= (1 << last) if g & bit else bit
    return g


@inlined
def break_runs(rules: Rules, g: int, s: int) -> int:
    """`s` with the last letter of each run that is too long complemented, which keeps the GC count."""
    runs = long_runs(g, s, rules.n, rules.max_run)
    while runs:
        s ^= (runs & -runs) << rules.max_run
        runs = long_runs(g, s, rules.n, rules.max_run)
    return s
