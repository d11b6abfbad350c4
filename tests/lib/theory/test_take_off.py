"""R_0, the chance of an outbreak and the vaccination threshold."""

import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import epifootprint as ef
from epifootprint.core.model import daytime_layer
from epifootprint.core.theory.structures import layer_mean
from epifootprint.exact import contacts
from epifootprint.exact.ranks import rank_transform
from support import strategies, textbook
from support.article import ALONE, REFERENCE, scenario
from support.messages import refused
from support.sampling import TOLERANCE, errors_from

EXTENDED = scenario(
    6,
    workplaces={1: 2, 3: 2, 8: 1},
    lambda_w=0.15,
    beta_g=1.1,
    gamma=0.9,
    schools={6: 1},
    lambda_s=0.25,
    pupil_share=0.2,
    no_place_share=0.3,
    household_dilution=0.7,
    immune_share=0.1,
)
any_model = strategies.extended_models(period_shape=strategies.shapes)


def test_the_figures_of_scenario_6():
    assert ef.basic_reproduction_number(scenario(6)) == pytest.approx(1.42, abs=0.005)
    assert ef.outbreak_probability(scenario(6)) == pytest.approx(0.3584, abs=5e-5)
    assert ef.outbreak_probability(scenario(6, period_shape=0.5)) == pytest.approx(0.2276, abs=5e-5)


@pytest.mark.parametrize(
    ("lambda_h", "beta_g"), [(0.125, 0.6336), (0.1875, 0.5321), (0.5, 0.3296), (1.25, 0.2429)]
)
def test_the_thresholds_of_ball_mollison_and_scalia_tomba(lambda_h, beta_g):
    homes = {"households": {5: 1}, "workplaces": ALONE, "lambda_h": lambda_h, "lambda_w": 0}
    below, above = (ef.Model(**homes, beta_g=beta_g + d) for d in (-5e-5, 5e-5))
    assert ef.basic_reproduction_number(below) < 1 < ef.basic_reproduction_number(above)
    assert ef.outbreak_probability(below) == 0 < ef.outbreak_probability(above)
    assert ef.vaccination_threshold(below) == 0 < ef.vaccination_threshold(above)


@given(
    strategies.extended_models(
        workplaces=strategies.sizes(6), beta_g=st.floats(0.1, 10), period_shape=strategies.shapes
    )
)
def test_r_0_follows_its_recursion(model):
    expected = textbook.basic_reproduction_number(model)
    assert ef.basic_reproduction_number(model) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize(
    "changes",
    [{}, {"period_shape": 0.5}, {"period_shape": 3}, {"beta_g": 0, "lambda_h": 3, "lambda_w": 1}],
)
def test_the_outbreak_probability_follows_its_recursion(changes):
    model = replace(EXTENDED, **changes)
    expected = textbook.outbreak_probability(model)
    assert ef.outbreak_probability(model) == pytest.approx(expected, abs=1e-9)
    assert ef.outbreak_probability(model, 3) == pytest.approx(1 - (1 - expected) ** 3, abs=1e-8)
    assert expected > 0.05


@pytest.mark.slow
@pytest.mark.parametrize("changes", [{"period_shape": 0.5}, {"mu": 1}, {"period_shape": 4}])
def test_it_is_the_share_of_simulated_runs_that_take_off(changes):
    model = replace(EXTENDED, **changes)
    took_off = ef.simulate(model, 2_000, runs=20_000, seed=1)["final_size"] > 300
    assert errors_from(took_off, ef.outbreak_probability(model)) < TOLERANCE


@given(any_model)
def test_r_0_lies_between_one_and_r_i_and_all_thresholds_agree(model):
    r_i, r_0 = ef.reproduction_number(model).r_i, ef.basic_reproduction_number(model)
    assert min(r_i, 1) <= r_0 <= max(r_i, 1)
    assert (ef.outbreak_probability(model) > 0) == (r_i > 1)
    if r_i > 1:
        still_needed = 1 - (1 - ef.vaccination_threshold(model)) / (1 - model.immune_share)
        assert still_needed >= 1 - 1 / r_0 - 1e-9


@given(strategies.extended_models(period_shape=st.just(1e9)))
def test_under_a_fixed_period_the_outbreak_probability_is_the_final_size(model):
    expected = ef.final_size(model) / (1 - model.immune_share)
    assert ef.outbreak_probability(model) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("r_i", [1 + 1e-7, 1.001])
def test_so_it_is_next_to_the_threshold(r_i):
    model = ef.calibrate(**REFERENCE, p_g=0.2, p_h=0.4, p_w=0.4, r_i=r_i, period_shape=1e9)
    assert ef.outbreak_probability(model) == pytest.approx(ef.final_size(model), rel=1e-4)
    assert 1 < ef.basic_reproduction_number(model) < r_i


def test_so_it_is_in_schools_of_500():
    model = replace(EXTENDED, schools={500: 1}, lambda_s=0.003, period_shape=1e9, immune_share=0)
    assert ef.outbreak_probability(model) == pytest.approx(ef.final_size(model), abs=1e-8)


@pytest.mark.parametrize("shape", [0.5, 1, 3])
def test_the_ranks_add_up_to_the_mean_in_schools_of_500(shape):
    model = replace(EXTENDED, schools={500: 1}, lambda_s=0.005, period_shape=shape)
    layer = daytime_layer(model)
    assert rank_transform(model, layer)(1) == pytest.approx(layer_mean(model, layer), rel=1e-10)


@pytest.mark.parametrize("shape", [1e-3, 0.5, 1, 40, 1e9])
@pytest.mark.parametrize("rate", [1e-9, 0.01, 3, 1e9])
def test_the_quadrature_gives_the_periods_transform(shape, rate):
    laws = contacts.reached(200, rate, shape)
    for s in (1, 199):
        log_phi = -shape * math.log1p(s * rate / shape)
        assert laws[s, 0] == pytest.approx(math.exp(log_phi), abs=1e-11)
        assert laws[s, 1:].sum() == pytest.approx(-math.expm1(log_phi), rel=1e-10, abs=0)


@pytest.mark.parametrize("ratio", [0.4, 1 + 1e-6, 2.5, 1e6])
def test_without_structures_they_are_the_textbooks(ratio):
    model = scenario(1, households=ALONE, workplaces=ALONE, beta_g=0.2 * ratio, gamma=0.2)
    assert ef.basic_reproduction_number(model) == pytest.approx(ratio, rel=1e-12)
    assert ef.outbreak_probability(model) == pytest.approx(max(1 - 1 / ratio, 0), rel=1e-7)
    assert ef.vaccination_threshold(model) == pytest.approx(max(1 - 1 / ratio, 0), rel=1e-7)


@pytest.mark.parametrize("cases", [0, 1.5, None])
def test_bad_first_cases_are_refused(cases):
    with refused("invalid", "initial_infected", cases):
        ef.outbreak_probability(scenario(1), cases)
