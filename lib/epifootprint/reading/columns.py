"""Which column of a size table holds the sizes, and which the weights."""

from . import vocabulary
from .cells import Cell, Row, column_letter, listed, quoted
from .numerals import numeral
from .size_classes import bounds, holds_data, is_entry, is_label, is_worded
from .vocabulary import folded, is_bookkeeping, names_sizes

# The sizes are not looked for beyond this many columns of whole numbers.
_MAX_CANDIDATES = 10


def size_position(rows: list[Row]) -> int:
    """The column of sizes: one of worded classes, else one headed as sizes, else the first."""
    labels: dict[int, list[Cell]] = {}
    for row in filter(holds_data, rows):
        for at in row:
            if is_label(row[at]) and is_entry(row, at):
                labels.setdefault(at, []).append(row[at])
    most = max(map(len, labels.values()))

    def rank(at: int) -> tuple[bool, ...]:
        heading = _heading(rows, at, labels[at][len(labels[at]) // 2])
        # pandas numbers the rows from 0 in a first column that has no header.
        index = at not in rows[0] and len(rows[0]) > 1 and _is_counter(labels[at], start=0)
        return (
            not index and not is_bookkeeping(heading),
            len({cell.text for cell in labels[at] if not numeral(cell)}) > 1,
            names_sizes(heading) or heading == "k",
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
        if not (is_label(cell) or numeral(cell) or vocabulary.TOTAL.search(folded(cell.text))):
            heading = folded(cell.text)
    return heading


def _is_counter(cells: list[Cell], start: int) -> bool:
    return all(cell.text == str(count) for count, cell in enumerate(cells, start))


def weight_position(
    entries: list[Row], size_at: int, headers: dict[int, str], column: str | None
) -> int:
    """The column that `column` names, or else the only one that can hold weights."""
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
    weights = [at for at in names if not is_bookkeeping(names[at])]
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


def check_not_overruled(entries: list[Row], size_at: int, headers: dict[int, str]) -> None:
    """Refuse to take whole weights for sizes because the column headed as sizes is unreadable."""
    if names_sizes(headers.get(size_at, "")) or any(is_worded(row[size_at]) for row in entries):
        return
    for at in (at for at, header in headers.items() if names_sizes(header)):
        for row in entries:
            if at in row and not is_label(row[at]):
                raise ValueError(
                    f"{row[at]} is not a size. Write a size or a class, such as 3, 10-19 or 50+."
                )


def check_one_table(entries: list[Row], size_at: int, header: Row) -> None:
    """Refuse tables side by side, where the weights of one could get the sizes of the other."""
    first = entries[0]
    for at, cell in header.items():
        if abs(at - size_at) > 1 and is_label(first.get(at)) and numeral(first.get(at + 1)):
            varied = len({row[at].text for row in entries if is_worded(row.get(at))}) > 1
            if (varied or names_sizes(cell.text)) and not is_bookkeeping(cell.text):
                raise ValueError(
                    f"{cell} heads a second column of sizes. Save each table in a file of its own."
                )


def check_not_one_column(entries: list[Row], size_at: int) -> None:
    """Refuse a lone column of numbers such as 15,5 or 46 721 under its header."""
    labels = [row[size_at] for row in entries]
    if not _look_like_sizes(labels):
        raise ValueError(
            f"{labels[0]} may be a size, or the start of a longer number. "
            "Give the table two columns, with the header 'size' above the sizes."
        )


def check_not_swapped(entries: list[Row], size_at: int, weight_at: int, header: str) -> None:
    """Refuse a first column that is taken for the sizes by default but looks like weights."""
    heading = folded(header)
    labels = [row[size_at] for row in entries]
    if vocabulary.SIZE.search(heading) or _look_like_sizes(labels):
        return
    weights = [row[weight_at] for row in entries if weight_at in row]
    counted = vocabulary.AMOUNT.search(heading) or vocabulary.STRUCTURES.search(heading)
    if (counted and not vocabulary.PEOPLE.search(heading)) or (
        len(weights) > 2 and _is_counter(weights, start=1)
    ):
        raise ValueError(
            f"{labels[0]} may be a size or a weight. Put the header 'size' above the sizes."
        )


def _look_like_sizes(labels: list[Cell]) -> bool:
    lows = [found.low for cell in labels if (found := bounds(cell))]
    return lows == sorted(lows) or not all(map(numeral, labels))
