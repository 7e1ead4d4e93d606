"""Records the improvements of one slice, step by step."""

from storage.trace_points import TracePoint, band_of


class SliceTrace:
    """Collects the points at which a slice's code grew, with seconds and steps counted from its start.

    The points are thinned: of those whose steps fall in one band (see `band_of`), only the last is kept.
    """

    def __init__(self, steps_before: int, size: int) -> None:
        """`steps_before` counts the run's earlier steps, and `size` is that of the code it starts with."""
        self._steps_before = steps_before
        self._size = size
        self._start = (TracePoint(0.0, 0, size),) if size else ()
        self._last_in_band: dict[int, TracePoint] = {}

    def note(self, seconds: float, steps: int, size: int) -> None:
        """Records a point if the code has grown. Call it after each step, with the slice's totals so far."""
        if size > self._size:
            self._size = size
            self._last_in_band[band_of(self._steps_before + steps)] = TracePoint(seconds, steps, size)

    @property
    def points(self) -> tuple[TracePoint, ...]:
        """The seconds, steps and size at each recorded improvement, in order of time.

        If the slice began with a code, the first point has that code's size, at 0 seconds and 0 steps.
        """
        return (*self._start, *self._last_in_band.values())
