"""What `simulate` and `trace_epidemic` return, at the edges too."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import epifootprint as ef
from epifootprint.core.simulation import simulator
from support import strategies
from support.article import ALONE, each_variant, scenario
from support.messages import refused
from support.sampling import TOLERANCE, errors_from

any_model = strategies.models(
    workplaces=strategies.sizes(400),
    mu=strategies.latent_rates,
    period_shape=strategies.shapes,
    infection_exponent=strategies.exponents,
)


@given(any_model, st.integers(1, 600), st.integers(1, 5), st.integers(0, 2**64))
def test_a_trace_is_consistent_with_itself_and_with_its_run(model, population, initial, seed):
    initial = min(initial, population)
    (run,) = ef.simulate(model, population, 1, seed, initial).itertuples()
    trace = ef.trace_epidemic(model, population, seed, initial)
    course, cases = trace.trajectory, trace.cases

    assert initial <= run.peak_size <= run.final_size == len(cases) <= population
    assert (course.iloc[:, 1:].sum(axis=1) == population).all()
    assert (course >= 0).all(axis=None)
    assert course["time"].is_monotonic_increasing
    assert course.iloc[-1].tolist() == [run.duration, population - len(cases), 0, 0, len(cases)]
    if model.period_shape >= 1:  # or else a period can be too short to move the clock
        assert course.loc[course["infectious"].idxmax(), "time"] == run.peak_time
        assert course["infectious"].max() == run.peak_size

    rates = {"general": model.beta_g, "household": model.lambda_h, "workplace": model.lambda_w}
    for layer, rate in rates.items():
        infected = cases[cases["layer"] == layer]
        assert len(infected) == getattr(run, f"infections_{layer}")
        assert rate > 0 or infected.empty
        sources = cases.loc[infected["infector"]].set_axis(infected.index)
        assert (
            infected["infection_time"]
            .between(sources["onset_time"], sources["recovery_time"])
            .all()
        )
        if layer != "general":
            assert (sources[layer] == infected[layer]).all()
            assert (cases.groupby(layer)[layer].transform("size") <= cases[f"{layer}_size"]).all()


def test_every_infectious_person_is_as_likely_to_be_the_infector():
    model = scenario(1, households=ALONE, workplaces=ALONE, beta_g=3)
    cases = ef.trace_epidemic(model, 3000, seed=1, initial_infected=50).cases
    ranks = []
    for case in cases.iloc[50:].itertuples():
        now = case.infection_time
        active = cases.index[(cases["onset_time"] < now) & (now < cases["recovery_time"])]
        ranks.append((active.get_loc(case.infector) + 0.5) / len(active))
    assert errors_from(ranks, 0.5) < TOLERANCE < errors_from(ranks, 0.54)


@each_variant
def test_rows_depend_on_the_seed_alone(variant, monkeypatch):
    model = scenario(1, **variant)
    runs = ef.simulate(model, 3000, runs=12, seed=3)
    pd.testing.assert_frame_equal(runs, ef.simulate(model, 3000, runs=12, seed=3, threads=3))
    pd.testing.assert_frame_equal(runs[:5], ef.simulate(model, 3000, runs=5, seed=3))
    assert not runs.equals(ef.simulate(model, 3000, runs=12, seed=4))
    alone = ef.simulate(model, 3000, runs=2, seed=[8, 3])
    assert alone.iloc[1].tolist() == runs.iloc[0].tolist()
    monkeypatch.setattr(simulator, "_STEPS_PER_CALL", 7)
    pd.testing.assert_frame_equal(runs, ef.simulate(model, 3000, runs=12, seed=3))


def test_a_change_in_the_unit_of_time_changes_only_the_times():
    model = scenario(5, mu=0.5, period_shape=2)
    names = ("lambda_h", "lambda_w", "beta_g", "gamma", "mu")
    faster = replace(model, **{name: 4 * getattr(model, name) for name in names})
    expected = ef.simulate(model, 2000, runs=8)
    expected[["peak_time", "duration"]] /= 4
    pd.testing.assert_frame_equal(ef.simulate(faster, 2000, runs=8), expected)


@pytest.mark.slow
@each_variant
@pytest.mark.parametrize(
    ("changes", "population"),
    [
        ({"lambda_h": 0, "lambda_w": 0, "beta_g": 0}, 100),
        ({"households": ALONE, "workplaces": ALONE, "beta_g": 0}, 100),
        ({}, 1),
    ],
)
def test_a_case_that_cannot_spread_lasts_one_infectious_period(variant, changes, population):
    runs = ef.simulate(scenario(1, gamma=0.25, **changes, **variant), population, runs=40_000)
    assert (runs[["final_size", "peak_size"]] == 1).all(axis=None)
    assert errors_from(runs["duration"], 4) < TOLERANCE < errors_from(runs["duration"], 4.2)


@pytest.mark.parametrize("shape", [1e-3, 1, 1e9])
def test_extreme_rates_and_the_largest_structures(shape):
    schools = ef.Sizes({2000: 1})
    model = scenario(1, workplaces=schools, lambda_w=1e12, lambda_h=1e12, period_shape=shape)
    runs = ef.simulate(model, 20_000, runs=3, initial_infected=2000)
    assert (runs["final_size"] == 20_000).all()


def test_progress_is_told_of_each_run():
    calls = []
    ef.simulate(scenario(1), 100, runs=7, threads=2, progress=lambda: calls.append(1))
    assert len(calls) == 7


@pytest.mark.parametrize(
    ("arguments", "kind", "named"),
    [
        ({"population": 0}, "invalid", ["population"]),
        ({"population": 10**10}, "invalid", ["population", "1,000,000,000"]),
        ({"population": 10, "initial_infected": 11}, "invalid", ["initial_infected", 10, 11]),
        ({"runs": 1.5}, "invalid", ["runs", 1.5]),
        ({"seed": -1}, "invalid", ["seed", -1]),
        ({"threads": 0}, "invalid", ["threads"]),
        ({"population": 10**9, "runs": 1000, "threads": 1000}, "too_large", ["threads=1000", "GB"]),
        ({"runs": 10**15}, "too_large", [f"runs={10**15:,}", "GB"]),
    ],
)
def test_bad_arguments_are_refused(arguments, kind, named):
    with refused(kind, *named):
        ef.simulate(scenario(1), **arguments)


def test_the_memory_estimate_covers_what_is_allocated():
    model = scenario(1, mu=1, period_shape=2)
    machine = simulator.Simulator(simulator.Setup(model, 200_000))
    machine.run(np.uint64(1))
    parts = [*machine._epidemic, *machine._calendar]
    allocated = sum(part.nbytes for part in parts if isinstance(part, np.ndarray))
    assert allocated / 200_000 == pytest.approx(simulator.bytes_per_person(model), rel=0.05)


def test_initial_cases_are_all_infectious_at_once_even_if_their_periods_round_to_zero():
    runs = ef.simulate(scenario(1, period_shape=1e-3), 1000, runs=20, initial_infected=10)
    assert (runs["peak_size"] >= 10).all()


@pytest.mark.parametrize(("changes", "course"), [({"mu": 1e-12}, {}), ({}, {"imports": 1e-12})])
def test_a_gamma_period_that_rounding_would_lose_is_refused(changes, course):
    with refused("too_large", options=["gamma", "mu", "days"]):
        ef.simulate(scenario(1, period_shape=2, **changes), 100, days=1e13, **course)
