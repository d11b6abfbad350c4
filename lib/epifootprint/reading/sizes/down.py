"""Size tables that have a row for each class, or for each class of each place or year."""

import re
from collections.abc import Iterator
from itertools import pairwise

from ...core.notes import Note
from ...core.refusals import Message, Refusal
from ..figures import value
from ..spelling import vocabulary
from ..spelling.numerals import numeral
from ..spelling.size_classes import Bounds, bounds
from ..spelling.vocabulary import (
    folded,
    is_note,
    names_total,
    says,
)
from ..table import Table, is_amount
from ..tidy import Entry, Tidy
from . import roles
from .column import Confidence, SizeColumn, columns_of_its_table, pair_label
from .in_play import PROOF_TOLERANCE, is_whole
from .lists import ask_what_rows_are
from .options import NAME_THEM, Options, split_where
from .sense import check_column, check_no_dates


def bare_shares(table: Table) -> Tidy | None:
    """A lone column or row of shares that add up to 1, read as those of the sizes 1, 2, 3…

    For example, "0.4, 0.35, 0.25" gives the sizes 1 to 3.
    """
    filled = table.filled
    if len(filled) != 1 and (len(filled) < 3 or len(table.grid.rows) > 1):
        return None
    cells = [(table.grid.rows[row][at], row, at) for row in table.body for at in filled]
    shares = [value(text, ".") for text, _, _ in cells]
    total, at = sum(share or 0 for share in shares), filled[0]
    if all(bounds(text) for text, _, _ in cells):
        # Whole numbers are more often a list of sizes.
        are_shares = (
            total == 100 and 2 < len(cells) <= 12 and not says(vocabulary.SUBJECT, table.names[at])
        )
    else:
        are_shares = is_whole(total, PROOF_TOLERANCE)
    if None in shares or not are_shares:
        return None
    entries = [Entry(str(k), Bounds(k, k), *cell) for k, cell in enumerate(cells, start=1)]
    warning = Note(
        "assumed",
        f"the file gives no sizes. Its shares add up to {total:.3g}, so they are taken for those "
        f"of the sizes 1 to {len(entries)}. That is wrong if they are those of wider classes.",
    )
    return Tidy(table, entries, at, table.names[at], warnings=[warning])


def tidy_rows(whole: Table, column: SizeColumn, options: Options) -> Tidy:
    """Read the size classes down `column`, each with its weight.

    For example, in a table with the headers "region,size,firms,note", the weights are under
    "firms", "region" tells apart the rows of one class, and "note" is left out.
    """
    named_by_user = options.size_column is not None or bool(options.classes)
    _check_header_fits(whole)
    if column.confidence > Confidence.OTHER and not options.classes:
        check_no_dates(whole, column)
    own_columns = columns_of_its_table(whole, column, named_by_user)

    # Select the rows. A condition on the sizes themselves is applied later, to the classes.
    fill_merged(whole, column.at)
    row_conditions, size_conditions = split_where(whole, options.where, column.at)
    table, dropped = whole.selected(row_conditions)
    labels = _labels(table, column)
    class_rows = [row for row, label in labels.items() if label in column.classes]
    if not class_rows:
        raise no_classes(table, column)

    # Give the other columns their roles.
    in_conditions = table.named_in(row_conditions)
    size_columns = [at for at in (column.at, column.upper) if at is not None]
    others = [at for at in own_columns if at not in size_columns and whole.samples[at]]
    weights = roles.weight_columns(whole, column, [at for at in others if at not in in_conditions])
    if options.column is not None:
        weights = [roles.named_weights(whole, options.column, size_columns, weights)]
    elif all(roles.describes_one_structure(whole.names[at]) for at in weights):
        weights = []
    others = [at for at in others if at not in weights[:1]]
    figures_after = max([column.at, *weights[:1]])
    keys = roles.key_columns(table, class_rows, column, others, in_conditions, figures_after)

    user_has_decided = options.classes or (named_by_user and options.column is not None)
    may_be_list = column.confidence > Confidence.OTHER and not (
        column.has_words or user_has_decided
    )
    if may_be_list and roles.is_list(table, class_rows, column, keys, weights):
        raise ask_what_rows_are(table, column.at, named_by_user)
    if not options.classes:
        check_column(table, column, named_by_user, class_rows)
    weights_at = roles.only_weights(whole, column, weights, named_by_user)
    table.check_not_split(weights_at)

    header = table.names[weights_at]
    tidy = Tidy(table, [], column.at, header, keys, size_conditions, in_conditions, dropped=dropped)
    tidy.known = {span: label for label, span in column.classes.items()}
    tidy.warnings += column.warnings
    tidy.entries += _entries(tidy, labels, column, weights_at)
    used = {weights_at, *size_columns, *keys, *in_conditions}
    for at in (at for at in whole.filled if at not in used):
        reason = "other figures" if at in whole.numeric else "labels that tell no rows apart"
        dropped.append(f"{table.place(at)}: {reason}")
    return tidy


def no_classes(table: Table, column: SizeColumn | None) -> Refusal:
    grid = table.grid
    first = grid.place(table.body[0] if table.body else 0)
    cause = f"from {first} on, no row has both a size and a weight"
    if column and column.confidence > Confidence.NUMBERS and (texts := table.column(column.at)):
        row = table.body[next((n for n, text in enumerate(texts) if text), 0)]
        cause = f"{grid.cell(row, column.at)} is not a size, and no other row has one"
    remedy = Message(
        "A distribution has a weight for each size or class, as in 10-19,3292, and a mean size is "
        "not enough. If the file has one, {}.",
        NAME_THEM,
    )
    return Refusal(cause, remedy, kind="unsuitable")


def _check_header_fits(table: Table) -> None:
    """Where spaces separate the columns, "Household size Count" has too many words for "1 30"."""
    grid = table.grid
    if grid.separator == " " and table.header and table.body:
        lengths = {sum(map(bool, grid.rows[row])) for row in (table.header[-1], table.body[0])}
        if len(lengths) > 1:
            raise Refusal(
                f"the header in {grid.place(table.header[-1])} does not have a word for each "
                "column",
                "Separate the columns with commas, semicolons or tabs.",
                kind="ambiguous",
            )


def fill_merged(table: Table, inner: int) -> None:
    """Repeat a label that stands only on the first row of its block, left of the `inner`.

    A spreadsheet leaves the other rows empty when it has merged their cells.
    """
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


def _entries(tidy: Tidy, labels: dict[int, str], column: SizeColumn, at: int) -> Iterator[Entry]:
    """An entry for each row with a class or a figure. Any other row starts a section.

    For example, a row "Owners" above one block of classes and a row "Tenants" above the next make
    two sections.
    """
    table, grid = tidy.table, tidy.table.grid
    header = table.labels
    title = grid.first(table.header.start - 1) if table.header.start else table.name(column.at)
    # For each group: the title of its section, and whether a class has come since.
    sections: dict[tuple[str, ...], tuple[str, bool]] = {}
    sections_seen = set()
    for row, label in labels.items():
        cells = grid.rows[row]
        group, weight = tuple(cells[key] for key in tidy.keys), cells[at]
        section, has_classes = sections.get(group, (title, False))
        if span := column.classes.get(label):
            if not has_classes:
                section += f" (row {grid.numbers[row]})" * ((group, section) in sections_seen)
                sections[group] = section, True
                sections_seen.add((group, section))
            yield Entry(label, span, weight, row, at, group, section)
            continue
        first = grid.first(row)
        is_remark = is_note(first) and not is_amount(weight)
        label = label or next(filter(names_total, cells), "")
        if numeral(weight) and not is_remark and cells != header:
            # Under a title, a plain "Total" does not rename the section.
            if has_classes or not vocabulary.TOTAL.fullmatch(folded(label)):
                section = label
                sections[group] = section, False
            yield Entry(label, None, weight, row, at, group, section)
            continue
        _check_not_joined(table, row)
        reason = "the header again" if cells == header else "a note" if sections_seen else "a title"
        tidy.dropped.append(f"{grid.place(row)}: {reason}")
        if any(group):
            sections[group] = label, False
        elif cells != header or has_classes:
            title, sections = first, {}


def _check_not_joined(table: Table, row: int) -> None:
    """Refuse a row of text that holds data after all, such as "3;120" in a file with commas."""
    cell = next(iter(table.grid.filled(row).values()))
    for gap in re.finditer(r"[,;|:\s]+", cell.text[:100]):
        left, right = cell.text[: gap.start()], cell.text[gap.end() :]
        if bounds(left.strip('"')) and numeral(right.strip('"')):
            raise Refusal(
                f"{cell} holds both a size and a weight",
                "Separate them as in the other rows.",
                kind="invalid",
            )
