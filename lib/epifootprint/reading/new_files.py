"""Files that are written for the user: never over another, and whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from ..core.refusals import Refusal


def check_new(path: Path) -> None:
    """Call this before long work, so that the work is not done for nothing."""
    if os.path.lexists(path):
        raise Refusal(
            f"{path} exists already", "Remove it, or choose another name", kind="unwritable"
        )
    if not os.path.isdir(path.parent) or not os.access(path.parent, os.W_OK):  # noqa: PTH112
        raise Refusal(f"{path} is not in a folder that you can write to", kind="unwritable")


@contextmanager
def new_file(path: Path) -> Iterator[BinaryIO]:
    """Yield the file, open for writing. It is removed if the block fails."""
    check_new(path)
    try:
        file = path.open("xb")
        try:
            with file:
                yield file
        except BaseException:
            path.unlink()
            raise
    except OSError as error:
        raise Refusal(f"{path} could not be written: {error.strerror}", kind="unwritable") from None
