"""What the scheduler asks a worker to do, and what comes back. Workers see nothing else of a campaign.

A campaign stores several codes for an instance, each in a named *slot*: one for each variant, one for derived
codes, and one for each place from which it has copied a code to start from.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

from campaign.scheduling.lessons import PackedLesson
from solvers.codes.instance import Instance
from solvers.verifier.verified import VerifiedCode
from storage.trace_points import TracePoint


@dataclass(frozen=True)
class SliceOrder:
    """Asks a worker to continue a job's search for a while."""

    number: int
    """Tells this order from all others of the launch."""
    instance: Instance
    slot: str | None
    """The slot of the stored code to offer to the solver first, if any."""
    job: int
    """The number of the job whose checkpoint the search starts from."""
    solver: str
    parameters: dict[str, Any]
    seed: int
    seconds: float
    """The CPU time to search for. A slice always makes at least one step."""
    size_to_beat: int
    """The worker verifies and returns its code only if that has more words than this."""
    is_branch: bool = False
    """Whether to search a copy of the job under a seed of its own. A branch returns no checkpoint."""
    lessons: tuple[PackedLesson, ...] | None = None
    """What the instance's other searches have learned.

    It is None if there are no others. The slice then returns only lessons that serve neighbouring instances.
    """
    until_divisible: bool = False
    """Whether to return as soon as more workers would help, because some are waiting."""
    steps_before: int = 0
    """The steps that its run has made so far, which decide how far the slice's trace is thinned."""

    def __str__(self) -> str:
        return f"{self.instance} {self.solver}"


@dataclass(frozen=True)
class DerivationOrder:
    """Asks a worker to derive codes for neighbouring instances, from the instance's best code or lessons."""

    number: int
    instance: Instance
    slot: str | None
    """The slot in which that code is stored. It is None if codes are to be derived from `lessons` instead."""
    size: int
    """The size of that code."""
    targets: dict[Instance, int]
    """Each neighbour, with the size that a code derived for it must exceed."""
    lessons: tuple[PackedLesson, ...] = ()
    """Lessons of the instance that serve its neighbours."""

    def __str__(self) -> str:
        return f"derivation from {self.instance}"


Order = SliceOrder | DerivationOrder


class Task(NamedTuple):
    """An order with the stored bytes that it needs: the code in its slot, and its job's checkpoint."""

    order: Order
    code: bytes | None
    checkpoint: bytes | None


class FoundCode(NamedTuple):
    """A code that a worker has found and verified."""

    code: VerifiedCode
    how: str | None
    """The member of `auto` that found it, or the step of derivation that made it."""


@dataclass(frozen=True)
class SliceResult:
    """What a slice has done."""

    seconds: float
    """The CPU time that its steps took."""
    steps: int
    size: int
    """The size of the search's best code, whether that was found or offered."""
    checkpoint: bytes | None
    """The search's new state. It is None for a branch, and once the search has reached its limit."""
    found: FoundCode | None
    """The code, if it beats the order's `size_to_beat`."""
    divisible: bool = True
    """Whether other workers could now usefully search beside this one."""
    lessons: tuple[PackedLesson, ...] = ()
    """What the search has learned in this slice, as far as others can use it."""
    trace: tuple[TracePoint, ...] = ()
    """The size that it started with and its improvements, with seconds and steps counted from its start."""


@dataclass(frozen=True)
class DerivedCodes:
    """A derivation's result: the codes that beat their targets."""

    found: list[FoundCode]


@dataclass(frozen=True)
class UnreadableCheckpoint:
    """The job's checkpoint could not be restored."""


@dataclass(frozen=True)
class Failed:
    """The task raised an exception or hung, which uses up one of its tries."""

    error: str


@dataclass(frozen=True)
class Lost:
    """The task was interrupted, which is not a failure."""

    crashed: bool = False
    """Whether its worker process died while its node lived on."""


Outcome = SliceResult | DerivedCodes | UnreadableCheckpoint | Failed | Lost
