"""Where a size table lies in its grid: its header, its column of sizes and its weights."""

from dataclasses import dataclass

from . import columns, vocabulary
from .cells import Cell, Grid, Row, column_letter, first_cell
from .headers import header_span, header_texts
from .numerals import numeral
from .orientation import turned_upright
from .size_classes import holds_data, is_entry
from .vocabulary import folded, names_sizes


@dataclass(frozen=True)
class Layout:
    """A size table, upright.

    Attributes:
        titles, body: the rows above and below the header.
        margins: the file's rows above and below a table whose sizes run along a row.
        header: the header's last row, empty if there is none.
        size_at, weight_at: the positions of the sizes and of the weights in a row.
        weight_header: the header of the weights, from all its rows.
        line: what a row of this layout is in the file, "row" or "column".
    """

    titles: list[Row]
    header: Row
    body: list[Row]
    margins: list[Row]
    size_at: int
    weight_at: int
    weight_header: str
    line: str

    def place(self, row: Row) -> str:
        """Where `row` is in the file, such as "row 4" or "column D"."""
        cell = first_cell(row)
        return f"row {cell.row}" if self.line == "row" else f"column {column_letter(cell.column)}"


def likeness(grid: Grid) -> int:
    """How many rows, or columns, hold a class and a number."""
    return sum(map(holds_data, (turned_upright(grid) or grid).rows))


def find_layout(grid: Grid, column: str | None) -> Layout:
    """Locate the table in `grid`, with the weights under the header `column` if it is given."""
    turned = turned_upright(grid)
    rows = (turned or grid).rows
    if not any(map(holds_data, rows)):
        raise _no_entries(rows)
    size_at = columns.size_position(rows)
    start, end = header_span(rows, size_at)
    headers = header_texts(rows[start:end])
    header = rows[end - 1] if end else {}
    body = _with_joined_bounds(rows[end:], size_at, headers)
    if grid.separator == " " and header and len(header) != len(body[0]):
        raise ValueError(
            f"the header that starts with {first_cell(header)} does not have a word for each "
            "column. Separate the columns with commas, semicolons or tabs."
        )
    entries = [row for row in body if is_entry(row, size_at)]
    if not entries:
        raise _no_entries(body)
    columns.check_not_overruled(entries, size_at, headers)
    columns.check_one_table(entries, size_at, header)
    weight_at = columns.weight_position(entries, size_at, headers, column)
    columns.check_not_swapped(entries, size_at, weight_at, headers.get(size_at, ""))
    split_at_commas = grid.separator == "," and not header and len(rows[0]) == 1
    split_at_spaces = grid.separator == " " and not names_sizes(headers.get(size_at, ""))
    if split_at_commas or split_at_spaces:
        columns.check_not_one_column(entries, size_at)
    kept = {cell.row for row in rows for cell in row.values()}
    return Layout(
        titles=rows[:start],
        header=header,
        body=body,
        margins=[row for row in grid.rows if first_cell(row).row not in kept],
        size_at=size_at,
        weight_at=weight_at,
        weight_header=headers.get(weight_at, ""),
        line="column" if turned else "row",
    )


def _no_entries(rows: list[Row]) -> ValueError:
    return ValueError(
        f"from {first_cell(rows[0])} on, no row has both a size and a weight. "
        "Write a row for each size or class, such as 10-19,3292."
    )


def _with_joined_bounds(body: list[Row], size_at: int, headers: dict[int, str]) -> list[Row]:
    """The rows, with two columns such as "from" and "to" made into one of classes."""
    low, high = (
        vocabulary.PEOPLE.sub("", vocabulary.SIZE.sub("", folded(headers.get(at, "")))).strip()
        for at in (size_at, size_at + 1)
    )
    if not (vocabulary.LOWER_BOUND.fullmatch(low) and vocabulary.UPPER_BOUND.fullmatch(high)):
        return body
    joined = []
    for row in map(dict, body):
        top = row.pop(size_at + 1).text if size_at + 1 in row else ""
        if numeral(row.get(size_at)):
            bottom = row[size_at]
            is_open = top.casefold() in ("", "+", "-", "na", "inf")
            label = f"{bottom.text}+" if is_open else f"{bottom.text}-{top}"
            row[size_at] = Cell(bottom.row, bottom.column, label)
        joined.append(row)
    return [row for row in joined if row]
