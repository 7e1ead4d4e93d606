"""Going through all words in alphabetical order, one region at a time, past those that cannot be leaders."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from solvers.edit.balls import BLOCK_LETTERS, Ball, Region, list_ball, top_letters
from solvers.edit.conflicts import mark_conflicts, work_per_vector
from solvers.edit.flaws import sound_letters
from solvers.edit.lanes import WIDTH
from solvers.graph.orbits import Graph, Obstacles, image
from solvers.jit import inlined, leaf
from solvers.kernels.bits import lowest_bit

Cover: TypeAlias = NDArray[np.int64]
"""A row for each block of a region. Column k has a bit for each word that more than k obstacles are near."""

SKIP_WORK = 150
"""The work of spelling out and judging one word or prefix."""


def region_at(graph: Graph, digits: NDArray[np.int64], start: int, number: int) -> tuple[Region | None, int]:
    """The region whose prefix of `start` letters has this number, if it can hold leaders; and the next
    number.
    """
    whole = Region(graph.n, 0, 0, 0, 0, digits, np.ones(1, np.uint8))
    following, g, s = skip(graph, whole, start, number)
    if following != number:
        return None, following
    top = top_letters(graph.n - start)
    region = Region(graph.n, g, s, start, top, digits, np.zeros(4**top, np.uint8))
    _find_live(graph, region)
    return region, number + 1


def cover_of(region: Region, depth: int) -> Cover:
    """No obstacle is marked yet, and the words that are not live count as covered."""
    blocks = 4 ** (region.n - region.start - BLOCK_LETTERS)
    return np.repeat(region.live.astype(np.int64) - 1, blocks // len(region.live) * depth).reshape(
        blocks, depth
    )


@leaf
def skip(graph: Graph, region: Region, letters: int, index: int) -> tuple[int, int, int]:
    """Spells out the region's prefix followed by `index` in so many letters, and returns an index and planes.

    The index is the same if a leader can begin so, and otherwise the next one worth trying. Of the words that
    differ by a renaming, the first in the order of LETTERS is the leader.
    """
    g, s, length = region.g, region.s, region.start + letters
    alphabet = 0
    for letter in range(4):
        alphabet |= letter << 2 * region.digits[letter]
    for k in range(letters):
        letter = alphabet >> 2 * (index >> 2 * k & 3)
        g, s = g | (letter >> 1 & 1) << length - 1 - k, s | (letter & 1) << length - 1 - k
    sound = length
    for k in range(1, graph.order):
        if not graph.maps[k, 6]:
            other_g, other_s = image(graph.maps, k, graph.n, g, s)
            sound = min(sound, first_later_letter(g, s, other_g, other_s))
    sound = sound_letters(graph.filters, g, s, sound)
    if sound == length:
        return index, g, s
    shift = 2 * min(length - 1 - sound, letters)
    return (index >> shift) + 1 << shift, g, s


@inlined
def first_later_letter(g: int, s: int, other_g: int, other_s: int) -> int:
    """Where the word first differs from the other, if it comes after it in the order of LETTERS; else 32."""
    place = lowest_bit((g ^ other_g) | (s ^ other_s) | 1 << 32)
    later = (g if (g ^ other_g) >> place & 1 else s) >> place & 1
    return place if later else 32


@inlined
def next_open(cover: Cover, index: int) -> int:
    """The first word from `index` on that the last column does not mark, or the number of words."""
    block, last = index >> 6, cover.shape[1] - 1
    if block >= len(cover):
        return len(cover) << 6
    open_words = ~cover[block, last] & -1 << (index & 63)
    while not open_words:
        block += 1
        if block == len(cover):
            return block << 6
        open_words = ~cover[block, last]
    return block << 6 | lowest_bit(open_words)


@leaf
def mark_obstacles(
    graph: Graph, ball: Ball, region: Region, cover: Cover, obstacles: Obstacles, start: int, budget: int
) -> tuple[int, int]:
    """Marks the balls of the obstacles from `start` on until the budget is spent.

    Returns where, and the work.
    """
    gs, ss, masks, count, work = obstacles.gs, obstacles.ss, obstacles.masks, obstacles.used[0], 0
    while start < count and work < budget:
        first = start // WIDTH * WIDTH
        stop = min(first + WIDTH, count)
        mark_conflicts(
            graph.metric, region.start, region.g, region.s, gs, ss, first, stop, masks, np.bool_(False)
        )
        work += 30 + work_per_vector(graph.metric, region.start)
        near = masks[first // WIDTH] & -1 << start - first
        while near:
            k, near = first + lowest_bit(near), near & near - 1
            listed, spent = list_ball(ball, region, np.int64(gs[k]), np.int64(ss[k]))
            _mark(cover, ball, listed)
            work += spent + listed * cover.shape[1]
        start = stop
    return start, work


@inlined
def _mark(cover: Cover, ball: Ball, listed: int) -> None:
    if cover.shape[1] == 1:
        for j in range(listed):
            cover[np.uint32(ball.blocks[j]), 0] |= ball.masks[j]
        return
    for j in range(listed):
        block, mask = np.uint32(ball.blocks[j]), ball.masks[j]
        for k in range(cover.shape[1]):
            before = cover[block, k]
            cover[block, k] = before | mask
            mask &= before
            if not mask:
                break


@leaf
def _find_live(graph: Graph, region: Region) -> None:
    for top in range(len(region.live)):
        region.live[top] = skip(graph, region, region.top, top)[0] == top
