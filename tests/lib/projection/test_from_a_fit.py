"""`compare` from a fit."""

import io
import re
from functools import cache

import numpy as np
import pandas as pd
import pytest

import epifootprint as ef
from epifootprint.core.measures import model_under
from epifootprint.projection.simulation import outside_scaled
from support.example import FOLDER, example_fit
from support.messages import noted, refused
from support.sampling import TOLERANCE, errors_from

POLICIES = ef.read_policies(FOLDER / "dated_policies.csv")
LOCKDOWN = {"Short lockdown": POLICIES["Short lockdown"]}


def small_fit():
    return example_fit(population=200_000, members=20)


@cache
def compared(sample):
    return ef.compare(example_fit(), POLICIES, runs=30, sample=sample)


@cache
def without_drift(days):
    return ef.compare(example_fit(), LOCKDOWN, runs=30, days=days, drift=0)


@pytest.mark.slow
def test_the_examples_ranking_and_sizes_do_not_depend_on_the_sample():
    small, large = (compared(sample).summary for sample in (500_000, 2_000_000))
    assert list(small.averted.sort_values().index) == list(large.averted.sort_values().index)
    assert small.averted.between(large.averted_low, large.averted_high).all()
    assert large.averted.between(small.averted_low, small.averted_high).all()
    lockdown = large.loc["Short lockdown"]
    assert lockdown.averted < 0.2 * lockdown.postponed


@pytest.mark.slow
def test_each_member_ends_at_its_own_exact_final_size():
    fit, found = example_fit().ensemble, without_drift(500)
    runs = found.runs.loc["Do nothing"]
    models = map(fit.model_of, fit.members)
    kept = (
        model_under(x, [outside_scaled(y)]) for x, y in zip(models, runs.contacts, strict=False)
    )
    exact, shares = np.array([ef.final_size(each) for each in kept]), runs.final_size / 1e6
    assert errors_from(shares - exact, 0) < TOLERANCE < errors_from(shares - 1.02 * exact, 0)


@pytest.mark.slow
def test_the_past_is_the_same_under_every_policy_and_dates_count_from_the_last_count():
    found = compared(500_000)
    assert (found.runs.start_1["Teleworking"] == 7).all()
    assert (found.runs.end_1["Teleworking"] == 98).all()
    past = [x[x.time <= 7].reset_index(drop=True) for _, x in found.tables.values()]
    assert all(each.equals(past[0]) for each in past)
    assert found.reports("Vaccination").index[0] == pd.Timestamp("2026-03-23")
    averted = found.quantiles.query("quantity == 'averted' and policy == 'Vaccination'")
    assert not averted.value[averted.date <= "2026-04-06"].any()
    last = averted[averted.date == averted.date.max()].set_index("quantile").value
    assert last[0.025] == pytest.approx(found.summary.averted_low["Vaccination"])


def test_imports_and_triggers_wait_for_day_0_and_imports_scale_with_the_sample():
    fit = small_fit()
    trigger = [ef.Measure(trigger=1e-4, end=3, scale_general=0)]
    runs, curves = ef.project(fit, trigger, days=5, imports=400, sample=50_000)
    assert (runs.start_1 == 0).all()
    assert (runs.end_1 == 3).all()
    assert not curves.infections_imported[curves.time <= 0].any()
    susceptible = curves[curves.time.between(0, 5)].groupby("run").susceptible.mean() / 200_000
    assert errors_from(runs.infections_imported / susceptible, 5 * 400) < TOLERANCE


@pytest.mark.slow
def test_a_short_horizon_is_flagged_and_what_is_averted_for_good_does_not_move():
    short = without_drift(90)
    row, whole = short.summary.iloc[1], without_drift(500).summary.iloc[1]
    assert short.cautions["Short lockdown"] == ["unfinished"]
    noted(short.warnings, "unfinished", "Short lockdown", "21 June 2026")
    assert row.averted > 300_000
    assert row.for_good == pytest.approx(whole.averted, abs=20_000)
    assert without_drift(500).cautions["Short lockdown"] == []


@pytest.mark.slow
def test_a_lasting_measure_that_has_not_begun_is_given_no_credit():
    policies = {
        "late": [ef.Measure(start=200, vaccinate=0.5)],
        "never": [ef.Measure(trigger=0.9, scale_general=0)],
    }
    found = ef.compare(example_fit(), policies, runs=5, days=30, drift=0)
    assert list(found.summary.for_good) == pytest.approx([0, np.nan, 0], nan_ok=True)
    assert found.summary.averted_low.isna().all()
    page = found.to_html()
    late = noted(found.warnings, "never_began", "late", options=["days"])
    assert late.partition(".")[0] in page
    assert "still rising" in page


@pytest.mark.slow
def test_drift_widens_the_band():
    steady, drifting = (each.reports().iloc[27] for each in (without_drift(90), compared(500_000)))
    assert drifting.low < steady.low < steady.high < drifting.high


def test_imports_that_outweigh_the_fit_are_pointed_out():
    found = ef.compare(small_fit(), LOCKDOWN, runs=20, days=10, imports=100)
    noted(found.warnings, "imports", 100, options=["imports"])


@pytest.mark.slow
def test_the_page_leads_with_the_picture_and_says_what_was_scaled():
    page = compared(500_000).to_html()
    assert page.index("<img") < page.index("averts infection in") < page.index("<table")
    assert re.search(r"\b500,000\b[^.<]*\b1,000,000\b", page)
    assert re.search("30 March 2026[^.<]*29 June 2026", page)
    assert 'download="quantiles.csv"' in page
    compared(500_000).plot_curves().savefig(io.BytesIO())


@pytest.mark.slow
def test_threads_change_nothing_and_the_seed_does():
    one, two, other = (
        ef.project(example_fit(), members=range(4), days=20, **options)[0]
        for options in ({"threads": 1}, {"threads": 2}, {"seed": 1})
    )
    assert one.equals(two)
    assert not one.equals(other)


@pytest.mark.parametrize(
    ("arguments", "kind", "named"),
    [
        ({"population": 1000}, "conflict", ["population", "sample"]),
        ({"initial_infected": 5}, "conflict", ["initial_infected"]),
        ({"runs": 21}, "invalid", ["runs", 20, 21]),
        ({"sample": 1000}, "too_little", ["sample", "1,000"]),
        ({"days": 0}, "invalid", ["days"]),
        (
            {"policies": {"a": [ef.Measure(start="2026-03-22")]}},
            "invalid",
            ["'a'", "2026-03-22", "2026-03-23"],
        ),
        (
            {"policies": {"a": [ef.Measure(start=9, end="2026-03-25")]}},
            "invalid",
            ["'a'", "end", "start", 9, 2],
        ),
    ],
)
def test_what_does_not_suit_a_fit_is_refused(arguments, kind, named):
    with refused(kind, *named):
        ef.compare(small_fit(), **{"policies": LOCKDOWN} | arguments)


def test_a_number_of_members_is_not_taken_for_their_list():
    with refused("invalid", "members", 3):
        ef.project(small_fit(), members=3)


def test_a_model_alone_has_neither_dates_nor_reports():
    model = small_fit().model
    with refused("needs_fit", "'Short lockdown'", "measure 1"):
        ef.compare(model, LOCKDOWN)
    with refused("needs_fit", "sample"):
        ef.compare(model, {"a": []}, sample=10)
    with refused("needs_fit", "reports"):
        ef.compare(model, {"a": []}, 100, 2).reports()
