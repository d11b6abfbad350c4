"""A comparison's numbers by date, or by day, as quantiles across its outbreaks."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..core.measures import NOTHING
from ..core.refusals import Refusal
from ..projection.curves import infected_by_time, quantiles
from ..projection.simulation import future_counts

if TYPE_CHECKING:
    from .policies import Comparison

LEVELS = (0.025, 0.25, 0.5, 0.75, 0.975)


def reports(comparison: "Comparison", policy: str) -> pd.DataFrame:
    """The `LEVELS` of the counts that the fit's file would show."""
    if comparison.fit is None:
        raise Refusal(
            "reports need a comparison that starts from a fit with a population", kind="needs_fit"
        )
    table = quantiles(future_counts(comparison.fit, *comparison.tables[policy]), LEVELS)
    reporting = comparison.fit.reporting
    return table.set_axis(reporting.moments(table.index - reporting.lag))


def tidy(comparison: "Comparison") -> pd.DataFrame:
    tables = {
        (policy, quantity): table.stack()
        for policy in comparison.policies
        for quantity, table in _quantities(comparison, policy).items()
    }
    moment = "date" if comparison.fit and comparison.fit.reporting.dated else "day"
    table = pd.concat(tables, names=["policy", "quantity", moment, "quantile"]).rename("value")
    return table.reset_index()[["policy", moment, "quantity", "quantile", "value"]]


def _quantities(comparison: "Comparison", policy: str) -> dict[str, pd.DataFrame]:
    """People are counted at the start of each day."""
    curves, baseline = comparison.tables[policy][1], comparison.tables[NOTHING][1]
    times = pd.Index(np.union1d(curves["time"].unique(), baseline["time"].unique()))
    times = times[times >= 0]
    without, under = (comparison.runs["outbreak"][name].to_numpy() for name in (NOTHING, policy))
    infected = infected_by_time(curves, times)
    infectious = curves.pivot(index="time", columns="run", values="infectious")
    by_run = {
        "infectious": infectious.reindex(times).fillna(0).loc[:, under],
        "infected": infected.loc[:, under],
        "averted": (infected_by_time(baseline, times) - infected).loc[:, without],
    }
    tables = {name: quantiles(table, LEVELS) for name, table in by_run.items()}
    if comparison.fit is None:
        return tables
    index = comparison.fit.reporting.moments(times.astype(int))
    dated = {name: table.set_axis(index) for name, table in tables.items()}
    return {"reports": reports(comparison, policy), **dated}
