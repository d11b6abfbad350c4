from collections import Counter
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

import epifootprint as ef
from epifootprint.core.teleworking import STRATEGIES, teleworking_rate
from support import strategies
from support.article import ALONE, scenario
from support.messages import refused


def _after(workplaces, staying):
    """The workplaces when `staying[k]` people of each workplace of size k stay on site."""
    structures = Counter()
    for size, share in workplaces.items():
        structures[staying[size]] += share
        structures[1] += share * (size - staying[size])
    return ef.Sizes(structures)


def test_the_ceiling_is_guarded_against_rounding():
    assert 0.28 * 25 > 7
    assert ef.on_site(25, "linear", 0.28) == 7
    assert ef.on_site(25, "linear", 0.281) == 8


def test_at_least_one_person_and_at_most_all_stay():
    assert [ef.on_site(9, strategy, 0) for strategy in STRATEGIES] == [1, 1, 1]
    assert [ef.on_site(9, strategy, 100) for strategy in STRATEGIES] == [9, 9, 9]


@pytest.mark.parametrize(
    ("strategy", "parameter"),
    [("linear", 0.46), ("linear", 0.28), ("sublinear", 2.01), ("sublinear", 2), ("cap", 12)],
)
def test_the_rate_of_a_step_gives_that_step(strategy, parameter):
    offices = ef.REFERENCE_WORKPLACES
    step = _after(offices, {k: ef.on_site(k, strategy, parameter) for k in offices})
    found = ef.telework(offices, strategy, teleworking_rate(step))
    assert [found.get(k, 0) for k in range(51)] == pytest.approx(
        [step.get(k, 0) for k in range(51)], abs=1e-12
    )


@given(strategies.sizes(60), st.sampled_from(STRATEGIES), st.floats(0, 1))
def test_any_rate_is_met_exactly(workplaces, strategy, progress):
    rate = min(np.interp(progress, [0, 1], [teleworking_rate(workplaces), 1]), 1)
    after = ef.telework(workplaces, strategy, rate)
    assert teleworking_rate(after) == pytest.approx(rate, abs=1e-11)
    assert after.max_size <= workplaces.max_size


def test_rates_below_the_share_who_work_alone():
    assert teleworking_rate(ef.REFERENCE_WORKPLACES) == pytest.approx(0.018, abs=5e-4)
    assert ef.telework(ef.REFERENCE_WORKPLACES, "cap", 0) == ef.REFERENCE_WORKPLACES
    with refused("invalid", "rate", 0.0175):
        ef.telework(ef.REFERENCE_WORKPLACES, "cap", 0.01)
    with refused("invalid", "strategy", "'square'", *STRATEGIES):
        ef.telework(ef.REFERENCE_WORKPLACES, "square", 0.5)


@pytest.mark.parametrize("lambda_w", np.geomspace(1e-4, 100, 13))
def test_what_a_workplace_adds_to_the_spread_is_convex_in_its_size(lambda_w):
    model = scenario(6, workplaces=ef.Sizes({300: 1}), lambda_w=lambda_w)
    spread = [k * others for k, others in ef.mean_infections(model, "workplaces").items()]
    assert np.diff(spread, 2).min() > 0


@pytest.mark.parametrize("lambda_w", [0.004, 0.1, 0.5])
def test_no_policy_beats_the_cap(lambda_w):
    model = scenario(6, workplaces=ef.Sizes({2: 3, 4: 2, 5: 1, 8: 1}), lambda_w=lambda_w)
    infections = ef.mean_infections(model, "workplaces")

    def spread(sizes):
        return sum(k * share * infections[k] for k, share in sizes.items()) / sizes.mean

    policies = [
        _after(model.workplaces, dict(zip(model.workplaces, staying, strict=True)))
        for staying in product(*(range(1, k + 1) for k in model.workplaces))
    ]
    rates, spreads = [teleworking_rate(each) for each in policies], list(map(spread, policies))
    for rate in sorted(set(rates))[1:-1]:
        # The best mixture of all policies that has this rate. R_I rises with the spread at work.
        best = linprog(spreads, A_eq=[rates, np.ones(len(rates))], b_eq=[rate, 1]).fun
        assert spread(ef.telework(model.workplaces, "cap", rate)) == pytest.approx(best, rel=1e-6)
    assert spread(ef.telework(model.workplaces, "linear", 0.4)) > spread(
        ef.telework(model.workplaces, "cap", 0.4)
    )


@pytest.mark.parametrize(
    ("strategy", "expected"), [("linear", 0.586), ("sublinear", 0.499), ("cap", 0.488)]
)
def test_thresholds_of_scenario_6(strategy, expected):
    model = scenario(6)
    rate = ef.teleworking_threshold(model, strategy)
    assert rate == pytest.approx(expected, abs=5e-4)
    at_threshold = replace(model, workplaces=ef.telework(model.workplaces, strategy, rate))
    assert ef.reproduction_number(at_threshold).r_i == pytest.approx(1, abs=1e-10)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_no_threshold_and_no_need_for_one(strategy):
    assert ef.teleworking_threshold(scenario(1), strategy) is None
    assert ef.teleworking_threshold(scenario(1, workplaces=ALONE), strategy) is None
    assert ef.teleworking_threshold(scenario(3), strategy) == teleworking_rate(
        scenario(3).workplaces
    )


def test_the_rate_of_plain_weights():
    assert ef.teleworking_rate({1: 2, 4: 1}) == pytest.approx(1 / 3)
