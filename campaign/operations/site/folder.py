"""Writes a site into a folder that may also hold an earlier site, and a user's own files.

A list in the folder names each file that the site wrote, with its SHA-256. Only a file that is on the list,
and that has not been edited since, is ever replaced or removed.
"""

import hashlib
import json
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from campaign.errors import InputError
from campaign.text.saving import save

LIST_NAME = ".campaign-site.json"


class Draft:
    """The files of a new site for `folder`. They are kept in the folder `aside` until `publish`."""

    def __init__(self, folder: Path, aside: Path) -> None:
        self._folder, self._aside = folder, aside
        self._earlier = _read_list(folder)
        self.hashes: dict[str, str] = {}
        """The SHA-256 of each file so far, by its path within the site."""
        self.size = 0
        """The bytes of all files so far."""

    def add(self, name: str, data: bytes) -> None:
        """Adds a file. Raises InputError if something of the user's stands in its place."""
        self.hashes[name] = hashlib.sha256(data).hexdigest()
        self.size += len(data)
        target = self._folder / name
        in_the_way = target.parent if "/" in name and _is_no_plain_folder(target.parent) else None
        if os.path.lexists(target) and not self._holds(
            name, [self.hashes[name], *self._earlier.get(name, [])]
        ):
            in_the_way = target
        if in_the_way:
            raise InputError(
                f"the site would replace {in_the_way}, which it did not write or which was edited since; "
                "move that away, or name another folder"
            )
        (self._aside / name).parent.mkdir(exist_ok=True)
        (self._aside / name).write_bytes(data)

    def publish(self) -> None:
        """Moves the files into the folder, and removes those of the earlier site that are left over."""
        # Both versions are listed first, so that a run which is cut off here leaves nothing unaccounted for.
        self._write_list(
            self._earlier | {name: [new, *self._earlier.get(name, [])] for name, new in self.hashes.items()}
        )
        for name in self.hashes:
            (self._folder / name).parent.mkdir(exist_ok=True)
            (self._aside / name).replace(self._folder / name)
        for name in self._earlier.keys() - self.hashes.keys():
            if self._holds(name, self._earlier[name]):
                (self._folder / name).unlink()
        self._write_list({name: [new] for name, new in self.hashes.items()})

    def _holds(self, name: str, hashes: list[str]) -> bool:
        """Whether `name` is a plain file inside the folder, with one of these hashes."""
        path = self._folder / name
        if not path.is_file() or self._folder.resolve() / name != path.resolve():
            return False
        with open(path, "rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest() in hashes

    def _write_list(self, files: dict[str, list[str]]) -> None:
        save(self._folder / LIST_NAME, [json.dumps(files, indent=0, sort_keys=True)])


@contextmanager
def drafting(folder: Path) -> Iterator[Draft]:
    """Gives a draft to fill, and publishes it in `folder` at the end. After an error, nothing has changed."""
    is_new = not folder.exists()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".campaign-draft-", dir=folder) as aside:
            draft = Draft(folder, Path(aside))
            yield draft
            draft.publish()
    except OSError as error:
        raise InputError(
            f"cannot write the site to {folder}: {error.strerror}; name a writable folder with enough room"
        ) from None
    finally:
        if is_new:
            with suppress(OSError):
                folder.rmdir()  # This works only if nothing was published.


def _is_no_plain_folder(path: Path) -> bool:
    return path.is_symlink() or (path.exists() and not path.is_dir())


def _read_list(folder: Path) -> dict[str, list[str]]:
    """Returns the hashes that each file of the earlier site may have. Without such a site there are none."""
    path = folder / LIST_NAME
    if not path.exists():
        return {}
    with suppress(ValueError):
        files = json.loads(path.read_bytes())
        if isinstance(files, dict) and all(
            isinstance(hashes, list) and not Path(name).is_absolute() for name, hashes in files.items()
        ):
            return files
    raise InputError(f"{path}, the list of the site's files, is damaged; name a new folder")
