"""When a search ends."""

from dataclasses import dataclass, replace

from campaign.errors import InputError
from campaign.text.durations import parse_duration

# Short enough to wait for at a terminal.
DEFAULT_SECONDS = 10
# Longer, since a search with a count stops as soon as it has enough words.
DEFAULT_SECONDS_WITH_COUNT = 60
# About what one step of a solver takes.
_STEP_SECONDS = 0.02


@dataclass(frozen=True)
class Budget:
    """What a search may spend: either `seconds` of search time or a number of `steps`. The other is None.

    If `count` is not None, the search may end early once it has that many words.
    """

    seconds: float | None
    steps: int | None
    count: int | None

    @classmethod
    def of(cls, time: float | str | None, steps: int | None, count: int | None) -> "Budget":
        """Returns the budget for these arguments of `solve`. Without `time` or `steps` it has a default time.

        Raises InputError if both are given, or if a value cannot be used.
        """
        if count is not None and count < 1:
            raise InputError(f"the count {count} asks for no word; give 1 or more")
        if steps is None:
            default = DEFAULT_SECONDS if count is None else DEFAULT_SECONDS_WITH_COUNT
            return cls(default if time is None else parse_duration(time), None, count)
        if time is not None:
            raise InputError("--time and --steps are two ways to end the search; give only one")
        if steps < 1:
            raise InputError(f"{steps} steps would search nothing; give 1 or more")
        return cls(None, steps, count)

    def share_spent(self, seconds: float, steps: int) -> float:
        """Returns the fraction of the budget that `seconds` or `steps` use up, whichever it is counted in."""
        return seconds / self.seconds if self.seconds else steps / (self.steps or 1)

    @property
    def work(self) -> float:
        """About how many nanoseconds the budget lasts."""
        return 1e9 * (self.seconds or _STEP_SECONDS * (self.steps or 0))

    def less(self, seconds: float, steps: int) -> "Budget":
        """Returns what is left after `seconds` and `steps`. That is always enough for one more step."""
        if self.seconds is None:
            return replace(self, steps=max((self.steps or 0) - steps, 1))
        return replace(self, seconds=max(self.seconds - seconds, _STEP_SECONDS))
