"""The simulator, steered along a member's infections and then let go.

Each day, the contacts outside the home are multiplied by

    factor = (infections wanted − those expected at home) / those expected outside at a factor of 1.

So a sample neither dies out between two waves nor has luck of its own, and its households and
workplaces end in the state that this history leaves. Where the counts say no more, the factor goes
on from its level of the last week, with random steps. A level above that of the weeks before fades,
or a rise at Christmas would go on for a month. A lower one lasts, since it may be a new measure.
When a past measure ends, contacts return to those of the weeks before it.
"""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..core.measures import MAX_SCALE, Measure, is_switched, restricts
from ..core.simulation.setup import Control, Setup, Spread
from .ensemble import Ensemble, Member, history_of
from .past import Span, changes, holding, liftings, replacing
from .renewal import generation_weights
from .reporting import Array, delayed
from .switching import Switches

USUAL_DAYS, DAYS_BEFORE = 56, 28  # that give the usual contacts, and those before a measure
MOST_DRIFT, _LEAST_CONTACTS = 0.5, 0.01
# These two were chosen by the backtests of docs/accuracy.md.
_STEPS = 0.12, 0.25  # a week in log R_t: a few quiet or wild weeks do not foretell the next ones
_KEPT = 0.6  # each week, of the distance from the usual level, on the log scale
_DAYS_OF_DRIFT = 28  # those that were backtested. Later steps would only blur a comparison.
_CAUGHT_UP = 0.3  # each day, of the shortfall so far
_MOST_EFFORT = 2  # a case infects at most this multiple of R_t, and the rest come from outside
_FEW_CASE_DAYS = 50  # in a week of the sample, at which that week has half its weight
_FASTEST = 20  # times γ. Under a higher rate, a pair is infected before a daily look can see it.
_AT_HOME = 1  # the place of households among the layers


class Behaviour(NamedTuple):
    """By day, how fast one case had to infect, and how fast it would have at a factor of 1.

    The first comes from the member's infections alone. Only the second needs the sample, and as a
    mean over its cases it hardly depends on how many there happen to be.
    """

    days: NDArray[np.int64]
    needed: Array
    rates: Array  # by day and by layer, in the order of `SCALES`
    weights: Array

    @property
    def factors(self) -> Array:
        """Infinite where the measures leave no contact outside the home to multiply."""
        outside = np.delete(self.rates, _AT_HOME, axis=1).sum(axis=1)
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.asarray((self.needed - self.rates[:, _AT_HOME]) / outside)

    def level(self, first: float, last: float, otherwise: float = 1.0) -> float:
        """The mean factor from one day up to another, unless the sample had no case to show it."""
        chosen = (self.days >= first) & (self.days < last) & (self.weights > 0)
        chosen &= np.isfinite(self.factors)
        if not chosen.any():
            return otherwise
        mean = np.average(self.factors[chosen], weights=self.weights[chosen])
        return float(np.clip(mean, _LEAST_CONTACTS, MAX_SCALE))

    def ahead(self, past: Sequence[Span], fading: bool = True) -> list[float]:
        """The last week's level, the one that it tends to, and then that after each lifting."""
        now = self.days[-1] + 1
        since = max([now - USUAL_DAYS, *(day for day in changes(past) if day < now)])
        usual = self.level(since, now)
        latest = self.level(max(since, now - 7), now, usual)
        levels = [latest, min(usual, latest) if fading else latest]
        seen = [each for each in past if restricts(each.effects) and each.start < now]
        for day in liftings(past, now):
            lifted = [self.under(each) for each in seen if each.end <= day]
            free = self.days[~np.any(lifted, axis=0)]
            # While a measure holds that those weeks lacked, today's level may be its doing.
            if len(free) and all(each.start <= free[-1] for each in holding(seen, day)):
                levels.append(self.last_weeks(past, free[-1]))
            else:
                levels.append(levels[-1])
        return levels

    def under(self, span: Span) -> NDArray[np.bool_]:
        return (self.days >= span.start) & (self.days < span.end)

    def last_weeks(self, past: Sequence[Span], last: int) -> float:
        """The level of the weeks up to this day, since the last change of measures."""
        first = max([last + 1 - DAYS_BEFORE, *(day for day in changes(past) if day <= last)])
        return self.level(first, last + 1)


class Steering:
    """Steers one run of one member. This is the only place that knows the simulator's clock.

    Attributes:
        origin: the day that is the simulator's time 0. It is the same for every member.
        drift, levels: once the run is let go, the factor's weekly step, and the level that it tends
            to at first and after each lifting of a past measure.
        held: by the number of a switched measure, whether it held on each day from day 0 on.
    """

    def __init__(
        self, ensemble: Ensemble, member: Member, sample: int, drift: float | None, seed: int
    ) -> None:
        self._ensemble, self._member = ensemble, member
        model, self._history = ensemble.model_of(member), history_of(ensemble, member)
        rates = ("lambda_h", "lambda_w", "lambda_s")
        slower = {name: min(getattr(model, name), _FASTEST * model.gamma) for name in rates}
        self._model, self._past = replace(model, **slower), ensemble.spans(member)  # type: ignore[arg-type]
        self._sample, self._share = sample, sample / ensemble.population
        wanted = self._history.from_the_start() * self._share / member.reported_share
        self.origin = min(-len(wanted), ensemble.start)
        self._wanted = np.pad(wanted, (-self.origin - len(wanted), 0))
        self._due = np.cumsum(self._wanted) - self._wanted
        self._infectious = delayed(self._wanted, generation_weights(model)) / model.gamma
        self._seen = np.zeros((len(self._wanted), 5))  # the infectious, and the four rates
        self._unseen, self._rng = self._history.unseen, np.random.default_rng(member.seed + seed)
        self._liftings = [*liftings(self._past, self._unseen), math.inf]
        self.drift, self.levels, self._distance = drift, list[float](), 0.0
        self.held: dict[int, list[bool]] = {}

    def setup(self, policy: Sequence[Measure], imports: float, days: int) -> Setup:
        """A run up to the day `days`, whose first measures are those of the policy."""
        present = -self.origin
        measures = [
            replace(x, start=x.start + present * (x.trigger is None), end=x.end and x.end + present)
            for x in self._ensemble.settle(policy, self._member)
        ]
        measures += [each.since(self.origin) for each in self._past]
        setup = Setup(self._model, self._sample, 0, measures, imports * self._share, present + days)
        setup = setup._replace(present=present, steer=self, replacing=replacing(policy, self._past))
        if not any(map(is_switched, policy)):
            return setup
        switches = Switches(self._ensemble, self._member, policy)
        self.held = switches.held
        return setup._replace(
            switch=lambda time, infected: switches.on(round(time) - present, infected / self._share)
        )

    def __call__(self, time: float, spread: Spread) -> Control:
        if (day := time + self.origin) < self._unseen:
            return self._follow(round(time), spread)
        if not self.levels:
            self._let_go()
        # Times are compared on the simulator's clock, on which they are exact.
        ends = [each - self.origin for each in self._liftings]
        phase = bisect_right(ends, time)
        if time in ends and self.levels[phase] != self.levels[phase - 1]:
            self._distance = 0.0
        self._distance *= _KEPT
        if self.drift and day < _DAYS_OF_DRIFT:
            self._distance += self._rng.normal(0, self.drift)
        return Control(min(time + 7, ends[phase]), self.levels[phase] * math.exp(self._distance))

    def _follow(self, time: int, spread: Spread) -> Control:
        self._seen[time] = spread.infectious, *spread.rates
        shortfall = self._due[time] - spread.infected
        wanted = max(self._wanted[time] + _CAUGHT_UP * shortfall, 0)
        if not spread.infectious:
            return Control(time + 1, 0, wanted)
        # The rates are those of midnight, and the infectious grow or fall during the day.
        yesterday, today = self._infectious[time - 1 : time + 1] + 1e-300
        growth = min(math.sqrt(today / yesterday), 2)
        at_home = growth * spread.rates[_AT_HOME]
        outside = growth * sum(spread.rates) - at_home
        missing = max(wanted - at_home, 0)
        most = _MOST_EFFORT * growth * spread.infectious * self._wanted[time] / today
        by_contacts = min(missing, most) if outside > 0 else 0
        return Control(time + 1, by_contacts and by_contacts / outside, missing - by_contacts)

    def _let_go(self) -> None:
        behaviour = self.behaviour()
        if self.drift is None:
            # σ is the scale of Student's law, and moves all of R_t. The factor moves only a share.
            step = float(np.clip(math.sqrt(2) * self._history.step, *_STEPS))
            at_home = float(np.nan_to_num(behaviour.rates[-1, _AT_HOME]) / behaviour.needed[-1])
            self.drift = step / max(1 - at_home, step / MOST_DRIFT)
        latest, *self.levels = behaviour.ahead(self._past, fading=self.drift > 0)
        self._distance = math.log(latest / self.levels[0])

    def behaviour(self) -> Behaviour:
        """Over the days that the counts show. Rates are pooled by week, and by the measures."""
        days = np.arange(-len(self._history.infections), self._unseen)
        phases = np.searchsorted(changes(self._past), days, side="right")
        pooled = pd.DataFrame(self._seen[days]).groupby([phases, (days - self._unseen) // 7])
        sums = pooled.transform("sum")
        cases = sums.pop(0).to_numpy()
        # A week in which the sample has no case takes the rates of its neighbours, and no weight.
        rates = sums.div(cases, axis="index").groupby(phases).bfill().groupby(phases).ffill()
        needed = self._model.gamma * self._history.reproduction_numbers(self._model)[: len(days)]
        weights = cases / (cases + _FEW_CASE_DAYS)
        return Behaviour(days, needed, rates.to_numpy(), weights)
