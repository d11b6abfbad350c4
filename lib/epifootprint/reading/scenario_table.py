"""The table of scenarios: a row for each, given by its rates or by its targets."""

import difflib
import math
import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass
from itertools import pairwise

from .cells import Cell, FilePath, Grid, Row, first_cell, listed, naming, quoted, texts
from .files import opened
from .numerals import decimal_marks, numeral

MAX_NAME_LENGTH = 80
# Three shares rounded to whole percentages can miss 100 by this much.
SHARE_TOLERANCE = 0.015

_RATES = ("lambda_h", "lambda_w", "beta_g")
_SPEEDS = ("growth_rate", "r_i")
_SHARES = ("p_g", "p_h", "p_w")
_NUMBERS = (*_RATES, *_SPEEDS, *_SHARES, "gamma")
_COLUMNS = ("scenario", *_NUMBERS, "shares", "shown_in", "description")
_BY_KEY = {column.replace("_", ""): column for column in _COLUMNS} | {"name": "scenario"}
_GREEK = str.maketrans({"λ": "lambda", "β": "beta", "γ": "gamma"})

# How R, spreadsheets and typists leave a cell empty. NaN is not among them: it is refused.
_BLANKS = {"na", "n/a", "#n/a", "null", "none", "-", "–", "—"}
_NOTE = re.compile(r"#(?!\w)|\*|```|(?:sources?|notes?)\s*:", re.IGNORECASE)
_EITHER = (
    "Give either lambda_h, lambda_w and beta_g, or one of growth_rate and r_i "
    "with p_g, p_h and p_w."
)


@dataclass(frozen=True)
class ScenarioRow:
    """A scenario as its table gives it: the three rates, or else targets to calibrate them on.

    Attributes:
        lambda_h, lambda_w, beta_g: the rates, or None with targets.
        growth_rate, r_i: exactly one is set with targets, and neither with rates.
        p_g, p_h, p_w: the target shares of infections by layer, which add up to 1.
        shares: whether those are shares per "generation", or "observed" during growth.
        shown_in: the ids of the figures that show the scenario.
    """

    name: str
    lambda_h: float | None = None
    lambda_w: float | None = None
    beta_g: float | None = None
    growth_rate: float | None = None
    r_i: float | None = None
    p_g: float | None = None
    p_h: float | None = None
    p_w: float | None = None
    gamma: float = 1.0
    shares: str = "generation"
    shown_in: tuple[str, ...] = ()
    description: str = ""


def read_scenarios(path: FilePath) -> list[ScenarioRow]:
    """Read the scenarios of a CSV, TSV or xlsx file, in the file's order.

    Raises:
        ValueError: with the file, the cell or the row at fault, and the remedy.
    """
    with opened(path, _most_known_headers) as grid:
        header = max(grid.rows, key=_known_headers)
        columns = _columns(header)
        records = [
            _record(row, columns)
            for row in grid.rows[grid.rows.index(header) + 1 :]
            if not _is_note(row) and texts(row) != texts(header)
        ]
        if not records:
            raise ValueError("there is no scenario under the header. Add a row for each.")
        if grid.separator == ",":
            _check_not_shifted(records, grid.widths, grid.widths[first_cell(header).row])
        mark = _decimal_mark(records, grid.separator)
        in_percent = {columns[at] for at in columns if "%" in header[at].text}
        scenarios: dict[str, ScenarioRow] = {}
        for record in records:
            name = _name(record, taken=scenarios)
            with naming(f"row {record['scenario'].row}, scenario {quoted(name)}"):
                scenarios[name] = _scenario(name, record, mark, in_percent)
        return list(scenarios.values())


def _key(header: str) -> str:
    spelled = unicodedata.normalize("NFKC", header).casefold().translate(_GREEK)
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFD", spelled))


def _known_headers(row: Row) -> int:
    # A line that was not split at its separator could otherwise pass for one header.
    return len({_key(text) for text in texts(row)} & _BY_KEY.keys()) if len(row) > 1 else 0


def _most_known_headers(grid: Grid) -> int:
    return max(map(_known_headers, grid.rows), default=0)


def _columns(header: Row) -> dict[int, str]:
    """The column that each position of the header stands for."""
    if not _known_headers(header):
        raise ValueError(
            "there is no header. Start the table with a row such as "
            "scenario,lambda_h,lambda_w,beta_g."
        )
    columns: dict[int, str] = {}
    for position, cell in header.items():
        key = _key(cell.text)
        if key in ("mu", "μ", "periodshape", "infectionexponent"):
            raise ValueError(
                f"{cell} applies to all scenarios at once. Remove the column, and choose it with "
                "the config's key variants."
            )
        if key not in _BY_KEY:
            (nearest,) = difflib.get_close_matches(key[:40], _BY_KEY, n=1, cutoff=0)
            raise ValueError(
                f"{cell} is not a known header. The nearest is {_BY_KEY[nearest]!r}. "
                f"Remove the column, or name it as one of {', '.join(_COLUMNS)}."
            )
        if _BY_KEY[key] in columns.values():
            raise ValueError(f"{cell} repeats the column {_BY_KEY[key]!r}. Keep one of the two.")
        if "%" in cell.text and _BY_KEY[key] not in _SHARES:
            raise ValueError(f"{cell} is in percent, as only shares can be. Give plain numbers.")
        columns[position] = _BY_KEY[key]
    if "scenario" not in columns.values():
        raise ValueError(
            f"the header in row {first_cell(header).row} has no column 'scenario'. "
            "Add one, with a name for each row."
        )
    return columns


def _is_note(row: Row) -> bool:
    # One number may be the year in "Source: Insee, 2018". A scenario has at least three.
    numbers = sum(numeral(cell) is not None for cell in row.values())
    return bool(_NOTE.match(first_cell(row).text)) and numbers < 2


def _record(row: Row, columns: dict[int, str]) -> dict[str, Cell]:
    """The cells of a row by column, without those that stand for an empty one."""
    record = {}
    for position, cell in row.items():
        if position in columns:
            if columns[position] == "scenario" or cell.text.casefold() not in _BLANKS:
                record[columns[position]] = cell
        # pandas and R number the rows in a first column that has no header.
        elif position > min(columns) or not cell.text.isdecimal():
            raise ValueError(
                f"{cell} is under no header. Name its column, or put quotes around any text or "
                "number of this row that holds the separator."
            )
    if "scenario" not in record:
        raise ValueError(f"row {first_cell(row).row} has no name. Fill in its column 'scenario'.")
    return record


def _check_not_shifted(records: list[dict[str, Cell]], widths: dict[int, int], width: int) -> None:
    """Refuse an unquoted decimal comma, which pushes numbers into the empty cells to its right."""
    for record in records:
        if widths[record["scenario"].row] > width:
            numbers = [cell for column, cell in record.items() if column in _NUMBERS]
            for left, right in pairwise(numbers):
                if right.column == left.column + 1 and (left.text + right.text).isdecimal():
                    raise ValueError(
                        f"row {left.row} has more cells than the header, and {left} and {right} "
                        "may be one number. Write decimal points, or remove the extra commas."
                    )


def _decimal_mark(records: list[dict[str, Cell]], separator: str | None) -> str | None:
    """The mark that is known to be decimal in a number such as 11.852 or 11,852, if any."""
    cells = [record[column] for record in records for column in _NUMBERS if column in record]
    marks = decimal_marks(cells)
    if not marks:
        commas = any("," in cell.text for cell in cells)
        return "," if commas and separator == ";" else "."
    return marks.pop() if len(marks) == 1 else "." if separator == "," else None


def _name(record: dict[str, Cell], taken: Collection[str]) -> str:
    cell = record["scenario"]
    name = _unguarded(_text(cell))
    if len(name) > MAX_NAME_LENGTH:
        raise ValueError(
            f"the name in {cell} has {len(name)} characters. Shorten it to {MAX_NAME_LENGTH}."
        )
    if any(unicodedata.category(character) in ("Cc", "Zl", "Zp") for character in name):
        raise ValueError(f"the name in {cell} holds a line break or a tab. Write it on one line.")
    if name in taken:
        raise ValueError(f"the name in {cell} is that of an earlier row. Give each its own.")
    return name


def _text(cell: Cell | None) -> str:
    if cell is not None and cell.kind == "date":
        raise ValueError(
            f"a spreadsheet turned {cell} into a date. Format the column as text and type it again."
        )
    return "" if cell is None else cell.text


def _unguarded(text: str) -> str:
    """`text` without the apostrophe that keeps a spreadsheet from taking it for a formula."""
    return re.sub(r"^'(?=[=+\-@])", "", text)


def _scenario(
    name: str, record: dict[str, Cell], mark: str | None, in_percent: set[str]
) -> ScenarioRow:
    values = {
        column: _number(column, record[column], mark) for column in _NUMBERS if column in record
    }
    _check_complete(values.keys())
    if "p_g" in values:
        values |= _fractions(values, record, in_percent)
    shares = record["shares"].text.casefold() if "shares" in record else "generation"
    if shares not in ("generation", "observed"):
        raise ValueError(f"shares must be 'generation' or 'observed', not {record['shares']}.")
    return ScenarioRow(
        name=name,
        shares=shares,
        shown_in=tuple(re.findall(r"[^\s,;]+", _text(record.get("shown_in")).replace("–", "-"))),
        description=_unguarded(record["description"].text) if "description" in record else "",
        **values,
    )


def _number(column: str, cell: Cell, mark: str | None) -> float:
    found = numeral(cell)
    if found is None or not math.isfinite(found.value()):
        raise ValueError(f"{column} must be a finite number such as 0.25, not {cell}.")
    # Rates seldom reach the thousands, so a mark that may group digits is never taken to.
    if found.ambiguous and (mark is None or abs(found.value(mark)) >= 1000):
        small, large = sorted(found.values.values(), key=abs)
        raise ValueError(
            f"{column} in {cell} may be {small:g} or {large:g}. Use one decimal mark in the whole "
            f"file, and write {cell.text}0 or {large:g}."
        )
    if found.percent and column not in _SHARES:
        raise ValueError(f"{column} must be a plain number, not the percentage in {cell}.")
    value = found.value(mark or ".")
    if column in ("gamma", "r_i") and value <= 0:
        raise ValueError(f"{column} must be above 0, not {cell}.")
    if column != "growth_rate" and value < 0:
        raise ValueError(f"{column} must be at least 0, not the negative number in {cell}.")
    return value


def _check_complete(given: Collection[str]) -> None:
    rates, speeds, shares = (
        [column for column in group if column in given] for group in (_RATES, _SPEEDS, _SHARES)
    )
    if rates and (speeds or shares):
        raise ValueError(
            f"it mixes rates ({listed(rates)}) and targets ({listed(speeds + shares)}). {_EITHER}"
        )
    if not (rates or speeds or shares):
        raise ValueError(f"it has neither rates nor targets. {_EITHER}")
    if len(speeds) > 1:
        raise ValueError("it has both growth_rate and r_i. Leave one of the two empty.")
    missing = [column for column in (_RATES if rates else _SHARES) if column not in given]
    if not (rates or speeds):
        missing.insert(0, "growth_rate (or r_i)")
    if missing:
        raise ValueError(f"it lacks {listed(missing)}. {_EITHER}")


def _fractions(
    values: dict[str, float], record: dict[str, Cell], in_percent: set[str]
) -> dict[str, float]:
    """The three shares as fractions of 1, however they are written."""
    unsigned = [column for column in _SHARES if "%" not in record[column].text]
    # Without a percent sign, a share is a percentage if its header or the sum says so.
    for percentages in (in_percent.intersection(unsigned), unsigned):
        shares = {c: values[c] / 100 if c in percentages else values[c] for c in _SHARES}
        total = sum(shares.values())
        if abs(total - 1) <= SHARE_TOLERANCE:
            scale = 1.0 if abs(total - 1) < 1e-12 else total
            return {column: share / scale for column, share in shares.items()}
    raise ValueError(
        f"p_g, p_h and p_w ({listed(record[column].text for column in _SHARES)}) must add up to 1 "
        "or to 100%. Correct one of them."
    )
