"""Costs, phases and the arguments of `compare`."""

import math
import pickle
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import epifootprint as ef
from epifootprint.comparison import paired, timeline
from epifootprint.core.refusals import options_in
from epifootprint.presenting import wording
from support.article import DATA
from support.messages import kinds, noted, refused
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
    course = timeline.Course(measures, begun, np.array([float(over)]))
    (found,) = timeline.costs(TOWN, course, len(measures))
    assert found == pytest.approx([sum(map(bool, held)), 0, 0.2 * lost])
    phases = timeline.phases(course)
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
    (unknown,) = set(wording.phases(found)["R_0"])
    assert unknown != "nan"
    assert unknown in found.to_html()


def test_a_comparison_survives_pickling_and_does_not_depend_on_threads():
    policies = {"a": [ef.Measure(trigger=0.05, **STOP)]}
    found = pickle.loads(pickle.dumps(ef.compare(TOWN, policies, **SMALL)))
    again = ef.compare(TOWN, policies, **SMALL, threads=2)
    assert found.summary.equals(again.summary)
    assert found.curves.equals(again.curves)
    assert found.population == 2000


@pytest.mark.parametrize(
    ("policies", "kind", "named"),
    [
        ({}, "invalid", ["policies", {}]),
        ([ef.Measure()], "invalid", ["policies", "[Measure("]),
        ({17: []}, "invalid", [17]),
        ({"a": [1]}, "invalid", ["'a'", "measures", [1]]),
        (
            {"a": [ef.Measure(teleworking_rate=0.5)] * 2},
            "conflict",
            ["'a'", 1, 2, "teleworking_rate"],
        ),
        ({"Do nothing": [ef.Measure()]}, "conflict", ["'Do nothing'"]),
    ],
)
@pytest.mark.parametrize("function", [ef.compare, ef.check_policies])
def test_bad_policies_are_refused_by_name(function, policies, kind, named):
    with refused(kind, *named):
        function(TOWN, policies)


def test_checked_policies_begin_with_doing_nothing():
    measure = ef.Measure(start=3, **STOP)
    found = ef.check_policies(TOWN, {"b": iter([measure]), "a": [], "Do nothing": []})
    assert list(found.items()) == [("Do nothing", ()), ("b", (measure,)), ("a", ())]


def test_policies_are_checked_against_the_model():
    with refused("conflict", "'a'", "scale_school"):
        ef.check_policies(ef.scenario(1), {"a": [ef.Measure(scale_school=0)]})
    with refused("needs_fit", "'a'"):
        ef.check_policies(TOWN, {"a": [ef.Measure(start="2026-03-30")]})
    with refused("invalid", "epifootprint.Model", None):
        ef.check_policies(None, {"a": []})


def test_policies_are_checked_against_a_saved_fit_which_turns_their_dates_into_days():
    fit = ef.read_fit(DATA / "model_v2.yaml")
    before, start, end = (fit.reporting.day_zero + timedelta(days) for days in (-1, 7, 21))
    found = ef.check_policies(fit, {"a": [ef.Measure(start=start, end=end, scale_general=0.5)]})
    assert found == {"Do nothing": (), "a": (ef.Measure(start=7, end=21, scale_general=0.5),)}
    with refused("invalid", "'a'", before, fit.reporting.day_zero):
        ef.check_policies(fit, {"a": [ef.Measure(start=before)]})
    with refused("conflict", "'a'", "scale_school"):
        ef.check_policies(fit, {"a": [ef.Measure(start=start, scale_school=0)]})


def test_stored_runs_must_be_paired():
    tables = {"Do nothing": ef.run_epidemics(TOWN, 100, 3), "a": ef.run_epidemics(TOWN, 100, 2)}
    with refused("conflict", "'a'", "'Do nothing'"):
        ef.Comparison(TOWN, {"a": []}, tables)
    with refused("missing", "'b'"):
        ef.Comparison(TOWN, {"b": []}, tables)


def test_a_trigger_that_comes_after_the_end_is_not_blamed_on_short_runs():
    found = ef.compare(TOWN, {"Late": [ef.Measure(trigger=0.2, end=1, scale_general=0)]}, **SMALL)
    noted(found.warnings, "never_began", "Late", "trigger", 1)


def test_only_a_measure_after_the_horizon_asks_for_more_days():
    policies = {"Late": [ef.Measure(), ef.Measure(start=1e4, **STOP)]}
    stopped, whole = (ef.compare(TOWN, policies, **SMALL, days=days) for days in (10, None))
    noted(stopped.warnings, "never_began", "Late", 2, options=["days"])
    assert not options_in(noted(whole.warnings, "never_began", "Late", 2))


def test_few_outbreaks_are_counted_in_a_warning():
    noted(ef.compare(TOWN, {"a": []}, **SMALL).warnings, "few_runs", 5)


def test_a_fit_warns_of_few_members_and_of_a_sample_beyond_its_population():
    fit = replace(ef.read_fit(DATA / "model_v2.yaml"), population=90_000, warnings=())
    within, beyond = (
        ef.compare(fit, {"a": []}, runs=2, days=1, sample=sample) for sample in (90_000, 100_000)
    )
    noted(within.warnings, "few_runs", paired.FEWEST_RUNS, 2)
    assert "assumed" not in kinds(within.warnings)
    noted(beyond.warnings, "assumed")
