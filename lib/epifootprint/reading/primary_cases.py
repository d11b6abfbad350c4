"""The primary cases of each household of an index study: those that came before any other."""

import statistics
from collections import defaultdict
from collections.abc import Sequence

from ..core.refusals import Refusal
from .questions import choice
from .spelling.vocabulary import CASES, PLACE, TIME, says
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
    if at not in study.unused or not counts:
        cause = f"{table.place(at)} does not give each household a primary case"
        raise Refusal(cause, "Count or mark them in a column of their own.", kind="invalid")
    if 0 in counts.values():
        study.tidy.warn("assumed", f"{table.place(at)} counts the primary cases besides the first.")
        return {row: count + 1 for row, count in counts.items()}
    return counts


def _may_be_primary(study: Tally, at: int) -> bool:
    """Most households have few, and none has more than members."""
    table = study.tidy.table
    if study.members:
        return max(marked_cases(table, study.members, at).values(), default=1) > 1
    pairs = [(table.grid.rows[e.row][at], e.key[0]) for e in study.tidy.entries]
    counts = [int(text) for text, size in pairs if text.isdecimal() and int(text) <= size + 1]
    if len(counts) <= 0.9 * len(pairs) or set(counts) in ({0}, {1}):
        return False
    is_label = any(says(kind, table.names[at]) for kind in (TIME, PLACE))
    return says(CASES, table.names[at]) or (statistics.median(counts) <= 2 and not is_label)


def marked_cases(table: Table, members: Sequence[dict[int, int]], at: int) -> dict[int, int]:
    """In a list of people, how many of each household have the mark of a primary case.

    That is a value of the column that every household has, once or always with the same outcome.
    Beside "index" and "contact", "co-primary" is one too, unless the values only name outcomes.
    """
    homes = {min(each): [table.grid.rows[row][at] for row in each] for each in members}
    outcomes = defaultdict(list)
    for first, each in zip(homes, members, strict=True):
        for value, outcome in zip(homes[first], each.values(), strict=True):
            outcomes[value].append(outcome)
    if not 1 < len(outcomes) <= _MOST_ROLES:
        return {}
    mixed = {value for value in outcomes if len(set(outcomes[value])) > 1}
    for mark in sorted(outcomes, key=lambda value: len(outcomes[value])):
        counts = {values.count(mark) for values in homes.values()}
        if 0 not in counts and (mark not in mixed or (len(outcomes) == 2 and counts == {1})):
            marks = {mark, *(x for x in outcomes if mixed and all(outcomes[x]))}
            return {first: sum(x in marks for x in values) for first, values in homes.items()}
    return {}
