"""The header of a size table: one row, two, or none."""

from . import vocabulary
from .cells import Row
from .numerals import numeral
from .size_classes import is_entry, is_label
from .vocabulary import folded, names_sizes


def header_span(rows: list[Row], size_at: int) -> tuple[int, int]:
    """The slice of `rows` that is the header: one row, two, or none at all."""
    first = next(index for index, row in enumerate(rows) if is_entry(row, size_at))
    weights = [at for at, cell in rows[first].items() if at != size_at and numeral(cell)]
    above = (index for index in reversed(range(first)) if _is_header(rows[index], size_at, weights))
    if (last := next(above, None)) is None:
        return 0, 0
    if last and _completes(rows[last - 1], rows[last], size_at):
        return last - 1, last + 1
    return last, last + 1


def header_texts(rows: list[Row]) -> dict[int, str]:
    """The header of each column, joined from the header's `rows`."""
    if len(rows) < 2:
        return {at: cell.text for row in rows for at, cell in row.items()}
    upper, lower = rows
    headers, spanning = {}, ""
    for at in sorted(upper.keys() | lower.keys()):
        # A merged cell is stored in the first of the columns that it spans.
        spanning = upper[at].text if at in upper else spanning
        headers[at] = f"{spanning} {lower[at].text if at in lower else ''}".strip()
    return headers


def _is_header(row: Row, size_at: int, weights: list[int]) -> bool:
    corner = folded(row[size_at].text) if size_at in row else ""
    over_weights = [row[at] for at in weights if at in row]
    if is_label(row.get(size_at)) or not over_weights:
        return False
    if vocabulary.TOTAL.fullmatch(corner) or corner.startswith(("source", "note")):
        return False
    numbers = [cell.text for cell in over_weights if numeral(cell)]
    if not numbers:
        return not all(vocabulary.MISSING.fullmatch(folded(cell.text)) for cell in over_weights)
    # Numbers head columns only as years: "Unknown, 250" is a row that must not go unnoticed.
    subjects = (vocabulary.SIZE, vocabulary.PEOPLE, vocabulary.STRUCTURES)
    known = not corner or any(subject.search(corner) for subject in subjects)
    return known and all(map(vocabulary.YEAR.fullmatch, numbers))


def _completes(upper: Row, lower: Row, size_at: int) -> bool:
    """Whether `upper` says what `lower` counts, as "Jobs" does above "Number" and "%"."""
    if upper.keys() <= {size_at}:
        return False
    # A title that holds the separator also fills two cells. Above the sizes, a header of two rows
    # has either an empty cell, or their name and then their unit.
    if size_at in upper and size_at in lower:
        unit = folded(lower[size_at].text)
        is_name = vocabulary.SIZE.search(unit) or vocabulary.PEOPLE.match(unit)
        if is_name or not names_sizes(upper[size_at].text):
            return False
    elif size_at not in upper and size_at not in lower:
        return False
    texts = [folded(cell.text) for at, cell in lower.items() if at != size_at]
    return not any(vocabulary.PEOPLE.search(t) or vocabulary.STRUCTURES.search(t) for t in texts)
