"""What each file was made from.

Snakemake keeps such records in .snakemake/, and trusts any file for which it has none. These are
kept with the results, and a file without the right one is made again.
"""

import hashlib
import json
import os
from collections.abc import Iterator, Mapping
from dataclasses import is_dataclass
from pathlib import Path
from types import SimpleNamespace

from .job import Job, paths_in


def fingerprint(job: Job) -> str:
    """A digest of the job's parameters, its code among them, and of its inputs' own records."""
    inputs = [_read(record) for record in _records(job, job.input)]
    text = json.dumps([job.params, job.wildcards, inputs], default=_plain)
    return hashlib.sha256(text.encode()).hexdigest()


def is_current(job: Job) -> bool:
    recorded = {_read(record) for record in _records(job, job.output)}
    return "" not in recorded and recorded == {fingerprint(job)}


def forget(job: Job) -> None:
    for record in _records(job, job.output):
        record.unlink(missing_ok=True)


def remember(job: Job, made_from: str) -> None:
    for record in _records(job, job.output):
        record.parent.mkdir(parents=True, exist_ok=True)
        record.write_text(made_from)


def _records(job: Job, files: SimpleNamespace) -> Iterator[Path]:
    for path in paths_in(files):
        name = hashlib.sha256(os.fsencode(os.path.relpath(path, job.results))).hexdigest()
        yield job.results / "work/records" / name[:20]


def _read(record: Path) -> str:
    try:
        return record.read_text(errors="replace")
    except OSError:
        return ""


def _plain(value: object) -> object:
    if isinstance(value, Mapping):
        return dict(value)
    if is_dataclass(value) or isinstance(value, SimpleNamespace):
        return vars(value)
    raise TypeError(f"a parameter must be plain data or a dataclass, not {value!r}")
