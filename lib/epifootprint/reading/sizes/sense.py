"""Check that what was read as sizes really is sizes, and say what the reading assumes.

Plain numbers may be anything: codes, totals or bounds. There are three outcomes:

- What cannot be sizes is refused, such as 01, 02, 11 under "code".
- What may not be sizes is refused until the option size_column names the column, such as 1, 2, 3
  under "bracket", or under a header that does not name sizes.
- A slight doubt gives a warning, such as 1, 2, 3 under "size class".
"""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from ...core.notes import Note
from ...core.refusals import Message, Question, Refusal
from ...core.sizes import MAX_SIZE
from ..phrases import listed, quoted
from ..questions import choice
from ..spelling import vocabulary
from ..spelling.numerals import numeral
from ..spelling.size_classes import bounds, is_date, look_like_ages
from ..spelling.vocabulary import folded, heads_weights, names_sizes, names_total, says, words
from ..table import Table
from ..tidy import Tidy
from .column import Confidence, SizeColumn, is_clerical
from .in_play import InPlay
from .lists import ask_for_sizes
from .options import Options

# Under a word for ranges, a number stands for several sizes. Under a word for classes, it may.
_WORDS_FOR_RANGES = words("brackets? (?:size)?bands? bins? levels? tranches? estratos?")
_WORDS_FOR_CLASSES = words(
    "(?:size)?class(?:es|e)?(?!_size) cat categor(?:y|ie) groups?(?!_size) [a-z]*klasse"
)
_HOUSEHOLDS = re.compile(r"household|hh|famil|menage|haushalt|hogar")
_NOT_HOUSEHOLDS = re.compile(
    r"work|firm|employ|estab|enterpr|business|compan|school|entrepr|betrieb"
)
_EXPLAIN_CODES = Message("If they are classes, name each with {classes}, as in 'CODE=SIZE'.")
_USUAL_BOUNDS = {1, 2, 3, 5, 6, 10, 15, 20, 25, 30, 50, 100, 150, 200, 250, 300, 500, 1000, 2000}
_CODES_FOR_UNKNOWN = (98, 99, 998, 999, 9998, 9999)
# The days from 1982 to 2064, as a spreadsheet numbers them.
_DATE_SERIALS = range(30_000, 60_000)


def check_column(
    table: Table, column: SizeColumn, named_by_user: bool, rows: Sequence[int]
) -> None:
    """Check the column of sizes by its header and its labels.

    For example, "0-14, 15-64, 65+" are refused as ages, unless the header names sizes.
    """
    header, place = table.names[column.at], table.place(column.at)
    headed_as_ages = says(vocabulary.AGE, header)
    are_age_bands = look_like_ages(column.classes.values()) and not (
        named_by_user or names_sizes(header)
    )
    if (headed_as_ages and not says(vocabulary.SUBJECT, header)) or are_age_bands:
        raise Refusal(f"{place} holds ages, not sizes", "Give a table by size.", kind="unsuitable")
    if column.has_words or column.confidence >= Confidence.NAMED_CLASSES:
        doubt = "may not be a class of size" if column.confidence == Confidence.OTHER else ""
    else:
        _check_not_codes(table, column, named_by_user)
        doubt = _reason_to_doubt(table, column, rows)
    if named_by_user:
        return
    if doubt:
        raise ask_for_sizes(table, f"{table.grid.cell(rows[0], column.at)} {doubt}")
    is_unnamed = header and not column.is_named(table)
    if not column.has_words and (
        is_unnamed or _names_classes(header) or _has_leading_zeros(column)
    ):
        warning = f"the numbers in {place} are taken for sizes. Check that they are not codes."
        column.warnings.append(Note("assumed", warning))


def _names_classes(header: str) -> bool:
    return says(_WORDS_FOR_RANGES, header) or says(_WORDS_FOR_CLASSES, header)


def _has_leading_zeros(column: SizeColumn) -> bool:
    return any(re.match(r"0\d", text) for text in column.classes)


def _check_not_codes(table: Table, column: SizeColumn, named_by_user: bool) -> None:
    """Refuse 01, 02, 11, or 0, 1, 2 under "class", and columns of years or totals."""
    header, place, start = table.names[column.at], table.place(column.at), column.counts_from
    may_be_classes = start == 0 and _names_classes(header)
    if (
        says(vocabulary.CODE, header)
        or may_be_classes
        or (start is None and _has_leading_zeros(column))
    ):
        raise Refusal(f"{place} holds codes, and not sizes", _EXPLAIN_CODES, kind="unsuitable")
    is_total = names_total(header) or (heads_weights(header) and not column.is_named(table))
    if is_clerical(table, column.at) or (is_total and named_by_user and start is None):
        raise Refusal(
            f"{place} holds {'totals' if is_total else 'years, codes or averages'}, not sizes",
            Message("Give a table by size, or name the right column with {size_column}."),
            kind="unsuitable",
        )


def _reason_to_doubt(table: Table, column: SizeColumn, rows: Sequence[int]) -> str:
    """Why plain numbers may not be sizes, or "" if nothing speaks against them.

    For example, 1, 2, 3 under "household" may only number the rows.
    """
    header, start = table.names[column.at], column.counts_from
    # The classes of households are most often single sizes, and those of workplaces never.
    subject = folded(" ".join(table.names))
    may_be_classes = (
        says(_WORDS_FOR_CLASSES, header) and start == 1 and _NOT_HOUSEHOLDS.search(subject)
    )
    if (may_be_classes or says(_WORDS_FOR_RANGES, header)) and not _HOUSEHOLDS.search(subject):
        return "may be the code of a class and not a size"
    if column.confidence >= Confidence.NAMED:
        return ""
    # A header of one letter is a mathematician's name for the size.
    if len(header) > 1 and not column.is_named(table):
        return "is under a header that does not name sizes"
    sizes = [column.classes[table.grid.rows[row][column.at]].low for row in rows]
    in_order = list(dict.fromkeys(sizes)) == sorted(set(sizes))
    is_plain = column.is_named(table) or (len(table.filled) == 2 and min(sizes) <= 100)
    if (start is not None and (header or len(table.filled) == 2)) or (in_order and is_plain):
        return ""
    return "may be a size, a weight or a code"


def check_no_dates(table: Table, column: SizeColumn) -> None:
    """Refuse "4-Jan" or 45295, which a spreadsheet makes of the class "1-4"."""
    texts = table.column(column.at)
    for text in dict.fromkeys(texts):
        is_date_number = (
            column.has_words and text.isdecimal() and len(text) == 5 and int(text) in _DATE_SERIALS
        )
        row = table.body[texts.index(text)] if is_date_number or is_date(text) else None
        if row is not None and any(map(numeral, table.grid.rows[row][column.at + 1 :])):
            raise Refusal(
                f"{table.grid.cell(row, column.at)} is a date: a spreadsheet turns classes such as "
                "1-4 into dates",
                "Use the file as it was downloaded, or type the classes again as '1 to 4'.",
                kind="damaged",
            )


def check_classes(rows: InPlay, options: Options, max_size: int | None) -> None:
    """Check the classes that were selected, now that their weights are known."""
    tidy, table = rows.tidy, rows.tidy.table
    present = {entry.key: entry for entry in rows.classes if rows.values[entry.figure]}
    if not present:
        raise Refusal(
            "no size of 1 or more has a weight above 0",
            "Check the column of weights.",
            kind="too_little",
        )
    sums = rows.sums(rows.classes, lambda entry: entry.key.low)
    weights = dict(sorted(sums.items()))
    has_many_rows = len(table.grid.rows) - table.header.stop > 3 or tidy.label_at is None
    if len(weights) == 1 and has_many_rows and not options.one_per_row:
        raise Refusal(
            f"{tidy.label_cell(rows.classes[0])} is the only class that is read, out of a whole "
            "table",
            Message("Check {where} and {size_column}, or give a table by size."),
            kind="incomplete",
        )
    _check_not_cumulative(list(weights.values()))
    # A clean table has "structures" over sizes that were checked when it was written.
    already_checked = options.classes or tidy.header == "structures"
    if all(numeral(entry.label) for entry in present.values()) and not already_checked:
        _check_no_code_for_unknown(rows, options, list(weights))
        if options.one_per_row:
            _check_list_has_no_codes(tidy)
        elif options.size_column is None:
            _check_size_zero(rows, list(weights))
            _check_no_total_among_sizes(tidy, weights)
            _warn_of_lower_bounds(rows, list(weights))
    for span, entry in present.items():
        if max_size is None and (span.high or span.low) > MAX_SIZE:
            raise Refusal(
                f"{tidy.label_cell(entry)} goes beyond the largest size, {MAX_SIZE:,}",
                Message(
                    "If that is a true size, set {max_size} to split larger structures into "
                    "groups of that size."
                ),
                kind="too_large",
                questions=[Question("max_size", {})],
            )


def _check_not_cumulative(weights: list[float]) -> None:
    """Refuse weights such as 40, 70, 90, 100."""
    rising = len(weights) > 3 and all(before < after for before, after in pairwise(weights))
    whole = any(math.isclose(weights[-1], end, rel_tol=1e-3) for end in (1, 100))
    if rising and whole and weights[-2] > 0.8 * weights[-1] and sum(weights) > 2 * weights[-1]:
        raise Refusal(
            f"the weights rise to {weights[-1]:.3g}, as running sums of shares do",
            Message("Give the share of each class, or choose another column with {column}."),
            kind="unsuitable",
        )


def _check_no_code_for_unknown(rows: InPlay, options: Options, sizes: list[int]) -> None:
    """Refuse a 99 that comes far after the sizes 1, 2, 3…"""
    tidy, (*others, last) = rows.tidy, sizes
    stands_apart = others[:3] == [1, 2, 3] and others[-1] < min(last / 4, 2 * len(others))
    chosen = "size" in options.where or tidy.label_at in tidy.table.named_in(options.where)
    if last in _CODES_FOR_UNKNOWN and stands_apart and not chosen:
        entry = next(entry for entry in rows.classes if entry.key.low == last)
        hints = {f"!{entry.label}": "leaves it out", "*": "keeps it"}
        cause = f"{tidy.label_cell(entry)} may be the code for a total or for no answer"
        raise choice(cause, Question("where", hints, tidy.label_name))


def _check_list_has_no_codes(tidy: Tidy) -> None:
    """Refuse a list of firms whose column is "size band"."""
    header = tidy.label_name
    if says(_WORDS_FOR_RANGES, header) and not _HOUSEHOLDS.search(folded(header)):
        raise Refusal(
            f"{quoted(header)} holds codes, and not sizes", _EXPLAIN_CODES, kind="unsuitable"
        )


def _check_size_zero(rows: InPlay, sizes: list[int]) -> None:
    """The numbers 0, 1, 2, 3 with much weight on 0 may be the codes of four classes."""
    tidy = rows.tidy
    entries = [entry for entry in tidy.entries if entry.key]
    zeros = [entry for entry in entries if entry.key.high == 0]
    each_once = len({(e.group, e.section, e.key) for e in entries}) == len(entries)
    if not (rows.total(zeros) and each_once and sizes[-1] == len(sizes) > 1):
        return
    header, share = _header_of_sizes(tidy), rows.total(zeros) / rows.total(entries)
    # Firms with no employee and empty homes are counted, but seldom under "size".
    expected = says(vocabulary.PEOPLE, header) or _HOUSEHOLDS.search(folded(header))
    if not expected and (share > 0.1 or not names_sizes(header)):
        zero = tidy.label_cell(zeros[0])
        cause = f"{zero} has {share:.1%} of the weight, and may be the code of a class"
        raise ask_for_sizes(tidy.table, cause)
    tidy.warn(
        "assumed", f"size zero has {share:.1%} of the weight. Check that 0, 1, 2… are not codes."
    )


def _check_no_total_among_sizes(tidy: Tidy, weights: dict[int, float]) -> None:
    """In "1: 907, 2: 500, 3: 300, 4: 107", the first row is a total, so the numbers are codes."""
    sizes, total = list(weights), sum(weights.values())
    for end in (sizes[0], sizes[-1]):
        # Round figures, such as 50, 30, 15 and 5, can do this by chance.
        if len(sizes) > 3 and total == 2 * weights[end] > 400 and weights[end] % 10:
            cause = f"size {end} has the total of the others, so the sizes may be codes of classes"
            raise ask_for_sizes(tidy.table, cause)


def _warn_of_lower_bounds(rows: InPlay, sizes: list[int]) -> None:
    """The numbers 1, 5, 10, 50 are more often lower bounds of classes than single sizes."""
    single = all(entry.key.low == entry.key.high for entry in rows.classes)
    if single and len(sizes) > 3 and sizes[0] < 10 < 50 <= sizes[-1] and {*sizes} <= _USUAL_BOUNDS:
        rows.tidy.warn(
            "assumed",
            f"{listed(sizes)} are read as single sizes. If they are the lower bounds of classes, "
            "give their column the header min_size.",
        )


def _header_of_sizes(tidy: Tidy) -> str:
    return "size" if tidy.label_at is None else tidy.table.names[tidy.label_at]


def assumptions(rows: InPlay, options: Options) -> Iterator[Note]:
    """A warning for each class that had to be interpreted, such as "10 or more" or "0-4"."""
    present = {entry.key: entry.label for entry in rows.classes if rows.values[entry.figure]}
    guessed = [f"{quoted(label)} as {span}" for span, label in present.items() if not bounds(label)]
    if guessed and rows.tidy.label_at is not None and not options.classes:
        yield Note(
            "assumed", f"labels with unknown words are read by their numbers: {listed(guessed)}."
        )
    for (low, high), label in present.items():
        if high is None:
            yield Note(
                "assumed",
                f"the open class {quoted(label)} is read as size {max(low, 1):,}, its lower bound. "
                "Give it an upper bound to spread it.",
            )
        elif low == 0:
            yield Note(
                "assumed",
                f"the class {quoted(label)} is read from size 1, as if it held no empty structure.",
            )
