import re
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from epifootprint.core.refusals import Refusal
from epifootprint.core.sizes import REFERENCE_HOUSEHOLDS, REFERENCE_WORKPLACES, Sizes
from epifootprint.reading.size_table import SizeClass, read_size_table, read_sizes
from support.messages import kinds, noted, refused, warned

TABLES = Path(__file__).parents[2] / "data" / "size_tables"

seeded = settings(
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)


def weights(table):
    return [size_class.weight for size_class in table.classes]


@pytest.mark.parametrize(
    ("name", "max_size", "counts", "mean", "variance"),
    [
        ("vaucluse_jobs.csv", 50, "people", 9.826243, 215.755168),
        ("ain_households.csv", None, "structures", 2.254246, 1.495299),
        ("county_establishments.csv", None, "structures", 16.107648, 600.793116),
    ],
)
def test_census_tables(name, max_size, counts, mean, variance):
    table = read_size_table(TABLES / name, max_size=max_size)
    assert table.counts == counts
    assert (table.sizes.mean, table.sizes.variance) == pytest.approx((mean, variance), abs=1e-6)


def test_the_reading_is_reported():
    table = read_size_table(TABLES / "vaucluse_jobs.csv")
    assert table.column == "Postes salariés"
    assert table.classes[-1] == SizeClass("100 salariés ou plus", 100, None, 61992)
    assert table.dropped == (
        "row 1 ('Emplois selon la taille, Vaucluse, fin 2018'): a title",
        "row 4 ('Total'): a total",
        "row 11 ('Source : Insee, Flores'): a note",
    )


@pytest.mark.parametrize("layer", [None, "household"])
def test_the_notes_keep_their_kinds_and_name_the_options_of_a_layer(saved, layer):
    text = "area,1 person,2 persons\nAin,3,2\nVar,3,1\nSource: ours"
    notes = read_size_table(saved(text), layer=layer).notes
    assert kinds(notes) == ["reading", "added_up", "left_out"]
    noted(notes, "added_up", *["sizes --where"] * bool(layer), options=[] if layer else ["where"])
    assert all(note.startswith("households: ") == bool(layer) for note in notes)


def test_an_open_class_warns_and_takes_its_smallest_size(saved):
    with warned("assumed", "table.csv: ", "'5+'", "size 5"):
        assert read_sizes(saved("1,3\n5+,1")) == Sizes({1: 3, 5: 1})


@pytest.mark.parametrize(
    "text",
    [
        "1,30\n2,15\n3,5",
        "1 30\n2 15\n3 5",
        "1;0,6\n2;0,3\n3;0,1",
        "1.000,30.000\n2.000,15.000\n3.000,5.000",
        "1.000000e+00 6.000000e-01\n2.000000e+00 3.000000e-01\n3.000000e+00 1.000000e-01",
        "Household size   Number of households\n1 person   30\n2 persons  15\n3 persons   5",
        "sep=;\nsize;n\n1;30\n2;15\n3;5",
        "| size | n |\n|---|---|\n| 1 | 30 |\n| 2 | 15 |\n| 3 | 5 |",
        '"size" , "n"\r"1" , "30"\r"2" , "15"\r"3" , "5"',
        "size\tshare\n1\t60 %\n2\t30 %\n3\t10 %\nTotal\t100",
        "count,size\n30,1\n15,2\n5,3",
        "persons,households\n2,15\n1,30\n3,5",
        ",k,p\n0,1,0.6\n1,2,0.3\n2,3,0.1",
        '"","size","n"\n"1",1,30\n"2",2,15\n"3",3,5',
        "year,region,size,n\n2018,Ain,1,30\n2018,Ain,2,15\n2018,Ain,3,5",
        "code,label,n\n11,1 person,30\n12,2 persons,15\n13,3 persons,5",
        "size,n,cumulative\n1,30,30\n2,15,45\n3,5,50",
        "Households, 2018\n\nsize,2018\n1,30\n2,15\n3,5\nSource: Insee, 2020",
        "Year,2018\nsize,n\n0,99\n1,20\n1,10\n2,15\n3,5\n4,0",
        "size,n\n1,30\n2,15\nsize,n\n3,5",
        "size,n\n1,30\n2,15\nSubtotal,45\n3,5\nAll households,50",
        "size,n\n1,30\n2,15\n3,5\n,50",
        "size,n\n1,30\n2,15\n3,5\n\nFigures are rounded, and may not add up",
        "from,to,n\n1,1,30\n2,2,15\n3,3,5",
        "Table 1\nHousehold size,1,2,3,Total\nProportion,0.6,0.3,0.1,1\nSource: Insee, 2018",
        "1 person,2 persons,3 persons\n30,15,5",
        ",1,2,3\nAin,30,15,5",
        "persons,3,1,2\nhouseholds,5,30,15",
    ],
)
def test_an_ordinary_layout_reads_like_a_clean_one(saved, text):
    table = read_size_table(saved(text))
    assert dict(table.sizes) == pytest.approx({1: 0.6, 2: 0.3, 3: 0.1})
    assert table.warnings == ()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('1,"1,104"\n2,919', [1104, 919]),
        ("1,1.104\n2,3", [1.104, 3]),
        ("1;1,104\n2;0,5", [1.104, 0.5]),
        ("1;1,104\n2;2.5", [1104, 2.5]),
        ("1;1.104\n2;1.200.000", [1104, 1_200_000]),
        ("1;1,104\n2;919\nTotal;2,023", [1104, 919]),
        ("1;1,104\n2;919\nTotal;920,104", [1.104, 919]),
        ("1;33,333\n2;41,667\n3;25", [33.333, 41.667, 25]),
        ("size;%\n1;1,104\n2;19", [1.104, 19]),
        ("1\t11.079\n2\t4.215\n3\t1.104\n4\t919", [11079, 4215, 1104, 919]),
    ],
)
def test_the_file_settles_a_doubtful_mark(saved, text, expected):
    assert weights(read_size_table(saved(text))) == expected


@pytest.mark.parametrize(
    ("header", "counts"),
    [
        ("Workers", "people"),
        ("n_employees", "people"),
        ("POSTES SALARIÉS", "people"),
        ("Population des ménages", "people"),
        ("Établissements employeurs", "structures"),
        ("share", "structures"),
    ],
)
def test_the_header_says_what_is_counted(saved, header, counts):
    table = read_size_table(saved(f"Number of employees,{header}\n1,4\n4,4"))
    assert table.counts == counts
    assert table.sizes == Sizes({1: 4, 4: 1 if counts == "people" else 4})


def test_counts_overrides_the_header(saved):
    assert read_sizes(saved("size,workers\n1,4\n4,4"), counts="structures").mean == 2.5


def test_a_row_of_units_does_not_hide_the_header(saved):
    assert read_size_table(saved("Taille;Salariés\n(personnes);(nombre)\n1;3")).counts == "people"


def test_a_header_of_two_rows(saved):
    path = saved("Size,Firms,,Jobs,\n,Number,%,Number,%\n1,4,80,4,50\n4,1,20,4,50")
    table = read_size_table(path, column="jobs %")
    assert (table.counts, weights(table)) == ("people", [50, 50])


@pytest.mark.parametrize("column", ["Salariés", " SALARIES", "C"])
def test_column_chooses_the_weights(saved, column):
    table = read_size_table(saved("Taille;Sites;Salariés\n1;4;4\n4;2;8"), column=column)
    assert (table.column, weights(table)) == ("Salariés", [4, 8])


def test_max_size_moves_people_not_structures(saved):
    assert read_sizes(saved("1,1\n100,1"), max_size=50) == Sizes({1: 1, 50: 2})


def test_a_huge_class_is_never_listed_size_by_size(saved):
    sizes = read_sizes(saved("1-1000000000,1"), counts="people", max_size=2)
    assert dict(sizes) == pytest.approx({1: 2e-9, 2: 1 - 2e-9})


@pytest.mark.parametrize(
    ("text", "kind", "named"),
    [
        ("0-4,30\n5-9,10", "assumed", ["'0-4'", "size 1"]),
        (
            "town,size,n\nAsh,1,3\nAsh,2,1\nElm,1,4\nElm,2,2",
            "added_up",
            ["'town'", "'Ash'", "'Elm'"],
        ),
        ("size,n\n1-4,30\n10-19,15", "assumed", ["5-9"]),
        ("size,%\n1,60\n2,30", "assumed", [90]),
        ("from,to,n\n1,5,3\n5,10,2\n10,20,1", "assumed", []),
        ("max_staff,n\n4,3\n9,2", "assumed", ["'max_staff'"]),
        ("size,n\n1 fő,3\n2 fő,2", "assumed", ["'1 fő'", "'2 fő'"]),
        ("1,30\n2,15\nTotal,60", "assumed", [45, 60]),
    ],
)
def test_an_assumption_is_reported(saved, text, kind, named):
    (found,) = read_size_table(saved(text)).warnings
    noted([found], kind, *named)


@pytest.mark.parametrize(
    ("text", "spans"),
    [
        ("from,to,n\n1,5,3\n5,10,2\n10,20,1", [(1, 4), (5, 9), (10, 19)]),
        ("max_staff,n\n4,3\n9,2", [(1, 4), (5, 9)]),
        ("size,n\n1 fő,3\n2 fő,2", [(1, 1), (2, 2)]),
    ],
)
def test_the_classes_follow_the_assumption(saved, text, spans):
    assert [(each.low, each.high) for each in read_size_table(saved(text)).classes] == spans


OTHER_FIGURES = ["where", "column"]
TRUE_SIZES = ["size_column", "one_per_row", "classes"]


@pytest.mark.parametrize(
    ("text", "kind", "named", "asked"),
    [
        ((TABLES / "excel_dates.csv").read_text(), "damaged", ["cell A2 ('01-Apr')"], []),
        (
            (TABLES / "overlapping.csv").read_text(),
            "ambiguous",
            ["('<20')", "'1-4'", "'5-9'", "'10-19'"],
            ["where"],
        ),
        ("size,n\n45295,3\n20-49,1", "damaged", ["cell A2 ('45295')"], []),
        ("size,n\n1-10,3\n10-20,1", "conflict", ["'1-10'", "'10-20'"], ["where"]),
        ("size,n\n50+,3\n100+,1", "conflict", ["'50+'", "'100+'"], ["where"]),
        ("size,n\n19-10,3", "invalid", ["cell A2 ('19-10')"], []),
        ("size,n\n1,3\nUnknown,2", "incomplete", ["cell A3 ('Unknown')"], ["classes"]),
        ("size,n\nSize unknown,2\n1,3", "incomplete", ["cell A2 ('Size unknown')"], ["classes"]),
        ("Micro,2\n10-49,3", "incomplete", ["cell A1 ('Micro')"], ["classes"]),
        ("size,n\n#REF!,2\n2,3", "incomplete", ["cell A2 ('#REF!')"], ["classes"]),
        ("size,n\n1,3\n2.5,1\n3,1", "incomplete", ["cell A3 ('2.5')"], ["classes"]),
        ("size,n\n1,3\nAll other sizes,2", "incomplete", ["cell A3"], ["classes"]),
        ("size,n\n1,3\n2,1\n,7", "incomplete", ["cell B4 ('7')"], ["classes"]),
        ("size,n\n1,\n2,1", "missing", ["'1'", "cell B2"], OTHER_FIGURES),
        ("size,n\n1,n/a\n2,1", "missing", ["cell B2 ('n/a')"], OTHER_FIGURES),
        ("size,n\n1,3\n2,many", "invalid", ["cell B3 ('many')"], OTHER_FIGURES),
        ("size,n\n1,3\n2,-1", "invalid", ["cell B3 ('-1')"], []),
        ("size,n\n1,3\n2,1e999", "too_large", ["cell B3 ('1e999')"], []),
        ("size;n\n1;1e999\n2;3,500\n3;5", "too_large", ["cell B2 ('1e999')"], []),
        ("size,n\n1,0\n0,5", "too_little", [" 1 ", " 0"], []),
        ("size,n\n1,60%\n2,40", "conflict", ["cell B2 ('60%')", "cell B3 ('40')"], []),
        ("size;n\n1;1,104\n2;919", "ambiguous", ["cell B2 ('1,104')", 1104, 1.104], []),
        ("size;n\n1;1,104\n2;2.500", "ambiguous", ["cell B2 ('1,104')"], []),
        ("size,n\n1,11.079\n2,919", "ambiguous", ["cell B2 ('11.079')"], []),
        ("size,n\n1-4,11,079\n5-9,919", "missing", ["cell C2 ('079')"], []),
        ("size,n\n1-4,30\n5-9,20\n10-19;10", "invalid", ["cell A4 ('10-19;10')"], []),
        ("size,firms,jobs\n1,3,3\n2,1,2", "ambiguous", ["'firms'", "'jobs'"], ["column"]),
        (
            "id,size\n1,3\n2,1",
            "ambiguous",
            ["column B ('size')"],
            ["one_per_row", "counts", "classes"],
        ),
        ("size,Firms with employees\n1,3", "ambiguous", ["'Firms with employees'"], ["counts"]),
        ("367,1\n326,2\n136,3", "ambiguous", ["cell A1 ('367')"], TRUE_SIZES),
        ("households,persons\n367,1\n326,2", "ambiguous", ["cell A2 ('367')"], TRUE_SIZES),
        ("Ménages\n15,5\n33,4\n6,1", "ambiguous", ["cell A2 ('15')"], TRUE_SIZES),
        ("size,homes\n1,3\n2,1\n\nsize,offices\n1,5", "ambiguous", [" 2 ", "'section'"], ["where"]),
        (
            "size,homes,,size,firms\n1,3,,1-4,5\n2,1,,5-9,2",
            "ambiguous",
            ["'A'", "'D'"],
            ["size_column"],
        ),
        ("area,size,n\nAll,1,3\nAll,Unknown,2", "incomplete", ["cell B3 ('Unknown')"], ["classes"]),
        ("size,share\n0.5,3\n1.5,4", "unsuitable", ["cell A2 ('0.5')"], ["classes"]),
        ("from,to\n1,many", "unsuitable", ["cell A2 ('1')"], ["classes"]),
        ("Postes salariés\n46 721\n23 955", "ambiguous", ["cell A2 ('46')"], TRUE_SIZES),
        ("household size count\n1 30\n2 15", "ambiguous", ["row 1 ('household')"], []),
        ("size,n\n1,3\n2001,1", "too_large", ["cell A3 ('2001')", "2,000"], ["max_size"]),
        ("size,n\n", "unsuitable", ["row 1 ('size')"], ["classes"]),
    ],
)
def test_a_doubtful_table_is_refused(saved, text, kind, named, asked):
    with refused(kind, "table.csv: ", *named, options=asked):
        read_size_table(saved(text))


@pytest.mark.parametrize(
    ("options", "kind", "named"),
    [
        ({"counts": "jobs"}, "invalid", ["counts", "'structures'", "'people'", "'jobs'"]),
        ({"max_size": 0}, "invalid", ["max_size", " 1 ", "2,000", " 0"]),
        ({"max_size": 2001}, "invalid", ["max_size", " 1 ", "2,000", 2001]),
        ({"column": 2}, "invalid", ["column", " 2"]),
        ({"column": "x"}, "unknown", ["'x'", "'B' (n", "'C' (n"]),
        ({"column": "n"}, "ambiguous", ["'n'", " B", " C"]),
    ],
)
def test_a_bad_option_is_refused(saved, options, kind, named):
    with refused(kind, *named):
        read_sizes(saved("size,n,n\n1,3,4"), **options)


def as_csv(sizes):
    return "size,structures\n" + "".join(f"{size},{share!r}\n" for size, share in sizes.items())


@pytest.mark.parametrize("sizes", [REFERENCE_HOUSEHOLDS, REFERENCE_WORKPLACES])
def test_the_reference_distributions_read_back_exactly(saved, sizes):
    assert read_sizes(saved(as_csv(sizes))) == sizes


@seeded
@given(st.dictionaries(st.integers(1, 2000), st.floats(1e-12, 1e6), min_size=1, max_size=12))
def test_saved_shares_read_back_exactly(saved, shares):
    assert read_sizes(saved(as_csv(Sizes(shares)))) == Sizes(shares)


@seeded
@given(
    classes=st.lists(st.tuples(st.integers(1, 30), st.integers(1, 10**7)), min_size=1, max_size=6),
    label=st.sampled_from(["{}-{}", "{} à {} salariés", "{} to {}", "de {} – {}"]),
    separator=st.sampled_from(",;\t|"),
    group=st.sampled_from(["", " ", "\xa0", "'"]),
    encoding=st.sampled_from(["utf-8", "utf-16", "cp1252"]),
    title=st.sampled_from(["", "Tableau 2 : emplois, fin 2018\n\n"]),
    counts=st.sampled_from(["structures", "people"]),
    max_size=st.integers(1, 200),
)
def test_any_spelling_agrees_with_a_size_by_size_count(
    saved, classes, label, separator, group, encoding, title, counts, max_size
):
    lines, expected, low = [f"{title}Taille{separator}Nombre"], {}, 1
    for width, weight in classes:
        number = f"{weight:,}".replace(",", group)
        lines.append(label.format(low, low + width - 1) + separator + number)
        for size in range(low, low + width):
            people = weight / width * (1 if counts == "people" else size)
            kept = min(size, max_size)
            expected[kept] = expected.get(kept, 0) + people / kept
        low += width
    found = read_sizes(saved("\r\n".join(lines), encoding), counts, max_size)
    assert dict(found) == pytest.approx(dict(Sizes(expected)), rel=1e-12)


FRAGMENTS = ["", "0", "1", "2", "3", "1-4", "5+", "0.5", "1,104", "2018", "size", "jobs", "Total"]
FRAGMENTS += ["from", "to", "-", '"', "#", "Oct-19", "1.000", "9%", "id"]


@settings(seeded, max_examples=300)
@given(
    st.lists(st.lists(st.sampled_from(FRAGMENTS), max_size=4), max_size=5), st.sampled_from(",; ")
)
def test_any_jumble_is_read_or_refused_with_a_remedy(saved, rows, separator):
    path = saved("\n".join(map(separator.join, rows)))
    try:
        assert sum(read_size_table(path).sizes.values()) == pytest.approx(1)
    except Refusal as error:
        assert re.fullmatch(rf"{re.escape(str(path))}: .+\. [A-Z].+\.", str(error))
