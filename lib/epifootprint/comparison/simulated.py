"""The record of what a comparison simulated: runs of one model, or the members of a fit."""

import math
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from ..core.measures import NOTHING, Measure, is_switched, model_under, needs_people, restricts
from ..core.model import Model
from ..core.refusals import Refusal
from ..core.simulation.batch import Tables
from ..projection.counts import members_of
from ..projection.curves import active_at_end, cannot_die_out, infected, population_of
from ..projection.ensemble import Ensemble
from ..projection.past import Span, liftings, replacing
from ..projection.reporting import Array
from ..projection.simulation import outside_scaled
from . import paired
from .timeline import Course

Policies = Mapping[str, Sequence[Measure]]


class Simulated:
    """Runs of one model, from their first cases or from a share infected.

    Attributes:
        runs: their number under each policy.
        horizon: the time at which they were stopped, unless every one ended by itself.
        imported: whether cases come from outside.
        under_way: whether the runs began before time 0.
        infected_at_first: the median number who have been infected by time 0.
        has_people: whether any policy needed the simulator with explicit people.
        past: the measures that hold under every policy.
        settings: for a fit, the `sample`, `imports`, `days` and median `drift` that were used.
    """

    def __init__(self, model: Model, policies: Policies, tables: Mapping[str, Tables]) -> None:
        self.model, self.policies = model, policies
        self.tables = {name: _paired(tables, name, each) for name, each in policies.items()}
        runs, curves = self.tables[NOTHING]
        self.runs, self.population = len(runs), population_of(curves)
        self.imported = "infections_imported" in runs
        self.under_way = bool(curves["time"].min() < 0)
        self.can_die_out = not cannot_die_out(curves)
        before = curves[curves["time"] <= 0]
        self.infected_at_first = infected(before).groupby(before["run"]).max().median()
        stopped = (x for _, x in self.tables.values() if self.imported or active_at_end(x).any())
        self.horizon = next((float(each["time"].max()) for each in stopped), None)
        self.has_people = any(needs_people(x) for each in policies.values() for x in each)
        self.past: list[Span] = []
        self.settings: dict[str, float] = {}

    def moments(self, days: pd.Index) -> pd.Index:
        """These times as the user knows them."""
        return days.rename("day")

    def date_of(self, time: float) -> pd.Timestamp | None:
        """Its date, if there is a calendar."""
        moment = self.moments(pd.Index([math.floor(time)]))[0]
        return moment if isinstance(moment, pd.Timestamp) else None

    def measures(self, name: str, run: int | None = None) -> list[Measure]:
        """The policy's and then the past ones, in a typical run or in the one at this place."""
        return list(self.policies[name])

    def contacts_on(self, day: float) -> list[Measure]:
        """How a typical run's contacts differ from the model's, apart from the measures."""
        return []

    def final_models(self) -> list[Model]:
        """By run, the model that holds in the end, apart from the measures."""
        return [self.model] * self.runs

    def mean_difference(
        self, differences: Array, without: paired.Flags, under: paired.Flags
    ) -> paired.Estimate:
        """The runs are outbreaks `without` any policy, and `under` either of the two compared."""
        return paired.averted(differences, without, under)

    def course(self, name: str) -> Course:
        runs, curves = self.tables[name]
        own = self.policies[name]
        columns = [f"start_{number}" for number in range(1, len(own) + 1)]
        dates = np.tile([each.start for each in self.past], (self.runs, 1))
        switched = {
            n: curves[curves["time"] >= 0]
            .pivot(index="run", columns="time", values=f"holds_{n + 1}")
            .to_numpy(float)
            == 1
            for n, each in enumerate(own)
            if is_switched(each)
        }
        starts = np.hstack([runs[columns].to_numpy(float), dates])
        ends = runs["duration"].to_numpy(float)
        return Course(self.measures(name), starts, ends, switched, replacing(own, self.past))


class Continued(Simulated):
    """The members of a fit, continued from its last count.

    Attributes:
        members: that of each run.
        levels: the median that their contacts tend to, at first and after each lifting.
    """

    def __init__(self, fit: Ensemble, policies: Policies, tables: Mapping[str, Tables]) -> None:
        super().__init__(fit.model, policies, tables)
        runs = self.tables[NOTHING][0]
        self.fit, self.past, self.members = fit, fit.spans(), members_of(fit, runs)
        for name, (others, _) in self.tables.items():
            if members_of(fit, others) != self.members:
                cause = f"the members of {name!r} must be those of {NOTHING!r}, in order"
                raise Refusal(cause, kind="conflict")
        self.settings = {x: runs[x].iloc[0].item() for x in ("sample", "imports", "days")}
        self.settings["drift"] = runs["drift"].median()
        self._liftings = liftings(self.past, fit.histories[0].unseen)
        # Older tables have only the last level.
        names = [f"contacts_{number}" for number in range(1, len(self._liftings) + 1)]
        self.levels = [runs.get(x, runs["contacts"]).median() for x in [*names, "contacts"]]

    @cached_property
    def lifted(self) -> list[Span]:
        """The last row of each past measure that ends between the counts and the horizon."""
        rows = sorted((x for x in self.past if restricts(x.effects)), key=lambda each: each.end)
        last_rows = {each.name: each for each in rows}.values()
        unseen = self.fit.histories[0].unseen
        return [each for each in last_rows if unseen - 1 < each.end < self.settings["days"]]

    def moments(self, days: pd.Index) -> pd.Index:
        return self.fit.reporting.moments(days.astype(int))

    def measures(self, name: str, run: int | None = None) -> list[Measure]:
        member = None if run is None else self.members[run]
        past = [each.since(0) for each in self.fit.spans(member)]
        return [*self.fit.settle(self.policies[name], member), *past]

    def contacts_on(self, day: float) -> list[Measure]:
        lifted = 0 if math.isnan(day) else bisect_right(self._liftings, day)
        return [outside_scaled(self.levels[lifted])]

    def final_models(self) -> list[Model]:
        levels = self.tables[NOTHING][0]["contacts"]
        return [
            model_under(self.fit.model_of(member), [outside_scaled(level)])
            for member, level in zip(self.members, levels, strict=True)
        ]

    def mean_difference(
        self, differences: Array, without: paired.Flags, under: paired.Flags
    ) -> paired.Estimate:
        return paired.spanned(differences)


def _paired(tables: Mapping[str, Tables], name: str, measures: Sequence[Measure]) -> Tables:
    """A policy's tables, with its runs in the order of their numbers."""
    if name not in tables:
        raise Refusal(f"tables lacks the runs of {name!r}", kind="missing")
    runs, curves = tables[name]
    if not runs.index.equals(tables[NOTHING][0].index):
        raise Refusal(
            f"the runs of {name!r} must be those of {NOTHING!r}, in order", kind="conflict"
        )
    if not runs.index.is_unique:
        remedy = "When you join batches, give each run a number of its own, in both tables"
        raise Refusal(f"two runs of {name!r} have the same number", remedy, kind="repeated")
    for number, measure in enumerate(measures, start=1):
        if f"start_{number}" not in runs or is_switched(measure) != (f"holds_{number}" in curves):
            cause = f"the runs of {name!r} were not made with its measure {number}"
            raise Refusal(cause, "Simulate them again", kind="conflict")
    return runs.sort_index(), curves
