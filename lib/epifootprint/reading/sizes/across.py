"""Size tables that have a column for each class, and a row for each place or year."""

import re
from dataclasses import dataclass

from ...core.refusals import Message, Refusal
from ..cells import Grid
from ..phrases import listed, quoted
from ..spelling import vocabulary
from ..spelling.numerals import numeral
from ..spelling.size_classes import Bounds, bounds, is_figure, is_worded, look_like_ages, series
from ..spelling.vocabulary import (
    YEAR,
    folded,
    is_bookkeeping,
    is_missing,
    is_note,
    names_sizes,
    names_total,
    says,
)
from ..table import Table, find_table, is_amount
from ..tidy import Entry, Tidy, melted
from .column import Confidence, SizeColumn
from .down import fill_merged
from .lists import ask_for_sizes
from .options import Options, ask_for_classes, split_where

# How many rows under a header show whether it heads figures.
_SAMPLE = 30
_SO_MANY_PEOPLE = re.compile(rf"\d.?{vocabulary.PEOPLE.pattern}")

Series = dict[int, Bounds]


@dataclass(frozen=True)
class Across:
    """The table under a row of classes, and the series in that row that are most like sizes."""

    table: Table
    series: list[Series]
    confidence: Confidence
    is_named: bool = False

    def is_likelier_than(self, column: SizeColumn | None) -> bool:
        if column is None or any(column.at in each for each in self.series):
            return True
        unexplained = column.confidence <= Confidence.NUMBERS and column.counts_from is None
        return unexplained or column.confidence < self.confidence


def find_classes(grid: Grid, size_column: str | None) -> Across | None:
    """The header that has classes, such as "1 person, 2 persons" or "n1_4, n5_9", if any."""

    def found_in(index: int) -> list[Series]:
        return [each for each in series(grid.rows[index]) if _heads_figures(grid, index, each)]

    def under(table: Table) -> Across | None:
        if not (table.header and (found := found_in(table.header[-1]))):
            return None
        named = table.matches(size_column) if isinstance(size_column, str) else []
        chosen = [each for each in found if each.keys() & set(named)]
        ranked = [(_confidence(table, each), each) for each in chosen or found]
        best = max(rank for rank, _ in ranked)
        return Across(table, [each for rank, each in ranked if rank == best], best, bool(chosen))

    first = under(find_table(grid, found_in))
    if first is None or first.confidence > Confidence.NUMBERS:
        return first
    # Numbered codes, such as VD01 and VD02, may have their labels in a later row.
    later = under(find_table(grid, lambda row: row in first.table.body and found_in(row)))
    return later if later and later.confidence > Confidence.NUMBERS else first


def _heads_figures(grid: Grid, index: int, classes: Series) -> bool:
    row, below = grid.rows[index], grid.rows[index + 1 : index + _SAMPLE]
    under = [other[at] for other in below for at in classes]
    labels = [row[at] for at in classes]
    if sum(map(is_worded, under)) >= sum(numeral(text) is not None for text in under):
        return False
    if all(YEAR.fullmatch(str(span.low)) for span in classes.values()):
        return False
    if sum(not numeral(text) for text in labels) > 1:
        return not any(says(vocabulary.STATISTIC, text) for text in labels)
    # "Households, 1, 2, 3" could also be the first row of an upright table, under its header.
    left = next(at for at, text in enumerate(row) if text)
    corner = "" if is_figure(row[left]) else row[left]
    above = [grid.rows[index - 1][at] for at in classes] if index else [""]
    headed = all(above) and len(set(above)) > 1
    if names_sizes(corner) or (says(vocabulary.PEOPLE, corner) and not headed):
        if any(is_figure(other[left]) and not YEAR.fullmatch(other[left]) for other in below):
            return False
        if left + 1 in classes:
            return all(other[left] != corner for other in below)
    has_words = not all(map(numeral, filter(None, row))) or any(below[0][:left])
    counts_up = [span.low for span in classes.values()][:3] == [1, 2, 3]
    return counts_up and has_words and not headed


def _confidence(table: Table, classes: Series) -> Confidence:
    names = [table.names[at] for at in classes]
    labels = [table.labels[at] for at in classes]
    if look_like_ages(classes.values()) or all(says(vocabulary.OTHER_QUANTITY, n) for n in names):
        return Confidence.OTHER
    ranges = sum(span.low < span.top for span in classes.values())
    if not ranges and all(map(_only_numbers_people, labels)):
        return Confidence.NUMBERS
    for rank, kind in (
        (Confidence.HEADERS_OF_SIZE, vocabulary.SIZE),
        (Confidence.HEADERS_OF_PEOPLE, vocabulary.SUBJECT),
    ):
        if 2 * sum(says(kind, name) for name in names) > len(names):
            return rank
    return (
        Confidence.BARE_HEADERS if all(map(is_figure, labels)) or ranges > 2 else Confidence.NUMBERS
    )


def _only_numbers_people(label: str) -> bool:
    """Whether the number is not that of the people, as in "Pupils in CE1", unlike "2 persons"."""
    is_size = says(_SO_MANY_PEOPLE, label) or (bounds(label) and not label[-1:].isdecimal())
    return says(vocabulary.PEOPLE, label) and not is_size


def _check_sizes(across: Across) -> None:
    columns = listed(quoted(across.table.name(at)) for at in across.series[0])
    if across.confidence == Confidence.OTHER:
        raise Refusal(
            f"the columns {columns} look like ages or the like, not sizes",
            "Give a table by size.",
            kind="unsuitable",
        )
    if across.confidence == Confidence.NUMBERS and not across.is_named:
        cause = f"the columns {columns} are numbered, but nothing says that those are sizes"
        raise ask_for_sizes(across.table, cause, [])


def tidy_rows(across: Across, options: Options) -> Tidy:
    _check_sizes(across)
    whole, found = across.table, across.series
    grid = whole.grid
    classes = {at: span for each in found for at, span in each.items()}
    others = [at for at in whole.filled if at not in classes]
    names = [at for at in others if at < min(classes)]
    fill_merged(whole, max((at for at in names if at not in whole.numeric), default=0))
    on_rows, later = split_where(whole, options.where, None)
    if options.column is not None:
        on_rows = {**on_rows, **_row_named(whole, others, options.column)}
    table, dropped = whole.selected(on_rows)
    rows, blocks, title = [], {}, ""
    selected = set(table.body)
    for row in whole.body:
        cells = [grid.rows[row][at] for at in classes]
        is_remark = is_note(grid.first(row)) and not any(map(is_amount, cells))
        has_figures = any(map(numeral, cells)) or all(text and is_missing(text) for text in cells)
        # Such as "1000" under each class.
        is_units = len(set(cells)) == 1 and others and not any(grid.rows[row][at] for at in others)
        is_data = has_figures and not is_remark and not is_units
        if not is_data and not is_units:
            title = next(filter(None, reversed(grid.rows[row])))
        if row in selected and (on_rows or is_data):
            rows.append(row)
            blocks[row] = title
        elif row in selected:
            dropped.append(f"{grid.place(row)}: a note")
    chosen = table.named_in(on_rows)
    # Rows with the same labels under different titles, as levels and shares, are separate tables.
    labels = [tuple(grid.rows[row][at] for at in names) for row in rows]
    titled = len(set(labels)) < len(set(zip(labels, blocks.values(), strict=True)))
    keys = table.keys(
        rows, sorted(names if titled else others, key=lambda at: at not in chosen), []
    )
    totals = [at for at in others if at in whole.numeric and _heads_total(table.names[at])]
    heads = {at: table.name(min(each)) for each in found for at in each}
    entries = melted(table, rows, classes | dict.fromkeys(totals), keys)
    for n, entry in enumerate(entries):
        section = heads.get(entry.at, "")
        if titled or ("section" in later and len(found) == 1 and later["section"] != section):
            section = f"{blocks[entry.row]} {section * (len(found) > 1)}".strip()
        label = entry.label if entry.key else f"Total {entry.at}"
        entries[n] = Entry(label, *entry[1:-1], section)
    used = {*classes, *totals, *keys, *chosen}
    dropped += [f"{table.place(at)}: not a class of size" for at in others if at not in used]
    is_one = len(rows) == 1 and others and _is_corner(whole, others[0])
    header = grid.rows[rows[0]][others[0]] if is_one else ""
    tidy = Tidy(table, entries, None, header, keys, later, chosen, dropped=dropped)
    closed = all(span.high is not None for span in classes.values())
    for at in () if totals else range(min(classes), max(classes) + 1 + closed):
        if at in others and at in table.numeric and not is_bookkeeping(table.names[at]):
            doubt = f"{table.place(at)} stands beside the classes, and may be one"
            if any(map(bounds, options.classes)) and not bounds(table.labels[at]):
                raise ask_for_classes(doubt, [table.labels[at]])
            if at > max(classes):
                tidy.warn("left_out", f"{doubt}. It is left out.")
    return tidy


def _is_corner(table: Table, at: int) -> bool:
    """Whether the name of the sizes stands here, above that of what each row counts."""
    name = table.names[at]
    return not name or (at not in table.numeric and (name == "k" or says(vocabulary.SUBJECT, name)))


def _heads_total(header: str) -> bool:
    other = says(vocabulary.PEOPLE, header) or says(vocabulary.OTHER_QUANTITY, header)
    if other or is_bookkeeping(header):
        return False
    return names_total(header) or bool(vocabulary.STRUCTURES.fullmatch(folded(header)))


def _row_named(table: Table, others: list[int], column: str) -> dict[str, str]:
    """The condition for the row that the option column names, as if the table were upright."""
    for at in others:
        if isinstance(column, str) and folded(column) in map(folded, table.column(at)):
            return {table.name(at): column}
    raise Refusal(
        f"the table has a column for each size, so {column!r} cannot be that of the weights",
        Message("Leave out {column}, and choose rows with {where}."),
        {"column": None},
        kind="conflict",
    )
