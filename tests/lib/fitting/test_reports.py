"""Counts as they really arrive: at uneven intervals, with backlogs, by week, or case by case."""

import re
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import epifootprint as ef
from epifootprint.cli import main
from support.article import AWKWARD
from support.messages import kinds, noted, refused, warned

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

DATES = pd.date_range("2026-03-02", periods=56)
ALL = {"where": {"country": "*"}}


def daily(r, level=400):
    return pd.Series(level * np.exp(r * (np.arange(56) - 28)), DATES)


@pytest.mark.parametrize(
    ("name", "options", "r"),
    [
        ("daily_then_weekly", {}, 0.05),
        ("totals_with_corrections", {"cumulative": True}, 0.08),
        ("totals_every_few_days", {}, 0.05),
        ("region_joins_late", ALL | {"last": "2024-01-14"}, 0.201),
        ("no_row_for_zero", {"missing": "zero"}, 0.063),
        ("year_month_date", {"last": "2024-02-10"}, 0.06),
        ("cdc_weeks", {}, 0.07),
        ("cdc_weeks", {"first": 202650, "last": "2027-W03", "exclude": "2026-52"}, 0.07),
        ("three_decimals", {}, 0.06),
    ],
)
def test_an_awkward_file_has_its_growth_rate(name, options, r):
    fit = ef.fit_growth(AWKWARD / f"cases_{name}.csv", **options)
    assert fit.growth_rate == pytest.approx(r, abs=6e-4)
    assert fit.table["observed"].max() < 4000


@pytest.mark.slow
@settings(max_examples=20)
@given(
    st.floats(-0.1, 0.1),
    st.sets(st.integers(1, 54), min_size=6),
    st.sampled_from(["totals", "rows", "zeros"]),
)
def test_reports_on_any_days_give_the_exact_rate(r, days, form):
    totals = daily(r).cumsum().iloc[sorted({0, *days, 55})]
    counts = totals.diff().fillna(totals)
    given_as = {"totals": totals, "rows": counts, "zeros": counts.reindex(DATES, fill_value=0)}
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        fit = ef.fit_growth(given_as[form], cumulative=form == "totals")
    assert set(kinds(fit.warnings)) <= {"few_counts"}
    assert fit.growth_rate == pytest.approx(r, abs=1e-6)


@pytest.mark.slow
def test_a_change_to_weekly_reports_is_fitted_without_bias_and_with_honest_intervals():
    """The mean error is within three standard errors, which is under 2 % of the rate."""
    rng, errors, covered = np.random.default_rng(0), [], []
    weekday = np.tile([1.4, 1.1, 1.1, 1.0, 1.0, 0.8, 0.6], 8)
    for _ in range(60):
        counts = pd.Series(rng.poisson(daily(0.04) * weekday * rng.gamma(50, 1 / 50, 56)), DATES)
        weekly = counts[28:].resample("W").sum().reindex(DATES[28:], fill_value=0)
        with warnings.catch_warnings(action="ignore"):
            fit = ef.fit_growth(pd.concat([counts[:28], weekly]))
        errors.append(fit.growth_rate - 0.04)
        covered.append(fit.interval[0] < 0.04 < fit.interval[1])
    assert abs(np.mean(errors)) < 3 * np.std(errors) / np.sqrt(60) < 0.02 * 0.04
    assert np.mean(covered) > 0.95 - 3 * np.sqrt(0.95 * 0.05 / 60)


def test_days_that_wait_for_their_report_are_not_days_without_cases():
    counts = daily(0.05).mask(DATES[50] < DATES, 0)
    with warned("left_out", f"{DATES[51]:%F}"):
        assert ef.fit_growth(counts).growth_rate == pytest.approx(0.05)


def test_exclude_leaves_out_the_date_that_a_warning_names():
    counts = daily(0.05)
    counts.iloc[40] *= 9
    with warned("outlier", "2026-04-11", options=["exclude"]):
        ef.fit_growth(counts)
    assert ef.fit_growth(counts, exclude="2026-04-11").growth_rate == pytest.approx(0.05)
    with refused("unknown", "2025-04-11", options=["exclude"]):
        ef.fit_growth(counts, exclude=["2025-04-11"])


def test_doubtful_files_get_a_question_or_a_warning():
    with refused("ambiguous", options=["cumulative"]):
        ef.fit_growth(AWKWARD / "cases_totals_with_corrections.csv")
    with warned("assumed", "'zero'", options=["missing"]):
        ef.fit_growth(AWKWARD / "cases_no_row_for_zero.csv")


def test_a_large_region_that_starts_late_makes_no_leap_in_the_fit(tmp_path):
    rows = [f"{day:%F},North,{n}" for day, n in daily(0.05).items()]
    rows += [f"{day:%F},South,{n}" for day, n in daily(0.05, 900)[20:].items()]
    (tmp_path / "c.csv").write_text("\n".join(["date,country,new cases", *rows]))
    with warned("left_out", "'South' on 2026-03-22"):
        assert ef.fit_growth(tmp_path / "c.csv", **ALL).growth_rate == pytest.approx(0.05)
    assert len(ef.fit_growth(tmp_path / "c.csv", last=DATES[19], **ALL).table) == 20


def test_a_line_list_gives_what_its_counts_do(tmp_path):
    counts = pd.Series(np.random.default_rng(1).poisson(daily(0.08, 4)), DATES)
    counts = counts[counts.cumsum() > 0]
    days = [*counts.index.repeat(counts).strftime("%d/%m/%Y"), "", "NA"]
    rows = (f"{n},{day},{20 + n % 50}" for n, day in enumerate(days))
    (tmp_path / "c.csv").write_text("\n".join(["id,onset,age", *rows]))
    with refused("missing", options=["one_per_row"]):
        ef.fit_growth(tmp_path / "c.csv")
    fit = ef.fit_growth(tmp_path / "c.csv", one_per_row=True)
    assert (counts == 0).any()
    assert fit.interval == ef.fit_growth(counts).interval
    noted(fit.notes, "left_out", f"row {len(days)}", f"row {len(days) + 1}")


@pytest.mark.parametrize(
    ("weeks", "first_day"),
    [
        ("202651 202652 202701 202702", "2026-12-20"),  # only the CDC's 2026 has 52 weeks
        ("202652 202653 202701 202702", "2026-12-21"),
        ("202551 202552 202601 202602", "2025-12-15"),  # only ISO's 2025 has 52
        ("202552 202553 202601 202602", "2025-12-21"),
    ],
)
def test_the_turn_of_the_year_tells_the_two_kinds_of_week_apart(tmp_path, weeks, first_day):
    rows = (f"{week},{100 * 2**n}" for n, week in enumerate(weeks.split()))
    (tmp_path / "c.csv").write_text("\n".join(["week,new cases", *rows]))
    table = ef.fit_growth(tmp_path / "c.csv").table
    assert list(table.index) == list(pd.date_range(first_day, periods=4, freq="7D"))


def test_it_asks_where_the_turn_of_the_year_is_missing(tmp_path):
    (tmp_path / "c.csv").write_text("week,new cases\n202649,10\n202650,20\n202702,320\n202703,640")
    with refused("ambiguous", options=["weeks"]):
        ef.fit_growth(tmp_path / "c.csv")
    assert ef.fit_growth(tmp_path / "c.csv", weeks="cdc").doubling_time == pytest.approx(7)


def written(tmp_path, header="cases", **regions):
    rows = [f"{d:%F},{name},{n:.0f}" for name, each in regions.items() for d, n in each.items()]
    (tmp_path / "c.csv").write_text("\n".join([f"date,country,{header}", *rows]))
    return tmp_path / "c.csv"


def by_week(counts, between=0.0):
    return counts.resample("W").sum().reindex(counts.index, fill_value=between)


@pytest.mark.parametrize(
    "counts",
    [
        pd.concat([daily(0.05)[:28], by_week(daily(0.05)[28:], np.nan)]),
        pd.concat([by_week(daily(0.05)[:28]), daily(0.05)[28:]]),
    ],
    ids=["blanks before each report", "zeros before the first report"],
)
def test_weekly_reports_among_daily_ones_cover_their_week(counts):
    assert ef.fit_growth(counts).growth_rate == pytest.approx(0.05)


def test_a_weekly_window_of_a_series_that_was_daily_gets_no_word_on_weekdays():
    counts = pd.concat([daily(0.05)[:28], daily(0.05)[28:].resample("W").sum()])
    fit = ef.fit_growth(counts, DATES[28])
    assert (fit.growth_rate, fit.notes) == (pytest.approx(0.05), ())


FALLING = daily(-0.05).cumsum()


@pytest.mark.parametrize(
    "totals",
    [
        FALLING[:14] + 10_000_000,
        FALLING.mask(DATES.dayofweek > 4, 0),
        FALLING.mask(np.arange(56) % 9 == 8, 0.7 * FALLING),
        FALLING * 0.96 ** (np.arange(56) // 10),
        (FALLING + 90_000).mask(DATES[30] < DATES, FALLING),
    ],
    ids=["after a wave", "zeros", "slips", "corrections", "a revision"],
)
def test_totals_are_not_taken_for_new_cases(tmp_path, totals):
    with refused("ambiguous", options=["cumulative"]):
        ef.fit_growth(written(tmp_path, North=totals))


def test_a_total_of_zero_is_no_report():
    fit = ef.fit_growth(FALLING.mask(DATES.dayofweek > 4, 0), cumulative=True)
    assert fit.growth_rate == pytest.approx(-0.05)


def test_new_cases_on_one_exponential_raise_no_question_for_falling_by_little(tmp_path):
    counts = daily(0.05).mask(np.arange(56) % 7 == 6, daily(0.05) * 0.94)
    fit = ef.fit_growth(written(tmp_path, North=counts))
    assert fit.growth_rate == pytest.approx(0.05, abs=1e-3)


def small_regions(tmp_path, part, header="new cases", counts=None):
    counts = daily(0.05) if counts is None else counts
    regions = {f"R{n}x": counts[part(n)] if n < 8 else counts for n in range(20)}
    return written(tmp_path, header, **regions)


def test_small_regions_that_start_or_stop_together_count_as_a_large_one(tmp_path):
    path = small_regions(tmp_path, lambda n: slice(20, None), "cumulative", daily(0.05).cumsum())
    with warned("left_out", "'R0x' on 2026-03-22"):
        assert ef.fit_growth(path, **ALL).growth_rate == pytest.approx(0.05, abs=1e-3)
    path = small_regions(tmp_path, lambda n: slice(50))
    with warned("left_out", "'R0x' on 2026-04-21"):
        assert ef.fit_growth(path, **ALL).growth_rate == pytest.approx(0.05, abs=1e-3)


def test_a_sum_that_regions_tilt_gets_a_warning(tmp_path):
    with warned("added_up", "'R0x' on 2026-03-07", options=["where"]):
        ef.fit_growth(small_regions(tmp_path, lambda n: slice(5 * n + 5, None)), **ALL)
    south = pd.concat([daily(0.05)[:28], by_week(daily(0.05)[28:])])
    with warned("added_up", "'South'", options=["where"]):
        ef.fit_growth(written(tmp_path, North=daily(0.05), South=south), **ALL)


def test_a_line_list_needs_no_numbers_and_a_table_of_counts_is_none(tmp_path):
    counts = daily(0.05, 5).round().astype(int)
    days = DATES.repeat(counts).strftime("%F")
    (tmp_path / "l.csv").write_text("\n".join(["onset", *days]))
    fit = ef.fit_growth(tmp_path / "l.csv", one_per_row=True)
    assert fit.interval == ef.fit_growth(counts).interval
    rows = (f"{n + 1},{day},{20 + n % 100}" for n, day in enumerate(days))
    (tmp_path / "l.csv").write_text("\n".join(["case,onset,age", *rows]))
    with refused("unsuitable", "l.csv", options=["one_per_row", "where"]):
        ef.fit_growth(tmp_path / "l.csv")
    with refused("unsuitable", "c.csv", options=["one_per_row"]):
        ef.fit_growth(written(tmp_path, North=counts), one_per_row=True, column="none")


def weekly_file(tmp_path, weeks):
    rows = (f"{week},{100 * 1.5**n:.0f}" for n, week in enumerate(weeks))
    (tmp_path / "c.csv").write_text("\n".join(["week,new cases", *rows]))
    return tmp_path / "c.csv"


def test_weeks_through_a_new_year_need_their_year(tmp_path):
    with refused("missing", "c.csv", "year"):
        ef.fit_growth(weekly_file(tmp_path, [50, 51, 52, 1, 2]))
    fit = ef.fit_growth(weekly_file(tmp_path, ["2026/51", "2026/52", "2027/1", "2027/2"]))
    assert fit.table.index[-1] == pd.Timestamp("2027-01-10")


def test_a_window_of_numbered_weeks_is_in_weeks(tmp_path):
    path = weekly_file(tmp_path, range(1, 21))
    assert list(ef.fit_growth(path, 10, "day 84").table.index) == [70, 77, 84]
    with refused("ambiguous", "first", "'W14'", "'day 14'"):
        ef.fit_growth(path, 14)


@pytest.mark.parametrize("week", ["0000-W01", "9999-W53"])
def test_a_week_outside_the_calendar_is_refused(week):
    with refused("invalid", "first", week):
        ef.fit_growth(AWKWARD / "cases_cdc_weeks.csv", week)


@pytest.mark.parametrize("counts", [[1, 2, 3], [0] * 30])
def test_counts_with_no_whole_week_have_no_stretch_to_draw(counts):
    found = ef.find_stretches(counts)
    assert found.table.empty
    with refused("too_little"):
        found.plot()


def waves(days):
    """Growth at 0.05 a day for ten weeks, then decline at 0.05 for ten, again and again."""
    means = 50 * np.exp(0.05 * (70 - abs(np.arange(days) % 140 - 70)))
    index = pd.date_range(DATES[0], periods=days, name="date")
    return pd.Series(np.random.default_rng(2).poisson(means), index, name="cases")


@pytest.mark.slow
def test_the_stretches_of_a_long_series_are_its_rises_and_falls():
    table = ef.find_stretches(waves(280)).table
    assert table["growth_rate"].tolist() == pytest.approx([0.05, -0.05] * 2, abs=0.004)
    assert (table["last"] - table["first"]).min().days > 55


@pytest.mark.slow
def test_the_command_lists_and_draws_them_and_gives_a_halving_time(tmp_path, capsys):
    waves(420).to_csv(tmp_path / "c.csv")
    command = ["fit", str(tmp_path / "c.csv")]
    with pytest.raises(SystemExit, match="2"):
        main([*command, "--plot", str(tmp_path / "c.png")])
    first, last = re.search(r"(\S+) to (\S+): halving", capsys.readouterr().err).groups()
    assert (tmp_path / "c.png").read_bytes().startswith(b"\x89PNG")
    with pytest.raises(SystemExit, match="0"):
        main([*command, "--first", first, "--last", last])
    printed = capsys.readouterr().out
    assert float(re.search(r"Halving time +(\S+)", printed)[1]) == pytest.approx(13.9, abs=1)
    assert "never" not in printed
