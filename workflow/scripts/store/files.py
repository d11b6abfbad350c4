"""Result files: written whole or not at all, and checked before they are read."""

import csv
import os
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path

import epifootprint as ef

HOUSEHOLDS = "households"  # the name under which each set's file also holds the households
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


@contextmanager
def atomic(path: Path, tidy: bool = True) -> Iterator[Path]:
    """A temporary file that takes the place of `path` once it is complete and on disk.

    `tidy` removes those that a killed job left. Unset it if several may write `path` at once.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    if tidy:
        for abandoned in path.parent.glob(f".{path.name}.*.partial"):
            abandoned.unlink(missing_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}-{threading.get_ident()}.partial")
    try:
        yield partial
        with partial.open("rb+") as file:
            os.fsync(file.fileno())
        partial.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, error.filename or str(path)) from None
    finally:
        partial.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    with atomic(path) as partial:
        partial.write_bytes(text.encode())


def as_text(cell: object) -> object:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell


def from_text(cell: str) -> str:
    """Undo `as_text`."""
    return cell.removeprefix("'")


def write_rows(path: Path, header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    with atomic(path) as partial, partial.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(header)
        writer.writerows(map(as_text, row) for row in rows)


def check_whole(path: Path, rows: int) -> None:
    """Refuse a CSV file that does not have exactly a header and `rows` complete lines."""
    lines, last = 0, b""
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            lines, last = lines + block.count(b"\n"), block[-1:]
    if lines != rows + 1 or last != b"\n":
        raise ef.Refusal(
            f"{path} is truncated or damaged: it has {max(lines - 1, 0):,} complete rows instead "
            f"of {rows:,}",
            "Delete it and run the workflow again",
            kind="damaged",
        )


def write_distributions(path: Path, distributions: dict[str, ef.Sizes]) -> None:
    rows = ((name, *pair) for name, sizes in distributions.items() for pair in sizes.items())
    write_rows(path, ("distribution", "size", "share"), rows)


def read_distributions(path: Path) -> tuple[ef.Sizes, dict[str, ef.Sizes]]:
    """The households and the workplace distributions of a set's file."""
    households, workplaces = _parse_distributions(path, path.read_bytes())
    return households, dict(workplaces)


@lru_cache(maxsize=4)  # a worker's jobs read the same few sets again and again
def _parse_distributions(path: Path, content: bytes) -> tuple[ef.Sizes, dict[str, ef.Sizes]]:
    shares: dict[str, dict[int, float]] = {}
    try:
        for row in csv.DictReader(content.decode().splitlines()):
            shares.setdefault(row["distribution"], {})[int(row["size"])] = float(row["share"])
        # The households come last, so a file that is cut anywhere lacks some of them.
        whole = abs(sum(shares[HOUSEHOLDS].values()) - 1) < 1e-12
    except (KeyError, TypeError, ValueError):
        whole = False
    if not whole:
        raise ef.Refusal(
            f"{path} is truncated or damaged",
            "Delete it and run the workflow again",
            kind="damaged",
        )
    return ef.Sizes(shares.pop(HOUSEHOLDS)), {name: ef.Sizes(law) for name, law in shares.items()}
