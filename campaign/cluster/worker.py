"""What a Ray task does: one slice of search or one derivation, with every code verified."""

import traceback
from pathlib import Path
from typing import Any

from numba.core import event

from campaign.cluster.heartbeat import Channel, Pulse
from campaign.cluster.warming import warm
from campaign.scheduling.orders import (
    DerivationOrder,
    DerivedCodes,
    Failed,
    Found,
    Lost,
    Outcome,
    Searched,
    SliceOrder,
    Task,
    Unreadable,
)
from solvers import checkpoint, registry
from solvers.code import Code
from solvers.derivation.derive import derive
from solvers.errors import InvalidCodeError
from solvers.instance import Instance
from solvers.stopwatch import Stopwatch
from solvers.verifier.check import verify

_ERROR_LENGTH = 500


def perform(channel: Channel, task: Task) -> Outcome:
    with (
        Pulse(channel, task.order.number) as pulse,
        event.install_listener("numba:compiler_lock", _Compiling(pulse)),
    ):
        if pulse.stop_asked:
            return Lost()
        try:
            code = None if task.code is None else Code.from_bytes(task.code)
            if isinstance(task.order, SliceOrder):
                return _search(task.order, code, task.checkpoint, pulse)
            assert code is not None
            return _derive(task.order, code, pulse)
        except Exception as error:
            return Failed(_describe(error))


def _search(order: SliceOrder, start: Code | None, saved: bytes | None, pulse: Pulse) -> Outcome:
    with pulse.excused():
        warm(order.solver)
    solver = registry.create(order.solver, order.instance, order.parameters, order.seed)
    if saved is not None:
        try:
            solver.restore(checkpoint.decode(saved))
        except MemoryError:
            raise
        except Exception:  # The state of another version of the solver can fail in any way.
            return Unreadable()
    if start is not None:
        solver.offer(start)
    steps = 0
    with Stopwatch() as watch:
        while not (solver.finished or pulse.stop_asked) and (steps == 0 or watch.seconds < order.seconds):
            solver.step()
            steps += 1
            pulse.tick()
        seconds = watch.seconds
    found = None
    if solver.size > order.beat:
        found = _verified(order.instance, solver.best(), solver.origin, pulse)
        if found.size != solver.size:
            raise InvalidCodeError(f"the solver reports {solver.size} words but gave {found.size}")
    return Searched(
        seconds, steps, solver.size, None if solver.finished else checkpoint.encode(solver.save()), found
    )


def _derive(order: DerivationOrder, code: Code, pulse: Pulse) -> Outcome:
    found = []
    for target, beat in order.targets.items():
        if pulse.stop_asked:
            return Lost()
        if derived := derive(order.instance, code, target, beat):
            found.append(_verified(target, derived.code, derived.step, pulse))
        pulse.tick()
    return DerivedCodes(found)


def _verified(instance: Instance, code: Code, how: str | None, pulse: Pulse) -> Found:
    with pulse.excused():
        verify(instance, code)
    return Found(instance, len(code), code.to_bytes(), how)


def _describe(error: Exception) -> str:
    place = traceback.extract_tb(error.__traceback__)[-1]
    where = "/".join(Path(place.filename).parts[-2:])
    return f"{type(error).__name__}: {str(error)[:_ERROR_LENGTH]} (at {where}:{place.lineno})"


class _Compiling(event.Listener):
    """Compiling is never a hang, also of a kernel that the warm-up missed."""

    def __init__(self, pulse: Pulse) -> None:
        self._pulse = pulse

    def on_start(self, _: Any) -> None:
        self._pulse.excuse(1)

    def on_end(self, _: Any) -> None:
        self._pulse.excuse(-1)
