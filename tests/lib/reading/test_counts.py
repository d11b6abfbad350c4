import datetime
import itertools

import pandas as pd
import pytest

from epifootprint.fitting.counts.series import case_counts
from support.messages import kinds, noted, refused

CASES = [16, 27, 28, 23, 30, 32, 40, 47, 34, 35, 65, 58, 77, 51, 78, 102, 83, 139, 150, 96]
TOTALS = list(itertools.accumulate(CASES))
DAYS = [datetime.date(2020, 3, day) for day in range(1, 21)]
EXPECTED = dict(zip(map(pd.Timestamp, DAYS), CASES, strict=True))


def table(figures=CASES, form="{:%Y-%m-%d}", header="date,cases", days=DAYS):
    return (
        header
        + "\n"
        + "".join(f'"{form.format(d)}",{n}\n' for d, n in zip(days, figures, strict=False))
    )


def known(counts):
    return counts.series.dropna().to_dict()


def after_the_first(factor=1):
    return {day: count * factor for day, count in list(EXPECTED.items())[1:]}


@pytest.mark.parametrize(
    "form",
    [
        *("{:%Y-%m-%d}", "{:%d/%m/%Y}", "{0.month}/{0.day}/20", "{:%d.%m.%Y}", "{:%y-%m-%d}"),
        *("{:%d}-Mar-20", "March {0.day}th, 2020", "Sun, {0.day} mars 2020", "{:%d}MAR2020"),
        *("{:%Y%m%d}", "{:%Y-%m-%d}T18:00:00Z", "3/{0.day}/2020 12:00:00 AM", "2020年3月{0.day}日"),
    ],
)
def test_dates_in_any_spelling_and_either_order(saved, form):
    assert known(case_counts(saved(table(form=form)))) == EXPECTED
    backwards = case_counts(saved(table(CASES[::-1], form, days=DAYS[::-1])))
    assert list(backwards.series) == CASES
    assert backwards.notes == ()


def test_dates_in_a_workbook_as_serials_or_in_three_columns(saved, workbook):
    rows = list(zip(DAYS, CASES, strict=True))
    serials = table(form="{}", days=range(43891, 43911))
    split = "year,month,day,n\n" + "".join(f"2020,3,{day.day},{n}\n" for day, n in rows)
    assert known(case_counts(workbook(Data=[("date", "cases"), *rows]))) == EXPECTED
    for text in (serials, split):
        assert known(case_counts(saved(text))) == EXPECTED


def test_it_asks_where_day_and_month_could_be_swapped(saved):
    path = saved(table(CASES[:10], "{:%d/%m/%Y}"))
    with refused("ambiguous", "'01/03/2020'", options=["day_first"]):
        case_counts(path)
    assert list(case_counts(path, day_first=True).series.index.day) == list(range(1, 11))
    with refused("unsuitable", " 29 ", options=["day_first"]):
        case_counts(path, day_first=False)


def test_what_is_missing_or_negative_is_absent_and_never_zero(saved):
    counts = case_counts(saved("day,cases\n1,5\n2,\n3,0\n4,-2\n5,NA\n7,9\nTotal,12"))
    assert known(counts) == {1: 5, 3: 0, 7: 9}
    assert "day 4" not in noted(counts.notes, "left_out", "day 2", "day 5")
    noted(counts.notes, "left_out", "day 4")


@pytest.mark.parametrize("header", ["date,cumulative", "date,total_cases"])
def test_running_totals_become_new_cases(saved, header):
    counts = case_counts(saved(table(TOTALS, header=header)))
    assert known(counts) == after_the_first()
    assert counts.of_totals
    assert kinds(counts.notes) == ["reading"]


STEEP = [30, 44, 49, 75, 90, 131, 150, 201, 260, 270, 380, 420, 560, 590, 720, 790, 905]


@pytest.mark.parametrize("figures", [TOTALS, STEEP, [10, 25, 24, 60, 90, 150, 260, 400, 520]])
def test_it_asks_of_figures_that_hardly_fall(saved, figures):
    path = saved(table(figures))
    with refused("ambiguous", options=["cumulative"]):
        case_counts(path)
    assert list(case_counts(path, cumulative=False).series) == figures


def test_a_long_rise_is_one_of_totals_unless_it_is_smooth(saved):
    def read(figures):
        return case_counts(saved(table(figures, "{}", "day,cases", range(80)))).series.dropna()

    assert list(read(itertools.accumulate(CASES * 4))) == (CASES * 4)[1:]
    with refused("ambiguous", options=["cumulative"]):
        read([3 * day**2 for day in range(80)])


def test_a_label_says_what_a_row_counts(saved):
    rows = (
        f"{day},deaths,1\n{day},cumulative cases,{n}\n" for day, n in zip(DAYS, TOTALS, strict=True)
    )
    path = saved("date,kind,value\n" + "".join(rows))
    with refused("ambiguous", " 2 ", "'deaths'", "'cumulative cases'", options=["where"]) as raised:
        case_counts(path)
    assert "*" not in raised.value.questions[0].hints
    assert known(case_counts(path, where={"kind": "cumulative cases"})) == after_the_first()


def test_a_file_with_rows_only_for_cases_adds_up_on_every_day(saved):
    rows = (
        f"{day},{age},0,{count}\n"
        for day, n in zip(DAYS, CASES, strict=True)
        for age, count in [("young", n - n % 2), ("old", n % 2)]
        if count
    )
    counts = case_counts(
        saved("Datum,Alter,NeuerFall,AnzahlFall\n" + "".join(rows)), where={"Alter": "*"}
    )
    assert known(counts) == EXPECTED


def test_a_week_53_that_iso_lacks_makes_them_weeks_from_sunday(saved):
    counts = case_counts(saved("year,week,cases\n2014,52,9\n2014,53,4\n2015,1,7"))
    assert list(counts.series.index) == list(pd.date_range("2014-12-21", periods=3, freq="7D"))


def test_a_slip_in_the_totals_is_bridged_and_a_revision_is_left_out(saved):
    counts = case_counts(saved("day,cum\n1,5\n2,8\n4,20\n5,19\n6,30\n7,31"))
    assert known(counts) == {2: 3, 6: 22, 7: 1}
    assert known(case_counts(saved("day,cum\n1,50\n2,58\n3,64\n4,30\n5,39"))) == {2: 8, 3: 6, 5: 9}


def test_a_smooth_exponential_is_read_as_new_cases_unless_told(saved):
    figures = [round(10 * 1.2**day) for day in range(20)]
    path = saved(table(figures))
    assert list(case_counts(path).series) == figures
    noted(case_counts(path).notes, "assumed", options=["cumulative"])
    assert case_counts(path, cumulative=True).series.sum() == figures[-1] - figures[0]


@pytest.mark.parametrize(
    ("header", "form"),
    [("week", "2020-W{:02}"), ("year_week", "2020-{:02}"), ("year,week", "2020,{}")],
)
def test_weeks(saved, header, form):
    text = f"{header},cases\n" + "".join(f"{form.format(9 + n)},{CASES[n]}\n" for n in range(5))
    counts = case_counts(saved(text))
    assert list(counts.series.index) == list(pd.date_range("2020-02-24", periods=5, freq="7D"))
    noted(counts.notes, "assumed", "ISO", options=["weeks"])


def test_regions_are_chosen_or_added_on_request(saved):
    rows = (
        f"{day},{region},{n * factor},{n // 9}\n"
        for region, factor in [("North", 1), ("South", 2)]
        for day, n in zip(DAYS, CASES, strict=True)
        if (region, day.day) != ("South", 1)
    )
    path = saved("date,region,cases,deaths\n" + "".join(rows))
    with refused("ambiguous", "'region'", "'North'", "'South'", options=["where"]) as raised:
        case_counts(path)
    assert list(raised.value.questions[0].hints) == ["North", "South", "*"]
    assert known(case_counts(path, where={"region": "South"})) == after_the_first(2)
    added = case_counts(path, where={"region": "*"})
    assert known(added) == EXPECTED | after_the_first(3)
    noted(added.notes, "added_up", "'region'", "'North'", "'South'")
    assert added.breaks.index.tolist() == [pd.Timestamp(DAYS[1])]
    assert case_counts(path, where={"region": "North"}, column="deaths").series.iloc[-1] == 10


def test_a_column_for_each_date(saved):
    rows = [["Country", "Lat", *(f"3/{day.day}/20" for day in DAYS)], ["New Aa", 1.5, *TOTALS]]
    rows.append(["Bb", 2.5, *(2 * total for total in TOTALS)])
    path = saved("\n".join(",".join(map(str, row)) for row in rows))
    counts = case_counts(path, where={"Country": "Bb"}, cumulative=True)
    assert known(counts) == after_the_first(2)
    with refused("ambiguous", options=["cumulative"]):
        case_counts(path, where={"Country": "New Aa"})


def test_a_row_that_is_repeated_counts_once(saved):
    counts = case_counts(saved(table() + "2020-03-20,96"))
    assert known(counts) == EXPECTED
    noted(counts.notes, "left_out", "row 22 ('2020-03-20')")


def test_counts_are_whole_so_a_mark_groups_thousands(saved):
    assert list(case_counts(saved("Tag;Fälle\n1;1.104\n2;919")).series) == [1104, 919]


@pytest.mark.parametrize(
    ("text", "kind", "named", "asked"),
    [
        (table(form="{:%d}-Mar"), "invalid", ["cell A2 ('01-Mar')"], ["where"]),
        (table([1, "<5", 3]), "invalid", ["cell B3 ('<5')"], []),
        (
            table() + "2020-03-20,7",
            "repeated",
            ["cell B22", "'2020-03-20'"],
            ["where", "one_per_row"],
        ),
        (table() + "2020-03-32,7", "invalid", ["'2020-03-32'"], []),
        (table() + "soon,7", "invalid", ["cell A22 ('soon')"], ["where"]),
        ("date,n\n13/03/2020,1\n03/14/2020,2", "conflict", ["'13/03/2020'", "'03/14/2020'"], []),
        ("date,n\n2020-11-03,1\n2020-12-03,2\n13/03/2020,1", "ambiguous", ["'2020-11-03'"], []),
        (
            "date,North,South\n2020-03-01,1,2\n2020-03-02,3,4",
            "ambiguous",
            ["'North'", "'South'"],
            ["column"],
        ),
        (
            "onset,report,n\n2020-03-01,2020-03-04,2\n2020-03-02,2020-03-03,4",
            "ambiguous",
            ["'onset'", "'report'"],
            ["date_column"],
        ),
        ("id,onset,age\n1,2020-03-01,34\n2,2020-03-02,8", "missing", [], ["one_per_row"]),
        (
            "onset,name,ct\n" + "".join(f"{DAYS[n % 9]},P{n},{20 + n % 7}\n" for n in range(40)),
            "unsuitable",
            [],
            ["one_per_row", "where"],
        ),
        (
            table([9, 5, 8, 4, 7, 3], header="date,cumulative"),
            "conflict",
            ["'cumulative'"],
            ["cumulative"],
        ),
        ("area,1-Mar,2-Mar,3-Mar\nAa,4,9,5", "missing", ["2024-03-01"], []),
        (table([5, "NA"]), "too_little", [], []),
        ("cases\n1\n2", "missing", ["'cases'"], ["date_column"]),
        (table([1, 50, 51, 52, 53, 200]), "ambiguous", [], ["cumulative"]),
    ],
)
def test_a_doubtful_file_is_refused(saved, text, kind, named, asked):
    with refused(kind, "table.csv: ", *named, options=asked):
        case_counts(saved(text))
