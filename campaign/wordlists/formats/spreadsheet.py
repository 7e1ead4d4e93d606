"""Rows from an Excel workbook."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from enum import IntEnum
from functools import cache, partial
from typing import Any

from campaign.errors import InputError
from campaign.wordlists import headings
from campaign.wordlists.alphabet import UNAMBIGUOUS_LENGTH, Alphabet
from campaign.wordlists.escaping import name_in_cell
from campaign.wordlists.files import check_size
from campaign.wordlists.rows import COMMENTS, InputTable, Part, Row, Standing, UnfitOptionError
from campaign.wordlists.word_list import listing

_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
WORKBOOK_MARKS = (_ZIP, _OLD_EXCEL)
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s[^>]*?ref=["']([A-Z]{1,3})(\d+):[A-Z]{1,3}(\d+)""")
_COMMENTS = re.compile(r"xl/comments[^.]*\.xml$")
_FIX = "save it as .xlsx or CSV"


class _Evidence(IntEnum):
    """The best sign of words on a sheet. Very short words and faulty ones are doubtful."""

    NONE = 0
    LETTERS = 1
    DOUBTFUL = 2
    WORDS = 3


def spreadsheet_table(data: bytes, alphabet: Alphabet, sheet: str | None) -> InputTable:
    """Returns the table of the named `sheet` of a workbook, or with None of the only visible one with words.

    A hidden sheet is read if no other has words. The other sheets and the comments on cells go into the
    table's `rest`. Raises InputError if the workbook cannot be read, or if it is not clear which sheet is
    meant.
    """
    if data.startswith(_OLD_EXCEL):
        raise InputError(f"it is an old or password-protected Excel file; {_FIX}, without a password")
    values, formulas = _open(data, data_only=True), _open(data, data_only=False)
    tables = {}
    for each in values.worksheets:
        merged = cache(partial(_merged_cells, each))
        tables[each.title] = InputTable(partial(_rows, each, formulas[each.title], merged, alphabet), "row")
    if not tables:
        raise InputError(f"the workbook has no sheet of cells; {_FIX}")
    if sheet is not None:
        names = [name for name in tables if name.casefold() == sheet.casefold()]
        if not names:
            raise UnfitOptionError(
                f"it has no sheet {sheet!r}; give --sheet with one of {listing(tables)}", "sheet"
            )
        name, notes = names[0], list[str]()
    else:
        hidden = [each.title for each in values.worksheets if each.sheet_state != "visible"]
        name, notes = _only_sheet(tables, hidden, alphabet)
    others = {title: table for title, table in tables.items() if title != name}
    table = tables[name].noting(*notes).beside(partial(_as_parts, others, alphabet))
    return table.beside(partial(_comments, data))


def _comments(data: bytes) -> Iterator[Part]:
    """Yields the comments on the workbook's cells, as one part.

    They are read from the archive, since openpyxl gives them only if it loads a whole workbook.
    """
    from openpyxl.comments.comment_sheet import CommentSheet
    from openpyxl.xml.functions import fromstring

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            sheets = [fromstring(archive.read(each)) for each in archive.namelist() if _COMMENTS.match(each)]
        texts = [each.content for sheet in sheets for _, each in CommentSheet.from_tree(sheet).comments]
    except MemoryError:
        raise
    except Exception as error:
        raise InputError(f"the workbook's comments are damaged ({error}); {_FIX}") from None
    yield Part(COMMENTS, [Row(0, [each]) for each in texts], standing=Standing.ASIDE)


def _as_parts(sheets: dict[str, InputTable], alphabet: Alphabet) -> Iterator[Part]:
    """Yields a part for each sheet that is not read. It is FOREIGN if the sheet lists words of its own."""
    for name, table in sheets.items():
        lists_words = not headings.holds_settings(name) and _evidence(table, alphabet) is _Evidence.WORDS
        rows = [row for row in table.rows() if not row.aside]
        yield Part(name, rows, f"sheet {name}, row", Standing.FOREIGN if lists_words else Standing.BESIDE)


def _only_sheet(
    tables: dict[str, InputTable], hidden: list[str], alphabet: Alphabet
) -> tuple[str, list[str]]:
    """The name of the sheet to read, and notes on the others."""
    evidence = {name: _evidence(table, alphabet) for name, table in tables.items()}
    if any(evidence[name] is _Evidence.WORDS and not headings.holds_settings(name) for name in tables):
        # The DNA on a sheet of settings is adapters.
        evidence |= {
            name: min(evidence[name], _Evidence.DOUBTFUL) for name in filter(headings.holds_settings, tables)
        }
    holding = [name for name in tables if evidence[name] > _Evidence.NONE]
    visible = [name for name in holding if name not in hidden and evidence[name] > _Evidence.LETTERS]
    best = max(evidence[name] for name in visible or tables)
    names = [name for name in visible or tables if evidence[name] == best]
    if len(names) > 1 and best > _Evidence.NONE:
        raise InputError(f"several sheets hold words ({listing(names)}); choose one with --sheet NAME")
    notes = [f"read the hidden sheet {names[0]}, since no other holds words"] if names[0] in hidden else []
    notes += [
        f"skipped the {'hidden ' * (name in hidden)}sheet {name}, though it holds DNA; --sheet reads it"
        for name in holding
        if name != names[0] and evidence[name] > _Evidence.LETTERS
    ]
    return names[0], notes


def _evidence(table: InputTable, alphabet: Alphabet) -> _Evidence:
    best = _Evidence.NONE
    for cell in (cell for row in table.rows() for cell in row.cells if alphabet.resembles_word(cell)):
        if alphabet.length(cell) < UNAMBIGUOUS_LENGTH:
            best = max(best, _Evidence.LETTERS if len(cell) == 1 else _Evidence.DOUBTFUL)
        elif alphabet.is_dna(cell):
            return _Evidence.WORDS
        elif not cell.istitle():
            best = _Evidence.DOUBTFUL
    return best


def _open(data: bytes, data_only: bool) -> Any:
    """Opens the workbook for reading. With `data_only`, a formula's cell gives its last calculated value."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_size(sum(member.file_size for member in archive.infolist()))
        return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever its zip and XML readers raise.
        raise InputError(f"it is not a readable Excel workbook ({error}); {_FIX}") from None


def _merged_cells(sheet: Any) -> dict[int, list[tuple[int, int]]]:
    """For each row at which cells begin that are merged downwards, their columns and last rows."""
    from openpyxl.utils import column_index_from_string

    merged: dict[int, list[tuple[int, int]]] = {}
    # openpyxl gives merged cells only if it loads a whole workbook, at many times the memory.
    with sheet._get_source() as source:
        for column, first, last in _MERGED.findall(source.read()):
            merged.setdefault(int(first), []).append(
                (column_index_from_string(column.decode()) - 1, int(last))
            )
    return merged


def _rows(
    values: Any, formulas: Any, merged: Callable[[], dict[int, list[tuple[int, int]]]], alphabet: Alphabet
) -> Iterator[Row]:
    """The rows that are not empty. A cell that is merged over several of them stands in each.

    A formula that was never calculated shows as its text, so that it is not taken for an empty cell.
    """
    spanning: dict[int, tuple[int, str]] = {}
    # Some programs write a wrong extent, which would hide rows.
    values.reset_dimensions()
    formulas.reset_dimensions()
    try:
        for number, (shown, typed) in enumerate(zip(values.values, formulas.values, strict=True), 1):
            cells = [formula if value is None else value for value, formula in zip(shown, typed, strict=True)]
            texts = ["" if cell is None else name_in_cell(alphabet.clean(str(cell))) for cell in cells]
            if not any(texts):
                continue
            for column, last in merged().get(number, ()):
                spanning[column] = last, Row(number, texts).at(column)
            for column, (last, text) in spanning.items():
                if number <= last and text:
                    texts += [""] * (column + 1 - len(texts))
                    texts[column] = text
            yield Row(number, texts, aside=texts[0].startswith("# "))
    except MemoryError:
        raise
    except Exception as error:
        raise InputError(f"the sheet {values.title} is damaged ({error}); {_FIX}") from None
