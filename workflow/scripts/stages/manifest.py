"""Writes manifest.json."""

import hashlib
import platform
from importlib.metadata import version
from pathlib import Path

from runner.job import Job
from store.files import write_text
from store.manifest_format import FORMAT_VERSION, Manifest

_PACKAGES = (
    "epifootprint",
    "numba",
    "numpy",
    "scipy",
    "pandas",
    "matplotlib",
    "seaborn",
    "snakemake",
)


def run(job: Job) -> None:
    manifest = Manifest(
        format_version=FORMAT_VERSION,
        versions={"python": platform.python_version()}
        | {name: version(name) for name in _PACKAGES},
        simulator_sha256=job.params.simulator_sha256,
        checksums={
            path.relative_to(job.results).as_posix(): _checksum(path) for path in _inputs(job)
        },
        **job.params.study,
    )
    write_text(job.output.manifest, manifest.model_dump_json(indent=1) + "\n")


def _inputs(job: Job) -> list[Path]:
    return [
        path
        for named in vars(job.input).values()
        for path in (named if isinstance(named, list) else [named])
    ]


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
