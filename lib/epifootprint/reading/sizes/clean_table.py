"""The clean table: a row for each size, which reads back exactly and keeps its source's notes."""

import csv
import io
import re
from itertools import zip_longest

from ...core.notes import Note
from ...core.sizes import Sizes
from ..cells import Grid

_HEADER = ["size", "structures", "notes"]
_WARNING, _DROPPED = "warning: ", "left out: "


def clean_text(sizes: Sizes, warnings: tuple[str, ...], dropped: tuple[str, ...]) -> str:
    """The CSV text. Its notes stand in a third column, so that any program can read the rest."""
    notes = [_WARNING + line for line in warnings] + [_DROPPED + line for line in dropped]
    last = len(sizes) - 1
    notes[last:] = [" | ".join(notes[last:])]
    text = io.StringIO()
    rows = zip_longest(sizes, map(repr, sizes.values()), notes)
    csv.writer(text, lineterminator="\n").writerows([_HEADER, *rows])
    return text.getvalue()


def take_notes(grid: Grid) -> tuple[list[Note], list[str]] | None:
    """The warnings and what was left out, if this is a clean table. Its notes leave the grid."""
    if grid.rows[0] != _HEADER:
        return None
    cells = [row[-1] for row in grid.rows[1:] if row[-1]]
    if not all(cell.startswith((_WARNING, _DROPPED)) for cell in cells):
        return None
    for row in grid.rows:
        row[-1] = ""
    notes = re.split(rf" \| (?={_WARNING}|{_DROPPED})", " | ".join(cells))
    return (
        [Note("saved", note.removeprefix(_WARNING)) for note in notes if note.startswith(_WARNING)],
        [note.removeprefix(_DROPPED) for note in notes if note.startswith(_DROPPED)],
    )
