"""The `Comparison` that `compare` returns."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache, partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..core import checks
from ..core.measures import NOTHING, Measure, model_under
from ..core.model import Model, value_or_nan
from ..core.notes import Note
from ..core.refusals import Message, Refusal
from ..core.simulation.batch import Tables
from ..core.theory.growth import growth_rate
from ..exact.ranks import basic_reproduction_number
from ..projection.curves import (
    OUTBREAK,
    active_at_end,
    bands,
    infected,
    infected_by_time,
    outbreak_size,
    population_of,
)
from ..projection.ensemble import Ensemble, Member, central_model, ensemble_of
from ..projection.past import liftings
from ..projection.simulation import outside_scaled
from . import by_date, paired, timeline
from .aftermath import still_to_come, what_lasts
from .checking import check_policies

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Infections still to come matter from this share of those of doing nothing.
_MATERIAL = 0.02


@dataclass(frozen=True, eq=False)
class Comparison:
    """Policies against doing nothing. `compare` returns one, and stored runs can make one.

    Attributes:
        model: it may be given as a fit, which is then kept as `fit`.
        policies: the measures of each, by its name. "Do nothing" is always the first.
        tables: by those names, what `run_epidemics` or `project` gives with the same seeds.
        outbreak_threshold: an outbreak infects more than this share, initial cases aside.
    """

    model: Model = field(repr=False)
    policies: Mapping[str, Sequence[Measure]]
    tables: Mapping[str, Tables] = field(repr=False)
    outbreak_threshold: float = OUTBREAK
    fit: Ensemble | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        fit = self.fit or ensemble_of(self.model)
        policies = check_policies(fit or self.model, self.policies)
        vars(self).update(model=central_model(self.model), fit=fit, policies=policies)
        checks.number("outbreak_threshold", self.outbreak_threshold, 0, 1)
        for name in self.policies:
            if name not in self.tables:
                raise Refusal(f"tables lacks the runs of {name!r}", kind="missing")
            if not self.tables[name][0].index.equals(self.tables[NOTHING][0].index):
                raise Refusal(
                    f"the runs of {name!r} must be those of {NOTHING!r}, in order", kind="conflict"
                )

    @property
    def population(self) -> int:
        return population_of(self.tables[NOTHING][1])

    def measures(self, policy: str) -> list[Measure]:
        """Those of a policy, with the effects that `like` stands for in the fit's central model."""
        measures = self.policies[checks.choice("policy", policy, self.policies)]
        return self.fit.settle(measures) if self.fit else list(measures)

    @cached_property
    def runs(self) -> pd.DataFrame:
        """A row per policy and run: the columns of `simulate`, its costs, and `outbreak`.

        A run is an outbreak if it passes the threshold. So is one that a policy holds below it,
        if it passes without the policy and had 30 cases when the first measure began, and one
        that is stopped with 30 cases. With imports, or from a share infected, every run is one.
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
          From a fit, this is the mean over its members, and the interval spans 95 % of them.
        - `for_good`, `for_good_low`, `for_good_high`: the same if each epidemic ran to its end,
          and came back wherever it has died out. They are NaN if a lasting measure is yet to begin.
        - `postponed`: infections that the policy holds back for a time, and that come later.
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
        median day, and are NaN if it never began. Past measures count for as long as they hold,
        and a fit's contacts are at the level that its members tend to.
        """
        rows, ongoing = [], self.fit.ongoing() if self.fit else []
        for name in self.policies:
            starts = [*(each.start for each in ongoing), *self._typical_starts(name)]
            found = timeline.phases([*ongoing, *self.measures(name)], starts)
            if ongoing and found and (lifted := np.nanmax([x.end for x in found])) < math.inf:
                found.append(timeline.Phase(lifted, math.inf, []))
            for start, end, holding in found or [timeline.Phase(0.0, math.inf, [])]:
                words = ", ".join(timeline.in_words(each)[0] for each in holding) or "no change"
                model = model_under(self.model, [*holding, *self._contacts_on(start)])
                rows.append((name, start, end, words, *_speeds(model)))
        columns = ["policy", "start", "end", "measures", "r_0", "growth_rate"]
        return pd.DataFrame(rows, columns=columns)

    @cached_property
    def cautions(self) -> dict[str, list[str]]:
        """By policy, why its infections averted may not be averted permanently.

        "extinction" means that the disease died out among people who could still sustain it, and
        "unfinished" that an epidemic goes on at the horizon, with the policy or without.
        """
        return {name: self._cautions(name) for name in self.policies}

    def reports(self, policy: str = NOTHING) -> pd.DataFrame:
        """By date, the `median` of the counts that a fit's file would show, `low` and `high`.

        The band holds 95 %, and includes the noise of counting and of reporting.
        """
        table = by_date.reports(self, checks.choice("policy", policy, self.policies))
        if table.empty:
            cause = "the comparison ends before the next count is due"
            raise Refusal(cause, Message("Raise {days:bare}"), kind="too_little")
        return table[[0.5, 0.025, 0.975]].set_axis(["median", "low", "high"], axis="columns")

    @cached_property
    def quantiles(self) -> pd.DataFrame:
        """Across outbreaks: `policy`, `date` or `day`, `quantity`, `quantile` and `value`.

        The quantities are `infectious`, `infected` so far, `averted` so far and, from a fit,
        `reports`.
        """
        return by_date.tidy(self)

    @property
    def warnings(self) -> list[Note]:
        """What a reader must know before trusting the figures. Each is a `str` with a `kind`."""
        from ..presenting.warnings import warnings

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
        """A panel per policy: the infectious over time, with bands, and the measures shaded.

        From a fit, it shows the observed counts, and those that follow under each policy.
        """
        from ..presenting.plots.policies import plot_curves

        return plot_curves(self, {name: self._typical_starts(name) for name in self.policies})

    def plot_costs(self) -> "Figure":
        """Infections averted permanently, against days under measures and days lost."""
        from ..presenting.plots.policies import plot_costs

        return plot_costs(self)

    def to_html(self, notes: Iterable[str] = ()) -> str:
        """One page that needs no other file. `notes` are shown among its assumptions."""
        from ..presenting.page import render

        return render(self, list(notes))

    def _runs(self, name: str) -> pd.DataFrame:
        (runs, curves), measures = self.tables[name], self.measures(name)
        starts = runs[_start_columns(measures)].to_numpy(float)
        first = np.fmin.reduce(starts, axis=1, initial=math.inf)
        before = curves[curves["time"].to_numpy() <= first[runs.index.get_indexer(curves["run"])]]
        cases = infected(before).groupby(before["run"]).max()
        large = outbreak_size(self.tables[NOTHING][1], self.outbreak_threshold)
        held = (self.tables[NOTHING][0]["final_size"] > large) & (cases >= paired.UNDER_WAY)
        costs = timeline.costs(self.model, measures, starts, runs["duration"].to_numpy())
        if ongoing := self.fit.ongoing() if self.fit else []:
            # Days that past measures take anyway are no cost of the policy.
            dates = np.tile([each.start for each in ongoing], (len(runs), 1))
            both, anyway = (
                timeline.costs(self.model, *each, runs["duration"].to_numpy())
                for each in (([*measures, *ongoing], np.hstack([starts, dates])), (ongoing, dates))
            )
            costs[:, 1:] = (both - anyway)[:, 1:]
        costs[:, 1:] *= self.population
        under_way = active_at_end(curves) >= paired.UNDER_WAY
        cannot_fail = bool(self.fit) or "infections_imported" in runs or curves["time"].min() < 0
        return runs.assign(
            outbreak=(runs["final_size"] > large) | held | under_way | cannot_fail,
            **dict(zip(timeline.COSTS, costs.T, strict=True)),
        )

    @cached_property
    def _to_come(self) -> dict[str, pd.Series]:
        fit, runs = self.fit, self.tables[NOTHING][0]
        members = fit.members[: len(runs)] if fit else ()
        models = [self.model] * len(runs)
        if fit:
            models = list(map(partial(_lasting_model, fit), members, runs["contacts"]))
        return {
            name: still_to_come(
                models,
                [fit.settle(measures, x) for x in members] if fit else [measures] * len(runs),
                *self.tables[name],
            )
            for name, measures in self.policies.items()
        }

    def _outbreaks(self, name: str) -> tuple[paired.Flags, paired.Flags]:
        """Which runs are outbreaks without the policy, and under it."""
        return self.runs["outbreak"][NOTHING].to_numpy(), self.runs["outbreak"][name].to_numpy()

    def _averted(self, name: str, differences: pd.Series) -> paired.Estimate:
        values = differences.to_numpy(float)
        return (
            paired.spanned(values) if self.fit else paired.averted(values, *self._outbreaks(name))
        )

    def _greatest_lead(self, name: str) -> float:
        """The most infections that the policy has ever held back, on average."""
        without, under = self._outbreaks(name)
        both = self.tables[NOTHING][1], self.tables[name][1]
        times = pd.Index(np.union1d(*(each["time"].unique() for each in both)))
        lead = infected_by_time(both[0], times) - infected_by_time(both[1], times)
        return float(lead.loc[:, without | under].sum(axis=1).max() / max(without.sum(), 1))

    def _cautions(self, name: str) -> list[str]:
        to_come, baseline = self._to_come[name].fillna(self.population), self._to_come[NOTHING]
        over, baseline_over = (active_at_end(self.tables[x][1]) == 0 for x in (name, NOTHING))
        stakes = {
            "extinction": [to_come * over - baseline * baseline_over],
            "unfinished": [to_come * ~over, baseline * ~baseline_over],
        }
        whole = (self.tables[NOTHING][0]["final_size"] + baseline)[self._outbreaks(name)[0]].mean()
        limit = _MATERIAL * whole
        return [
            caution
            for caution, parts in stakes.items()
            if any(abs(self._averted(name, each).value) > limit for each in parts)
        ]

    def _summary(self, name: str) -> dict[str, float]:
        runs, flags = self.runs.loc[name], self._outbreaks(name)
        outbreaks = runs[runs["outbreak"]]
        differences = self.tables[NOTHING][0]["final_size"] - runs["final_size"]
        averted = self._averted(name, differences)
        for_good = self._averted(name, differences - (self._to_come[name] - self._to_come[NOTHING]))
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
            **dict(zip(("for_good", "for_good_low", "for_good_high"), for_good, strict=True)),
            "postponed": np.maximum(self._greatest_lead(name) - np.maximum(for_good.value, 0), 0),
        }

    def _contacts_on(self, day: float) -> list[Measure]:
        """The median level that a fit's members tend to. Older tables have only the last."""
        if not self.fit:
            return []
        runs = self.tables[NOTHING][0]
        lifted = sum(x <= day for x in liftings(self.fit.spans(), self.fit.histories[0].unseen))
        return [outside_scaled(runs.get(f"contacts_{lifted + 1}", runs["contacts"]).median())]

    def _typical_starts(self, name: str) -> list[float]:
        """Each measure's date or, under a trigger, its median start in the runs that reach it."""
        measures = self.policies[name]
        return [
            measure.start if measure.trigger is None else self.tables[name][0][column].median()
            for measure, column in zip(measures, _start_columns(measures), strict=True)
        ]


def _lasting_model(fit: Ensemble, member: Member, contacts: float) -> Model:
    """A member's model under what is left permanently of the past measures, and its contacts."""
    lasting = [*map(what_lasts, fit.ongoing(member)), outside_scaled(contacts)]
    return model_under(fit.model_of(member), lasting)


def _start_columns(measures: Sequence[Measure]) -> list[str]:
    return [f"start_{number}" for number in range(1, len(measures) + 1)]


@lru_cache(maxsize=64)
def _speeds(model: Model) -> tuple[float, ...]:
    """R_0 and the growth rate."""
    return value_or_nan(basic_reproduction_number, model), value_or_nan(growth_rate, model)
