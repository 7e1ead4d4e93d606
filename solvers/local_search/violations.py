"""Measures (1) and (2) of a code that breaks its constraints, kept up to date as its words change.

Only the last WINDOW words may change, which bounds the memory on any code; word i has row i % WINDOW.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.jit import inlined, leaf
from solvers.kernels.bits import distance, long_runs, lowest_bit, popcount, reverse_complement, reverse_plane
from solvers.kernels.counters import counters
from solvers.kernels.lanes import WIDTH, largest, load, maximum, minimum, splat, store, total, where
from solvers.kernels.rules import Rules
from solvers.kernels.scan import near_mask
from solvers.local_search.workspace import Workspace, own_distance, scan_work

WINDOW = 4096
COLUMNS = 2 * WIDTH
_HUGE = 1 << 30


class Ledger(NamedTuple):
    """`totals` holds Inf(W) as `infeasibility`, and how many words are `listed` in `violators`."""

    agreements: NDArray[np.int32]
    """The paper's v: by row and position, the word's violations in which both words have the same letter."""
    blame: NDArray[np.int32]
    """By row, the terms of (1) that involve the word."""
    violators: NDArray[np.int32]
    """The words with any blame."""
    places: NDArray[np.int32]
    """By row, where the word stands in `violators`."""
    totals: Any


def new_ledger() -> Ledger:
    """The ledger of a valid code."""
    blame, violators, places = np.zeros((3, WINDOW), np.int32)
    agreements = np.zeros((WINDOW, COLUMNS), np.int32)
    return Ledger(agreements, blame, violators, places, counters("infeasibility", "listed"))


def clear(ledger: Ledger) -> None:
    rows = ledger.violators[: ledger.totals.listed] % WINDOW
    ledger.agreements[rows] = ledger.blame[rows] = 0
    ledger.totals.infeasibility = ledger.totals.listed = 0


def save_ledger(ledger: Ledger) -> dict[str, Any]:
    violators = ledger.violators[: ledger.totals.listed].copy()
    return {
        "violators": violators,
        "agreements": ledger.agreements[violators % WINDOW],
        "blame": ledger.blame[violators % WINDOW],
        "infeasibility": ledger.totals.infeasibility,
    }


def restore_ledger(ledger: Ledger, state: dict[str, Any]) -> None:
    clear(ledger)
    count, rows = len(state["violators"]), state["violators"] % WINDOW
    ledger.violators[:count], ledger.places[rows] = state["violators"], np.arange(count)
    ledger.agreements[rows], ledger.blame[rows] = state["agreements"], state["blame"]
    ledger.totals.infeasibility, ledger.totals.listed = state["infeasibility"], count


@inlined
def first_mobile(tally: Any) -> int:
    return max(tally.fixed, tally.words - WINDOW)


@inlined
def gc_excess(rules: Rules, count: int) -> int:
    return max(0, rules.gc_min - count, count - rules.gc_max)


@inlined
def _book(ledger: Ledger, word: int, same: int, amount: int, sign: int) -> None:
    row = word & (WINDOW - 1)
    for half in range(2):
        at = row * COLUMNS + half * WIDTH
        store(ledger.agreements, at, load(ledger.agreements, at) + where(same >> half * WIDTH, splat(sign)))
    if ledger.blame[row] == 0:
        ledger.places[row] = ledger.totals.listed
        ledger.violators[ledger.totals.listed] = word
        ledger.totals.listed += 1
    ledger.blame[row] += sign * amount
    if ledger.blame[row] == 0:
        ledger.totals.listed -= 1
        last = ledger.violators[ledger.totals.listed]
        ledger.violators[ledger.places[row]] = last
        ledger.places[last & (WINDOW - 1)] = ledger.places[row]


@leaf
def post(space: Workspace, ledger: Ledger, word: int, sign: int) -> None:
    """Enters the violations of a word in the ledger (`sign` 1), or takes them out (-1)."""
    rules, tally = space.rules, space.tally
    n, size, mobile, letters = rules.n, tally.words, first_mobile(tally), (1 << rules.n) - 1
    g, s = np.int64(space.g[word]), np.int64(space.s[word])
    terms = gc_excess(rules, popcount(g)) + popcount(long_runs(g, s, n, rules.max_run))
    same = 0
    if own_distance(rules, g, s) < rules.d:
        mirror_g, mirror_s = reverse_complement(g, s, n)
        terms += rules.d - own_distance(rules, g, s)
        same = letters & ~((g ^ mirror_g) | (s ^ mirror_s))
    if terms:
        _book(ledger, word, same, terms, sign)
    for mirrored in range(1 + rules.rc):
        for start in range(0, size, WIDTH):
            mask = near_mask(space.g, space.s, start, size, g, s, rules.d)
            while mask:
                other = start + lowest_bit(mask)
                mask &= mask - 1
                if other == word:
                    continue
                amount = rules.d - distance(space.g[other], space.s[other], g, s)
                same = letters & ~((g ^ space.g[other]) | (s ^ space.s[other]))
                _book(ledger, word, reverse_plane(same, n) if mirrored else same, amount, sign)
                if other >= mobile:
                    _book(ledger, other, same, amount, sign)
                terms += amount
                tally.work += 20
        g, s = reverse_complement(g, s, n)
    ledger.totals.infeasibility += sign * terms
    tally.work += 15 + 3 * scan_work(rules, size) // 2


@leaf
def rewrite(space: Workspace, ledger: Ledger, word: int, g: int, s: int) -> None:
    """Replaces a word that may change or, at the index after the last, adds one."""
    if word == space.tally.words:
        space.tally.words += 1
    elif ledger.blame[word & (WINDOW - 1)]:
        post(space, ledger, word, np.int64(-1))
    space.g[word], space.s[word] = g, s
    post(space, ledger, word, np.int64(1))


@leaf
def imbalance(ledger: Ledger, n: int, size: int) -> int:
    """The two sums that (2) weighs by epsilon: the spread of v along each row and down each column."""
    letters, rows = (1 << n) - 1, 0
    unused_left, unused_right = where(~letters, splat(_HUGE)), where(~letters >> WIDTH, splat(_HUGE))
    most_left = most_right = splat(0)
    # A word without violations has a row of zeros.
    least_left = least_right = splat(_HUGE if 0 < ledger.totals.listed == size else 0)
    for place in range(ledger.totals.listed):
        at = (ledger.violators[place] & (WINDOW - 1)) * COLUMNS
        left, right = load(ledger.agreements, at), load(ledger.agreements, at + WIDTH)
        least = -largest(splat(0) - minimum(left + unused_left, right + unused_right))
        rows += largest(maximum(left, right)) - least
        most_left, most_right = maximum(most_left, left), maximum(most_right, right)
        least_left, least_right = minimum(least_left, left), minimum(least_right, right)
    return rows + total(most_left - least_left + most_right - least_right)
