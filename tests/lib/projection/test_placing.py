"""`fit_model` with a population, and the file that it is saved in."""

import datetime
import math
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import epifootprint as ef
from epifootprint.core.refusals import options_in
from epifootprint.fitting.ranges import read_range
from epifootprint.fitting.smoother import assimilate
from support.article import DATA
from support.example import DISEASE, SIZES, example_fit
from support.messages import kinds, noted, refused, warned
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
    tables = {"Do nothing": ef.project(fit, days=14, drift=0)}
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
def test_few_infected_are_found_by_the_formula_and_their_counts_go_on(counts):
    fit = fitted(counts, members=101)
    assert fit.estimates.estimate["infected_share"] == pytest.approx(INFECTED, rel=0.03)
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


def test_weekly_counts_with_a_moved_date_are_not_taken_for_single_days():
    counts = WEEKLY["from Mondays"].rename({DATES[21]: DATES[22]})
    with refused("ambiguous", options=["cumulative"]):
        fitted(counts)


@pytest.mark.slow
def test_ranges_widen_the_intervals():
    fit = fitted(reported_share=(0.125, 0.5), work_fraction=(0.1, 0.7), members=200)
    _, low, high = fit.estimates.loc["infected_share"]
    assert (low, high) == pytest.approx((INFECTED / 2, INFECTED * 2), rel=0.1)
    rates = [member.lambda_w for member in fit.ensemble.members]
    assert max(rates) > 5 * min(rates)
    _, low, high = fitted(population=(25e6, 100e6), members=200).estimates.loc["infected_share"]
    assert (low, high) == pytest.approx((INFECTED / 2, INFECTED * 2), rel=0.1)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_simulator_allows_for_immunity_where_the_formula_fails():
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


def test_the_smoother_finds_the_posterior_of_a_linear_model_with_luck():
    """The prior is N(0, 1), and the datum 2 has an error of 0.3 and a luck of 0.4."""
    rng = np.random.default_rng(0)
    prior = pd.DataFrame({"x": rng.standard_normal(20_000)})

    def predict(members):
        return members.to_numpy() + 0.4 * rng.standard_normal(members.shape)

    found = assimilate(prior, predict, np.array([2.0]), np.array([0.3]), rng)[0].x
    assert (found.mean(), found.var()) == pytest.approx((1.6, 0.2), rel=0.04)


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
        ({"counts": EXACT[::-1].set_axis(DATES)}, "misfit", ["first", "last", "past_measures"]),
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
def test_counts_that_would_infect_nearly_everybody_are_refused_or_warned_of():
    # The fit gives about half of the last week's counts, which is where a refusal begins.
    refusals = []
    for seed in range(5):
        try:
            warnings = fitted(population=42_000, seed=seed).warnings
            noted(warnings[:1], "misfit", options=["population", "reported_share"])
        except ef.Refusal as error:
            refusals.append((error.kind, error.options))
    assert set(refusals) == {("misfit", ("population", "reported_share"))}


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
    assert "format_version: 2" in (tmp_path / "fit.yaml").read_text()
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
    assert (fit.population, len(fit.members), len(fit.reporting.counts)) == (50_000_000, 20, 6)
    assert next_weeks(fit)["median"].iloc[0] == pytest.approx(10_138, rel=0.1)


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
