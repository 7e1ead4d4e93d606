"""Every use of Ray's private and experimental API, which any release of Ray may change.

After an upgrade of Ray, `tests/campaign/cluster/test_ray_internals.py` names what is gone. Each function
imports Ray itself, because Ray must not be imported before `connection.import_ray` has chosen its settings.
"""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

EMBEDDED_SYSTEM_CONFIG = {
    # By default Ray runs its workers at a lower priority than other programs.
    "worker_niceness": 0,
    # Notice within seconds that the node has died.
    "health_check_initial_delay_ms": 0,
    "health_check_period_ms": 1000,
    # Nothing reads these reports, and making them takes time from the search.
    "raylet_report_resources_period_milliseconds": 1000,
    "enable_metrics_collection": False,
    "task_events_report_interval_ms": 0,
}


class NodeInfo(NamedTuple):
    """What the head knows of a live node."""

    hostname: str
    cores: int


def start_head(folder: Path, cores: int, object_store_bytes: int) -> str:
    """Starts a one-node Ray that keeps its files in `folder`, and returns its address."""
    from ray._private.node import Node
    from ray._private.parameter import RayParams

    class NodeWithoutApiServer(Node):
        """`ray.init` always starts the API server, which makes usage reports. A campaign does not need it."""

        def start_api_server(self, **_: Any) -> None:
            pass

    parameters = RayParams(
        num_cpus=cores,
        num_gpus=0,
        object_store_memory=object_store_bytes,
        temp_dir=str(folder),
        include_dashboard=False,
        include_log_monitor=False,
        no_monitor=True,
        _system_config=dict(EMBEDDED_SYSTEM_CONFIG),
    )
    head = NodeWithoutApiServer(parameters, head=True, shutdown_at_exit=False, ray_init_cluster=True)
    return head.gcs_address


def memory_bytes() -> int:
    """Returns this machine's memory as Ray counts it, which is within a container's limit."""
    from ray._common.utils import get_system_memory

    return get_system_memory()


@contextmanager
def driver_overrides(loopback: bool) -> Iterator[None]:
    """Patches, until the block ends, those behaviours of Ray in the driver that have no public setting.

    With `loopback`, Ray also keeps to the loopback address.
    """
    from ray._private import ray_constants, utils, worker

    overrides = [
        # With this off, Ray uses the loopback address and does not look up the machine's own.
        (ray_constants, "ENABLE_RAY_CLUSTER", ray_constants.ENABLE_RAY_CLUSTER and not loopback),
        # Ray's native handler would answer SIGTERM with a stack trace, and abort the process 3 s later.
        (ray_constants, "RAY_DISABLE_FAILURE_SIGNAL_HANDLER", True),
        # Ray would publish the command line, which may hold a database password, to the whole cluster.
        (utils, "get_entrypoint_name", lambda: "campaign"),
        # Ray would report lost nodes and workers on standard output, in colour; the driver does that.
        (worker, "print_to_stdstream", lambda *_, **__: None),
    ]
    with ExitStack() as restore:
        for module, name, value in overrides:
            restore.callback(setattr, module, name, getattr(module, name))
            setattr(module, name, value)
        yield


def forget_token() -> None:
    """Makes Ray read its authentication token again. It would keep the first one for the whole process."""
    from ray._raylet import AuthenticationTokenLoader

    AuthenticationTokenLoader.instance().reset_cache()


def require_token() -> None:
    """Raises Ray's AuthenticationError if authentication is on and this process has no token."""
    from ray._private.authentication.authentication_token_setup import ensure_token_if_auth_enabled

    ensure_token_if_auth_enabled(create_token_if_missing=False)


def contact_head(address: str) -> None:
    """Returns once a Ray head has answered at the address, without joining its cluster."""
    from ray._raylet import GcsClient

    GcsClient(address=address)


def has_node_here(address: str, timeout: float) -> bool:
    """Returns whether a live node of the cluster runs on this machine.

    Without one, `ray.init` would wait for a minute. `timeout` is the seconds that the head has to answer.
    """
    from ray._private.services import find_node_ids
    from ray._raylet import GcsClient

    nodes = GcsClient(address=address).get_all_node_info(timeout=timeout).values()
    return not find_node_ids().isdisjoint(node.node_id.hex() for node in nodes if node.state == node.ALIVE)


def isolated_job_config() -> Any:
    """Returns a `JobConfig` under which workers do not import from the driver's working directory.

    By default they would.
    """
    from ray.job_config import JobConfig

    return JobConfig(_client_job=True)


def local_cluster_address() -> str:
    """Returns the address that `ray.init("auto")` would use. Raises ConnectionError if there is none."""
    from ray._private.services import get_ray_address_from_environment

    return get_ray_address_from_environment("auto", None)


def live_nodes(timeout: float) -> dict[str, NodeInfo]:
    """Returns the live nodes by id. Raises RayError if the head does not answer in `timeout` seconds.

    `ray.nodes()` has no timeout, so with a dead head it would block even Ctrl-C.
    """
    from ray.experimental.internal_kv import internal_kv_get_gcs_client

    return {
        node.node_id.hex(): NodeInfo(node.node_manager_hostname, int(node.resources_total.get("CPU", 0)))
        for node in internal_kv_get_gcs_client().get_all_node_info(timeout=timeout).values()
        if node.state == node.ALIVE
    }
