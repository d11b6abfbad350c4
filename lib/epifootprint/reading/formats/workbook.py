"""From a workbook (.xlsx, .xls or .ods) to a grid for each sheet.

python-calamine gives the values. It does not tell what is hidden, shown as a percentage or left
uncomputed, so the file's own records are searched for those.
"""

import datetime
import html
import io
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache, partial
from xml.etree import ElementTree

from ..cells import Grid, StoredDate, StoredNumber, check_area
from .decoding import tidy

# XML takes about eight times the room of the same table as text.
MAX_UNPACKED_BYTES = 400_000_000

_XLSX_CELL = re.compile(
    rb'<(?:\w+:)?c (?=[^<>]*?\br="([A-Z]{1,3})(\d+)")(?:(?=[^<>]*?\bs="(\d+)"))?[^<>]*+(?<!/)>'
    rb"\s*+(?:<(?:\w+:)?f\b[^<>]*+>([^<]*+)|<(?:\w+:)?v>(#[^<]*+))?"
)
_XLSX_HIDDEN = re.compile(rb'<(?:\w+:)?(row|col) (?=[^<>]*?\bhidden="(?:1|true)")([^<>]*+)>')
_ODS_PART = re.compile(rb"<table:table(?:-(row|column))? ?((?<= )[^<>]*+|/?)>")
# The start of a sheet, the record of a row, and that of a range of columns.
_XLS_RECORD = re.compile(
    rb"(\x09\x08\x10\x00\x00\x06[\x10\x20\x40]\x00)"
    rb"|\x08\x02\x10\x00(..).{10}(.)|\x7d\x00\x0c\x00(.)\x00(..).{4}(.)",
    re.DOTALL,
)


@dataclass
class _Extras:
    """What a sheet holds besides values. Cells are given by their row and column, from 1."""

    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    percentages: list[tuple[int, int]] = field(default_factory=list)
    formulas: dict[tuple[int, int], str] = field(default_factory=dict)
    height: int = 0
    width: int = 0


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return bool({"xl/workbook.xml", "content.xml"} & set(archive.namelist()))


def sheets(data: bytes, archive: zipfile.ZipFile | None) -> dict[str, Callable[[], Grid]]:
    """For each visible sheet, a function that reads it. An .xls workbook is no `archive`."""
    import python_calamine as calamine

    # zipfile inflates a part no further than its declared size, so the sum is a true bound.
    if archive and sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise ValueError(
            f"the workbook unpacks to more than {MAX_UNPACKED_BYTES // 10**6} MB. "
            "Copy the table alone into a new file."
        )
    with _reporting_damage():
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))

    def read(index: int) -> Grid:
        with _reporting_damage():
            if archive is None:
                extras = _xls_extras(data, index)
            elif "content.xml" in archive.namelist():
                extras = _ods_extras(archive.read("content.xml"), index)
            else:
                extras = _xlsx_extras(archive, index)
        # calamine allocates every cell up to the furthest, and aborts if it cannot.
        check_area(extras.height, extras.width)
        with _reporting_damage():
            values = book.get_sheet_by_index(index).to_python(skip_empty_area=False)
        return _grid(values, extras, book.sheet_names[index])

    return {
        sheet.name: partial(read, index)
        for index, sheet in enumerate(book.sheets_metadata)
        if sheet.visible == calamine.SheetVisibleEnum.Visible
        and sheet.typ == calamine.SheetTypeEnum.WorkSheet
    }


@contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, MemoryError):
        raise
    except BaseException:  # A panic in calamine is no Exception.
        raise ValueError(
            "the workbook is damaged, or locked by a password. Save the table as .xlsx or as CSV."
        ) from None


def _grid(rows: list[list], extras: _Extras, name: str) -> Grid:
    typed = cache(lambda value: tidy(value).strip())
    for row in rows:
        row[:] = [typed(value) if isinstance(value, str) else _stored(value) for value in row]
    for number, column in extras.percentages:
        row = rows[number - 1] if number <= len(rows) else []
        if column <= len(row) and isinstance(row[column - 1], StoredNumber):
            row[column - 1] = StoredNumber(f"{Decimal(row[column - 1]).scaleb(2):f}%")
    # A formula with no result reads as it was typed, rather than as an empty cell.
    for (number, column), formula in extras.formulas.items():
        rows += [[] for _ in range(number - len(rows))]
        row = rows[number - 1]
        row += [""] * (column - len(row))
        row[column - 1] = row[column - 1] or formula
    return Grid.of(
        rows, sheet=name, hidden_rows=extras.hidden_rows, hidden_columns=extras.hidden_columns
    )


def _stored(value: object) -> str:
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return StoredDate(str(value).removesuffix(" 00:00:00"))
    return str(value) if isinstance(value, bool) else StoredNumber(repr(value).removesuffix(".0"))


def _attributes(tag: bytes) -> dict[str, str]:
    return dict(re.findall(r'([\w-]+)="([^"]*)"', tag.decode()))


@cache
def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))


def _xlsx_extras(archive: zipfile.ZipFile, index: int) -> _Extras:
    def elements(part: str, path: str) -> list[dict[str, str]]:
        if part not in archive.namelist():
            return []
        found = ElementTree.fromstring(archive.read(part)).findall(path)
        return [{key.rpartition("}")[2]: text for key, text in e.items()} for e in found]

    link = elements("xl/workbook.xml", "{*}sheets/*")[index]["id"]
    target = next(
        e["Target"] for e in elements("xl/_rels/workbook.xml.rels", "*") if e["Id"] == link
    )
    xml = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
    custom = elements("xl/styles.xml", "{*}numFmts/*")
    formats = {
        "9",
        "10",
        *(e["numFmtId"] for e in custom if re.search(r"[0#] ?%$", e["formatCode"])),
    }
    styles = elements("xl/styles.xml", "{*}cellXfs/*")
    in_percent = {b"%d" % n for n, style in enumerate(styles) if style.get("numFmtId") in formats}

    extras = _Extras()
    for match in _XLSX_CELL.finditer(xml):
        letters, digits, style, formula, error = match.groups()
        row, column = int(digits), _column_number(letters)
        extras.height, extras.width = max(extras.height, row), max(extras.width, column)
        if style in in_percent:
            extras.percentages.append((row, column))
        # A formula may have been computed, and have given an empty text.
        if error or (formula and b't="str"' not in match[0]):
            extras.formulas[row, column] = html.unescape((error or b"=" + formula).decode())
    for kind, tag in _XLSX_HIDDEN.findall(xml):
        found = _attributes(tag)
        if kind == b"row":
            extras.hidden_rows.add(int(found.get("r", 0)))
        else:
            extras.hidden_columns.update(
                range(int(found["min"]), min(int(found["max"]), 2**14) + 1)
            )
    return extras


def _ods_extras(xml: bytes, index: int) -> _Extras:
    extras, sheet, passed = _Extras(), -1, {}
    for kind, tag in _ODS_PART.findall(xml):
        if not kind:
            sheet, passed = sheet + 1, {b"row": 0, b"column": 0}
        elif sheet == index:
            found = _attributes(tag)
            first = passed[kind] + 1
            passed[kind] += int(found.get(f"number-{kind.decode()}s-repeated", 1))
            if found.get("visibility", "visible") != "visible":
                hidden = extras.hidden_rows if kind == b"row" else extras.hidden_columns
                hidden.update(range(first, min(passed[kind], 2**20) + 1))
    return extras


def _xls_extras(data: bytes, index: int) -> _Extras:
    extras, sheet = _Extras(), -1
    for start, row, row_flags, first, last, column_flags in _XLS_RECORD.findall(data):
        sheet += bool(start)
        if sheet == index and row and row_flags[0] & 0x20:
            extras.hidden_rows.add(int.from_bytes(row, "little") + 1)
        elif sheet == index and first and column_flags[0] & 1:
            extras.hidden_columns.update(range(first[0] + 1, int.from_bytes(last, "little") + 2))
    return extras
