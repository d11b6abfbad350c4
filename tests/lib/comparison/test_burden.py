"""The counts and the beds after a fit, against cases with a known answer."""

import math
import re

import numpy as np
import pandas as pd
import pytest

import epifootprint as ef
from epifootprint.projection.counts import beds_held
from support.article import DATA
from support.messages import kinds, noted, refused
from support.policies import TOWN
from support.sampling import TOLERANCE, errors_from
from support.steady import A_DAY, DELAY, steady_fit, with_infections


def compared(**question):
    tables = {
        "Do nothing": with_infections(lambda day: A_DAY, 140),
        "stop": with_infections(lambda day: A_DAY * (day < 40), 140),
        "double": with_infections(lambda day: A_DAY * (1 + (day >= 20)), 140),
    }
    return ef.Comparison(steady_fit(), {"stop": [], "double": []}, tables, **question)


def test_counts_are_the_delayed_infections():
    found = compared().summary
    assert list(found.counts) == pytest.approx(
        A_DAY * np.array([140, 40 + DELAY, 140 + 120 - DELAY]), rel=0.004
    )
    assert found.counts_averted["stop"] == pytest.approx(A_DAY * (100 - DELAY), rel=0.001)
    assert list(found.counts_peak) == pytest.approx(7 * A_DAY * np.array([1, 1, 2]), rel=0.01)
    for name in ("counts", "counts_peak"):
        assert found[name].between(found[f"{name}_low"] - 1e-6, found[f"{name}_high"] + 1e-6).all()
    assert "beds_peak" not in found


@pytest.mark.parametrize("stay", [0.5, 8])
def test_steady_admissions_hold_their_number_a_day_times_the_stay(stay):
    beds = compared(stay=stay).quantiles.query("quantity == 'beds' and quantile == 0.5")
    beds = beds.pivot(index="date", columns="policy", values="value")
    assert beds.index[0] == pd.Timestamp("2026-03-16")
    assert beds["Do nothing"].mean() == pytest.approx(A_DAY * stay, rel=0.01)
    assert beds["double"].tail(40).mean() == pytest.approx(2 * A_DAY * stay, rel=0.01)
    assert beds["stop"].iloc[0] == pytest.approx(A_DAY * stay, rel=0.05)
    assert beds["stop"].iloc[-1] == 0


def test_beds_vary_as_when_each_patient_comes_and_goes_by_chance():
    """The reference has a Poisson process of admissions, and an exponential stay for each."""
    days, stay, a_day, runs, rng = 120, 5, 8, 1500, np.random.default_rng(0)
    found = beds_held(pd.DataFrame(a_day, range(days), range(runs)), stay, list(range(runs)))
    peaks, times = [], np.arange(60, days + 1)[:, None]
    for _ in range(runs):
        arrivals = rng.uniform(0, days, rng.poisson(a_day * days))
        departures = arrivals + rng.exponential(stay, len(arrivals))
        peaks.append(((arrivals < times) & (times < departures)).sum(axis=1).max())
    last = found.loc[days]
    assert errors_from(last, a_day * stay) < TOLERANCE < errors_from(last, 1.03 * a_day * stay)
    assert errors_from((last - a_day * stay) ** 2, a_day * stay) < TOLERANCE
    # A normal error has a lighter tail than Poisson's, by about half a bed at this size.
    assert found.loc[60:].max().mean() == pytest.approx(np.mean(peaks), abs=1)
    assert np.mean(peaks) > a_day * stay + 10


def test_the_chance_of_passing_a_capacity_is_the_share_of_members_that_do():
    found = compared(stay=8, capacity=1.5 * 8 * A_DAY, label="admissions")
    assert list(found.summary.over_capacity) == [0, 0, 1]
    assert "over_capacity" not in kinds(found.warnings)
    peaks = found.runs.beds_peak["double"]
    assert found.summary.beds_peak["double"] == pytest.approx(peaks.mean())
    assert 0 < peaks.mean() - 16 * A_DAY < 3 * math.sqrt(16 * A_DAY)
    half = compared(stay=8, capacity=peaks.median()).summary.over_capacity["double"]
    assert half == pytest.approx(0.5, abs=0.05)


def test_beds_that_are_full_on_day_0_are_pointed_out():
    warnings = compared(stay=8, capacity=3000).warnings
    noted(warnings, "over_capacity", "16 March 2026", options=["stay", "capacity"])


def test_counts_are_averted_against_the_baseline():
    found, usual = compared(baseline="stop"), compared().summary
    for name in ("counts_averted", "averted"):
        assert list(found.summary[name]) == pytest.approx(list(usual[name] - usual[name]["stop"]))
    assert found.reports().equals(found.reports("stop"))
    averted = found.quantiles.query("quantity == 'averted'").groupby("policy").value.last()
    assert averted.to_dict() == pytest.approx(found.summary.averted.to_dict())


def test_a_horizon_under_a_week_has_no_highest_week():
    tables = dict.fromkeys(["Do nothing", "a"], with_infections(lambda day: A_DAY, 5))
    assert ef.Comparison(steady_fit(), {"a": []}, tables).summary.counts_peak.isna().all()


@pytest.mark.slow
def test_the_page_and_the_picture_speak_of_what_is_counted():
    found = compared(stay=8, capacity=6000, label="ICU $<b>$ admissions", baseline="stop")
    page = re.sub('"data:[^"]*', "", found.to_html())
    assert page.index("ICU $&lt;b&gt;$ admissions to come") < page.index("Infections averted")
    assert "<b>$" not in page
    assert not re.search(r"\bnan\b|the option|\de\+", page)
    assert found.describe().columns[0].startswith("ICU")
    assert found.describe().iloc[0, 0].startswith("70,000")
    for axes in found.plot_curves().axes[-3:]:
        assert list(axes.lines[-1].get_ydata()) == [6000, 6000]


def test_runs_are_matched_with_their_own_members():
    fit, stop = ef.read_fit(DATA / "model_v2.yaml"), [ef.Measure(scale_general=0.5, duration=5)]

    def of(members):
        policies = {"Do nothing": [], "a": stop}
        tables = {name: ef.project(fit, each, members, days=8) for name, each in policies.items()}
        return ef.Comparison(fit, policies, tables)

    first, second, both = (of(members) for members in ([0, 1], [7, 3], [0, 1, 7, 3]))
    assert list(second.runs.counts["a"]) == list(both.runs.counts["a"][2:])
    halves = first.summary.for_good["a"], second.summary.for_good["a"]
    assert both.summary.for_good["a"] == pytest.approx(np.mean(halves))
    with refused("conflict", "'a'", "members"):
        ef.Comparison(fit, {"a": stop}, {**first.tables, "a": second.tables["a"]})
    joined = tuple(map(pd.concat, zip(first.tables["a"], second.tables["a"], strict=True)))
    with refused("repeated"):
        ef.Comparison(fit, {"a": stop}, dict.fromkeys(first.tables, joined))


@pytest.mark.parametrize(
    ("question", "kind", "named"),
    [
        ({"baseline": "b"}, "invalid", ["baseline", "'b'", "'a'", "'Do nothing'"]),
        ({"stay": 0}, "invalid", ["stay", 0]),
        ({"stay": 3, "capacity": -1}, "invalid", ["capacity", -1]),
        ({"capacity": 10}, "missing", ["capacity", "stay"]),
        ({"label": " "}, "invalid", ["label"]),
        ({"label": "a\nb"}, "invalid", ["label"]),
    ],
)
def test_a_bad_question_is_refused_before_any_run(question, kind, named):
    with refused(kind, *named):
        ef.compare(ef.read_fit(DATA / "model_v2.yaml"), {"a": []}, progress=pytest.fail, **question)


@pytest.mark.parametrize("name", ["label", "stay", "capacity"])
def test_a_model_alone_counts_nothing(name):
    with refused("needs_fit", name):
        ef.compare(TOWN, {"a": []}, **{name: 1})
