"""Infections averted and their interval, against exact values. Tolerances are 4 standard errors."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import epifootprint as ef
from epifootprint.comparison import paired
from support.messages import noted
from support.policies import STOP, TOWN
from support.sampling import TOLERANCE, errors_from


def error_of(row):
    return (row.averted_high - row.averted_low) / 2 / 1.96


def assert_covers(estimates, truth, expected=0.95):
    covered = np.mean([each.low <= truth <= each.high for each in estimates])
    error = math.sqrt(expected * (1 - expected) / len(estimates))
    assert covered == pytest.approx(expected, abs=TOLERANCE * error)
    # Of 200 intervals, all may cover by luck, so that cannot tell if they are too wide. But each
    # is ±1.96 errors, and in that unit the misses have a root mean square of 1.
    value, low, high = np.transpose(estimates)
    spread = math.sqrt(np.mean((1.96 * (value - truth) / ((high - low) / 2)) ** 2))
    assert abs(spread - 1) < TOLERANCE / math.sqrt(2 * len(estimates)) < abs(spread / 1.5 - 1)


def test_when_every_run_is_an_outbreak_the_interval_is_students():
    without, under = np.random.default_rng(0).normal([[700], [500]], 30, (2, 12))
    found = paired.averted(without - under, without > 0, under > 0)
    assert found[1:] == pytest.approx(stats.ttest_rel(without, under).confidence_interval())


@pytest.mark.parametrize("coupled", [0, 0.6, 1])
def test_the_estimate_does_not_depend_on_how_closely_runs_are_paired(coupled):
    """Outbreaks of 700 with a chance of 0.5 become outbreaks of 500 with a chance of 0.4."""
    random, estimates = np.random.default_rng(1), []
    for _ in range(2000):
        luck, other_luck, shared = random.random((3, 200))
        without, under = luck < 0.5, np.where(shared < coupled, luck, other_luck) < 0.4
        sizes = random.normal([[700], [500]], 30, (2, 200)) * [without, under]
        estimates.append(paired.averted(sizes[0] - sizes[1], without, under))
    assert_covers(estimates, 700 - 500 * 0.4 / 0.5)


@pytest.mark.slow
def test_the_interval_covers_the_value_of_many_more_runs():
    policies = {
        "late": [ef.Measure(trigger=0.05, scale_general=0.5)],
        "from the first case": [ef.Measure(scale_general=0.7)],
    }
    found = ef.compare(TOWN, policies, population=600, runs=200 * 40, seed=1)
    without = found.runs.loc["Do nothing"]
    for name in policies:
        under = found.runs.loc[name]
        columns = (without.final_size - under.final_size, without.outbreak, under.outbreak)
        samples = zip(*(each.to_numpy().reshape(200, 40) for each in columns), strict=True)
        assert_covers([paired.averted(*each) for each in samples], found.summary.averted[name])


def test_measures_that_change_nothing_avert_nothing():
    policies = {"none": [], "idle": [ef.Measure(start=5)], "late": [ef.Measure(start=1e4, **STOP)]}
    found = ef.compare(TOWN, policies, population=3000, runs=200, seed=2).summary
    for name in ("none", "late"):
        outcomes = found.drop(columns=["r_0", "growth_rate"])
        assert outcomes.loc[name].equals(outcomes.iloc[0])
    assert (found.loc["Do nothing", "averted":"school_days"] == 0).all()
    assert abs(found.averted["idle"]) <= TOLERANCE * error_of(found.loc["idle"])


def test_luck_alone_is_not_taken_for_an_effect():
    """Over the outbreaks of doing nothing only, these unpaired runs would seem to avert half."""
    tables = {
        name: ef.run_epidemics(TOWN, 1000, 2000, seed)
        for seed, name in enumerate(["Do nothing", "the same"])
    }
    comparison = ef.Comparison(TOWN, {"the same": []}, tables)
    noted(comparison.warnings, "early_measure", "the same")
    found = comparison.summary
    same = found.loc["the same"]
    assert abs(same.averted) < TOLERANCE * error_of(same) < 0.2 * same.final_size
    assert same.final_size == pytest.approx(found.final_size["Do nothing"], rel=0.02)


def test_a_policy_from_the_first_case_has_the_exact_size_and_chance_of_the_model_it_leaves():
    measure = ef.Measure(scale_general=0.9, scale_school=0, teleworking_rate=0.2)
    left = replace(
        TOWN, beta_g=0.135, lambda_s=0, workplaces=ef.telework(TOWN.workplaces, "cap", 0.2)
    )
    found = ef.compare(TOWN, {"a": [measure]}, population=20_000, runs=1000, seed=3)
    for name, model in (("Do nothing", TOWN), ("a", left)):
        runs, row = found.runs.loc[name], found.summary.loc[name]
        sizes = runs.final_size[runs.outbreak]
        assert row.final_size == pytest.approx(sizes.mean())
        assert errors_from(sizes, 20_000 * ef.final_size(model)) < TOLERANCE
        assert errors_from(runs.outbreak, ef.outbreak_probability(model)) < TOLERANCE
        assert row.r_0 == pytest.approx(ef.basic_reproduction_number(model))
        assert row.growth_rate == pytest.approx(ef.growth_rate(model))
    chance = ef.outbreak_probability(left) / ef.outbreak_probability(TOWN)
    exact = 20_000 * (ef.final_size(TOWN) - chance * ef.final_size(left))
    assert abs(row.averted - exact) < TOLERANCE * error_of(row)


def test_a_policy_that_stops_the_epidemic_gets_the_credit_and_early_deaths_do_not_dilute_it():
    policies = {"late": [ef.Measure(trigger=0.01, **STOP)], "at once": [ef.Measure(**STOP)]}
    found = ef.compare(TOWN, policies, population=10_000, runs=100, seed=4).summary
    nothing, late, at_once = (row for _, row in found.iterrows())
    assert 20 < nothing.died_out == late.died_out == 100 - nothing.outbreaks < 80
    assert late.contained == late.outbreaks
    assert 100 < late.final_size < 300
    assert late.averted == pytest.approx(nothing.final_size - late.final_size)
    assert (at_once.outbreaks, math.isnan(at_once.final_size)) == (0, True)
    assert nothing.final_size - 6 <= at_once.averted < nothing.final_size


def test_peaks_and_bands_are_those_of_the_outbreaks():
    found = ef.compare(TOWN, {"a": []}, population=2000, runs=40, seed=5)
    runs = ef.simulate(TOWN, 2000, 40, 5).query("final_size - 1 > 60")
    assert found.summary.peak_size["a"] == pytest.approx(runs.peak_size.mean())
    assert found.summary.peak_time["a"] == runs.peak_time.median()
    curves = ef.simulate_curves(TOWN, 2000, 40, 5).set_index(["time", "run"]).infectious
    late = float(round(runs.duration.quantile(0.6)))  # when most are over
    for day in (20.0, late):
        cases = [curves.get((day, run), 0) for run in runs.index]
        expected = np.quantile(cases, [0.05, 0.25, 0.5, 0.75, 0.95])
        assert list(found.bands("a").loc[day]) == pytest.approx(expected)
