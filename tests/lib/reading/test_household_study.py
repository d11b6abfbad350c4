import pytest

import epifootprint as ef
from epifootprint.reading.household_study import read_household_study
from support.article import AWKWARD
from support.messages import kinds, noted, refused

COHORT = {1: [11, 2], 2: [14, 3, 1], 3: [7, 2, 0, 1]}
INDEX = {size: counts[1:] for size, counts in COHORT.items()}
TALLIES = [(size, *pair) for size, counts in COHORT.items() for pair in enumerate(counts)]
EACH = [(size, infected) for size, infected, households in TALLIES for _ in range(households)]
IF_PEOPLE = ["household_column"]


def table(header, rows):
    return header + "\n" + "\n".join(",".join(map(str, row)) for row in rows)


def crossed(header, study):
    return table(header, ((size, *counts) for size, counts in study.items()))


@pytest.mark.parametrize(
    "text",
    [
        crossed("size,0,1,2,3", COHORT) + "\nTotal,32,7,1,1",
        crossed("Household size,0 infected,1 infected,2 infected,3 infected", COHORT),
        crossed("", COHORT),
        "No. infected;1;2;3\n0;11;14;7\n1;2;3;2\n2;-;1;0\n3;-;-;1",
        table("size,infected,households", TALLIES),
        table("members,cases,n", TALLIES),
        table("size,infected,household count", TALLIES),
        table("household,hh_size,n_positive", ((n, *row) for n, row in enumerate(EACH, start=1))),
    ],
)
def test_a_cohort_in_any_layout(saved, text):
    assert read_household_study(saved(text)).table == COHORT


@pytest.mark.parametrize(
    "text",
    [
        crossed("size,0,1,2", INDEX),
        table("size,infected", [row for row in EACH if row[1]] + [(1, 1)]),
        table("size,secondary cases", ((k, n - 1) for k, n in EACH if n)),
        table("contacts,infected", ((k - 1, n - 1) for k, n in EACH if n)),
    ],
)
def test_index_cases_are_never_taken_for_a_cohort(saved, text):
    with refused("conflict", "'index'", options=["design"]):
        read_household_study(saved(text))
    found = read_household_study(saved(text), design="index").table
    assert (found[2], found[3]) == (INDEX[2], INDEX[3])


def test_rows_and_columns_are_chosen(saved):
    path = saved("season,k,ill,tested\n1,2,0,2\n1,2,1,2\n2,3,0,3")
    study = read_household_study(path, where={"season": 1}, size_column="k", infected_column="ill")
    assert study.table == {2: [1, 1, 0]}
    noted(study.notes, "left_out", "'tested'")


@pytest.mark.parametrize(
    ("text", "design", "kind", "named", "asked"),
    [
        (crossed("size,0,1,2,3", COHORT), "index", "invalid", "row 2", ["design"]),
        ("size,infected\n3,1\n4,2", "index", "ambiguous", "'secondary cases'", []),
        ("size,infected\n2,0\n2,3", "cohort", "invalid", "row 3", []),
        ("size,infected\n2,0\n2,", "cohort", "missing", "cell B3 ('')", ["where"]),
        ("size,0,1,2\n1,5,2,\n2,4,,1", "cohort", "missing", "cell C3 ('')", ["where"]),
        ("size,infected\n2,0\n5+,1", "cohort", "invalid", "cell A3 ('5+')", ["where"]),
        ("hh_id,size,infected\n1,2,0\n1,2,1", "cohort", "ambiguous", "'hh_id'", IF_PEOPLE),
        (table("size,infected,x", TALLIES), "cohort", "ambiguous", "column C ('x')", []),
        (table("size,infected,x", TALLIES * 2), "cohort", "ambiguous", "column C ('x')", []),
        ("person_id,size,infected\n1,2,0\n2,2,1", "cohort", "ambiguous", "'person_id'", IF_PEOPLE),
        ("size,households,infected\n2,5,1\n3,8,3\n4,6,0", "cohort", "ambiguous", "'infected'", []),
        (
            "size,not infected\n3,3\n2,0",
            "cohort",
            "ambiguous",
            "'not infected'",
            ["infected_column", *IF_PEOPLE],
        ),
        ("size,0,1,2+\n2,4,2,1\n3,4,2,2", "cohort", "unsuitable", "cell D1 ('2+')", []),
        ("size,infected\n2,0\n#REF!,1", "cohort", "invalid", "cell A3 ('#REF!')", ["where"]),
        ("size,infected,households\n2,0,\n2,1,", "cohort", "missing", "cell C2 ('')", ["where"]),
        ("2,0\n3,1", "cohort", "missing", "size,infected", []),
    ],
)
def test_a_doubtful_study_is_refused(saved, text, design, kind, named, asked):
    with refused(kind, "table.csv: ", named, options=asked):
        read_household_study(saved(text), design=design)


PEOPLE = AWKWARD / "households_row_per_person.csv"


@pytest.mark.parametrize(
    ("name", "options", "lambda_h"),
    [
        ("size_skipped", {}, 0.3255),
        ("counts_like_ids", {}, 0.3298),
        (
            "row_per_person",
            {"design": "index", "household_column": "Gezin", "infected_column": "Conclusie2"},
            0.501,
        ),
    ],
)
def test_an_awkward_study_has_its_rate(name, options, lambda_h):
    fit = ef.fit_households(AWKWARD / f"households_{name}.csv", **options)
    assert fit.lambda_h == pytest.approx(lambda_h, rel=1e-3)


def test_a_row_for_each_person_needs_the_household_whatever_the_headers():
    with refused("ambiguous", "'Gezin'", options=IF_PEOPLE):
        read_household_study(PEOPLE, design="index", size_column="B", infected_column="C")


def test_people_are_counted_by_household(saved):
    def read(header, rows, **options):
        return read_household_study(saved(table(header, rows)), household_column="hh", **options)

    people = [
        (n, k, "yes" if i < ill else "no") for n, (k, ill) in enumerate(EACH) for i in range(k)
    ]
    assert read("hh,size,infected", people[::-1]).table == COHORT
    assert read("hh,x,infected", people).table == COHORT
    contacts = [
        (n, k, int(i < ill - 1)) for n, (k, ill) in enumerate(EACH) if ill for i in range(k - 1)
    ]
    for header in ("hh,size,infected", "hh,x,infected"):
        assert read(header, contacts, design="index").table == {2: INDEX[2], 3: INDEX[3]}
    with refused("conflict", "cell B78 ('3')", " 2 ", options=["where"]):
        read("hh,size,infected", people[:-1])
    with refused("invalid", "cell C81 ('')", options=["where"]):
        read("hh,size,infected", [*people, (99, 1, "")])


@pytest.mark.parametrize("row", ["3,0,0,0,0", "3,,,,", "3,-,-,-,-"])
def test_a_size_may_have_no_households(saved, row):
    text = f"size,0,1,2,3,4\n2,14,3,1\n{row}\n4,5,1,0,0,1"
    assert read_household_study(saved(text)).table == {2: [14, 3, 1], 4: [5, 1, 0, 0, 1]}


def test_a_list_of_people_may_be_all_words_and_show_its_index_cases(saved):
    rows = "Li,index,no\nLi,contact,yes\nLi,contact,no\nWu,index,no\nWu,contact,no"
    path = saved(f"home,role,secondary case\n{rows}")
    study = read_household_study(path, design="index", household_column="home")
    assert study.table == {2: [1, 0], 3: [0, 1, 0]}


def test_people_of_unknown_households_make_no_household(saved):
    path = saved("hh,infected\n1,0\n1,1\nNA,0\nNA,1")
    with refused("missing", "cell A4 ('NA')", options=[]):
        read_household_study(path, design="cohort", household_column="hh")
    with refused("ambiguous", options=["size_column", *IF_PEOPLE]):
        read_household_study(path, design="cohort")


def test_people_with_a_size_and_no_household_are_not_read_as_households(saved):
    rows = [f"{size},{int(n == 0)}" for size in (2, 2, 3, 4, 3) for n in range(size)]
    with refused("ambiguous", options=IF_PEOPLE):
        read_household_study(saved("\n".join(["size,infected", *rows])))


def test_names_of_households_that_may_repeat_are_pointed_out(saved):
    path = saved("village,hh,infected\nA,1,0\nA,2,0\nA,2,1\nB,1,0\nB,2,0")
    assert kinds(read_household_study(path, household_column="hh").notes) == ["left_out", "assumed"]


def test_numbers_with_gaps_are_not_taken_for_weights(saved):
    rows = ((3 * n + 1, *row) for n, row in enumerate(EACH))
    assert read_household_study(saved(table("n,size,infected", rows))).table == COHORT


@pytest.mark.parametrize("first", [0, 1], ids=["besides the first", "all"])
def test_a_tally_may_count_primary_cases(saved, first):
    rows = [(3, first, 0, 41), (3, first, 1, 10), (3, first + 1, 0, 5), (3, first + 1, 1, 3)]
    path = saved(table("size,index,secondary,households", rows))
    with refused("ambiguous", "'index'", options=["primary_column"]):
        read_household_study(path, design="index")
    study = read_household_study(path, design="index", primary_column="index")
    assert study.table == {3: [41, 10, 0], (3, 2): [5, 3]}


@pytest.mark.parametrize("second", ["P1", "Q1"])
def test_a_list_of_people_may_mark_several_primary_cases(saved, second):
    homes = [f"P1 {second} C1 C0", "P1 C0 C0", "P1 C1 C0"]
    rows = [(home, *person) for home in range(12) for person in homes[home % 3].split()]
    path = saved(table("home,role,infected", rows))
    options = {"design": "index", "household_column": "home"}
    with refused("ambiguous", "'role'", options=["primary_column"]):
        read_household_study(path, **options)
    study = read_household_study(path, primary_column="role", **options)
    assert study.table == {(4, 2): [0, 4, 0], 3: [4, 4, 0]}


def test_counts_that_rise_are_not_the_numbers_of_households(saved):
    counts = [3, 7, 12, 20, 31]
    path = saved(table("size,infected,n", ((4, *pair) for pair in enumerate(counts))))
    assert read_household_study(path).table == {4: counts}


def test_numbers_that_skip_count_no_households_where_the_rows_repeat(saved):
    rows = [(100 + 7 * n, *household) for n, household in enumerate(EACH)]
    study = read_household_study(saved(table("number,size,infected", rows)))
    assert study.table == COHORT
    noted(study.notes, "assumed", "'number'")


def test_a_stray_zero_adds_no_primary_case(saved):
    rows = [(4, 1, 0, 30), (4, 1, 1, 10), (4, 2, 0, 6), (4, 0, 0, 1)]
    path = saved(table("size,primary_cases,secondary,households", rows))
    options = {"design": "index", "infected_column": "secondary"}
    with refused("invalid", "cell B5", options=["where"]):
        read_household_study(path, primary_column="primary_cases", **options)
    options["where"] = {"primary_cases": "!0"}
    with refused("ambiguous", options=["primary_column"]):
        read_household_study(path, **options)
    study = read_household_study(path, primary_column="primary_cases", **options)
    assert study.table == {4: [30, 10, 0, 0], (4, 2): [6, 0, 0]}


def test_marks_that_do_not_tell_primary_from_secondary_cases_are_refused(saved):
    homes = ["P1 Q1 S1 C0", "P1 C0 C0", "P1 S1 C0"]
    rows = [(home, *person) for home in range(12) for person in homes[home % 3].split()]
    path = saved(table("home,role,infected", rows))
    with refused("ambiguous", "'Q'", "'S'"):
        read_household_study(path, design="index", household_column="home", primary_column="role")
