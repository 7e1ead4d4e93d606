"""Distance scans of one word against many. The planes need a length from `lanes.padded`."""

from typing import Any

from solvers.jit import inlined, kernel
from solvers.kernels.bits import lowest_bit, popcount
from solvers.kernels.lanes import WIDTH, count_bits, less, load, splat
from solvers.words import Plane


@inlined
def distances(gs: Plane, ss: Plane, start: int, g: int, s: int) -> Any:
    """The distances from a word to the 16 words from `start` on, as lanes."""
    return count_bits((load(gs, start) ^ splat(g)) | (load(ss, start) ^ splat(s)))


@inlined
def near_mask(gs: Plane, ss: Plane, start: int, count: int, g: int, s: int, d: int) -> int:
    """A bit for each of the 16 words from `start` on that is closer than `d` and before `count`."""
    mask = less(distances(gs, ss, start, g, s), splat(d))
    return mask if count - start >= WIDTH else mask & ((1 << (count - start)) - 1)


@inlined
def first_near(gs: Plane, ss: Plane, count: int, g: int, s: int, d: int) -> int:
    """The index of the first of `count` words that is closer than `d`, or -1."""
    for start in range(0, count, WIDTH):
        mask = less(distances(gs, ss, start, g, s), splat(d))
        if mask:
            index = start + lowest_bit(mask)
            return index if index < count else -1
    return -1


@kernel
def count_near(gs: Plane, ss: Plane, count: int, g: int, s: int, d: int) -> int:
    """How many of `count` words are closer than `d`."""
    whole = count - count % WIDTH
    total = popcount(near_mask(gs, ss, whole, count, g, s, d))
    for start in range(0, whole, WIDTH):
        total += popcount(less(distances(gs, ss, start, g, s), splat(d)))
    return total


@inlined
def list_near(gs: Plane, ss: Plane, count: int, g: int, s: int, d: int, found: Any) -> int:
    """Writes the indices of the words closer than `d` to `found`, as many as fit, and returns how many."""
    total = 0
    for start in range(0, count, WIDTH):
        mask = less(distances(gs, ss, start, g, s), splat(d))
        while mask:
            index = start + lowest_bit(mask)
            if index >= count or total == len(found):
                return total
            found[total] = index
            total += 1
            mask &= mask - 1
    return total
