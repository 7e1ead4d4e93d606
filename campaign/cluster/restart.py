"""The program through which `cluster.yaml` starts Ray: `python -m campaign.cluster.restart [ray start ...]`.

It ends the Ray that it started on this machine before, and no other. Then it runs the command, if there is
one, with a temporary folder that is empty. So a head forgets which workers it had, and sets up all of them.
"""

import getpass
import os
import shutil
import sys
from contextlib import suppress
from pathlib import Path

import psutil

from campaign.cluster.head import end_descendants

# Ray's processes leave their parent, so they are recognised by this variable, which they inherit.
_MARK = "CAMPAIGN_RAY_FOLDER"
# A killed process frees its ports at once, unless a disk holds it up.
_ENDING_SECONDS = 10.0


def restart(folder: Path, command: list[str]) -> None:
    """Kills the Ray that was started with this `folder`, then replaces this process with `command`.

    The command gets the folder, emptied, as Ray's temporary folder. If `command` is empty, the function
    returns after the killing.
    """
    ours = [process for process in psutil.process_iter() if _is_marked(process, folder)]
    for process in ours:
        end_descendants(process)
        with suppress(psutil.NoSuchProcess):
            process.kill()
    psutil.wait_procs(ours, _ENDING_SECONDS)
    if not command:
        return
    shutil.rmtree(folder, ignore_errors=True)
    try:
        folder.mkdir(mode=0o700)
        # The `ray` to run is the one that is installed beside this Python.
        path = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", os.defpath)])
        settings = {_MARK: str(folder), "RAY_TMPDIR": str(folder), "PATH": path}
        os.execvpe(command[0], command, os.environ | settings)
    except OSError as error:
        sys.exit(f"error: cannot run {command[0]} with the folder {folder}: {error}")


def _is_marked(process: psutil.Process, folder: Path) -> bool:
    """Returns whether this is another process that descends from an earlier `restart` with this folder."""
    with suppress(psutil.Error):
        return process.pid != os.getpid() and process.environ().get(_MARK) == str(folder)
    return False


if __name__ == "__main__":
    restart(Path(f"/tmp/ray-{getpass.getuser()}"), sys.argv[1:])
