"""Tells a bad node from a bad job, by what else succeeds and fails on the node.

A node is set aside on either of two kinds of evidence:

- It fails several different jobs in a row, and also its *checks*: single steps of jobs that should work.
- It fails several different jobs that then succeed on other nodes.

Tasks are numbered in the order of their submission. Only a task submitted after a failure can show that the
node was healthy, since an earlier one may have been past the point of failure by then.
"""

from dataclasses import dataclass, field

from solvers.codes.instance import Instance

Subject = int | tuple[int, int] | Instance
"""What can fail: a job, by its number; a branch, by that and its seed; or the derivation from an instance."""

# One or two failures can be chance, or the jobs' own.
SEVERAL = 3
# The job of a check can be bad too, so one failed check proves little.
_CHECKS = 2
# A node's rest doubles each time, so a passing fault costs seconds and a lasting one hardly any work.
FIRST_REST_SECONDS = 10.0
_LONGEST_REST_SECONDS = 600.0
# This many good slices in a row clear a node's record, so that rare accidents do not add up over days.
_CLEARING_RUN = 10


@dataclass
class NodeHealth:
    """What has lately failed and succeeded on one node."""

    error: str = ""
    """The message of its latest failure."""
    unexplained: dict[Subject, int] = field(default_factory=dict)
    """What has failed since it last proved healthy, each with the first task number that could prove that."""
    at_fault: set[Subject] = field(default_factory=set)
    """What has failed here and then succeeded on another node."""
    latest_good_task: int = -1
    """The highest number of a slice that has succeeded here."""
    good_in_a_row: int = 0
    failed_checks: int = 0
    rest_seconds: float = FIRST_REST_SECONDS
    """How long it will wait for a check when it is next set aside."""
    check_at: float | None = None
    """The time of its next check while it is set aside, and otherwise None."""

    @property
    def is_aside(self) -> bool:
        """Whether the node is set aside, and so gets only an occasional check."""
        return self.check_at is not None

    @property
    def is_suspect(self) -> bool:
        """Whether several different jobs have just failed here, so that it gets checks instead of work."""
        return len(self.unexplained) >= SEVERAL

    @property
    def fails_everything(self) -> bool:
        """Whether it is suspect and has failed its checks too."""
        return self.is_suspect and self.failed_checks >= _CHECKS

    @property
    def fails_what_others_run(self) -> bool:
        """Whether several jobs have failed here and then succeeded on other nodes."""
        return len(self.at_fault) >= SEVERAL

    def note_failure(self, subject: Subject, error: str, next_task: int, is_check: bool) -> None:
        """Records that the subject failed here. `next_task` is the number that the next task will get."""
        self.error, self.good_in_a_row = error, 0
        self.unexplained[subject] = next_task
        self.failed_checks += is_check

    def note_good_slice(self, task: int) -> None:
        """Records that the task of this number succeeded, which clears the failures from before it began."""
        self.latest_good_task = max(self.latest_good_task, task)
        self.unexplained = {subject: since for subject, since in self.unexplained.items() if since > task}
        if not self.unexplained:
            self.failed_checks = 0
        self.good_in_a_row += 1
        if self.good_in_a_row >= _CLEARING_RUN:
            self.at_fault.clear()
            self.rest_seconds = FIRST_REST_SECONDS

    def set_aside(self, now: float) -> None:
        """Gives the node a rest until its next check, and doubles the rest after that."""
        self.check_at = now + self.rest_seconds
        self.rest_seconds = min(2 * self.rest_seconds, _LONGEST_REST_SECONDS)

    def take_back(self) -> None:
        """Lets the node have work again, and forgets its failures."""
        self.check_at, self.failed_checks, self.good_in_a_row = None, 0, 0
        self.unexplained.clear()
        self.at_fault.clear()
