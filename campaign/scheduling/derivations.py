"""Which best codes still have to be offered to their neighbours.

A code is owed a derivation while it is larger than its entry's `derived_size`, so the debt survives a crash.
"""

from collections.abc import Iterable

from campaign.scheduling.budgets import TRIES, Account
from solvers.instance import Instance


class Derivations:
    """A code that search found is due at once. A derived one waits for its instance's next slice, which
    often replaces it, or for a worker with nothing else to do."""

    def __init__(self, owed: Iterable[Account]) -> None:
        self._due: dict[Instance, None] = {}
        self._waiting: dict[Instance, None] = {}
        self._running: set[Instance] = set()
        for account in owed:
            self.owe(account, due=True)

    def __len__(self) -> int:
        return len(self._due) + len(self._waiting) + len(self._running)

    def owe(self, account: Account, due: bool) -> None:
        instance = account.entry.instance
        if account.entry.failures >= TRIES or instance in self._running or instance in self._due:
            return
        self._waiting.pop(instance, None)
        (self._due if due else self._waiting)[instance] = None

    def take(self, even_waiting: bool) -> Instance | None:
        queue = self._due or (self._waiting if even_waiting else {})
        instance = next(iter(queue), None)
        if instance is not None:
            del queue[instance]
            self._running.add(instance)
        return instance

    def finish(self, instance: Instance) -> None:
        self._running.remove(instance)
