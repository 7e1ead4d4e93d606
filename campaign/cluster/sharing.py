"""Sends a task's large inputs so that all the branches which start from them share one copy."""

from dataclasses import dataclass, replace
from typing import Any
from weakref import WeakValueDictionary

import ray

from campaign.scheduling.lessons import PackedLesson
from campaign.scheduling.orders import Order, SliceOrder, Task

# Smaller values travel inside the task, which is quicker than having the node fetch them from the store.
_LEAST_SHARED_BYTES = 10_000


@dataclass
class StoredValue:
    """A value and its reference in Ray's object store. Holding the value keeps its `id` from reuse."""

    value: object
    reference: Any


class SharedInputs:
    """Puts a branch's code, checkpoint and lessons in Ray's object store, once for all who need them.

    Each node then fetches a value once. Values are told apart by identity, since the driver hands the same
    object to every branch until that changes.
    """

    def __init__(self) -> None:
        self._stored: WeakValueDictionary[int, StoredValue] = WeakValueDictionary()

    def split(self, task: Task) -> tuple[tuple[Any, ...], list[StoredValue]]:
        """Returns the arguments from which `join` rebuilds the task, and the stored values among them.

        A value stays in the store for as long as the caller holds its `StoredValue`.
        """
        order, code, checkpoint = task
        if not (isinstance(order, SliceOrder) and order.is_branch):
            return (order, code, checkpoint, None), []
        values = (code, checkpoint, order.lessons)
        stored = [self._store(value) if _size(value) >= _LEAST_SHARED_BYTES else None for value in values]
        arguments = [each.reference if each else value for value, each in zip(values, stored, strict=True)]
        return (replace(order, lessons=None), *arguments), [each for each in stored if each]

    def _store(self, value: object) -> StoredValue:
        """Puts the value in Ray's object store, unless this very object is there already."""
        if (stored := self._stored.get(id(value))) is None:
            stored = self._stored[id(value)] = StoredValue(value, ray.put(value))
        return stored


def join(
    order: Order, code: bytes | None, checkpoint: bytes | None, lessons: tuple[PackedLesson, ...] | None
) -> Task:
    """Rebuilds a task on its worker, where Ray has put each value in the place of its reference."""
    if isinstance(order, SliceOrder) and lessons is not None:
        order = replace(order, lessons=lessons)
    return Task(order, code, checkpoint)


def _size(value: bytes | tuple[PackedLesson, ...] | None) -> int:
    """Returns the bytes in a code, a checkpoint or some lessons. None has 0."""
    return len(value) if isinstance(value, bytes) else sum(len(lesson.data) for lesson in value or ())
