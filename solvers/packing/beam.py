"""Finds the holes in a code by beam search, where random words would hit one in billions.

Words are built letter by letter, in a random order of positions. A partial word's score is the number of
codewords that it can expect to come too close to if its other letters are random, and the lowest go on.
"""

from math import comb

import numpy as np

from solvers.algebra.gf2 import Vectors
from solvers.jit import kernel
from solvers.kernels.bits import long_runs, lowest_bit, popcount
from solvers.kernels.lanes import (
    WIDTH,
    count_bits,
    largest,
    less,
    load,
    look_up,
    maximum,
    minimum,
    splat,
    store,
    where,
)
from solvers.kernels.rng import Rng, below, random_bits
from solvers.kernels.rules import Rules
from solvers.words import Plane

_ONE = 1 << 14
_DEAD = 1 << 30
# Row r, column k: the chance that r random letters differ from given ones in exactly k places.
_CHANCE = np.array([[comb(r, k) * 3**k * _ONE // 4**r for k in range(33)] for r in range(33)], np.int32)


@kernel
def find_holes(
    rng: Rng, rules: Rules, gs: Plane, ss: Plane, size: int, width: int, pull: float, found: Vectors
) -> tuple[int, int]:
    """Writes up to `width` words far from most of the `size` given. Returns how many, and the work."""
    n, room = rules.n, width + WIDTH - width % WIDTH
    node_gs, node_ss = np.zeros(room, np.uint32), np.zeros(room, np.uint32)
    scores, children = np.zeros(room, np.int32), np.empty(4 * room, np.int32)
    kept_scores, chances = np.empty(room, np.int32), np.empty(WIDTH, np.int32)
    # The codewords' placed letters, in four runs by their letter at the next position.
    sorted_gs, sorted_ss = np.empty(4 * size, np.uint32), np.empty(4 * size, np.uint32)
    ends = np.empty(4, np.int64)
    count, placed, work = 1, 0, 1000
    for level in range(n):
        j = below(rng, n)
        while placed >> j & 1:
            j = below(rng, n)
        for letter in range(4):
            ends[letter] = letter * size
        for k in range(size):
            letter = (gs[k] >> j & 1) << 1 | (ss[k] >> j & 1)
            sorted_gs[ends[letter]], sorted_ss[ends[letter]] = gs[k] & placed, ss[k] & placed
            ends[letter] += 1
        # Sharing the next letter with a codeword matters if the rest would then fall exactly one short.
        left = n - level - 1
        for apart in range(max(0, level - WIDTH + 1), max(WIDTH, level + 1)):
            short = _CHANCE[left, rules.d - 1 - apart] if apart < rules.d else 0
            touching = _CHANCE[left, rules.d - apart] if apart <= rules.d else 0
            chances[apart % WIDTH] = int(short - pull * (touching - short))
        table, noise = load(chances, 0), splat(random_bits(rng, 32) | 1)
        low, high = splat(_DEAD), splat(-_DEAD)
        for at in range(0, count, WIDTH):
            g, s = load(node_gs, at), load(node_ss, at)
            all_letters = splat(0)
            for letter in range(4):
                risk = splat(0)
                for k in range(np.uint64(letter * size), np.uint64(ends[letter])):
                    risk = risk + look_up(
                        table, count_bits((g ^ splat(sorted_gs[k])) | (s ^ splat(sorted_ss[k])))
                    )
                all_letters = all_letters + risk
                store(children, 4 * at + letter * WIDTH, risk * splat(4))
            for letter in range(4):
                gc = count_bits(g) + splat(letter >> 1)
                alive = less(gc, splat(rules.gc_max + 1)) & less(splat(rules.gc_min - left - 1), gc)
                alive &= (1 << min(WIDTH, count - at)) - 1
                jitter = count_bits((g * splat(0x9E3779B1) + s + splat(letter << j)) * noise) * splat(16)
                score = load(scores, at) + load(children, 4 * at + letter * WIDTH) - all_letters + jitter
                high, low = maximum(high, score), minimum(low, score)
                store(children, 4 * at + letter * WIDTH, where(alive, score) + where(~alive, splat(_DEAD)))
        end = 4 * WIDTH * ((count + WIDTH - 1) // WIDTH)
        work += 3 * size + end * (size + 60) // 80 + 100

        # Bisect for the score that lets `width` children through.
        bottom, top = -np.int64(largest(splat(0) - low)), np.int64(largest(high)) + 1
        for _ in range(10 if 4 * count > width else 0):
            middle, passing = (bottom + top) // 2, 0
            for at in range(0, end, WIDTH):
                passing += popcount(less(load(children, at), splat(middle)))
            bottom, top = (middle, top) if passing < width else (bottom, middle)
        placed |= 1 << j
        whole = placed
        for _ in range(rules.max_run):
            whole &= whole >> 1
        count = 0
        for at in range(0, end, WIDTH):
            mask, letter = less(load(children, at), splat(top)), at // WIDTH % 4
            while mask and count < width:
                node = at // (4 * WIDTH) * WIDTH + lowest_bit(mask)
                new_g, new_s = node_gs[node] | (letter >> 1) << j, node_ss[node] | (letter & 1) << j
                found[count], kept_scores[count] = new_g << 32 | new_s, children[at + lowest_bit(mask)]
                count += long_runs(new_g, new_s, n, rules.max_run) & whole == 0
                mask &= mask - 1
        for k in range(count):
            node_gs[k], node_ss[k], scores[k] = found[k] >> 32, found[k], kept_scores[k]
        work += 5 * count
    return count, work
