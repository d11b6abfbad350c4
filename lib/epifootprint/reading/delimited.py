"""From delimited text to a grid of cells."""

import re
from collections.abc import Callable

from .cells import MAX_CELLS, Cell, Grid, Row, too_many_cells

# In order of preference: a comma is the likeliest to be part of a number or of a sentence.
_SEPARATORS = ("\t", ";", "|", ",")
# Columns aligned with runs of spaces, then columns one space apart.
_SPACES = ("  ", " ")
_DECLARATION = re.compile(r'\A"?sep=(.)"?[,;\t]*(?=\n)', re.IGNORECASE)


def split_text(text: str, score: Callable[[Grid], int]) -> Grid:
    """Split `text` at the separator that gives the grid of highest `score`."""
    # Spreadsheets can append a million empty rows.
    last_line = text.find("\n", len(text.rstrip("\n\t;, ")))
    text = text if last_line < 0 else text[:last_line]
    if text.count("\n") + max(map(text.count, _SEPARATORS)) > MAX_CELLS:
        raise too_many_cells()
    if declared := _DECLARATION.match(text):
        return _split(text[declared.end() :], declared[1])
    present = [separator for separator in _SEPARATORS if separator in text] or [","]
    best = max((_split(text, separator) for separator in present), key=score)
    # Spaces also sit inside labels and numbers, so they separate only when nothing else does.
    if score(best) or len(text.split(maxsplit=MAX_CELLS)) > MAX_CELLS:
        return best
    return max([best, *(_split(text, spaces) for spaces in _SPACES)], key=score)


def _split(text: str, separator: str) -> Grid:
    # The csv module drops the quotes of `"Bad" flu` and lets a stray quote swallow the rest of the
    # file. Here quotes are syntax only when they enclose a whole field.
    between = re.escape(separator)
    end = rf" *+\n|{between}" if separator in _SPACES else rf" *+(?:\n|{between})"
    field = re.compile(
        rf' *+(?:"(?P<quoted>(?:[^"]|"")*+)"|(?P<bare>(?:(?!{between})[^\n])*+))(?P<end>{end})'
    )
    rows: dict[int, Row] = {}
    widths: dict[int, int] = {}
    row = column = 1
    for match in field.finditer(text + "\n"):
        content = match["bare"] if match["quoted"] is None else match["quoted"].replace('""', '"')
        if content := content.strip():
            rows.setdefault(row, {})[column] = Cell(row, column, content)
        widths[row] = column
        row, column = (row + 1, 1) if match["end"].endswith("\n") else (row, column + 1)
    return Grid(list(rows.values()), separator, widths=widths)
