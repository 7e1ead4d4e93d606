"""Which instances have a best code that has not yet been used to derive codes for their neighbours.

That is so while the code is larger than its entry's stored `derived_size`, so the queue can be rebuilt after
a crash. An instance also waits here with lessons that serve its neighbours, and those a crash may lose.
"""

from collections.abc import Iterable

from campaign.scheduling.accounts import MAX_TRIES, Account
from solvers.codes.instance import Instance


class DerivationQueue:
    """The instances that wait for a derivation.

    One whose code came from search is urgent. One whose code was itself derived is deferred until its next
    slice, which often replaces that code, or until a worker has nothing else to do.
    """

    def __init__(self, accounts: Iterable[Account]) -> None:
        """Starts with the instances of these accounts waiting, all as urgent."""
        self._urgent: dict[Instance, None] = {}
        self._deferred: dict[Instance, None] = {}
        self._running: set[Instance] = set()
        for account in accounts:
            self.add(account, urgent=True)

    def __len__(self) -> int:
        """Returns how many derivations are waiting or running."""
        return len(self._urgent) + len(self._deferred) + len(self._running)

    def add(self, account: Account, urgent: bool) -> None:
        """Queues the account's instance, unless it is already urgent or running, or has used up its tries."""
        instance = account.entry.instance
        if account.entry.failures >= MAX_TRIES or instance in self._running or instance in self._urgent:
            return
        self._deferred.pop(instance, None)
        (self._urgent if urgent else self._deferred)[instance] = None

    def take(self, include_deferred: bool) -> Instance | None:
        """Marks the next urgent instance as running and returns it, or returns None if there is none.

        With `include_deferred`, a deferred instance is taken when no urgent one waits.
        """
        queue = self._urgent or (self._deferred if include_deferred else {})
        instance = next(iter(queue), None)
        if instance is not None:
            del queue[instance]
            self._running.add(instance)
        return instance

    def finish(self, instance: Instance) -> None:
        """Notes that the derivation from the instance has ended, so that it can be queued again."""
        self._running.remove(instance)
