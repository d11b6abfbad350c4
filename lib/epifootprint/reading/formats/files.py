"""From a path to a grid. A file's content gives its format, whatever its name."""

import gzip
import io
import os
import re
import reprlib
import stat
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from ...core.refusals import Message, Question, Refusal, naming
from ..cells import FilePath, Grid
from ..phrases import quoted
from ..questions import choice
from ..spelling.size_classes import is_figure
from . import workbook
from .decoding import decode
from .delimited import split_text

MAX_BYTES = 50_000_000

_OTHER_FORMATS = {
    b"%PDF": "a PDF document",
    b"PAR1": "in the Parquet format",
    b"BZh9": "compressed with bzip2",
    b"\xfd7zXZ": "compressed with xz",
}
_OTHER_TEXTS = {
    r"(?i)<(?:!doctype|html|\?xml|table)": "a web page or XML",
    r'\{\s*["}]|\[\s*[\[{"]|\[[-\d.,\s]*\]\s*\Z': "JSON",
    r"CHARSET=|AXIS-VERSION=": "in the PC-Axis format",
}


def rows_of_figures(grid: Grid) -> int:
    """How many of the first rows hold two figures: numbers, classes or dates."""
    return sum(sum(map(is_figure, row[:100])) > 1 for row in grid.rows[:500])


@contextmanager
def opened(
    path: FilePath,
    sheet: str | int | None = None,
    encoding: str | None = None,
    score: Callable[[Grid], int] = rows_of_figures,
) -> Iterator[Grid]:
    """Yield the table in the file. Any `Refusal` raised in the block then names the file.

    Unless `sheet` is given, it is the only one whose `score` is above 1.
    """
    file, name = checked_path(path, "a table"), os.fspath(path)
    with naming(name):
        grid = _read_grid(read_bytes(file, "a CSV file or a workbook"), sheet, encoding, score)
    with naming(name if grid.sheet is None else f"{name}, sheet {quoted(grid.sheet)}"):
        if not grid.rows:
            raise Refusal("the file is empty", "Check that the table was saved.", kind="too_little")
        yield grid


def checked_path(path: object, wanted: str) -> Path:
    """`path` with the home folder for its ~, unless no file can have that name."""
    if isinstance(path, str | os.PathLike) and os.fspath(path):
        with suppress(UnicodeError):
            if b"\0" not in os.fsencode(path):
                return Path(os.path.expanduser(path))  # noqa: PTH111
    raise Refusal(f"path must be the path of {wanted}, not {reprlib.repr(path)}", kind="invalid")


def read_bytes(path: Path, wanted: str) -> bytes:
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            kind = "a folder" if stat.S_ISDIR(status.st_mode) else "a pipe or a device"
            raise Refusal(f"this is {kind}", f"Give the path of {wanted}.", kind="unreadable")
        _check_length(status.st_size, "is larger than")
        return path.read_bytes()
    except FileNotFoundError:
        raise Refusal("there is no such file", "Check the path.", kind="unreadable") from None
    except OSError as error:
        raise Refusal(
            f"the file cannot be read ({error.strerror})",
            "Check its path and its permissions.",
            kind="unreadable",
        ) from None


def _check_length(length: int, exceeds: str) -> None:
    if length > MAX_BYTES:
        raise Refusal(
            f"the file {exceeds} {MAX_BYTES // 10**6} MB",
            "Download or save a part of the table, such as one region or one year.",
            kind="too_large",
        )


@contextmanager
def _unpacking() -> Iterator[None]:
    """For a call to gzip or zipfile, which answer a damaged name or offset with a ValueError."""
    try:
        yield
    except (OSError, EOFError, RuntimeError, ValueError, zlib.error, zipfile.BadZipFile):
        raise Refusal(
            "the file is damaged, cut short or locked by a password",
            "Download or save it again.",
            kind="damaged",
        ) from None


def _inflated(stream: Callable[[], io.BufferedIOBase]) -> bytes:
    with _unpacking():
        data = stream().read(MAX_BYTES + 1)
    _check_length(len(data), "unpacks to more than")
    return data


def _read_grid(
    data: bytes, sheet: str | int | None, encoding: str | None, score: Callable[[Grid], int]
) -> Grid:
    if data.startswith(b"\x1f\x8b"):
        data = _inflated(partial(gzip.GzipFile, fileobj=io.BytesIO(data)))
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        return _choose(workbook.xls_sheets(data), sheet, score)
    if not data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        if sheet is not None:
            raise Refusal(
                "the file is text, which has no sheets",
                Message("Leave out {sheet}."),
                kind="conflict",
            )
        return _text_grid(data, encoding)
    with _unpacking():
        archive = zipfile.ZipFile(io.BytesIO(data))
    if workbook.is_workbook(archive):
        return _choose(workbook.sheets(data, archive), sheet, score)

    def member(name: str) -> Grid:
        grid = _text_grid(_inflated(partial(archive.open, name)), encoding)  # type: ignore[arg-type]
        grid.sheet = name
        return grid

    parts = [p for p in archive.infolist() if re.fullmatch(r"(?i)(?!__).*\.[ct]sv", p.filename)]
    if not parts:
        raise Refusal(
            "the file is an archive with no CSV file in it", "Unpack it.", kind="unsuitable"
        )
    if sheet is None:
        _check_length(sum(part.file_size for part in parts), "unpacks to more than")
    return _choose({part.filename: partial(member, part.filename) for part in parts}, sheet, score)


def _text_grid(data: bytes, encoding: str | None) -> Grid:
    found = [name for signature, name in _OTHER_FORMATS.items() if data.startswith(signature)]
    if not found:
        text = decode(data, encoding)
        found = [name for start, name in _OTHER_TEXTS.items() if re.match(start, text.lstrip())]
    if found:
        raise Refusal(
            f"the file is {found[0]}, which is not supported",
            "Download or save the table as CSV or as .xlsx.",
            kind="unreadable",
        )
    return split_text(text)


def _choose(
    sheets: Mapping[str, Callable[[], Grid]], sheet: str | int | None, score: Callable[[Grid], int]
) -> Grid:
    names = list(sheets)
    if sheet is not None:
        wanted = str(sheet).strip().casefold()
        by_name = [name for name in names if name.strip().casefold() == wanted]
        by_place = [name for place, name in enumerate(names, start=1) if str(place) == wanted]
        if not (by_name or by_place):
            question = Question("sheet", dict.fromkeys(names, ""))
            raise choice(f"there is no sheet {sheet!r}", question, kind="unknown")
        return sheets[(by_name or by_place)[0]]()
    grids = [read() for read in sheets.values()]
    if len(grids) < 2:
        return grids[0] if grids else Grid()
    scores = [score(grid) for grid in grids]
    # One row that looks like data is common by chance on a sheet of notes.
    least = 2 if max(scores) > 1 else 1
    scored = zip(names, grids, scores, strict=True)
    tables = {name: grid.first(0)[:60] for name, grid, points in scored if points >= least}
    if len(tables) > 1:
        raise choice("several sheets each hold a table", Question("sheet", tables))
    return max(zip(scores, grids, strict=True), key=lambda pair: (pair[0], len(pair[1].rows)))[1]
