"""Options of the commands that read a word list."""

from typing import Annotated

import typer

Column = Annotated[
    str | None,
    typer.Option("--column", metavar="NAME", help="The column of words: its heading, its number, or all."),
]
Digits = Annotated[
    str | None,
    typer.Option("--digits", metavar="ORDER", help="The letters that 0, 1, 2 and 3 stand for, such as ACGT."),
]
Sheet = Annotated[str | None, typer.Option("--sheet", metavar="NAME", help="The sheet of an Excel workbook.")]
Section = Annotated[
    str | None, typer.Option("--section", metavar="NAME", help="The section to read, in a file of several.")
]
Positions = Annotated[
    str | None,
    typer.Option(
        "--positions", metavar="A-B", help="The letters of a longer oligo that are the word, from 1."
    ),
]
RequiredDistance = Annotated[
    int | None, typer.Option("--distance", metavar="D", help="Require any two words to be D apart.")
]
RequiredGc = Annotated[
    str | None,
    typer.Option(
        "--gc", metavar="W|LO-HI", help="Require this many G or C in a word: 5, 4-6, 40-60% or any."
    ),
]
RequiredMetric = Annotated[
    str | None,
    typer.Option(
        "--metric",
        metavar="M",
        help="How distance is measured: hamming (the default), levenshtein, seqlev or free.",
    ),
]
