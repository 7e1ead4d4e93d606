"""The commands that export an instance's code and the proof of its upper bound, and check them."""

import shlex
from collections.abc import Sequence
from typing import NamedTuple

from campaign.catalogue.folder import SHIPPED, Catalogue
from solvers.codes.instance import HAMMING, MAX_WORDS, Instance

_SAMPLE = 1000
"""A code that is too large to list is exported as a sample of this many words."""


class Command(NamedTuple):
    """A `line` for the shell, and its `purpose`."""

    purpose: str
    line: str


def file_stem(instance: Instance) -> str:
    """Returns a name for the instance's files, such as "rc-12-07". No two instances share one."""
    return Catalogue(SHIPPED).path(instance).stem


def certificate_name(instance: Instance) -> str:
    return f"{file_stem(instance)}.certificate.json"


def proof_name(instance: Instance) -> str:
    return f"{file_stem(instance)}.proof.json"


def code_commands(instance: Instance, size: int, source: Sequence[str]) -> list[Command]:
    """Returns the commands that export and check the instance's code, which has `size` words.

    `source` holds the options that tell `export` where the code is, such as `["--catalogue"]`.
    """
    export = ["campaign", "export", *_arguments(instance), *source]
    name, stem = certificate_name(instance), file_stem(instance)
    if size > MAX_WORDS:
        words = {"Write a sample of the words": ["--sample", str(_SAMPLE), "--out", f"{stem}.txt"]}
    else:
        words = {
            "Write the words": ["--out", f"{stem}.txt"],
            "Write them with their group or additive code, if any": ["--out", f"{stem}.json"],
        }
    return [
        *(Command(purpose, shlex.join([*export, *options])) for purpose, options in words.items()),
        Command("Write the certificate", shlex.join([*export, "--format", "certificate", "--out", name])),
        *_checks(name, "check_certificate.py" if instance.is_plain_hamming else None),
    ]


def proof_commands(instance: Instance) -> list[Command]:
    """Returns the commands that write the proof of the instance's upper bound, and check it."""
    name = proof_name(instance)
    prove = shlex.join(["campaign", "prove", *_arguments(instance), "--out", name])
    return [Command("Write the proof of the upper bound", prove), *_checks(name, "check_proof.py")]


def _checks(name: str, script: str | None) -> list[Command]:
    """The commands that check a file: the package's, and the stand-alone `script` if there is one."""
    checks = [Command("Check it", f"campaign verify {name}")]
    if script:
        checks.append(Command("Check it without the package", f"python scripts/{script} {name}"))
    return checks


def _arguments(instance: Instance) -> list[str]:
    """The arguments and options that name the instance on the command line."""
    words = [str(instance.n), str(instance.d), *(["--rc"] if instance.rc else [])]
    if instance.allows_any_gc:
        words += ["--gc", "any"]
    elif not instance.gc_min == instance.gc_max == instance.n // 2:
        words += ["--gc", instance.gc_label]
    if instance.metric != HAMMING:
        words += ["--metric", instance.metric]
    for option, value in (("--max-run", instance.max_run), ("--max-stem", instance.max_stem)):
        if value is not None:
            words += [option, str(value)]
    return words + [word for motif in instance.avoid for word in ("--avoid", motif)]
