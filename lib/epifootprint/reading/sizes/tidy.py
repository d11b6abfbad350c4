"""A size table as tidy rows, whatever its layout."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import IntEnum, auto
from typing import NamedTuple

from ..cells import Cell
from ..spelling.size_classes import Bounds
from ..table import Table, Where


@dataclass(frozen=True)
class Options:
    """Those of `read_sizes` that say which cells to read."""

    where: Where
    column: str | None
    size_column: str | None
    one_per_row: bool


class Plainness(IntEnum):
    """How plainly a column, or a row of headers, holds sizes. The plainest is read."""

    NONE = 0
    OTHER = auto()  # ages, years, codes
    NUMBERS = auto()  # whole numbers that nothing explains
    PEOPLE = auto()  # 1, 2, 3… under "persons"
    UNREADABLE = auto()  # headed as sizes, yet with few of them
    BARE_HEADERS = auto()  # 1, 2, 3+ across the header
    NAMED = auto()  # whole numbers under "size"
    CLASSES = auto()  # 1-4, 5-9
    HEADERS_OF_PEOPLE = auto()
    NAMED_CLASSES = auto()  # 1-4, 5-9 under "size", or bounds under "min" and "max"
    CLASSES_OF_PEOPLE = auto()  # 1 person, 2 persons
    NAMED_CLASSES_OF_PEOPLE = auto()
    HEADERS_OF_SIZE = auto()


class Entry(NamedTuple):
    """A weight and what it is the weight of.

    Attributes:
        bounds: None unless the label is a class. The entry is then a total, or something else.
        row, at: where the weight is in the grid.
        group: the row's values in the columns that tell tables apart, such as region and year.
        section: the title of its block of classes, where a table has several.
    """

    label: str
    bounds: Bounds | None
    weight: str
    row: int
    at: int
    group: tuple[str, ...] = ()
    section: str = ""

    @property
    def span(self) -> Bounds:
        assert self.bounds, "only a class has a span"
        return self.bounds


@dataclass
class Tidy:
    """The entries of a table, and what their reading has left out or assumed so far.

    Attributes:
        table: with the rows that `where` selects.
        size_at: the column of the classes, or None if they are in the header.
        header: that of the weights.
        keys: the columns that make an entry's group.
        where: the conditions that remain, on the "section" and on the classes.
        chosen: the columns that `where` names. Their rows add up on the user's word.
        corner: under a row of sizes, the column that says what each row counts.
        classes: those of the whole file, selected or not.
    """

    table: Table
    entries: list[Entry]
    size_at: int | None
    header: str = ""
    keys: list[int] = field(default_factory=list)
    where: Where = field(default_factory=dict)
    chosen: set[int] = field(default_factory=set)
    corner: int | None = None
    classes: dict[Bounds, str] = field(default_factory=dict)
    dropped: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def size_name(self) -> str:
        """What `where` calls the classes."""
        return "size" if self.size_at is None else self.table.name(self.size_at)

    def label_cell(self, entry: Entry) -> Cell:
        if self.size_at is None:
            return self.table.grid.cell(self.table.header[-1], entry.at)
        return self.table.grid.cell(entry.row, self.size_at)

    def weight_cell(self, entry: Entry) -> Cell:
        return self.table.grid.cell(entry.row, entry.at)

    def leave_out(self, entries: Iterable[Entry], reason: str) -> None:
        if self.size_at is None:
            places = [self.table.place(at) for at in dict.fromkeys(e.at for e in entries)]
        else:
            places = [self.table.grid.place(entry.row, entry.label) for entry in entries]
        self.dropped += (f"{place}: {reason}" for place in places)


def split_where(table: Table, where: Where, size_at: int | None) -> tuple[Where, Where]:
    """The conditions on rows, and those on entries, which wait until the sections are known."""

    def on_entries(name: str) -> bool:
        matches = table.matches(name)
        return matches == [size_at] or (not matches and name in ("size", "section"))

    later = {name: wanted for name, wanted in where.items() if on_entries(name)}
    return {name: wanted for name, wanted in where.items() if name not in later}, later
