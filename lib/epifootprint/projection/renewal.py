"""Infections read off the counts, by a renewal equation as in EpiNow2 and epidemia.

Daily infections obey i(t) = R(t)·s(t)·Σ g(a)·i(t − a), where g is the generation time and s the
share who are still susceptible. They start as an exponential. log R is then a random walk with a
step σ a week, linear between weeks, which may jump when a past measure starts or ends. A week's
count is the sum of the delayed infections, with the error of counting and a relative error ε. Steps
and errors follow Student's law, so that a holiday or a sudden change does not bend the rest.

Only the infections that will be reported appear here. The sum leaves out a = 0, the day of the
infection itself, which keeps the equation explicit.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Annotated, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import BeforeValidator, Field
from scipy.linalg.lapack import dtbtrs
from scipy.optimize import OptimizeResult, least_squares
from scipy.special import gammaincc, softmax

from ..core.measures import unknown_scales
from ..core.model import Model
from .past import Span, changes, first_unseen
from .reporting import Array, Day, Reporting, coverage, delay_weights, delayed

# The values of σ and of ε that are weighed, and the spreads of their log-normal priors.
_STEPS, _ERRORS = np.geomspace(0.005, 0.64, 8), np.geomspace(0.01, 0.27, 4)
_USUAL_STEP, _STEP_SPREAD, _ERROR_SPREAD = 0.06, 1.2, 0.8
# The prior spreads of the first infections' log, of their growth rate, and of a jump in log R.
_LEVEL_SPREAD, _GROWTH_SPREAD, _JUMP_SPREAD = 10.0, 0.15, 0.7
_FREEDOM = 4  # of Student's law
_REWEIGHTINGS = 4
_FEWEST_SUMS = 4  # a shorter series is summed over less than a week
_SLOWEST_RISE = 0.04  # a day, of the infections before those that the counts show
_DAYS_BEFORE = 90
_FEWEST_LEFT = 0.1  # of the susceptible. Below that, only the walk can follow the counts.
_TICKS = 48  # in a day

_Positive = Annotated[float, Field(gt=0, le=1e15)]


class History(NamedTuple):
    """One member's past, as the counts show it."""

    seed: int  # the member's
    unseen: Day  # the first day of which the counts say little
    step: Annotated[float, Field(ge=1e-6, le=10)]  # σ
    error: Annotated[float, Field(ge=1e-6, le=10)]  # ε
    growth_rate: Annotated[float, Field(ge=-5, le=5)]  # before the first of these days
    # By day up to day −1, the infections that will be reported. A file has them on one line.
    infections: Annotated[
        tuple[_Positive, ...],
        BeforeValidator(lambda given: given.split() if isinstance(given, str) else given),
        Field(min_length=2),
    ]

    def weighed(self, weights: Array) -> Array:
        """Σ weights[d]·i(t − d) on each of the days, with the exponential before them."""
        before = np.exp(np.minimum(self.growth_rate * np.arange(-len(weights), 0), 50))
        whole = np.concatenate([self.infections[0] * before, self.infections])
        return delayed(whole, weights)[len(weights) :]

    def reproduction_numbers(self, model: Model) -> Array:
        """R_t by day: the infections for each infectious person, in one mean infectious period."""
        return np.asarray(self.infections / self.weighed(generation_weights(model)))

    def from_the_start(self) -> Array:
        """The infections, after those of the three months before.

        A first rise is followed back. The less the counts rise at first, the less they say of the
        time before, and the fewer infections it is given: a flat start gets twelve days' worth.
        """
        rate = max(self.growth_rate, 2 * _SLOWEST_RISE - self.growth_rate)
        before = self.infections[0] * np.exp(rate * np.arange(-_DAYS_BEFORE, 0))
        return np.concatenate([before, self.infections])


def generation_weights(model: Model) -> Array:
    """g: the share of a case's infectious time that falls 0, 1, 2… days after its infection."""
    return _generation_weights(model.mu, model.gamma, model.period_shape)


@lru_cache(maxsize=16)
def _generation_weights(mu: float | None, gamma: float, shape: float) -> Array:
    latent = 1 / mu if mu else 0
    days = min(math.ceil(8 * (latent + 1 / gamma / min(shape, 1))) + 2, 1000)
    ages = np.arange(days * _TICKS) / _TICKS
    infectious = gammaincc(shape, shape * gamma * (ages + 0.5 / _TICKS)) + 1e-300
    if mu:
        still_latent = np.exp(-mu * np.maximum(ages - 0.5 / _TICKS, 0))
        infectious = delayed(infectious, -np.diff(still_latent, append=0))
    # An infection may happen at any time of its day, so each age is shared between two days.
    by_day, later = infectious.reshape(days, _TICKS), (np.arange(_TICKS) + 0.5) / _TICKS
    weights = np.append(by_day @ (1 - later), 0) + np.insert(by_day @ later, 0, 0)
    return np.asarray(weights / weights.sum())


class Assumed(NamedTuple):
    """What the counts cannot tell, and each member has its own of."""

    delay: float
    most_counts: float  # if everybody who was susceptible were infected


class _Posterior(NamedTuple):
    """The normal approximation for one σ and one ε."""

    step: float
    error: float
    mode: Array
    weights: Array  # of the residuals, which stand for Student's tails
    log_likelihood: float = 0  # the marginal one


class Renewal:
    """The fit of one series of counts, under the `middle` of the assumptions.

    The parameters are the log of the first infections, their growth rate, the jumps and the steps.
    `expected_jumps` gives the prior mean of a jump by its day, where that is not 0.
    """

    def __init__(
        self,
        reporting: Reporting,
        model: Model,
        past: Sequence[Span],
        middle: Assumed,
        expected_jumps: Mapping[int, float] | None = None,
    ) -> None:
        self._middle, self._unseen = middle, first_unseen(past, middle.delay)
        # A scale is found from the change that it makes, so a week must come before it.
        asked = [math.ceil(each.start) - 7 for each in past if unknown_scales(each.effects)]
        first = min(reporting.first_day - round(middle.delay), self._unseen - 7, *asked)
        self._generation = generation_weights(model)[1:]
        days = np.arange(first - max(len(self._generation), len(delay_weights(middle.delay))), 0)
        self._time, self._renewing = days - first, days >= first
        self._observed, self._covers = _weekly_sums(reporting, days)

        jumps = [day for day in changes(past) if day > first]
        weeks = np.arange(-round(middle.delay / 2) - 7, first - 4, -7)
        ramps = np.clip((days[:, None] - np.maximum(weeks, first)) / 7, 0, 1)
        self._walk = np.column_stack([days[:, None] >= np.array(jumps), ramps])
        self._spreads = [_LEVEL_SPREAD, _GROWTH_SPREAD, *[_JUMP_SPREAD] * len(jumps)]
        level = math.log((self._observed[0] + 1) / (self._covers[0].sum() + 1))
        means = [(expected_jumps or {}).get(day, 0) for day in jumps]
        self._centre = np.array([level, 0, *means, *np.zeros(len(weeks))])

        # s(t) comes from a first fit without it, since the counts leave little doubt on their sum.
        self._so_far = np.zeros(len(days))
        start = np.append(level, np.zeros(len(self._centre) - 1))
        start = self._posterior(_STEPS[-2], _ERRORS[-1], start).mode
        self._so_far = np.cumsum(self._infections(start, middle)[0] * self._renewing)
        self._posteriors = list(self._grid(start))
        self._chances = softmax(
            [x.log_likelihood + _log_prior(x.step, x.error, reporting) for x in self._posteriors]
        )

    def likeliest(self) -> History:
        best = self._posteriors[int(self._chances.argmax())]
        return self._history(0, best, self._middle)

    def draw(self, seed: int, assumed: Assumed) -> History:
        """One draw: the mode when the counts and the priors are each moved by a random error."""
        rng = np.random.default_rng([seed, 1])
        chosen = self._posteriors[rng.choice(len(self._chances), p=self._chances)]
        fit = self._solve(chosen, assumed, rng.standard_normal(len(chosen.weights)))
        return self._history(seed, chosen._replace(mode=fit.x), assumed)

    def _history(self, seed: int, fit: _Posterior, assumed: Assumed) -> History:
        """Rounded as in a file, so that a saved fit gives the same runs."""
        infections = self._infections(fit.mode, assumed)[0][self._renewing].clip(1e-30, 1e15)
        figures = [fit.step, fit.error, np.clip(fit.mode[1], -5, 5), *infections]
        step, error, rate, *by_day = (float(f"{each:.5g}") for each in figures)
        return History(seed, self._unseen, step, error, rate, tuple(by_day))

    def _grid(self, start: Array) -> Iterator[_Posterior]:
        """Each fit starts from a neighbour, and the most flexible come first."""
        for step in _STEPS[::-1]:
            row = [self._posterior(step, _ERRORS[-1], start)]
            for error in _ERRORS[-2::-1]:
                row.append(self._posterior(step, error, row[-1].mode))
            start = row[0].mode
            yield from row

    def _posterior(self, step: float, error: float, start: Array) -> _Posterior:
        """Student's law is a normal one with a random precision, which variational Bayes finds."""
        found = _Posterior(step, error, start, np.ones(len(self._observed) + len(start)))
        for _ in range(_REWEIGHTINGS):
            fit = self._solve(found, self._middle, 0)
            directions, root = np.linalg.qr(fit.jac)
            squares = (fit.fun**2 + (directions**2).sum(axis=1)) / found.weights
            found = found._replace(mode=fit.x, weights=(_FREEDOM + 1) / (_FREEDOM + squares))
        log_likelihood = (
            (_FREEDOM + 1) / 2 * np.log(found.weights).sum()
            - np.log(np.abs(np.diag(root))).sum()
            - np.log(_deviation(self._observed, error)).sum()
            - (len(start) - len(self._spreads)) * math.log(step)
        )
        return found._replace(log_likelihood=log_likelihood)

    def _solve(self, given: _Posterior, assumed: Assumed, noise: Array | float) -> OptimizeResult:
        """The weighted least squares of the counts and the priors, by Gauss-Newton steps."""
        delays = delay_weights(assumed.delay)
        observing = np.array([delayed(row[::-1], delays)[::-1] for row in self._covers])
        spreads = np.full(len(self._centre), given.step)
        spreads[: len(self._spreads)] = self._spreads
        roots, observed = np.sqrt(given.weights), _stabilised(self._observed, given.error)

        def residuals(parameters: Array) -> Array:
            means = observing @ self._infections(parameters, assumed)[0]
            of_counts = _stabilised(means, given.error) - observed
            return roots * np.append(of_counts, (parameters - self._centre) / spreads) - noise

        def slopes(parameters: Array) -> Array:
            infections, by_parameter = self._slopes(parameters, assumed)
            errors = _deviation(observing @ infections, given.error)[:, None]
            rows = np.vstack([observing @ by_parameter / errors, np.diag(1 / spreads)])
            return np.asarray(roots[:, None] * rows)

        with np.errstate(all="ignore"):  # a step that overflows is made shorter
            return least_squares(residuals, given.mode, slopes, ftol=1e-4)

    def _infections(self, parameters: Array, assumed: Assumed) -> tuple[Array, Array]:
        """The infections by day, and their equation as a banded triangular matrix."""
        level, rate = parameters[:2]
        ages = np.arange(1, len(self._generation) + 1)
        at_first = 1 / (self._generation @ np.exp(-rate * ages))  # Euler and Lotka's equation
        left = np.maximum(1 - self._so_far / assumed.most_counts, _FEWEST_LEFT)
        ratio = self._renewing * at_first * np.exp(self._walk @ parameters[2:]) * left
        later = np.append(ratio, np.zeros(len(ages)))[np.arange(len(ratio)) + ages[:, None]]
        bands = np.vstack([np.ones(len(ratio)), -self._generation[:, None] * later])
        seeds = np.exp(level + rate * np.minimum(self._time, 0)) * ~self._renewing
        return dtbtrs(bands, seeds[:, None], uplo="L")[0][:, 0], bands

    def _slopes(self, parameters: Array, assumed: Assumed) -> tuple[Array, Array]:
        """The infections, and their derivatives, which obey the same equation."""
        infections, bands = self._infections(parameters, assumed)
        ages = np.arange(1, len(self._generation) + 1)
        mean_age = np.average(ages, weights=self._generation * np.exp(-parameters[1] * ages))
        of_rate = np.where(self._renewing, mean_age, self._time)
        logs = np.column_stack([~self._renewing, of_rate, self._walk])
        return infections, dtbtrs(bands, infections[:, None] * logs, uplo="L")[0]


def _weekly_sums(reporting: Reporting, days: NDArray[np.int64]) -> tuple[Array, Array]:
    """The counts summed by week, back from the last, and the days that each sum covers."""
    counts = pd.DataFrame(reporting.counts)
    length = min(max(-reporting.first_day // _FEWEST_SUMS, 1), 7)
    summed = pd.get_dummies(counts["last_day"] // length).to_numpy(float).T
    return summed @ counts["cases"].to_numpy(), summed @ coverage(reporting, counts, days)


def _log_prior(step: float, error: float, reporting: Reporting) -> float:
    """A week's error is about half of a day's, where the file shows how days scatter."""
    distances = [math.log(step / _USUAL_STEP) / _STEP_SPREAD]
    if reporting.dispersion:
        usual = np.clip(math.sqrt(reporting.dispersion) / 2, _ERRORS[0], _ERRORS[-1])
        distances.append(math.log(error / usual) / _ERROR_SPREAD)
    return -sum(each**2 for each in distances) / 2


def _deviation(counts: Array, error: float) -> Array:
    """The standard deviation of a count with this mean. The quarter keeps it above 0."""
    return np.sqrt(counts + 0.25 + (error * (counts + 0.25)) ** 2)


def _stabilised(counts: Array, error: float) -> Array:
    """Counts on the scale where that deviation is 1: a root for small ones, and a log for large."""
    return np.asarray(2 / error * np.arcsinh(error * np.sqrt(counts + 0.25)))
