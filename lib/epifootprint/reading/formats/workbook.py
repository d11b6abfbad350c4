"""From a workbook (.xlsx, .xls or .ods) to a grid for each sheet.

xlrd reads .xls. For the others python-calamine gives the values. It does not tell what is hidden,
shown as a percentage, in error or left uncomputed, so the file's own XML is searched for those.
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
from itertools import product
from typing import Any
from xml.etree import ElementTree

from ...core.refusals import Refusal
from ..cells import MAX_AREA, Grid, StoredDate, StoredNumber, check_area
from .decoding import tidy

# XML takes about eight times the room of the same table as text.
MAX_UNPACKED_BYTES = 400_000_000

_XLSX_CELL = re.compile(
    rb'<(?:\w+:)?c (?=[^<>]*?\br="([A-Z]{1,3})(\d+)")(?:(?=[^<>]*?\bs="(\d+)"))?[^<>]*+(?<!/)>'
    rb"\s*+(?:<(?:\w+:)?f\b[^<>]*+>([^<]*+)(?:</(?:\w+:)?f>)?)?\s*+(?:<(?:\w+:)?v>(#[^<]*+))?"
)
_XLSX_HIDDEN = re.compile(rb'<(?:\w+:)?(row|col) (?=[^<>]*?\bhidden="(?:1|true)")([^<>]*+)>')
_ODS_PART = re.compile(
    rb"<table:(?:covered-)?table(?:-(row|column|cell))? ?((?<= )[^<>]*+|/?)>"
    rb"(?:\s*+<text:p>((?:#|Err:)[^<]*+))?"
)
# In a number format: quoted text, a colour or a condition, an escaped or a padding character.
_LITERALS = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')


@dataclass
class _Extras:
    """What a sheet holds besides values. Cells are given by their row and column, from 1."""

    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    percentages: list[tuple[int, int]] = field(default_factory=list)
    formulas: dict[tuple[int, int], str] = field(default_factory=dict)  # or their errors
    height: int = 0
    width: int = 0


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return bool({"xl/workbook.xml", "content.xml"} & set(archive.namelist()))


def sheets(data: bytes, archive: zipfile.ZipFile) -> dict[str, Callable[[], Grid]]:
    """For each visible sheet of an .xlsx or .ods workbook, a function that reads it."""
    import python_calamine as calamine

    # zipfile inflates a part no further than its declared size, so the sum is a true bound.
    if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise Refusal(
            f"the workbook unpacks to more than {MAX_UNPACKED_BYTES // 10**6} MB",
            "Copy the table alone into a new file.",
            kind="too_large",
        )
    with _reporting_damage():
        ods = (
            _ods_extras(archive.read("content.xml")) if "content.xml" in archive.namelist() else []
        )
    # calamine allocates every cell up to the furthest, and aborts if it cannot. For .ods it does
    # so for all sheets, as it opens the file.
    for extras in ods:
        check_area(extras.height, extras.width)
    with _reporting_damage():
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))

    def read(index: int) -> Grid:
        with _reporting_damage():
            extras = ods[index] if ods else _xlsx_extras(archive, index)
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


def xls_sheets(data: bytes) -> dict[str, Callable[[], Grid]]:
    """The same for an .xls workbook, whose rows are each only as long as they need be."""
    import xlrd

    with _reporting_damage():
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    in_percent = [_is_percent(book.format_map[each.format_key].format_str) for each in book.xf_list]

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    def read(sheet: Any) -> Grid:
        check_area(sheet.nrows, sheet.ncols)
        rows = list(sheet.get_rows())
        extras = _Extras(
            {n + 1 for n, row in sheet.rowinfo_map.items() if row.hidden},
            {n + 1 for n, column in sheet.colinfo_map.items() if column.hidden},
        )
        for number, row in enumerate(rows, start=1):
            extras.percentages += [
                (number, n) for n, c in enumerate(row, 1) if in_percent[c.xf_index]
            ]
        with _reporting_damage():
            values = [list(map(value, row)) for row in rows]
        return _grid(values, extras, sheet.name)

    return {sheet.name: partial(read, sheet) for sheet in book.sheets() if not sheet.visibility}


def _is_percent(number_format: str | None) -> bool:
    """Whether it shows a hundred times the value, as `0%`, `0.0\\ %` and `0.0%_)` do."""
    return "%" in _LITERALS.sub("", number_format or "")


@contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, MemoryError):
        raise
    except BaseException:  # A panic in calamine is no Exception.
        raise Refusal(
            "the workbook is damaged, or locked by a password",
            "Save the table as .xlsx or as CSV.",
            kind="damaged",
        ) from None


def _grid(rows: list[list], extras: _Extras, name: str) -> Grid:
    typed = cache(lambda value: tidy(value).strip())
    for row in rows:
        row[:] = [typed(value) if isinstance(value, str) else _stored(value) for value in row]
    for number, column in extras.percentages:
        row = rows[number - 1] if number <= len(rows) else []
        if column <= len(row) and isinstance(row[column - 1], StoredNumber):
            row[column - 1] = StoredNumber(f"{Decimal(row[column - 1]).scaleb(2):f}%")
    # An error replaces any value, and a formula with no result is never an empty cell.
    for (number, column), formula in extras.formulas.items():
        rows += [[] for _ in range(number - len(rows))]
        row = rows[number - 1]
        row += [""] * (column - len(row))
        if not (row[column - 1] and formula.startswith("=")):
            row[column - 1] = formula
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
    formats = {"9", "10", *(each["numFmtId"] for each in custom if _is_percent(each["formatCode"]))}
    styles = elements("xl/styles.xml", "{*}cellXfs/*")
    in_percent = {b"%d" % n for n, style in enumerate(styles) if style.get("numFmtId") in formats}

    extras = _Extras()
    for match in _XLSX_CELL.finditer(xml):
        letters, digits, style, formula, error = match.groups()
        row, column = int(digits), _column_number(letters)
        extras.height, extras.width = max(extras.height, row), max(extras.width, column)
        if style in in_percent:
            extras.percentages.append((row, column))
        # A formula may have been computed, and have given an empty text. One that was filled
        # down has no text of its own.
        if error or (formula is not None and b't="str"' not in match[0]):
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


def _ods_extras(xml: bytes) -> list[_Extras]:
    """For each sheet. One tag may stand for a run of like rows, columns or cells."""
    found: list[_Extras] = []
    runs: dict[bytes, range] = {}  # the numbers of the last run of each kind
    for kind, tag, error in _ODS_PART.findall(xml):
        if not kind:
            found.append(_Extras())
            runs = dict.fromkeys((b"row", b"column", b"cell"), range(1, 1))
            continue
        extras, given = found[-1], _attributes(tag)
        repeats = given.get("number-rows-repeated") or given.get("number-columns-repeated") or 1
        runs[kind] = range(runs[kind].stop, runs[kind].stop + int(repeats))
        if kind == b"row":
            runs[b"cell"] = range(1, 1)
        if given.get("visibility", "visible") != "visible":
            (extras.hidden_rows if kind == b"row" else extras.hidden_columns).update(
                runs[kind][: 2**20]
            )
        if kind == b"cell" and given.keys() & {"value-type", "formula"}:
            extras.height, extras.width = runs[b"row"][-1], max(extras.width, runs[kind][-1])
            fits = extras.height * extras.width <= MAX_AREA
            cells = product(runs[b"row"], runs[kind]) if fits else ()
            if b'value-type="error"' in tag:  # whose text may be translated, or follow a comment
                error = error or b"#ERROR!"
            if error or "value-type" not in given:
                extras.formulas |= dict.fromkeys(cells, html.unescape(error.decode()) or "=")
            elif given["value-type"] == "percentage":
                extras.percentages += cells
    return found
