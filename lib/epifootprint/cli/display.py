"""What the command prints: results on standard output, and all else on standard error."""

import json
import logging
import re
import shutil
import sys
import textwrap
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import chain
from typing import Any

import epifootprint as ef

from ..core.notes import Note
from ..reading.phrases import with_flags

_GAP = 2
_UNBROKEN = 12  # characters, up to which a title or a name is never wrapped
_BEFORE_INTERVAL = re.compile(r" (?=\()")
_PATIENCE = 3.0  # seconds


def note(text: str) -> None:
    print(text, file=sys.stderr)


def warn(warning: Note) -> None:
    note(f"Warning: {with_flags(warning)}")


class _NoteHandler(logging.Handler):
    """Unlike a `StreamHandler`, it follows a progress bar's redirection of standard error."""

    def emit(self, record: logging.LogRecord) -> None:
        note(record.getMessage())


@contextmanager
def showing_log() -> Iterator[None]:
    """Print what the library logs, such as that it has to compile."""
    logger, handler = logging.getLogger(ef.__name__), _NoteHandler()
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(logging.NOTSET)


def print_json(values: Mapping[str, Any]) -> None:
    """JSON has neither NaN nor infinity, so those are null."""
    print(json.dumps(json.loads(json.dumps(values), parse_constant=lambda _: None), indent=1))


def print_table(
    header: Sequence[str], rows: Iterable[Sequence[object]], widest: Sequence[str] | None = None
) -> None:
    """In a narrow terminal, titles and names wrap, and columns that lack room follow below.

    Rows that take time are printed as they come, if a `widest` row stands for them in the layout.
    """
    header = [_one_line(title) for title in header]
    texts: Iterable[Sequence[str]] = ([_one_line(cell(value)) for value in row] for row in rows)
    if widest is None:
        texts = list(texts)
    for widths in _layout(header, texts if widest is None else [widest]):
        _print_row(header, widths, is_header=True)
        print(_rule(_length(widths) - _GAP))
        for row in texts:
            _print_row(row, widths)
        print(flush=True)


def _layout(header: Sequence[str], rows: Iterable[Sequence[str]]) -> list[dict[int, int]]:
    """The widths of the columns, by their number, in each part of a table."""
    from rich.cells import cell_len

    columns = list(zip(header, *rows, strict=True))
    room = shutil.get_terminal_size(fallback=(sys.maxsize, 0)).columns + _GAP
    widths = [max(map(cell_len, column)) for column in columns]
    if sum(widths) + _GAP * len(widths) <= room:
        return [dict(enumerate(widths))]
    names = min(widths[0], _UNBROKEN)
    parts = _parts(columns, names, room)
    if len(parts) > 1:  # intervals go under their figures
        in_lines = [[title, *chain(*map(_BEFORE_INTERVAL.split, x))] for title, *x in columns]
        parts = _parts(in_lines, names, room)
    return [x | {0: min(names + max(room - _length(x), 0), widths[0])} for x in parts]


def _parts(columns: Sequence[Sequence[str]], names: int, room: int) -> list[dict[int, int]]:
    """Each has the names, and as many of the other columns as fit with their titles wrapped."""
    from rich.cells import cell_len

    parts = [{0: names}]
    for column, (title, *cells) in enumerate(columns[1:], start=1):
        width = max(map(cell_len, [title[:_UNBROKEN], *title.split(), *cells]))
        if len(parts[-1]) > 1 and _length(parts[-1]) + width + _GAP > room:
            parts.append({0: names})
        parts[-1][column] = width
    return parts


def _length(widths: dict[int, int]) -> int:
    """With a gap after each column."""
    return sum(widths.values()) + _GAP * len(widths)


def _print_row(row: Sequence[str], widths: dict[int, int], is_header: bool = False) -> None:
    """Titles end on the same line, and other cells begin on it. No figure is ever broken."""
    from rich.cells import cell_len
    from rich.console import Console
    from rich.text import Text

    cells = []
    for column, width in widths.items():
        if cell_len(row[column]) <= width:
            lines = [row[column]]
        elif is_header or column == 0:
            lines = [line.plain.rstrip() for line in Text(row[column]).wrap(Console(), width)]
        else:
            lines = _BEFORE_INTERVAL.split(row[column])
        cells.append([line + " " * (width - cell_len(line)) for line in lines])
    height = max(map(len, cells))
    for lines, width in zip(cells, widths.values(), strict=True):
        place = 0 if is_header else len(lines)
        lines[place:place] = [" " * width] * (height - len(lines))
    for line in zip(*cells, strict=True):
        print((" " * _GAP).join(line).rstrip(), flush=True)


def _one_line(text: str) -> str:
    return " ".join(text.splitlines())


def print_paragraph(text: str) -> None:
    print(textwrap.fill(text, 80, break_on_hyphens=False), end="\n\n")


def _rule(width: int) -> str:
    return ("─" if (sys.stdout.encoding or "").lower().startswith("utf") else "-") * width


def cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if 1e4 <= abs(value) < 1e12 else f"{value:.5g}"
    return f"{value:,}" if isinstance(value, int) else str(value)


@contextmanager
def progress(description: str, total: int | None = None) -> Iterator[Callable[[], None]]:
    """A bar on a terminal, and elsewhere one line if the work lasts. Yields what advances it."""
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True)
    if console.is_terminal:
        with Progress(console=console, transient=True, redirect_stdout=False) as bar:
            task = bar.add_task(description, total=total)
            yield lambda: bar.advance(task)
        return
    reminder = threading.Timer(_PATIENCE, note, [f"{description}…"])
    reminder.start()
    try:
        yield lambda: None
    finally:
        reminder.cancel()
