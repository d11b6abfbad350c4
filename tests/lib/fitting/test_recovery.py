"""Known truth from the simulator, through delays, under-reporting and weekend dips."""

import math

import numpy as np
import pandas as pd
import pytest

import epifootprint as ef
from epifootprint.fitting.thresholds import answers_of, intervals
from support.surveillance import early_infections, reported

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

SIZES = ef.REFERENCE_HOUSEHOLDS, ef.Sizes({1: 4, 5: 4, 20: 2})
PLACES = {"household_attack_rate": 0.35, "work_fraction": 0.4}
DISEASES = [{"growth_rate": 0.1, "gamma": 0.2}, {"growth_rate": 0.12, "gamma": 0.3, "mu": 0.4}]


def trials(truth, runs, rng):
    """The last four weeks of each run, with a share reported and a delay of its own."""
    for infections in early_infections(truth, runs, seed=1):
        yield reported(infections, rng, rng.uniform(0.2, 1), rng.uniform(3, 7))[-28:]


def assert_about_95_percent(covered):
    """Within three standard errors."""
    assert np.mean(covered) == pytest.approx(0.95, abs=3 * math.sqrt(0.95 * 0.05 / len(covered)))


@pytest.mark.slow
def test_the_growth_rate_is_recovered_and_its_interval_covers_it():
    rng, errors, margins, warned = np.random.default_rng(1), [], [], []
    for disease in DISEASES:
        for counts in trials(ef.calibrate(*SIZES, **PLACES, **disease), 150, rng):
            fit = ef.fit_growth(counts)
            errors.append(fit.growth_rate / disease["growth_rate"] - 1)
            margins.append(np.ptp(fit.interval) / 2 / disease["growth_rate"])
            warned.append(bool(fit.warnings))
    assert_about_95_percent(np.abs(errors) < margins)
    # The 0.6 % who are infected by the end slow the growth by about as much again.
    assert abs(np.mean(errors)) < 0.01 + 3 * np.std(errors) / math.sqrt(len(errors))
    assert np.mean(warned) < 0.03


def study(truth, rng):
    """Forty households of each size, each with one first case."""
    table = {}
    for size in (2, 3, 4):
        alone = {"workplaces": {1: 1}, "lambda_w": 0, "beta_g": 0, "gamma": truth.gamma}
        home = ef.Model(households={size: 1}, lambda_h=truth.lambda_h, **alone)
        sizes = ef.simulate(home, size, 40, int(rng.integers(2**32)))["final_size"]
        table[size] = np.bincount(sizes - 1, minlength=size).tolist()
    return table


@pytest.mark.slow
def test_the_intervals_on_a_fitted_models_answers_are_neither_too_narrow_nor_too_wide():
    """An interval is ±1.96 errors, so in that unit the misses have a root mean square of 1."""
    rng, misses = np.random.default_rng(2), []
    truth = ef.calibrate(*SIZES, **PLACES, **DISEASES[0])
    answers = pd.Series(answers_of(truth))[["r_0", "final_size", "vaccination_threshold"]]
    for counts in trials(truth, 80, rng):
        homes = {"household_study": study(truth, rng), "design": "index"}
        fit = ef.fit_model(counts, *SIZES, gamma=truth.gamma, work_fraction=0.4, **homes)
        estimate, low, high = fit.estimates.loc[answers.index].T.to_numpy()
        misses.append(
            1.96 * (answers - estimate) / abs(np.where(answers > estimate, high, low) - estimate)
        )
    for quantity in np.transpose(misses):
        assert_about_95_percent(abs(quantity) < 1.96)
        # Three standard errors, which intervals half as wide again would exceed.
        tolerance, spread = 3 / math.sqrt(2 * len(quantity)), math.sqrt(np.mean(quantity**2))
        assert abs(spread - 1) < tolerance < abs(spread / 1.5 - 1)


def test_two_errors_add_as_the_sides_of_a_right_angle():
    """Without structures R_0 = β_G/γ, so errors of 0.03 and 0.04 in β_G make one of 0.05."""
    rest = {"households": {1: 1}, "workplaces": {1: 1}, "lambda_h": 0, "lambda_w": 0}
    low, high = intervals(lambda x, y: ef.Model(**rest, beta_g=2 + 0.03 * x + 0.04 * y))["r_0"]
    assert (2 - low, high - 2) == pytest.approx((1.96 * 0.05, 1.96 * 0.05), rel=1e-4)
