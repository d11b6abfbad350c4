"""What the command prints: results on standard output, and all else on standard error."""

import json
import logging
import shutil
import sys
import textwrap
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import epifootprint as ef

from ..core.notes import Note
from .options import with_flags

_GAP, _SHORTEST_NAME = 2, 12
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


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """No cell is ever broken. The columns that a terminal has no room for follow below."""
    from rich.cells import cell_len, set_cell_size

    lines = [[" ".join(cell(value).splitlines()) for value in row] for row in (header, *rows)]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    room = shutil.get_terminal_size(fallback=(sys.maxsize, 0)).columns
    parts = [[0]]
    for column in range(1, len(header)):
        if len(parts[-1]) > 1 and sum(widths[c] + _GAP for c in parts[-1]) + widths[column] > room:
            parts.append([0])
        parts[-1].append(column)
    for part in parts:
        texts = [(" " * _GAP).join(set_cell_size(row[c], widths[c]) for c in part) for row in lines]
        texts.insert(1, rule(cell_len(texts[0])))
        print(*map(str.rstrip, texts), "", sep="\n", flush=True)


def print_fitted_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """One table at any width: titles and the first column wrap, and the other cells never do."""
    from rich import box
    from rich.cells import cell_len
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    rows = list(rows)
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    table.add_column(header[0], overflow="fold")
    widths = [
        max(map(cell_len, [*title.split(), *cells]))
        for title, *cells in list(zip(header, *rows, strict=True))[1:]
    ]
    for title, width in zip(header[1:], widths, strict=True):
        table.add_column(title, justify="right", width=width)
    for row in rows:
        table.add_row(*map(Text, row))
    room = shutil.get_terminal_size(fallback=(200, 0)).columns
    Console(width=max(room, sum(widths) + _GAP * len(widths) + _SHORTEST_NAME)).print(table)


def print_paragraph(text: str) -> None:
    print(textwrap.fill(text, 80, break_on_hyphens=False), end="\n\n")


def rule(width: int) -> str:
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
