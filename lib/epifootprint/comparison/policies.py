"""The `Comparison` that `compare` returns."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..core import checks
from ..core.measures import NOTHING, Measure, is_switched, model_under, needs_people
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
    infected_by_time,
    is_large,
    outbreaks,
)
from ..projection.ensemble import Ensemble, central_model, ensemble_of
from . import by_date, paired, timeline
from .aftermath import still_to_come
from .burden import Burden
from .checking import check_policies
from .simulated import Continued, Simulated

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Infections still to come matter from this share of those of doing nothing.
_MATERIAL = 0.02
_ABSENT = "absent_work_days", "absent_school_days"
_NO_METHOD = math.nan, math.nan  # for R_0 and the growth rate


@dataclass(frozen=True, eq=False)
class Comparison:
    """Policies against a baseline. `compare` returns one, and stored runs can make one.

    Attributes:
        model: it may be given as a fit, which is then kept as `fit`.
        policies: the measures of each, by its name. "Do nothing" is always the first.
        tables: by those names, what `run_epidemics` or `project` gives with the same seeds.
        outbreak_threshold: an outbreak infects more than this share, initial cases aside.
        baseline, label, stay, capacity: as for `compare`.
    """

    model: Model = field(repr=False)
    policies: Mapping[str, Sequence[Measure]]
    tables: Mapping[str, Tables] = field(repr=False)
    outbreak_threshold: float = OUTBREAK
    fit: Ensemble | None = field(default=None, repr=False)
    baseline: str = field(default=NOTHING, kw_only=True)
    label: str | None = field(default=None, kw_only=True)
    stay: float | None = field(default=None, kw_only=True)
    capacity: float | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        fit = self.fit or ensemble_of(self.model)
        asked = {name: getattr(self, name) for name in ("baseline", "label", "stay", "capacity")}
        policies = check_policies(fit or self.model, self.policies, **asked)
        vars(self).update(model=central_model(self.model), fit=fit, policies=policies)
        checks.number("outbreak_threshold", self.outbreak_threshold, 0, 1)
        _ = self._simulated  # which refuses tables that are not paired

    @property
    def population(self) -> int:
        return self._simulated.population

    def measures(self, policy: str) -> list[Measure]:
        """Those of a policy, with the effects that `like` stands for in the fit's central model."""
        own = self.policies[checks.choice("policy", policy, self.policies)]
        return self._simulated.measures(policy)[: len(own)]

    @cached_property
    def runs(self) -> pd.DataFrame:
        """A row per policy and run: the columns of `simulate`, its costs, and `outbreak`.

        A run is an outbreak if it passes the threshold. So is one that a policy holds below it,
        if it passes without the policy and had 30 cases when the first measure began, and one
        that is stopped with 30 cases. With imports, or from a share infected, every run is one.
        A fit adds each member's `counts`, its `counts_peak` and, with a stay, its `beds_peak`.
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
        - `averted`, `averted_low`, `averted_high`: infections averted against the baseline, for
          each outbreak of doing nothing, prevented ones included, with a paired 95 % interval.
          From a fit, this is the mean over its members, and the interval spans 95 % of them.
        - `for_good`, `for_good_low`, `for_good_high`: the same if each epidemic ran to its end,
          and came back wherever it has died out. They are NaN if that depends on when a lasting
          measure acts.
        - `postponed`: infections that the policy holds back for a time, and that come later.
        - `measure_days`: days on which contacts are changed. `telework_days` and `school_days`
          are summed over people. All three stop at the last recovery. The last two include closures
          and rotas.
        - `home_days`, `home_peak`: if any policy reacts to cases or sets a rota, the days of
          isolation and quarantine summed over people, and the most people in them at once.
        - `r_0`, `growth_rate`: those of the strictest of its `phases`.

        A fit adds these means over its members, each with a `_low` and a `_high`:

        - `counts`, `counts_averted`, `counts_peak`: what its file counts from day 0 on, how many of
          those are averted, and those of the highest seven days.
        - `beds_peak`: with a stay, the most beds held at once from day 0 on.

        With a capacity, `over_capacity` is the share of the members that pass it.
        """
        rows = {name: self._summary(name) for name in self.policies}
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("policy")

    @cached_property
    def phases(self) -> pd.DataFrame:
        """A row for each stretch of time over which the same `measures` of a `policy` hold.

        `r_0` and `growth_rate` are exact, and leave out the immunity that infection has brought.
        They are NaN where there is no method, as under measures that react to cases or set a rota.
        `start` and `end` place a triggered measure on its
        median day, and are NaN if it never began. Past measures count for as long as they hold,
        and a fit's contacts are at the level that its members tend to.
        """
        rows = []
        for name in self.policies:
            for start, end, holding in self._phases(name):
                words = ", ".join(map(_effects_in_words, holding)) or "no change"
                model = model_under(self.model, [*holding, *self._simulated.contacts_on(start)])
                speeds = _NO_METHOD if any(map(needs_people, holding)) else _speeds(model)
                rows.append((name, start, end, words, *speeds))
        columns = ["policy", "start", "end", "measures", "r_0", "growth_rate"]
        return pd.DataFrame(rows, columns=columns)

    @cached_property
    def cautions(self) -> dict[str, list[str]]:
        """By policy, why its infections averted may not be averted permanently.

        "extinction" means that the disease died out among people who could still sustain it, and
        "unfinished" that an epidemic goes on at the horizon, with the policy or the baseline.
        """
        return {name: self._cautions(name) for name in self.policies}

    def reports(self, policy: str | None = None) -> pd.DataFrame:
        """By date, the `median` of the counts that a fit's file would show, `low` and `high`.

        The band holds 95 %, and includes the noise of counting and of reporting. The `policy` is by
        default the baseline.
        """
        policy = self.baseline if policy is None else checks.choice("policy", policy, self.policies)
        if not self._burden:
            cause = "reports need a comparison that starts from a fit with a population"
            raise Refusal(cause, kind="needs_fit")
        table = by_date.reports(self._burden, policy)
        if table.empty:
            cause = "the comparison ends before the next count is due"
            raise Refusal(cause, Message("Raise {days:bare}"), kind="too_little")
        return table[[0.5, 0.025, 0.975]].set_axis(["median", "low", "high"], axis="columns")

    @cached_property
    def quantiles(self) -> pd.DataFrame:
        """Across outbreaks: `policy`, `date` or `day`, `quantity`, `quantile` and `value`.

        The quantities are `infectious`, `infected` so far, `averted` so far and, from a fit,
        `reports` and, with a stay, `beds`.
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
        from ..presenting.page import overview

        return overview(self)

    def plot_curves(self) -> "Figure":
        """A panel per policy: the infectious over time, with bands, and the measures shaded.

        From a fit, it shows the observed counts, those that follow under each policy, and with a
        stay the beds.
        """
        from ..presenting.plots.policies import plot_curves

        return plot_curves(self)

    def plot_costs(self) -> "Figure":
        """Infections averted permanently, or a fit's counts averted, against the days lost."""
        from ..presenting.plots.policies import plot_costs

        return plot_costs(self)

    def to_html(self, notes: Iterable[str] = ()) -> str:
        """One page that needs no other file. `notes` are shown among its assumptions."""
        from ..presenting.page import render

        return render(self, list(notes))

    @cached_property
    def _simulated(self) -> Simulated:
        if self.fit:
            return Continued(self.fit, self.policies, self.tables)
        return Simulated(self.model, self.policies, self.tables)

    @cached_property
    def _burden(self) -> Burden | None:
        if isinstance(self._simulated, Continued):
            return Burden(self._simulated, self.stay, self.capacity)
        return None

    @cached_property
    def _to_come(self) -> dict[str, pd.Series]:
        return {name: still_to_come(self._simulated, name) for name in self.policies}

    def _runs(self, name: str) -> pd.DataFrame:
        simulated, measures = self._simulated, self.policies[name]
        runs, curves = simulated.tables[name]
        without = outbreaks(simulated.tables[NOTHING][1], self.outbreak_threshold)
        costs = timeline.costs(self.model, simulated.course(name), len(measures))
        costs[:, 1:] *= self.population
        if simulated.has_people:
            runs = runs.assign(**{x: runs.get(x, 0) for x in (*timeline.AT_HOME, *_ABSENT)})
            costs[:, 1:] += runs[list(_ABSENT)].to_numpy()
        runs = runs.assign(
            outbreak=outbreaks(curves, self.outbreak_threshold, measures, without),
            **dict(zip(timeline.COSTS, costs.T, strict=True)),
        )
        return runs.join(self._burden.by_run(name)) if self._burden else runs

    def _phases(self, name: str) -> list[timeline.Phase]:
        """A time without measures is a phase too, if it lifts a past one or there is no other."""
        course, past = self._simulated.course(name), self._simulated.past
        found = timeline.phases(course, with_gaps=any(each.end > 0 for each in past))
        return found or timeline.phases(course, with_gaps=True)

    def _outbreaks(self, *names: str) -> tuple[paired.Flags, paired.Flags]:
        """Which runs are outbreaks without any policy, and under one of these."""
        flags = self.runs["outbreak"]
        return flags[NOTHING].to_numpy(), np.any([flags[name] for name in names], axis=0)

    def _averted(self, name: str, differences: pd.Series) -> paired.Estimate:
        flags = self._outbreaks(name, self.baseline)
        return self._simulated.mean_difference(differences.to_numpy(float), *flags)

    def _greatest_lead(self, name: str) -> float:
        """The most infections that the policy has ever held back, on average."""
        without, under = self._outbreaks(name, self.baseline)
        both = self.tables[self.baseline][1], self.tables[name][1]
        times = pd.Index(np.union1d(*(each["time"].unique() for each in both)))
        lead = infected_by_time(both[0], times) - infected_by_time(both[1], times)
        return float(lead.loc[:, without | under].sum(axis=1).max() / max(without.sum(), 1))

    def _cautions(self, name: str) -> list[str]:
        own, baseline = (self._to_come[x].fillna(self.population) for x in (name, self.baseline))
        over, baseline_over = (active_at_end(self.tables[x][1]) == 0 for x in (name, self.baseline))
        stakes = {
            "extinction": [own * over - baseline * baseline_over],
            "unfinished": [own * ~over, baseline * ~baseline_over],
        }
        nothing = self.runs.loc[NOTHING]
        whole = (nothing["final_size"] + self._to_come[NOTHING].fillna(0))[nothing["outbreak"]]
        return [
            caution
            for caution, parts in stakes.items()
            if any(abs(self._averted(name, x).value) > _MATERIAL * whole.mean() for x in parts)
        ]

    def _strictest(self, name: str) -> dict[str, float]:
        """R_0 and the growth rate. Which phase has the lowest is unknown if one has no method."""
        phases = self.phases[self.phases["policy"] == name]
        phases = phases.assign(never=phases["start"].isna())
        speeds = phases.sort_values(["never", "r_0", "growth_rate"])[["r_0", "growth_rate"]].iloc[0]
        return dict(speeds * math.nan if any(map(needs_people, self.policies[name])) else speeds)

    def _summary(self, name: str) -> dict[str, float]:
        runs, baseline = self.runs.loc[name], self.baseline
        kept = runs[runs["outbreak"]]
        differences = self.runs.loc[baseline, "final_size"] - runs["final_size"]
        later = self._to_come[baseline] - self._to_come[name]
        for_good = self._averted(name, differences + (0 if name == baseline else later))
        of_people = timeline.AT_HOME if self._simulated.has_people else ()
        costs = paired.mean_cost(
            runs[[*timeline.COSTS, *of_people]].to_numpy(), *self._outbreaks(name)
        )
        large = is_large(self.tables[name][1], self.outbreak_threshold)
        return {
            "outbreaks": len(kept),
            "contained": int((runs["outbreak"] & ~large).sum()),
            "died_out": len(runs) - len(kept),
            **kept[["final_size", "peak_size"]].mean(),
            "peak_time": kept["peak_time"].median(),
            **self._averted(name, differences).named("averted"),
            **dict(zip([*timeline.COSTS, *of_people], costs, strict=True)),
            **self._strictest(name),
            **for_good.named("for_good"),
            "postponed": np.maximum(self._greatest_lead(name) - np.maximum(for_good.value, 0), 0),
            **(self._burden.summary(name, baseline) if self._burden else {}),
        }


def _effects_in_words(measure: Measure) -> str:
    if measure is timeline.CAMPAIGN:
        return "vaccination under way"
    return "while switched on: " * is_switched(measure) + timeline.in_words(measure)[0]


@lru_cache(maxsize=64)
def _speeds(model: Model) -> tuple[float, ...]:
    """R_0 and the growth rate."""
    return value_or_nan(basic_reproduction_number, model), value_or_nan(growth_rate, model)
