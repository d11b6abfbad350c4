"""`fit_model` with a population, and the file that it is saved in."""

import datetime
import math
import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import epifootprint as ef
from epifootprint.core.refusals import options_in
from epifootprint.fitting.ranges import read_range
from support.article import DATA
from support.example import DISEASE, SIZES, example_fit
from support.messages import kinds, refused, warned
from support.surveillance import reported

DATES = pd.date_range("2026-01-05", periods=42)
RATE = 0.1
# Each day's count is the integral of 1000·exp(r·t), where t is 0 at the end of the last day.
EXACT = pd.Series(np.diff(1000 / RATE * np.exp(RATE * np.arange(-42, 1))).round(), DATES)
COUNTRY = {"population": 50_000_000, "reported_share": 0.25, "report_delay": 8, "members": 20}
INFECTED = 1000 * (1 + RATE * 8 / 4) ** 4 / 0.25 / RATE / 50e6


def fitted(counts=EXACT, **changes):
    return ef.fit_model(counts, *SIZES, **DISEASE | COUNTRY | changes)


def next_weeks(fit):
    tables = {"Do nothing": ef.project(fit, days=14, imports=0, drift=0)}
    return ef.Comparison(fit, {"Do nothing": []}, tables).reports()


WEEKLY = {
    "from Mondays": EXACT.resample("W-MON", label="left", closed="left").sum(),
    "to Sundays": EXACT.resample("W-SUN").sum(),
}


@pytest.mark.parametrize(
    "counts",
    [EXACT, *(pytest.param(each, marks=pytest.mark.slow) for each in WEEKLY.values())],
    ids=["daily", *WEEKLY],
)
def test_an_exponential_gives_its_exact_share_infected_and_r_t_and_goes_on(counts):
    fit = fitted(counts, members=41)
    assert fit.estimates.estimate["infected_share"] == pytest.approx(INFECTED, rel=0.03)
    # With exponential periods, R_t = (1 + r/μ)·(1 + r/γ).
    assert fit.estimates.estimate["r_t"] == pytest.approx(1.2 * 1.4, rel=0.01)
    assert fit.estimates.estimate["growth_rate"] == pytest.approx(RATE, rel=0.03)
    assert fit.course.counts["2026-02-15"] == pytest.approx(EXACT.iloc[-1], rel=0.01)
    assert fit.ensemble.reporting.day_zero == datetime.date(2026, 2, 16)
    step = counts.index[1] - counts.index[0]
    ahead = next_weeks(fit)
    assert list(ahead.index) == list(counts.index[-1] + step * np.arange(1, 14 // step.days + 1))
    expected = counts.iloc[-1] * np.exp(RATE * (ahead.index - counts.index[-1]).days)
    assert ahead["median"].to_numpy() == pytest.approx(expected, rel=0.06)


def test_counts_by_day_number_go_on_by_number_and_take_no_dates():
    fit = fitted(EXACT.set_axis(range(10, 52)))
    assert list(next_weeks(fit).index) == list(range(52, 66))
    with refused("conflict", "'a'", "start"):
        ef.compare(fit, {"a": [ef.Measure(start="2026-03-01", scale_general=0)]})


@pytest.mark.slow
def test_a_file_with_no_report_at_weekends_goes_on_so():
    totals = EXACT.cumsum()
    counts = totals[totals.index.day_of_week < 5].diff().dropna()
    ahead = next_weeks(fitted(counts))["median"]
    assert not ahead[ahead.index.day_of_week >= 5].any()
    assert ahead["2026-02-16"] == pytest.approx(counts["2026-02-09"] * math.exp(0.7), rel=0.08)


def test_a_file_that_has_turned_weekly_goes_on_so():
    totals = EXACT.cumsum()
    counts = pd.concat([totals[:21], totals[27::7]]).diff().dropna()
    ahead = next_weeks(fitted(counts))["median"]
    assert ahead.to_numpy() == pytest.approx(counts.iloc[-1] * np.exp([0.7, 1.4]), rel=0.06)


UNEVEN = np.cumsum(np.random.default_rng(0).integers(1, 6, 13))


@pytest.mark.slow
@pytest.mark.parametrize(
    "counts",
    [
        EXACT.cumsum().iloc[[*UNEVEN, 41]].diff().dropna(),
        EXACT.iloc[[*UNEVEN, 41]],
        EXACT[DATES.day_of_week < 5],
        WEEKLY["to Sundays"].rename({DATES[20]: DATES[21]}),
    ],
    ids=["sums since the last report", "single days", "no weekends", "weeks with a moved date"],
)
def test_counts_on_uneven_dates_are_read_for_the_days_that_they_cover(counts):
    infected = INFECTED * math.exp(RATE * (counts.index[-1] - DATES[-1]).days)
    assert fitted(counts).estimates.estimate["infected_share"] == pytest.approx(infected, rel=0.08)


@pytest.mark.slow
@pytest.mark.parametrize("rate", [0, -0.05])
def test_a_plateau_and_a_decline_are_followed(rate):
    fit = fitted(pd.Series(2000 * np.exp(rate * np.arange(42)), DATES).round())
    r_t = (1 + rate / 0.5) * (1 + rate / 0.25)
    assert fit.course.r_t.to_numpy() == pytest.approx(r_t, rel=0.02)
    assert fit.estimates.estimate["growth_rate"] == pytest.approx(rate, abs=0.004)
    assert fit.growth.growth_rate == pytest.approx(rate, abs=1e-4)
    expected = 2000 * np.exp(rate * np.arange(42, 56))
    assert next_weeks(fit)["median"].to_numpy() == pytest.approx(expected, rel=0.08)
    assert not fit.warnings


@pytest.mark.slow
def test_a_series_that_is_too_long_for_a_growth_rate_is_followed_and_one_of_centuries_is_refused():
    waves = pd.Series(300 + 200 * np.sin(np.arange(450) / 25)).round()
    fit = fitted(waves)
    assert fit.course.counts.loc[0:].to_numpy() == pytest.approx(waves, rel=0.05)
    assert len(fit.growth.table) == 400
    with refused("too_large", options=["first", "last"]):
        fitted(pd.concat([waves, pd.Series({40_000: 5.0})]))


def test_the_course_has_its_columns_and_progress_is_by_member():
    calls = []
    fit = fitted(progress=lambda: calls.append(1))
    assert len(calls) == 20
    names = ("r_t", "infections", "counts", "contacts")
    assert list(fit.course) == [name + end for name in names for end in ("", "_low", "_high")]
    for name in names:
        assert fit.course[name].between(fit.course[f"{name}_low"], fit.course[f"{name}_high"]).all()
    assert fit.course.index[-1] == DATES[-1]
    today = fit.course.loc[DATES[-5], ["r_t", "r_t_low", "r_t_high"]]  # half a delay earlier
    assert list(fit.estimates.loc["r_t"]) == list(today)
    assert "2026-02-11" in fit.plot().axes[1].get_title()


@pytest.mark.slow
def test_ranges_widen_the_intervals():
    fit = fitted(reported_share=(0.125, 0.5), work_fraction=(0.1, 0.7), members=100)
    _, low, high = fit.estimates.loc["infected_share"]
    assert (low, high) == pytest.approx((INFECTED / 2, INFECTED * 2), rel=0.1)
    rates = [member.lambda_w for member in fit.ensemble.members]
    assert max(rates) > 5 * min(rates)
    _, low, high = fitted(population=(25e6, 100e6), members=100).estimates.loc["infected_share"]
    assert (low, high) == pytest.approx((INFECTED / 2, INFECTED * 2), rel=0.1)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_fit_allows_for_the_immunity_that_slows_the_counts():
    model = ef.calibrate(*SIZES, growth_rate=RATE, work_fraction=0.5, **DISEASE)
    curves = ef.simulate_curves(model, 500_000, 1, 0, 20, infected_so_far=0.3, days=1)
    new = curves[curves.time <= 0].filter(like="infections_").sum(axis=1).to_numpy()
    counts = reported(new, np.random.default_rng(0), 0.25, 8)[-42:]
    fit = fitted(counts, population=500_000, members=100)
    assert fit.growth.interval[1] < RATE
    for quantity, truth in {"growth_rate": RATE, "infected_share": 0.3}.items():
        _, low, high = fit.estimates.loc[quantity]
        assert 0.8 * truth < low < truth < high < 1.2 * truth
    assert "Infected so far" in fit.plot().axes[0].get_title()


@given(st.floats(0, 1), st.floats(0, 1), st.booleans(), st.floats(-5, 5))
def test_a_range_has_its_ends_at_95_percent_and_keeps_its_bounds(one, other, linear, error):
    low, high = sorted((round(one, 6), round(other, 6)))
    found = read_range("share", (low, high), 0, 1, linear=linear)
    assert (found.at(-1.959964), found.at(1.959964)) == pytest.approx((low, high), abs=1e-5)
    assert 0 <= found.at(error) <= 1


@pytest.mark.parametrize(
    ("changes", "kind", "named"),
    [
        ({"population": 30_000}, "misfit", ["reported_share", 0.25, "39,", "population", "30,000"]),
        ({"reported_share": 25}, "invalid", ["reported_share", " 1,", 25]),
        ({"report_delay": (9, 4)}, "invalid", ["report_delay", 9, 4]),
        ({"report_delay": (1, 2, 3)}, "invalid", ["report_delay", (1, 2, 3)]),
        ({"work_fraction": (0.2, 1.2)}, "invalid", ["work_fraction", 1.2]),
        ({"members": 3}, "invalid", ["members", 3]),
        ({"population": 42_000}, "misfit", ["reported_share", "population", "42,000"]),
    ],
)
def test_what_cannot_be_true_is_refused_by_name(changes, kind, named):
    with refused(kind, *named):
        fitted(**changes)


@pytest.mark.parametrize("name", ["reported_share", "population"])
def test_what_the_counts_cannot_tell_is_asked_for(name):
    with refused("missing") as raised:
        fitted(**{name: None})
    assert options_in(raised.value.cause) == [name]


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("changes", "kind", "options"),
    [
        ({"population": 85_000}, "misfit", ["population", "reported_share"]),
        (
            {"counts": pd.Series(30_000 * np.exp(-0.35 * np.arange(21))).round()},
            "misfit",
            ["gamma", "mu", "household_attack_rate"],
        ),
        ({"counts": pd.Series([3] * 35 + [5000] * 21)}, "misfit", ["first", "exclude"]),
        ({"counts": EXACT.mask(EXACT.index == DATES[-1], 100)}, "outlier", ["exclude"]),
        ({"counts": EXACT.mask(EXACT.index == DATES[-3], 12_000)}, "outlier", ["exclude"]),
        ({"counts": EXACT[::-1].set_axis(DATES), "population": 1e6}, "assumed", ["immune_share"]),
    ],
    ids=["crowded", "too fast a fall", "a leap", "incomplete", "backlog", "after a wave"],
)
def test_counts_that_are_followed_only_with_doubt_are_warned_of(changes, kind, options):
    assert (kind, tuple(options)) in [
        (x.kind, tuple(options_in(x))) for x in fitted(**changes).warnings
    ]


@pytest.mark.slow
def test_shares_that_need_more_people_than_there_are_are_not_drawn():
    fit = fitted(population=200_000, reported_share=(0.05, 1), members=40)
    assert max(each.infected for each in fit.ensemble.members) > 0.5
    assert min(each.reported_share for each in fit.ensemble.members) > 1.5 * EXACT.sum() / 200_000


@pytest.mark.slow
def test_an_earlier_wave_is_pointed_out():
    wave = pd.Series(20_000.0, pd.date_range(end="2026-01-04", periods=50))
    with warned("assumed", " 8 %", options=["immune_share"]):
        fit = fitted(pd.concat([wave, EXACT]), first="2026-01-05")
    assert fit.warnings == fit.ensemble.warnings
    assert not fitted(pd.concat([wave, EXACT]), first="2026-01-05", immune_share=0.08).warnings


@pytest.mark.slow
def test_a_saved_fit_opens_whole_and_a_model_alone_stays_at_version_1(tmp_path):
    fit = example_fit()
    ef.write_model(fit, tmp_path / "fit.yaml")
    ef.write_model(fit.model, tmp_path / "model.yaml")
    assert (
        ef.read_fit(tmp_path / "fit.yaml")
        == fit.ensemble
        == pickle.loads(pickle.dumps(fit)).ensemble
    )
    assert ef.read_model(tmp_path / "fit.yaml") == fit.model
    assert "format_version: 3" in (tmp_path / "fit.yaml").read_text()
    assert "format_version: 1" in (tmp_path / "model.yaml").read_text()
    assert ef.read_fit(tmp_path / "model.yaml") is None


def test_a_saved_warning_keeps_only_its_words(tmp_path):
    with warned("assumed", options=["gamma"]):
        fit = fitted(gamma=2)
    ef.write_model(fit, tmp_path / "fit.yaml")
    opened = ef.read_fit(tmp_path / "fit.yaml").warnings
    assert opened == fit.warnings
    assert (kinds(fit.ensemble.warnings), kinds(opened)) == (["assumed"], ["saved"])


def test_a_file_of_version_2_opens():
    fit = ef.read_fit(DATA / "model_v2.yaml")
    assert fit.members[0].infected == 0.0017146031641937858
    assert (fit.population, len(fit.members), len(fit.reporting.counts)) == (50_000_000, 20, 6)
    assert next_weeks(fit)["median"].iloc[0] == pytest.approx(10_138, rel=0.1)


def test_some_members_of_a_fit_keep_their_own_infections():
    fit = ef.read_fit(DATA / "model_v2.yaml")
    fewer, options = replace(fit, members=fit.members[3:5]), {"days": 5, "sample": 100_000}
    renumbered = ef.project(fewer, **options)[0].assign(member=[3, 4])
    assert renumbered.equals(ef.project(fit, (), [3, 4], **options)[0])


@pytest.mark.parametrize("new", ["infections: 0 ", "infections: nan ", "infections: 1 "])
def test_edited_infections_are_refused(tmp_path, new):
    ef.write_model(ef.read_fit(DATA / "model_v2.yaml"), tmp_path / "a.yaml")
    text = (tmp_path / "a.yaml").read_text()
    (tmp_path / "a.yaml").write_text(text.replace("infections: ", new, 1))
    with refused("damaged", "a.yaml"):
        ef.read_fit(tmp_path / "a.yaml")


@pytest.mark.parametrize(
    ("old", "new", "kind", "named"),
    [
        ("population: 50000000", "population: many", "damaged", "fit, population"),
        ("{seed: ", "{seed: -", "damaged", "fit, members, 0"),
        ("format_version: 2", "format_version: 1", "unknown", "'fit'"),
    ],
)
def test_an_edited_fit_is_refused(tmp_path, old, new, kind, named):
    (tmp_path / "a.yaml").write_text((DATA / "model_v2.yaml").read_text().replace(old, new))
    with refused(kind, "a.yaml", named):
        ef.read_fit(tmp_path / "a.yaml")
