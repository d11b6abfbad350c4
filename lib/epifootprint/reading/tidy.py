"""The one tidy form of every table of figures: an entry for each figure, whatever the layout."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..core.notes import Note, Topic
from .cells import Cell
from .table import Table, Where


class Entry(NamedTuple):
    """A figure, and what it is the figure of.

    Attributes:
        key: what the `label` stands for: the bounds of a class of sizes, a day, or a number of
            people. It is None for a total, or for anything else.
        row, at: where the figure is in the grid.
        group: the row's values in the columns that tell series apart, such as region and year.
        section: the title of its block, where a table has several.
    """

    label: str
    key: Any
    figure: str
    row: int
    at: int
    group: tuple[str, ...] = ()
    section: str = ""


@dataclass
class Tidy:
    """The entries of a table, and what their reading has left out or assumed so far.

    Attributes:
        table: with the rows that `where` selects.
        label_at: the column of the labels, or None if they run across the header.
        header: that of the figures.
        keys: the columns that make an entry's group.
        where: the conditions that remain, on the "section" and on the labels.
        chosen: the columns that `where` names. Their rows add up on the user's word.
        known: the label of each key in the whole file, selected or not.
    """

    table: Table
    entries: list[Entry]
    label_at: int | None
    header: str = ""
    keys: list[int] = field(default_factory=list)
    where: Where = field(default_factory=dict)
    chosen: set[int] = field(default_factory=set)
    known: dict[Any, str] = field(default_factory=dict)
    dropped: list[str] = field(default_factory=list)
    warnings: list[Note] = field(default_factory=list)

    @property
    def label_name(self) -> str:
        """What `where` calls the labels."""
        return "size" if self.label_at is None else self.table.name(self.label_at)

    def label_cell(self, entry: Entry) -> Cell:
        if self.label_at is None:
            return self.table.grid.cell(self.table.header[-1], entry.at)
        return self.table.grid.cell(entry.row, self.label_at)

    def figure_cell(self, entry: Entry) -> Cell:
        return self.table.grid.cell(entry.row, entry.at)

    def warn(self, kind: Topic, text: str) -> None:
        self.warnings.append(Note(kind, text))

    def left_out(self) -> list[Note]:
        return [Note("left_out", f"left out {line}.") for line in self.dropped]

    def leave_out(self, entries: Iterable[Entry], reason: str, by_row: bool = False) -> None:
        """List the rows of these entries or, if their labels are in the header, their columns."""
        table = self.table
        if self.label_at is not None:
            places = [table.grid.place(entry.row, entry.label) for entry in entries]
        else:
            places = [table.grid.place(e.row) if by_row else table.place(e.at) for e in entries]
        self.dropped += (f"{place}: {reason}" for place in dict.fromkeys(places))


def melted(
    table: Table, rows: Iterable[int], columns: Mapping[int, Any], keys: list[int]
) -> list[Entry]:
    """An entry for each of the `rows` and `columns`, where each column has its own key."""
    labels = table.labels
    return [
        Entry(labels[at], key, cells[at], row, at, group)
        for row in rows
        for cells in [table.grid.rows[row]]
        for group in [tuple(cells[each] for each in keys)]
        for at, key in columns.items()
    ]
