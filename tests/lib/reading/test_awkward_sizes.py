"""Size tables that invite a wrong guess, and the classes that a user names."""

import re

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import epifootprint as ef
from epifootprint.cli import main
from support.article import AWKWARD
from support.messages import assert_names, kinds, noted, refused

CODED = {f"T00108300{size + 1}": size for size in range(1, 5)} | {"T001083006": "5+"}


@pytest.mark.parametrize(
    ("name", "options", "mean"),
    [
        ("unknown_last_class.csv", {"where": {"Jahr": 2020}}, 2.16),
        ("aligned_columns.txt", {"where": {"A": 2019, "section": "Levels (in thousands)"}}, 6.505),
        ("aligned_columns.txt", {"where": {"A": 2018, "section": "Shares (percent)"}}, 6.527),
        ("profile.csv", {"where": {"Topic": "Household characteristics"}}, 1.9),
        ("first_block_missing.csv", {"where": {"GEO": "Italy", "TIME": 2011}}, 2.06),
        ("lettered_classes.csv", {}, 5.7),
        ("coded_headers.csv", {"where": {"row": 2}, "classes": CODED}, 2.357),
        ("repeated_totals.csv", {}, 15.655),
        ("one_large_school.csv", {"one_per_row": True, "max_size": 2000}, 3960 / 6.05),
        ("suppressed_row.csv", {"where": {"Sozialraum": "*"}}, 1.667),
    ],
)
def test_the_right_reading(name, options, mean):
    table = ef.read_size_table(AWKWARD / f"sizes_{name}", **options)
    assert table.sizes.mean == pytest.approx(mean, abs=5e-4)


def test_a_suppressed_row_is_listed_and_its_columns_are_not():
    table = ef.read_size_table(AWKWARD / "sizes_suppressed_row.csv", where={"Sozialraum": "*"})
    dropped = " ".join(table.dropped)
    assert "row 4 ('0103')" in dropped
    assert "Person" not in dropped


@pytest.mark.parametrize(
    ("name", "options", "kind", "named", "asked"),
    [
        ("nation_and_states.csv", {}, "ambiguous", ["'00' (United States"], ["where"]),
        ("years_and_nested_places.csv", {}, "ambiguous", ["'2000'", "'2021'"], ["where"]),
        ("years_and_nested_places.csv", {"where": {"Perioden": 2021}}, "ambiguous", [], ["where"]),
        ("means_only.csv", {}, "unsuitable", ["row 2 ('Aland')"], ["classes"]),
        (
            "coded_headers.csv",
            {},
            "missing",
            ["'T001083002'"],
            ["size_column", "one_per_row", "classes"],
        ),
        ("one_far_cell.ods", {}, "too_large", ["1,048,574"], []),
    ],
)
def test_a_question_or_a_refusal(name, options, kind, named, asked):
    with refused(kind, *named, options=asked) as raised:
        ef.read_sizes(AWKWARD / f"sizes_{name}", **options)
    assert "=*" not in str(raised.value)


@pytest.mark.parametrize(
    ("name", "where", "named"),
    [
        ("nation_and_states.csv", {}, ["'00'", "'State'"]),
        ("years_and_nested_places.csv", {}, ["'Perioden'"]),
        ("years_and_nested_places.csv", {"Perioden": 2021}, ["'Nederland'", "Regio's"]),
    ],
)
def test_the_cause_names_what_cannot_be_added_up(name, where, named):
    with refused("ambiguous") as raised:
        ef.read_sizes(AWKWARD / f"sizes_{name}", where=where)
    assert_names(raised.value.cause, *named)


def test_a_whole_that_its_parts_make_up_is_read_alone_and_never_added_to_them(saved):
    path = saved("place,1 person,2 persons\nLand,70,30\nEast,30,20\nWest,40,10")
    assert [each.weight for each in ef.read_size_table(path).classes] == [70, 30]
    with refused("ambiguous", options=["where"]) as raised:
        ef.read_sizes(path, where={"place": "*"})
    assert_names(raised.value.cause, "'Land'", "'place'")


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (
            "Jahr;1 Person;2 Personen;Größere;Durchschnitt\n2020;60,0;38,9;1,1;1,5",
            [98.9, 100, "column D ('Größere')"],
        ),
        (
            "area,total,1 person,2 persons,Larger,Largest\nAsh,1000,600,300,70,30",
            [900, 1000, "'Larger'", "'Largest'"],
        ),
        (
            "size,n\n1,600\n2,300\nNote: see below\nThe rest\nGrand,100\nTotal,1000",
            [900, 1000, "row 6 ('Grand')"],
        ),
        ("size,%\nMicro,60\n10-49,30\n50+,10", [40, 100, "row 2 ('Micro')"]),
    ],
)
def test_what_the_total_is_short_of_is_never_left_out(saved, text, named):
    with refused("incomplete", *named, options=["classes"]):
        ef.read_sizes(saved(text))


def test_the_size_0_leaves_out_what_the_total_is_short_of(saved):
    path = saved("kind,n\nSolo,600\nDuo,300\nNo answer,100\nTotal,1000")
    with refused("incomplete", "No answer", options=["classes"]):
        ef.read_sizes(path, classes={"Solo": 1, "Duo": 2})
    sizes = ef.read_sizes(path, classes={"Solo": 1, "Duo": 2, "No answer": 0})
    assert sizes == ef.Sizes({1: 600, 2: 300})


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.lists(st.text("კავშირიαβ語", min_size=3, max_size=8), min_size=2, max_size=5, unique=True),
    st.booleans(),
    st.sampled_from(["", "ცხრილი 1\n\n"]),
)
def test_named_classes_are_read_in_any_language_and_layout(saved, labels, across, title):
    weights = [70, 55, 12, 31, 8][: len(labels)]
    rows = [("ზომა", "ბბ"), *zip(labels, weights, strict=True)]
    lines = (",".join(map(str, row)) for row in (zip(*rows, strict=True) if across else rows))
    classes = {label: 2 * n + 1 for n, label in enumerate(labels)}
    sizes = ef.read_sizes(saved(title + "\n".join(lines)), classes=classes)
    assert sizes == ef.Sizes(dict(zip(classes.values(), weights, strict=True)))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("size_bracket,firms\n0,3\n1,1", {}),
        ("id,tranche\na,0\nb,0\nc,1\nd,0", {"one_per_row": True}),
    ],
)
def test_codes_are_given_their_classes(saved, text, options):
    sizes = ef.read_sizes(saved(text), classes={0: "1-3", 1: "4-6"}, **options)
    assert sizes.mean == pytest.approx(2.75)


@pytest.mark.parametrize(
    ("classes", "kind", "named"),
    [
        ({"Solo": 1, "Trio": 3}, "unknown", ["'Trio'"]),
        ({"Solo": "one or so"}, "invalid", ["'Solo'", "'one or so'"]),
        ({"Solo": "1-2", "Duo": 2}, "ambiguous", ["cell A2 ('Solo')", "'Duo'", "!Duo"]),
        (["Solo"], "invalid", ["classes", "['Solo']"]),
    ],
)
def test_bad_classes_are_refused(saved, classes, kind, named):
    with refused(kind, *named):
        ef.read_sizes(saved("kind,n\nSolo,6\nDuo,3"), classes=classes)


def test_the_flag_takes_equals_signs_on_either_side(saved, capsys):
    path = saved("kind,n\nk=a,3\nk=b,1")
    with pytest.raises(SystemExit, match="0"):
        main(["sizes", str(path), "--class", "k=a=1", "--class", "k=b=>=5", "--json"])
    assert '"mean": 2.0' in capsys.readouterr().out


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_percent_formats_and_a_chart_in_a_workbook(suffix):
    path = AWKWARD / f"percent_and_chart.{suffix}"
    assert [each.scale_general for (each,) in ef.read_policies(path).values()] == [1.2, 0.5]
    warnings = ef.read_size_table(path, sheet=2).warnings
    assert kinds(warnings) == ["assumed"]
    assert re.findall(r"\d+", warnings[0]) == ["3"]  # the hidden row


@pytest.mark.parametrize(
    ("stored", "shown_as"),
    [(1.2, r"0.0\ %"), (1.2, "0.0%_)"), (1.2, "0%;[Red]-0%"), (120, '0" %"'), (120, r"0\%")],
)
def test_a_cell_that_shows_120_percent_is_that(workbook, stored, shown_as):
    path = workbook(formats={"B2": shown_as}, Data=[("policy", "scale_general (%)"), ("A", stored)])
    assert ef.read_policies(path)["A"][0].scale_general == 1.2


@pytest.mark.parametrize("labels", ["a A C", "* ** ***", "ひと はは ばば", "A B C"])
def test_named_classes_that_differ_only_in_case_or_marks_stay_apart(saved, labels):
    rows = map("{},{}".format, labels.split(), [500, 300, 200])
    classes = dict(zip(labels.split(), [1, 2, 3], strict=True))
    header = "a,b" if labels == "A B C" else "x,n"
    table = ef.read_size_table(saved("\n".join([header, *rows])), classes=classes)
    assert table.sizes.mean == pytest.approx(1.7)


THREE = "1 person,2 persons,3 persons"


@pytest.mark.parametrize(
    ("header", "labels"),
    [
        ("Rok", ["2020 r.", "2021 r."]),
        ("Wave", ["FY2020", "FY2021"]),
        ("Vuosi", ["2020", "2021 (p)"]),
        ("Year of household survey", ["2020", "2021"]),
    ],
)
def test_years_are_not_added_up_whatever_goes_with_them(saved, header, labels):
    text = f"{header},{THREE}\n{labels[0]},400,300,290\n{labels[1]},500,300,200\nLähde: X,,,"
    with refused("ambiguous", *labels, options=["where"]) as raised:
        ef.read_size_table(saved(text))
    # Other reasons not to add up name no column, or a value with it.
    assert repr(header) in raised.value.cause
    assert not any(repr(label) in raised.value.cause for label in labels)


def test_postcodes_are_not_years(saved):
    table = ef.read_size_table(saved(f"district,{THREE}\n2001,200,200,100\n2002,300,100,100"))
    assert table.sizes.mean == pytest.approx(1.7)


def test_a_year_that_stands_only_on_its_first_row_is_that_of_the_next_rows_too(saved):
    rows = "2020,A,400,300,290\n,B,400,300,280\n2021,A,400,300,300\n,B,600,300,100"
    table = ef.read_size_table(saved(f"year,area,{THREE}\n{rows}"), where={"year": 2021})
    assert table.sizes.mean == pytest.approx(1.7)


def test_rows_with_one_label_are_not_added_up_in_silence(saved):
    table = ef.read_size_table(saved(f"place,{THREE}\nPest,500,300,200\nPest,10,30,60"))
    noted(table.notes, "added_up", options=["where"])
