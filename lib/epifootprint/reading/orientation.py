"""Size tables whose sizes run along a row, with the weights below."""

from . import vocabulary
from .cells import Grid, Row, first_cell
from .numerals import numeral
from .size_classes import bounds, holds_data, is_label, is_worded
from .vocabulary import folded

# The row of sizes is not looked for further down than this.
_MAX_TITLES = 30


def turned_upright(grid: Grid) -> Grid | None:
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
    labels = {at: cell for at, cell in row.items() if is_label(cell)}
    if len(labels) < 2 or any(holds_data(other) and len(other) >= len(labels) for other in above):
        return False
    if not is_label(corner) and any(
        subject.search(folded(corner.text)) for subject in (vocabulary.SIZE, vocabulary.PEOPLE)
    ):
        under = [other[corner.column] for other in below if corner.column in other]
        return not any(is_label(cell) or cell.text == corner.text for cell in under)
    if any(is_worded(cell) for other in below for cell in other.values()):
        return False
    if sum(map(is_worded, labels.values())) > 1:
        return not any(is_label(other.get(min(labels) - 1)) for other in below)
    # "Households, 1, 2, 3" could also be the first row of an upright table, under its header.
    lows = [found.low for cell in labels.values() if (found := bounds(cell))]
    headed = bool(above) and labels.keys() <= above[-1].keys()
    has_words = not all(map(numeral, row.values())) or min(below[0]) < min(row)
    return lows[:3] == [1, 2, 3] and has_words and not headed
