"""`imports`, `days` and `infected_so_far`.

Tolerances are four standard errors, and each comparison is shown to fail for a small change.
"""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import binom

import epifootprint as ef
from support.markov_chain import exact_means_with_imports
from support.messages import refused
from support.policies import TOWN
from support.sampling import TOLERANCE, errors_between, errors_from
from support.textbook import household_final_sizes

LAYERS = ("general", "household", "workplace", "school", "imported")
BY_LAYER = [f"infections_{layer}" for layer in LAYERS]
NO_SPREAD = replace(TOWN, lambda_h=0, lambda_w=0, lambda_s=0, beta_g=0)
TINY = ef.Model(
    households={2: 1, 3: 1},
    workplaces={1: 1, 2: 3},
    schools={2: 1},
    pupil_share=0.5,
    lambda_h=1.1,
    lambda_w=0.8,
    lambda_s=2.0,
    beta_g=0.9,
    gamma=1.3,
)
VARIANTS = [{}, {"mu": 0.7, "infection_exponent": 0.3}, {"period_shape": 2, "immune_share": 0.2}]


def _shares(values, most):
    return np.asarray(values)[:, None] == np.arange(most + 1)


@pytest.mark.slow
@pytest.mark.parametrize("variant", [{}, {"mu": 0.5}, {"period_shape": 3}], ids=str)
def test_imports_alone_infect_a_binomial_number(variant):
    model = replace(NO_SPREAD, immune_share=0.25, **variant)
    runs = ef.simulate(model, 6, 30_000, initial_infected=0, imports=0.3, days=20)
    assert runs.final_size.equals(runs.infections_imported)
    assert (runs.duration == 20).all()

    def errors(imports):
        law = binom(6, 0.75 * -np.expm1(-imports * 20 / 6))
        return errors_from(_shares(runs.final_size, 6), law.pmf(range(7))).max()

    assert errors(0.3) < TOLERANCE < errors(0.3 * 1.04)


def test_imports_follow_a_vaccination_and_no_other_measure():
    measure = ef.Measure(start=10, vaccinate=0.5, scale_general=0, teleworking_rate=0.8)
    runs = ef.simulate(NO_SPREAD, 5000, 200, 1, 0, imports=100, days=30, measures=[measure])
    before, after = np.exp(-100 / 5000 * np.array([10, 20]))
    expected = 5000 * (1 - before + before * 0.5 * (1 - after))
    assert errors_from(runs.final_size, expected) < TOLERANCE
    assert errors_from(runs.final_size, 1.02 * expected) > TOLERANCE


@pytest.mark.slow
@pytest.mark.parametrize("shape", [1, 3])
def test_households_alone_have_the_final_size_of_longini_and_koopman(shape):
    """Outbreaks at home are so quick that hardly any is under way when the run is stopped."""
    model = ef.Model(
        households={4: 1}, workplaces={1: 1}, lambda_h=400, lambda_w=0, beta_g=0, gamma=1000
    )
    model = replace(model, period_shape=shape)
    runs = ef.simulate(model, 4, 40_000, initial_infected=0, imports=0.02, days=50)

    def errors(rate, escape):
        law = household_final_sizes(4, 0, rate, shape, escape)
        return errors_from(_shares(runs.final_size, 4), law).max()

    assert errors(0.4, np.exp(-0.25)) < TOLERANCE
    assert min(errors(0.4 * 1.08, np.exp(-0.25)), errors(0.4, np.exp(-0.26))) > TOLERANCE


@pytest.mark.slow
@pytest.mark.parametrize("variant", VARIANTS, ids=str)
def test_imports_follow_the_full_markov_chain(variant):
    model = replace(TINY, **variant)
    runs = ef.simulate(model, 4, 60_000, seed=5, initial_infected=0, imports=0.8, days=2.5)
    sample = np.hstack([_shares(runs.final_size, 4), runs[BY_LAYER]])
    assert errors_from(sample, exact_means_with_imports(model, 4, 0.8, 2.5)).max() < TOLERANCE
    assert errors_from(sample, exact_means_with_imports(model, 4, 0.83, 2.5)).max() > TOLERANCE


@settings(max_examples=25, deadline=None)
@given(st.sampled_from(VARIANTS), st.integers(0, 99), st.integers(1, 60))
def test_a_run_that_is_stopped_is_the_start_of_the_whole_run(variant, seed, days):
    arguments = replace(TOWN, **variant), 2000, 1, seed, 5
    whole = ef.simulate_curves(*arguments)
    runs, curves = ef.run_epidemics(*arguments, days=days)
    pd.testing.assert_frame_equal(curves, whole[whole.time <= days])
    assert runs.final_size[0] == curves.iloc[-1][["exposed", "infectious", "recovered"]].sum()
    assert runs.duration[0] == min(days, ef.simulate(*arguments).duration[0])
    assert "infections_imported" not in runs


def test_curves_end_at_days_between_two_steps():
    curves = ef.simulate_curves(TOWN, 2000, initial_infected=50, days=2.5)
    assert list(curves.time) == [0, 1, 2, 2.5]


def _from_the_moment(model, share, runs, seed, measure):
    """Plain runs that reach the share, in which the measure is triggered by it."""
    triggered = [replace(measure, trigger=share)]
    plain = ef.simulate(model, 1000, runs, seed, 2, measures=triggered).dropna(subset="start_1")
    for column in ("peak_time", "duration"):
        plain[column] -= plain.start_1
    return plain


@pytest.mark.slow
@pytest.mark.parametrize("variant", VARIANTS, ids=str)
def test_a_run_from_a_share_is_a_plain_run_seen_from_that_moment(variant):
    model, columns = replace(TOWN, **variant), ["final_size", "peak_size", "peak_time", "duration"]
    columns += BY_LAYER[:-1]
    measure = ef.Measure(duration=10, scale_general=0.3, teleworking_rate=0.5)
    runs = ef.simulate(model, 1000, 6000, 1, 2, infected_so_far=0.1, measures=[measure])
    assert (runs.start_1 == 0).all()
    same, later = (_from_the_moment(model, share, 9000, 2, measure) for share in (0.1, 0.115))
    assert errors_between(runs[columns], same[columns]).max() < TOLERANCE
    assert errors_between(runs[columns], later[columns]).max() > TOLERANCE


@settings(max_examples=25, deadline=None)
@given(st.sampled_from(VARIANTS), st.integers(0, 99), st.sampled_from([0.001, 0.02, 0.07]))
def test_curves_pass_through_the_share_at_time_0_and_change_no_run(variant, seed, share):
    arguments = replace(TOWN, **variant), 1000, 2, seed
    course = {"infected_so_far": share, "imports": 2, "days": 15}
    runs, curves = ef.run_epidemics(*arguments, **course, step=0.5)
    assert runs.equals(ef.simulate(*arguments, **course))
    infected = curves.exposed + curves.infectious + curves.recovered
    assert list(infected[curves.time == 0]) == [round(1000 * share)] * 2
    assert (curves.groupby("run").time.diff().dropna() == 0.5).all()
    assert not curves.infections_imported[curves.time <= 0].any()
    assert curves.groupby("run")[BY_LAYER].sum().equals(runs[BY_LAYER])


@pytest.mark.parametrize(
    ("arguments", "kind", "named"),
    [
        ({"imports": 1}, "missing", ["imports", "days"]),
        ({"imports": -1, "days": 1}, "invalid", ["imports", -1]),
        ({"days": 0}, "invalid", ["days"]),
        ({"infected_so_far": 5}, "invalid", ["infected_so_far", 5]),
        ({"infected_so_far": 0.99}, "out_of_reach", ["infected_so_far", 0.99]),
        ({"initial_infected": 0}, "invalid", ["initial_infected"]),
    ],
)
def test_bad_arguments_are_refused_by_name(arguments, kind, named):
    with refused(kind, *named, options=["days"] if kind == "missing" else []):
        ef.simulate(TOWN, 1000, **arguments)
