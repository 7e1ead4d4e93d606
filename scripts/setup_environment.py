"""Installs the package into .venv at the versions in pins.txt. `environment.sh` calls this when it is due."""

import fcntl
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FOLDER = ROOT / ".venv"
PYTHON = FOLDER / "bin" / "python"
# Present while pip runs, so that an install that was killed is not taken for a sound one.
UNFINISHED = FOLDER / "unfinished"
# The packages for each purpose include those for the ones before it. All but "run" name an extra.
PURPOSES = ("run", "docs", "test")


def set_up(purpose: str, stamp: str) -> int:
    FOLDER.mkdir(exist_ok=True)
    with open(FOLDER / "setup.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        ready = FOLDER / f"ready-to-{purpose}"
        if UNFINISHED.exists() or not _is_usable():
            _create()
        elif ready.exists() and ready.read_text() == stamp:
            return 0
        print(f"Installing the pinned packages into {FOLDER}; later runs skip this.", flush=True)
        UNFINISHED.touch()
        status = _install("." if purpose == "run" else f".[{purpose}]")
        if status >= 0:
            UNFINISHED.unlink()
        if status != 0:
            print("error: pip failed, as it says above. Check the network and the disk, then run this again.")
            return 2
        _compile()
        for each in PURPOSES[: PURPOSES.index(purpose) + 1]:
            (FOLDER / f"ready-to-{each}").write_text(stamp)
    return 0


def _is_usable() -> bool:
    """Whether the environment runs, and was made in this folder and not moved or copied to it."""
    check = [PYTHON, "-I", "-c", "import pip, sys; assert sys.version_info >= (3, 11)"]
    try:
        made_here = str(FOLDER) in (FOLDER / "pyvenv.cfg").read_text()
        return made_here and subprocess.run(check, capture_output=True).returncode == 0
    except OSError:
        return False


def _create() -> None:
    for marker in FOLDER.glob("ready-to-*"):
        marker.unlink()
    for name in ("bin", "lib"):
        shutil.rmtree(FOLDER / name, ignore_errors=True)
    venv.create(FOLDER, symlinks=True, with_pip=True)


def _install(target: str) -> int:
    pip = [PYTHON, "-I", "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-compile"]
    return subprocess.run([*pip, "--constraint", "pins.txt", "--editable", target], cwd=ROOT).returncode


def _compile() -> None:
    """Writes bytecode on all cores, where pip would use one.

    Leaving it to the first import would slow every start under PYTHONDONTWRITEBYTECODE. A file that does not
    compile, such as a template inside a package, does no harm.
    """
    folders = [FOLDER / "lib", ROOT / "campaign", ROOT / "solvers", ROOT / "storage"]
    subprocess.run([PYTHON, "-I", "-m", "compileall", "-qq", "-j", "0", *folders], capture_output=True)


if __name__ == "__main__":
    try:
        sys.exit(set_up(*sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
    except (OSError, subprocess.CalledProcessError) as error:
        print(f"error: cannot set up {FOLDER} ({error}). Use a checkout that you can write to.")
        sys.exit(2)
