"""Measures that the counts switch on and off."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import epifootprint as ef
from epifootprint.projection.counts import expected_reports
from epifootprint.projection.switching import Switches
from support.article import DATA
from support.example import FOLDER, france
from support.messages import noted, refused
from support.policies import STOP, TOWN
from support.steady import A_DAY, DELAY, steady_fit

WEEK = 7 * A_DAY
BRAKE = {"scale_general": 0.1, "teleworking_rate": 0.8, "on_above": 4000, "off_below": 2000}


def days_on(a_day, **fields):
    """The days on which a measure holds, if the infections are `a_day(day)`."""
    fit, infected = steady_fit(), 0
    switches = Switches(fit, fit.members[0], [ef.Measure(**fields)])
    for day in range(-30, 200):
        switches.on(day, infected)
        infected += a_day(day)
    return np.flatnonzero(switches.held[0])


def two_waves(day):
    return A_DAY * (3 if 20 <= day < 60 or 120 <= day < 160 else 1)


def test_a_measure_follows_the_delayed_counts_as_often_as_needed():
    """Halfway up a step, the counts are one median delay and half a week behind the infections."""
    found = days_on(two_waves, on_above=2 * WEEK, off_below=2 * WEEK)
    behind = math.ceil(0.92 * DELAY + 3.5)
    assert list(found) == [day + behind for day in (*range(20, 60), *range(120, 160))]
    longer = days_on(two_waves, on_above=2 * WEEK, off_below=1.1 * WEEK)
    assert set(found) < set(longer)
    assert (longer[0], (np.diff(longer) > 1).sum()) == (found[0], 1)


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"on_above": 2 * WEEK}, range(33, 200)),
        ({"on_above": 2 * WEEK, "start": 40, "end": 50}, range(40, 50)),
        ({"on_above": 2 * WEEK, "duration": 25}, [*range(33, 83), *range(133, 183)]),
        ({"off_below": 2 * WEEK, "start": 40}, range(40, 73)),
        ({"off_below": 2 * WEEK}, []),
    ],
)
def test_thresholds_combine_with_dates_and_a_duration(fields, expected):
    assert list(days_on(two_waves, **fields)) == list(expected)


def test_day_0_goes_by_the_last_week_of_the_file():
    fit = ef.read_fit(DATA / "wave_v2.yaml")  # whose last count is 3,805
    policy = [ef.Measure(on_above=3804), ef.Measure(on_above=3805)]
    for member in fit.members:
        switches = Switches(fit, member, policy)
        assert [switches.on(day, 0) for day in range(-30, 1)][-1] == {0: True, 1: False}


@cache
def compared():
    policies = {
        "brake": [ef.Measure(**BRAKE, vaccinate=0.01)],
        "never": [ef.Measure(on_above=1e9, **STOP)],
    }
    return ef.compare(france(), policies, runs=4, days=200, drift=0)


@pytest.mark.slow
def test_a_run_obeys_the_counts_that_the_comparison_gives_it():
    found = compared()
    runs, curves = found.tables["brake"]
    weeks = expected_reports(found.fit, runs, curves).rolling(7).sum().shift().loc[7:199]
    holds = curves.pivot(index="time", columns="run", values="holds_1").astype(bool)
    before, today = holds.loc[6:198].to_numpy(), holds.loc[7:199].to_numpy()
    assert (today == np.where(before, weeks >= 2000, weeks > 4000)).all()
    assert runs.times_on_1.max() > 1
    assert list(runs.times_on_1) == list((holds.astype(int).diff() > 0).sum())
    assert list(runs.days_on_1) == list(holds.sum()) == list(found.runs.measure_days["brake"])
    new = curves.pivot(index="time", columns="run", values="infections_general")
    rate = new.shift(-1) / curves.pivot(index="time", columns="run", values="infectious")
    under, free = (rate.loc[8:199][flags].stack().mean() for flags in (holds, ~holds))
    assert under / free == pytest.approx(0.1, rel=0.15)
    assert list(curves.groupby("run").immune.last()) == pytest.approx([0.0095 * 65e6] * 4, rel=0.06)


@pytest.mark.slow
def test_a_measure_that_is_never_switched_on_changes_nothing():
    found = compared()
    assert found.tables["never"][1].drop(columns="holds_1").equals(found.tables["Do nothing"][1])
    noted(found.warnings, "never_began", "never", 1)


@pytest.mark.slow
def test_the_page_gives_the_times_and_the_days_and_no_permanent_figure():
    found = compared()
    times, days = found.runs.loc["brake", ["times_on_1", "days_on_1"]].mean()
    assert f"{round(times, 1):g}. Days under it: {round(days)}." in found.to_html()
    assert math.isnan(found.summary.for_good["brake"])
    assert found.summary.r_0["brake"] < 1


def test_a_switched_repeat_takes_the_place_of_another_and_of_its_teleworking():
    kept = ef.Measure(like="Lockdown")
    policies = {"kept": [kept], "twice": [kept, ef.Measure(like="Lockdown", on_above=0)]}
    found = ef.compare(ef.read_fit(DATA / "wave_v2.yaml"), policies, runs=20, days=40, drift=0)
    once, twice = (found.summary.loc[name] for name in policies)
    for column in ("r_0", "telework_days", "school_days", "measure_days"):
        assert twice[column] == pytest.approx(once[column])
    assert twice.counts == pytest.approx(once.counts, rel=0.05)


def test_rising_counts_never_lift_a_stricter_repeat():
    fit = ef.read_fit(DATA / "wave_v2.yaml")
    easing = fit.past[0]._replace(
        name="Easing", measure=ef.Measure(start=58, end=60, scale_school=0.5)
    )
    fit = replace(fit, past=(*fit.past, easing))
    strict, mild = ef.Measure(like="Lockdown", end=40), ef.Measure(like="Easing", on_above=100)
    with refused("conflict", "'Lockdown'", "'Easing'"):
        ef.check_policies(fit, {"both": [strict, mild]})
    in_turn = [strict, replace(mild, start=40)]
    stricter = [ef.Measure(like="Easing"), replace(strict, on_above=100)]
    assert len(ef.check_policies(fit, {"in turn": in_turn, "stricter": stricter})) == 3


@pytest.mark.parametrize(
    ("fields", "kind", "named"),
    [
        ({"on_above": 5, "off_below": 6}, "invalid", ["off_below", 5, 6]),
        ({"on_above": -1}, "invalid", ["on_above"]),
        ({"off_below": 0}, "invalid", ["off_below"]),
        ({"on_above": 5, "trigger": 0.1}, "conflict", ["trigger", "on_above"]),
        ({"off_below": 5, "duration": 3}, "conflict", ["off_below", "duration"]),
    ],
)
def test_thresholds_that_cannot_work_are_refused(fields, kind, named):
    with refused(kind, *named):
        ef.Measure(**fields)


def test_only_a_policy_after_a_fit_has_counts_to_follow():
    measure = ef.Measure(on_above=5, scale_general=0.5)
    with refused("needs_fit", "on_above"):
        ef.simulate(TOWN, 100, measures=[measure])
    with refused("needs_fit", "'a'", "on_above"):
        ef.compare(TOWN, {"a": [measure]})
    with refused("invalid", "'a'", "on_above"):
        ef.fit_model(
            FOLDER / "cases.csv",
            *(TOWN.households, TOWN.workplaces),
            **{"gamma": 0.25, "lambda_h": 0.1, "past_measures": {"a": [measure]}},
            **{"population": 1e6, "reported_share": 0.5, "report_delay": 5},
        )
