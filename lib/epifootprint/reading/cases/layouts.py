"""The entries of a file of cases, from a row for each date, a column for each, or a line list."""

from collections.abc import Iterable

from ...core.refusals import Message, Refusal
from ..cells import Grid
from ..phrases import listed
from ..spelling import vocabulary
from ..spelling.dates import looks_like_date
from ..spelling.numerals import numeral
from ..spelling.vocabulary import (
    CASES,
    CUMULATIVE,
    is_bookkeeping,
    is_missing,
    is_note,
    names_total,
    says,
    words,
)
from ..table import Table, Where
from ..tidy import Entry, Tidy, melted
from .days import Days

_NOT_CASES = words(
    "deaths? deces [a-z]*todesfalle? tests? hospital[a-z]* icu recovered active per smoothed",
    "rolling rate average avg mean percent prob(?:able)? low up",
)
IF_A_LIST = Message("If the file has a row for each case, read it with {one_per_row}.")


def is_row_of_dates(grid: Grid, index: int) -> bool:
    row, below = grid.rows[index], grid.rows[min(index + 1, len(grid.rows) - 1)]
    dates = [at for at, text in enumerate(row) if looks_like_date(text)]
    return len(dates) > 2 and not any(looks_like_date(below[at]) for at in dates)


def across(whole: Table, days: Days, where: Where) -> Tidy:
    if not days.by_place:
        raise Refusal(
            "the dates of the header have no year", "Write them as in 2024-03-01.", kind="missing"
        )
    table, dropped = whole.selected(where)
    cells, chosen = table.grid.rows, table.named_in(where)
    rows = [row for row in table.body if any(numeral(cells[row][at]) for at in days.by_place)]
    others = [at for at in table.positions if at not in days.by_place]
    keys = table.keys(rows, sorted(others, key=lambda at: at not in chosen), [])
    entries, header = melted(table, rows, days.by_place, keys), _kind(table, rows, others)
    return Tidy(table, entries, None, header, keys, chosen=chosen, dropped=dropped)


def down(whole: Table, days: Days, where: Where, column: str | None, one_per_row: bool) -> Tidy:
    table, dropped = whole.selected(where)
    grid, chosen, label_at = table.grid, table.named_in(where), days.columns[0]
    tidy = Tidy(table, [], label_at, "new cases", chosen=chosen, dropped=dropped)
    at = label_at if one_per_row else _count_column(tidy, whole, column, [*days.columns, *chosen])
    rows = [row for row in table.body if row in days.by_place]
    undated = [row for row in table.body if row not in days.by_place]
    for row in undated:
        first, text = grid.first(row), grid.rows[row][at]
        is_case = not is_missing(text) if one_per_row else numeral(text)
        if is_case and not (names_total(first) or is_note(first)):
            raise Refusal(
                f"{grid.cell(row, label_at)} has a count, but is not a date with a day, a month "
                "and a year",
                Message("Write it as in 2024-03-01, or leave its row out with {where}."),
                kind="invalid",
            )
    if undated:
        dropped.append(f"{listed(map(grid.place, undated), 6)}: no date")
    if not one_per_row:
        tidy.keys = _keys(tidy, whole, rows, {at, *days.columns}, days.columns)
        tidy.header = f"{table.names[at]} {_kind(table, rows, chosen)}".strip()
    for row in rows:
        cells = grid.rows[row]
        figure, group = "1" if one_per_row else cells[at], tuple(cells[key] for key in tidy.keys)
        tidy.entries.append(Entry(cells[label_at], days.by_place[row], figure, row, at, group))
    return tidy


def _keys(tidy: Tidy, whole: Table, rows: list[int], used: set[int], time: list[int]) -> list[int]:
    table = tidy.table

    def is_series(at: int) -> bool:  # which would tell any two rows apart
        named = says(CASES, table.names[at]) or says(_NOT_CASES, table.names[at])
        varied = named or len(set(table.column(at))) > len(rows) / 2
        return varied and at not in tidy.chosen and not _is_flag(whole, at)

    labels = set(table.positions) - used - {at for at in table.numeric if is_series(at)}
    return table.keys(rows, sorted(labels, key=lambda at: (at not in tidy.chosen, at)), time)


def _kind(table: Table, rows: list[int], columns: Iterable[int]) -> str:
    """The labels that say what a row counts: "New cases" does, and "New Zealand" does not."""
    labels = (table.grid.rows[row][at] for row in rows[:1] for at in columns)
    return " ".join(text for text in labels if says(CASES, text) or says(CUMULATIVE, text))


def _is_flag(table: Table, at: int) -> bool:
    """Whether a column of numbers holds one code, or marks such as RKI's 0, 1 and -9."""
    texts = set(table.samples[at])
    return len(table.body) > 20 and (len(texts) == 1 or texts <= {"0", "1", "-1", "-9"})


def _count_column(tidy: Tidy, table: Table, column: str | None, taken: list[int]) -> int:
    names = table.names
    numeric = [at for at in table.numeric if at not in taken and (names[at] or not table.header)]

    def promise(at: int) -> tuple[bool, ...]:
        name = names[at]
        cases = says(CASES, name) and not says(_NOT_CASES, name)
        # "Town" may head the town's figures.
        placed = says(vocabulary.PLACE, name) and not says(vocabulary.CODE, name)
        plain = placed or says(CUMULATIVE, name) or not is_bookkeeping(name)
        new = cases and not (says(CUMULATIVE, name) or names_total(name))
        return cases or plain, not _is_flag(table, at), cases, new

    if column is not None:
        at = table.find("column", column, numeric)
        if at in taken:
            raise Refusal(
                f"{table.place(at)} holds no counts",
                Message("Set {column} to one of {}.", table.offered(numeric)),
                kind="unsuitable",
            )
    else:
        most = max(map(promise, numeric), default=(False,))
        if not most[0]:
            raise Refusal("there is no column of counts", IF_A_LIST, kind="missing")
        best = [at for at in numeric if promise(at) == most]
        choices = list(dict.fromkeys(best + numeric)) if len(best) > 1 else best
        at = table.only_one("column", "counts", choices)
    table.check_not_split(at)
    if others := [table.place(e) for e in numeric if e != at and not is_bookkeeping(names[e])]:
        tidy.warn(
            "reading", f"the counts are those of {table.place(at)}, not of {listed(others, 6)}."
        )
    if column is None and says(_NOT_CASES, names[at]):
        tidy.warn(
            "assumed", f"{table.place(at)} is read as new cases, though its header says otherwise."
        )
    return at
