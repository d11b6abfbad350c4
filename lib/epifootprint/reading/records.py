"""Tables with named columns and a record in each row, such as scenarios and policies."""

import datetime
import difflib
import math
import re
import unicodedata
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import TypeVar

from ..core.refusals import Refusal, naming
from .cells import Cell, FilePath, Grid, StoredDate, StoredNumber
from .figures import decimal_mark
from .formats.files import opened
from .phrases import quoted
from .spelling.dates import read_dates
from .spelling.numerals import numeral
from .spelling.vocabulary import YEAR
from .table import find_table

MAX_NAME_LENGTH = 80

_GREEK = str.maketrans({"λ": "lambda", "β": "beta", "γ": "gamma", "μ": "mu"})
_DASHES = {"-", "–", "—"}  # as typists leave a cell empty
# These may also stand for a value that is not known, so they never give a default.
_ABSENT = {"na", "n/a", "null", "none"}
_NOTE = re.compile(r"#(?!\w)|\*|```|(?:sources?|notes?)\s*:", re.IGNORECASE)

T = TypeVar("T")
Row = dict[int, Cell]


@dataclass(frozen=True)
class Schema:
    """The columns that a table may have. Case, spaces and underscores do not count in a header.

    Attributes:
        name: the column that names each row, the only one that must be there.
        example: a header to show to whoever has none.
        numbers, shares, texts: the other columns. Only shares may be written as percentages.
        dates: those of the numbers that may be dates instead.
        askable: those of the numbers and the shares that may be a question mark instead.
        without_default: the columns in which a word such as "NA" is an empty cell.
        aliases: other headers, each with the column that it stands for.
        refused: headers that belong elsewhere, each with why, and with the remedy.
        unique: whether each row needs a name of its own.
    """

    name: str
    example: str
    numbers: tuple[str, ...] = ()
    shares: tuple[str, ...] = ()
    texts: tuple[str, ...] = ()
    dates: tuple[str, ...] = ()
    askable: tuple[str, ...] = ()
    without_default: tuple[str, ...] = ()
    aliases: Mapping[str, str] = field(default_factory=dict)
    refused: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    unique: bool = True

    @property
    def numeric(self) -> tuple[str, ...]:
        return (*self.numbers, *self.shares)

    @property
    def columns(self) -> tuple[str, ...]:
        return (self.name, *self.numeric, *self.texts)

    @cached_property
    def by_key(self) -> dict[str, str]:
        headers = {column: column for column in self.columns} | dict(self.aliases)
        return {_key(header): column for header, column in headers.items()}

    def known_headers(self, row: list[str]) -> int:
        # A line that was not split at its separator could otherwise pass for one header.
        texts = list(filter(None, row))
        return len(set(map(_key, texts)) & self.by_key.keys()) if len(texts) > 1 else 0


@dataclass(frozen=True)
class Record:
    """The filled cells of a row, by column.

    Attributes:
        numbers: the numbers and the shares.
        texts: the texts, and the question marks.
        percentages: the shares that were written as percentages, and so divided by 100.
    """

    name: str
    numbers: dict[str, float]
    texts: dict[str, str]
    dates: dict[str, datetime.date]
    cells: dict[str, Cell]
    percentages: frozenset[str]


def read_records(path: FilePath, schema: Schema, build: Callable[[Record], T]) -> list[T]:
    """What `build` makes of each row of the file, in order.

    Raises:
        Refusal: with the file, the cell or the row at fault, and the remedy. Those of `build`
            get the file and the row in front.
    """

    def score(grid: Grid) -> int:
        return max(map(schema.known_headers, grid.rows[:100]), default=0)

    try:
        with opened(path, score=score) as grid:
            return _read(grid, score(grid), schema, build)
    except Refusal as error:
        if not error.options:
            raise
        # Such a table is read without options, so none can be the remedy.
        raise Refusal(
            error.cause, "Save the table alone, as CSV in UTF-8.", kind=error.kind
        ) from None


def _read(grid: Grid, most: int, schema: Schema, build: Callable[[Record], T]) -> list[T]:
    """`most` is the number of known headers in the row that has the most."""
    table = find_table(grid, lambda row: schema.known_headers(grid.rows[row]) == most > 0)
    top = table.header.stop - 1
    if not schema.known_headers(table.labels):
        raise Refusal(
            "there is no header",
            f"Start the table with a row such as {schema.example}.",
            kind="missing",
        )
    header = grid.filled(top)
    columns = _columns(header, schema)
    rows = {
        row: _by_column(grid.filled(row), columns, schema)
        for row in table.body
        if not _is_note(grid.rows[row]) and grid.rows[row] != grid.rows[top]
    }
    if not rows:
        raise Refusal(
            f"there is no {schema.name} under the header", "Add a row for each.", kind="missing"
        )
    numeric = {row: [cells[c] for c in cells if c in schema.numeric] for row, cells in rows.items()}
    for row, numbers in numeric.items():
        if grid.separator == "," and grid.widths[row] > grid.widths[top]:
            _check_not_shifted(numbers)
    mark = decimal_mark("rates", [cell.text for row in numeric.values() for cell in row], table)
    in_percent = {columns[at] for at in columns if "%" in header[at].text}
    dates = _dates([cells[c] for cells in rows.values() for c in schema.dates if c in cells])
    built: list[T] = []
    names: set[str] = set()
    for row, cells in rows.items():
        name = _name(cells[schema.name], taken=names if schema.unique else ())
        names.add(name)
        with naming(f"row {grid.numbers[row]}, {schema.name} {quoted(name)}"):
            built.append(build(_record(name, cells, schema, mark, in_percent, dates)))
    return built


def _key(header: str) -> str:
    spelled = unicodedata.normalize("NFKC", header).casefold().translate(_GREEK)
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFD", spelled))


def _columns(header: Row, schema: Schema) -> dict[int, str]:
    """The column that each position of the header stands for."""
    refused = {_key(text): reason for text, reason in schema.refused.items()}
    columns: dict[int, str] = {}
    for position, cell in header.items():
        key = _key(cell.text)
        if key in refused:
            reason, remedy = refused[key]
            raise Refusal(f"{cell} {reason}", remedy, kind="unknown")
        if key not in schema.by_key:
            (nearest,) = difflib.get_close_matches(key[:40], schema.by_key, n=1, cutoff=0)
            raise Refusal(
                f"{cell} is not a known header",
                f"The nearest is {schema.by_key[nearest]!r}. "
                f"Remove the column, or name it as one of {', '.join(schema.columns)}.",
                kind="unknown",
            )
        column = schema.by_key[key]
        if column in columns.values():
            raise Refusal(
                f"{cell} repeats the column {column!r}", "Keep one of the two.", kind="repeated"
            )
        if "%" in cell.text and column not in schema.shares:
            raise Refusal(
                f"{cell} is in percent, as only shares can be",
                "Give plain numbers.",
                kind="invalid",
            )
        columns[position] = column
    if schema.name not in columns.values():
        raise Refusal(
            f"the header in row {header[min(header)].row} has no column {schema.name!r}",
            "Add one, with a name for each row.",
            kind="missing",
        )
    return columns


def _is_note(row: list[str]) -> bool:
    # The year in "Source: Insee, 2018" is no figure.
    numbers = list(filter(numeral, row))
    has_figures = len(numbers) > 1 or not all(map(YEAR.fullmatch, numbers))
    return bool(_NOTE.match(next(filter(None, row)))) and not has_figures


def _by_column(row: Row, columns: dict[int, str], schema: Schema) -> dict[str, Cell]:
    """The cells of a row by column, without those that stand for an empty one."""
    record, name = {}, schema.name
    for position, cell in row.items():
        if position in columns:
            blanks = _DASHES | (_ABSENT if columns[position] in schema.without_default else set())
            if columns[position] == name or cell.text.casefold() not in blanks:
                record[columns[position]] = cell
        # pandas and R number the rows in a first column that has no header.
        elif position > min(columns) or not cell.text.isdecimal():
            raise Refusal(
                f"{cell} is under no header",
                "Name its column, or put quotes around any text or number of this row that holds "
                "the separator.",
                kind="missing",
            )
    if name not in record:
        raise Refusal(
            f"row {row[min(row)].row} has no name", f"Fill in its column {name!r}.", kind="missing"
        )
    return record


def _check_not_shifted(numbers: list[Cell]) -> None:
    """Refuse an unquoted decimal comma, which pushes numbers into the empty cells to its right."""
    for left, right in pairwise(numbers):
        if right.column == left.column + 1 and (left.text + right.text).isdecimal():
            raise Refusal(
                f"row {left.row} has more cells than the header, and {left} and {right} "
                "may be one number",
                "Write decimal points, or remove the extra commas.",
                kind="ambiguous",
            )


def _name(cell: Cell, taken: Collection[str]) -> str:
    name = _unguarded(undated(cell))
    if len(name) > MAX_NAME_LENGTH:
        raise Refusal(
            f"the name in {cell} has {len(name)} characters",
            f"Shorten it to {MAX_NAME_LENGTH}.",
            kind="too_large",
        )
    if any(unicodedata.category(character) in ("Cc", "Zl", "Zp") for character in name):
        raise Refusal(
            f"the name in {cell} holds a line break or a tab",
            "Write it on one line.",
            kind="invalid",
        )
    if name in taken:
        raise Refusal(
            f"the name in {cell} is that of an earlier row", "Give each its own.", kind="repeated"
        )
    return name


def undated(cell: Cell) -> str:
    """The text of a cell such as "3-4", which a spreadsheet must not have taken for a date."""
    if isinstance(cell.text, StoredDate):
        raise Refusal(
            f"a spreadsheet turned {cell} into a date",
            "Format the column as text and type it again.",
            kind="damaged",
        )
    return cell.text


def _unguarded(text: str) -> str:
    """`text` without the apostrophe that keeps a spreadsheet from taking it for a formula."""
    return re.sub(r"^'(?=[=+\-@])", "", str(text))


def _record(
    name: str,
    cells: dict[str, Cell],
    schema: Schema,
    mark: str | None,
    in_percent: set[str],
    date_of: dict[str, datetime.date],
) -> Record:
    numbers, percentages = {}, set()
    dates = {
        c: date_of[cells[c].text] for c in schema.dates if c in cells and cells[c].text in date_of
    }
    asked = {c: "?" for c in schema.askable if c in cells and cells[c].text in ("?", "？")}
    for column in (
        each for each in schema.numeric if each in cells.keys() - dates.keys() - asked.keys()
    ):
        if schema.askable and cells[column].text == "?":
            raise Refusal(
                f"{column} cannot be ?", f"Only {', '.join(schema.askable)} can.", kind="invalid"
            )
        numbers[column] = _number(column, cells[column], mark)
        if "%" in cells[column].text:
            if column not in schema.shares:
                raise Refusal(
                    f"{column} must be a plain number, not the percentage in {cells[column]}.",
                    kind="invalid",
                )
            percentages.add(column)
        elif column in in_percent:
            # A spreadsheet that lost its formats stores 40% as 0.4.
            if isinstance(cells[column].text, StoredNumber) and 0 < numbers[column] < 1:
                raise Refusal(
                    f"{cells[column]} may be a share or a percentage",
                    "Write shares such as 0.4, under a header without %.",
                    kind="ambiguous",
                )
            numbers[column] /= 100
            percentages.add(column)
    worded = {column: _unguarded(cells[column].text) for column in schema.texts if column in cells}
    return Record(name, numbers, worded | asked, dates, cells, frozenset(percentages))


def _dates(cells: list[Cell]) -> dict[str, datetime.date]:
    """By their text. A number is one of days, unless it has the eight digits of a date."""
    texts = [x.text for x in cells if not numeral(x.text) or re.fullmatch(r"\d{8}", x.text)]
    try:
        return read_dates(texts, None)
    except Refusal as error:
        if error.kind == "conflict":  # dates in two orders, for which the remedy needs no option
            raise
        raise Refusal(error.cause, "Write each date as 2026-03-31.", kind=error.kind) from None


def _number(column: str, cell: Cell, mark: str | None) -> float:
    found = numeral(cell.text)
    if found is None or not math.isfinite(found.value()):
        cause = f"{column} must be a finite number such as 0.25 or 30, not {cell}"
        raise Refusal(cause, "Correct it, or empty the cell if it does not apply.", kind="invalid")
    # Rates seldom reach the thousands, so a mark that may group digits is never taken to.
    if found.ambiguous and (mark is None or abs(found.value(mark)) >= 1000):
        small, large = sorted(found.values.values(), key=abs)
        raise Refusal(
            f"{column} in {cell} may be {small:g} or {large:g}",
            f"Use one decimal mark in the whole file, and write {cell.text}0 or {large:g}.",
            kind="ambiguous",
        )
    return found.value(mark or ".")
