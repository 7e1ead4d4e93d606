"""The agent: one small Ray actor on each node, through which the driver reaches the node's running tasks.

Calls go straight from the driver to an actor. So they cost Ray's head nothing, and work while it is down.
"""

from pathlib import Path

import ray

from campaign.cluster.heartbeat import ControlFolder


# It keeps nothing in memory, so Ray may restart it and repeat a call while the node's tasks run on.
@ray.remote(num_cpus=0, max_restarts=-1, max_task_retries=-1, enable_task_events=False)
class Agent:
    """Reads and writes one node's `ControlFolder` on behalf of the driver.

    Ray ends the agent when the driver leaves or dies.
    """

    def __init__(self) -> None:
        context = ray.get_runtime_context()
        # Beside Ray's logs, the folder is removed with them. Several nodes may share that place.
        session = Path(context.get_temp_dir(), context.get_session_name())
        self._folder = ControlFolder(session / "campaign" / f"{context.get_job_id()}-{context.get_node_id()}")

    def open(self) -> ControlFolder:
        """Makes the folder, and returns it for the driver to pass to each task."""
        self._folder.path.mkdir(parents=True, exist_ok=True)
        return self._folder

    def heartbeats(self, numbers: list[int]) -> dict[int, int]:
        """Returns the latest heartbeat of each of these tasks that is running, by the task's number."""
        return self._folder.heartbeats(numbers)

    def ask_to_stop(self) -> None:
        """Asks all tasks of this launch on the node to save their state and return."""
        self._folder.ask_to_stop()
