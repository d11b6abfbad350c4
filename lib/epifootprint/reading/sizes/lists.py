"""Lists with a row for each structure, or for each person."""

import re
from dataclasses import replace
from itertools import pairwise

from ...core.refusals import Message, Refusal
from ..groups import question
from ..phrases import listed, quoted
from ..spelling import vocabulary
from ..spelling.numerals import numeral
from ..spelling.size_classes import bounds
from ..spelling.vocabulary import (
    folded,
    heads_weights,
    is_bookkeeping,
    is_missing,
    is_note,
    names_sizes,
    says,
)
from ..table import Table
from ..tidy import Entry, Tidy
from .options import NAME_THEM, Options

_TOTAL_ROW = re.compile(rf"(?:{vocabulary.TOTAL.pattern}):?|total .*|.* total")


def list_advice(table: Table, at: int) -> Refusal:
    header = table.names[at]
    spoken = says(vocabulary.PEOPLE, header) and not folded(header).startswith("pop")
    if header and not (names_sizes(header) or spoken):
        return Refusal(
            f"no column clearly holds sizes, among {table.offered(table.filled)}",
            Message(
                "Ages, years, codes and totals are not. If one is, name it with {size_column}, "
                "and add {one_per_row} for a list of structures or people. Otherwise, {}.",
                NAME_THEM,
            ),
            kind="missing",
        )
    return Refusal(
        f"the file looks like a list, with a size in {table.place(at)} for each structure or "
        "person, and no weights",
        Message(
            "Read it with {one_per_row}, and set {counts} to 'people' if each row is a person."
        ),
        kind="ambiguous",
    )


def tidy_rows(whole: Table, options: Options) -> Tidy:
    """An entry for each row, of weight 1 unless the option column gives it a survey's weight."""
    grid, at = whole.grid, _size_column(whole, options.size_column)
    weight_at = None if options.column is None else whole.find("column", options.column)
    if weight_at == at:
        raise Refusal(
            f"{whole.place(at)} holds the sizes",
            Message("Leave out {column}."),
            {"column": None},
            kind="conflict",
        )
    table, dropped = whole.selected(options.where)
    tidy = Tidy(table, [], at, dropped=dropped)
    texts = table.column(at)
    read = options.classes.get if options.classes else bounds
    spans = {text: read(text) for text in set(texts)}
    totals = _total_rows(table)
    unknown = 0
    for row, text in zip(table.body, texts, strict=True):
        cells = grid.rows[row]
        if row in totals:
            dropped.append(f"{grid.place(row)}: a total")
        elif span := spans[text]:
            weight = "1" if weight_at is None else cells[weight_at]
            tidy.entries.append(
                Entry(text, span, weight, row, at if weight_at is None else weight_at)
            )
        elif is_note(grid.first(row)) and not numeral(text):
            dropped.append(f"{grid.place(row)}: a note")
        # Surveys write a negative code for "no answer".
        elif is_missing(text) or re.fullmatch(r"-\d+", text):
            dropped.append(f"{grid.place(row)}: its size is missing")
            unknown += 1
        else:
            raise Refusal(
                f"{grid.cell(row, at)} is not a size, which is a whole number or a class",
                Message("Check {size_column} and {classes}, or leave out such rows with {where}."),
                kind="invalid",
            )
    if unknown:
        tidy.warn(
            "left_out",
            f"the size is missing in {unknown:,} of {len(texts):,} rows, which are left out.",
        )
    for each in sorted(set(table.positions) - {at, weight_at} - table.named_in(options.where)):
        _account_for_column(tidy, each)
    return tidy


def _account_for_column(tidy: Tidy, at: int) -> None:
    table, header = tidy.table, folded(tidy.table.names[at])
    tidy.dropped.append(f"{table.place(at)}: not used")
    sizes = [entry.key for entry in tidy.entries[:100]]
    tabulated = (
        len(sizes) > 2 and sizes[0].low <= 1 and all(a.top + 1 == b.low for a, b in pairwise(sizes))
    )
    if tabulated and at in table.numeric and heads_weights(header):
        raise Refusal(
            f"each size comes once, and {table.place(at)} holds its weight",
            Message("Leave out {one_per_row}."),
            kind="conflict",
        )
    if not vocabulary.TIME.fullmatch(header):
        return
    dated = [entry._replace(group=(table.grid.rows[entry.row][at],)) for entry in tidy.entries]
    if len(times := {entry.group for entry in dated}) > 1:
        # In a survey, a column of codes may show that nobody is there on two dates.
        codes = (each for each in table.positions if says(vocabulary.CODE, table.names[each]))
        if not any(len(set(table.column(each))) == len(table.body) for each in codes):
            cause = "the rows are of several dates, which may count a structure more than once"
            raise question(replace(tidy, keys=[at]), dated, cause, max(times))
        tidy.warn("added_up", f"the rows of every date in {quoted(table.name(at))} count.")


def _size_column(table: Table, name: str | None) -> int:
    numeric = [at for at in table.numeric if not is_bookkeeping(table.names[at])]
    if name is None:
        found = [at for at in table.positions if names_sizes(table.names[at])] or numeric
        return table.only_one("size_column", "possible sizes", found or table.positions)
    at = table.find("size_column", name, numeric)
    if is_bookkeeping(table.names[at]) and not says(vocabulary.STATISTIC, table.names[at]):
        raise Refusal(
            f"{table.place(at)} holds codes, ages or years, not sizes",
            Message("Set {size_column} to one of {}.", table.offered(numeric or table.positions)),
            kind="unsuitable",
        )
    return at


def _total_rows(table: Table) -> set[int]:
    """The few rows that a column of words calls a total."""
    found = set()
    for at in (at for at in table.positions if at not in table.numeric):
        texts = table.column(at)
        words = {text for text in set(texts) if _TOTAL_ROW.fullmatch(text.casefold())}
        rows = {row for row, text in zip(table.body, texts, strict=True) if text in words}
        # "All" may also be a kind of school.
        is_marked = 2 * len(rows) < len(texts) and (
            len(rows) == 1 or "total" in listed(words).casefold()
        )
        found |= rows if is_marked else set()
    return found
