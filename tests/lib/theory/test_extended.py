"""Schools, people without a daytime place, dilution and immunity, in every analytic function."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

import epifootprint as ef
from support import matrices, strategies
from support.article import ALONE, each_variant, scenario
from support.extended import REFERENCE_CASES, model_of
from support.messages import refused

QUANTITIES = {
    "r_i": lambda model: ef.reproduction_number(model).r_i,
    "r_0": ef.basic_reproduction_number,
    "growth_rate": ef.growth_rate,
    "final_size": ef.final_size,
    "outbreak_probability": ef.outbreak_probability,
    "vaccination_threshold": ef.vaccination_threshold,
}
CASES = [case for case in REFERENCE_CASES if "exact" in case]
SMALL = scenario(5, workplaces={1: 3, 4: 2, 9: 1}, lambda_w=0.2, beta_g=1.2)
SCHOOLS = {"schools": {6: 1}, "lambda_s": 0.3, "pupil_share": 0.2, "no_place_share": 0.3}


def _everything(model):
    """Each quantity that has a method for this model."""
    values = [*ef.reproduction_number(model), *ef.observed_shares(model)]
    for name, quantity in QUANTITIES.items():
        if model.infection_exponent == 1 or name not in ("r_0", "outbreak_probability"):
            values.append(quantity(model))
    if model.period_shape == 1:
        values.append(ef.large_population_limit(model).peak_size)
    return [*values, ef.reduced_epidemic(model).peak_size]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_values_of_a_separate_implementation(case):
    model = model_of(case)
    found = {name: QUANTITIES[name](model) for name in case["exact"]}
    assert found == pytest.approx(case["exact"], abs=1e-6)
    if model.period_shape == 1:
        limit = ef.large_population_limit(model, 1e-9)
        assert limit.final_size == pytest.approx(case["exact"]["final_size"], abs=1e-5)


@each_variant
def test_schools_like_the_workplaces_change_nothing(variant):
    model = replace(SMALL, **variant)
    alike = replace(model, schools=model.workplaces, lambda_s=model.lambda_w, pupil_share=0.3)
    assert _everything(alike) == pytest.approx(_everything(model), rel=1e-8)
    for shares, total in (
        ("generation", _everything(model)[3]),
        ("observed", _everything(model)[6]),
    ):
        assert ef.daytime_shares(alike, shares) == pytest.approx((0.7 * total, 0.3 * total))
        assert ef.daytime_shares(model, shares) == (total, 0)


@each_variant
def test_having_no_place_is_working_alone(variant):
    model = replace(SMALL, workplaces={5: 1}, no_place_share=0.5, **variant)
    alone = replace(model, workplaces={1: 5, 5: 1}, no_place_share=0)
    assert _everything(model) == pytest.approx(_everything(alone), rel=1e-8)


@each_variant
def test_dilution_among_households_of_one_size_is_a_lower_rate(variant):
    model = replace(SMALL, households={5: 1}, lambda_h=1, household_dilution=0.5, **variant)
    lower = replace(model, lambda_h=0.5, household_dilution=0)
    assert _everything(model) == pytest.approx(_everything(lower), rel=1e-8)


@each_variant
def test_each_threshold_brings_r_i_to_one(variant):
    model = replace(SMALL, beta_g=0.5, **SCHOOLS, immune_share=0.05, lambda_w=0.5, **variant)
    threshold = ef.vaccination_threshold(model)
    assert threshold == ef.vaccination_threshold(replace(model, immune_share=0.9))
    assert ef.reproduction_number(replace(model, immune_share=threshold)).r_i == pytest.approx(1)
    model = replace(model, immune_share=0.8 * threshold)
    for strategy in ("linear", "sublinear", "cap"):
        sizes = ef.telework(model.workplaces, strategy, ef.teleworking_threshold(model, strategy))
        assert ef.reproduction_number(replace(model, workplaces=sizes)).r_i == pytest.approx(1)


def test_teleworking_cannot_stop_what_schools_sustain():
    model = replace(SMALL, beta_g=0.3, **SCHOOLS | {"lambda_s": 5, "pupil_share": 0.7})
    assert ef.teleworking_threshold(model, "cap") is None
    assert ef.teleworking_threshold(replace(model, lambda_s=0), "cap") is not None


@given(strategies.extended_models(workplaces=strategies.sizes(5), households=strategies.sizes(5)))
def test_mean_infections_and_the_attack_rate_count_whole_structures(model):
    homes = ef.mean_infections(model, "households")
    for size in homes:
        expected = matrices.reproduction_matrix(replace(model, households={size: 1}))[1, 0]
        assert homes[size] == pytest.approx(expected)
    if model.households.max_size > 1:
        people = {k: k * share for k, share in model.households.items()}
        infected, met = np.array([(homes[k], k - 1) for k in people]).T @ list(people.values())
        assert ef.household_attack_rate(model) == pytest.approx(infected / met)
    if model.schools:
        as_work = replace(model, workplaces=model.schools, lambda_w=model.lambda_s)
        assert ef.mean_infections(model, "schools") == ef.mean_infections(as_work, "workplaces")


def test_the_attack_rate_of_pairs_is_the_chance_per_pair():
    model = scenario(1, households={1: 5, 2: 1}, lambda_h=0.6, period_shape=2)
    assert ef.household_attack_rate(model) == pytest.approx(1 - 1.3**-2)
    with refused("conflict"):
        ef.household_attack_rate(replace(model, households=ALONE))


@pytest.mark.parametrize(
    ("function", "changes", "named"),
    [
        (ef.basic_reproduction_number, {"workplaces": {1001: 1}}, ["workplaces", "1,000"]),
        (ef.outbreak_probability, SCHOOLS | {"schools": {2000: 1}}, ["schools", "1,000"]),
        (ef.outbreak_probability, {"infection_exponent": 0.5}, ["sublinear"]),
        (
            ef.basic_reproduction_number,
            {"households": dict.fromkeys(range(1, 400), 1), "household_dilution": 1},
            ["dilution"],
        ),
        (ef.large_population_limit, {"workplaces": {151: 1}, "mu": 1}, ["workplaces", 150]),
        (
            ef.final_size,
            {"workplaces": {151: 1}, "mu": 1, "infection_exponent": 0.5},
            ["workplaces", 150],
        ),
    ],
)
def test_a_refusal_gives_its_reason_and_survives_pickling(function, changes, named):
    with refused("no_method", *named, "simulate") as refusal:
        function(scenario(1, **changes))
    assert str(pickle.loads(pickle.dumps(refusal.value))) == str(refusal.value)
