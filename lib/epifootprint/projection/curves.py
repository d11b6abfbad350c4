"""What the table of `simulate_curves` says across runs."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

OUTBREAK = 0.03  # of the population, as in the article
QUANTILES = {"q05": 0.05, "q25": 0.25, "median": 0.5, "q75": 0.75, "q95": 0.95}
INFECTED = ["exposed", "infectious", "recovered"]
STATES = ["susceptible", *INFECTED, "immune"]


def population_of(curves: pd.DataFrame) -> int:
    return int(curves.iloc[0][STATES].sum())


def infected(curves: pd.DataFrame) -> pd.Series:
    """How many have been infected so far, at each row."""
    return curves[INFECTED].sum(axis="columns")


def infected_by_time(curves: pd.DataFrame, times: pd.Index) -> pd.DataFrame:
    """The same by time and by run, before a run's first row and after its last one too."""
    table = curves.assign(so_far=infected(curves)).pivot(
        index="time", columns="run", values="so_far"
    )
    return table.reindex(table.index.union(times)).ffill().fillna(0).reindex(times)


def active_at_end(curves: pd.DataFrame) -> pd.Series:
    """By run, how many are exposed or infectious when it ends."""
    return curves.groupby("run")[["exposed", "infectious"]].last().sum(axis="columns")


def outbreak_size(curves: pd.DataFrame, threshold: float) -> float:
    """The final size that an outbreak exceeds: a share of everybody, and the initial cases."""
    return threshold * population_of(curves) + int(infected(curves.iloc[:1]).item())


def quantiles(by_run: pd.DataFrame, levels: Sequence[float]) -> pd.DataFrame:
    """Those of each row, in a column for each level."""
    values = np.quantile(by_run, levels, axis=1).T if by_run.size else None
    return pd.DataFrame(values, by_run.index, list(levels), dtype=float)


def bands(curves: pd.DataFrame, column: str) -> pd.DataFrame:
    """The `QUANTILES` by time, of a column that is 0 once a run is over."""
    by_run = curves.pivot(index="time", columns="run", values=column).fillna(0)
    return quantiles(by_run, list(QUANTILES.values())).set_axis(list(QUANTILES), axis=1)
