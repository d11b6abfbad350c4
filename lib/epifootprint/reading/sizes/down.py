"""Size tables that have a row for each class, or for each class of each place or year."""

import re
from collections.abc import Iterator
from itertools import pairwise

from ...core.refusals import Message, Refusal
from ..figures import value
from ..spelling import vocabulary
from ..spelling.numerals import numeral
from ..spelling.size_classes import Bounds, bounds
from ..spelling.vocabulary import (
    YEAR,
    folded,
    heads_weights,
    is_bookkeeping,
    is_note,
    names_total,
    says,
    words,
)
from ..table import Table, is_amount
from ..tidy import Entry, Tidy
from .column import Plainness, SizeColumn, has_names, pair_label, rivals
from .in_play import PROOF_TOLERANCE, is_whole
from .lists import list_advice
from .options import NAME_THEM, Options, split_where
from .sense import check_column, check_no_dates

_FLAG = words("flags? status symbols? notes? footnotes? conf")


def bare_shares(table: Table) -> Tidy | None:
    """A lone column or row of shares that add up to 1: those of the sizes 1, 2, 3…"""
    filled = table.filled
    if len(filled) != 1 and (len(filled) < 3 or len(table.grid.rows) > 1):
        return None
    cells = [(table.grid.rows[row][at], row, at) for row in table.body for at in filled]
    shares = [value(text, ".") for text, _, _ in cells]
    total, at = sum(share or 0 for share in shares), filled[0]
    if all(bounds(text) for text, _, _ in cells):
        # Whole numbers are more often a list of sizes.
        fit = (
            total == 100 and 2 < len(cells) <= 12 and not says(vocabulary.SUBJECT, table.names[at])
        )
    else:
        fit = is_whole(total, PROOF_TOLERANCE)
    if None in shares or not fit:
        return None
    entries = [Entry(str(k), Bounds(k, k), *cell) for k, cell in enumerate(cells, start=1)]
    warning = (
        f"the file gives no sizes. Its shares add up to {total:.3g}, so they are taken for those "
        f"of the sizes 1 to {len(entries)}. That is wrong if they are those of wider classes."
    )
    return Tidy(table, entries, at, table.names[at], warnings=[warning])


def tidy_rows(whole: Table, column: SizeColumn, options: Options) -> Tidy:
    given = options.size_column is not None or bool(options.classes)
    _check_spaces(whole)
    if column.plainness > Plainness.OTHER and not options.classes:
        check_no_dates(whole, column)
    own = rivals(whole, column, given)
    fill_merged(whole, column.at)
    on_rows, later = split_where(whole, options.where, column.at)
    table, dropped = whole.selected(on_rows)
    labels = _labels(table, column)
    rows = [row for row, label in labels.items() if label in column.classes]
    if not rows:
        raise no_classes(table, column)
    chosen = table.named_in(on_rows)
    sizes = [at for at in (column.at, column.upper) if at is not None]
    free = [at for at in own if at not in sizes and whole.samples[at]]
    weights = _weight_columns(whole, column, [at for at in free if at not in chosen])
    if options.column is not None:
        weights = [_named_weights(whole, options.column, sizes, weights)]
    elif all(_is_beside_size(whole.names[at]) for at in weights):
        weights = []
    others = [at for at in free if at not in weights[:1]]
    keys = _keys(table, rows, column, others, chosen, max([column.at, *weights[:1]]))
    overruled = options.classes or (given and options.column is not None)
    if (
        not (column.worded or overruled)
        and column.plainness > Plainness.OTHER
        and _is_list(table, rows, column, keys, weights)
    ):
        raise list_advice(table, column.at)
    if not options.classes:
        check_column(table, column, given, rows)
    at = _only_one(whole, column, weights)
    table.check_not_split(at)
    tidy = Tidy(table, [], column.at, table.names[at], keys, later, chosen, dropped=dropped)
    tidy.known = {span: label for label, span in column.classes.items()}
    tidy.warnings += column.warnings
    tidy.entries += _entries(tidy, labels, column, at)
    used = {at, *sizes, *keys, *chosen}
    for each in (each for each in whole.filled if each not in used):
        reason = "other figures" if each in whole.numeric else "labels that tell no rows apart"
        dropped.append(f"{table.place(each)}: {reason}")
    return tidy


def no_classes(table: Table, column: SizeColumn | None) -> ValueError:
    grid = table.grid
    first = grid.place(table.body[0] if table.body else 0)
    cause = f"from {first} on, no row has both a size and a weight"
    if column and column.plainness > Plainness.NUMBERS and (texts := table.column(column.at)):
        row = table.body[next((n for n, text in enumerate(texts) if text), 0)]
        cause = f"{grid.cell(row, column.at)} is not a size, and no other row has one"
    advice = (
        "A distribution has a weight for each size or class, as in 10-19,3292, and a mean size "
    )
    return Refusal(cause, Message("{}is not enough. If the file has one, {}.", advice, NAME_THEM))


def _check_spaces(table: Table) -> None:
    grid = table.grid
    if grid.separator == " " and table.header and table.body:
        lengths = {sum(map(bool, grid.rows[row])) for row in (table.header[-1], table.body[0])}
        if len(lengths) > 1:
            raise ValueError(
                f"the header in {grid.place(table.header[-1])} does not have a word for each "
                "column. Separate the columns with commas, semicolons or tabs."
            )


def fill_merged(table: Table, inner: int) -> None:
    """Repeat a label that stands only on the first row of its block, left of the `inner`."""
    rows = table.grid.rows
    for at in range(inner):
        texts = table.column(at)
        if any(texts) and not any(a and a == b for a, b in pairwise(texts)):
            for before, row in pairwise(table.body):
                if rows[row][inner] and not rows[row][at]:
                    rows[row][at] = rows[before][at]


def _labels(table: Table, column: SizeColumn) -> dict[int, str]:
    texts = table.column(column.at)
    if column.upper is not None:
        pairs = zip(texts, table.column(column.upper), strict=True)
        texts = [pair_label(low, high) if numeral(low) else low for low, high in pairs]
    return dict(zip(table.body, texts, strict=True))


def _weight_columns(table: Table, column: SizeColumn, free: list[int]) -> list[int]:
    """The columns that may hold the weights."""

    def may_be_label(at: int) -> bool:
        # "Town" may head the town's figures, or its code.
        texts = table.samples[at]
        return is_bookkeeping(table.names[at]) and (
            at < column.at or 2 * len(set(texts)) <= len(texts)
        )

    def is_label(at: int) -> bool:
        header = table.names[at]
        is_first = at < column.at and (len(free) > 1 or says(vocabulary.AGE, header))
        years = all(map(YEAR.fullmatch, table.samples[at]))
        return _never_weights(header) or (is_bookkeeping(header) and (is_first or years))

    numeric = [at for at in free if at in table.numeric and not is_label(at)]
    numeric = [at for at in numeric if not may_be_label(at)] or numeric
    named = [at for at in numeric if table.names[at]]
    named = named or [at for at in numeric if at > column.at or not table.header]
    values = [at for at in named if vocabulary.VALUE.fullmatch(folded(table.names[at]))]
    varied = [at for at in named if len(set(table.samples[at])) > 1 or len(table.body) < 4]
    return values if len(values) == 1 and len(table.names) > 4 else varied or named


def _is_beside_size(header: str) -> bool:
    return says(vocabulary.BESIDE_SIZE, header) and not says(vocabulary.STRUCTURES, header)


def _never_weights(header: str) -> bool:
    return header == "#" or says(vocabulary.CODE, header) or says(vocabulary.STATISTIC, header)


def _named_weights(table: Table, name: str, sizes: list[int], weights: list[int]) -> int:
    at = table.find("column", name, weights)
    if at in sizes or _never_weights(table.names[at]):
        kind = "codes, averages or running sums" if at not in sizes else "sizes or their bounds"
        remedy = f"Choose among {table.offered(weights)}" if weights else "The table has none"
        raise ValueError(f"{table.place(at)} holds {kind}, not weights. {remedy}.")
    return at


def _only_one(table: Table, column: SizeColumn, weights: list[int]) -> int:
    if not weights:
        held = "the bounds of classes" if column.upper is not None else "classes"
        if column.upper is None and len(table.body) > len(column.classes) + 2:
            raise list_advice(table, column.at)
        raise Refusal(
            f"the table has {held}, and no weights",
            Message(
                "Give one with the count or the share of each, or name their column with {column}."
            ),
        )
    return table.only_one("column", "weights", weights)


def _keys(
    table: Table, rows: list[int], column: SizeColumn, free: list[int], chosen: set[int], last: int
) -> list[int]:
    """The columns that tell rows of one class apart. Each of their values spans several classes.

    Numbers to the right of the column `last` are figures, unless their header says otherwise.
    """
    cells = [table.grid.rows[row] for row in rows]

    def may_be_key(at: int) -> bool:
        header = table.names[at]
        measured = at in table.numeric and at > last and not is_bookkeeping(header)
        if (measured and at not in chosen) or says(_FLAG, header):
            return False
        values = {row[at] for row in cells}
        if len(values) == 1 or all(map(YEAR.fullmatch, values)):
            return len(values) > 1
        return len({(row[at], row[column.at]) for row in cells}) >= 1.5 * len(values)

    candidates = sorted(filter(may_be_key, free), key=lambda at: at not in chosen)
    return table.keys(rows, candidates, [column.at])


def _is_list(
    table: Table, rows: list[int], column: SizeColumn, keys: list[int], weights: list[int]
) -> bool:
    """Whether plain sizes are those of single structures or people, and not a tabulation."""
    if not weights:
        return column.counts_from is None or len(rows) > len(column.classes)
    header = table.names[weights[0]]
    if len(weights) == 1 and (heads_weights(header) or YEAR.fullmatch(header)):
        return False
    cells = [table.grid.rows[row] for row in rows]
    sizes = [column.classes[row[column.at]].low for row in cells]
    order = sorted(set(sizes))
    if len(sizes) >= 1.5 * len(order) and len(sizes) > 4:
        # A tabulation goes through its sizes in order, again and again or with a block for each.
        moves = [pair for pair in pairwise(sizes) if pair[0] != pair[1]]
        rounds = (set(pairwise([*each, each[0]])) for each in (order, order[::-1]))
        in_order = any(sum(map(steps.__contains__, moves)) >= 0.8 * len(moves) for steps in rounds)
        distinct = {(row[column.at], *(row[at] for at in keys)) for row in cells}
        return not in_order or (2 * len(moves) < len(sizes) >= 1.5 * len(distinct))
    spoken = says(vocabulary.SUBJECT, table.names[column.at])
    return spoken and min(sizes) > 1 and has_names(table, column, rows)


def _entries(tidy: Tidy, labels: dict[int, str], column: SizeColumn, at: int) -> Iterator[Entry]:
    """An entry for each row with a class or a figure. Any other row starts a section."""
    table, grid = tidy.table, tidy.table.grid
    header = table.labels
    title = grid.first(table.header.start - 1) if table.header.start else table.name(column.at)
    # For each group: the title of its section, and whether a class has come since.
    sections: dict[tuple[str, ...], tuple[str, bool]] = {}
    taken = set()
    for row, label in labels.items():
        cells = grid.rows[row]
        group, weight = tuple(cells[key] for key in tidy.keys), cells[at]
        section, begun = sections.get(group, (title, False))
        if span := column.classes.get(label):
            if not begun:
                section += f" (row {grid.numbers[row]})" * ((group, section) in taken)
                sections[group] = section, True
                taken.add((group, section))
            yield Entry(label, span, weight, row, at, group, section)
            continue
        first = grid.first(row)
        is_remark = is_note(first) and not is_amount(weight)
        label = label or next(filter(names_total, cells), "")
        if numeral(weight) and not is_remark and cells != header:
            # Under a title, a plain "Total" does not rename the section.
            if begun or not vocabulary.TOTAL.fullmatch(folded(label)):
                section = label
                sections[group] = section, False
            yield Entry(label, None, weight, row, at, group, section)
            continue
        _check_not_joined(table, row)
        reason = "the header again" if cells == header else "a note" if taken else "a title"
        tidy.dropped.append(f"{grid.place(row)}: {reason}")
        if any(group):
            sections[group] = label, False
        elif cells != header or begun:
            title, sections = first, {}


def _check_not_joined(table: Table, row: int) -> None:
    """Refuse a row of text that holds data after all."""
    cell = next(iter(table.grid.filled(row).values()))
    for gap in re.finditer(r"[,;|:\s]+", cell.text[:100]):
        left, right = cell.text[: gap.start()], cell.text[gap.end() :]
        if bounds(left.strip('"')) and numeral(right.strip('"')):
            raise ValueError(
                f"{cell} holds both a size and a weight. Separate them as in the other rows."
            )
