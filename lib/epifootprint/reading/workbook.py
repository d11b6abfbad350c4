"""From an xlsx workbook to a grid of cells for each sheet."""

import datetime
import io
import warnings
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from .cells import MAX_CELLS, Cell, Grid, Row, too_many_cells
from .decoding import tidy

MAX_UNPACKED_BYTES = 20_000_000
# Empty cells cost time too: one stray cell in a far corner makes a sheet of billions.
_MAX_VISITS = 2_000_000
_REMEDY = "Save the table as .xlsx or as CSV."


class _OversizedError(Exception):
    """Tells our own limit from the errors of every type that openpyxl raises on a damaged file."""


def read_workbook(data: bytes) -> list[Grid]:
    """The visible sheets of the workbook whose bytes are `data`."""
    _check_archive(data)
    try:
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions that it skips, which hold no values.
            warnings.simplefilter("ignore")
            return _read_sheets(data)
    except _OversizedError:
        raise too_many_cells() from None
    except Exception:
        raise ValueError(f"the workbook is damaged. {_REMEDY}") from None


def _check_archive(data: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = archive.infolist()
    except Exception:
        raise ValueError(f"the workbook is damaged or cut short. {_REMEDY}") from None
    # zipfile inflates a part no further than its declared size, so the sum is a true bound.
    if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
        raise ValueError(
            f"the file unpacks to more than {MAX_UNPACKED_BYTES // 10**6} MB. "
            "Copy the table alone into a new file."
        )
    if "xl/workbook.xml" not in {part.filename for part in parts}:
        raise ValueError(f"the file is an archive (.zip, .ods…), not an xlsx workbook. {_REMEDY}")


def _read_sheets(data: bytes) -> list[Grid]:
    import openpyxl

    values, formulas = (
        openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only)
        for data_only in (True, False)
    )
    grids = []
    visits = filled = 0
    for sheet in values.worksheets:
        if sheet.sheet_state != "visible":
            continue
        rows: dict[int, Row] = {}
        for stored, typed in zip(_rows(sheet), _rows(formulas[sheet.title]), strict=True):
            visits += 1 + len(stored)
            for cell in filter(None, map(_cell, stored, typed)):
                rows.setdefault(cell.row, {})[cell.column] = cell
                filled += 1
            if visits > _MAX_VISITS or filled > MAX_CELLS:
                raise _OversizedError
        grids.append(Grid(list(rows.values()), sheet=sheet.title))
    return grids


def _rows(sheet: Any) -> Iterator[Any]:
    # Some programs declare a range smaller than the one they fill.
    sheet.reset_dimensions()
    return sheet.iter_rows()


def _cell(stored: Any, typed: Any) -> Cell | None:
    value = stored.value
    # A formula that has no result, such as the name "=x", reads as it was typed.
    if typed.data_type == "f" and stored.data_type in ("n", "e") and not _is_number(value):
        value = typed.value
    if value is None:
        return None
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return Cell(typed.row, typed.column, str(value).removesuffix(" 00:00:00"), "date")
    if _is_number(value):
        text = repr(value).removesuffix(".0")
        if stored.number_format.endswith("%") and not stored.number_format.endswith("\\%"):
            text = f"{Decimal(text).scaleb(2):f}%"
        return Cell(typed.row, typed.column, text, "number")
    text = tidy(str(value)).strip()
    return Cell(typed.row, typed.column, text) if text else None


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)
