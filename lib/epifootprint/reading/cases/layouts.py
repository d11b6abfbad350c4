"""The entries of a file of cases, from a row for each date, a column for each, or a line list."""

from collections.abc import Iterable
from itertools import groupby

from ...core.refusals import Message, Question, Refusal
from ..cells import Grid
from ..phrases import listed, quoted
from ..questions import choice
from ..spelling import vocabulary
from ..spelling.dates import looks_like_date
from ..spelling.numerals import numeral
from ..spelling.vocabulary import (
    CASES,
    CUMULATIVE,
    NEW,
    TOTAL,
    folded,
    is_bookkeeping,
    is_missing,
    is_note,
    names_total,
    says,
    words,
)
from ..table import NO_COLUMN, Table, Where
from ..tidy import Entry, Tidy, melted
from .days import Days

_NOT_CASES = words(
    "deaths? deces [a-z]*todesfalle? tests? hospital[a-z]* icu recovered active per smoothed",
    "rolling rate average avg mean percent prob(?:able)? low up",
)
IF_A_LIST = Question("one_per_row", {True: "the file has a row for each case"})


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


def down(whole: Table, days: Days, where: Where, column: str | None, is_list: bool) -> Tidy:
    table, dropped = whole.selected(where)
    grid, chosen, label_at = table.grid, table.named_in(where), days.columns[0]
    tidy = Tidy(table, [], label_at, "new cases", chosen=chosen, dropped=dropped)
    taken = [*days.columns, *chosen]
    if is_list and column != NO_COLUMN:
        _check_no_counts(table, taken)
    at = label_at if is_list else _count_column(tidy, whole, column, taken)
    rows = [row for row in table.body if row in days.by_place]
    undated = [row for row in table.body if row not in days.by_place]
    for row in undated:
        first, text = grid.first(row), grid.rows[row][at]
        is_case = not is_missing(text) if is_list else numeral(text)
        if is_case and not (names_total(first) or is_note(first)):
            raise Refusal(
                f"{grid.cell(row, label_at)} has a count, but is not a date with a day, a month "
                "and a year",
                Message("Write it as in 2024-03-01, or leave its row out with {where}."),
                kind="invalid",
            )
    if undated:
        dropped.append(f"{listed(map(grid.place, undated), 6)}: no date")
    if not is_list:
        tidy.keys = _keys(tidy, whole, rows, {at, *days.columns}, days.columns)
        tidy.keys = tidy.keys or _places(tidy, sorted(rows, key=days.by_place.__getitem__), where)
        tidy.header = f"{table.names[at]} {_kind(table, rows, chosen)}".strip()
    for row in rows:
        cells = grid.rows[row]
        figure, group = "1" if is_list else cells[at], tuple(cells[key] for key in tidy.keys)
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


def _places(tidy: Tidy, rows: list[int], where: Where) -> list[int]:
    """The column of regions, in a file where no two of them share a date. `rows` are by date.

    Names that follow each other and never come back, as after a renaming, make one series.
    """
    table = tidy.table
    added = table.named_in({name: x for name, x in where.items() if x in ("*", ["*"])})
    for at in table.positions:
        if at in added or (says(vocabulary.PLACE, table.names[at]) and at not in table.numeric):
            turns = [name for name, _ in groupby(table.grid.rows[row][at] for row in rows)]
            if not 1 < len(set(turns)) <= len(rows) / 2:
                continue
            if len(set(turns)) < len(turns):
                return [at]
            names = f"{listed(map(quoted, turns), 6)} in {table.place(at)}"
            tidy.warn("assumed", f"{names} follow each other, and are read as one series.")
    return []


def _kind(table: Table, rows: list[int], columns: Iterable[int]) -> str:
    """The labels that say what a row counts: "New cases" does, and "New Zealand" does not."""
    labels = (table.grid.rows[row][at] for row in rows[:1] for at in columns)
    return " ".join(text for text in labels if says(CASES, text) or says(CUMULATIVE, text))


def _is_flag(table: Table, at: int) -> bool:
    """Whether a column of numbers holds one code, or marks such as RKI's 0, 1 and -9."""
    texts = set(table.samples[at])
    return len(table.body) > 20 and (len(texts) == 1 or texts <= {"0", "1", "-1", "-9"})


def _check_no_counts(table: Table, taken: list[int]) -> None:
    """A list of reports, as in "county,date,3", is not one of single cases."""
    columns = [
        at
        for at in table.numeric
        if at not in taken and _is_whole(table, at) and not table.numbers_its_rows(at)
        if says(CASES, table.names[at])
        or not (is_bookkeeping(table.names[at]) or set(table.column(at)) <= {"", "0", "1"})
    ]
    if columns:
        question = table.question("column", columns, "each row is one case")
        raise choice("a column may count the cases of each row", question)


def _is_whole(table: Table, at: int) -> bool:
    numbers = filter(None, map(numeral, table.samples[at]))
    return all(max(each.values.values()) % 1 == 0 for each in numbers)


def _count_column(tidy: Tidy, table: Table, column: str | None, taken: list[int]) -> int:
    names = table.names
    numeric = [at for at in table.numeric if at not in taken and (names[at] or not table.header)]
    if column is not None:
        at = table.find("column", column, numeric)
        if at in taken:
            raise table.ask(f"{table.place(at)} holds no counts", "column", numeric, "unsuitable")
    elif not (found := _possible_counts(table, tidy.table, numeric)):
        raise choice("there is no column of counts", IF_A_LIST, kind="missing")
    else:
        at = tidy.table.only_one("column", "counts", found)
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


def _possible_counts(whole: Table, selected: Table, numeric: list[int]) -> list[int]:
    """A column is ruled out by what it is, and never because another has a better name.

    Beside "new_cases", "deaths" and "total_cases" are ruled out, but "local" is not. Beside
    "imported_cases", nothing is.
    """
    names = whole.names

    def may_count(name: str) -> bool:  # "Town" may head the town's figures
        placed = says(vocabulary.PLACE, name) and not says(vocabulary.CODE, name)
        return says(CASES, name) or placed or says(CUMULATIVE, name) or not is_bookkeeping(name)

    def subject(at: int) -> list[str]:
        return TOTAL.sub("", CUMULATIVE.sub("", NEW.sub("", folded(names[at])))).split()

    def is_other(at: int, cases: int) -> bool:
        is_total = says(CUMULATIVE, names[at]) or names_total(names[at])
        sums_it = is_total and subject(at) in ([], subject(cases))
        is_fixed = len(set(selected.samples[at])) == 1  # as a country's population is
        is_count = _is_whole(whole, at) or not _is_whole(whole, cases)
        is_rival = is_count and (says(CASES, names[at]) or not says(_NOT_CASES, names[at]))
        return is_fixed or sums_it or not is_rival

    found = [at for at in numeric if may_count(names[at])]
    found = [at for at in found if not _is_flag(whole, at)] or found
    named = [at for at in found if subject(at) and all(says(CASES, x) for x in subject(at))]
    alone = [at for at in named if all(is_other(other, at) for other in found if other != at)]
    return alone or found
