"""The primary cases of each household of an index study: those that came before any other."""

import statistics
from collections import defaultdict
from collections.abc import Sequence

from ..core.refusals import Message, Refusal
from .phrases import listed, quoted
from .questions import choice
from .spelling.vocabulary import CASES, PLACE, TIME, says
from .study_design import Tally, whole_number
from .table import NO_COLUMN, Table

_MOST_ROLES = 10


def primary_cases(study: Tally, name: str | None) -> dict[int, int]:
    """By the row of each entry. Without a `name`, it asks if a column shows several in some."""
    table, used = study.tidy.table, (study.size_header, study.infected_header)
    chosen = [at for at in sorted(study.tidy.chosen) if table.names[at] not in used]
    spare = study.unused + [at for at in chosen if says(CASES, table.names[at])]
    if name is None and (found := [at for at in spare if _may_be_primary(study, at)]):
        question = table.question("primary_column", found, "each has one")
        raise choice("some households may have several primary cases", question)
    if name in (None, NO_COLUMN):
        return {entry.row: 1 for entry in study.tidy.entries}
    at = table.find("primary_column", name, spare)
    read = _marked if study.members else _counted
    if at not in (*study.unused, *chosen) or not (counts := read(study, at)):
        cause = f"{table.place(at)} does not give each household a primary case"
        raise Refusal(cause, "Count or mark them in a column of their own.", kind="invalid")
    return counts


def _counted(study: Tally, at: int) -> dict[int, int]:
    """Where most households have 0, the column leaves out the first."""
    table, entries = study.tidy.table, study.tidy.entries
    counts = {e.row: whole_number(table.grid.cell(e.row, at), "the primary cases") for e in entries}
    households = [(e.row, int(e.figure)) for e in entries if e.figure.isdecimal()]
    with_none = {row: n for row, n in households if n and not counts[row]}
    if 2 * sum(with_none.values()) > sum(n for _, n in households):
        study.tidy.warn("assumed", f"{table.place(at)} counts the primary cases besides the first.")
        return {row: count + 1 for row, count in counts.items()}
    if without := [row for row, count in counts.items() if not count]:
        cause = f"{table.grid.cell(without[0], at)} gives a household no primary case"
        remedy = Message("Count the first one too, or leave out such rows with {where}.")
        raise Refusal(cause, remedy, kind="invalid")
    return counts


def _marked(study: Tally, at: int) -> dict[int, int]:
    table = study.tidy.table
    if not (marks := primary_marks(table, study.members, at)):
        return {}
    counts = _with_marks(study, at, marks)
    if len(marks) > 1:
        values = f"{listed(map(quoted, marks))} in {table.place(at)}"
        if sum(counts.values()) == sum(sum(each.values()) for each in study.members):
            cause = f"nothing tells which of {values} are primary cases"
            raise Refusal(cause, "Give all the primary cases the same mark.", kind="ambiguous")
        study.tidy.warn("assumed", f"{values} are all taken for primary cases.")
    return counts


def _with_marks(study: Tally, at: int, marks: list[str]) -> dict[int, int]:
    rows = study.tidy.table.grid.rows
    return {min(each): sum(rows[row][at] in marks for row in each) for each in study.members}


def _may_be_primary(study: Tally, at: int) -> bool:
    """Most households have few, and none has more than members."""
    table = study.tidy.table
    if study.members:
        return max(_with_marks(study, at, primary_marks(table, study.members, at)).values()) > 1
    pairs = [(table.grid.rows[e.row][at], e.key[0]) for e in study.tidy.entries]
    counts = [int(text) for text, size in pairs if text.isdecimal() and int(text) <= size + 1]
    if len(counts) <= 0.9 * len(pairs) or set(counts) in ({0}, {1}):
        return False
    is_label = any(says(kind, table.names[at]) for kind in (TIME, PLACE))
    return says(CASES, table.names[at]) or (statistics.median(counts) <= 2 and not is_label)


def primary_marks(table: Table, members: Sequence[dict[int, int]], at: int) -> list[str]:
    """In a list of people, the values of a column that may mark a primary case.

    One is a value that every household has, once or always with the same outcome. Beside "index"
    and "contact", "co-primary" is one too, unless it is the only mark that other cases have.
    """
    homes = {min(each): [table.grid.rows[row][at] for row in each] for each in members}
    outcomes = defaultdict(list)
    for first, each in zip(homes, members, strict=True):
        for value, outcome in zip(homes[first], each.values(), strict=True):
            outcomes[value].append(outcome)
    if not 1 < len(outcomes) <= _MOST_ROLES:
        return []
    mixed = {value for value in outcomes if len(set(outcomes[value])) > 1}
    for mark in sorted(outcomes, key=lambda value: len(outcomes[value])):
        counts = {values.count(mark) for values in homes.values()}
        if 0 not in counts and (mark not in mixed or (len(outcomes) == 2 and counts == {1})):
            others = [value for value in outcomes if value != mark and all(outcomes[value])]
            return [mark, *others] if mixed or len(others) > 1 else [mark]
    return []
