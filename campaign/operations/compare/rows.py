"""Tidy rows: one for each run, or one for each improvement of each run."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from campaign.errors import InputError
from campaign.operations.compare import sentences
from campaign.operations.compare.selection import Selection, has_begun
from campaign.operations.compare.sentences import LeftOut
from campaign.running.runs import Run


@dataclass
class RunRow:
    """A run as it stands now, or at one of its improvements.

    Attributes
    ----------
    n, d, rc, gc_min, gc_max, max_run, metric, avoid, max_stem
        The constraints, as in `Instance`.
    campaign : str
    variant : str
        The solver with the values of its swept parameters, such as `sa(focus=0.5)`.
    solver : str
    parameters : dict
        What the solver was given. Parameters that are not listed had their defaults.
    seed : int
    size : int
    cpu_seconds : float
    steps : int
        The search that the run had used by then. `solve` repeats an independent run from its `solver`,
        `parameters`, `seed` and `steps`.
    repeat : int
        Which of the variant's repeats on this instance it is, from 0.
    independent : bool or None
        False if the run was offered codes from elsewhere. None if an earlier version began it.
    failed : bool
        Whether the run was given up after repeated errors.
    seed_text : str
        The seed with an underscore between each three digits. Spreadsheets, R and JavaScript round a number
        of 19 digits, but leave this alone. `solve --seed` and Python's `int` read it.
    """

    n: int
    d: int
    rc: bool
    gc_min: int
    gc_max: int
    max_run: int | None
    metric: str
    avoid: tuple[str, ...]
    max_stem: int | None
    campaign: str
    variant: str
    solver: str
    parameters: dict[str, Any]
    seed: int
    size: int
    cpu_seconds: float
    steps: int
    repeat: int
    independent: bool | None
    failed: bool
    seed_text: str


class RunRows:
    """The rows that `compare` gives for `runs` or `trace`. Iterate over it to get each `RunRow`.

    The rows are read from the database anew each time, since the traces of a large campaign may not fit in
    memory. `pandas.DataFrame(rows)` makes a table of them.

    Attributes
    ----------
    trace : bool
        Whether a row is an improvement, and not a run.
    notes : tuple of str
        What the rows lack, in sentences.
    """

    def __init__(self, selection: Selection, trace: bool) -> None:
        """Reads the runs once without their traces, so that a bad choice fails before anything is written."""
        self._selection = selection
        self.trace = trace
        begun = untraced = 0
        left_out: Counter[LeftOut] = Counter()
        for run in selection.read(traces=False):
            if has_begun(run):
                begun += 1
                untraced += not run.has_trace
            else:
                left_out[LeftOut.FAILED if run.failed else LeftOut.NOT_STARTED] += 1
        if not begun:
            raise InputError(sentences.nothing_to_compare(left_out))
        self.notes = tuple(sentences.row_notes(left_out, untraced, trace))

    def __iter__(self) -> Iterator[RunRow]:
        return (_row(run, *state) for run, state in self.states())

    def states(self) -> Iterator[tuple[Run, tuple[float, int, int]]]:
        """Yields each row's run, with the CPU seconds, steps and size that the row shows."""
        for run in filter(has_begun, self._selection.read(traces=self.trace)):
            for state in run.trace if self.trace else [(run.cpu_seconds, run.steps, run.size)]:
                yield run, state


def _row(run: Run, cpu_seconds: float, steps: int, size: int) -> RunRow:
    """Returns the row that shows `run` as it stood at this time, number of steps and size."""
    return RunRow(
        **vars(run.instance),
        campaign=run.campaign,
        variant=run.variant,
        solver=run.solver,
        parameters=run.parameters,
        seed=run.seed,
        size=size,
        cpu_seconds=cpu_seconds,
        steps=steps,
        repeat=run.repeat,
        independent=run.independent,
        failed=run.failed,
        seed_text=f"{run.seed:_}",
    )
