"""Lists with a row for each structure, or for each person."""

import re
from collections import Counter
from dataclasses import replace

from ...core.refusals import Fault, Message, Question, Refusal
from ..groups import holds_times
from ..phrases import listed, quoted
from ..questions import choice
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
from ..table import NO_COLUMN, Table
from ..tidy import Entry, Tidy
from .column import is_clerical
from .options import NAME_THEM, Options

_TOTAL_ROW = re.compile(rf"(?:{vocabulary.TOTAL.pattern}):?|total .*|.* total")
_A_LIST = Question("one_per_row", {True: "each row is one structure, or one person"})


def ask_for_sizes(
    table: Table, cause: str, columns: list[int] | None = None, kind: Fault = "ambiguous"
) -> Refusal:
    """For a table in which none of the `columns`, by default all, is plainly that of the sizes."""
    columns = table.filled if columns is None else columns
    named = [table.question("size_column", columns)] if columns else []
    return choice(
        cause, _A_LIST, *named, kind=kind, more=Message("If no choice fits, {}.", NAME_THEM)
    )


def ask_what_rows_are(table: Table, at: int, named_by_user: bool) -> Refusal:
    header = table.names[at]
    spoken = says(vocabulary.PEOPLE, header) and not folded(header).startswith("pop")
    if header and not (named_by_user or names_sizes(header) or spoken):
        return ask_for_sizes(table, "no column clearly holds sizes", kind="missing")
    return choice(
        f"the file looks like a list, with a size in {table.place(at)} and no weights",
        _A_LIST,
        more=Message("For people, also set {counts} to 'people'. If it is no list, {}.", NAME_THEM),
    )


def tidy_rows(whole: Table, options: Options) -> Tidy:
    """An entry for each row, of weight 1 unless the option column gives it a survey's weight."""
    weight_at = (
        None if options.column in (None, NO_COLUMN) else whole.find("column", options.column)
    )
    grid, at = whole.grid, _size_column(whole, options, weight_at)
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
    unused = sorted(set(table.positions) - {at, weight_at} - table.named_in(options.where))
    dropped += [f"{table.place(each)}: not used" for each in unused]
    table = replace(table, body=[entry.row for entry in tidy.entries])
    _check_listed_once(table, unused)
    weights = [
        each for each in unused if each in table.numeric and heads_weights(table.names[each])
    ]
    if weights and options.column is None:
        question = table.question("column", weights, "each row counts once")
        raise choice("a column may hold the weight of each row", question)
    return tidy


def _check_listed_once(table: Table, unused: list[int]) -> None:
    """Ask about a list that may have each structure once a year, or once in each wave."""
    labels = [x for x in unused if x not in table.numeric or says(vocabulary.CODE, table.names[x])]
    kinds, rows = {at: len(set(table.column(at))) for at in unused}, len(table.body)
    for at in (at for at in unused if kinds[at] > 1):
        periods = table.column(at)
        comes_again = any(
            kinds[at] < kinds[name] <= 0.75 * rows
            and (name in labels or kinds[at] * kinds[name] < 2 * rows)
            and len(set(zip(periods, table.column(name), strict=True))) == rows
            for name in unused
        )
        if comes_again or (holds_times(table, at) and rows not in map(kinds.get, labels)):
            hints = {text: f"{n:,} rows" for text, n in Counter(periods).items()}
            cause = f"a structure may come again for each value of {quoted(table.name(at))}"
            hints["*"] = "if each row is another structure"
            raise choice(cause, Question("where", hints, table.name(at)))


def _size_column(table: Table, options: Options, weight_at: int | None) -> int:
    """Unless it is named, the only column that may hold sizes. Codes, years and weights do not."""
    names, columns = table.names, [at for at in table.filled if at != weight_at]
    numeric = [at for at in columns if at in table.numeric and not is_clerical(table, at)]
    if options.size_column is not None:
        at = table.find("size_column", options.size_column, numeric)
        if is_bookkeeping(names[at]) and not says(vocabulary.STATISTIC, names[at]):
            cause = f"{table.place(at)} holds codes, ages or years, not sizes"
            raise table.ask(cause, "size_column", numeric, "unsuitable")
        return at

    def may_be_sizes(at: int) -> bool:
        is_other = heads_weights(names[at]) or says(vocabulary.BESIDE_SIZE, names[at])
        return at in numeric and not (is_other or table.numbers_its_rows(at))

    found = [at for at in columns if names_sizes(names[at]) or may_be_sizes(at)]
    return table.only_one("size_column", "possible sizes", found or numeric or table.positions)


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
