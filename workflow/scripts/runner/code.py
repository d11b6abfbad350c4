"""The code that jobs run. Snakemake does not see edits to it, so rules name it as a parameter."""

import hashlib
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

# Each group is a list of patterns, in which * also crosses folders.
SIZES = ["scripts/store/files.py", "lib/core/checks.py", "lib/core/sizes.py", "package/numpy"]
SETS = [
    *SIZES,
    *(
        "scripts/study/sets.py",
        "scripts/study/seeds.py",
        "lib/core/mixtures.py",
        "lib/core/teleworking.py",
    ),
]
SIMULATOR = [
    *SIZES,
    *("scripts/study/scenarios.py", "scripts/study/variants.py", "scripts/study/seeds.py"),
    *("lib/core/model.py", "lib/core/measures.py", "lib/core/teleworking.py"),
    *("lib/core/compiled.py", "lib/core/randomness.py", "lib/core/intrinsics.py"),
    *("lib/core/simulation/*", "package/numba"),
]
THEORY = [
    *SIMULATOR,
    "lib/core/theory/*",
    "lib/exact/*",
    "scripts/study/uniform.py",
    "package/scipy",
]
ANALYSIS = [
    *THEORY,
    *SETS,
    *("scripts/store/results.py", "scripts/study/published.py", "config/published.yaml"),
    "package/pandas",
]
DRAWING = [
    *ANALYSIS,
    *(f"scripts/figures/{shared}.py" for shared in ("style", "boxes", "trees")),
    *("scripts/study/courses.py", "scripts/study/genealogy.py", "scripts/study/policies.py"),
    *("lib/presenting/plots/style.py", "package/matplotlib", "package/seaborn"),
]
COMPARISON = [
    *THEORY,
    *(f"scripts/store/{name}.py" for name in ("comparisons", "policy_runs", "results")),
    *("lib/comparison/*", "lib/reading/refusals.py", "package/pandas"),
]
LAYOUT = [*ANALYSIS, "scripts/report/*", "scripts/study/catalogue.py"]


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

    def stage(self, name: str, group: list[str], *more: str) -> Stage:
        return Stage(name, self._select([f"scripts/stages/{name}.py", *group, *more]))

    def digest(self, group: list[str]) -> str:
        return hashlib.sha256("".join(self._select(group).values()).encode()).hexdigest()

    def _select(self, patterns: list[str]) -> dict[str, str]:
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
