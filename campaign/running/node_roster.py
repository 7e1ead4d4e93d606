"""Which of a cluster's nodes are given work, which are checked, and which are set aside.

`campaign.scheduling.node_health` says when a node is suspect or set aside, and what a check is. News of a
node that has left the cluster is ignored.
"""

from collections.abc import Callable, Collection, Mapping

from campaign.errors import InputError
from campaign.scheduling.node_health import FIRST_REST_SECONDS, NodeHealth, Subject
from storage.state import BadNode


class EveryNodeBadError(InputError):
    """No node of the cluster can run the campaign's jobs."""


class NodeRoster:
    """The health of each node that is present, by name. `say` tells the user of every change."""

    def __init__(self, say: Callable[[str], None], clock: Callable[[], float]) -> None:
        self.health: dict[str, NodeHealth] = {}
        self.troubled: dict[str, NodeHealth] = {}
        """The nodes that are suspect or set aside, and so get no work."""
        self._say = say
        self._clock = clock
        # While every node is set aside: those that have yet to fail one last check.
        self._last_chances: set[str] | None = None

    @property
    def usable(self) -> list[str]:
        """The names of the nodes that are not set aside. That includes the suspect ones."""
        return [name for name, health in self.health.items() if not health.is_aside]

    @property
    def bad_nodes(self) -> tuple[BadNode, ...]:
        """The nodes that are set aside, each with its latest error."""
        return tuple(BadNode(name, health.error) for name, health in self.troubled.items() if health.is_aside)

    def update(self, present: Mapping[str, int]) -> None:
        """Makes the roster hold the nodes that are `present`, which are given by name.

        If all of them are set aside, each gets one last check. Raises EveryNodeBadError once all have failed
        that too.
        """
        if present.keys() != self.health.keys():
            self.health = {name: self.health.get(name) or NodeHealth() for name in present}
            self.troubled = {name: health for name, health in self.troubled.items() if name in present}
        if len(self.bad_nodes) < len(self.health) or not self.health:
            self._last_chances = None
        elif self._last_chances is None:
            # The wait also lets other nodes join, as they may while a cluster starts.
            self._last_chances = set(self.health)
            for health in self.health.values():
                health.check_at = self._clock() + FIRST_REST_SECONDS
        elif self._last_chances.isdisjoint(self.health):
            causes = "".join(f"\n  {node.name}: {node.error}" for node in self.bad_nodes)
            raise EveryNodeBadError(
                f"every node fails the jobs that it is given, so the campaign has stopped:{causes}\n"
                "Mend what the errors name, or add a node that works. No job has lost a try to them."
            )

    def due_for_a_check(self) -> list[str]:
        """Returns the names of the suspect nodes, and of those set aside whose rest is over."""
        now = self._clock()
        return [
            name
            for name, health in self.troubled.items()
            if (health.is_suspect if health.check_at is None else health.check_at <= now)
        ]

    def note_good_slice(self, name: str, task: int, is_check: bool) -> None:
        """Records that the slice numbered `task` succeeded on the node.

        A node that is set aside is taken back if the slice was a check.
        """
        if (health := self.health.get(name)) is None:
            return
        health.note_good_slice(task)
        if is_check and health.is_aside:
            health.take_back()
            self._say(f"node {name} works again")
        if not (health.is_aside or health.is_suspect):
            self.troubled.pop(name, None)

    def note_failure(self, name: str, subject: Subject, error: str, next_task: int, is_check: bool) -> None:
        """Records that the subject failed on the node, and sets the node aside if it fails everything.

        `next_task` is the number that the next task will get. A node that is already set aside, and fails a
        check, begins another rest.
        """
        if (health := self.health.get(name)) is None:
            return
        health.note_failure(subject, error, next_task, is_check)
        if health.is_suspect:
            self.troubled[name] = health
        if not health.is_aside and health.fails_everything:
            self.set_aside(name)
        elif health.is_aside and is_check:
            health.set_aside(self._clock())
            if self._last_chances:
                self._last_chances.discard(name)

    def blame(self, names: Collection[str], subject: Subject) -> None:
        """Records that the subject, which failed on these nodes, has succeeded on another.

        A node is set aside once that has happened with several subjects.
        """
        for name in names:
            if (health := self.health.get(name)) and not health.is_aside:
                health.at_fault.add(subject)
                # The last node stays, since it may still run most of the jobs.
                if health.fails_what_others_run and len(self.usable) > 1:
                    self.set_aside(name)

    def set_aside(self, name: str) -> None:
        """Gives the node no more work until it passes a check, and tells the user."""
        health = self.troubled[name] = self.health[name]
        health.set_aside(self._clock())
        self._say(f"bad node {name}: {health.error}; it is left out, and will be tried again later")
