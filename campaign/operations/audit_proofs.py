"""The part of `audit --catalogue` that checks the upper bounds against their proofs."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import NamedTuple

from campaign.operations.verify.measuring import ProgressCallback
from campaign.published.presets import full_cells
from solvers.codes.errors import FormatError
from solvers.codes.instance import Instance
from solvers.upper_bounds.bounds import proof_of, upper_bound
from solvers.upper_bounds.check import FalseProofError, check_proof
from solvers.upper_bounds.proof import Scope, read_proof
from solvers.upper_bounds.shipped import FOLDER, INDEX, program_path, read_index, read_program


class ProofAudit(NamedTuple):
    """What was checked of the upper bounds, and what failed."""

    instances: int = 0
    """The number of instances whose upper bound was checked against its proof."""
    programs: int = 0
    """The number of shipped linear programs that were checked against the index of their bounds."""
    failures: tuple[str, ...] = ()
    """For each failure, the instance or file and what is wrong with it."""


def audit_proofs(
    sizes: Mapping[Instance, int], everything: bool, progress: ProgressCallback | None = None
) -> ProofAudit:
    """Checks the proof of the upper bound of each instance in `sizes`, and that its size is not above it.

    With `everything`, it also checks the cells of the tables that have no size, and every shipped file.
    """
    instances = {**dict.fromkeys(full_cells() if everything else (), 0), **sizes}
    programs = dict(program_checks(FOLDER)) if everything else {}
    checks = programs | {str(each): partial(_check_instance, each, size) for each, size in instances.items()}
    failures = list(stray_files(FOLDER)) if everything else []
    for done, (name, check) in enumerate(checks.items()):
        if progress:
            progress(f"{done} of {len(checks)} proofs checked", done / len(checks))
        try:
            check()
        except (FormatError, FalseProofError) as error:
            failures.append(f"{name}: {error}")
    return ProofAudit(len(instances), len(programs), tuple(failures))


def program_checks(folder: Path) -> Iterator[tuple[str, Callable[[], None]]]:
    """Yields, for each row of the index in `folder`, the name of its file and a function that checks it."""
    for scope, bound in read_index(folder).items():
        yield program_path(scope, folder).name, partial(_check_program, folder, scope, bound)


def stray_files(folder: Path) -> Iterator[str]:
    """Yields a failure for each proof in `folder` that its index leaves out."""
    listed = {program_path(scope, folder) for scope in read_index(folder)}
    yield from (
        f"{path.name}: {INDEX} does not list it" for path in sorted(set(folder.glob("*.json")) - listed)
    )


def _check_program(folder: Path, scope: Scope, bound: int) -> None:
    """Raises FormatError or FalseProofError unless the file for `scope` proves exactly `bound` for it."""
    proof = read_program(scope, folder)
    check_proof(proof)
    if (Scope.of(proof.instance), proof.bound) != (scope, bound):
        raise FalseProofError(f"it proves {proof.bound} for {proof.instance}, and {INDEX} has {bound} for it")


def _check_instance(instance: Instance, size: int) -> None:
    """Checks the proof of the instance's upper bound, after writing it as text and reading it back.

    Raises FormatError or FalseProofError unless it proves the bound that searches and tables use, and that
    bound admits a code of `size` words.
    """
    proof = read_proof(proof_of(instance).text())
    check_proof(proof)
    if (proof.instance, proof.bound) != (instance, upper_bound(instance)):
        raise FalseProofError(f"its proof is for {proof.bound} words of {proof.instance}")
    if size > proof.bound:
        raise FalseProofError(f"its code has {size} words, which is above the upper bound {proof.bound}")
