"""How long a slice searches.

Short slices lose little in a crash, and let searches exchange what they have found. Long slices cost the
driver and the database less. So slices get longer as the cluster grows, and as the campaign does.
"""

from campaign.scheduling.accounts import Account
from campaign.scheduling.budgets import Budgets

SLICE_SECONDS = 30.0
"""The longest slice on a small cluster. A crash loses little, and checkpoints cost a small share of time."""
_USUAL_RESULTS_A_SECOND = 25
"""On a large cluster the longest slice grows, to keep the results near this rate."""
_NAMED_RESULTS_A_SECOND = 15
"""The rate for named solvers is lower, because all their results bring a checkpoint, and a branch's does not.

A usual checkpoint has 165 KB, and SQLite writes it twice. That makes about 7 MB a second.
"""
_MOST_RESULTS_A_SECOND = 250
"""Slices are not shortened so far that results would come faster than this.

Ray's own threads in the driver take about 2 ms for each, so this leaves them half of their time.
"""
_SHORT_SLICE_SECONDS = 0.5
"""Slices are not shortened below this, since restoring and saving a search takes some 20 ms."""
_MIN_SLICES = 3
"""An `auto` budget is cut into at least this many slices, so that neighbours can exchange codes midway."""
_MIN_ROUNDS = 8
"""Workers on one instance get at least this many slices each, so that they can build on each other's."""
_STAGGERED_FROM = 200
"""From this many workers on, slices differ in length, so that their results do not all come at once."""
_GOLDEN_RATIO = (1 + 5**0.5) / 2
"""The fractional parts of its multiples are spread evenly between 0 and 1, however many are taken."""


class SliceLengths:
    """Chooses the length of each slice, in CPU seconds."""

    def __init__(self, budgets: Budgets, longest: float | None, wall_time: float | None) -> None:
        """Prepares to cut the time that `budgets` grants into slices.

        `longest` is the most seconds that the user allows a slice, or None to let the cluster's size decide.
        `wall_time` is the seconds on the clock after which the launch ends, or None if it runs until the
        budgets are spent.
        """
        self._budgets = budgets
        self._longest = longest
        self._wall_time = wall_time
        self._count = 0

    def choose(self, account: Account, workers: int) -> float:
        """Returns the length of the account's next slice, on a cluster of this many workers."""
        rate = _USUAL_RESULTS_A_SECOND if account.shared else _NAMED_RESULTS_A_SECOND
        limit = self._longest or max(SLICE_SECONDS, workers / rate)
        shortest = min(limit, max(_SHORT_SLICE_SECONDS, workers / _MOST_RESULTS_A_SECOND))
        rounds = _MIN_ROUNDS if account.divisible and workers > self._budgets.open_instances else 1
        stagger = self._stagger(workers)
        if self._wall_time is not None:
            expected = self._wall_time * workers * self._budgets.proportion(account)
            wanted = min(limit, expected / _MIN_SLICES, self._wall_time / rounds)
            return max(wanted, min(shortest, expected)) * stagger
        left = self._budgets.left(account)
        if not account.shared:
            return min(_even_part(left, limit * stagger), limit)
        shortest = min(shortest, account.budget / _MIN_SLICES)
        # The account's weight has no say in the length, because the next find may change it.
        wanted = min(limit, self._budgets.even_allowance(account) / _MIN_SLICES)
        if account.divisible:
            # The shared time is spread over all workers, in ever shorter slices as it nears its end.
            for_each_worker = min(self._budgets.open_time / rounds, self._budgets.unclaimed) / workers
            wanted = min(wanted, max(shortest, for_each_worker))
        # The last of the shared time goes to a few accounts, rather than a few milliseconds to each.
        least = min(shortest * stagger, self._budgets.unclaimed)
        return max(min(_even_part(left, wanted * stagger), limit), least)

    def _stagger(self, workers: int) -> float:
        """Returns the factor by which to shorten the next slice, so that results do not all come at once.

        It is 1 on a small cluster. On a large one, successive calls spread it evenly from a half to 1.
        """
        self._count += 1
        return 1.0 if workers < _STAGGERED_FROM else 1 - self._count * _GOLDEN_RATIO % 1 / 2


def _even_part(seconds: float, wanted: float) -> float:
    """Cuts the seconds into equal parts of about the `wanted` length, and returns the length of one."""
    return seconds / max(1, round(seconds / wanted))
