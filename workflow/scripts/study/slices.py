"""Slices: for each job, a file with the part of the study and of the code that it depends on.

A job reads nothing of the config but its slice, and the slice is one of its inputs. So a change
reruns exactly the jobs that it affects, even without Snakemake's records of earlier runs, and
users' text never passes through a shell.
"""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import asdict
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import epifootprint
from store.files import write_text

from .paths import SCRIPTS

LIBRARY = Path(epifootprint.__file__).parent


@cache
def source_digest(*patterns: str) -> str:
    """A digest of code: `lib/…` in the library, `package/…` by version, or else the workflow's."""
    digest = hashlib.sha256()
    for pattern in patterns:
        if pattern.startswith("package/"):
            digest.update(version(pattern.removeprefix("package/")).encode())
            continue
        folder = LIBRARY if pattern.startswith("lib/") else SCRIPTS
        sources = sorted(folder.glob(pattern.removeprefix("lib/")))
        if not sources:
            raise FileNotFoundError(f"no source matches {pattern} in {folder}")
        for source in sources:
            digest.update(source.read_bytes())
    return digest.hexdigest()


class Slice:
    def __init__(self, content: Mapping[str, Any]) -> None:
        self.text = json.dumps(content, default=asdict, sort_keys=True)
        self.digest = hashlib.sha256(self.text.encode()).hexdigest()[:12]

    def path(self, folder: Path) -> Path:
        return folder / f"{self.digest}.json"

    def store(self, folder: Path) -> None:
        """Write the slice, unless it is already the folder's current one.

        A slice that comes back is written again, so that it is newer than what was made meanwhile.
        """
        marker = folder / "current"
        if not (
            self.path(folder).exists() and marker.exists() and marker.read_text() == self.digest
        ):
            write_text(self.path(folder), self.text)
            write_text(marker, self.digest)
