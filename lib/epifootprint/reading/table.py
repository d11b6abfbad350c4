"""A grid as a table: named columns, a body, and the rows that `where` selects."""

import difflib
import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, compress, product
from operator import itemgetter
from typing import TypeVar

from ..core.notes import Note
from ..core.refusals import Fault, Message, Option, Question, Refusal
from .cells import Grid, column_letter
from .phrases import listed, quoted
from .questions import MAX_CHOICES, advice, choice
from .spelling import vocabulary
from .spelling.dates import looks_like_date
from .spelling.numerals import numeral
from .spelling.size_classes import is_date, is_figure, is_worded
from .spelling.vocabulary import YEAR, folded, is_bookkeeping, is_missing, names_sizes, says

Where = Mapping[str, object]
T = TypeVar("T")

# No header is looked for further down than this.
MAX_TITLES = 200
# As the column of counts or of weights, this says that a list has none.
NO_COLUMN = "none"

_KNOWN_CORNER = re.compile(f"{vocabulary.SUBJECT.pattern}|characteristic|label|categor|variable")


@dataclass(frozen=True)
class Table:
    """A header and a body, as rows of a grid. The rows above the header are titles.

    `names` has the header of each column, joined from its rows, or "" if there is none.
    """

    grid: Grid
    header: range
    names: list[str]
    body: Sequence[int]

    @property
    def positions(self) -> range:
        return range(len(self.names))

    def column(self, at: int) -> list[str]:
        rows = self.grid.rows
        return [rows[row][at] for row in self.body]

    def integers(self, at: int) -> list[int]:
        """The cells of a column that are plain digits, as numbers."""
        return [int(text) for text in self.column(at) if text.isdecimal() and len(text) < 20]

    @cached_property
    def samples(self) -> list[list[str]]:
        """For each column, the filled cells of the first rows and of others evenly spread."""
        rows = sorted({*self.body[:300], *self.body[:: len(self.body) // 300 + 1]})
        cells = [self.grid.rows[row] for row in rows]
        return [[row[at] for row in cells if row[at]] for at in self.positions]

    @cached_property
    def filled(self) -> list[int]:
        return [at for at in self.positions if self.samples[at]]

    @cached_property
    def numeric(self) -> list[int]:
        """The columns that hold more numbers than words."""
        return [at for at, texts in enumerate(self.samples) if _mostly_numbers(texts)]

    @property
    def labels(self) -> list[str]:
        """The last row of the header."""
        return self.grid.rows[self.header[-1]] if self.header else self.names

    @cached_property
    def _name_counts(self) -> Counter[str]:
        return Counter(self.names)

    def name(self, at: int) -> str:
        """What an option can call a column: its header, or its letter if that is not unique."""
        unique = self.names[at] and self._name_counts[self.names[at]] == 1
        return self.names[at] if unique else column_letter(at + 1)

    def question(self, option: str, columns: Iterable[int], if_none: str = "") -> Question:
        """Which of these columns the option means, each with its first values."""
        hints = {}
        for at in columns:
            header = f"{self.names[at]}: " * (self.names[at] not in ("", self.name(at)))
            hints[self.name(at)] = header + ", ".join(x[:20] for x in self.samples[at][:3]) + "…"
        return Question(option, hints | ({NO_COLUMN: if_none} if if_none else {}))

    def ask(
        self, cause: str, option: str, columns: Iterable[int], kind: Fault = "ambiguous"
    ) -> Refusal:
        if not self.body:
            return Refusal("there is no row under the header", "Check the file.", kind="too_little")
        return choice(cause, self.question(option, list(columns) or self.filled), kind=kind)

    def numbers_its_rows(self, at: int) -> bool:
        """Whether a column gives each row a number of its own, with few gaps: 4, 5, 7, 8…"""
        numbers = set(self.integers(at))
        return 3 < len(self.body) == len(numbers) > 0.7 * (max(numbers) - min(numbers))

    def place(self, at: int) -> str:
        """A column as a list of what was left out names it."""
        header = f" ({quoted(self.names[at])})" if self.names[at] else ""
        return f"column {column_letter(at + 1)}{header}"

    def matches(self, name: str) -> list[int]:
        """The columns whose header is `name`, or failing that whose letter is."""
        # A row of codes may stand above that of the names.
        rows = self.grid.rows[max(self.header.start - 1, 0) : self.header.stop]
        found = (_matching(texts, name) for texts in (self.names, *reversed(rows)))
        by_letter = [at for at in self.positions if column_letter(at + 1) == name.upper()]
        return next(filter(None, found), by_letter)

    def named_in(self, where: Where) -> set[int]:
        return {at for name in where for at in self.matches(name)}

    def find(self, option: str, name: object, among: Iterable[int] = ()) -> int:
        """The column that the option names. A refusal offers those `among`, or all."""
        if not isinstance(name, str):
            raise Refusal(f"{option} must be a header, given as text, not {name!r}", kind="invalid")
        matches = self.matches(name) if name else []
        if not matches:
            cause = Message("{} must name a column, not {}", Option(option), repr(name))
            if option == "where":
                names = listed((quoted(self.name(at), 200) for at in self.positions), MAX_CHOICES)
                raise Refusal(cause, f"Choose among {names}.", kind="unknown")
            raise self.ask(cause, option, among, "unknown")
        if len(matches) > 1:
            letters = listed(column_letter(at + 1) for at in matches)
            raise Refusal(
                f"{name!r} is the header of the columns {letters}",
                "Give the letter of one instead.",
                kind="ambiguous",
            )
        return matches[0]

    def only_one(self, option: str, kind: str, columns: Sequence[int]) -> int:
        """The one column of its `kind`. Nothing tells which of several is meant."""
        if len(columns) > 1:
            raise self.ask(f"there are several columns of {kind}", option, columns)
        return columns[0]

    def selected(self, where: Where) -> tuple["Table", list[str]]:
        """The table with the rows that meet every condition, and what that leaves out."""
        table, dropped = self, []
        for name, wanted in where.items():
            if name == "row" and not self.matches(name):
                texts = [str(self.grid.numbers[row]) for row in table.body]
            else:
                texts = table.column(self.find("where", name))
            body, note = choose(table.body, texts, name, wanted)
            table = replace(table, body=body)
            dropped += note
        return table, dropped

    def keys(self, rows: Sequence[int], candidates: Iterable[int], within: list[int]) -> list[int]:
        """The fewest `candidates` that tell apart the `rows` which agree on the columns `within`.

        Of two that do the same, names win over numbers, and then the earlier one.
        """
        cells = [self.grid.rows[row] for row in rows]

        def kinds(columns: list[int]) -> int:
            return len(set(map(itemgetter(*columns), cells))) if columns else 1

        def obscurity(at: int) -> tuple[bool, bool]:
            measured = at in self.numeric and not is_bookkeeping(self.names[at])
            return measured, says(vocabulary.CODE, self.names[at])

        keys: list[int] = []
        reached = kinds(within)
        for at in sorted(candidates, key=obscurity):
            if reached < len(cells) and (more := kinds([*within, *keys, at])) > reached:
                keys, reached = [*keys, at], more
        for at in keys[-2::-1]:
            if kinds([*within, *(key for key in keys if key != at)]) == reached:
                keys.remove(at)
        return sorted(keys)

    def check_not_split(self, at: int) -> None:
        """Refuse a column of numbers that an unquoted separator has cut in two, as in 11,079."""
        if self.header and self.grid.separator == "," and self.names[at]:
            rows, width = self.grid.rows, self.grid.widths[self.header[-1]]
            unnamed = [each for each in self.numeric if each > at and not self.names[each]]
            unnamed = [each for each in unnamed if each == at + 1 or each >= width]
            for row, each in product(self.body, unnamed):
                if rows[row][each].isdecimal() and numeral(rows[row][at]):
                    raise Refusal(
                        f"{self.grid.cell(row, each)} is under no header",
                        "Name its column, or put quotes around any number that holds the "
                        "separator.",
                        kind="missing",
                    )

    def titles(self) -> list[str]:
        return [f"{self.grid.place(row)}: a title" for row in range(self.header.start)]

    def hidden(self, rows: Iterable[int], columns: Iterable[int]) -> list[Note]:
        """Warnings for those of the rows and columns in use that a spreadsheet does not show."""
        grid = self.grid
        numbers = sorted(grid.hidden_rows.intersection(grid.numbers[row] for row in rows))
        letters = [column_letter(at + 1) for at in sorted(columns) if at + 1 in grid.hidden_columns]
        return [
            Note("assumed", f"hidden {kind} count like the others: {listed(found)}.")
            for kind, found in (("rows", numbers), ("columns", letters))
            if found
        ]


def checked_where(where: object) -> dict[str, object]:
    if where is None:
        return {}
    if not isinstance(where, Mapping):
        raise Refusal(
            f'where must map columns to values, as in {{"geo": "FR"}}, not {where!r}',
            kind="invalid",
        )
    return {str(name): wanted for name, wanted in where.items()}


def choose(
    items: Sequence[T], texts: Sequence[str], name: str, wanted: object, kind: str = "row"
) -> tuple[list[T], list[str]]:
    """The items whose text is `wanted`, and a line on the others.

    `wanted` is a value or a list of them. "*" stands for all, and "!x" for all but x.
    """
    present = list(dict.fromkeys(texts))
    values = wanted if isinstance(wanted, list | tuple | set | range) else [wanted]
    kept: set[str] = set()
    barred: set[str] = set()
    for value in map(str, values):
        bars = value.startswith("!") and value not in present
        found = range(len(present)) if value == "*" else _matching(present, value[bars:])
        if not found:
            near = difflib.get_close_matches(value[bars:], present[:50_000], n=3)
            cause = f"no row has {value[bars:]!r} in the column {quoted(name)}"
            question = Question("where", dict.fromkeys([*near, *present], ""), name)
            if bars or len(values) > 1:  # an answer would replace the other values too
                raise Refusal(cause, advice(question), kind="unknown")
            raise choice(cause, question, kind="unknown")
        (barred if bars else kept).update(present[n] for n in found)
    kept = (kept or set(present)) - barred
    chosen = list(compress(items, map(kept.__contains__, texts)))
    if not chosen:
        raise Refusal(
            Message("{where} leaves no row in {}", quoted(name)),
            "Exclude fewer values.",
            kind="too_little",
        )
    others = listed((quoted(text) for text in present if text not in kept), 6)
    note = f"the {kind}s with {others} in {quoted(name)}: not selected"
    return chosen, [note] * bool(others)


def _matching(texts: Sequence[str], wanted: str) -> list[int]:
    """Where `wanted` is: as typed, or else in any case, as a number, or in "FR: France"."""
    key, number = folded(wanted), _values(wanted)
    tests: list[Callable[[str], object]] = [
        wanted.__eq__,
        lambda text: folded(text) == key,
        lambda text: number and number & _values(text),
        lambda text: key and key in map(str.strip, folded(text).split(":", 1)),
    ]
    matches = ([n for n, text in enumerate(texts) if test(text)] for test in tests)
    return next(filter(None, matches), [])


def _values(text: str) -> set[float]:
    return set(found.values.values()) if (found := numeral(text)) else set()


def _mostly_numbers(texts: list[str]) -> bool:
    numbers = sum(numeral(text) is not None for text in texts)
    return numbers > 0 and numbers >= sum(not numeral(t) and not is_missing(t) for t in texts)


def is_amount(text: str) -> bool:
    """Whether `text` is a number that cannot be a year in a header or a note."""
    return numeral(text) is not None and not YEAR.fullmatch(text)


def find_table(grid: Grid, heads: Callable[[int], object] = lambda row: False) -> Table:
    """The table under its header, which is looked for among the rows above the figures.

    A reader that knows its header when it sees it, such as a row of dates, says so by `heads`.
    Otherwise the header is the nearest row of words above the first figures, if there is one.
    """
    top = grid.rows[:MAX_TITLES]
    for index, row in enumerate(top):
        if heads(index):
            return table_under(grid, index)
        if sum(map(is_amount, row[:MAX_CHOICES])) > 2:
            break
    start = next((n for n, row in enumerate(top) if sum(map(bool, row)) > 1), 0)
    with_data = (n for n, row in enumerate(top) if _holds_data(row))
    with_amounts = (n for n, row in enumerate(top) if any(map(is_amount, row)))
    if (first := next(chain(with_data, with_amounts), None)) is None:  # a list of words or dates
        is_data = any(is_figure(text) or looks_like_date(text) for text in top[start])
        return table_under(grid, None if is_data else start)
    above = (n for n in reversed(range(first)) if _is_header(top[n], top[first], n <= start))
    return table_under(grid, next(above, None))


def table_under(grid: Grid, last: int | None) -> Table:
    """The table whose header ends with the row `last`, and takes in the rows that complete it."""
    if last is None:
        return Table(grid, range(0), [""] * len(grid.rows[0]), range(len(grid.rows)))
    start, names = last, list(grid.rows[last])
    while start > max(0, last - 3) and _completes(grid.rows[start - 1], names):
        start, spanning = start - 1, ""
        for at, upper in enumerate(grid.rows[start]):
            # A merged cell is stored in the first of the columns that it spans.
            spanning = upper or spanning
            names[at] = f"{spanning} {names[at]}".strip() if upper or names[at] else ""
    return Table(grid, range(start, last + 1), names, range(last + 1, len(grid.rows)))


def _holds_data(row: list[str]) -> bool:
    cells = [text for text in row[:MAX_CHOICES] if text]
    if not cells or _heads_sizes(cells):
        return False
    labelled = (is_worded(cells[0]) or is_date(cells[0])) and any(map(numeral, cells))
    # As in "2010,Italy,1 person,:", whose figure is missing.
    labelled |= cells[-1] == ":" and any(map(is_worded, cells))
    return labelled or (any(map(is_amount, cells)) and sum(map(is_figure, cells)) > 1)


def _heads_sizes(cells: list[str]) -> bool:
    """Whether this is a header such as "size,1,2,3", although it holds numbers."""
    corner = cells[0]
    is_name = not (is_figure(corner) or says(vocabulary.UNKNOWN, corner))
    return len(cells) > 2 and names_sizes(corner) and is_name and cells[1] in ("0", "1")


def _is_header(row: list[str], data: list[str], is_first: bool) -> bool:
    cells = list(filter(None, row))
    figures = [at for at, text in enumerate(data) if is_figure(text)]
    corner = row[figures[0]]
    over = [row[at] for at in figures[len(figures) > 1 :] if row[at]]
    is_label = is_figure(corner) and re.search(r"\d", corner) and not YEAR.fullmatch(corner)
    if _heads_sizes(cells):
        return True
    same_kind = any(is_worded(a) and is_worded(b) for a, b in zip(row, data, strict=True))
    if not over or any(map(is_amount, over)) or is_label or same_kind:
        return False
    if folded(corner).startswith(("source", "note")):
        return False
    worded = [text for text in over if not YEAR.fullmatch(text)]
    if worded:
        # One letter may stand for a missing figure, but not beside the name of a column.
        lettered = all(len(text) == 1 and text.isalpha() for text in worded)
        named = (is_first or is_bookkeeping(corner) or says(_KNOWN_CORNER, corner)) and not any(
            map(numeral, cells)
        )
        return not all(map(is_missing, worded)) or (lettered and named)
    # Numbers head columns only as years: "Unknown, 2018" is a row that must not go unnoticed.
    is_known = not corner or len(cells) > 2 or says(_KNOWN_CORNER, corner)
    return is_known and not vocabulary.TOTAL.fullmatch(folded(corner))


def _completes(upper: list[str], lower: list[str]) -> bool:
    """Whether `upper` says what `lower` counts, as "Jobs" does above "Number" and "%"."""
    left = next(at for at, pair in enumerate(zip(upper, lower, strict=True)) if any(pair))
    named = list(filter(None, lower[left + 1 :]))
    if not any(upper[left + 1 :]) or any(map(is_amount, upper)):
        return False
    if len(set(named)) < len(named) or any(
        u and not text for u, text in zip(upper, lower, strict=True)
    ):
        return True
    # A title that holds the separator also fills two cells. Above the sizes, a header of two rows
    # has either an empty cell, or their name and then their unit.
    if upper[left] and lower[left]:
        is_name = says(vocabulary.SIZE, lower[left]) or vocabulary.PEOPLE.match(folded(lower[left]))
        if is_name or not names_sizes(upper[left]):
            return False
    return not any(says(vocabulary.SUBJECT, text) for text in named)
