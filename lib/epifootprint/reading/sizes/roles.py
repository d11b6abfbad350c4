"""Beside a column of sizes, which column holds the weights, and which name a place or a year."""

from ...core.refusals import Message, Refusal
from ..spelling import vocabulary
from ..spelling.vocabulary import YEAR, heads_weights, is_bookkeeping, says, words
from ..table import Table
from .column import SizeColumn, has_names
from .lists import ask_what_rows_are

_FLAG = words("flags? status symbols? notes? footnotes? conf")


def weight_columns(table: Table, column: SizeColumn, others: list[int]) -> list[int]:
    """The columns that may hold the weights: of "code,size,year,firms", only the last."""

    def may_be_label(at: int) -> bool:
        # "Town" may head the town's figures, or its code.
        texts = table.samples[at]
        return is_bookkeeping(table.names[at]) and (
            at < column.at or 2 * len(set(texts)) <= len(texts)
        )

    def is_label(at: int) -> bool:
        header = table.names[at]
        is_first = at < column.at and (len(others) > 1 or says(vocabulary.AGE, header))
        years = all(map(YEAR.fullmatch, table.samples[at]))
        return _never_weights(header) or (is_bookkeeping(header) and (is_first or years))

    numeric = [at for at in others if at in table.numeric and not is_label(at)]
    numeric = [at for at in numeric if not may_be_label(at)] or numeric
    named = [at for at in numeric if table.names[at]]
    named = named or [at for at in numeric if at > column.at or not table.header]
    varied = [at for at in named if len(set(table.samples[at])) > 1 or len(table.body) < 4]
    return varied or named


def describes_one_structure(header: str) -> bool:
    """Whether a header, such as "income", belongs to a list of structures and holds no weights."""
    return says(vocabulary.BESIDE_SIZE, header) and not says(vocabulary.STRUCTURES, header)


def _never_weights(header: str) -> bool:
    return header == "#" or says(vocabulary.CODE, header) or says(vocabulary.STATISTIC, header)


def named_weights(table: Table, name: str, sizes: list[int], weights: list[int]) -> int:
    """The column that the user has named, unless it cannot hold weights."""
    at = table.find("column", name, weights)
    if at in sizes or _never_weights(table.names[at]):
        held = "codes, averages or running sums" if at not in sizes else "sizes or their bounds"
        cause = f"{table.place(at)} holds {held}, not weights"
        if weights:
            raise table.ask(cause, "column", weights, "unsuitable")
        raise Refusal(cause, "The table has none.", kind="unsuitable")
    return at


def only_weights(table: Table, column: SizeColumn, weights: list[int], named_by_user: bool) -> int:
    if not weights:
        held = "the bounds of classes" if column.upper is not None else "classes"
        if column.upper is None and len(table.body) > len(column.classes) + 2:
            raise ask_what_rows_are(table, column.at, named_by_user)
        raise Refusal(
            f"the table has {held}, and no weights",
            Message(
                "Give one with the count or the share of each, or name their column with {column}."
            ),
            kind="missing",
        )
    return table.only_one("column", "weights", weights)


def key_columns(
    table: Table,
    rows: list[int],
    column: SizeColumn,
    others: list[int],
    in_conditions: set[int],
    figures_after: int,
) -> list[int]:
    """The columns that tell rows of one class apart, such as "region" or "year".

    Each of their values spans several classes. Numbers to the right of the column `figures_after`
    are figures, unless their header says otherwise.
    """
    cells = [table.grid.rows[row] for row in rows]

    def may_be_key(at: int) -> bool:
        header = table.names[at]
        is_figure = at in table.numeric and at > figures_after and not is_bookkeeping(header)
        if (is_figure and at not in in_conditions) or says(_FLAG, header):
            return False
        values = {row[at] for row in cells}
        if len(values) == 1 or all(map(YEAR.fullmatch, values)):
            return len(values) > 1
        return len({(row[at], row[column.at]) for row in cells}) >= 1.5 * len(values)

    candidates = sorted(filter(may_be_key, others), key=lambda at: at not in in_conditions)
    return table.keys(rows, candidates, [column.at])


def is_list(
    table: Table, rows: list[int], column: SizeColumn, keys: list[int], weights: list[int]
) -> bool:
    """Whether plain sizes are those of single structures or people, and not a tabulation.

    For example, the sizes 2, 4, 2, 1, 2 are a list, unless a place or a year tells the 2s apart.
    """
    if not weights:
        return column.counts_from is None or len(rows) > len(column.classes)
    header = table.names[weights[0]]
    if len(weights) == 1 and (heads_weights(header) or YEAR.fullmatch(header)):
        return False
    cells = [table.grid.rows[row] for row in rows]
    sizes = [column.classes[row[column.at]].low for row in cells]
    if len(sizes) > 4 and len(sizes) >= 1.5 * len(set(sizes)):
        return len({(row[column.at], *(row[at] for at in keys)) for row in cells}) < len(cells)
    names_subject = says(vocabulary.SUBJECT, table.names[column.at])
    return names_subject and min(sizes) > 1 and has_names(table, column, rows)
