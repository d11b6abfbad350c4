"""What the table of `simulate_curves` says across runs."""

from collections.abc import Sequence
from math import inf

import numpy as np
import pandas as pd

from ..core.measures import Measure, is_switched

OUTBREAK = 0.03  # of the population, as in the article
UNDER_WAY = 30  # cases, with which an epidemic seldom dies out by chance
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


def cannot_die_out(curves: pd.DataFrame) -> bool:
    """Whether cases are imported, or the runs were already under way at time 0."""
    return "infections_imported" in curves or bool(curves["time"].min() < 0)


def is_large(curves: pd.DataFrame, threshold: float) -> pd.Series:
    """By run, whether it infects more than this share of everybody, initial cases aside."""
    so_far = infected(curves)
    return so_far.groupby(curves["run"]).last() - so_far.iloc[0] > threshold * population_of(curves)


def outbreaks(
    curves: pd.DataFrame,
    threshold: float = OUTBREAK,
    measures: Sequence[Measure] = (),
    without: pd.Series | bool = True,
) -> pd.Series:
    """By run, whether it is an outbreak. Every table and picture of the library follows this rule.

    An outbreak is large, or else has not died out by chance: it cannot, or it is `UNDER_WAY` when
    the run is stopped or when the first of the `measures` begins. That last case also needs the run
    to be an outbreak `without` them, where that is known.
    """
    found = is_large(curves, threshold) | (active_at_end(curves) >= UNDER_WAY)
    first_date = min((x.start for x in measures if not (x.trigger or is_switched(x))), default=inf)
    first_trigger = min((x.trigger for x in measures if x.trigger), default=inf)
    so_far, times = infected(curves), curves["time"]
    begun = (times > first_date) | (times > 0) & (so_far >= first_trigger * population_of(curves))
    cases_before = so_far.mask(begun, 0).groupby(curves["run"]).max()
    held = begun.groupby(curves["run"]).any() & (cases_before >= UNDER_WAY) & without
    return found | held | cannot_die_out(curves)


def quantiles(by_run: pd.DataFrame, levels: Sequence[float]) -> pd.DataFrame:
    """Those of each row, in a column for each level."""
    values = np.quantile(by_run, levels, axis=1).T if by_run.size else None
    return pd.DataFrame(values, by_run.index, list(levels), dtype=float)


def bands(curves: pd.DataFrame, column: str) -> pd.DataFrame:
    """The `QUANTILES` by time, of a column that is 0 once a run is over."""
    by_run = curves.pivot(index="time", columns="run", values=column).fillna(0)
    return quantiles(by_run, list(QUANTILES.values())).set_axis(list(QUANTILES), axis=1)
