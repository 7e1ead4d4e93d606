"""What the searches of one instance have learned, kept for the slices that start next.

The driver does not understand a lesson. It only compares the merits of lessons on the same topic.
"""

from collections.abc import Iterable
from typing import NamedTuple

MOST_BYTES = 2**17
"""The most bytes of lessons on a board.

They travel with every slice of their instance, so they are kept to about the size of a usual checkpoint.
"""
_MOST_TOPICS = 128
"""The most lessons on a board. It suffices for the built-in solvers, and bounds the work for one result."""


class PackedLesson(NamedTuple):
    """A solver's `Lesson`, with its content encoded like a checkpoint."""

    topic: str
    merit: float
    data: bytes
    serves_neighbours: bool = False


class LessonBoard:
    """The best lesson so far on each topic, for one instance. `lessons` holds them, ready for an order.

    The board is not stored, since the main job takes the lessons into its checkpoint.
    """

    def __init__(self) -> None:
        self._best: dict[str, PackedLesson] = {}
        self._bytes = 0
        self.lessons: tuple[PackedLesson, ...] = ()
        self._for_neighbours: dict[str, PackedLesson] = {}

    @property
    def has_news_for_neighbours(self) -> bool:
        """Whether a lesson that serves neighbouring instances has yet to be taken for a derivation."""
        return bool(self._for_neighbours)

    def take_for_neighbours(self) -> tuple[PackedLesson, ...]:
        """Returns the lessons that serve neighbouring instances and have not been returned before."""
        news, self._for_neighbours = self._for_neighbours, {}
        return tuple(news.values())

    def post(self, lessons: Iterable[PackedLesson]) -> None:
        """Keeps each lesson that beats the one on its topic. A full board drops its oldest lessons."""
        better = [each for each in lessons if self._is_better(each)]
        for lesson in better:
            self._remove(lesson.topic)
            self._best[lesson.topic] = lesson
            self._bytes += len(lesson.data)
            if lesson.serves_neighbours:
                self._for_neighbours[lesson.topic] = lesson
            while self._bytes > MOST_BYTES or len(self._best) > _MOST_TOPICS:
                self._remove(next(iter(self._best)))
        if better:
            self.lessons = tuple(self._best.values())

    def _is_better(self, lesson: PackedLesson) -> bool:
        """Returns whether the lesson is small enough to keep, and beats any that is kept on its topic."""
        known = self._best.get(lesson.topic)
        return len(lesson.data) <= MOST_BYTES and (known is None or lesson.merit > known.merit)

    def _remove(self, topic: str) -> None:
        if removed := self._best.pop(topic, None):
            self._bytes -= len(removed.data)
            self._for_neighbours.pop(topic, None)
