"""The rows of a size table, sorted into classes with a weight, totals, and rows to drop."""

import re
from dataclasses import dataclass, field, replace

from . import vocabulary
from .cells import Cell, Row, first_cell, quoted, texts
from .layout import Layout
from .numerals import numeral
from .size_classes import Bounds, bounds, is_date, is_worded
from .vocabulary import folded

# The days from 1982 to 2064, as a spreadsheet numbers them.
_DATE_SERIALS = range(30_000, 60_000)


@dataclass(frozen=True)
class Entry:
    """A row that gives a class and its weight."""

    label: Cell
    bounds: Bounds
    weight: Cell
    row: Row


@dataclass
class Entries:
    """What the rows of a table are.

    Attributes:
        classes: the rows of classes, those of size zero included.
        totals: the weights of the rows that are labelled as totals.
        unlabelled: the weight of a last row with no label, which can only be the total.
        dropped: for each row that the distribution leaves out, which it is and why.
    """

    classes: list[Entry] = field(default_factory=list)
    totals: list[Cell] = field(default_factory=list)
    unlabelled: Cell | None = None
    dropped: list[str] = field(default_factory=list)


def sort_rows(layout: Layout) -> Entries:
    """Account for every row of the table. A row with a weight is never taken for a note."""
    entries = Entries()
    labels = _labels(layout)
    last = max((index for index, cell in enumerate(labels) if bounds(cell)), default=-1)
    worded = any(map(is_worded, labels))

    def drop(row: Row, reason: str) -> None:
        entries.dropped.append(f"{layout.place(row)} ({quoted(first_cell(row).text)}): {reason}")

    for row in layout.titles:
        drop(row, "a title")
    for row in layout.margins:
        cell = first_cell(row)
        entries.dropped.append(f"row {cell.row} ({quoted(cell.text)}): a title or a note")
    for index, (row, label) in enumerate(zip(layout.body, labels, strict=True)):
        weight = row.get(layout.weight_at)
        if weight:
            _refuse_date(label, worded)
        if label and (found := bounds(label)):
            if found.high == 0:
                drop(row, "size zero")
            if found.high != 0 or numeral(weight):
                entries.classes.append(_entry(label, found, weight, row))
        elif _is_note(row, weight):
            drop(row, "a note")
        elif any(map(_names_total, [label] if label else row.values())):
            drop(row, "a total")
            entries.totals += [weight] if weight and numeral(weight) else []
        elif texts(row) == texts(layout.header) and index and bounds(labels[index - 1]):
            drop(row, "the header again")
        elif weight and numeral(weight):
            if label or index < last or entries.unlabelled:
                raise no_size(weight, label)
            drop(row, "a total")
            entries.unlabelled = weight
        else:
            _check_text(row, label, weight, layout, inside=bool(entries.classes) and index < last)
            drop(row, "a note" if entries.classes else "a title")
    return entries


def no_size(weight: Cell, label: Cell | None = None) -> ValueError:
    fault = f"{label} has a weight but is not a size" if label else f"{weight} has no size"
    return ValueError(
        f"{fault}. Write a size or a class, such as 3, 10-19, <5 or 50+, or delete the row."
    )


def _labels(layout: Layout) -> list[Cell | None]:
    labels = [row.get(layout.size_at) for row in layout.body]
    # Among 1.000, 2.000 and 3.000 the zeros are decimals. Next to 999 they make a thousand.
    sizes = [cell.text for cell in labels if cell and bounds(cell)]
    if all(re.fullmatch(r"\d+[.,]000", text) for text in sizes):
        return [replace(c, text=c.text[:-4]) if c and bounds(c) else c for c in labels]
    return labels


def _is_note(row: Row, weight: Cell | None) -> bool:
    # A comma in "Source: Insee, 2018" puts a year among the weights. "#REF!, 250" is no note.
    has_weight = weight and numeral(weight) and not vocabulary.YEAR.fullmatch(weight.text)
    return bool(vocabulary.NOTE.match(folded(first_cell(row).text))) and not has_weight


def _names_total(cell: Cell) -> bool:
    # "All other sizes" is a class of its own.
    text = folded(cell.text)
    partial = re.search(r"\b(?:others?|autres?|rest|remaining|larger|unknown)\b", text)
    return bool(vocabulary.TOTAL.search(text)) and not partial


def _refuse_date(label: Cell | None, among_worded: bool) -> None:
    if label is None:
        return
    serial = among_worded and label.text.isdecimal() and len(label.text) == 5
    if is_date(label) or (serial and int(label.text) in _DATE_SERIALS):
        raise ValueError(
            f"{label} is a date: a spreadsheet turns classes such as 1-4 into dates. "
            "Format the column as text and type the classes again, or write them as '1 to 4'."
        )


def _entry(label: Cell, found: Bounds, weight: Cell | None, row: Row) -> Entry:
    if found.high is not None and found.low > found.high:
        raise ValueError(f"the class in {label} ends before it starts. Write it as in 10-19.")
    if weight is None:
        raise ValueError(f"the class in {label} has no weight. Write one, or 0 if it is empty.")
    if numeral(weight) is None:
        raise ValueError(
            f"the weight in {weight} is not a finite number. Write one, or 0 for an empty class."
        )
    return Entry(label, found, weight, row)


def _check_text(
    row: Row, label: Cell | None, weight: Cell | None, layout: Layout, inside: bool
) -> None:
    """Refuse a row of text that holds data after all, or that starts another table."""
    cell = first_cell(row)
    for gap in re.finditer(r"[,;|:\s]+", cell.text[:100]):
        left, right = cell.text[: gap.start()], cell.text[gap.end() :].strip('"')
        if bounds(replace(cell, text=left.strip('"'))) and numeral(replace(cell, text=right)):
            raise ValueError(
                f"{cell} holds both a size and a weight. Separate them as in the other rows."
            )
    if inside and label and weight:
        raise ValueError(
            f"{label} and {weight} are not a size and a weight. Correct {layout.place(row)}, or "
            "if it starts another table, save each table in a file of its own."
        )
