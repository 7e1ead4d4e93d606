"""Carries out one order: a slice of search or a derivation, with every code verified. It needs no Ray."""

import math
from contextlib import AbstractContextManager
from functools import partial
from typing import Protocol

from campaign.cluster.tracing import SliceTrace
from campaign.cluster.warming import warm
from campaign.scheduling.lessons import PackedLesson
from campaign.scheduling.orders import (
    DerivationOrder,
    DerivedCodes,
    FoundCode,
    Lost,
    Outcome,
    SliceOrder,
    SliceResult,
    Task,
    UnreadableCheckpoint,
)
from solvers.codes.code import Code
from solvers.codes.errors import InvalidCodeError
from solvers.codes.instance import Instance
from solvers.interface import checkpoint, registry
from solvers.interface.solver import Lesson, Solver
from solvers.interface.stopwatch import Stopwatch
from solvers.portfolio.derivation.derive import derive, derive_from_lesson
from solvers.verifier.check import verify


class Supervision(Protocol):
    """How a running task tells its driver that it has not hung, and learns that it should stop.

    `stop_asked` becomes true once the driver wants the task to return. On Ray, this is a `Heartbeat`.
    """

    stop_asked: bool

    def note_progress(self) -> None:
        """Reports that the task has advanced. One that goes too long without this is cancelled as hung."""

    def long_operation(self) -> AbstractContextManager[None]:
        """Returns a context in which the task is not taken for hung, although it reports no progress.

        It is for work that has no steps, such as compiling and verifying.
        """


def carry_out(task: Task, supervision: Supervision) -> Outcome:
    """Runs the task and returns its outcome. Whatever a solver or the verifier raises is passed on."""
    code = None if task.code is None else Code.from_bytes(task.code)
    if isinstance(task.order, SliceOrder):
        return _search(task.order, code, task.checkpoint, supervision)
    return _derive(task.order, code, supervision)


def _search(order: SliceOrder, start: Code | None, saved: bytes | None, supervision: Supervision) -> Outcome:
    """Runs one slice and returns its result, or `UnreadableCheckpoint` if `saved` cannot be restored.

    `saved` is the job's checkpoint, or None to begin a new search. `start` is a code to offer to the solver
    before its first step, if there is one.
    """
    with supervision.long_operation():
        warm(registry.parts(order.solver, order.instance))
    solver = registry.create(order.solver, order.instance, order.parameters, order.seed)
    if saved is not None:
        try:
            solver.restore(checkpoint.decode(saved))
        except MemoryError:
            raise
        except Exception:  # The state of another version of the solver can fail in any way.
            return UnreadableCheckpoint()
    if order.is_branch:
        solver.branch(order.seed)
    known = _teach(solver, order.lessons or ())
    if start is not None:
        solver.offer(start)
    steps, trace = 0, SliceTrace(order.steps_before, solver.size)
    with Stopwatch() as watch:
        while not (solver.finished or supervision.stop_asked):
            solver.step()
            steps += 1
            supervision.note_progress()
            seconds = watch.seconds
            trace.note(seconds, steps, solver.size)
            if seconds >= order.seconds or (order.until_divisible and solver.divisible):
                break
        seconds = watch.seconds
    found = None
    if solver.size > order.size_to_beat:
        found = _verified(order.instance, solver.best(), solver.origin, supervision)
        if found.code.size != solver.size:
            raise InvalidCodeError(f"the solver reports {solver.size} words but gave {found.code.size}")
    state = None if solver.finished or order.is_branch else checkpoint.encode(solver.save())
    learned = _new_lessons(solver, known, is_alone=order.lessons is None)
    return SliceResult(seconds, steps, solver.size, state, found, solver.divisible, learned, trace.points)


def _teach(solver: Solver, lessons: tuple[PackedLesson, ...]) -> dict[str, float]:
    """Gives the solver the lessons that beat its own. Returns the best merit now known on each topic."""
    known = {lesson.topic: lesson.merit for lesson in solver.lessons()}
    for topic, merit, data, _ in lessons:
        if merit > known.get(topic, -math.inf):
            solver.learn(Lesson(topic, merit, checkpoint.decode(data)))
            known[topic] = merit
    return known


def _new_lessons(solver: Solver, known: dict[str, float], is_alone: bool) -> tuple[PackedLesson, ...]:
    """Returns the solver's lessons that beat the merit that was `known` on their topics.

    If the search `is_alone` on its instance, only the lessons that serve neighbouring instances are returned.
    """
    return tuple(
        PackedLesson(topic, merit, checkpoint.encode(content), serves_neighbours)
        for topic, merit, content, serves_neighbours in solver.lessons()
        if merit > known.get(topic, -math.inf) and (serves_neighbours or not is_alone)
    )


def _derive(order: DerivationOrder, code: Code | None, supervision: Supervision) -> Outcome:
    """Derives a code for each target of the order, and returns those that are large enough.

    They come from the instance's best `code`, if that is given, and from the order's lessons. If the driver
    asks for a stop before the last target, the outcome is `Lost`.
    """
    ways = [
        partial(derive_from_lesson, order.instance, checkpoint.decode(each.data)) for each in order.lessons
    ]
    if code is not None:
        ways.append(partial(derive, order.instance, code))
    found = []
    for target, size_to_beat in order.targets.items():
        if supervision.stop_asked:
            return Lost()
        best = None
        for way in ways:
            best = way(target, best.code.size if best else size_to_beat) or best
        if best:
            found.append(_verified(target, best.code, best.step, supervision))
        supervision.note_progress()
    return DerivedCodes(found)


def _verified(instance: Instance, code: Code, how: str | None, supervision: Supervision) -> FoundCode:
    """Verifies the code and returns it with `how` it was found. Raises InvalidCodeError if it is false."""
    with supervision.long_operation():
        return FoundCode(verify(instance, code), how)
