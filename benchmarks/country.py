"""From a case file to a page for a country, by the two commands that a user types."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from timing import Rows, seconds

_EXAMPLE = Path(__file__).parents[1] / "config/example"
_FIT = (
    *("fit", _EXAMPLE / "cases.csv", "--household-attack-rate", "20%", "--mu", "1/2"),
    *("--gamma", "1/4", "--schools", _EXAMPLE / "classes.csv", "--pupil-share", "20%"),
    *("--report-delay", "4..6", "--population", "68M", "--output", "fit.yaml"),
)
_COMPARE = ("compare", _EXAMPLE / "dated_policies.csv", "--model", "fit.yaml")
_ENGLAND = (
    *("fit", _EXAMPLE / "england/admissions.csv", "--population", "56.5M"),
    *("--reported-share", "2%..4%", "--report-delay", "8..15", "--mu", "1/3", "--gamma", "1/4"),
    *("--household-attack-rate", "25%", "--no-place-share", "40%", "--work-fraction", "15%..40%"),
    *("--schools", _EXAMPLE / "france/classes.csv", "--pupil-share", "20%"),
    *("--school-fraction", "15%"),
)
_PHASES = ("--past-measures", _EXAMPLE / "england/past.csv")
# The fewer are infected so far, the larger the sample must be.
_REPORTED_SHARES = {"2 % infected so far": "0.2%..0.4%", "0.015 % infected so far": "30%..50%"}


def fit_and_compare() -> Rows:
    _timed("simulate", "--scenario", "1", folder=".")  # which compiles
    for name, share in _REPORTED_SHARES.items():
        with tempfile.TemporaryDirectory() as folder:
            fit = _timed(*_FIT, "--reported-share", share, folder=folder)
            compare = _timed(*_COMPARE, folder=folder)
        yield (
            f"68 million people, five policies, {name}",
            f"{fit + compare:.0f} s: {fit:.0f} to fit and {compare:.0f} to compare",
        )


def long_fit() -> Rows:
    with tempfile.TemporaryDirectory() as folder:
        for name, more in {"with its six phases": _PHASES, "with no table": ()}.items():
            fit = _timed(*_ENGLAND, *more, folder=folder)
            yield f"England from March to December 2020, {name}", f"{fit:.0f} s to fit"


def _timed(*arguments: str | Path, folder: str) -> float:
    command = [Path(sys.executable).with_name("epifootprint"), *arguments]
    return seconds(
        lambda: subprocess.run(command, cwd=folder, check=True, capture_output=True),
        time.perf_counter,
    )
