"""A comparison's numbers by date, or by day, as quantiles across its outbreaks."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..core.measures import NOTHING
from ..projection.curves import infected_by_time, quantiles
from .burden import Burden

if TYPE_CHECKING:
    from .policies import Comparison

LEVELS = (0.025, 0.25, 0.5, 0.75, 0.975)


def reports(burden: Burden, policy: str) -> pd.DataFrame:
    """The `LEVELS` of the counts that the fit's file would show, by their dates in it."""
    table, simulated = quantiles(burden.draws(policy), LEVELS), burden.simulated
    return table.set_axis(simulated.moments(table.index - simulated.fit.reporting.lag))


def tidy(comparison: "Comparison") -> pd.DataFrame:
    tables = {
        (policy, quantity): table.stack()
        for policy in comparison.policies
        for quantity, table in _quantities(comparison, policy).items()
    }
    moment = comparison._simulated.moments(pd.Index([0])).name
    table = pd.concat(tables, names=["policy", "quantity", moment, "quantile"]).rename("value")
    return table.reset_index()[["policy", moment, "quantity", "quantile", "value"]]


def _quantities(comparison: "Comparison", policy: str) -> dict[str, pd.DataFrame]:
    """People are counted at the start of each day."""
    simulated, burden = comparison._simulated, comparison._burden
    curves, baseline = (simulated.tables[name][1] for name in (policy, comparison.baseline))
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
    if burden and burden.beds:
        by_run["beds"] = burden.beds[policy].loc[0:]
    tables = {
        name: quantiles(table, LEVELS).set_axis(simulated.moments(table.index))
        for name, table in by_run.items()
    }
    return {"reports": reports(burden, policy), **tables} if burden else tables
