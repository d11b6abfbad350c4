"""From a path to a grid of cells. A file's content gives its format, whatever its name."""

import os
import stat
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from .cells import FilePath, Grid, listed, naming, quoted
from .decoding import decode
from .delimited import split_text
from .workbook import read_workbook

MAX_BYTES = 5_000_000

_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one locked by a password",
    b"%PDF": "a PDF document",
    b"\x1f\x8b": "compressed with gzip",
}


@contextmanager
def opened(path: FilePath, score: Callable[[Grid], int]) -> Iterator[Grid]:
    """Yield the table in the file. Any `ValueError` raised in the block then names the file.

    `score` tells how much a grid looks like the wanted table, 0 for not at all. It chooses the
    separator of a text file and the sheet of a workbook.
    """
    if not isinstance(path, str | os.PathLike) or not os.fspath(path):
        raise ValueError(f"path must be the path of a CSV, TSV or xlsx file, not {path!r}")
    name = os.fspath(path)
    with naming(name):
        grid = _read_grid(read_bytes(name, "a CSV, TSV or xlsx file"), score)
        if not grid.rows:
            raise ValueError("the file is empty. Check that the table was saved.")
    with naming(name if grid.sheet is None else f"{name}, sheet {quoted(grid.sheet)}"):
        yield grid


def read_bytes(name: FilePath, wanted: str) -> bytes:
    path = Path(os.path.expanduser(name))  # noqa: PTH111
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            kind = "a folder" if stat.S_ISDIR(status.st_mode) else "a pipe or a device"
            raise ValueError(f"this is {kind}. Give the path of {wanted}.")
        if status.st_size > MAX_BYTES:
            raise ValueError(
                f"the file is larger than {MAX_BYTES // 10**6} MB. "
                "Copy the table alone into a new file."
            )
        return path.read_bytes()
    except FileNotFoundError:
        raise ValueError("there is no such file. Check the path.") from None
    except OSError as error:
        raise ValueError(
            f"the file cannot be read ({error.strerror}). Check its path and its permissions."
        ) from None


def _read_grid(data: bytes, score: Callable[[Grid], int]) -> Grid:
    for signature, description in _OTHER_FORMATS.items():
        if data.startswith(signature):
            raise ValueError(f"the file is {description}. Save the table as .xlsx or as CSV.")
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _choose_sheet(read_workbook(data), score)
    text = decode(data)
    if text.lstrip()[:20].lower().startswith(("<!doctype", "<html", "<?xml", "<table")):
        raise ValueError("the file is a web page or XML. Save the table as .xlsx or as CSV.")
    return split_text(text, score)


def _choose_sheet(sheets: list[Grid], score: Callable[[Grid], int]) -> Grid:
    scores = [score(sheet) for sheet in sheets]
    # One row that looks like data is common by chance on a sheet of notes.
    tables = [sheet for sheet, points in zip(sheets, scores, strict=True) if points > 1]
    if len(tables) > 1 or (not tables and sum(scores) > 1):
        names = listed(repr(s.sheet) for s, points in zip(sheets, scores, strict=True) if points)
        raise ValueError(f"the sheets {names} each hold a table. Save one in a file of its own.")
    return max(sheets, key=lambda sheet: (score(sheet), len(sheet.rows)), default=Grid([]))
