"""Places an epidemic in time: an ensemble of members, each of which could have given the counts.

While few are infected, counts that grow as c(t) come from i(t) = c(t)·(1 + r·delay/4)⁴/share new
infections a day, and i(t)/r have been infected so far. Later, immunity and past measures bend the
curve. The members are then simulated, and moved until their counts are the observed ones.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtri

from ..core.measures import unknown_scales
from ..core.model import value_or_nan
from ..core.notes import Note
from ..core.refusals import Message, Option, Refusal
from ..exact.outbreak_size import final_size
from ..projection.curves import infected_by_time
from ..projection.ensemble import MAX_PEOPLE, Ensemble, Member, Reporting
from ..projection.members import project
from ..projection.past import Past
from ..projection.reporting import DELAY_SHAPE, expected_reports
from . import past_measures
from .evidence import Evidence
from .growth import GrowthFit, source_of
from .growth_error import Array
from .moments import shown
from .profiles import Z
from .ranges import Given, Range, read_range
from .smoother import APPROACH, assimilate
from .weeks import Weeks

_BOUNDS = {"population": (100, MAX_PEOPLE), "reported_share": (1e-6, 1), "report_delay": (0, 100)}
_FEW, _MANY = 0.01, 0.1  # of those who were susceptible
# Simulated members start when this share, or this many people, had been infected.
_START_SHARES, _START_CASES = (0.01, 0.05), 500
# Before the data, the standard errors of the logs of the growth rate and of the counts' level.
_WIDE_GROWTH, _WIDE_LEVEL = 0.4, 0.6
_MODEL_ERROR = 0.1  # of the log of a week's counts under measures, which people follow unevenly
_SETTLED = 1.5  # standard deviations, which no parameter may move in the last round
_MOST_STRAYS = 0.05  # of the members
_LARGEST_SCALE = 20
_TOO_FEW = 0.5  # of the last week's counts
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
    notes: tuple[Note, ...] = ()


def read_placing(
    population: Given | None, reported_share: Given | None, report_delay: Given | None, needed: bool
) -> dict[str, Range]:
    """The three ranges by name, or nothing if none is given or `needed`."""
    given = {
        "population": population,
        "reported_share": reported_share,
        "report_delay": report_delay,
    }
    missing = [name for name, value in given.items() if value is None]
    if len(missing) == len(given) and not needed:
        return {}
    if missing:
        raise Refusal(
            Message("{} is missing, and the counts cannot tell it", Option(missing[0], bare=True)),
            Message(
                "To find how many have been infected, give {population:bare}, "
                "{reported_share:bare} and {report_delay:bare}. A wide range will do"
            ),
            kind="missing",
        )
    return {name: read_range(name, value, *_BOUNDS[name]) for name, value in given.items()}


def check_growing(growth: GrowthFit) -> None:
    if growth.interval[0] <= 0:
        raise Refusal(
            "the counts do not clearly grow, so they cannot tell how many have been infected",
            Message(
                "Choose a window of growth with {first:bare} and {last:bare}, or say what "
                "slowed them with {past_measures:bare}"
            ),
            kind="misfit",
        )


class Placing:
    """The draws of one fit.

    A member's parameters are `growth`, the log of its growth rate, and `level`, the log of its
    daily counts on the day `centre` if growth had stayed exponential. The others are numbers of
    standard errors: `home`, and one for each fraction, each of the `ranges` and each unknown scale.
    """

    def __init__(
        self,
        evidence: Evidence,
        reporting: Reporting,
        ranges: dict[str, Range],
        past: past_measures.Named,
        members: int,
        seed: int,
    ) -> None:
        self._evidence, self._growth, self._reporting = evidence, evidence.growth, reporting
        self._ranges, self._past, self._rng = ranges, past, np.random.default_rng(seed)
        self._population = round(ranges["population"].at())
        self._seeds = self._rng.integers(2**48, size=members).tolist()
        self._scales = range(sum(len(unknown_scales(measure)) for _, measure in past))
        names = ["growth", "level", "home", *evidence.fractions, *ranges, *self._scales]
        if members < (fewest := 2 * len(names)):
            raise Refusal(
                Message("{members:bare} must be {} at least, for so many scales", fewest),
                kind="invalid",
            )
        # Each column has the same evenly spread quantiles of the normal law, in its own order.
        scores = ndtri((np.arange(members) + 0.5) / members)
        self._draws = pd.DataFrame({name: self._rng.permutation(scores) for name in names})

        growth, counts = self._growth, self._growth.table
        ends = [reporting.day_of(moment) + reporting.lag + 1 for moment in counts.index]
        middles, trend = ends - counts["days"] / 2, counts["trend"].to_numpy()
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
        if not self._past and np.quantile(infected, 0.975) < _FEW * self._susceptible:
            placed = Placed(self._ensemble(draws, 0, ()), infected, None, {})
        else:
            placed = self._simulated(float(np.median(infected)), progress)
        assumed = ", ".join(f"{name} = {value}" for name, value in self._ranges.items())
        ensemble = replace(placed.ensemble, warnings=(*placed.ensemble.warnings, *self._earlier()))
        return placed._replace(ensemble=ensemble, notes=(Note("assumed", f"assumed: {assumed}."),))

    def _earlier(self) -> list[Note]:
        """A warning if the counts before the window show more immunity than its growth explains."""
        table, share = self._growth.table, self._ranges["reported_share"].at()
        counted = source_of(self._growth).cases.series.loc[: table.index[0]].iloc[:-1].sum()
        explained = table["trend"].iloc[0] / math.expm1(
            self._growth.growth_rate * table["days"].iloc[0]
        )
        unexplained = (counted - explained) / share / self._population
        if unexplained < _FEW + self._evidence.setting.immune_share:
            return []
        doubt = Message(
            "The counts before {} stand for another {:.0f} % of the population, whom the fit "
            "does not take for immune. If they are, give {immune_share:bare}.",
            *(shown(table.index[0]), min(100 * unexplained, 100)),
        )
        return [Note("assumed", doubt)]

    def _from_regression(self) -> pd.DataFrame:
        """In a regression, the level's error is the slope's times the spread of the times."""
        low, high = self._growth.interval
        slowest = max(low / 2, self._growth.growth_rate / 10)
        rates = [max(self._evidence.rate_at(z), slowest) for z in self._draws["growth"]]
        error = (high - low) / (2 * Z) * self._spread
        return self._draws.assign(
            growth=np.log(rates), level=self._level + error * self._draws["level"]
        )

    def _simulated(self, by_formula: float, progress: Callable[[], object] | None) -> Placed:
        rate, past = self._growth.growth_rate, tuple[Past, ...]()
        at_start = np.clip(_START_CASES / self._population, *_START_SHARES) * self._susceptible
        start = min(round(math.log(at_start / by_formula) / rate), 0)
        if self._past:
            start = min(start, math.floor(past_measures.first_start(self._past, self._reporting)))
            past = past_measures.placed(self._past, self._reporting, start, self._evidence.setting)
        draws = self._draws.assign(
            growth=math.log(rate) + _WIDE_GROWTH * self._draws["growth"],
            level=self._level + _WIDE_LEVEL * self._draws["level"],
        )

        def simulate(draws: pd.DataFrame) -> Placed:
            ensemble = self._ensemble(draws, start, past)
            runs, curves = project(ensemble, days=1, imports=0, drift=0)
            infected = infected_by_time(curves, pd.Index([0])).iloc[0] / self._population
            reports = expected_reports(ensemble, runs, curves).loc[:-1]
            if progress:
                progress()
            return Placed(ensemble, infected.to_numpy(), reports, draws.median().to_dict())

        weeks = Weeks(self._reporting, _MODEL_ERROR if past else 0)
        draws, last_move = assimilate(
            draws,
            lambda draws: weeks.predicted(simulate(draws).reports),
            weeks.data,
            weeks.errors,
            self._rng,
            APPROACH if past or by_formula > _MANY else (),
        )
        placed = simulate(draws)
        doubts = self._doubts(placed, weeks, last_move)
        return placed._replace(ensemble=replace(placed.ensemble, warnings=tuple(doubts)))

    def _doubts(self, placed: Placed, weeks: Weeks, last_move: float) -> list[Note]:
        doubts: list[Note] = []
        predicted = weeks.predicted(placed.reports)
        if misfit := weeks.misfit(predicted):
            if not self._past and weeks.last_ratio(predicted) < _TOO_FEW:
                raise Refusal(
                    f"{misfit}, since it runs out of people to infect", _CHECK, kind="misfit"
                )
            remedy = Message("{}, and the dates and the effects of {past_measures:bare}.", _CHECK)
            doubts.append(
                Note("misfit", Message("Do not rely on this fit: {}. {}", misfit, remedy))
            )
        if last_move > _SETTLED or weeks.strays(predicted) > _MOST_STRAYS:
            doubt = Message(
                "Do not rely on this fit: it has not converged, since its members have not "
                "settled on the counts. Try narrower ranges, or more {members:bare}."
            )
            doubts.append(Note("unconverged", doubt))
        for name, given in self._ranges.items():
            if given.low < given.high and abs(placed.middle[name]) > Z:
                doubt = Message(
                    "The counts pull {} to {:.3g}, outside its range. Check that range.",
                    *(Option(name, bare=True), given.at(placed.middle[name])),
                )
                doubts.append(Note("misfit", doubt))
        return doubts + past_measures.untold_scales(placed.ensemble)

    def _check_counts(self) -> None:
        counted = sum(count.cases for count in self._reporting.counts)
        share, people = self._ranges["reported_share"].at(), self._susceptible * self._population
        if counted / share > people:
            cause = Message(
                "{:,.0f} counts with a {reported_share:bare} of {:.3g} are {:,.0f} infections, and "
                "{population:bare} leaves only {:,.0f} people to infect",
                *(counted, share, counted / share, people),
            )
            raise Refusal(cause, "Correct one of the two", kind="misfit")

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

    def _ensemble(self, draws: pd.DataFrame, start: int, past: tuple[Past, ...]) -> Ensemble:
        members = []
        for seed, draw in zip(self._seeds, draws.to_dict("records"), strict=True):
            rate = math.exp(draw["growth"])
            model = self._evidence.model_at(rate, draw, nearest=True)
            # A member must be able to reach its share. NaN, for no method, is never the least.
            infected = min(self._infected(draw, start), value_or_nan(final_size, model) / 2)
            rates = model.lambda_h, model.lambda_w, model.lambda_s, model.beta_g
            scales = tuple(_scale_at(draw[number]) for number in self._scales)
            members.append(Member(seed, *rates, rate, infected, *self._reporting_of(draw), scales))
        return Ensemble(model, self._population, start, tuple(members), self._reporting, (), past)


def _scale_at(error: float) -> float:
    log = math.log(past_measures.USUAL_SCALE) + past_measures.SCALE_ERROR * error
    return math.exp(min(log, math.log(_LARGEST_SCALE)))
