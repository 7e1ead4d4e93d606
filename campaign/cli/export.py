"""`campaign export`."""

import sys
from pathlib import Path
from typing import Annotated, Literal

import typer

from campaign.cli.messages import counted, say
from campaign.cli.options import Catalogue, Database, Distance, Gc, Length, MaxRun, Rc, instance_from
from campaign.text.saving import save

_SUFFIXES = {".fa": "fasta", ".fasta": "fasta", ".fna": "fasta", ".csv": "csv", ".json": "json"}


def command(
    n: Length,
    d: Distance,
    rc: Rc = False,
    gc: Gc = None,
    max_run: MaxRun = None,
    form: Annotated[
        Literal["txt", "fasta", "csv", "json"] | None,
        typer.Option(
            "--format", help="json adds recipe and provenance. Default: by the name of --out, or txt."
        ),
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="PATH", help="Write to this file.")] = None,
    db: Database = None,
    catalogue: Catalogue = False,
) -> None:
    """Print the best stored code of an instance.

    The code is verified first. Exits with 1 if none is stored.
    """
    from campaign.operations.export import NothingStoredError, best_code
    from campaign.wordlists.writing import as_json, as_text

    instance = instance_from(n, d, rc, gc, max_run)
    try:
        export = best_code(instance, db, catalogue)
    except NothingStoredError as error:
        say(f"{error}; find one with `campaign solve`, or see what there is with `campaign bounds`")
        raise typer.Exit(1) from None
    chosen = form or _SUFFIXES.get(out.suffix.lower() if out else "", "txt")
    pieces = as_json(export.code, export.facts()) if chosen == "json" else as_text(export.code, chosen)
    if out is None or out == Path("-"):
        sys.stdout.writelines(pieces)
    else:
        save(out, pieces)
        say(f"Wrote {counted(len(export.code), 'word')} for {instance} to {out}.")
