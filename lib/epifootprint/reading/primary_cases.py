"""The primary cases of each household of an index study: those that came before any other."""

from collections import Counter
from collections.abc import Sequence

from ..core.refusals import Refusal
from .questions import choice
from .spelling.vocabulary import CASES, says
from .study_design import Tally, whole_number
from .table import NO_COLUMN, Table

_MOST_ROLES = 10


def primary_cases(study: Tally, name: str | None) -> dict[int, int]:
    """By the row of each entry. Without a `name`, it asks if a column shows several in some."""
    table, rows = study.tidy.table, [entry.row for entry in study.tidy.entries]
    if name is None and (found := [at for at in study.unused if _may_be_primary(study, at)]):
        question = table.question("primary_column", found, "each has one")
        raise choice("some households may have several primary cases", question)
    if name in (None, NO_COLUMN):
        return dict.fromkeys(rows, 1)
    at = table.find("primary_column", name, study.unused)
    if study.members:
        counts = marked_cases(table, study.members, at)
    else:
        counts = {row: whole_number(table.grid.cell(row, at), "the primary cases") for row in rows}
    if at not in study.unused or min(counts.values(), default=0) < 1:
        cause = f"{table.place(at)} does not give each household a primary case"
        raise Refusal(cause, "Count all of them there, also the first.", kind="invalid")
    return counts


def _may_be_primary(study: Tally, at: int) -> bool:
    """Most households have one, and none has more than members."""
    table = study.tidy.table
    if study.members:
        return max(marked_cases(table, study.members, at).values(), default=1) > 1
    pairs = [(table.grid.rows[e.row][at], e.key[0]) for e in study.tidy.entries]
    counts = [int(text) for text, size in pairs if text.isdecimal() and int(text) <= size + 1]
    is_likely = says(CASES, table.names[at]) or 2 * counts.count(1) >= len(pairs)
    return is_likely and len(counts) > 0.9 * len(pairs) and min(counts) == 1 < max(counts)


def marked_cases(table: Table, members: Sequence[dict[int, int]], at: int) -> dict[int, int]:
    """In a list of people, how many of each household have the mark of a primary case.

    That is a value of the column that every household has, once or always with the same outcome.
    """
    cells = table.grid.rows
    values = Counter(cells[row][at] for each in members for row in each)
    for mark in sorted(values, key=values.__getitem__) if 1 < len(values) <= _MOST_ROLES else ():
        counts = {min(each): sum(cells[row][at] == mark for row in each) for each in members}
        outcomes = {each[row] for each in members for row in each if cells[row][at] == mark}
        is_single = len(values) == 2 and set(counts.values()) == {1}
        if is_single or (len(outcomes) == 1 and all(counts.values())):
            return counts
    return {}
