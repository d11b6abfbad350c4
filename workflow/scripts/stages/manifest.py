"""Writes manifest.json."""

import hashlib
import platform
from importlib.metadata import version
from pathlib import Path

from store.files import write_text
from store.manifest_format import FORMAT_VERSION, Manifest
from study.job import Job

_PACKAGES = ("epifootprint", "numba", "numpy", "scipy", "pandas", "matplotlib", "snakemake")


def run(job: Job) -> None:
    households, workplaces = job.sizes()
    manifest = Manifest(
        format_version=FORMAT_VERSION,
        households=dict(households),
        workplaces=dict(workplaces),
        versions={"python": platform.python_version()}
        | {name: version(name) for name in _PACKAGES},
        checksums={path: _checksum(job.results / path) for path in job.slice["files"]},
        **{key: job.slice[key] for key in ("config", "scenarios", "shown_in", "simulator_sha256")},
    )
    write_text(job.outputs[0], manifest.model_dump_json(indent=1) + "\n")


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
