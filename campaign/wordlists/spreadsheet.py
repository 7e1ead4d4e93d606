"""Rows from an Excel workbook."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import Any

from campaign.errors import InputError
from campaign.wordlists.alphabet import UNAMBIGUOUS_LENGTH, Alphabet
from campaign.wordlists.files import check_size
from campaign.wordlists.rows import InputTable, Row

_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
# Enough rows to tell whether a sheet holds words.
_SAMPLE_ROWS = 300
_FIX = "save it as .xlsx or CSV"


def spreadsheet_table(data: bytes, alphabet: Alphabet, sheet: str | None) -> InputTable | None:
    """The named sheet, or the only one with words. None for bytes that are not a workbook."""
    if data.startswith(_OLD_EXCEL):
        raise InputError(f"it is an old or password-protected Excel file; {_FIX}, without a password")
    if not data.startswith(_ZIP):
        return None
    values, formulas = _open(data, data_only=True), _open(data, data_only=False)
    tables = {
        each.title: InputTable(partial(_rows, each, formulas[each.title], alphabet), "row")
        for each in values.worksheets
    }
    if sheet is not None:
        names = [name for name in tables if name.casefold() == sheet.casefold()]
        if not names:
            raise InputError(f"it has no sheet {sheet!r}; give --sheet with one of {', '.join(tables)}")
        return tables[names[0]]
    longest = {name: _longest_word(table, alphabet) for name, table in tables.items()}
    names = [name for name in tables if longest[name] >= UNAMBIGUOUS_LENGTH]
    if len(names) > 1:
        raise InputError(f"several sheets hold words ({', '.join(names)}); choose one with --sheet NAME")
    if not tables:
        raise InputError(f"the workbook has no sheet of cells; {_FIX}")
    return tables[max(tables, key=longest.__getitem__)]


def _open(data: bytes, data_only: bool) -> Any:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_size(sum(member.file_size for member in archive.infolist()))
        with warnings.catch_warnings(action="ignore"):
            return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever its zip and XML readers raise.
        raise InputError(f"it is not a readable Excel workbook ({error}); {_FIX}") from None


def _longest_word(table: InputTable, alphabet: Alphabet) -> int:
    cells = (cell for row in islice(table.rows(), _SAMPLE_ROWS) for cell in row.cells)
    return max((len(cell) for cell in cells if alphabet.is_word(cell)), default=0)


def _rows(values: Any, formulas: Any, alphabet: Alphabet) -> Iterator[Row]:
    """A formula that was never calculated shows as its text, so that it is not taken for an empty cell."""
    # Some programs write a wrong extent, which would hide rows.
    values.reset_dimensions()
    formulas.reset_dimensions()
    try:
        for number, (shown, typed) in enumerate(zip(values.values, formulas.values, strict=True), 1):
            cells = [formula if value is None else value for value, formula in zip(shown, typed, strict=True)]
            texts = ["" if cell is None else alphabet.clean(str(cell)) for cell in cells]
            if any(texts):
                yield Row(number, texts, aside=texts[0].startswith("# "))
    except MemoryError:
        raise
    except Exception as error:
        raise InputError(f"the sheet {values.title} is damaged ({error}); {_FIX}") from None
