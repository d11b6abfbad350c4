"""`compare`, and the `Comparison` that it returns."""

import math
import reprlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..core import checks
from ..core.measures import NOTHING, Measure, check_measures, model_under
from ..core.model import Model, check_model, value_or_nan
from ..core.refusals import naming
from ..core.simulation.runs import run_epidemics
from ..core.theory.growth import growth_rate
from ..exact.ranks import basic_reproduction_number
from . import paired, timeline
from .curves import OUTBREAK, bands, infected, outbreak_size, population_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Policies = Mapping[str, Iterable[Measure]]
Tables = tuple[pd.DataFrame, pd.DataFrame]


def compare(
    model: Model,
    policies: Policies,
    population: int = 100_000,
    runs: int = 100,
    seed: int | Sequence[int] = 0,
    initial_infected: int = 1,
    threads: int = 1,
    *,
    outbreak_threshold: float = OUTBREAK,
    progress: Callable[[], object] | None = None,
) -> "Comparison":
    """Simulate each policy, and doing nothing, with the same seeds.

    Args:
        policies: the measures of each, by its name.
        runs: the number of epidemics under each policy.
        outbreak_threshold: an outbreak infects more than this share, initial cases aside.

    The other arguments are those of `simulate`.
    """
    checks.number("outbreak_threshold", outbreak_threshold, 0, 1)
    policies = check_policies(model, policies)
    arguments = (model, population, runs, seed, initial_infected, threads)
    tables = {
        name: run_epidemics(*arguments, measures=each, progress=progress)
        for name, each in policies.items()
    }
    return Comparison(model, policies, tables, outbreak_threshold)


def check_policies(model: Model, policies: Policies) -> dict[str, tuple[Measure, ...]]:
    """Return the policies, with doing nothing first, unless one does not suit the model."""
    check_model(model)
    if not isinstance(policies, Mapping) or not policies:
        raise ValueError(
            "policies must map names to lists of epifootprint.Measure, "
            f"not {reprlib.repr(policies)}"
        )
    checked: dict[str, tuple[Measure, ...]] = {NOTHING: ()}
    for name, measures in policies.items():
        if not isinstance(name, str) or not name.strip():
            raise ValueError(f"the name of a policy must be some text, not {name!r}")
        with naming(f"policy {name!r}"):
            checked[name] = check_measures(model, measures)
    if checked[NOTHING]:
        raise ValueError(f"policy {NOTHING!r} has measures: give it another name")
    return checked


@dataclass(frozen=True, eq=False)
class Comparison:
    """Policies against doing nothing. `compare` returns one, and stored runs can make one.

    Attributes:
        policies: the measures of each, by its name. "Do nothing" is always the first.
        tables: for each of those names, what `run_epidemics` gives with the same seeds.
        outbreak_threshold: an outbreak infects more than this share, initial cases aside.
    """

    model: Model = field(repr=False)
    policies: Mapping[str, Sequence[Measure]]
    tables: Mapping[str, Tables] = field(repr=False)
    outbreak_threshold: float = OUTBREAK

    def __post_init__(self) -> None:
        vars(self)["policies"] = check_policies(self.model, self.policies)
        checks.number("outbreak_threshold", self.outbreak_threshold, 0, 1)
        for name in self.policies:
            if name not in self.tables:
                raise ValueError(f"tables lacks the runs of {name!r}")
            if not self.tables[name][0].index.equals(self.tables[NOTHING][0].index):
                raise ValueError(f"the runs of {name!r} must be those of {NOTHING!r}, in order")

    @property
    def population(self) -> int:
        return population_of(self.tables[NOTHING][1])

    @cached_property
    def runs(self) -> pd.DataFrame:
        """A row per policy and run: the columns of `simulate`, its costs, and `outbreak`.

        A run is an outbreak if it passes the threshold. So is one that a policy holds below it,
        if it passes without the policy and had 30 cases when the first measure began.
        """
        return pd.concat({name: self._runs(name) for name in self.policies}, names=["policy"])

    @property
    def curves(self) -> pd.DataFrame:
        """A row per policy, run and time: the columns of `simulate_curves`, after `policy`."""
        curves = pd.concat({name: self.tables[name][1] for name in self.policies}, names=["policy"])
        return curves.reset_index("policy").reset_index(drop=True)

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A row per policy, in numbers of people. NaN stands where there is nothing to average.

        - `outbreaks`, `died_out`: numbers of runs. `contained` outbreaks stay below the threshold.
        - `final_size`, `peak_size`, `peak_time`: two means and a median, over the outbreaks.
        - `averted`, `averted_low`, `averted_high`: infections averted for each outbreak of doing
          nothing, prevented outbreaks included, with a paired 95 % interval.
        - `measure_days`: days on which contacts are changed. `telework_days` and `school_days`
          are summed over people. All three stop at the last recovery.
        - `r_0`, `growth_rate`: those of the strictest of its `phases`.
        """
        rows = {name: self._summary(name) for name in self.policies}
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("policy")

    @cached_property
    def phases(self) -> pd.DataFrame:
        """A row for each stretch of time over which the same `measures` of a `policy` hold.

        `r_0` and `growth_rate` are exact, and leave out the immunity that infection has brought.
        They are NaN where there is no method. `start` and `end` place a triggered measure on its
        median day, and are NaN if it never began.
        """
        rows = []
        for name, measures in self.policies.items():
            found = timeline.phases(measures, self._typical_starts(name))
            for start, end, holding in found or [timeline.Phase(0.0, math.inf, [])]:
                words = ", ".join(timeline.in_words(each)[0] for each in holding) or "no change"
                rows.append((name, start, end, words, *_speeds(model_under(self.model, holding))))
        columns = ["policy", "start", "end", "measures", "r_0", "growth_rate"]
        return pd.DataFrame(rows, columns=columns)

    @property
    def warnings(self) -> list[str]:
        """What a reader must know before trusting the figures."""
        from ..presenting.wording import warnings

        return warnings(self)

    def bands(self, policy: str, column: str = "infectious") -> pd.DataFrame:
        """By time, five quantiles across a policy's outbreaks, of its cases or new infections."""
        curves = self.tables[checks.choice("policy", policy, self.policies)][1]
        passing = [name for name in curves if name.startswith(("exposed", "infect"))]
        runs = self.runs.loc[policy]
        curves = curves[curves["run"].isin(runs.index[runs["outbreak"]])]
        return bands(curves, checks.choice("column", column, passing))

    def describe(self) -> pd.DataFrame:
        """The main figures of `summary` as text, under titles in words."""
        from ..presenting.wording import overview

        return overview(self)

    def plot_curves(self) -> "Figure":
        """A panel per policy: the infectious over time, with bands, and the measures shaded."""
        from ..presenting.plots.policies import plot_curves

        return plot_curves(self, {name: self._typical_starts(name) for name in self.policies})

    def plot_costs(self) -> "Figure":
        """Infections averted, against days under measures and days lost."""
        from ..presenting.plots.policies import plot_costs

        return plot_costs(self)

    def to_html(self, notes: Iterable[str] = ()) -> str:
        """One page that needs no other file. `notes` are shown among its assumptions."""
        from ..presenting.page import render

        return render(self, list(notes))

    def _runs(self, name: str) -> pd.DataFrame:
        (runs, curves), measures = self.tables[name], self.policies[name]
        starts = runs[_start_columns(measures)].to_numpy(float)
        first = np.fmin.reduce(starts, axis=1, initial=math.inf)
        before = curves[curves["time"].to_numpy() <= first[runs.index.get_indexer(curves["run"])]]
        cases = infected(before).groupby(before["run"]).max()
        large = outbreak_size(self.tables[NOTHING][1], self.outbreak_threshold)
        held = (self.tables[NOTHING][0]["final_size"] > large) & (cases >= paired.UNDER_WAY)
        costs = timeline.costs(self.model, measures, starts, runs["duration"].to_numpy())
        costs[:, 1:] *= self.population
        return runs.assign(
            outbreak=(runs["final_size"] > large) | held,
            **dict(zip(timeline.COSTS, costs.T, strict=True)),
        )

    def _summary(self, name: str) -> dict[str, float]:
        runs, baseline = self.runs.loc[name], self.runs.loc[NOTHING]
        flags = baseline["outbreak"].to_numpy(), runs["outbreak"].to_numpy()
        outbreaks = runs[runs["outbreak"]]
        differences = (baseline["final_size"] - runs["final_size"]).to_numpy(float)
        averted = paired.averted(differences, *flags)
        costs = paired.mean_cost(runs[list(timeline.COSTS)].to_numpy(), *flags)
        phases = self.phases[self.phases["policy"] == name]
        phases = phases.assign(never=phases["start"].isna())
        strictest = phases.sort_values(["never", "r_0", "growth_rate"]).iloc[0]
        large = outbreak_size(self.tables[NOTHING][1], self.outbreak_threshold)
        return {
            "outbreaks": len(outbreaks),
            "contained": int((outbreaks["final_size"] <= large).sum()),
            "died_out": len(runs) - len(outbreaks),
            **outbreaks[["final_size", "peak_size"]].mean(),
            "peak_time": outbreaks["peak_time"].median(),
            **dict(zip(("averted", "averted_low", "averted_high"), averted, strict=True)),
            **dict(zip(timeline.COSTS, costs, strict=True)),
            **strictest[["r_0", "growth_rate"]],
        }

    def _typical_starts(self, name: str) -> list[float]:
        """Each measure's date or, under a trigger, its median start in the runs that reach it."""
        measures = self.policies[name]
        return [
            measure.start if measure.trigger is None else self.tables[name][0][column].median()
            for measure, column in zip(measures, _start_columns(measures), strict=True)
        ]


def _start_columns(measures: Sequence[Measure]) -> list[str]:
    return [f"start_{number}" for number in range(1, len(measures) + 1)]


@lru_cache(maxsize=64)
def _speeds(model: Model) -> tuple[float, ...]:
    """R_0 and the growth rate."""
    return value_or_nan(basic_reproduction_number, model), value_or_nan(growth_rate, model)
