import math
import re
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import epifootprint as ef
from epifootprint.core.refusals import options_in
from support import strategies
from support.article import ALONE, REFERENCE, each_variant, scenario
from support.messages import refused

SHARES = ("p_g", "p_h", "p_w")
SPEEDS = {
    "growth_rate": ef.growth_rate,
    "doubling_time": lambda model: math.log(2) / ef.growth_rate(model),
    "r_i": lambda model: ef.reproduction_number(model).r_i,
    "r_0": ef.basic_reproduction_number,
}


def _rates(model):
    return model.lambda_h, model.lambda_w, model.beta_g


def _limit(refusal):
    """How far a target can go, which is the last number in the cause."""
    return float(re.findall(r"\d[\d.]*", refusal.value.cause)[-1])


def _targets(model, speed, shares="generation"):
    found = ef.reproduction_number(model)
    values = ef.observed_shares(model) if shares == "observed" else found[1:]
    level = found.r_i if speed == "r_i" else ef.growth_rate(model)
    return {**dict(zip(SHARES, values, strict=True)), speed: level, "shares": shares}


@pytest.mark.parametrize("shares", ["generation", "observed"])
@pytest.mark.parametrize("speed", ["growth_rate", "r_i"])
@pytest.mark.parametrize("number", range(1, 12))
def test_the_articles_rates_come_back_from_their_targets(number, speed, shares):
    found = ef.calibrate(**REFERENCE, **_targets(scenario(number), speed, shares))
    assert _rates(found) == pytest.approx(_rates(scenario(number)), rel=1e-8)


@each_variant
@pytest.mark.parametrize(
    ("speed", "shares"),
    [("growth_rate", "generation"), ("growth_rate", "observed"), ("r_i", "observed")],
)
def test_every_variant(variant, speed, shares):
    sizes = {"households": ef.Sizes({1: 1, 3: 1}), "workplaces": ef.Sizes({5: 1})}
    model = ef.Model(**sizes, lambda_h=0.3, lambda_w=0.08, beta_g=0.2, gamma=0.25, **variant)
    found = ef.calibrate(**sizes, **_targets(model, speed, shares), gamma=0.25, **variant)
    assert _rates(found) == pytest.approx(_rates(model), rel=1e-8)
    assert (found.mu, found.period_shape) == (model.mu, model.period_shape)


@given(strategies.sizes(6), strategies.sizes(), st.floats(0.2, 8), st.floats(0, 1), st.floats(0, 1))
def test_the_nearest_fit_always_meets_r_i(households, workplaces, r_i, local, at_home):
    shares = {"p_g": 1 - local, "p_h": local * at_home, "p_w": local * (1 - at_home)}
    model = ef.calibrate(households, workplaces, **shares, r_i=r_i, nearest=True)
    assert ef.reproduction_number(model).r_i == pytest.approx(r_i, rel=1e-5)


@pytest.mark.parametrize("speed", [{"r_i": 3}, {"growth_rate": 2}])
def test_a_share_out_of_reach_is_named_with_how_far_it_can_go(speed):
    targets = {"p_g": 0.2, "p_h": 0.7, "p_w": 0.1, **speed}
    with refused("out_of_reach", "p_h = 0.7", options=["nearest"]) as refusal:
        ef.calibrate(**REFERENCE, **targets)
    limit = _limit(refusal)

    nearest = _targets(ef.calibrate(**REFERENCE, **targets, nearest=True), *speed)
    assert nearest["p_h"] == pytest.approx(limit, abs=1e-4)
    assert nearest["p_g"] == pytest.approx(2 * nearest["p_w"])
    assert {key: nearest[key] for key in speed} == pytest.approx(speed)
    ef.calibrate(**REFERENCE, p_g=(1 - limit) * 2 / 3, p_h=limit, p_w=(1 - limit) / 3, **speed)


def test_people_who_work_alone_infect_nobody_at_work():
    with refused("out_of_reach", "p_w = 0.1") as refusal:
        ef.calibrate(ef.REFERENCE_HOUSEHOLDS, ALONE, p_g=0.6, p_h=0.3, p_w=0.1, r_i=2)
    assert _limit(refusal) == 0


@pytest.mark.parametrize(
    ("changes", "kind", "named"),
    [
        ({"r_i": None}, "missing", SPEEDS),
        ({"growth_rate": 1}, "conflict", SPEEDS),
        ({"p_g": 0.6}, "conflict", [*SHARES, 1.2]),
        ({"p_g": 40}, "invalid", ["p_g", 40]),
        ({"r_i": 0}, "invalid", ["r_i"]),
        ({"r_i": None, "growth_rate": -1}, "invalid", ["growth_rate", -1]),
        ({"shares": "real"}, "invalid", ["shares", "'real'", "'observed'"]),
    ],
)
def test_bad_targets_are_refused(changes, kind, named):
    with refused(kind, *named):
        ef.calibrate(**REFERENCE, **{"p_g": 0.4, "p_h": 0.3, "p_w": 0.3, "r_i": 2} | changes)


POPULATION = {
    "households": ef.REFERENCE_HOUSEHOLDS,
    "workplaces": ef.Sizes({1: 2, 9: 1}),
    "schools": ef.Sizes({12: 1}),
    "pupil_share": 0.2,
    "no_place_share": 0.3,
    "household_dilution": 0.7,
    "immune_share": 0.1,
    "gamma": 0.2,
}
TARGETS = {"r_0": 2, "lambda_h": 0.2, "work_fraction": 0.2, "school_fraction": 0.1}


def _places(model, shares):
    found = ef.observed_shares(model) if shares == "observed" else ef.reproduction_number(model)[1:]
    work, school = (share / (1 - found[1]) for share in ef.daytime_shares(model, shares))
    homes = {"p_h": found[1], "lambda_h": model.lambda_h}
    homes["household_attack_rate"] = ef.household_attack_rate(model)
    places = [{name: value, "work_fraction": work} for name, value in homes.items()]
    places.append(dict(zip(SHARES, found, strict=True)))
    return [each | {"school_fraction": school, "shares": shares} for each in places]


@pytest.mark.slow
@each_variant
@pytest.mark.parametrize("shares", ["generation", "observed"])
def test_every_combination_of_targets_gives_the_rates_back(variant, shares):
    rates = {"lambda_h": 0.25, "lambda_w": 0.02, "lambda_s": 0.03, "beta_g": 0.15}
    model = ef.Model(**POPULATION, **rates, **variant)
    speeds = [name for name in SPEEDS if name != "r_0" or model.infection_exponent == 1]
    for speed, places in product(speeds, _places(model, shares)):
        found = ef.calibrate(**POPULATION, **variant, **places, **{speed: SPEEDS[speed](model)})
        assert {name: getattr(found, name) for name in rates} == pytest.approx(rates, rel=1e-7)


@pytest.mark.slow
@given(
    st.sampled_from(["r_i", "r_0"]),
    st.floats(0.3, 8),
    st.sampled_from([{"p_h": 0}, {"p_h": 0.6}, {"p_h": 1}, {"lambda_h": 0.3}]),
    st.sampled_from([(0, 0), (0.2, 0.3), (1, 0), (0, 1), (0.5, 0.5), (0.05, 0.9)]),
    st.sampled_from(["generation", "observed"]),
)
def test_the_nearest_fit_meets_the_speed_with_schools(speed, value, home, fractions, shares):
    places = dict(zip(("work_fraction", "school_fraction"), fractions, strict=True), **home)
    model = ef.calibrate(**POPULATION, **places, **{speed: value}, shares=shares, nearest=True)
    assert SPEEDS[speed](model) == pytest.approx(value, rel=1e-5)


def test_a_fraction_out_of_reach_is_named_with_how_far_it_can_go():
    targets = {**POPULATION, "r_0": 2.5, "lambda_h": 0.2, "work_fraction": 0}
    with refused("out_of_reach", "school_fraction = 0.9") as refusal:
        ef.calibrate(**targets, school_fraction=0.9)
    limit = _limit(refusal)
    ef.calibrate(**targets, school_fraction=limit)
    with refused("out_of_reach", "school_fraction"):
        ef.calibrate(**targets, school_fraction=limit + 2e-4)


def test_where_nobody_works_no_work_fraction_is_needed():
    model = ef.calibrate(**REFERENCE, no_place_share=1, r_0=2, household_attack_rate=0.3)
    assert (ef.basic_reproduction_number(model), model.lambda_w) == pytest.approx((2, 0))


@pytest.mark.parametrize(
    ("changes", "kind", "named"),
    [
        ({"r_i": 2}, "conflict", [*SPEEDS, "r_i, r_0, lambda_h"]),
        ({"p_h": 0.3}, "conflict", [*SHARES, "household_attack_rate", "r_0, p_h, lambda_h"]),
        ({"work_fraction": None}, "missing", ["work_fraction", "r_0, lambda_h, school_fraction"]),
        ({"school_fraction": None}, "missing", ["school_fraction"]),
        ({"schools": None, "pupil_share": 0}, "conflict", ["school_fraction"]),
        ({"work_fraction": 0.95}, "conflict", ["work_fraction", "school_fraction", 1.05]),
        ({"no_place_share": 0.8}, "conflict", []),
        ({"r_0": None, "doubling_time": -3}, "invalid", ["doubling_time", -3]),
        ({"r_0": 1e-9}, "out_of_reach", ["r_0", 1e-9]),
        ({"infection_exponent": 0.5}, "conflict", ["r_0"]),
        ({"lambda_h": None, "household_attack_rate": 30}, "invalid", ["household_attack_rate", 30]),
        (
            {"lambda_h": None, "work_fraction": None, "p_g": 0.68, "p_h": 0.3, "p_w": 0.02},
            "invalid",
            ["school_fraction", "p_w", 0.02857],
        ),
    ],
)
def test_targets_that_do_not_go_together_are_refused(changes, kind, named):
    with refused(kind, *named):
        ef.calibrate(**POPULATION | TARGETS | changes)


@pytest.mark.parametrize(
    ("changes", "at_fault"),
    [
        ({"school_fraction": None}, ["school_fraction"]),
        ({"schools": None, "pupil_share": 0}, ["school_fraction"]),
        ({"no_place_share": 0.8}, []),
        ({"infection_exponent": 0.5}, ["r_0"]),
    ],
)
def test_targets_that_do_not_suit_the_model_are_not_taken_for_a_bad_combination(changes, at_fault):
    with pytest.raises(ef.Refusal) as refusal:
        ef.calibrate(**POPULATION | TARGETS | changes)
    assert options_in(refusal.value.cause) == at_fault


def test_an_attack_rate_is_at_most_the_share_who_are_not_immune():
    changes = {"lambda_h": None, "household_attack_rate": 0.95}
    with refused("out_of_reach", "household_attack_rate = 0.95", options=["nearest"]) as refusal:
        ef.calibrate(**POPULATION | TARGETS | changes)
    assert _limit(refusal) in (0.9, 0.8999)
