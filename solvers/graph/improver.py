"""The turns that make an entrant's code larger: build its lexicode, or find a pool and search it."""

from functools import cached_property
from random import Random

import numpy as np
from numpy.typing import NDArray

from solvers.edit.balls import BLOCK_LETTERS, MOST_LETTERS, Ball, Region, ball_of, has_balls
from solvers.edit.conflicts import work_per_vector
from solvers.edit.lanes import WIDTH
from solvers.edit.metric import metric_of
from solvers.graph.entrant import Entrant
from solvers.graph.lexicode import Lexicode
from solvers.graph.orbits import Graph, graph_of, obstacles_of
from solvers.graph.parameters import Parameters
from solvers.graph.pool import near_prefix, pool_of, sizes_of
from solvers.graph.regions import region_at
from solvers.graph.survey import survey
from solvers.graph.symmetry import Group, images
from solvers.graph.tabu import TabuSettings, improve
from solvers.graph.walk import Finds, WalkSettings, walk
from solvers.instance import Instance
from solvers.kernels.rng import Rng
from solvers.words import Packed, without
from solvers.work import MILLISECOND, STEP_WORK

LONGEST_PART = 250 * MILLISECOND
"""The most work for a survey, and again for its tabu search, so that a step stays under a second."""
_PYTHON_WORK = MILLISECOND
"""What a turn costs outside the kernels, besides `_WORD_WORK` for each word of the code."""
_WORD_WORK = 30
_MOST_NEW_LEADERS = 50_000
_MOST_NOTED = 100_000
_DEPTHS = (2, 8)
_MOST_DEAD_REGIONS = 200


class Improver:
    def __init__(self, instance: Instance, parameters: Parameters, kept: int, limit: int) -> None:
        self.instance, self.parameters, self.kept, self.limit = instance, parameters, kept, limit
        self.metric = metric_of(instance.metric, instance.d)
        self.has_balls = has_balls(self.metric, instance.n)
        self._graphs: dict[Group, Graph] = {}
        self._lexicode: Lexicode | None = None

    @cached_property
    def ball(self) -> Ball:
        return ball_of(self.metric)

    def graph(self, group: Group) -> Graph:
        if group not in self._graphs:
            self._graphs[group] = graph_of(self.instance, group)
        return self._graphs[group]

    def turn(self, entrant: Entrant, random: Random, rng: Rng) -> int:
        if entrant.cursor:
            work = self._build(entrant)
        else:
            way = self._choose_way(entrant, random)
            before, size = entrant.leaders, entrant.size
            work = (self.survey if way == "survey" else self.walk)(entrant, random, rng)
            moved = len(without(entrant.leaders, before)) + 10 * (entrant.size - size) / len(entrant.group)
            reward, spent = entrant.rewards.get(way, (0, 0))
            entrant.rewards[way] = [0.8 * reward + moved, 0.8 * spent + work]
        return work + _PYTHON_WORK + _WORD_WORK * entrant.size

    def _choose_way(self, entrant: Entrant, random: Random) -> str:
        if not self.has_balls:
            return "walk"
        for way in ("walk", "survey"):
            if way not in entrant.rewards:
                return way
        rates = {way: (reward + 0.1) / (spent + 1) for way, (reward, spent) in entrant.rewards.items()}
        weights = [(rates[way] / max(rates.values())) ** 2 + 0.05 for way in ("walk", "survey")]
        costs = [entrant.rewards[way][1] + 1 for way in ("walk", "survey")]
        return random.choices(("walk", "survey"), [w / c for w, c in zip(weights, costs, strict=True)])[0]

    def _build(self, entrant: Entrant) -> int:
        assert entrant.cursor
        graph = self.graph(entrant.group)
        if self._lexicode is None or self._lexicode.cursor is not entrant.cursor:
            self._lexicode = Lexicode(graph, self.ball, entrant.cursor)
        new = self._room(entrant)
        obstacles = obstacles_of(self.instance, entrant.group, entrant.leaders, len(new) * len(graph.maps))
        count, work = self._lexicode.extend(obstacles, new, self._effort(entrant))
        self._add(entrant, new[:count])
        if self._lexicode.finished:
            entrant.cursor = self._lexicode = None
        return work

    def survey(self, entrant: Entrant, random: Random, rng: Rng) -> int:
        graph, n = self.graph(entrant.group), self.instance.n
        entrant.letters = letters = entrant.letters or min(n, 10)
        start, shift = n - letters, 2 * (letters - BLOCK_LETTERS)
        number, region, work = entrant.place >> shift, None, 0
        while region is None and work < STEP_WORK:
            region, number = region_at(graph, np.arange(4), start, number % 4**start)
            work += MILLISECOND // 20
        entrant.place = number % 4**start << shift
        if region is None:
            return work
        obstacles = obstacles_of(self.instance, entrant.group, entrant.leaders)
        found, ball_work, spent = survey(graph, self.ball, region, obstacles, entrant.depth, LONGEST_PART)
        work += spent
        if found is None:
            entrant.letters = max(letters - 1, BLOCK_LETTERS)
            return work
        if spent < LONGEST_PART // 4:
            entrant.letters = min(letters + 1, n, MOST_LETTERS)
        inside = len(entrant.leaders) if start == 0 else entrant.size // 4**start
        wanted = max(int(self.parameters.pool * 2 ** random.uniform(-2, 0.5)), 4 * inside)
        entrant.depth = int(
            np.clip(
                entrant.depth + (len(found.words) < wanted // 2) - (len(found.words) > 4 * wanted), *_DEPTHS
            )
        )
        chosen = self._loosest(entrant, found.words, found.tightness, wanted, random)
        pair_work = obstacles.used[0] * len(chosen) * work_per_vector(self.metric, n) // WIDTH
        if start > self.metric.radius:
            pair_work *= near_prefix(
                graph, region, entrant.leaders[:: 1 + len(entrant.leaders) // 1000]
            ).mean()
        indexes = found.indexes[chosen] if ball_work < pair_work and not graph.two_way else None
        spent, fits = self.search(entrant, found.words[chosen], region, indexes, int(3 * spent), random, rng)
        if not fits:
            entrant.letters = max(letters - 1, BLOCK_LETTERS)
        return work + spent

    def walk(self, entrant: Entrant, random: Random, rng: Rng) -> int:
        graph, new = self.graph(entrant.group), self._room(entrant)
        obstacles = obstacles_of(self.instance, entrant.group, entrant.leaders, len(new) * len(graph.maps))
        finds = Finds(new, np.empty(_MOST_NOTED, np.uint64), np.empty(_MOST_NOTED, np.int32))
        settings = WalkSettings(0.6, 500, 0.5, 0.7, 4)
        joined, noted, work = walk(graph, obstacles, settings, finds, rng, int(1 * self._effort(entrant)))
        self._add(entrant, new[:joined])
        if joined > 10 or not noted:
            return work
        words, firsts = np.unique(
            images(finds.words[:noted], graph.n, entrant.group).min(axis=1), return_index=True
        )
        affordable = (
            2 * work * WIDTH // (work_per_vector(self.metric, graph.n) * (1 + int(obstacles.used[0])))
        )
        chosen = self._loosest(
            entrant, words, finds.tightness[firsts], min(self.parameters.pool, affordable), random
        )
        whole = Region(graph.n, 0, 0, 0, 0, np.arange(4), np.ones(1, np.uint8))
        spent, _ = self.search(entrant, words[chosen], whole, None, int(0.5 * work), random, rng)
        return work + spent + noted * (60 + 8 * graph.order)

    def search(
        self,
        entrant: Entrant,
        words: Packed,
        region: Region,
        indexes: NDArray[np.int32] | None,
        budget: int,
        random: Random,
        rng: Rng,
    ) -> tuple[int, bool]:
        """Runs the tabu search on a pool in a region.

        Returns the work, and whether the pool was small enough.
        """
        if not len(words):
            return 0, True
        graph = self.graph(entrant.group)
        near = near_prefix(graph, region, entrant.leaders)
        near[: self.kept] = True
        pool = pool_of(graph, words, entrant.leaders[near], region, indexes)
        settings = TabuSettings(random.randint(1, 3), self.parameters.kicks, int(5 * len(words)) + 200)
        leaders, work = improve(
            graph,
            self.ball,
            pool,
            self.kept,
            settings,
            rng,
            min(max(budget, 20 * MILLISECOND), LONGEST_PART),
            LONGEST_PART,
        )
        if leaders is not None:
            kept = entrant.leaders[: self.kept]
            leaders = np.concatenate([without(leaders, kept), entrant.leaders[~near]])
            entrant.leaders, entrant.size = kept, self.kept
            self._add(entrant, leaders)
        return work, leaders is not None

    def _loosest(
        self, entrant: Entrant, words: Packed, tightness: NDArray[np.int32], most: int, random: Random
    ) -> NDArray[np.intp]:
        """The places, in order, of the words that fewest are in the way of, but for the code's own."""
        own = np.sort(images(entrant.leaders, self.instance.n, entrant.group), axis=None)
        places = np.flatnonzero(np.searchsorted(own, words) == np.searchsorted(own, words, "right"))
        noise = np.random.default_rng(random.getrandbits(64)).random(len(places))
        return np.sort(places[np.argsort(tightness[places] + noise)[:most]])

    def _add(self, entrant: Entrant, leaders: Packed) -> None:
        entrant.leaders = np.concatenate([entrant.leaders, leaders])
        entrant.size += int(sizes_of(self.graph(entrant.group), leaders).sum())

    def _room(self, entrant: Entrant) -> Packed:
        return np.empty(_MOST_NEW_LEADERS // len(entrant.group), np.uint64)

    def _effort(self, entrant: Entrant) -> int:
        """The work of a walk or a piece of a lexicode: enough to outweigh laying out a large code."""
        return min(max(STEP_WORK, 20 * _WORD_WORK * entrant.size), LONGEST_PART)
