"""What is the user's to choose is asked, with the file's own values, and none is picked."""

import zipfile

import pytest

import epifootprint as ef
from epifootprint.cli.options import refusal_with_flags
from epifootprint.fitting.counts.series import case_counts
from support.article import AWKWARD
from support.messages import assert_names, noted, refused

A_LIST = {"one_per_row": True}
PUPILS = {"size_column": "Nombre total d'élèves"}


def choices(refusal):
    """The values that it offers, by the column of `where` or by the option."""
    assert refusal.example == {}
    return {each.key or each.option: list(each.hints) for each in refusal.questions}


@pytest.mark.parametrize(
    ("name", "options", "mean"),
    [
        ("money", {"where": {"variable": "Activity unit"}}, 6.0),
        ("grades", A_LIST | PUPILS, 140),
        ("list_of_two_years", A_LIST | {"where": {"Rentrée scolaire": 2022}}, 110),
        ("workers_in_title", {"counts": "people"}, 4.984),
        ("total_row", {}, 4.824),
        ("lettered_labels", {}, 6.555),
        ("one_label_named", {"classes": {"Cero": 0}}, 4.15),
    ],
)
def test_the_right_reading(name, options, mean):
    table = ef.read_size_table(AWKWARD / f"sizes_{name}.csv", **options)
    assert table.sizes.mean == pytest.approx(mean, abs=5e-4)


@pytest.mark.parametrize(
    ("name", "options", "offered"),
    [
        ("money", {}, {"variable": ["Activity unit", "Total assets"]}),
        ("grades", {}, {"one_per_row": [True]}),
        ("list_of_two_years", A_LIST, {"Rentrée scolaire": ["2021", "2022", "*"]}),
        ("workers_in_title", {}, {"counts": ["structures", "people"]}),
    ],
)
def test_a_size_table_that_leaves_a_choice(name, options, offered):
    with pytest.raises(ef.Refusal) as raised:
        ef.read_sizes(AWKWARD / f"sizes_{name}.csv", **options)
    assert offered.items() <= choices(raised.value).items()


def test_each_value_has_its_unit_and_the_flag_a_placeholder():
    with refused("ambiguous", options=["where"]) as raised:
        ef.read_sizes(AWKWARD / "sizes_money.csv")
    assert_names(raised.value.questions[0].hints["Total assets"], "DOLLARS(millions)")
    message = refusal_with_flags(raised.value)
    assert "--where variable=VALUE" in message
    assert message.count("variable=") == 1


@pytest.mark.parametrize(("unit", "doubted"), [("DOLLARS", True), ("COUNT", False), ("%", False)])
def test_a_unit_in_every_row_is_named_unless_it_is_a_count_or_a_share(saved, unit, doubted):
    table = ef.read_size_table(saved(f"size,value,unit\n1,50,{unit}\n2,30,{unit}\n3,20,{unit}"))
    assert any(unit in warning for warning in table.warnings) == doubted


def test_counts_and_their_shares_are_not_offered_as_a_sum():
    with refused("ambiguous", options=["where"]) as raised:
        ef.read_sizes(AWKWARD / "sizes_aligned_columns.txt", where={"A": 2019})
    assert choices(raised.value) == {"section": ["Levels (in thousands)", "Shares (percent)"]}


def test_a_list_that_may_be_of_people_or_have_weights(saved):
    path = saved("age,hh_size,weight\n30,1,2\n8,3,1\n41,3,1\n70,1,2\n35,3,1")
    with refused("ambiguous") as raised:
        ef.read_sizes(path, **A_LIST)
    assert choices(raised.value) == {"column": ["weight", "none"]}
    with refused("ambiguous", options=["counts"]):
        ef.read_sizes(path, column="none", **A_LIST)
    assert ef.read_sizes(path, "people", column="none", **A_LIST).mean == pytest.approx(5 / 3)
    assert ef.read_sizes(path, "people", column="weight", **A_LIST).mean == pytest.approx(7 / 5)


@pytest.mark.parametrize("rows", ["", "\n3,100\n4,100"])
def test_naming_one_label_keeps_the_plain_ones(saved, rows):
    sizes = ef.read_sizes(saved(f"size,n\nSolo,100\n2,100{rows}"), classes={"Solo": 1})
    assert sizes.mean == pytest.approx(2.5 if rows else 1.5)


def test_labels_that_are_named_one_by_one_lose_no_row(saved):
    path = saved("size,n\nSolo,100\nDuo,100\n3 persons,100\n4 persons,100")
    with refused("incomplete") as raised:
        ef.read_sizes(path, classes={"Solo": 1})
    assert choices(raised.value) == {"Duo": []}
    assert ef.read_sizes(path, classes={"Solo": 1, "Duo": 2}).mean == pytest.approx(2.5)


def test_a_column_beside_the_classes_is_not_lost_when_one_is_named(saved):
    path = saved("Kommune,Alene,2 personer,3 personer,Flere\nA,400,300,200,100")
    with refused("incomplete") as raised:
        ef.read_sizes(path, classes={"Alene": 1})
    assert choices(raised.value) == {"Flere": []}
    assert ef.read_sizes(path, classes={"Alene": 1, "Flere": 4}).mean == pytest.approx(2)


def test_numbers_that_are_widened_are_no_codes(saved):
    path = saved("size,households\n1,400\n2,300\n3,200\n4,60\n5,30\n9,10")
    assert ef.read_sizes(path, classes={5: "5-8", 9: "9-12"}).mean == pytest.approx(2.14)


@pytest.mark.parametrize("where", [{}, {"region": "*"}])
def test_a_list_of_two_waves_whose_schools_have_numbers(saved, where):
    rows = (f"r{n},{n // 6},{'NS'[n % 2]},{1037 * (n % 6)},{90 + n * n}" for n in range(12))
    path = saved("\n".join(["record,wave,region,urn,pupils", *rows]))
    with refused("ambiguous") as raised:
        ef.read_sizes(path, size_column="pupils", where=where, **A_LIST)
    assert choices(raised.value) == {"wave": ["0", "1", "*"]}


@pytest.mark.parametrize(
    ("header", "options", "offered"),
    [
        ("total,imported_cases", {}, {"column": ["total", "imported_cases"]}),
        ("age,cases_this_week", A_LIST, {"column": ["cases_this_week", "none"]}),
    ],
)
def test_no_header_hides_a_column_that_may_hold_the_counts(saved, header, options, offered):
    rows = (f"2026-03-{day:02},{20 + day % 4},{1 + day % 3}" for day in range(1, 20))
    with refused("ambiguous") as raised:
        case_counts(saved("\n".join([f"date,{header}", *rows])), **options)
    assert choices(raised.value) == offered


def test_periods_that_may_be_weeks_or_months(saved):
    def read(numbers, **options):
        rows = (f"{2024 + n // 12}-{n % 12 + 1:02},{n}" for n in numbers)
        return case_counts(saved("\n".join(["date,new cases", *rows])), **options).series.index

    with refused("ambiguous", options=["weeks"]):
        read(range(10))
    assert f"{read(range(10), weeks='iso')[1]:%F}" == "2024-01-08"
    assert f"{read(range(10), weeks='none')[1]:%F}" == "2024-02-01"
    assert f"{read(range(14))[1]:%F}" == "2024-02-01"


def test_a_header_alone_leaves_nothing_to_choose(saved):
    with refused("too_little"):
        case_counts(saved("date,cases"))


def test_a_season_is_no_date(saved):
    rows = (f"2023-24,{week},{10 + week % 3}" for week in range(1, 9))
    counts = case_counts(saved("\n".join(["season,week,cases", *rows])))
    assert list(counts.series.index) == list(range(7, 63, 7))


def test_a_place_that_is_renamed_makes_one_series(saved):
    rows = (f"2025-03-{day},{day % 7},{'Old' if day < 20 else 'New'}" for day in range(13, 29))
    counts = case_counts(saved("\n".join(["date,cases,country", *rows])))
    assert list(counts.series) == [day % 7 for day in range(13, 29)]
    noted(counts.notes, "assumed", "'Old'", "'New'")


@pytest.mark.parametrize(
    ("name", "options", "offered"),
    [
        ("tests_and_detections", {}, {"indicator": ["detections", "tests"]}),
        ("local_and_imported", {}, {"column": ["local", "imported_cases"]}),
        ("counts_not_a_list", A_LIST, {"column": ["value", "none"]}),
    ],
)
def test_a_case_file_that_leaves_a_choice(name, options, offered):
    with refused("ambiguous") as raised:
        case_counts(AWKWARD / f"cases_{name}.csv", **options)
    assert choices(raised.value) == offered


def test_the_reports_of_a_list_add_up_by_their_counts(saved):
    path = saved("date,site,n\n2026-03-01,A,3\n2026-03-01,A,2\n2026-03-03,A,4")
    assert case_counts(path, column="n", **A_LIST).series.tolist() == [5, 0, 4]
    assert case_counts(path, column="none", **A_LIST).series.tolist() == [2, 0, 1]


def test_the_numbers_of_households_are_not_their_sizes():
    with refused("ambiguous") as raised:
        ef.fit_households(AWKWARD / "households_numbered.csv", design="index")
    assert {"infected_column", "size_column"} & choices(raised.value).keys()


def test_a_word_for_an_unknown_value_gives_no_default():
    with refused("invalid", "cell D2 ('n/a')", "scale_general"):
        ef.read_policies(AWKWARD / "policies_not_available.csv")


@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_an_error_gives_no_default(suffix):
    with refused("invalid", "#DIV/0!", "gamma"):
        ef.read_scenarios(AWKWARD / f"scenarios_error_cell.{suffix}")


def test_an_error_whose_text_is_translated(tmp_path):
    with (
        zipfile.ZipFile(AWKWARD / "scenarios_error_cell.ods") as old,
        zipfile.ZipFile(tmp_path / "german.ods", "w") as new,
    ):
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"#DIV/0!", b"Fehler:502"))
    with refused("invalid", "gamma"):
        ef.read_scenarios(tmp_path / "german.ods")


def test_an_error_in_a_formula_that_was_filled_down(workbook, tmp_path):
    """Excel writes the formula in its first cell, and only a reference to it in the others."""
    path = workbook(Data=[("policy", "scale_general"), ("A", 0.5), ("B", 0.25)])
    shared = b'<c r="B3" t="e"><f t="shared" si="0"/><v>#DIV/0!</v></c>'
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(tmp_path / "filled.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b'<c r="B3" t="n"><v>0.25</v></c>', shared))
    with refused("invalid", "cell B3 ('#DIV/0!')"):
        ef.read_policies(tmp_path / "filled.xlsx")
