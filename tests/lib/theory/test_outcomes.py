"""The exact final size, the large-population limit and the reduced model."""

import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.special import lambertw

import epifootprint as ef
from epifootprint.core.theory import sweeps
from epifootprint.core.theory.susceptibility import set_sizes
from support import matrices, strategies
from support.article import ALONE, REFERENCE, each_reference_row, each_variant, scenario
from support.messages import refused


@each_reference_row
def test_values_of_a_separate_implementation(model, row):
    tolerance = 1e-6 if model.infection_exponent == 1 else 3e-4
    assert ef.final_size(model) == pytest.approx(row.final_size, abs=tolerance)
    if not math.isnan(row.limit_peak_size):
        limit = ef.large_population_limit(model, initial=1e-6)
        assert limit.peak_size == pytest.approx(row.limit_peak_size, abs=3e-4)
        assert limit.final_size == pytest.approx(row.final_size, abs=3e-4)


@pytest.mark.parametrize(("size", "rate"), [(50, 0.03), (700, 0.0015), (700, 5.0), (700, 1e-9)])
def test_susceptibility_sets_are_stable_in_large_structures(size, rate):
    chances = set_sizes(size, rate, 1.0)[1:]
    assert chances.min() >= 0
    assert chances.sum(axis=1) == pytest.approx(1, abs=1e-9)
    swept = sweeps.transforms(size, rate, 1.0, None, 1.0, 0.0)[1:]
    assert chances @ np.arange(size) == pytest.approx(swept, rel=1e-8)


@given(strategies.extended_models(mu=strategies.latent_rates))
def test_the_limit_ends_at_the_exact_final_size(model):
    if abs(ef.reproduction_number(model).r_i - 1) > 0.02:
        limit = ef.large_population_limit(model, initial=1e-10)
        assert limit.final_size == pytest.approx(ef.final_size(model), abs=1e-5)


@pytest.mark.parametrize(
    "changes",
    [
        {
            "households": {2: 1},
            "workplaces": {1: 1, 3: 1},
            "lambda_h": 3,
            "lambda_w": 100,
            "beta_g": 0,
        },
        {"workplaces": {1: 3, 2: 1}, "lambda_h": 1e3, "lambda_w": 1e3, "beta_g": 0.1},
        {"workplaces": {1: 3, 2: 1}, "lambda_h": 1e6, "lambda_w": 1e6, "beta_g": 0.1},
    ],
)
def test_so_it_does_when_both_layers_are_fast(changes):
    model = scenario(1, **changes)
    limit = ef.large_population_limit(model, initial=1e-14)
    assert limit.final_size == pytest.approx(ef.final_size(model), abs=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rate", "changes"),
    [
        ("lambda_w", {"workplaces": {1: 100, 300: 1}}),
        ("lambda_s", {"schools": {25: 9, 300: 1}, "pupil_share": 0.3, "no_place_share": 0.2}),
    ],
    ids=["workplaces", "schools"],
)
def test_so_it_does_for_workplaces_and_schools_of_300(rate, changes):
    model = scenario(6, **changes, **{rate: 0.003})
    limit = ef.large_population_limit(model, initial=1e-9)
    assert limit.final_size == pytest.approx(ef.final_size(model), abs=1e-5)
    faster = replace(model, **{rate: 0.00303})
    assert limit.final_size != pytest.approx(ef.final_size(faster), abs=1e-5)


@given(strategies.extended_models(period_shape=strategies.shapes), st.floats(0.1, 10))
def test_the_final_size_is_positive_above_the_threshold_and_ignores_latency(model, mu):
    size = ef.final_size(model)
    assert (size > 0) == (ef.reproduction_number(model).r_i > 1)
    assert size == ef.final_size(replace(model, mu=mu)) <= 1
    assert size <= ef.final_size(replace(model, beta_g=model.beta_g + 0.1)) + 1e-12


@pytest.mark.parametrize("excess", [1e-9, 1e-5])
def test_just_above_the_threshold_without_structures(excess):
    model = scenario(1, households=ALONE, workplaces=ALONE, beta_g=1 + excess)
    assert ef.final_size(model) == pytest.approx(2 * excess - 8 / 3 * excess**2, rel=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("exponent", [1, 0.5])
def test_just_above_the_threshold_the_size_is_proportional_to_the_excess(exponent):
    def slope(excess, exponent):
        targets = {"p_g": 0.3, "p_h": 0.4, "p_w": 0.3, "r_i": 1 + excess}
        return (
            ef.final_size(ef.calibrate(**REFERENCE, **targets, infection_exponent=exponent))
            / excess
        )

    assert slope(1e-9, exponent) == pytest.approx(slope(1e-4, exponent), rel=1e-3)
    # Two methods that share nothing: extrapolating the limit, and the generating functions.
    assert slope(1e-6, 1 - 1e-12) == pytest.approx(slope(1e-6, 1), rel=1e-3)


def _plain_limit(model, initial, times):
    """The shares exposed and infectious, from the equations written state by state.

    Each size of each kind has states of its own, and its immune members start as recovered.
    """
    immune, mu, start, rates = model.immune_share, model.mu, {}, {}
    chances = [1 - initial - immune, initial, immune]
    for x, layer in enumerate(matrices.structures(model)):
        for n, (share, k, rates[x, n]) in enumerate(layer):
            for s, e, i in product(range(k + 1), range(k + 1 if mu else 1), range(k + 1)):
                if s + e + i <= k:
                    counts = [s, i, k - s - i]
                    ways = math.factorial(k) / math.prod(map(math.factorial, counts))
                    start[x, n, s, e, i] = (
                        (e == 0) * share / k * ways * np.prod(np.power(chances, counts))
                    )
    index = {state: n for n, state in enumerate(start)}
    layer, _, s, e, i = np.array(list(start)).T
    own = np.array([rates[state[:2]] for state in start]) * s * i**model.infection_exponent
    infection = (-1, 1, 0) if mu else (-1, 0, 1)
    targets = [
        [index.get((*state[:2], *np.add(state[2:], move)), 0) for state in start]
        for move in (infection, (0, -1, 1), (0, 0, -1))
    ]
    susceptible, exposed, infectious = (count * (layer == 0) for count in (s, e, i))

    def slopes(_, density):
        tau = np.bincount(layer, own * density)
        outside = model.beta_g * (infectious @ density) + tau[1 - layer] / (susceptible @ density)
        flows = density * np.array([own + s * outside, (mu or 0) * e, model.gamma * i])
        return np.bincount(np.ravel(targets), flows.ravel(), len(density)) - flows.sum(axis=0)

    first = list(start.values())
    path = solve_ivp(slopes, (0, times[-1]), first, t_eval=times, rtol=1e-9, atol=1e-12).y
    return np.column_stack([exposed @ path, infectious @ path])


_POPULATION = {"schools": {4: 1, 5: 1}, "lambda_s": 0.6, "pupil_share": 0.3, "no_place_share": 0.2}
_POPULATION |= {"household_dilution": 0.6, "immune_share": 0.15}


@pytest.mark.parametrize("population", [{}, _POPULATION], ids=["article", "extended"])
@pytest.mark.parametrize("mu", [None, 2.5])
@pytest.mark.parametrize("exponent", [1, 0.5])
def test_the_limit_follows_its_equations(exponent, mu, population):
    changes = {"workplaces": ef.Sizes({1: 1, 7: 1}), "lambda_w": 0.3, "gamma": 1.4, "lambda_h": 3}
    model = scenario(1, infection_exponent=exponent, mu=mu, beta_g=1.5, **changes, **population)
    limit = ef.large_population_limit(model)
    curve = limit.curve[limit.curve["time"] < 8]
    assert curve[["exposed", "infectious"]].to_numpy() == pytest.approx(
        _plain_limit(model, 0.01, curve["time"].to_numpy()), abs=1e-5
    )
    assert curve.iloc[:, 1:].sum(axis=1).to_numpy() == pytest.approx(1)
    around = _plain_limit(model, 0.01, limit.peak_time + np.array([-0.005, 0, 0.005]))[:, 1]
    assert around.argmax() == 1
    assert around[1] == pytest.approx(limit.peak_size, abs=1e-5)


def test_a_latent_period_changes_the_final_size_only_under_sublinear_rates():
    model = scenario(5, workplaces={1: 1, 8: 1}, lambda_w=0.3, beta_g=0.5, infection_exponent=0.5)
    size = ef.final_size(model)
    assert ef.final_size(replace(model, mu=1e5)) == pytest.approx(size, abs=2e-5)
    # Cases overlap less, and so hinder each other less.
    linear = ef.final_size(replace(model, infection_exponent=1))
    assert ef.final_size(replace(model, infection_exponent=1, mu=0.5)) == linear
    assert size + 0.005 < ef.final_size(replace(model, mu=0.5)) < linear


def _early_slope(course, low, high):
    rising = course.curve[course.curve["time"] < course.peak_time]
    early = rising[rising["infectious"].between(low, high)]
    return np.polyfit(early["time"], np.log(early["infectious"]), 1)[0]


@pytest.mark.slow
@pytest.mark.parametrize("exponent", [1, 0.5])
@pytest.mark.parametrize("number", [1, 2, 6, 10])
def test_the_limits_early_slope_is_the_growth_rate(number, exponent):
    model = scenario(number, infection_exponent=exponent)
    slope = _early_slope(ef.large_population_limit(model, initial=1e-15), 1e-10, 1e-8)
    assert slope == pytest.approx(ef.growth_rate(model), rel=1e-3)


def test_so_it_is_after_a_latent_period_in_the_extended_population():
    model = scenario(1, workplaces={9: 1}, mu=0.7, infection_exponent=0.5, **_POPULATION)
    for solve in (ef.large_population_limit, ef.reduced_epidemic):
        slope = _early_slope(solve(model, initial=1e-15), 1e-9, 1e-7)
        assert slope == pytest.approx(ef.growth_rate(model), rel=1e-3)


def test_the_limit_refuses_a_gamma_period():
    with refused("no_method", "Gamma", "simulate"):
        ef.large_population_limit(scenario(1, period_shape=2))


@each_variant
def test_the_reduced_model_grows_at_the_growth_rate(variant):
    model = scenario(5, gamma=0.8, **variant)
    slope = _early_slope(ef.reduced_epidemic(model, initial=1e-12), 1e-8, 1e-6)
    assert slope == pytest.approx(ef.growth_rate(model), rel=1e-4)


@pytest.mark.parametrize("initial", [1e-9, 0.01])
@pytest.mark.parametrize("number", [1, 6, 11])
def test_the_reduced_model_has_the_textbook_peak_and_final_size(number, initial):
    model = scenario(number, gamma=0.5)
    r_0, course = 1 + ef.growth_rate(model) / 0.5, ef.reduced_epidemic(model, initial)
    escaped = -lambertw(-r_0 * (1 - initial) * math.exp(-r_0)).real / r_0
    assert course.peak_size == pytest.approx(
        1 - (1 + math.log(r_0 * (1 - initial))) / r_0, abs=1e-6
    )
    assert course.final_size == pytest.approx(1 - escaped, abs=1e-9)
    assert course.curve["recovered"].iloc[-1] == pytest.approx(course.final_size, abs=1e-5)


def test_the_reduced_model_overshoots_scenario_1_by_more_than_five_points():
    overshoot = ef.reduced_epidemic(scenario(1), 1e-5).final_size - ef.final_size(scenario(1))
    assert overshoot == pytest.approx(0.057, abs=5e-4)


@pytest.mark.parametrize("solve", [ef.reduced_epidemic, ef.large_population_limit])
class TestCourses:
    def test_without_spread_the_first_cases_are_all(self, solve):
        course = solve(scenario(1, lambda_h=0, lambda_w=0, beta_g=0), 0.2)
        assert (course.peak_size, course.peak_time, course.final_size) == pytest.approx(
            (0.2, 0, 0.2)
        )

    def test_everybody_infectious_at_first(self, solve):
        course = solve(scenario(1), 1)
        assert (course.peak_size, course.final_size) == pytest.approx((1, 1))

    def test_the_immune_stay_apart(self, solve):
        homogeneous = scenario(1, households=ALONE, workplaces=ALONE, beta_g=4, immune_share=0.5)
        course = solve(homogeneous, 1e-9)
        assert course.peak_size == pytest.approx((1 - (1 + math.log(2)) / 2) / 2, abs=1e-5)
        assert course.curve.iloc[0, 1:].tolist() == pytest.approx([0.5 - 1e-9, 0, 1e-9, 0, 0.5])
        with refused("invalid", "initial", 0.5, 0.6):
            solve(homogeneous, 0.6)

    def test_compartments_add_up_under_extreme_rates(self, solve):
        course = solve(scenario(1, lambda_h=1e6, beta_g=1e4))
        assert course.curve.iloc[:, 1:].sum(axis=1).to_numpy() == pytest.approx(1, abs=1e-4)
        assert 0.99 < course.peak_size <= course.final_size <= 1

    @pytest.mark.parametrize("initial", [0, 1.5, math.nan])
    def test_a_bad_start_is_refused(self, solve, initial):
        with refused("invalid", "initial", initial):
            solve(scenario(1), initial)
