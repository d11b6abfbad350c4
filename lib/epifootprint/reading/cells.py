"""A table as a grid of cells that know where they are, so that a message can name them."""

from dataclasses import dataclass, field
from os import PathLike
from typing import Literal

from .refusals import listed as listed
from .refusals import naming as naming
from .refusals import quoted as quoted

FilePath = str | PathLike[str]

# A table with a row for each of 2,000 sizes and twenty columns still fits.
MAX_CELLS = 50_000


@dataclass(frozen=True, slots=True)
class Cell:
    """A cell that is not empty. Rows and columns count from 1, as in a spreadsheet.

    `kind` is what a workbook stores. The text of a "number" has a decimal point and no groups.
    """

    row: int
    column: int
    text: str
    kind: Literal["text", "number", "date"] = "text"

    def __str__(self) -> str:
        return f"cell {column_letter(self.column)}{self.row} ({quoted(self.text)})"


Row = dict[int, Cell]


@dataclass(frozen=True)
class Grid:
    """The rows that are not empty, each a map from position to cell, in order.

    `separator` is None for a workbook, and `sheet` is None for a text file. `widths` gives the
    number of fields in each row of a text file, the empty ones included.
    """

    rows: list[Row]
    separator: str | None = None
    sheet: str | None = None
    widths: dict[int, int] = field(default_factory=dict)

    def transposed(self) -> "Grid":
        """The grid read column by column. Cells keep their addresses."""
        columns: dict[int, Row] = {}
        for row in self.rows:
            for cell in row.values():
                columns.setdefault(cell.column, {})[cell.row] = cell
        return Grid([columns[key] for key in sorted(columns)], self.separator, self.sheet)


def first_cell(row: Row) -> Cell:
    return next(iter(row.values()))


def texts(row: Row) -> list[str]:
    return [cell.text for cell in row.values()]


def column_letter(column: int) -> str:
    letters = ""
    while column:
        column, rest = divmod(column - 1, 26)
        letters = chr(ord("A") + rest) + letters
    return letters


def too_many_cells() -> ValueError:
    return ValueError(
        f"the file has more than {MAX_CELLS:,} cells. Copy the table alone into a new file."
    )
