"""The code that jobs run. Snakemake does not see edits to it, so rules name it as a parameter."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import filter as matching
from functools import cache
from importlib.metadata import version
from pathlib import Path

import epifootprint
from study.paths import ROOT, SCRIPTS

_FOLDERS = {
    "lib": Path(epifootprint.__file__).parent,
    "scripts": SCRIPTS,
    "config": ROOT / "config",
}
_SUFFIXES = (".py", ".html", ".md", ".css", ".yaml")
_PACKAGES = ("numpy", "numba", "scipy", "pandas", "matplotlib", "seaborn")


def _core(*names: str) -> list[str]:
    return [f"lib/core/{name}.py" for name in names]


def _study(*names: str) -> list[str]:
    return [f"scripts/study/{name}.py" for name in names]


# Each group is a list of patterns, in which * also crosses folders.
SIZES = [*_core("checks", "sizes"), "scripts/store/files.py", "package/numpy"]
SETS = [*SIZES, *_core("mixtures", "teleworking"), *_study("sets", "seeds")]
SIMULATOR = [
    *SIZES,
    *_core("model", "measures", "teleworking"),
    *_core("compiled", "intrinsics", "randomness", "simulation/*"),
    *("lib/people/__init__.py", "lib/people/runs.py"),
    *_study("scenarios", "variants", "seeds"),
    "package/numba",
]
THEORY = [
    *SIZES,
    *_core("model", "teleworking", "compiled", "intrinsics", "randomness", "theory/*"),
    *_study("scenarios", "variants", "uniform"),
    *("lib/exact/*", "package/numba", "package/scipy"),
]
ENSEMBLE = [
    *(f"lib/projection/{name}.py" for name in ("ensemble", "model_digest", "past", "renewal")),
    *("lib/projection/reporting.py", "lib/reading/phrases.py", "package/scipy"),
]
ANALYSIS = [
    *THEORY,
    *SIMULATOR,
    *SETS,
    *("scripts/store/results.py", "scripts/study/published.py", "config/published.yaml"),
    *_core("scenarios"),
    "package/pandas",
]
DRAWING = [
    *ANALYSIS,
    *(f"scripts/figures/{shared}.py" for shared in ("style", "boxes", "trees")),
    *_study("courses", "genealogy", "policies"),
    *ENSEMBLE,
    *("lib/presenting/plots/style.py", "package/matplotlib", "package/seaborn"),
]
POLICY_RUNS = [
    *SIMULATOR,
    "lib/people/*",
    *ENSEMBLE,
    *(f"lib/projection/{name}.py" for name in ("simulation", "steering", "switching")),
    "scripts/store/policy_runs.py",
]
SEASONS = [*POLICY_RUNS, *THEORY]
COMPARISON = [
    *THEORY,
    *SIMULATOR,
    *_study("sets"),
    *(f"scripts/store/{name}.py" for name in ("comparisons", "policy_runs", "results")),
    *(*ENSEMBLE, "lib/comparison/*", "lib/people/*", "lib/projection/*", "package/pandas"),
]
LAYOUT = [*ANALYSIS, "scripts/report/*", *_study("catalogue")]


@dataclass(frozen=True)
class Stage:
    """A module of stages/, with the checksum that each of its sources had at planning."""

    name: str
    sources: dict[str, str]

    def changed(self) -> list[str]:
        names = (name for name, planned in self.sources.items() if _checksum(name) != planned)
        return [str(_path(name) or name) for name in names]


class Code:
    """The checksums of all sources at one moment."""

    def __init__(self) -> None:
        names = [
            f"{prefix}/{path.relative_to(folder).as_posix()}"
            for prefix, folder in _FOLDERS.items()
            for path in sorted(folder.rglob("*"))
            if path.suffix in _SUFFIXES and not path.name.startswith(".")
        ]
        names += [f"package/{name}" for name in _PACKAGES]
        self._checksums = {name: _checksum(name) for name in names}
        self._labels: dict[tuple[str, ...], str] = {}
        self.stages: dict[str, Stage] = {}  # by the labels that `stage` has given

    def stage(self, name: str, group: list[str], *more: str) -> str:
        """A rule's parameter `stage`: the name of its module, and a digest of the code it runs."""
        patterns = (f"scripts/stages/{name}.py", *group, *more)
        if patterns not in self._labels:
            self._labels[patterns] = label = f"{name}, code {self.digest(patterns)[:12]}"
            self.stages[label] = Stage(name, self._select(patterns))
        return self._labels[patterns]

    def digest(self, group: Sequence[str]) -> str:
        return hashlib.sha256("".join(self._select(group).values()).encode()).hexdigest()

    def _select(self, patterns: Sequence[str]) -> dict[str, str]:
        selected: dict[str, str] = {}
        for pattern in dict.fromkeys(patterns):
            if not (names := matching(self._checksums, pattern)):
                raise LookupError(f"no source matches {pattern}")
            selected |= {name: self._checksums[name] for name in names}
        return selected


def _path(name: str) -> Path | None:
    prefix, rest = name.split("/", 1)
    return _FOLDERS[prefix] / rest if prefix in _FOLDERS else None


def _checksum(name: str) -> str:
    if (path := _path(name)) is None:
        return _version(name.removeprefix("package/"))
    return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else ""


_version = cache(version)
