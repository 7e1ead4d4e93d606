"""What every solver is: a resumable object that does one bounded step at a time."""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

from solvers.codes.code import Code
from solvers.codes.instance import MAX_WORDS, Instance
from solvers.interface.checkpoint import State
from solvers.kernels.edit.filters import admitted
from solvers.upper_bounds.bounds import search_limit, upper_bound


def search_limit_with(instance: Instance, keep: Code, counts: bool = False) -> int:
    """Returns the size at which a search that holds the words of `keep` has nothing more to find.

    That is the instance's upper bound. Kept words may break the GC range, the limit on runs or the filters,
    and the bound does not count such words, so each of them raises the limit by one.

    The result is at most MAX_WORDS, the most words that can be listed. `counts` says that the solver can work
    out the size of a code from its algebraic structure, without listing its words. That lifts the cap,
    provided that `keep` is empty and the instance has the Hamming metric with no filter or limit on runs.
    """
    if not len(keep):
        return upper_bound(instance) if counts and instance.is_countable else search_limit(instance)
    exempt = int((~admitted(instance, keep.packed)).sum())
    return min(search_limit(instance) + exempt, MAX_WORDS)


MOST_WORDS_IN_A_LESSON = 1000
"""A lesson travels with every slice of its instance, so it lists at most this many words or orbits."""


class Lesson(NamedTuple):
    """Something that one search has found out, and another search of the same instance can use."""

    topic: str
    """What it is about, such as the groups of one order. Only the best lesson on a topic is passed on."""
    merit: float
    """Ranks the lessons on one topic, the highest first. It is mostly the size of a code."""
    content: State
    serves_neighbours: bool = False
    """Whether codes for neighbouring instances may be derived from it, although it is not the best code."""


class Solver(ABC):
    """A search for a large code.

    A solver counts work and never reads the clock, so its seed and number of steps decide its code, also
    across `save` and `restore`. Every code it offers holds the words of `keep`, a valid code.
    """

    counts = False
    """Whether it can give counted codes, and so go on past the limit on listed words."""

    def __init__(self, instance: Instance, parameters: Any, seed: int, keep: Code | None = None) -> None:
        """Sets up a search for a code that meets `instance` and holds the words of `keep`, if any are given.

        `parameters` is the solver's own `Parameters`, and `seed` decides all its random choices. The
        attribute `limit` is set to the size at which the search is finished.
        """
        self.instance = instance
        self.parameters = parameters
        self.seed = seed
        self.keep = keep if keep is not None else Code.empty(instance.n)
        self.limit = search_limit_with(instance, self.keep, self.counts)

    @abstractmethod
    def step(self) -> None:
        """Searches for about 20 ms of one core, and well under a second on any instance."""

    @property
    @abstractmethod
    def size(self) -> int:
        """The number of words in `best()`, without the cost of building that code. It never falls."""

    @abstractmethod
    def best(self) -> Code:
        """Returns the largest code found or offered so far. The caller has to verify it."""

    @abstractmethod
    def offer(self, code: Code) -> None:
        """Continues the search from `code` if it is larger than `best()`.

        The code must be valid, and hold the words of `self.keep`, which the user requires in every code.
        """

    @abstractmethod
    def save(self) -> State:
        """Returns everything that `restore` needs to continue the search.

        The state may share arrays with the solver, so pass it to `checkpoint.encode` before the next step.
        """

    @abstractmethod
    def restore(self, state: State) -> None:
        """Continues from a `state` that `save` returned, on a solver built with the same arguments."""

    @classmethod
    @abstractmethod
    def warm_up(cls) -> None:
        """Compiles, or loads from the cache, every kernel that a step may call."""

    @property
    def finished(self) -> bool:
        """Whether the code has reached the upper bound or the limit on words."""
        return self.size >= self.limit

    @property
    def origin(self) -> str | None:
        """For a solver made of others, the name of the one that found `best()`.

        Any other solver gives None.
        """
        return None

    # The rest lets several workers search one instance together. Only `auto` and its members need it.

    @property
    def divisible(self) -> bool:
        """Whether copies of this search, run at the same time, would add to each other's work.

        They would not while it builds one code word by word, as a lexicode does. Each copy would then
        repeat the same work, or do work that the others cannot use.
        """
        return True

    def branch(self, seed: int) -> None:
        """Gives a restored search the new `seed`, so that from now on it differs from the one that was saved.

        Copies that get different seeds also differ from each other.
        """
        self.seed = seed

    def lessons(self) -> list[Lesson]:
        """Returns the best that the search knows on each topic, apart from its best code.

        A lesson is a finding that one search passes to others of the same instance, with a topic and a merit
        that ranks it.
        """
        return []

    def learn(self, lesson: Lesson) -> None:  # noqa: B027
        """Takes up a lesson from another search of the instance, which beats its own on that topic.

        A lesson is a finding that one search passes to others of the same instance, with a topic and a merit
        that ranks it.
        """
