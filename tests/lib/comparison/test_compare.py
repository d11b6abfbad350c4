"""Costs, phases and the arguments of `compare`."""

import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import epifootprint as ef
from epifootprint.comparison import paired, timeline
from support.policies import STOP, TOWN

ALONE = 0.3 / TOWN.workplaces.mean
SMALL = {"population": 2000, "runs": 5, "initial_infected": 40}


def test_costs_are_days_times_the_people_concerned():
    measures = [
        ef.Measure(start=2, end=12, teleworking_rate=0.5, scale_school=0.5),
        ef.Measure(start=7, duration=10, scale_school=0.5),
        ef.Measure(start=1, vaccinate=0.1),
    ]
    row = ef.compare(TOWN, {"a": measures}, **SMALL).summary.loc["a"]
    assert row.measure_days == 15
    assert row.telework_days == pytest.approx(10 * 900 * (0.5 - ALONE))
    assert row.school_days == pytest.approx(400 * (5 * 0.5 + 5 * 0.75 + 5 * 0.5))


def test_costs_stop_with_the_epidemic():
    policies = {
        "for ever": [ef.Measure(start=3, **STOP)],
        "long": [ef.Measure(start=3, end=1e4, **STOP)],
    }
    found = ef.compare(TOWN, policies, **SMALL)
    for name in policies:
        days = found.runs.loc[name].duration.mean() - 3
        assert found.summary.school_days[name] == pytest.approx(400 * days)


def test_only_the_net_number_of_prevented_outbreaks_weighs_on_costs():
    costs = np.array([[100.0], [10], [10], [100], [1]])
    without, under = np.array([[1, 1, 1, 0, 0], [1, 0, 0, 1, 0]], bool)
    assert paired.mean_cost(costs, without, under) == pytest.approx([(100 + 100 + 10) / 3])


whole_days = st.integers(1, 12)
closures = st.tuples(whole_days, st.none() | whole_days, st.sampled_from([0, 0.5, 1, 1.5]))


@given(st.lists(closures, min_size=1, max_size=4), whole_days)
def test_costs_and_phases_agree_with_counting_day_by_day(drawn, over):
    measures = [ef.Measure(start=s, duration=d, scale_school=scale) for s, d, scale in drawn]
    starts = [each.start for each in measures]
    held = [
        [
            m
            for m in measures
            if m.start <= day < m.start + (m.duration or 99) and m.scale_school != 1
        ]
        for day in range(over)
    ]
    lost = sum(max(1 - math.prod(m.scale_school for m in day), 0) for day in held)
    begun = np.array([[start if start < over else math.nan for start in starts]])
    (found,) = timeline.costs(TOWN, measures, begun, np.array([float(over)]))
    assert found == pytest.approx([sum(map(bool, held)), 0, 0.2 * lost])
    phases = timeline.phases(measures, starts)
    for day, expected in enumerate(held):
        assert [m for p in phases if p.start <= day < p.end for m in p.measures] == expected


def test_each_phase_has_its_own_speed_and_a_vaccination_outlasts_its_measure():
    measures = [
        ef.Measure(start=5, end=20, scale_general=0.5, vaccinate=0.1),
        ef.Measure(start=10, end=15, scale_general=0.5),
        ef.Measure(trigger=0.99, scale_school=0),
    ]
    found = ef.compare(TOWN, {"a": measures}, **SMALL)
    phases = found.phases.query("policy == 'a'")
    assert list(phases.start) == pytest.approx([5, 10, 15, 20, math.nan], nan_ok=True)
    models = [replace(TOWN, beta_g=0.15 * k, immune_share=0.1) for k in (0.5, 0.25, 0.5, 1)]
    exact = [ef.basic_reproduction_number(each) for each in (*models, replace(TOWN, lambda_s=0))]
    assert list(phases.r_0) == pytest.approx(exact)
    assert found.summary.r_0["a"] == pytest.approx(exact[1])
    assert found.summary.growth_rate["a"] == pytest.approx(ef.growth_rate(models[1]))


def test_a_quantity_without_a_method_is_left_empty():
    model = replace(TOWN, infection_exponent=0.5)
    found = ef.compare(model, {"a": [ef.Measure(scale_general=0.5)]}, **SMALL)
    assert found.summary.r_0.isna().all()
    assert found.summary.growth_rate["a"] == ef.growth_rate(replace(model, beta_g=0.075))
    assert "no method" in found.to_html()


def test_a_comparison_survives_pickling_and_does_not_depend_on_threads():
    policies = {"a": [ef.Measure(trigger=0.05, **STOP)]}
    found = pickle.loads(pickle.dumps(ef.compare(TOWN, policies, **SMALL)))
    again = ef.compare(TOWN, policies, **SMALL, threads=2)
    assert found.summary.equals(again.summary)
    assert found.curves.equals(again.curves)
    assert found.population == 2000


@pytest.mark.parametrize(
    ("policies", "message"),
    [
        ({}, "policies must map names"),
        ([ef.Measure()], "policies must map names"),
        ({1: []}, "name of a policy"),
        ({"a": [1]}, "policy 'a': measures must be a list"),
        ({"a": [ef.Measure(teleworking_rate=0.5)] * 2}, "policy 'a': measures 1 and 2"),
        ({"Do nothing": [ef.Measure()]}, "another name"),
    ],
)
def test_bad_policies_are_refused_by_name(policies, message):
    with pytest.raises(ValueError, match=message):
        ef.compare(TOWN, policies)


def test_stored_runs_must_be_paired():
    tables = {"Do nothing": ef.run_epidemics(TOWN, 100, 3), "a": ef.run_epidemics(TOWN, 100, 2)}
    with pytest.raises(ValueError, match="the runs of 'a' must be those of"):
        ef.Comparison(TOWN, {"a": []}, tables)
    with pytest.raises(ValueError, match="lacks the runs of 'b'"):
        ef.Comparison(TOWN, {"b": []}, tables)


def test_a_trigger_that_comes_after_the_end_is_not_blamed_on_short_runs():
    found = ef.compare(TOWN, {"Late": [ef.Measure(trigger=0.2, end=1, scale_general=0)]}, **SMALL)
    assert "no run reached the trigger of measure 1 in time" in found.warnings[-1]
