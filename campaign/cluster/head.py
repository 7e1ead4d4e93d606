"""The process that owns an embedded Ray. `campaign.cluster.embedded` starts it, with the quiet settings.

It writes Ray's address to a file, and lives until its standard input closes. So it also outlives a driver
that is killed, just long enough to end Ray's processes and remove their files.
"""

import ctypes
import os
import shutil
import sys
import threading
import traceback
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

ADDRESS_FILE = "address"
_OBJECT_STORE_BYTES_PER_CORE = 256 << 20
_ADOPT_ORPHANS = 36  # PR_SET_CHILD_SUBREAPER


def main(folder: Path, workers: int) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_ADOPT_ORPHANS, 1, 0, 0, 0)
    threading.Thread(target=_clean_up_after_driver, args=(folder,)).start()
    try:
        address = _start_ray(folder, workers)
    except Exception:
        traceback.print_exc()
        address = ""
    (folder / "draft").write_text(address)
    (folder / "draft").rename(folder / ADDRESS_FILE)
    # Ray's processes share the fate of the thread that started them.
    threading.Event().wait()


def end_descendants(parent: psutil.Process) -> None:
    with suppress(psutil.NoSuchProcess):
        family = parent.children(recursive=True)
        # Stopped first, so that none can start another between the listing and the kill.
        for process in family:
            with suppress(psutil.NoSuchProcess):
                process.suspend()
        for process in {*family, *parent.children(recursive=True)}:
            with suppress(psutil.NoSuchProcess):
                process.kill()


def _start_ray(folder: Path, workers: int) -> str:
    from ray._private.node import Node
    from ray._private.parameter import RayParams

    class BareNode(Node):
        """`ray.init` always starts the process that makes usage reports; a campaign needs none of it."""

        def start_api_server(self, **_: Any) -> None:
            pass

    memory = min(_OBJECT_STORE_BYTES_PER_CORE * workers, psutil.virtual_memory().total // 8)
    parameters = RayParams(
        num_cpus=workers,
        num_gpus=0,
        object_store_memory=memory,
        temp_dir=str(folder),
        include_dashboard=False,
        include_log_monitor=False,
        no_monitor=True,
        _system_config={
            "worker_niceness": 0,
            "health_check_initial_delay_ms": 0,
            "health_check_period_ms": 1000,
            "raylet_report_resources_period_milliseconds": 1000,
            "enable_metrics_collection": False,
            "task_events_report_interval_ms": 0,
        },
    )
    return BareNode(parameters, head=True, shutdown_at_exit=False, ray_init_cluster=True).gcs_address


def _clean_up_after_driver(folder: Path) -> None:
    os.read(sys.stdin.fileno(), 1)
    with suppress(ChildProcessError):
        while True:
            end_descendants(psutil.Process())
            os.wait()
    shutil.rmtree(folder, ignore_errors=True)
    os._exit(0)


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
