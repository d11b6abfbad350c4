"""From delimited text to a grid."""

import csv
import re
import sys
from collections.abc import Iterable, Iterator

from ..cells import Grid
from ..spelling.numerals import numeral
from ..spelling.size_classes import is_figure

# In order of preference: a comma is the likeliest to be part of a number or of a sentence.
_SEPARATORS = ("\t", ";", "|", ",")
# Columns aligned with runs of spaces, then columns one space apart.
_SPACES = ("  ", " ")
_DECLARATION = re.compile(r'\A"?sep=(.)"?[,;\t]*(?=\n)', re.IGNORECASE)
# Eurostat's bulk files: "freq,geo\TIME_PERIOD", then a tab before each period.
_BULK = re.compile(r"\A([\w,]+)\\\w+(?=\t)")
_BULK_FLAG = re.compile(r"(?<=[\d:]) [a-z]*(?:@[A-Z])?(?=\t|$)", re.MULTILINE)
# One column of shares with a decimal comma.
_LONE_SHARES = re.compile(r"(?:[^,;\t\n]*\n)?(?:0,\d++\n*+){3,}")
_SAMPLE_LINES, _SAMPLE_LENGTH = 200, 200_000


def split_text(text: str) -> Grid:
    """Split `text` at the separator that it declares, or else at the one that frees its figures."""
    if declared := _DECLARATION.match(text):
        return _split(text[declared.end() :], declared[1])
    if _BULK.match(text):
        return _split(_BULK_FLAG.sub("", _BULK.sub(r"\1", text)).replace(",", "\t"), "\t")
    sample = "\n".join(text.lstrip("\n")[:_SAMPLE_LENGTH].split("\n")[:_SAMPLE_LINES])
    if _LONE_SHARES.fullmatch(sample):
        return _split(text, ";")
    present = [separator for separator in _SEPARATORS if separator in sample] or [","]
    scores = {each: _score(_split(sample, each)) for each in (*present, *_SPACES)}
    # A few titles and notes may favour the wrong one.
    enough = 0.6 * max(scores.values())
    return _split(text, next(each for each, score in scores.items() if score >= enough))


def _score(grid: Grid) -> int:
    """A point for each of the first two figures of a row that was split."""
    rows = [cells for row in grid.rows if len(cells := list(filter(None, row))) > 1]
    if grid.separator in _SPACES:
        # Spaces also sit inside labels and numbers, so they separate only when nothing else does.
        rows = [
            cells
            for cells in rows
            if numeral(cells[-1]) and all(numeral(c) or not re.search("[\t;|,]", c) for c in cells)
        ]
    return sum(min(2, sum(map(is_figure, cells[:100]))) for cells in rows)


def _split(text: str, separator: str) -> Grid:
    def grid(rows: Iterable[list[str]]) -> Grid:
        # Long tables repeat their labels, which are then stored once.
        lines = ([*map(sys.intern, map(str.strip, row))] for row in rows)
        return Grid.of(lines, separator=separator)

    if separator not in _SPACES:
        lines = (line[0] for line in re.finditer(r".*\n|.+", text))
        try:
            return grid(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True))
        except csv.Error:
            pass
    rows = _loosely_quoted(text, separator)
    return grid(_aligned(list(rows), text.split("\n")) if separator == "  " else rows)


def _aligned(rows: list[list[str]], lines: list[str]) -> list[list[str]]:
    """Put each cell of a short row, such as a header with no corner, in the column under it."""
    if len(rows) != len(lines):  # a quoted cell spans lines
        return rows

    def middles(row: list[str], line: str) -> Iterator[float]:
        end = 0
        for cell in row:
            end = line.find(cell, end) + len(cell)
            yield end - len(cell) / 2

    widest = max(reversed(range(len(rows))), key=lambda n: len(rows[n]))
    columns = list(middles(rows[widest], lines[widest]))
    for row, line in zip(rows, lines, strict=True):
        if len(row) < len(columns) and (len(row) > 1 or line.startswith("  ")):
            gaps = ([abs(middle - each) for each in columns] for middle in middles(row, line))
            cells = {each.index(min(each)): cell for each, cell in zip(gaps, row, strict=True)}
            if len(cells) == len(row):
                row[:] = [cells.get(at, "") for at in range(len(columns))]
    return rows


def _loosely_quoted(text: str, separator: str) -> Iterator[list[str]]:
    """The rows, where quotes are syntax only around a whole field, unlike in `"Bad" flu`."""
    between = re.escape(separator)
    end = rf" *+\n|{between}" if separator in _SPACES else rf" *+(?:\n|{between})"
    # Atomic groups, because Python before 3.11.5 mismatches a group with a possessive quantifier.
    quoted, bare = r'(?>(?:[^"]|"")*)', rf"(?>(?:(?!{between})[^\n])*)"
    field = re.compile(rf' *+(?:"(?P<quoted>{quoted})"|(?P<bare>{bare}))(?P<end>{end})')
    row = []
    for match in field.finditer(text + "\n"):
        row.append(match["bare"] if match["quoted"] is None else match["quoted"].replace('""', '"'))
        if match["end"].endswith("\n"):
            yield row
            row = []
