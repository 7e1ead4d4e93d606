"""The process that owns an embedded Ray. `campaign.cluster.embedded` starts it, with the quiet settings.

It writes Ray's address to a file, and lives until its standard input closes. So it also outlives a driver
that is killed, just long enough to end Ray's processes and remove their files.
"""

import ctypes
import os
import resource
import shutil
import sys
import threading
import traceback
from contextlib import suppress
from pathlib import Path

import psutil

from campaign.cluster import ray_internals

ADDRESS_FILE = "address"
# Room for the codes and checkpoints on their way to and from one worker.
_OBJECT_STORE_BYTES_PER_CORE = 256 << 20
# The object store gets at most an eighth of the memory, since the searches need the rest.
_MEMORY_DIVISOR = 8
# Ray refuses more on macOS, and more than 10 GB where /dev/shm is small. What does not fit goes to disk.
_LARGEST_OBJECT_STORE = 2 << 30
# Ray refuses less.
_SMALLEST_OBJECT_STORE = 75 << 20
# Ray keeps several files open for each worker, and the usual limit is 1,024. `ray.init` asks for this many.
_OPEN_FILES = 65536
_ADOPT_ORPHANS = 36  # PR_SET_CHILD_SUBREAPER


def main(folder: Path, workers: int) -> None:
    """Starts a Ray with `workers` cores and its files in `folder`, and never returns.

    It writes Ray's address to ADDRESS_FILE in the folder. If Ray could not start, that file is empty.
    """
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_ADOPT_ORPHANS, 1, 0, 0, 0)
    _raise_open_files_limit()
    threading.Thread(target=_clean_up_after_driver, args=(folder,)).start()
    try:
        size = object_store_bytes(workers, ray_internals.memory_bytes())
        address = ray_internals.start_head(folder, workers, size)
    except Exception:
        traceback.print_exc()
        address = ""
    (folder / "draft").write_text(address)
    (folder / "draft").rename(folder / ADDRESS_FILE)
    # Ray's processes are killed when the thread that started them ends, so this one must stay.
    threading.Event().wait()


def end_descendants(parent: psutil.Process) -> None:
    """Kills every process below `parent`."""
    with suppress(psutil.NoSuchProcess):
        family = parent.children(recursive=True)
        # Stopped first, so that none can start another between the listing and the kill.
        for process in family:
            with suppress(psutil.NoSuchProcess):
                process.suspend()
        for process in {*family, *parent.children(recursive=True)}:
            with suppress(psutil.NoSuchProcess):
                process.kill()


def object_store_bytes(workers: int, memory: int) -> int:
    """Returns the size for Ray's object store, on a machine or in a container with `memory` bytes."""
    wanted = min(_OBJECT_STORE_BYTES_PER_CORE * workers, memory // _MEMORY_DIVISOR)
    return max(_SMALLEST_OBJECT_STORE, min(wanted, _LARGEST_OBJECT_STORE))


def _raise_open_files_limit() -> None:
    """Raises this process's limit on open files, which Ray's processes inherit, towards _OPEN_FILES."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = _OPEN_FILES if hard == resource.RLIM_INFINITY else min(hard, _OPEN_FILES)
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, wanted), hard))


def _clean_up_after_driver(folder: Path) -> None:
    """Waits until the driver closes our standard input or dies, then ends Ray and removes its files."""
    os.read(sys.stdin.fileno(), 1)
    with suppress(ChildProcessError):
        while True:
            end_descendants(psutil.Process())
            os.wait()
    shutil.rmtree(folder, ignore_errors=True)
    os._exit(0)


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
