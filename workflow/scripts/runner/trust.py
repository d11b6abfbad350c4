"""Tells Snakemake when not to trust the results whose names do not tell their config.

Snakemake trusts a file of which it has no record, as after .snakemake/ was deleted. It also trusts
its record of a file that was since replaced, as by a backup. So those results take a marker as an
input, which is touched at every start. As it is newer than they are, Snakemake compares its
checksum with the one on record, and makes a result again if there is none or if it differs.

The marker's content changes only when the results folder was last written from somewhere else.
"""

import json
import time
from pathlib import Path
from typing import NamedTuple

import epifootprint as ef
from store.files import atomic
from study.digests import digest

FOLDER = Path(".snakemake/epifootprint")
_SIGNATURE = "work/last_written_for"
_CLOCK_TOLERANCE = 5  # seconds, for a file server


class Marker(NamedTuple):
    """For one results folder, as the config spells it."""

    path: str
    results: Path
    signature: str  # of the config and the working folder

    @classmethod
    def of(cls, module: str, results: Path, config: object) -> "Marker":
        path = FOLDER / f"marker-{digest((module, str(results)))}"
        return cls(str(path), results, digest((config, str(Path.cwd()))))

    @property
    def _memory(self) -> Path:
        """Holds the results folder, and the signature that was last seen in it."""
        return Path(f"{self.path}.json")

    def refresh(self) -> None:
        """At the start of a run. It writes only within .snakemake/, so a dry run may call it."""
        marker, memory = Path(self.path), self._memory
        try:
            results, known = json.loads(memory.read_bytes())
        except (FileNotFoundError, ValueError):  # damage only costs a rerun of the cheap jobs
            results, known = self.results, ""
        signed = Path(results, _SIGNATURE)
        if signed.exists() and signed.stat().st_mtime > time.time() + _CLOCK_TOLERANCE:
            raise ef.Refusal(
                f"the files in {results} are dated in the future, so Snakemake cannot tell which "
                "are out of date",
                "Give them today's date, as `find FOLDER -exec touch {} +` does",
                kind="damaged",
            )
        if signed.exists() and (signature := signed.read_text(errors="replace")) != known:
            _write(marker, str(time.time_ns()))
            # One change is enough, and a second would undo a `--touch`, which runs no job.
            _write(memory, json.dumps([str(results), signature]))
        marker.touch()

    def sign(self, results: Path) -> None:
        """Before a job writes into `results`, which here has the prefix of a module, if any."""
        _write(results / _SIGNATURE, self.signature)
        _write(self._memory, json.dumps([str(results), self.signature]))


def _write(path: Path, text: str) -> None:
    if not path.exists() or path.read_text(errors="replace") != text:
        with atomic(path, tidy=False) as partial:
            partial.write_text(text)
