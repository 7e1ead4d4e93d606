"""`campaign audit`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from campaign.cli.messages import counted, progress_bar, say
from campaign.cli.options import Catalogue, Database
from campaign.text.terminal import printable

if TYPE_CHECKING:
    from campaign.operations.audit_proofs import ProofAudit


def command(
    db: Database = None,
    catalogue: Catalogue = False,
    max_size: Annotated[
        int | None, typer.Option(metavar="M", min=1, help="Leave out the codes of more than M words.")
    ] = None,
    pairwise: Annotated[
        bool,
        typer.Option("--pairwise", help="Compare all pairs of every listed code, however long it takes."),
    ] = False,
    remove: Annotated[
        bool, typer.Option("--remove", help="Delete the codes that fail from the database.")
    ] = False,
) -> None:
    """Verify every stored code again.

    Compares all pairs of words, or proves a counted or very large coset code exactly. Uses every core. With
    --catalogue, also checks the proofs of the upper bounds. Exits with 1 if a code or proof fails, or there
    is no code to check.
    """
    from campaign.catalogue.folder import Catalogue as CatalogueFolder
    from campaign.operations.audit import audit

    with progress_bar() as progress:
        result = audit(
            db, catalogue=catalogue, max_size=max_size, pairwise=pairwise, remove=remove, progress=progress
        )
    scope = "" if max_size is None else f" of up to {counted(max_size, 'word')}"
    if not result.codes:
        say(f"{result.source} holds no code{scope} to check.")
        raise typer.Exit(1)
    for stored, fault in result.failures:
        owner = f" in the campaign {stored.campaign}" if stored.campaign else ""
        print(
            printable(
                f"FAILED {stored.instance}, {stored.size} words, {stored.provenance.solver}{owner}: {fault}"
            )
        )
    instances = len({stored.instance for stored in result.codes})
    verdict = f"{len(result.failures)} failed" if result.failures else "all valid"
    checked = f"{counted(len(result.codes), 'code')}{scope} for {counted(instances, 'instance')}"
    print(printable(f"Checked {checked} in {result.source} ({result.distinct} distinct): {verdict}."))
    if result.failures and remove:
        removed = counted(len(result.failures), "code")
        print(f"Removed {removed}. `campaign resume` repeats any job that held one.")
    elif result.failures and catalogue:
        files = ", ".join(str(CatalogueFolder().path(stored.instance)) for stored, _ in result.failures)
        print(printable(f"To remove what failed, delete {files}."))
    elif result.failures:
        print("To remove what failed, run this command again with --remove.")
    if catalogue:
        print("\n".join(map(printable, _proof_lines(result.proofs))))
    raise typer.Exit(0 if result.valid else 1)


def _proof_lines(proofs: "ProofAudit") -> Iterator[str]:
    """Yields a line for each proof that failed, and then one that counts what was checked."""
    yield from (f"FAILED {failure}" for failure in proofs.failures)
    programs = f" and {counted(proofs.programs, 'linear program')}" if proofs.programs else ""
    verdict = f"{len(proofs.failures)} failed" if proofs.failures else "all valid"
    yield f"Checked the proofs of {counted(proofs.instances, 'upper bound')}{programs}: {verdict}."
