"""What `plate` gives back, and how it is written out."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from string import ascii_uppercase

from campaign.errors import InputError
from campaign.operations.flanks import Flanks
from campaign.wordlists.escaping import csv_cell
from solvers.codes.code import Code

_ROWS_OF_PLATES = {96: 8, 384: 16, 1536: 32}
"""The standard plates, by their numbers of wells."""
_ROW_NAMES = [*ascii_uppercase, *(f"A{letter}" for letter in "ABCDEF")]
MAX_WELLS = max(_ROWS_OF_PLATES)


class PlateNotFoundError(InputError):
    """The search for a plate gave up, although one may exist."""


@dataclass(frozen=True)
class Well:
    """One row of a plate."""

    well: str
    """Its position, such as "B7". For a kit that gives no positions, it is the name again."""
    name: str
    index: str
    index2: str = ""
    """The i5, or "" in a plate of single indexes."""


@dataclass(frozen=True)
class Plate:
    """A plate of indexes that has passed the verifier and `check_pool`.

    Attributes
    ----------
    wells : tuple
        The wells in order. Each has its position `well`, its `name`, its `index` and its `index2`, which is
        empty in a plate of single indexes.
    pool : int or None
        Every so many consecutive wells, from the first, have the colours.
        None if no choice from a kit had them.
    chemistries : tuple of str
        The chemistries on which those groups pass, with the i5 read either way.
    mismatches : int
        The mismatches in each index with which all the wells can be told apart.
    flanks : (str, str) or None
        The left and the right flank, if they were given.

    Examples
    --------
    >>> import campaign
    >>> plate = campaign.plate(8, 3, wells=12, chemistry="xleap")
    >>> plate.pool, plate.chemistries, plate.wells[8].well
    (4, ('xleap',), 'A2')
    >>> plate.text().splitlines()[0]
    'well,name,index'
    """

    wells: tuple[Well, ...] = field(repr=False)
    pool: int | None
    chemistries: tuple[str, ...]
    mismatches: int
    flanks: Flanks | None = None

    def text(self) -> str:
        """Returns the CSV file that `campaign plate` writes."""
        reads = 2 if self.wells[0].index2 else 1
        rows = [
            ["well", "name", *["index", "index2"][:reads], *["oligo", "oligo2"][: reads * bool(self.flanks)]]
        ]
        for each in self.wells:
            indexes = [each.index, each.index2][:reads]
            oligos = map(self.flanks.around, indexes) if self.flanks else []
            rows.append([csv_cell(each.well), csv_cell(each.name), *indexes, *oligos])
        return "".join(",".join(row) + "\n" for row in rows)


def laid_out(columns: Sequence[Code]) -> list[Well]:
    """Returns a named well for each position in `columns`, which hold the i7s and perhaps the i5s.

    The wells go A1, B1, C1 and so on, on the smallest standard plate that holds them all.
    """
    count = len(columns[0])
    rows = next(rows for wells, rows in _ROWS_OF_PLATES.items() if count <= wells)
    return [
        Well(f"{_ROW_NAMES[i % rows]}{i // rows + 1}", f"bc{i + 1:0{len(str(count))}}", *indexes)
        for i, indexes in enumerate(zip(*(column.words() for column in columns), strict=True))
    ]


def columns_of(wells: Sequence[Well]) -> list[Code]:
    """Returns the i7s of `wells`, and their i5s if they have any."""
    reads = [each.index for each in wells], [each.index2 for each in wells]
    return [Code.from_words(len(indexes[0]), indexes) for indexes in reads if indexes[0]]
