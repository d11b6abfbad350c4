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


def _timed(*arguments: str | Path, folder: str) -> float:
    command = [Path(sys.executable).with_name("epifootprint"), *arguments]
    return seconds(
        lambda: subprocess.run(command, cwd=folder, check=True, capture_output=True),
        time.perf_counter,
    )
