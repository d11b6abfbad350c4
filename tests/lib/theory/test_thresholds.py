"""R_I, the shares and the growth rate."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

import epifootprint as ef
from epifootprint.core.model import daytime_layer
from epifootprint.core.theory import gamma_transform
from epifootprint.core.theory.isolated import infection_times
from epifootprint.core.theory.pools import pools
from epifootprint.core.theory.structures import layer_mean, layer_transform
from study.published import published
from support import matrices, strategies
from support.article import ALONE, each_reference_row, scenario
from support.messages import refused

NUMBERS = range(1, 12)
small_models = strategies.extended_models(
    households=strategies.sizes(4),
    workplaces=strategies.sizes(6),
    beta_g=st.floats(0.01, 10),
    mu=strategies.latent_rates,
    infection_exponent=strategies.exponents,
)


@each_reference_row
def test_values_of_a_separate_implementation(model, row):
    assert ef.reproduction_number(model).r_i == pytest.approx(row.r_i, abs=1e-6)
    tolerance = 1e-6 if model.period_shape == 1 else 0.01 * row.growth_rate
    assert ef.growth_rate(model) == pytest.approx(row.growth_rate, abs=tolerance)


@pytest.mark.parametrize("number", NUMBERS)
def test_the_scenario_table(number):
    printed, found = published()["scenarios"][str(number)], ef.reproduction_number(scenario(number))
    assert ef.growth_rate(scenario(number)) == pytest.approx(printed["growth_rate"], abs=0.016)
    assert found.r_i == pytest.approx(printed["r_i"], abs=0.006)
    assert found[1:] == pytest.approx([printed[key] for key in ("p_g", "p_h", "p_w")], abs=0.002)


@pytest.mark.parametrize("number", NUMBERS)
def test_lambda_w_follows_from_the_printed_r_i_and_p_w(number):
    printed, model = published()["scenarios"][str(number)], scenario(number)
    wanted = printed["r_i"] * printed["p_w"] / (1 - printed["p_w"])
    around = (replace(model, lambda_w=model.lambda_w + d) for d in (-5e-6, 5e-6))
    low, high = (layer_mean(model, daytime_layer(each)) for each in around)
    assert low <= wanted <= high
    assert (round(model.lambda_w, 3) == printed["lambda_w"]) == (number != 5)


@given(small_models)
def test_r_i_and_the_shares_are_the_leading_eigenpair_of_the_articles_matrix(model):
    matrix, (r_i, *shares) = matrices.reproduction_matrix(model), ef.reproduction_number(model)
    assert r_i == pytest.approx(matrices.spectral_radius(matrix), rel=1e-9)
    assert matrix @ shares == pytest.approx(r_i * np.array(shares), rel=1e-9, abs=1e-12)
    assert sum(shares) == pytest.approx(1)


@given(small_models)
def test_the_articles_corrected_matrix_has_radius_one_at_the_growth_rate(model):
    matrix = matrices.household_matrix(model, ef.growth_rate(model))
    assert matrices.spectral_radius(matrix) == pytest.approx(1, rel=1e-7)
    assert sum(ef.observed_shares(model)) == pytest.approx(1)


def test_the_matrix_as_printed_does_not():
    model = scenario(6, workplaces=ef.Sizes({8: 1}), lambda_w=0.15)
    matrix = matrices.household_matrix(model, ef.growth_rate(model), as_printed=True)
    assert matrices.spectral_radius(matrix) > 1.1


@given(
    strategies.extended_models(mu=strategies.latent_rates, infection_exponent=strategies.exponents)
)
def test_the_growth_rate_has_the_sign_of_r_i_less_one(model):
    assert np.sign(ef.growth_rate(model)) == np.sign(ef.reproduction_number(model).r_i - 1)


@pytest.mark.parametrize("shape", [0.5, 2])
@pytest.mark.parametrize("r_i", [1 - 1e-9, 1 + 1e-9])
def test_so_it_has_under_gamma_periods_next_to_the_threshold(shape, r_i):
    pairs = ef.Sizes({2: 1})
    model = ef.calibrate(pairs, pairs, p_g=0.5, p_h=0.25, p_w=0.25, r_i=r_i, period_shape=shape)
    assert np.sign(ef.growth_rate(model)) == np.sign(r_i - 1)


def test_the_two_kinds_of_share_in_scenario_1():
    assert ef.reproduction_number(scenario(1))[1:] == pytest.approx((0.400, 0.422, 0.179), abs=5e-4)
    assert ef.observed_shares(scenario(1)) == pytest.approx((0.286, 0.616, 0.098), abs=5e-4)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"beta_g": 2, "gamma": 0.5}, 1.5),
        ({"beta_g": 2, "mu": 1}, math.sqrt(2) - 1),  # the article's misprinted transform gives 1
        ({"beta_g": 3, "period_shape": 2}, (math.sqrt(33) - 1) / 2),
        ({"beta_g": 1}, 0),
        ({"beta_g": 1e12, "gamma": 1e-12}, 1e12),
        ({"beta_g": 0, "gamma": 2}, -2),
        ({"beta_g": 0, "mu": 0.3}, -0.3),
        ({"beta_g": 0, "period_shape": 0.5}, -0.5),
    ],
)
def test_growth_without_structures(changes, expected):
    model = scenario(1, households=ALONE, workplaces=ALONE, **changes)
    assert ef.growth_rate(model) == pytest.approx(expected, rel=1e-12)


def test_infection_that_cannot_leave_a_structure():
    model = scenario(1, beta_g=0, lambda_w=0)
    assert ef.reproduction_number(model) == (0, 0, 0, 0)
    assert ef.growth_rate(model) == -1
    assert ef.observed_shares(model) == (0, 0, 0)


@pytest.mark.parametrize(
    ("sizes", "rate", "mu"),
    [
        (ef.REFERENCE_WORKPLACES, 0.02865, None),
        (ef.REFERENCE_HOUSEHOLDS, 0.653, 0.5),
        (ef.Sizes({47: 1}), 0.02, None),  # between two simulated sizes
        (ef.Sizes({300: 1}), 0.003, None),
    ],
)
@pytest.mark.parametrize("u", [-0.05, 0.3, 2.5])
def test_the_simulated_transform_is_right_where_the_exact_one_is_known(sizes, rate, mu, u):
    model = scenario(1, workplaces=sizes, lambda_w=rate, mu=mu)
    means = np.array([0, *ef.mean_infections(model, "workplaces").values()])
    simulated = gamma_transform.simulated_transform(
        model, *pools(model, daytime_layer(model)), means
    )
    assert simulated(u) == pytest.approx(layer_transform(model, daytime_layer(model))(u), rel=0.01)


def test_gamma_periods_are_not_simulated_again_for_another_distribution():
    model = scenario(6, period_shape=2)
    first, simulations = ef.growth_rate(model), infection_times.cache_info().misses
    assert ef.growth_rate(replace(model, workplaces=ef.random_sizes(7, 50))) < first
    assert infection_times.cache_info().misses == simulations
    infection_times.cache_clear()
    gamma_transform._laws.cache_clear()
    assert ef.growth_rate(model) == first


@pytest.mark.parametrize("function", [ef.reproduction_number, ef.growth_rate, ef.final_size])
def test_a_combination_without_a_method_points_to_simulation(function):
    with refused("no_method", "simulate"):
        function(scenario(1, period_shape=2, infection_exponent=0.5))


def test_far_below_the_threshold_after_a_latent_period():
    """The search for r passes close to −μ, where the transform of a large workplace is immense."""
    model = scenario(1, lambda_h=1, lambda_w=0.0005, beta_g=0.02, mu=0.5)
    assert -0.5 < ef.growth_rate(model) < 0
    assert sum(ef.observed_shares(model)) == pytest.approx(1)


@pytest.mark.parametrize("shape", [0.5, 2])
@pytest.mark.parametrize(("rate", "beta_g"), [(0.05, 0.1), (0.5, 0.4), (2, 2)])
def test_gamma_periods_in_pairs_where_the_transform_has_a_formula(shape, rate, beta_g):
    def survival_transform(u):
        return (1 - (1 + u / shape) ** -shape) / u

    def equation(r):
        pair = rate * survival_transform(r + rate)
        return beta_g * survival_transform(r) + 2 * pair / (1 + pair) - 1

    pairs = {"households": {2: 1}, "workplaces": {2: 1}, "lambda_h": rate, "lambda_w": rate}
    found = ef.growth_rate(ef.Model(**pairs, beta_g=beta_g, period_shape=shape))
    assert found == pytest.approx(brentq(equation, -0.9999 * shape, 20), rel=0.01, abs=0.002)
