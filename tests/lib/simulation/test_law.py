"""The simulator's law, against exact solutions, a plain simulator and theory.

Tolerances are four standard errors. Each comparison is also shown to fail for a rate that is off
by 3 to 5 %.
"""

import threading
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import epifootprint as ef
from epifootprint.core.randomness import starting_states
from epifootprint.core.simulation.setup import Setup
from epifootprint.core.simulation.simulator import Simulator
from support.article import ALONE, each_reference_row, each_variant, scenario
from support.markov_chain import exact_means
from support.plain_simulator import plain_run
from support.sampling import TOLERANCE, errors_between, errors_from

BY_LAYER = ["infections_general", "infections_household", "infections_workplace"]
RATES = ["lambda_h", "lambda_w", "beta_g", "gamma"]
TINY = ef.Model(
    households=ef.Sizes({2: 1, 3: 1}),
    workplaces=ef.Sizes({1: 1, 4: 2}),
    lambda_h=1.1,
    lambda_w=0.2,  # slow enough that pairs share tickets
    beta_g=0.9,
    gamma=1.3,
)


def _exact(model):
    return np.delete(exact_means(model, 5), -2)  # without the schools


def _off(model, name, factor):
    return replace(model, **{name: getattr(model, name) * factor})


@cache
def _tiny_sample(model):
    runs = ef.simulate(model, population=5, runs=150_000, seed=5)
    sizes = runs["final_size"].to_numpy()[:, None] == np.arange(1, 6)
    return np.hstack([sizes, runs[[*BY_LAYER, "duration"]]])


@pytest.mark.parametrize(
    "variant",
    [
        {},
        pytest.param({"infection_exponent": 0.5}, marks=pytest.mark.slow),
        pytest.param(
            {"mu": 0.7, "period_shape": 2, "infection_exponent": 0.3}, marks=pytest.mark.slow
        ),
    ],
    ids=str,
)
def test_five_people_follow_the_full_markov_chain(variant):
    model = replace(TINY, **variant)
    assert errors_from(_tiny_sample(model), _exact(model)).max() < TOLERANCE


@pytest.mark.parametrize("name", RATES)
def test_the_markov_chain_tells_a_wrong_rate(name):
    assert errors_from(_tiny_sample(TINY), _exact(_off(TINY, name, 1.05))).max() > TOLERANCE


@pytest.mark.slow
@pytest.mark.parametrize(
    "variant", [{}, {"mu": 4, "period_shape": 0.6, "infection_exponent": 0.7}], ids=str
)
def test_peaks_match_a_plain_simulator(variant):
    model = scenario(5, **variant)
    rng = np.random.default_rng(6)
    plain = [plain_run(model, 500, 50, rng) for _ in range(400)]

    def errors(simulated):
        runs = ef.simulate(simulated, 500, runs=8000, seed=6, initial_infected=50)
        return errors_between(plain, runs[["final_size", "peak_size", "peak_time"]])

    assert errors(model).max() < TOLERANCE
    assert errors(_off(model, "gamma", 1.05)).max() > TOLERANCE


@pytest.mark.slow
@each_reference_row
def test_outbreaks_match_a_separate_implementation(model, row):
    runs = ef.simulate(model, runs=40, seed=7, initial_infected=100)
    for outcome in ("final", "peak"):
        sample = runs[f"{outcome}_size"] / 100_000
        theirs, spread = getattr(row, f"sim_{outcome}_size"), getattr(row, f"sim_{outcome}_sd")
        error = np.sqrt(sample.var() / len(sample) + spread**2 / row.sim_runs)
        assert abs(sample.mean() - theirs) < TOLERANCE * error


@each_variant
def test_final_sizes_match_theory(variant):
    model = scenario(6, **variant)
    # Forty first cases seldom die out, and add too little to matter.
    sample = (
        ef.simulate(model, 400_000, runs=30, seed=8, initial_infected=40)["final_size"] / 400_000
    )
    sample = sample[sample > 0.03]
    assert errors_from(sample, ef.final_size(model)) < TOLERANCE
    for name in RATES:
        assert errors_from(sample, ef.final_size(_off(model, name, 1.04))) > TOLERANCE


def test_a_calendar_of_crowded_days_matches_theory():
    model = scenario(1, period_shape=2)
    runs = ef.simulate(model, 400_000, runs=12, seed=14, initial_infected=20)
    assert runs["peak_size"].min() > 2 * 2**16
    sample = runs["final_size"] / 400_000
    assert errors_from(sample, ef.final_size(model)) < TOLERANCE
    assert errors_from(sample, ef.final_size(_off(model, "beta_g", 1.03))) > TOLERANCE


@pytest.mark.slow
def test_schools_match_theory():
    population = {"schools": ef.Sizes({25: 9, 300: 1}), "pupil_share": 0.3, "no_place_share": 0.2}
    model = scenario(6, **population, lambda_s=0.006)
    runs = ef.simulate(model, 1_000_000, runs=30, seed=9, initial_infected=40)
    assert (runs["infections_school"] > 0.1 * runs["final_size"]).all()
    sample = runs["final_size"] / 1e6
    assert errors_from(sample, ef.final_size(model)) < TOLERANCE
    for name in ("lambda_s", "lambda_w"):
        assert errors_from(sample, ef.final_size(_off(model, name, 1.04))) > TOLERANCE


@pytest.mark.slow
def test_very_large_workplaces_match_theory():
    model = scenario(6, workplaces=ef.Sizes({1: 300, 300: 1, 700: 1}), lambda_w=0.0015)
    sample = ef.simulate(model, 1_000_000, runs=30, seed=9, initial_infected=40)["final_size"] / 1e6
    assert errors_from(sample, ef.final_size(model)) < TOLERANCE
    assert errors_from(sample, ef.final_size(_off(model, "lambda_w", 1.03))) > TOLERANCE


@pytest.mark.slow
@pytest.mark.parametrize("variant", [{}, {"infection_exponent": 0.5}], ids=str)
def test_peaks_match_the_large_population_limit(variant):
    model = scenario(1, **variant)
    runs = ef.simulate(model, 1_000_000, runs=12, seed=10, initial_infected=10_000)
    sample = np.column_stack([runs["peak_size"] / 1e6, runs["peak_time"], runs["final_size"] / 1e6])

    def errors(solved):
        limit = ef.large_population_limit(solved, initial=0.01)
        return errors_from(sample, [limit.peak_size, limit.peak_time, limit.final_size])

    assert errors(model).max() < TOLERANCE
    assert errors(_off(model, "beta_g", 1.03)).max() > TOLERANCE


def _early_growth(model, runs=30):
    """Per run, the growth rate and the shares by layer from the 5,000th to the 50,000th case.

    In fewer people, cases would already meet in large workplaces often enough to move the shares.
    The rate is that of the infectious, since a running total also holds a constant from the start.
    """
    simulator, stop_early = Simulator(Setup(model, 100_000_000, 50), step=0.05), threading.Event()
    stop_early.set()
    for state in starting_states(11, runs):
        with pytest.raises(InterruptedError):
            simulator.run(state, stop_early)
        _, seen = simulator.snapshots()
        first, last = np.searchsorted(seen["infections"].sum(axis=1), [5_000, 50_000])
        growth = np.log(seen["infectious"][last] / seen["infectious"][first]) / (last - first)
        new = (seen["infections"][last] - seen["infections"][first])[:3]
        yield [growth / 0.05, *new / new.sum()]


@pytest.mark.slow
@each_variant
def test_early_growth_and_its_shares_match_theory(variant):
    model = scenario(1, **variant)
    sample = list(_early_growth(model))

    def errors(solved):
        return errors_from(sample, [ef.growth_rate(solved), *ef.observed_shares(solved)])

    assert errors(model).max() < TOLERANCE
    assert errors(_off(model, "beta_g", 1.04))[0] > TOLERANCE
    # The article's shares count generations, and are not what an observer sees.
    assert errors_from(sample, [0, *ef.reproduction_number(model)[1:]])[1:].min() > TOLERANCE


@pytest.mark.slow
@each_variant
def test_a_structure_larger_than_the_population_holds_everybody(variant):
    changes = {"households": ALONE, "beta_g": 0, "lambda_w": 0.4, "gamma": 2, **variant}
    model = scenario(1, workplaces=ef.Sizes({400: 1}), **changes)
    others = ef.simulate(model, population=8, runs=60_000, seed=12)["final_size"] - 1
    assert errors_from(others, ef.mean_infections(model, "workplaces")[8]) < TOLERANCE
    wrong = ef.mean_infections(_off(model, "lambda_w", 1.04), "workplaces")[8]
    assert errors_from(others, wrong) > TOLERANCE


@pytest.mark.slow
def test_two_people_share_the_three_rates():
    pair = ef.Sizes({2: 1})
    model = ef.Model(households=pair, workplaces=pair, lambda_h=1, lambda_w=2, beta_g=3, gamma=4)
    runs = ef.simulate(model, population=2, runs=100_000, seed=13)[BY_LAYER]
    assert errors_from(runs, [0.3, 0.1, 0.2]).max() < TOLERANCE
    assert errors_from(runs, 1.05 * np.array([0.3, 0.1, 0.2])).min() > TOLERANCE
