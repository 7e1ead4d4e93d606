"""Lists a word's ball, the words that conflict with it, within a region and 64 words at a time.

The states of a `Metric` that have got as far as a prefix are one node of an automaton. A ball of millions of
words has only hundreds of nodes. So it is listed as each path to a middle level times each path from there.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.edit.metric import Metric
from solvers.jit import leaf
from solvers.jit.inner import inner, inner_inlined

BLOCK_LETTERS = 3
"""The 64 words that differ only in their last three letters are a block, with a bit each."""
MOST_LETTERS = 13
"""The largest region. A bit for each of its words takes 8 MiB."""

_MOST_STATES = 50
"""Levenshtein distance 10. Larger balls take too long to list; these have up to some 20,000 nodes."""
_ACCEPTED = -1
"""The node of a prefix all of whose words conflict."""
_MOST_NODES = 1 << 18
_HASH_BITS = 12
_STATE_BYTES = 7
_MOST_PATHS = 4 ** (MOST_LETTERS - BLOCK_LETTERS) + 1


class Region(NamedTuple):
    """The words of `n` letters that begin with the `start` letters of (g, s).

    A word's index has its other letters as digits, the first one highest. `digits[letter]` is the digit of a
    letter. Balls leave out the words whose first `top` digits are not `live`.
    """

    n: int
    g: int
    s: int
    start: int
    top: int
    digits: NDArray[np.int64]
    live: NDArray[np.uint8]


class Ball(NamedTuple):
    """A metric's transitions, room to work in, and the latest ball as `blocks` with their `masks`."""

    diagonals: NDArray[np.int64]
    """For each diagonal, its states as bits."""
    after_edit: NDArray[np.int64]
    """For each byte of a set of states, the states that one more edit leads to."""
    after_match: NDArray[np.int64]
    accepting: NDArray[np.int64]
    """For each number of letters left, the final states with that much slack."""
    nodes: NDArray[np.int64]
    children: NDArray[np.int32]
    endings: NDArray[np.int64]
    hashed: NDArray[np.int32]
    levels: NDArray[np.int64]
    paths: NDArray[np.int64]
    blocks: NDArray[np.int32]
    masks: NDArray[np.int64]


def has_balls(metric: Metric, n: int) -> bool:
    return n >= BLOCK_LETTERS and len(metric.states) <= _MOST_STATES


def top_letters(letters: int) -> int:
    """The middle level of a region that leaves so many letters open.

    Paths from there stay short to be shared.
    """
    return max((letters - BLOCK_LETTERS + 1) // 2, letters - 2 * BLOCK_LETTERS)


def ball_of(metric: Metric) -> Ball:
    count, first = min(len(metric.states), _MOST_STATES), 2 * metric.band + 2
    matched, edited = [1 << k for k in range(count)], [0] * count
    for k in range(1, count):
        # Under `free`, a state with one more insertion and deletion at the same cost can do all that this
        # can.
        if metric.band and not metric.is_levenshtein and metric.states[k, 3] == metric.states[k - 1, 3]:
            matched[k] |= matched[k - 1]
    diagonals, accepting = np.zeros(first - 1, np.int64), np.zeros(33, np.int64)
    for k in reversed(range(count)):
        *sources, diagonal = metric.states[k].tolist()
        diagonals[diagonal - 1] |= 1 << k
        # A deletion reads no letter of the prefix, so a state brings along those that it leads to.
        for source, reached in zip(sources, (edited, edited, matched), strict=True):
            if source >= first:
                reached[(source - first) // 2] |= matched[k]
    for slot, slack in metric.finals.tolist() if count == len(metric.states) else []:
        accepting[: slack + 1] |= 1 << (slot - first) // 2
    blocks = 4 ** (MOST_LETTERS - BLOCK_LETTERS)
    return Ball(
        diagonals,
        _by_bytes(edited),
        _by_bytes(matched),
        accepting,
        np.zeros(_MOST_NODES, np.int64),
        np.zeros((_MOST_NODES, 4), np.int32),
        np.zeros(_MOST_NODES, np.int64),
        np.zeros(1 << _HASH_BITS, np.int32),
        np.zeros(34, np.int64),
        np.zeros((3, _MOST_PATHS), np.int64),
        np.zeros(blocks, np.int32),
        np.zeros(blocks, np.int64),
    )


def _by_bytes(reached: list[int]) -> NDArray[np.int64]:
    table = np.zeros((_STATE_BYTES, 256), np.int64)
    for k, states in enumerate(reached):
        table[k // 8, np.arange(256) >> k % 8 & 1 == 1] |= states
    return table.ravel()


@leaf
def list_ball(ball: Ball, region: Region, g: int, s: int) -> tuple[int, int]:
    """Fills `ball.blocks` and `ball.masks`, and returns how many there are and the work done."""
    n, levels, paths, endings = region.n, ball.levels, ball.paths, ball.endings
    if not _build_automaton(ball, region, g, s):
        return 0, 100
    middle, bottom = region.start + region.top, n - BLOCK_LETTERS
    for node in range(levels[n], levels[n + 1]):
        endings[node] = 1
    for level in range(n - 1, bottom - 1, -1):
        for node in range(levels[level], levels[level + 1]):
            endings[node] = 0
            for digit in range(4):
                endings[node] |= endings[ball.children[node, digit]] << (digit << 2 * (n - 1 - level))
    # A path is its digits times 2^32, plus the node where it ends.
    paths[0, 0] = levels[region.start]
    tops = _extend(ball.children, paths[0], paths[2], 1, region.top)
    first, last = levels[middle], levels[middle + 1]
    for node in range(first, last):
        paths[1, node - first] = (node - first) << 32 | node
    bottoms = _extend(ball.children, paths[1], paths[2], last - first, bottom - middle)
    shift, starts = 2 * (bottom - middle), paths[2]
    for k in range(last - first + 1):
        starts[k] = 0
    for k in range(bottoms):
        starts[(paths[1, k] >> 32 + shift) + 1] += 1
    for k in range(last - first):
        starts[k + 1] += starts[k]
    count = 0
    for k in range(tops):
        top, node = paths[0, k] >> 32, (paths[0, k] & 0xFFFFFFFF) - first
        if region.live[top]:
            for j in range(np.uint64(starts[node]), np.uint64(starts[node + 1])):
                path = paths[1, j]
                ball.blocks[np.uint64(count)] = top << shift | path >> 32 & (1 << shift) - 1
                ball.masks[np.uint64(count)] = endings[np.uint32(path)]
                count += 1
    return count, 400 + 50 * levels[n + 1] + 10 * (tops + bottoms) + 3 * count


@inner_inlined
def _build_automaton(ball: Ball, region: Region, g: int, s: int) -> bool:
    """Level i has the nodes from `levels[i]` to `levels[i + 1]`. Node 0 is that of prefixes out of reach."""
    nodes, levels, band = ball.nodes, ball.levels, len(ball.diagonals) // 2
    nodes[1], levels[0], count = (1 << _MOST_STATES) - 1, 1, 2
    for level in range(region.n):
        levels[level + 1] = first = count
        strong = odd = 0
        for k in range(len(ball.diagonals)):
            place = level - k + band
            if place >= 0:
                strong |= ball.diagonals[k] & -(g >> place & 1)
                odd |= ball.diagonals[k] & -(s >> place & 1)
        wanted = ball.accepting[0] if level == region.n - 1 else _ACCEPTED
        accepting = ball.accepting[region.n - level]
        given = (region.g >> level & 1) * 2 + (region.s >> level & 1)
        for node in range(np.uint64(levels[level]), np.uint64(first)):
            states = nodes[node]
            edited = _union(ball.after_edit, states) | (_ACCEPTED if states & accepting else 0)
            for letter in range(4):
                if level >= region.start or letter == given:
                    matching = states & (strong ^ (letter >> 1) - 1) & (odd ^ (letter & 1) - 1)
                    reached = (edited | _union(ball.after_match, matching)) & wanted
                    child = _node_of(ball, reached, first, count) if reached else 0
                    count += child == count
                    ball.children[node, np.uint64(region.digits[letter])] = child
        if count == first:
            return False
    levels[region.n + 1] = count
    return True


@inner_inlined
def _union(table: NDArray[np.int64], states: int) -> int:
    reached = 0
    for k in range(_STATE_BYTES):
        reached |= table[256 * k + (states >> 8 * k & 255)]
    return reached


@inner_inlined
def _node_of(ball: Ball, states: int, first: int, count: int) -> int:
    """The node from `first` on with these states, which is `count` if it is new."""
    # The table is never cleared, so an entry is checked against the node that it points to.
    # A collision costs a repeated node, and nothing else.
    slot = np.uint64(states) * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(64 - _HASH_BITS)
    node = np.int64(ball.hashed[slot])
    known = (first <= node) & (node < count) & (ball.nodes[np.uint64(node)] == states)
    ball.nodes[np.uint64(count)] = states
    ball.hashed[slot] = found = count + (node - count) * known
    return int(found)


@inner
def _extend(
    children: NDArray[np.int32], paths: NDArray[np.int64], spare: NDArray[np.int64], count: int, levels: int
) -> int:
    """Replaces the paths by their continuations, in order, and returns how many there are."""
    for _ in range(levels):
        grown = 0
        for k in range(count):
            digits, node = paths[k] >> 32 << 2, np.uint32(paths[k])
            for digit in range(4):
                child = children[node, digit]
                spare[np.uint64(grown)] = (digits | digit) << 32 | child
                grown += child != 0
        count = grown
        for k in range(count):
            paths[k] = spare[k]
    return count
