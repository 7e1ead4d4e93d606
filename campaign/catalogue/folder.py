"""The catalogue: the best code we have found for each instance, shipped with the package."""

import hashlib
import json
import lzma
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from campaign.catalogue import file_format
from campaign.errors import InputError
from solvers.codes.code import Code
from solvers.codes.errors import FormatError
from solvers.codes.instance import HAMMING, Instance
from storage.codes import Improvement, StoredCode

VARIABLE = "CAMPAIGN_CATALOGUE"
SHIPPED = Path(__file__).parents[1] / "data" / "catalogue"

_HASH_DIGITS = 12


class Catalogue:
    """Reads a folder that has one file for each instance, with the methods of a reducer's `Source`.

    Without a `folder`, it reads the one that `CAMPAIGN_CATALOGUE` names, or else the shipped one. A file that
    cannot be read raises FormatError.
    """

    name = "the catalogue"

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder or Path(os.environ.get(VARIABLE) or SHIPPED)
        if self.folder != SHIPPED and not self.folder.is_dir():
            raise InputError(
                f"there is no catalogue at {self.folder}; create the folder, or unset {VARIABLE}"
            )

    def path(self, instance: Instance) -> Path:
        """Returns the path of the instance's file, whether or not that exists."""
        return self.folder / self._file_name(instance)

    @staticmethod
    def _file_name(instance: Instance) -> str:
        name = f"{'rc' if instance.rc else 'gc'}-{instance.n:02}-{instance.d:02}"
        if instance.metric != HAMMING:
            name += f"-{instance.metric}"
        if not instance.is_standard:
            name += f"-gc{instance.gc_label}" + (f"-run{instance.max_run}" if instance.max_run else "")
        if instance.avoid:
            # Motifs can be many, and hold characters that shells and some file systems treat specially.
            name += f"-avoid{hashlib.sha256(','.join(instance.avoid).encode()).hexdigest()[:_HASH_DIGITS]}"
        if instance.max_stem is not None:
            name += f"-stem{instance.max_stem}"
        return f"{name}.json"

    def files(self) -> list[Path]:
        return sorted(self.folder.glob("[gr]c-*.json"), key=lambda path: path.name)

    def all_codes(self) -> list[StoredCode]:
        """Returns the code of each file, without its words. Their ids count the files in order, from 1."""
        found = []
        for number, path in enumerate(self.files(), 1):
            with _reading(path):
                found.append(file_format.read_heading(json.loads(path.read_bytes()), number))
                if path.name != self._file_name(found[-1].instance):
                    raise FormatError(f"it holds a code for {found[-1].instance}")
        return found

    def best_codes(self, campaign: str | None = None) -> dict[Instance, StoredCode]:
        """Returns `all_codes` by instance. Raises InputError if a campaign is named, since there are none."""
        if campaign is not None:
            raise InputError("the catalogue has no campaigns; leave out --campaign or --catalogue")
        return {stored.instance: stored for stored in self.all_codes()}

    def load_code(self, stored: StoredCode) -> Code:
        path = self.path(stored.instance)
        with _reading(path):
            return file_format.read_code(json.loads(path.read_bytes()))

    def is_counted(self, instance: Instance) -> bool:
        """Whether the instance's file, which has to exist, holds a counted code and not a listed one."""
        path = self.path(instance)
        with _reading(path):
            return "coset" in json.loads(path.read_bytes())

    def history(self, campaign: str | None = None) -> list[Improvement]:
        """Nothing, since the catalogue keeps only final codes."""
        return []


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    """Turns a fault in reading or parsing the file into a FormatError that names the file."""
    try:
        yield
    except (FormatError, OSError, ValueError, LookupError, TypeError, OverflowError, lzma.LZMAError) as error:
        raise FormatError(
            f"cannot read the catalogue file {path} ({error}); reinstall or upgrade the package"
        ) from error
