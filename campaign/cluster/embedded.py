"""A private Ray on this machine's cores, for the length of one launch."""

import math
import os
import shutil
import site
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from campaign.cluster import head
from campaign.cluster.connection import connected, import_ray
from campaign.cluster.quiet import quiet_environment
from campaign.errors import InputError

# Ray adds about 70 characters to name its sockets, whose paths may have 103.
_LONGEST_TEMP_FOLDER = 16
# How long the head process gets to clean up before it is killed, so that Ctrl-C stays quick.
_ENDING_SECONDS = 1.5
# Short, so that waiting for Ray's address adds little to start-up.
_POLL_SECONDS = 0.05


def local_cores() -> int:
    """Returns how many cores this process may use, within its affinity and its container's quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    for files in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):
        with suppress(OSError, ValueError):
            quota, period = map(
                int, " ".join(Path("/sys/fs/cgroup", each).read_text() for each in files).split()
            )
            return min(cores, math.ceil(quota / period)) if quota > 0 else cores
    return cores


@contextmanager
def embedded_ray(workers: int, pause: Callable[[float], None]) -> Iterator[None]:
    """Starts a Ray with `workers` cores and connects to it. After the block it ends Ray and its files.

    `pause` is called with the seconds to wait, and may raise to give up. Raises InputError if Ray cannot
    start.
    """
    short = len(tempfile.gettempdir()) <= _LONGEST_TEMP_FOLDER
    folder = Path(tempfile.mkdtemp(prefix="ray-", dir=None if short else "/tmp"))
    environment = quiet_environment(folder) | _same_package()
    with (folder / "head.log").open("wb") as log:
        # In a session of its own, Ray misses the signals meant for the driver and can finish its slices.
        owner = subprocess.Popen(
            [sys.executable, "-P", "-m", head.__name__, str(folder), str(workers)],
            stdin=subprocess.PIPE,
            stdout=log,
            stderr=log,
            env=environment,
            start_new_session=True,
        )
    try:
        import_ray(loopback=True)
        with connected(_wait_for_address(owner, folder, pause), pause, environment["RAY_AUTH_TOKEN"]):
            yield
    finally:
        try:
            owner.communicate(timeout=_ENDING_SECONDS)
        except subprocess.TimeoutExpired:
            head.end_descendants(psutil.Process(owner.pid))
            owner.kill()
            owner.wait()
        shutil.rmtree(folder, ignore_errors=True)


def _same_package() -> dict[str, str]:
    """Returns the environment variables that make workers import the driver's copy of this package.

    None are needed if that copy is the installed one.
    """
    root = str(Path(__file__).parents[2])
    if root in (*site.getsitepackages(), site.getusersitepackages()):
        return {}
    return {"PYTHONPATH": os.pathsep.join(filter(None, [root, os.environ.get("PYTHONPATH")]))}


def _wait_for_address(owner: subprocess.Popen[bytes], folder: Path, pause: Callable[[float], None]) -> str:
    """Returns Ray's address, once the head process `owner` has written it into `folder`.

    Raises InputError, with the last line of the head's log, if Ray could not start.
    """
    file = folder / head.ADDRESS_FILE
    while not file.exists() and owner.poll() is None:
        pause(_POLL_SECONDS)
    if file.exists() and (address := file.read_text()):
        return address
    cause = (folder / "head.log").read_text(errors="replace").strip().rpartition("\n")[2]
    raise InputError(
        f"Ray could not start on this machine: {cause or 'its process died'}; check the free memory and the "
        f"free space in {folder.parent}, or use a running cluster with --address"
    )
