"""Sums over regions that report on days of their own, and counts whose days are in doubt."""

import numpy as np
import pandas as pd
import pytest

import epifootprint as ef
from epifootprint.fitting.counts.reporting import reporting_of
from epifootprint.fitting.counts.window import read_window
from support.article import AWKWARD
from support.messages import noted, refused, warned

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

DATES = pd.date_range("2026-03-02", periods=56)
DAILY = pd.Series(100 * np.exp(0.05 * np.arange(56)), DATES)
COUNTIES = {"where": {"county": "*"}}
MARCH = {"first": "2025-03-08", "last": "2025-03-27"}


@pytest.mark.parametrize(
    ("name", "options", "r"),
    [
        ("tests_and_detections", {"where": {"indicator": "detections"}}, 0.05),
        ("local_and_imported", {"column": "local"}, 0.05),
        ("counts_not_a_list", {"one_per_row": True, "column": "value", **COUNTIES}, 0.051),
        ("counts_not_a_list", {"cumulative": False, **COUNTIES}, 0.051),
        ("totals_with_skips", {"where": {"area": "*"}, **MARCH}, 0.05),
        ("sparse_counties", {"missing": "zero", **COUNTIES}, 0.05),
        ("sparse_counties", COUNTIES, 0.05),
        ("weeks_by_first_day", {"covers": "after"}, 0.05),
        ("two_kinds_of_gap", {"cumulative": False, "covers": "unknown"}, 0.05),
    ],
)
def test_the_growth_rate(name, options, r):
    fit = ef.fit_growth(AWKWARD / f"cases_{name}.csv", **options)
    assert fit.growth_rate == pytest.approx(r, abs=1e-3)


def test_a_region_that_changes_its_spelling_stays_one():
    fit = ef.fit_growth(AWKWARD / "cases_respelt_region.csv", where={"district": "*"})
    assert fit.growth_rate == pytest.approx(0.05, abs=1e-3)
    noted(fit.notes, "assumed", "'Lake-Side'", "'Lake Side'")


def test_a_region_that_stops_is_named_with_its_date(tmp_path):
    totals = {"North": DAILY.cumsum(), "South": DAILY.cumsum()[:40]}
    pd.concat(totals, names=["area", "date"]).round().rename("cumulative").to_csv(tmp_path / "c")
    with warned("left_out", "'South'", f"{DATES[40]:%F}"):
        fit = ef.fit_growth(tmp_path / "c", where={"area": "*"})
    assert fit.growth_rate == pytest.approx(0.05, abs=1e-4)


def test_a_large_region_that_stops_among_sparse_ones(tmp_path):
    regions = {f"R{n}x": DAILY[n::5] / 50 for n in range(5)} | {"Town": DAILY[:30:2]}
    pd.concat(regions, names=["area", "date"]).round().rename("new cases").to_csv(tmp_path / "c")
    with warned("left_out", "'Town'", f"{DATES[29]:%F}"):
        ef.fit_growth(tmp_path / "c", where={"area": "*"})


def test_totals_of_regions_that_never_share_a_date(tmp_path):
    totals = {"North": DAILY.cumsum()[::2], "South": 2 * DAILY.cumsum()[1::2]}
    pd.concat(totals, names=["area", "date"]).round().rename("cumulative").to_csv(tmp_path / "c")
    with refused("ambiguous", "'North'", "'South'", options=["where"]):
        ef.fit_growth(tmp_path / "c")
    fit = ef.fit_growth(tmp_path / "c", DATES[4], DATES[-3], where={"area": "*"})
    assert fit.growth_rate == pytest.approx(0.05, abs=1e-4)


@pytest.mark.parametrize("name", ["weeks_by_first_day", "two_kinds_of_gap"])
def test_it_asks_which_days_a_count_covers(name):
    with refused("ambiguous", options=["covers"]) as raised:
        ef.fit_growth(AWKWARD / f"cases_{name}.csv", cumulative=False)
    assert list(raised.value.questions[0].hints) == ["before", "after", "own", "unknown"]


def daily_then_weeks_by_first_day():
    return pd.concat([DAILY[:28], DAILY[28:].resample("7D").sum()])


def test_a_fit_with_a_population_asks_too_and_then_ends_with_the_last_week():
    counts = daily_then_weeks_by_first_day()
    with refused("ambiguous", options=["covers"]):
        reporting_of(read_window(counts, None, None, None))
    reporting, _ = reporting_of(read_window(counts, None, None, None, covers="after"))
    assert reporting.day_zero == (DATES[-1] + pd.Timedelta(days=1)).date()
    assert reporting.counts[-1] == pytest.approx((-1, 7, DAILY[-7:].sum()))


MONTHLY = pd.Series(np.exp(0.02 * np.arange(243)), pd.date_range("2026-01-01", "2026-08-31"))
MONTHLY = (50 * MONTHLY).resample("MS").sum()


@pytest.mark.parametrize("form", ["%Y-%m", "%Y-%m-%d", "%b %Y", "%YM%m", "%Y,%m"])
def test_a_month_has_its_own_number_of_days(tmp_path, form):
    rows = (f"{month:{form}},{cases:.0f}" for month, cases in MONTHLY.items())
    header = "year," * ("," in form) + "month,new cases"
    (tmp_path / "c.csv").write_text("\n".join([header, *rows]))
    assert ef.fit_growth(tmp_path / "c.csv").growth_rate == pytest.approx(0.02, abs=1e-5)


def test_a_fit_with_a_population_ends_with_the_last_month():
    reporting, _ = reporting_of(read_window(MONTHLY, None, None, None))
    assert f"{reporting.day_zero}" == "2026-09-01"
    assert [count.days for count in reporting.counts] == list(MONTHLY.index.days_in_month)
