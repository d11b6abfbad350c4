"""Places an epidemic in time: an ensemble of members, each of which could have given the counts.

While few are infected, counts that grow as c(t) come from i(t) = c(t)·(1 + r·delay/4)⁴/share new
infections a day, and i(t)/r have been infected so far. Later, immunity slows the growth that the
counts show. The members are then simulated, and moved until their counts are the observed ones.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtri

from ..core.model import value_or_nan
from ..core.refusals import Message, Option, Refusal
from ..exact.outbreak_size import final_size
from ..projection.ensemble import MAX_PEOPLE, Ensemble, Member
from ..projection.members import project
from ..projection.reporting import DELAY_SHAPE, expected_counts, expected_reports
from .evidence import Evidence
from .growth import GrowthFit, source_of
from .growth_error import Array
from .moments import shown
from .profiles import Z
from .ranges import Given, Range, read_range
from .rhythm import reporting_of
from .smoother import assimilate

_BOUNDS = {"population": (100, MAX_PEOPLE), "reported_share": (1e-6, 1), "report_delay": (0, 100)}
_FEW = 0.01  # of those who were susceptible
# Simulated members start when this share, or this many people, had been infected.
_START_SHARES, _START_CASES = (0.01, 0.05), 500
# Before the data, the standard errors of the logs of the growth rate and of the counts' level.
_WIDE_GROWTH, _WIDE_LEVEL = 0.4, 0.6
# A week is missed if it is this many standard errors off, and by this factor. The last is too much.
_MISSED_ERRORS, _MISSED_FACTOR, _IMPOSSIBLE_FACTOR = 3, 1.25, 2
_CHECK = Message("Check {population:bare} and {reported_share:bare}")


class Placed(NamedTuple):
    """An ensemble, and what was found on the way.

    Attributes:
        infected: each member's share infected by day 0.
        reports: by day and by member, the mean number of reports, if they were simulated.
        middle: the median of each parameter that is a number of standard errors.
    """

    ensemble: Ensemble
    infected: Array
    reports: pd.DataFrame | None
    middle: dict[Any, float]
    notes: tuple[str, ...] = ()


def read_placing(
    population: Given | None, reported_share: Given | None, report_delay: Given | None
) -> dict[str, Range]:
    """The three ranges by name, or nothing if none is given."""
    given = {
        "population": population,
        "reported_share": reported_share,
        "report_delay": report_delay,
    }
    missing = [name for name, value in given.items() if value is None]
    if len(missing) == len(given):
        return {}
    if missing:
        raise Refusal(
            Message("{} is missing, and the counts cannot tell it", Option(missing[0], bare=True)),
            Message(
                "To find how many have been infected, give {population:bare}, "
                "{reported_share:bare} and {report_delay:bare}. A wide range will do"
            ),
        )
    return {name: read_range(name, value, *_BOUNDS[name]) for name, value in given.items()}


def check_growing(growth: GrowthFit) -> None:
    if growth.interval[0] <= 0:
        raise Refusal(
            "the counts do not clearly grow, so they cannot tell how many have been infected",
            Message("Choose a window of growth with {first:bare} and {last:bare}"),
        )


class Placing:
    """The draws of one fit.

    A member's parameters are `growth`, the log of its growth rate, and `level`, the log of its
    daily counts on the day `centre` if growth had stayed exponential. The others are numbers of
    standard errors: `home`, and one for each fraction and for each of the `ranges`.
    """

    def __init__(
        self, evidence: Evidence, ranges: dict[str, Range], members: int, seed: int
    ) -> None:
        self._evidence, self._growth, self._ranges = evidence, evidence.growth, ranges
        self._reporting, self._notes = reporting_of(growth := evidence.growth)
        self._rng = np.random.default_rng(seed)
        self._population = round(ranges["population"].at())
        self._counts = counts = pd.DataFrame(self._reporting.counts)
        self._seeds = self._rng.integers(2**48, size=members).tolist()
        # Each column has the same evenly spread quantiles of the normal law, in its own order.
        scores = ndtri((np.arange(members) + 0.5) / members)
        names = ["growth", "level", "home", *evidence.fractions, *ranges]
        self._draws = pd.DataFrame({name: self._rng.permutation(scores) for name in names})

        middles, trend = (
            counts["last_day"] + 1 - counts["days"] / 2,
            growth.table["trend"].to_numpy(),
        )
        self._centre = float(np.average(middles, weights=trend))
        self._spread = math.sqrt(np.average((middles - self._centre) ** 2, weights=trend))
        rate = growth.growth_rate
        per_level = np.exp(rate * (middles - self._centre)) * np.sinh(rate * counts["days"] / 2)
        self._level = math.log(trend.sum() / (per_level.sum() * 2 / rate))
        self._susceptible = 1 - evidence.setting.immune_share

    def place(self, progress: Callable[[], object] | None) -> Placed:
        self._check_counts()
        draws = self._from_regression()
        infected = np.array([self._infected(each, 0) for each in draws.to_dict("records")])
        if np.quantile(infected, 0.975) < _FEW * self._susceptible:
            placed = Placed(self._ensemble(draws, 0), infected, None, {})
        else:
            placed = self._simulated(float(np.median(infected)), progress)
        assumed = ", ".join(f"{name} = {value}" for name, value in self._ranges.items())
        ensemble = replace(placed.ensemble, warnings=(*placed.ensemble.warnings, *self._earlier()))
        return placed._replace(ensemble=ensemble, notes=(*self._notes, f"assumed: {assumed}."))

    def _earlier(self) -> list[str]:
        """A warning if the counts before the window show more immunity than its growth explains."""
        table, share = self._growth.table, self._ranges["reported_share"].at()
        counted = source_of(self._growth).cases.series.loc[: table.index[0]].iloc[:-1].sum()
        explained = table["trend"].iloc[0] / math.expm1(
            self._growth.growth_rate * table["days"].iloc[0]
        )
        unexplained = (counted - explained) / share / self._population
        if unexplained < _FEW + self._evidence.setting.immune_share:
            return []
        return [
            Message(
                "The counts before {} stand for another {:.2g} % of the population, whom the fit "
                "does not take for immune. If they are, give {immune_share:bare}.",
                *(shown(table.index[0]), min(100 * unexplained, 100)),
            )
        ]

    def _from_regression(self) -> pd.DataFrame:
        """In a regression, the level's error is the slope's times the spread of the times."""
        low, high = self._growth.interval
        rates = [max(self._evidence.rate_at(z), low / 2) for z in self._draws["growth"]]
        error = (high - low) / (2 * Z) * self._spread
        return self._draws.assign(
            growth=np.log(rates), level=self._level + error * self._draws["level"]
        )

    def _simulated(self, by_formula: float, progress: Callable[[], object] | None) -> Placed:
        rate = self._growth.growth_rate
        at_start = np.clip(_START_CASES / self._population, *_START_SHARES) * self._susceptible
        start = min(round(math.log(at_start / by_formula) / rate), 0)
        draws = self._draws.assign(
            growth=math.log(rate) + _WIDE_GROWTH * self._draws["growth"],
            level=self._level + _WIDE_LEVEL * self._draws["level"],
        )
        weeks = self._counts.groupby(self._counts["last_day"] // 7)
        cases = weeks["cases"].sum().to_numpy() + 0.5
        errors = np.sqrt(1 / cases + self._reporting.dispersion / weeks.size().to_numpy())

        def simulate(draws: pd.DataFrame) -> Placed:
            ensemble = self._ensemble(draws, start)
            runs, curves = project(ensemble, days=1, imports=0)
            today = curves[curves["time"] <= 0].groupby("run").last()
            infected = today[["exposed", "infectious", "recovered"]].sum(axis=1) / self._population
            reports = expected_reports(ensemble, runs, curves).loc[:-1]
            if progress:
                progress()
            return Placed(ensemble, infected.to_numpy(), reports, draws.median().to_dict())

        def weekly(placed: Placed) -> Array:
            spans = self._counts["last_day"].to_numpy(), self._counts["days"].to_numpy()
            counts = pd.DataFrame(expected_counts(self._reporting, placed.reports, *spans))
            return np.log(counts.groupby(weeks.ngroup()).sum().to_numpy().T + 0.5)

        draws = assimilate(draws, lambda x: weekly(simulate(x)), np.log(cases), errors, self._rng)
        placed = simulate(draws)
        doubts = self._misses(weekly(placed) - np.log(cases), errors, weeks["last_day"].max())
        return placed._replace(ensemble=replace(placed.ensemble, warnings=doubts))

    def _misses(self, gaps: Array, errors: Array, last_days: pd.Series) -> tuple[str, ...]:
        """What to say of the weeks whose counts the members do not give."""
        gap = np.median(gaps, axis=0)
        missed = np.abs(gap) > _MISSED_ERRORS * np.hypot(errors, gaps.std(axis=0))
        missed &= np.abs(gap) > math.log(_MISSED_FACTOR)
        if not missed.any():
            return ()
        worst = int(np.argmax(np.abs(gap) * missed))
        cause = (
            f"the model does not follow the counts in {missed.sum()} of {len(gap)} weeks. In the "
            f"week to {shown(self._reporting.moments(last_days)[worst])}, it gives "
            f"{math.exp(gap[worst]):.2g} times as many"
        )
        if gap[-1] < -math.log(_IMPOSSIBLE_FACTOR) and missed[-1]:
            raise Refusal(f"{cause}, since it runs out of people to infect", _CHECK)
        return (Message("Do not rely on this fit: {}. {}, and the window.", cause, _CHECK),)

    def _check_counts(self) -> None:
        counted = self._counts["cases"].sum()
        share, people = self._ranges["reported_share"].at(), self._susceptible * self._population
        if counted / share > people:
            cause = Message(
                "{:,.0f} counts with a {reported_share:bare} of {:.3g} are {:,.0f} infections, and "
                "{population:bare} leaves only {:,.0f} people to infect",
                *(counted, share, counted / share, people),
            )
            raise Refusal(cause, "Correct one of the two")

    def _reporting_of(self, draw: dict[Any, float]) -> tuple[float, float]:
        """The reported share and the delay. A larger population acts as a larger share."""
        population, share, delay = (
            self._ranges[name].at(draw[name])
            for name in ("population", "reported_share", "report_delay")
        )
        return share * population / self._population, delay

    def _infected(self, draw: dict[Any, float], day: int) -> float:
        rate, (share, delay) = math.exp(draw["growth"]), self._reporting_of(draw)
        counts = math.exp(min(draw["level"] + rate * (day - self._centre), 100))
        return (
            counts
            * (1 + rate * delay / DELAY_SHAPE) ** DELAY_SHAPE
            / share
            / rate
            / self._population
        )

    def _ensemble(self, draws: pd.DataFrame, start: int) -> Ensemble:
        members = []
        for seed, draw in zip(self._seeds, draws.to_dict("records"), strict=True):
            rate = math.exp(draw["growth"])
            model = self._evidence.model_at(rate, draw, nearest=True)
            # A member must be able to reach its share. NaN, for no method, is never the least.
            infected = min(self._infected(draw, start), value_or_nan(final_size, model) / 2)
            rates = model.lambda_h, model.lambda_w, model.lambda_s, model.beta_g
            members.append(Member(seed, *rates, rate, infected, *self._reporting_of(draw)))
        return Ensemble(model, self._population, start, tuple(members), self._reporting)
