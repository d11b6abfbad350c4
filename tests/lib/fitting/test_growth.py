import math
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import epifootprint as ef
from support.messages import noted, refused, warned

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

DAYS = np.arange(28)
DATES = pd.date_range("2026-03-02", periods=28)
WEEK = np.tile([1.4, 1.1, 1.1, 1.0, 1.0, 0.6, 0.3], 4)


def noisy(means, seed=0, shape=1e9):
    rng = np.random.default_rng(seed)
    counts = rng.poisson(means * rng.gamma(shape, 1 / shape, len(means)))
    return pd.Series(counts, pd.date_range(DATES[0], periods=len(means)))


def last_date(warning):
    """The one that it names after the two ends of the window."""
    _, _, date = re.findall(r"\d{4}-\d\d-\d\d", warning)
    return pd.Timestamp(date)


@settings(max_examples=15)
@given(st.floats(-0.2, 0.3), st.sets(st.integers(0, 27), max_size=8))
def test_an_exact_exponential_is_recovered_through_weekdays_and_gaps(r, missing):
    counts = pd.Series(500 * np.exp(r * DAYS) * WEEK, DATES).drop(DATES[list(missing)])
    fit = ef.fit_growth(counts[::-1])
    assert fit.growth_rate == pytest.approx(r, abs=1e-7)
    assert fit.interval[0] < r < fit.interval[1]
    assert fit.table["fitted"].to_numpy() == pytest.approx(counts.to_numpy(), rel=1e-5)


def test_the_doubling_time():
    fit = ef.fit_growth({day: 100 * 2 ** (day / 7) for day in range(0, 42, 7)})
    assert fit.doubling_time == pytest.approx(7)
    assert fit.doubling_interval[0] < 7 < fit.doubling_interval[1]
    assert ef.fit_growth([800, 400, 200, 100]).doubling_time == math.inf


def test_weekly_counts_give_a_rate_per_day():
    weekly = pd.Series(20 * np.exp(0.1 * DAYS), DATES).resample("W").sum()
    assert ef.fit_growth(weekly).growth_rate == pytest.approx(0.1)
    assert ef.fit_growth(weekly.to_period("W")).growth_rate == pytest.approx(0.1)


def test_days_on_which_nothing_is_ever_reported_are_left_out():
    fit = ef.fit_growth(pd.Series(50 * np.exp(0.1 * DAYS) * (WEEK > 0.9), DATES))
    assert (fit.growth_rate, len(fit.table)) == (pytest.approx(0.1), 20)


@pytest.mark.slow
def test_the_window_includes_its_ends_whatever_form_the_dates_have():
    counts = noisy(50 * np.exp(0.1 * DAYS))
    expected = ef.fit_growth(counts[3:21]).interval
    assert ef.fit_growth(counts, "2026-03-05", DATES[20].date()).interval == expected
    assert ef.fit_growth(counts.to_numpy(), 3, "20").interval == expected
    for index in (DATES.strftime("%Y-%m-%d"), DATES.date, DATES.tz_localize("Europe/Paris")):
        assert ef.fit_growth(counts.set_axis(index), DATES[3], DATES[20]).interval == expected


def test_a_file_gives_what_its_counts_do(tmp_path):
    counts = noisy(50 * np.exp(0.1 * DAYS))
    rows = [f"{day:%d/%m/%Y};{area};{n}" for area in "AB" for day, n in counts.items()]
    (tmp_path / "c.csv").write_text("\n".join(["date;area;new cases", *rows]))
    fit = ef.fit_growth(tmp_path / "c.csv", where={"area": "B"})
    assert fit.interval == ef.fit_growth(counts).interval


def test_a_negative_count_is_left_out_with_a_note():
    counts = noisy(50 * np.exp(0.1 * DAYS))
    fit = ef.fit_growth(counts.mask(DAYS == 9, -40))
    assert fit.interval == ef.fit_growth(counts.drop(DATES[9])).interval
    noted(fit.notes, "left_out", "2026-03-11")


def test_overdispersion_widens_the_interval():
    means = 500 * np.exp(0.1 * DAYS)
    plain, wild = (np.ptp(ef.fit_growth(noisy(means, shape=k)).interval) for k in (1e9, 10))
    # With a coefficient of variation of 0.32, least squares give ±0.016.
    assert plain < 0.01 < 0.02 < wild < 0.06


@pytest.mark.parametrize(
    ("means", "directions"),
    [
        (2000 * np.exp(-(((np.arange(60) - 35) / 15) ** 2)), {"falls"}),
        (2000 * np.exp(-(((np.arange(200) - 70) / 18) ** 2)), {"falls"}),
        (20 * np.exp(0.2 * np.minimum(DAYS, 16)), {"falls"}),
        (30 + np.exp(0.25 * DAYS), {"rises"}),
        (300 * np.exp(np.sin(np.arange(90) / 5)), set()),
    ],
    ids=["a wave", "a wave among zeros", "a lockdown", "a new variant", "three waves"],
)
def test_what_is_not_exponential_gets_a_warning(means, directions):
    with warned("not_exponential", options=("first", "last")):
        fit = ef.fit_growth(noisy(means, shape=50))
    assert {"falls", "rises"} & set(noted(fit.warnings, "not_exponential").split()) == directions


def test_a_window_too_short_for_weekdays_gets_a_warning():
    with warned("few_counts", "2026-03-02", "2026-03-10"):
        ef.fit_growth(noisy(50 * np.exp(0.1 * DAYS[:9])))


@pytest.mark.parametrize(
    ("arguments", "kind", "named"),
    [
        (([],), "too_little", []),
        (([0] * 30,), "too_little", [10, "day 29"]),
        (([0, 0, 0, 50],), "too_little", [" 3 ", 50]),
        (([0] * 40 + [50] * 4,), "misfit", ["day 43"]),
        (([5] * 500,), "too_large", [500, 400]),
        (([1, math.inf, 3],), "too_large", ["1e12", "inf"]),
        (([3, 225, 11, 1420, 375206, 41, 2, 679, 25],), "misfit", ["375,206"]),
        ((pd.Series(9, DAYS / 1000),), "too_little", [0.027]),
        ((np.ones((5, 2)),), "invalid", [(5, 2)]),
        (([9] * 9, "9" * 400), "invalid", ["first"]),
        (([9] * 9, "9" * 5000), "invalid", ["first"]),
        ((["a", "b"],), "invalid", ["counts", "'a'"]),
        ((pd.DataFrame({"cases": [1, 2]}),), "invalid", ["DataFrame"]),
        ((pd.Series([5, 6, 7], [1, 1, 2]),), "repeated", ["day 1"]),
        (({"01/02/2026": 5},), "invalid", ["index", "'01/02/2026'"]),
        ((pd.Series(9, DATES), "03/04/2026"), "invalid", ["first", "'03/04/2026'"]),
        ((pd.Series(9, DATES), None, 14), "invalid", ["last", 14, "2026-03-29"]),
        ((pd.Series(9, DATES), "2026-03-20", "2026-03-10"), "too_little", ["03-20", "03-10"]),
    ],
)
def test_what_cannot_be_fitted_is_refused(arguments, kind, named):
    with refused(kind, *named):
        ef.fit_growth(*arguments)


@pytest.mark.parametrize(
    ("day", "factor", "kind"), [(27, 0.1, "outlier"), (27, 0, "left_out"), (19, 8, "outlier")]
)
def test_an_incomplete_day_or_a_backlog_is_named(day, factor, kind):
    counts = noisy(50 * np.exp(0.1 * DAYS) * WEEK, shape=100).astype(float)
    ef.fit_growth(counts)
    counts.iloc[day] *= factor
    with warned(kind) as issued:
        ef.fit_growth(counts)
    assert (issued[-1].kind, last_date(issued[-1])) == (kind, DATES[day])


def test_an_incomplete_last_week_is_named():
    weeks = noisy(30 * np.exp(0.05 * np.arange(52))).resample("7D").sum()
    with warned("outlier", options=["exclude"]) as issued:
        ef.fit_growth(weeks)
    assert last_date(noted(issued, "outlier")) == pd.Timestamp("2026-04-20")


@pytest.mark.parametrize("kind", [int, float, str])
def test_dates_written_as_numbers_are_dates(kind):
    dates = pd.date_range("2026-03-20", periods=28)
    counts = pd.Series(100 * np.exp(0.1 * DAYS), dates.strftime("%Y%m%d").map(kind))
    assert ef.fit_growth(counts, kind("20260322")).growth_rate == pytest.approx(0.1)
