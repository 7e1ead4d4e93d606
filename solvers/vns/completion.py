"""Ways to complete a partial code: greedily, or by a maximum clique of gathered words."""

from typing import Any

import numpy as np

from solvers.jit import leaf
from solvers.kernels.bits import reverse_complement
from solvers.kernels.lanes import WIDTH
from solvers.kernels.rng import below
from solvers.kernels.scan import near_mask
from solvers.local_search.workspace import STEP_WORK, Workspace, scan_work
from solvers.vns.enumeration import EXHAUSTED, FOUND, PAUSED, QUICKEST, Walk, advance, begin
from solvers.vns.max_clique import Graph, max_clique

_PROBE_WORK = 100_000


@leaf
def add_greedily(space: Workspace, walk: Walk, size: int) -> bool:
    """Adds each word that the walk meets. True at its end or at `size` words; false if the step ends."""
    tally = space.tally
    while tally.words < min(size, tally.limit):
        outcome = advance(space, walk, np.int64(STEP_WORK))
        if outcome != FOUND:
            return outcome == EXHAUSTED
        space.g[tally.words], space.s[tally.words] = walk.at.g, walk.at.s
        tally.words += 1
    return True


@leaf
def gather(space: Workspace, walk: Walk, capacity: int, progress: Any) -> int:
    """Gathers the words that the walk meets, spending `progress.allowance`.

    Returns EXHAUSTED if that is all of them, FOUND if room or allowance ran out, and PAUSED if the step did.
    With `progress.sampling` the walk starts afresh after each word, because its neighbours are much like it.
    """
    tally, at = space.tally, walk.at
    while at.gathered < capacity and progress.allowance > 0:
        if tally.work >= STEP_WORK:
            return PAUSED
        before = tally.work
        outcome = advance(space, walk, before + _PROBE_WORK + 100 * scan_work(space.rules, tally.words))
        progress.allowance -= tally.work - before
        if outcome == EXHAUSTED:
            return EXHAUSTED
        if outcome == FOUND:
            walk.gathered_g[at.gathered], walk.gathered_s[at.gathered] = at.g, at.s
            at.gathered += 1
        if progress.sampling:
            begin(space, walk, np.int64(QUICKEST))
    return FOUND


@leaf
def add_clique(space: Workspace, walk: Walk, graph: Graph, beat: int, budget: int) -> bool:
    """Adds the most gathered words that fit each other, if more than `beat`. True if no more could be."""
    rules, tally, count = space.rules, space.tally, walk.at.gathered
    gs, ss = walk.gathered_g, walk.gathered_s
    # The order of the vertices decides between equal cliques.
    for index in range(1, count):
        other = below(space.rng, index + 1)
        gs[index], ss[index], gs[other], ss[other] = gs[other], ss[other], gs[index], ss[index]
    for vertex in range(count):
        g, s = np.int64(gs[vertex]), np.int64(ss[vertex])
        mirror_g, mirror_s = reverse_complement(g, s, rules.n)
        for start in range(0, count, WIDTH):
            near = near_mask(gs, ss, start, count, g, s, rules.d)
            if rules.rc:
                near |= near_mask(gs, ss, start, count, mirror_g, mirror_s, rules.d)
            if start & 63 == 0:
                graph.edges[vertex, start >> 6] = 0
            graph.edges[vertex, start >> 6] |= np.uint64(near ^ 0xFFFF) << np.uint64(start & 63)
    size, work = max_clique(graph, count, beat, budget)
    for index in range(min(size, tally.limit - tally.words) if size > beat else 0):
        space.g[tally.words], space.s[tally.words] = gs[graph.clique[index]], ss[graph.clique[index]]
        tally.words += 1
    tally.work += work + count * (10 + 2 * scan_work(rules, count))
    return work < budget
