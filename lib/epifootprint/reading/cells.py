"""A file as a grid of texts, and cells that know where they are, for a message to name them."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from os import PathLike
from typing import Any, NamedTuple

from ..core.refusals import Refusal
from .phrases import quoted

FilePath = str | PathLike[str]

# More than a full table of 50 MB can hold: only stray cells in far corners come to this.
MAX_AREA = 60_000_000


class StoredNumber(str):
    """A number that a workbook stores as such. It has a decimal point and no groups."""


class StoredDate(str):
    """A date that a workbook stores as such, in ISO form."""


class Cell(NamedTuple):
    """Rows and columns count from 1, as in a spreadsheet."""

    row: int
    column: int
    text: str

    def __str__(self) -> str:
        return f"cell {column_letter(self.column)}{self.row} ({quoted(self.text)})"


@dataclass
class Grid:
    """The rows that are not empty, all of one length. Code counts rows and columns from 0.

    Attributes:
        numbers: the number of each row in the file.
        widths: how many fields each row had in the file, the empty ones included.
        separator: None for a workbook.
        sheet: the name of the sheet, or of the file in an archive.
        hidden_rows, hidden_columns: the numbers of those that a spreadsheet does not show.
    """

    rows: list[list[str]] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    widths: list[int] = field(default_factory=list)
    separator: str | None = None
    sheet: str | None = None
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)

    @classmethod
    def of(cls, lines: Iterable[list[str]], **details: Any) -> "Grid":
        grid = cls(**details)
        for number, row in enumerate(lines, start=1):
            if any(row):
                grid.numbers.append(number)
                grid.widths.append(len(row))
                while not row[-1]:
                    row.pop()
                grid.rows.append(row)
        width = max(map(len, grid.rows), default=0)
        check_area(len(grid.rows), width)
        for row in grid.rows:
            row += [""] * (width - len(row))
        return grid

    def cell(self, row: int, at: int) -> Cell:
        return Cell(self.numbers[row], at + 1, self.rows[row][at])

    def filled(self, row: int) -> dict[int, Cell]:
        return {at: self.cell(row, at) for at, text in enumerate(self.rows[row]) if text}

    def first(self, row: int) -> str:
        return next(filter(None, self.rows[row]))

    def place(self, row: int, text: str = "") -> str:
        """A row as a list of what was left out names it."""
        return f"row {self.numbers[row]} ({quoted(text or self.first(row))})"


def column_letter(column: int) -> str:
    letters = ""
    while column:
        column, rest = divmod(column - 1, 26)
        letters = chr(ord("A") + rest) + letters
    return letters


def check_area(height: int, width: int) -> None:
    if height * width > MAX_AREA:
        raise Refusal(
            f"its cells are spread over {height:,} rows and {width:,} columns",
            "Copy the table alone into a new file.",
            kind="too_large",
        )
