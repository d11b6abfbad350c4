"""Where a size table lies in its grid: its header, its column of sizes and its weights."""

import re
from dataclasses import dataclass

from . import vocabulary
from .cells import Cell, Grid, Row, column_letter, first_cell, listed, quoted
from .numerals import numeral
from .size_classes import bounds, is_date, is_worded
from .vocabulary import folded

_YEAR = re.compile(r"(?:19|20)\d\d")
# A header further down than this is not looked for in a table laid out in rows.
_MAX_TITLES = 30
# Nor are the sizes looked for beyond this many columns of whole numbers.
_MAX_CANDIDATES = 10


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
    return sum(map(_holds_data, (_turned(grid) or grid).rows))


def find_layout(grid: Grid, column: str | None) -> Layout:
    """Locate the table in `grid`, with the weights under the header `column` if it is given."""
    turned = _turned(grid)
    rows = (turned or grid).rows
    if not any(map(_holds_data, rows)):
        raise ValueError(
            f"from {first_cell(rows[0])} on, no row has both a size and a weight. "
            "Write a row for each size or class, such as 10-19,3292."
        )
    size_at = _size_position(rows)
    start, end = _header_span(rows, size_at)
    headers = _headers(rows[start:end])
    header = rows[end - 1] if end else {}
    body = _with_joined_bounds(rows[end:], size_at, headers)
    if grid.separator == " " and header and len(header) != len(body[0]):
        raise ValueError(
            f"the header that starts with {first_cell(header)} does not have a word for each "
            "column. Separate the columns with commas, semicolons or tabs."
        )
    entries = [row for row in body if _is_entry(row, size_at)]
    weight_at = _weight_position(entries, size_at, headers, column)
    _check_not_swapped(entries, size_at, weight_at, headers.get(size_at, ""))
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


def _is_label(cell: Cell | None) -> bool:
    # A date counts, so that a table whose classes all became dates gets the message about dates.
    return cell is not None and (bounds(cell) is not None or is_date(cell))


def _is_entry(row: Row, size_at: int) -> bool:
    return _is_label(row.get(size_at)) and any(numeral(row[at]) for at in row if at != size_at)


def _holds_data(row: Row) -> bool:
    numbers = [at for at in row if numeral(row[at])]
    return bool(numbers) and any(_is_label(row[at]) and numbers != [at] for at in row)


def _names_sizes(cell: Cell | None) -> bool:
    return cell is not None and not bounds(cell) and bool(vocabulary.SIZE.search(folded(cell.text)))


def _turned(grid: Grid) -> Grid | None:
    """The grid turned upright if its sizes run along a row, else None."""
    for index, row in enumerate(grid.rows[:_MAX_TITLES]):
        below = grid.rows[index + 1 :]
        if len(row) > 1 and below and _is_row_of_sizes(row, grid.rows[:index], below):
            table = [row, *(other for other in below if not _is_margin(other))]
            return Grid(table, grid.separator, grid.sheet).transposed()
    return None


def _is_margin(row: Row) -> bool:
    cell = first_cell(row)
    return (len(row) == 1 and not numeral(cell)) or bool(vocabulary.NOTE.match(folded(cell.text)))


def _is_row_of_sizes(row: Row, above: list[Row], below: list[Row]) -> bool:
    corner = first_cell(row)
    labels = {at: cell for at, cell in row.items() if _is_label(cell)}
    if len(labels) < 2 or any(_holds_data(other) and len(other) >= len(labels) for other in above):
        return False
    if _names_sizes(corner):
        return not any(_is_label(other.get(corner.column)) for other in below)
    if any(is_worded(cell) for other in below for cell in other.values()):
        return False
    if sum(map(is_worded, labels.values())) > 1:
        return not any(_is_label(other.get(min(labels) - 1)) for other in below)
    # "Households, 1, 2, 3" could also be the first row of an upright table, under its header.
    lows = [found.low for cell in labels.values() if (found := bounds(cell))]
    headed = bool(above) and labels.keys() <= above[-1].keys()
    return lows[:3] == [1, 2, 3] and not headed and not all(map(numeral, row.values()))


def _size_position(rows: list[Row]) -> int:
    """The column of sizes: one of worded classes, else one headed as sizes, else the first."""
    labels: dict[int, list[Cell]] = {}
    for row in filter(_holds_data, rows):
        for at in row:
            if _is_label(row[at]) and _is_entry(row, at):
                labels.setdefault(at, []).append(row[at])
    most = max(map(len, labels.values()))

    def rank(at: int) -> tuple[bool, ...]:
        heading = _heading(rows, at, labels[at][len(labels[at]) // 2])
        # pandas numbers the rows from 0 in a first column that has no header.
        index = at not in rows[0] and len(rows[0]) > 1 and _is_counter(labels[at], start=0)
        return (
            not index and not vocabulary.BOOKKEEPING.search(heading),
            len({cell.text for cell in labels[at] if not numeral(cell)}) > 1,
            bool(vocabulary.SIZE.search(heading)) or heading == "k",
        )

    # An unreadable label or two must not hand the role to a column of weights.
    frequent = [at for at in sorted(labels) if 3 * len(labels[at]) >= most]
    return max(frequent[:_MAX_CANDIDATES], key=rank)


def _heading(rows: list[Row], at: int, label: Cell) -> str:
    """The last words above `label` in its column."""
    heading = ""
    for cell in (row[at] for row in rows if at in row and len(row) > 1):
        if cell is label:
            break
        if not (_is_label(cell) or numeral(cell) or vocabulary.TOTAL.search(folded(cell.text))):
            heading = folded(cell.text)
    return heading


def _is_counter(cells: list[Cell], start: int) -> bool:
    return all(cell.text == str(count) for count, cell in enumerate(cells, start))


def _header_span(rows: list[Row], size_at: int) -> tuple[int, int]:
    """The slice of `rows` that is the header: one row, two, or none at all."""
    first = next(index for index, row in enumerate(rows) if _is_entry(row, size_at))
    weights = [at for at, cell in rows[first].items() if at != size_at and numeral(cell)]
    above = (index for index in reversed(range(first)) if _is_header(rows[index], size_at, weights))
    if (last := next(above, None)) is None:
        return 0, 0
    if last and _completes(rows[last - 1], rows[last], size_at):
        return last - 1, last + 1
    return last, last + 1


def _is_header(row: Row, size_at: int, weights: list[int]) -> bool:
    corner = folded(row[size_at].text) if size_at in row else ""
    over_weights = [row[at] for at in weights if at in row]
    if _is_label(row.get(size_at)) or not over_weights:
        return False
    if vocabulary.TOTAL.fullmatch(corner) or corner.startswith(("source", "note")):
        return False
    numbers = [cell.text for cell in over_weights if numeral(cell)]
    if not numbers:
        return not all(vocabulary.MISSING.fullmatch(folded(cell.text)) for cell in over_weights)
    # Numbers head columns only as years: "Unknown, 250" is a row that must not go unnoticed.
    subjects = (vocabulary.SIZE, vocabulary.PEOPLE, vocabulary.STRUCTURES)
    known = not corner or any(subject.search(corner) for subject in subjects)
    return known and all(map(_YEAR.fullmatch, numbers))


def _completes(upper: Row, lower: Row, size_at: int) -> bool:
    """Whether `upper` says what `lower` counts, as "Jobs" does above "Number" and "%"."""
    # A header of two rows leaves one of its two cells above the sizes empty. A title does not.
    if (size_at in upper) == (size_at in lower) or upper.keys() <= {size_at}:
        return False
    texts = [folded(cell.text) for at, cell in lower.items() if at != size_at]
    return not any(vocabulary.PEOPLE.search(t) or vocabulary.STRUCTURES.search(t) for t in texts)


def _headers(rows: list[Row]) -> dict[int, str]:
    if len(rows) < 2:
        return {at: cell.text for row in rows for at, cell in row.items()}
    upper, lower = rows
    headers, spanning = {}, ""
    for at in sorted(upper.keys() | lower.keys()):
        # A merged cell is stored in the first of the columns that it spans.
        spanning = upper[at].text if at in upper else spanning
        headers[at] = f"{spanning} {lower[at].text if at in lower else ''}".strip()
    return headers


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


def _weight_position(
    entries: list[Row], size_at: int, headers: dict[int, str], column: str | None
) -> int:
    numeric: dict[int, Cell] = {}
    for row in entries:
        for at, cell in row.items():
            if at != size_at and at not in numeric and numeral(cell):
                numeric[at] = cell
    if headers:
        for at, cell in numeric.items():
            if at > size_at and at not in headers:
                raise ValueError(
                    f"{cell} is under no header. Name its column, or put quotes around any "
                    "number that holds the separator."
                )
        numeric = {at: cell for at, cell in numeric.items() if at in headers}
    names = {at: headers.get(at, column_letter(at)) for at in sorted(numeric)}
    if column is not None:
        return _named_position(column, names)
    weights = [at for at in names if not vocabulary.BOOKKEEPING.search(folded(names[at]))]
    if not weights:
        others = f" other than {listed(map(quoted, names.values()))}" if names else ""
        raise ValueError(
            f"there is no column of numbers{others} beside the sizes. Add one that gives the count "
            "or the share of each size."
        )
    if len(weights) > 1:
        raise ValueError(
            f"there are several columns of weights: {listed(quoted(names[at]) for at in weights)}. "
            "Choose one with the option column."
        )
    return weights[0]


def _named_position(column: str, names: dict[int, str]) -> int:
    """The column whose header is `column`, or failing that whose letter is."""
    matches = (
        [at for at in names if names[at] == column]
        or [at for at in names if folded(names[at]) == folded(column)]
        or [at for at in names if column_letter(at) == column.upper()]
    )
    if not matches:
        raise ValueError(
            f"column must name a column of weights, not {column!r}. "
            f"Choose among {listed(map(quoted, names.values()))}."
        )
    if len(matches) > 1:
        raise ValueError(
            f"column {column!r} is the header of the columns "
            f"{listed(map(column_letter, matches))}. Give the letter of one instead."
        )
    return matches[0]


def _check_not_swapped(entries: list[Row], size_at: int, weight_at: int, header: str) -> None:
    """Refuse a first column that is taken for the sizes by default but looks like weights."""
    heading = folded(header)
    labels = [row[size_at] for row in entries]
    lows = [found.low for cell in labels if (found := bounds(cell))]
    if vocabulary.SIZE.search(heading) or not all(map(numeral, labels)) or lows == sorted(lows):
        return
    weights = [row[weight_at] for row in entries if weight_at in row]
    counted = vocabulary.AMOUNT.search(heading) or vocabulary.STRUCTURES.search(heading)
    if (counted and not vocabulary.PEOPLE.search(heading)) or (
        len(weights) > 2 and _is_counter(weights, start=1)
    ):
        raise ValueError(
            f"{labels[0]} may be a size or a weight. Put the header 'size' above the sizes."
        )
