"""Arguments and options that several commands share."""

from typing import Annotated

import typer


def _real_database(context: typer.Context, given: str | None) -> str | None:
    """Returns the value of `--db`, with the real URL in place of a stand-in from `passwords.screen`."""
    return (context.obj or {}).get(given, given)


Database = Annotated[
    str | None,
    typer.Option(
        "--db",
        metavar="PATH|URL",
        callback=_real_database,
        help="An SQLite file or a database URL. Default: CAMPAIGN_DB, then campaign.db.",
    ),
]
Catalogue = Annotated[
    bool, typer.Option("--catalogue", help="Read the codes shipped with the package instead of a database.")
]
FromCatalogue = Annotated[
    bool, typer.Option("--from-catalogue", help="Start from the codes shipped with the package.")
]
FromDatabase = Annotated[
    bool,
    typer.Option("--from-database", help="Start from the best codes in the database, whoever stored them."),
]
Length = Annotated[int, typer.Argument(metavar="N", help="Letters in a word, from 1 to 32.")]
Distance = Annotated[int, typer.Argument(metavar="D", help="Places in which any two words must differ.")]
Rc = Annotated[bool, typer.Option("--rc", help="Also keep the distance from every reverse complement.")]
Gc = Annotated[
    str | None,
    typer.Option(
        "--gc", metavar="W|LO-HI", help="Letters of a word that are G or C, or any. Default: floor(N/2)."
    ),
]
MaxRun = Annotated[
    int | None, typer.Option("--max-run", metavar="K", help="The longest run of one letter allowed.")
]
Metric = Annotated[
    str,
    typer.Option(
        "--metric", metavar="M", help="How distance is measured: hamming, levenshtein, seqlev or free."
    ),
]
Avoid = Annotated[
    list[str] | None,
    typer.Option(
        "--avoid",
        metavar="MOTIF",
        help="No word holds it. IUPAC letters; ^ and $ tie it to an end. Repeatable.",
    ),
]
AvoidSite = Annotated[
    list[str] | None,
    typer.Option(
        "--avoid-site", metavar="MOTIF", help="No word holds it or its reverse complement. Repeatable."
    ),
]
MaxStem = Annotated[
    int | None,
    typer.Option(
        "--max-stem", metavar="K", help="No K + 1 letters have their reverse complement later in the word."
    ),
]
