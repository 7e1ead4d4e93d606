"""`campaign export`."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from campaign.cli.messages import counted, say
from campaign.cli.options import (
    Avoid,
    AvoidSite,
    Catalogue,
    Database,
    Distance,
    Gc,
    Length,
    MaxRun,
    MaxStem,
    Metric,
    Rc,
)
from campaign.text.saving import show
from solvers.codes.instance import HAMMING


def command(
    n: Length,
    d: Distance,
    rc: Rc = False,
    gc: Gc = None,
    max_run: MaxRun = None,
    metric: Metric = HAMMING,
    avoid: Avoid = None,
    avoid_site: AvoidSite = None,
    max_stem: MaxStem = None,
    limit: Annotated[
        str | None,
        typer.Option(metavar="K|all", help="The first K words, in a fixed order. Default: up to 4,194,304."),
    ] = None,
    sample: Annotated[
        int | None, typer.Option(metavar="K", help="K different words, drawn uniformly.")
    ] = None,
    seed: Annotated[int | None, typer.Option(metavar="X", help="Decides the sample. Default: 0.")] = None,
    form: Annotated[
        Literal["txt", "fasta", "csv", "json", "certificate"] | None,
        typer.Option(
            "--format",
            help="json adds recipe and provenance; a certificate proves the whole code. "
            "Default: by the name of --out, or txt.",
        ),
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="PATH", help="Write to this file.")] = None,
    db: Database = None,
    catalogue: Catalogue = False,
) -> None:
    """Print the best stored code of an instance.

    The code is verified first. Exits with 1 if none is stored.
    """
    from campaign.operations.export import CERTIFICATE, NothingStoredError, export

    out = None if out == Path("-") else out
    try:
        result = export(
            n,
            d,
            rc=rc,
            gc=gc,
            max_run=max_run,
            metric=metric,
            avoid=avoid or (),
            avoid_site=avoid_site or (),
            max_stem=max_stem,
            limit=_limit(limit),
            sample=sample,
            seed=seed,
            format=form,
            out=out,
            db=db,
            catalogue=catalogue,
        )
    except NothingStoredError as error:
        say(f"{error}; find one with `campaign solve`, or see what there is with `campaign bounds --all`")
        raise typer.Exit(1) from None
    whole = result.format == CERTIFICATE or result.listed == result.size
    if not whole and limit is None and sample is None:
        say(
            f"The code has {result.size} words, and these are the first {result.listed}. For others, use "
            "--limit K, --limit all or --sample K; for a proof of them all, --format certificate."
        )
    if out is None:
        show(result.text())
    else:
        part = (
            "a certificate of " if result.format == CERTIFICATE else "" if whole else f"{result.listed} of "
        )
        say(f"Wrote {part}{counted(result.size, 'word')} for {result.instance} to {out}.")


def _limit(text: str | None) -> Any:
    """Returns the value of `--limit` as an int if it is a number, and otherwise in lower case. None stays.

    Text is not checked here, since `export` accepts "all" and refuses anything else.
    """
    return text and (int(text) if re.fullmatch(r"[0-9]{1,30}", text) else text.lower())
