"""The batches of a comparison: a file of outcomes, and one of curves."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from .files import atomic, check_whole

Tables = tuple[pd.DataFrame, pd.DataFrame]


def write_batch(outcomes: Path, curves: Path, tables: Tables, replicates: Sequence[int]) -> None:
    """Runs are numbered by replicate, and numbers keep all their digits."""
    runs, days = tables
    runs = runs.assign(curve_rows=days.groupby("run").size()).reset_index()
    for path, table in ((outcomes, runs), (curves, days)):
        with atomic(path) as partial:
            numbered = table.assign(run=table["run"] + replicates[0])
            numbered.to_csv(partial, index=False, lineterminator="\n")


def read_batches(outcomes: Sequence[Path], curves: Sequence[Path], sizes: Sequence[int]) -> Tables:
    """One policy's batches, which hold `sizes` runs, as `run_epidemics` would give them."""
    runs = list(map(_read, outcomes, sizes))
    days = map(_read, curves, [each.pop("curve_rows").sum() for each in runs])
    return pd.concat(runs).set_index("run"), pd.concat(days, ignore_index=True)


def _read(path: Path, rows: int) -> pd.DataFrame:
    check_whole(path, rows)
    return pd.read_csv(path, float_precision="round_trip")
