"""Tables in the layouts of agencies and of other models, with made-up figures.

Unless a case says otherwise, the households are HOUSEHOLDS, whose mean size is 2.32.
"""

import pickle
import re
import shlex

import pytest

import epifootprint as ef
from epifootprint.cli import main
from epifootprint.core.refusals import Refusal
from epifootprint.reading.sizes.clean_table import clean_text
from support.article import AWKWARD
from support.messages import assert_names, kinds, noted, refused, warned

HOUSEHOLDS = [300, 350, 150, 130, 70]
PERSONS = ["1 person", "2 persons", "3 persons", "4 persons", "5 or more persons"]


def lines(*rows, separator=","):
    return "".join(
        f"{row if isinstance(row, str) else separator.join(map(str, row))}\n" for row in rows
    )


def by_size(labels=PERSONS, weights=HOUSEHOLDS, before=()):
    return [(*before, *pair) for pair in zip(labels, weights, strict=True)]


SHARES = {
    ("AA", 2022): [40.0, 32.0, 13.0, 10.0, 4.0, 1.0],
    ("AA", 2023): [41.0, 32.0, 12.0, 10.0, 4.0, 1.0],
    ("BB", 2022): [20.0, 25.0, 20.0, 20.0, 10.0, 5.0],
    ("BB", 2023): [21.0, 25.0, 20.0, 19.0, ":", ":"],
}
CODES = [1, 2, 3, 4, 5, "GE6"]
SDMX = lines(
    "DATAFLOW,LAST UPDATE,freq,n_person,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG",
    *(
        ("ESTAT:X(1.0)", "03/06/24 11:00:00", "A", code, geo, year, share, "b" * (year % 2))
        for (geo, year), shares in SHARES.items()
        for code, share in zip(CODES, shares, strict=True)
    ),
)
BULK = "freq,n_person,geo\\TIME_PERIOD\t2022 \t2023 \n" + "".join(
    f"A,{code},{geo}\t{SHARES[geo, 2022][n]} \t{SHARES[geo, 2023][n]} b\n"
    for n, code in enumerate(CODES)
    for geo in ("AA", "BB")
)
BUSINESSES = lines(
    "freq,indic_sbs,size_emp,geo,TIME_PERIOD,OBS_VALUE",
    *(
        ("A", unit, label, "AA", 2022, figure)
        for unit, figures in [("ENT_NR", [9, 6, 3, 1, 10]), ("EMP_NR", [18, 6, 12, 10, 28])]
        for label, figure in zip(["1-4", "1-1", "2-4", "GE5", "TOTAL"], figures, strict=True)
    ),
)
REGIONS = lines(
    "region,total,onePersonHousehold,twoPersonHousehold,threeMorePersonHousehold,averageSize",
    "North,1000,400,300,300,2.05",
    "South,2000,500,700,800,2.45",
)
DISTRICTS = lines(
    "Bezirk;Viertel;Haushalte insgesamt;Haushalte mit 1 Person;Haushalte mit 2 Personen;"
    "Haushalte mit 3 u. m. Personen;Haushalte mit Kindern",
    "02;0207;4000;2400;1000;600;450",
    "02;0208;1000;300;400;300;260",
)
CITY = lines(
    "district,inhabitants,total_households,mean_size,1,2,3,4_more",
    'Harbour,8.200,4.000,"2,05",1.600,1.200,700,500',
    'Hills,15.200,6.000,"2,53",1.400,2.000,1.100,1.500',
)
PROFILE = lines(
    "Characteristic,Town",
    "Total - Age groups - 100% data,2400",
    *by_size(["0 to 14 years", "15", "16", "17 years and over"], [400, 30, 31, 1939]),
    "Total - Private households by household size - 100% data,1000",
    *by_size(),
    "Number of persons in private households,2360",
    "Average household size,2.4",
    "Total - Census families by family size - 100% data,650",
    *by_size(PERSONS[1:], [330, 140, 130, 50]),
    "Total - Household type,1000",
    "One-person households,300",
)
HOMES_OF_PROFILE = {
    "where": {"section": "Total - Private households by household size - 100% data"}
}
SURVEY_LABELS = [
    "Total:",
    "Family households:",
    *PERSONS[1:],
    "Nonfamily households:",
    *PERSONS[:2],
]
SURVEY_FIGURES = [1000, 650, 300, 150, 130, 70, 350, 300, 50]
SURVEY_PATHS = [
    f"Total:!!{kind}!!{label}"
    for kind, labels in [
        ("Family households:", PERSONS[1:]),
        ("Nonfamily households:", PERSONS[:2]),
    ]
    for label in labels
]
SURVEY_ACROSS = lines(
    ["NAME", *(f"B11016_{n:03}{kind}" for n in range(1, 8) for kind in "EM")],
    [
        "Area",
        *(
            f"{kind}!!{path}"
            for path in ["Total:", *SURVEY_PATHS]
            for kind in ("Estimate", "Margin of Error")
        ),
    ],
    ["Ash", *(cell for figure in [1000, 300, 150, 130, 70, 300, 50] for cell in (figure, 12))],
    ["Elm", *(cell for figure in [60, 10, 10, 10, 10, 10, 10] for cell in (figure, 9))],
)
NESTED = lines(
    '"Local units by employment size band"',
    '"date :","2023"',
    "Employment Sizeband,Leeds",
    *by_size(["Total", "Micro (1 to 9)", "1 to 4", "5 to 9", "10+"], [100, 90, 60, 30, 10]),
)
JAPANESE = lines(
    "表章項目,cat01_code,世帯人員の人数,地域,unit,value",
    *(
        (
            "一般世帯数",
            f"0{size}",
            f"世帯人員が{size}人{'以上' * (size == 5)}",
            area,
            "世帯",
            figure * factor,
        )
        for area, factor in [("全国", 9), ("北海道", 1)]
        for size, figure in enumerate(HOUSEHOLDS, start=1)
    ),
).encode("cp932")
LOWER_BOUNDS = lines(
    "sector,min_size,num_companies,num_employees",
    *by_size(["1,900", "5,200", "10,50"], [1800, 1400, 1000], ["farming"]),
    *by_size(["1,700", "5,300", "10,100"], [1500, 2100, 2500], ["retail"]),
)
SCHOOLS = (
    "school,year,enrolment\nElm,2023,120\nOak,2023,45\nAsh,2023,300\nYew,2023,15\nElm,2024,130\n"
)
PARTICIPANTS = lines(
    "part_id,part_age,hh_size",
    *zip(range(1, 8), [34, 8, 51, 40, 72, 19, 66], [1, 4, 2, 4, 2, 4, 4], strict=True),
)
AGES = [f"{low}-{low + 4}" for low in range(0, 85, 5)]

READINGS = {
    "SDMX": (SDMX, {"where": {"geo": "AA", "TIME_PERIOD": 2023}}, 2.07),
    "bulk": (BULK, {"where": {"geo": "AA"}, "column": "2023"}, 2.07),
    "enterprises": (BUSINESSES, {"where": {"indic_sbs": "ENT_NR"}}, 2.0),
    "persons employed": (BUSINESSES, {"where": {"indic_sbs": "EMP_NR"}}, 28 / (8 + 13 / 3)),
    "one region": (REGIONS, {"where": {"region": "south"}}, 2.15),
    "a region as the column": (REGIONS, {"column": "South"}, 2.15),
    "all regions": (REGIONS, {}, 6200 / 3000),
    "all regions but one": (REGIONS, {"where": {"region": "!North"}}, 2.15),
    "a row by number": (REGIONS, {"where": {"row": 3}}, 2.15),
    "a code": (DISTRICTS, {"where": {"Viertel": "0207"}}, 1.55),
    "a code as a number": (DISTRICTS, {"where": {"B": 207}}, 1.55),
    "bare headers": (CITY, {"where": {"district": "Harbour"}}, 2.025),
    "profile": (PROFILE, HOMES_OF_PROFILE, 2.32),
    "sections that add up": (
        lines("Label,Estimate", *by_size(SURVEY_LABELS, SURVEY_FIGURES)),
        {"where": {"section": "*"}},
        2.32,
    ),
    "codes above labels": (SURVEY_ACROSS, {"where": {"NAME": "Ash", "section": "*"}}, 2.32),
    "subtotals": (NESTED, {}, 4.6),
    "Shift-JIS": (JAPANESE, {"encoding": "shift_jis"}, 2.32),
    "lower bounds": (LOWER_BOUNDS, {"column": "num_companies"}, 4),
    "named bounds": (
        "site_staff_min,site_staff_max,percent\n1,3,0.5\n4,10,0.3\n11,40,0.2",
        {},
        8.2,
    ),
    "unnamed bounds": ("1,3,50\n4,10,30\n11,40,20", {}, 8.2),
    "bare shares": ("X00000001\n0.30\n0.35\n0.15\n0.13\n0.07", {}, 2.32),
    "bare shares in a row": ("0.30,0.35,0.15,0.13,0.07", {}, 2.32),
    "bare percentages": ("30\n35\n15\n13\n7", {}, 2.32),
    "bare shares with commas": ("Anteil\n0,30\n0,35\n0,15\n0,13\n0,07", {}, 2.32),
    "bounds with gaps": ("a,b,percent\n1,3,0.5\n5,9,0.3\n11,41,0.2", {"column": "percent"}, 8.3),
    "a total in an unknown word": (lines("size,n", *by_size(range(1, 6)), "Kokku,1000"), {}, 2.32),
    "numbered headers": ("name,p1,p2,p3\nAsh,50,30,20", {"size_column": "p1"}, 1.7),
    "thresholds": ("staff_threshold,firms\n1,1600\n5,500\n10,150", {}, 4),
    "numbered codes above labels": (
        lines("id,VD01,VD02,VD03,VD04,VD05", ["Id", *PERSONS], *[[n, *HOUSEHOLDS] for n in "AB"]),
        {"where": {"Id": "*"}},
        2.32,
    ),
    "sizes called classes": (lines("Size class,n", *by_size(range(1, 6))), {}, 2.32),
    "sizes with no name": ("n,p\n20,30\n30,15\n50,5", {}, 26),
    "sizes from an empty zero": ("x,p\n0,0\n1,3\n2,1", {}, 1.25),
    "even classes": (lines(*((f"{low}-{low + 9}", 7) for low in range(1, 100, 10))), {}, 50.5),
    "children at school": ("children per school,schools\n50,1\n100,1\n200,2", {}, 137.5),
    "named kinds": ("type,size,2020\nshop,5,30\noffice,10,15\nplant,50,5", {}, 11),
    "zero on the user's word": ("size,n\n0,9\n1,3\n2,1", {"size_column": "size"}, 1.25),
    "99 on the user's word": ("size,n\n1,1\n2,1\n3,1\n99,1", {"where": {"size": "*"}}, 26.25),
    "no employee": ("employees,firms\n0,9\n1,3\n2,1", {}, 1.25),
    "round sizes": ("size,firms\n1,5\n5,3\n10,1\n50,1", {}, 8),
    "schools": (
        SCHOOLS,
        {"size_column": "enrolment", "one_per_row": True, "where": {"year": 2023}},
        120,
    ),
    "people": (
        PARTICIPANTS,
        {"size_column": "hh_size", "one_per_row": True, "counts": "people"},
        7 / 3,
    ),
    "a weighted survey": (
        "np,wgtp\n1,3\n3,1\nNA,9\n1,4",
        {"one_per_row": True, "size_column": "np", "column": "wgtp"},
        1.25,
    ),
    "a list with its total": (
        "school,pupils\nElm,10\nOak,30\nAll Saints,20\nTotal,60",
        {"one_per_row": True},
        20,
    ),
    "unknown words": (
        lines([f"Totalsize_{size}" for size in (1, 2, 3, 4, "5up")], HOUSEHOLDS),
        {},
        2.32,
    ),
    "measures in the header": (
        lines(
            [
                "area",
                *(f"Household size: {label}; measures: Value" for label in ["0 people", *PERSONS]),
            ],
            ["York", 0, *HOUSEHOLDS],
        ),
        {},
        2.32,
    ),
    "parameters": (
        lines(
            [
                "n_total",
                *(f"household_size_{k}" for k in range(1, 6)),
                *(f"population_{a.replace('-', '_')}" for a in AGES),
            ],
            [10**6, *HOUSEHOLDS, *range(900, 917)],
        ),
        {},
        2.32,
    ),
    "compounds": (
        "Jahr;Einpersonenhaushalte;Zweipersonenhaushalte;3 und mehr Personen\n2019;2;1;1",
        {},
        1.75,
    ),
    "classes in any order": ("Ort;3 u. m. Personen;1 Person;2 Personen\nMitte;1;2;1", {}, 1.75),
    "a total over the weights": (
        "Topic,Label,Total,Men\nAge,0 to 14 years,9,4\nSize,1 person,3,..\nSize,2+ persons,1,..",
        {"column": "Total", "where": {"Topic": "Size"}},
        1.25,
    ),
    "counts beside shares": (
        "Ort;1 Person;1 Person %;2 Personen;2 Personen %\nMitte;6;60;4;40",
        {"where": {"section": "1 Person"}},
        1.4,
    ),
    "merged cells": (
        "Region,Size,n\nNorth,1,3\n,2,1\nSouth,1,1\n,2,3",
        {"where": {"Region": "South"}},
        1.75,
    ),
    "a row of people": (
        "Size,1,2,4\nHouseholds,4,2,1\nPersons,4,4,4",
        {"where": {"Size": "Persons"}},
        12 / 7,
    ),
    "a dash that the total explains": ("size,n\n1,30\n2,-\n3,10\nTotal,40", {}, 1.5),
    "the second of two tables": (
        "size,homes,,size,firms\n1,3,,1-3,5\n2,1,,4-6,5",
        {"size_column": "D"},
        3.5,
    ),
}


@pytest.mark.parametrize(("text", "options", "mean"), READINGS.values(), ids=READINGS)
def test_a_published_table_has_its_reading(saved, text, options, mean):
    table = ef.read_size_table(saved(text), **options)
    assert table.sizes.mean == pytest.approx(mean)
    assert pickle.loads(pickle.dumps(table)) == table


# What a refusal asks for, where plain numbers may not be sizes.
TRUE_SIZES = ["size_column", "one_per_row", "classes"]
# The text and the options, then the kind of refusal, what it names and what it asks for.
REFUSALS = {
    "class codes": (
        "size_bracket,size_count\n0,3100\n1,900\n2,650",
        {"size_column": "A"},
        ("unsuitable", ["column A ('size_bracket')"], ["classes"]),
    ),
    "class codes from 1": (
        "size_class,firms\n1,900\n2,650\n3,40",
        {},
        ("ambiguous", ["cell A2 ('1')"], TRUE_SIZES),
    ),
    "class codes under size": (
        "size,count\n0,3100\n1,900\n2,650",
        {},
        ("ambiguous", ["cell A2 ('0')", "66.7%"], TRUE_SIZES),
    ),
    "bands": (
        "tranche,n\n1,900\n2,650\n11,40\n12,9",
        {},
        ("ambiguous", ["cell A2 ('1')"], TRUE_SIZES),
    ),
    "codes with their total": (
        "EMPSIZE,n\n1,987\n212,600\n220,287\n230,100",
        {},
        ("ambiguous", ["size 1 "], TRUE_SIZES),
    ),
    "running shares": (
        "size,p\n1,0.3\n2,0.65\n3,0.8\n4,0.93\n5,1",
        {},
        ("unsuitable", [" 1,"], ["column"]),
    ),
    "incomes": ("size,income\n1,30000\n2,65000\n3,80000", {}, ("missing", [], ["column"])),
    "bounds with a gap": ("1,4\n5,9\n10,19\n50,99", {}, ("missing", [], ["column"])),
    "numbered places": (
        lines("Bydel,n", *by_size(range(1, 6), [30, 35, 15, 41, 38])),
        {},
        ("ambiguous", ["'Bydel'"], TRUE_SIZES),
    ),
    "codes in a list": (
        "id,tranche\n1,11\n2,3\n3,11",
        {"one_per_row": True},
        ("unsuitable", ["'tranche'"], ["classes"]),
    ),
    "broad ages": (
        "region,0-14,15-64,65+\nA,10,50,20",
        {},
        ("unsuitable", ["'0-14'", "'65+'"], []),
    ),
    "areas": (
        "Farm size,Farms\n1-9 acres,10\n10-49 acres,30",
        {},
        ("unsuitable", ["cell A2 ('1-9 acres')"], ["classes"]),
    ),
    "a header that is not understood": (
        "area,total,1 person,Couple,3 people,4+ people\nA,100,30,40,20,10",
        {},
        ("incomplete", [" 60", " 100", "column D ('Couple')"], ["classes"]),
    ),
    "numbered headers": (
        "name,p1,p2,p3\nAsh,50,30,20",
        {},
        ("ambiguous", ["'p1'", "'p3'"], ["one_per_row", "classes"]),
    ),
    "a tabulation as a list": (
        "size,count\n1,5\n2,3\n3,1",
        {"one_per_row": True},
        ("ambiguous", ["'count'"], ["column"]),
    ),
    "a list of years": (
        SCHOOLS,
        {"one_per_row": True, "size_column": "year"},
        ("unsuitable", ["column B ('year')", "'enrolment'"], ["size_column"]),
    ),
    "a list of means": (
        "geo,size\nAA,3.2\nBB,2.21",
        {"one_per_row": True},
        ("invalid", ["cell B2 ('3.2')"], ["size_column", "classes", "where"]),
    ),
    "a list with two figures": (
        "a,b\n4,9\n7,5",
        {"one_per_row": True},
        ("ambiguous", ["'a'", "'b'"], ["size_column"]),
    ),
    "padded codes": (
        "effectif,nombre\n01,200\n02,100\n11,30",
        {},
        ("unsuitable", ["column A ('effectif')"], ["classes"]),
    ),
    "codes under an unknown header": (
        "EMPSZES,ESTAB\n210,31\n220,9\n230,6",
        {},
        ("ambiguous", ["cell A2 ('210')"], TRUE_SIZES),
    ),
    "the index of a series": (
        ",p\n0,0.3\n1,0.35\n2,0.35",
        {},
        ("ambiguous", ["cell A2 ('0')", "30.0%"], TRUE_SIZES),
    ),
    "bounds alone": ("1,4\n5,9\n10,24\n25,99", {}, ("missing", [], ["column"])),
    "bounds as weights": (
        "1,4\n5,9\n10,24\n25,99",
        {"column": "B"},
        ("unsuitable", ["column B"], []),
    ),
    "a size as the weights": (REGIONS, {"column": "C"}, ("conflict", ["'C'"], ["column", "where"])),
    "totals": (
        REGIONS,
        {"size_column": "total", "column": "C"},
        ("unsuitable", ["column B ('total')"], ["size_column"]),
    ),
    "region codes": (
        DISTRICTS,
        {"size_column": "Viertel", "column": "C"},
        ("unsuitable", ["column B ('Viertel')"], ["classes"]),
    ),
    "row numbers": (
        "no,district,households\n1,A,500\n2,B,700\n3,C,200",
        {},
        ("ambiguous", ["cell A2 ('1')"], TRUE_SIZES),
    ),
    "years": ("2001,500\n2002,700\n2003,200", {}, ("ambiguous", ["cell B1 ('500')"], TRUE_SIZES)),
    "ages": (
        lines("group,count", *by_size(AGES, range(900, 917))),
        {},
        ("unsuitable", ["column A ('group')"], []),
    ),
    "ages across": (
        lines(["area", *AGES], ["X", *range(900, 917)]),
        {},
        ("unsuitable", ["'0-4'", "'5-9'"], []),
    ),
    "single years": (
        lines(*((age, 900 - age) for age in range(91))),
        {},
        ("unsuitable", ["column A"], []),
    ),
    "one class": (
        SDMX,
        {"where": {"geo": "AA", "TIME_PERIOD": 2023, "n_person": 1}},
        ("incomplete", ["cell D8 ('1')"], ["where", "size_column"]),
    ),
    "shares": (
        SDMX,
        {},
        ("ambiguous", ["'geo'", "'AA'", "'BB'", "'TIME_PERIOD'", "'2022'", "'2023'"], ["where"]),
    ),
    "shares on request": (
        SDMX,
        {"where": {"geo": "*", "TIME_PERIOD": 2022}},
        ("ambiguous", [" 2 ", "'geo'", "'AA'", "'BB'"], ["where"]),
    ),
    "units": (BUSINESSES, {}, ("ambiguous", ["'indic_sbs'", "'ENT_NR'", "'EMP_NR'"], ["where"])),
    "a missing figure": (
        SDMX,
        {"where": {"geo": "BB", "TIME_PERIOD": 2023}},
        ("missing", ["'5'", "cell G24 (':')"], ["where", "column"]),
    ),
    "a missing row": (
        re.sub(r".*,:,b\n", "", SDMX).replace(",21.0,", ",21.5,"),
        {"where": {"geo": "BB", "TIME_PERIOD": 2023}},
        ("incomplete", ["'5'", "'GE6'", 85.5], ["where"]),
    ),
    "a misspelt class": (
        "size,n\n1,500\n2,495\nthre,5\nTotal,1000",
        {},
        ("incomplete", ["'thre'"], ["classes"]),
    ),
    "an absent value": (
        SDMX,
        {"where": {"geo": "CC"}},
        ("unknown", ["'CC'", "'AA'", "'BB'"], ["where"]),
    ),
    "an absent column": (
        SDMX,
        {"where": {"country": "AA"}},
        ("unknown", ["'country'", "'DATAFLOW'", "'geo'"], []),
    ),
    "many columns": (
        lines(
            ["size", *(f"Town {chr(65 + n // 26)}{chr(97 + n % 26)}" for n in range(90))],
            [1, *range(5, 95)],
            [2, *range(7, 97)],
        ),
        {},
        ("ambiguous", ["'Town Aa'", "'Town Dl'"], ["column"]),
    ),
}


@pytest.mark.parametrize("max_size", [None, 50])
@pytest.mark.parametrize(("text", "options", "fault"), REFUSALS.values(), ids=REFUSALS)
def test_a_reading_that_makes_no_sense_is_refused(saved, text, options, fault, max_size):
    kind, named, asked = fault
    with refused(kind, *named, options=asked) as raised:
        ef.read_sizes(saved(text), max_size=max_size, **options)
    assert not re.search(r"\b(or|write) 0\b", str(raised.value), re.IGNORECASE)


# What is certain comes as an example.
ADVICE = {
    "a subtotal": ("size,n\n1-2,6\n3-4,2\n<5,8\n5-7,2", 2.8),
    "suppressed places": (
        lines(["geo", *PERSONS], ["A", "x", 1, 1, 1, 1], *[[n, *HOUSEHOLDS] for n in "BCD"]),
        2.32,
    ),
}
A_LIST = {"one_per_row": True}
# Only the user can answer these, so the refusal names the option and gives no example.
QUESTIONS = {
    "SDMX": (SDMX, {"where": {"geo": "AA", "TIME_PERIOD": 2023}}, 2.07),
    "Shift-JIS": (JAPANESE, {"encoding": "cp932"}, 2.32),
    "profile": (PROFILE, HOMES_OF_PROFILE, 2.32),
    "households and persons": (
        "Size,1,2,4\nHouseholds,4,2,1\nPersons,4,4,4",
        {"where": {"Size": "Households"}},
        12 / 7,
    ),
    "a suppressed figure": (
        "naics,n1_4,n5_9,n10_19\n11,6,4,N\n21,2,1,1",
        {"where": {"naics": 21}},
        6.625,
    ),
    "a huge size": ("size,n\n50,1\n5000,1", {"max_size": 2000}, 5050 / 3.5),
    "a nation and its states": (
        (AWKWARD / "sizes_nation_and_states.csv").read_text(),
        {"where": {"State": "00"}},
        5.51,
    ),
    "an unknown header": ("méret,n\n1,3\n2,2", {"size_column": "méret"}, 1.4),
    "a title over the sizes": ("Table 3,Homes by size\n1,3\n2,2", {"size_column": "A"}, 1.4),
    "people in the title": ("Jobs by size\nsize,2020\n1,3\n2,2", {"counts": "people"}, 1.25),
    "bulk": (BULK, {"column": "2022", "where": {"geo": "AA"}}, 2.09),
    "lower bounds": (LOWER_BOUNDS, {"column": "num_companies"}, 4),
    "schools": (SCHOOLS, A_LIST | {"where": {"year": 2023}}, 120),
    "people": (PARTICIPANTS, A_LIST | {"counts": "people"}, 7 / 3),
    "households": (
        lines("hh,size,income", *((n, k, 90 + n) for n, k in enumerate([1, 3, 2, 2, 4, 1, 1, 2]))),
        A_LIST,
        2,
    ),
    "unknown": (
        "size,n\n1,3\n2,1\nNot stated,2",
        {"classes": {1: 1, 2: 2}, "size_column": "size"},
        1.25,
    ),
    "two tables": (
        "North's\nsize,n\n1,3\n2,1\nSouth\nsize,n\n1,1\n2,3",
        {"where": {"section": "South"}},
        1.75,
    ),
    "side by side": ("size,homes,,size,firms\n1,3,,1-4,5\n2,1,,5-9,2", {"size_column": "A"}, 1.25),
    "a code for the total": (
        lines("size,n", *by_size(range(1, 6)), "99,1000"),
        {"where": {"size": "!99"}},
        2.32,
    ),
    "classrooms": (
        "Nombre de classes,Nombre d'élèves\n" + "4,90\n12,310\n9,200\n4,90\n9,200\n12,310\n" * 2,
        A_LIST | {"size_column": "B"},
        200,
    ),
    "ranks and totals beside the weights": (
        lines(
            "sort,label,count,total",
            *((k, PERSONS[k - 1], n, 1000 + k // 5) for k, n in enumerate(HOUSEHOLDS, 1)),
        ),
        {"column": "count"},
        2.32,
    ),
    "a list with a word": (
        lines("hh_size", *"13224112", "refused"),
        A_LIST | {"where": {"hh_size": "!refused"}},
        2,
    ),
}


@pytest.mark.parametrize(("text", "answer", "mean"), QUESTIONS.values(), ids=QUESTIONS)
def test_a_question_proposes_no_reading_of_its_own(saved, text, answer, mean):
    with pytest.raises(Refusal) as raised:
        ef.read_sizes(saved(text))
    assert raised.value.example == {}
    assert answer.keys() & set(raised.value.options)
    assert ef.read_size_table(saved(text), **answer).sizes.mean == pytest.approx(mean)


@pytest.mark.parametrize(("text", "mean"), ADVICE.values(), ids=ADVICE)
def test_following_the_advice_in_python_gives_the_reading(saved, text, mean):
    with pytest.raises(Refusal) as raised:
        ef.read_sizes(saved(text))
    table = ef.read_size_table(saved(text), **raised.value.example)
    assert table.sizes.mean == pytest.approx(mean)


def run(capsys, *arguments):
    with pytest.raises(SystemExit) as ending:
        main(list(map(str, arguments)))
    return ending.value.code, capsys.readouterr().err


@pytest.mark.parametrize(("text", "mean"), ADVICE.values(), ids=ADVICE)
def test_following_the_advice_in_a_shell_gives_the_reading(saved, tmp_path, capsys, text, mean):
    arguments = ["sizes", saved(text), "--output", tmp_path / "clean.csv"]
    for _ in range(4):
        code, message = run(capsys, *arguments)
        if code:
            arguments += shlex.split(re.search(r"add `(.*)`", message)[1])
        else:
            break
    assert ef.read_size_table(tmp_path / "clean.csv").sizes.mean == pytest.approx(mean)


def test_other_commands_point_to_a_clean_table_that_keeps_the_notes(
    saved, capsys, monkeypatch, tmp_path
):
    monkeypatch.chdir(tmp_path)
    command = ["telework", "--scenario", "6", "--households"]
    code, message = run(capsys, *command, saved(SDMX))
    advice = shlex.split(re.search(r"`epifootprint ([^`]*)`\.$", message)[1])
    assert (code, run(capsys, *advice)[0]) == (2, 2)  # its values are placeholders
    values = {"geo=VALUE": "geo=AA", "TIME_PERIOD=VALUE": "TIME_PERIOD=2023"}
    advice = [values.get(word, word) for word in advice]
    assert run(capsys, *advice)[0] == 0
    with pytest.raises(SystemExit) as ending:
        main(advice)
    with refused("unwritable", "--output", advice[-1]):
        raise ending.value.__context__
    capsys.readouterr()
    code, notes = run(capsys, *command, advice[-1])
    assert code == 0
    assert_names(notes, 2.07, "'GE6'", "'BB'", "'geo'", "'OBS_FLAG'")


@pytest.mark.parametrize("name", ["profile", "all regions", "persons employed", "schools"])
def test_a_clean_table_reads_back_exactly(saved, name):
    text, options, _ = READINGS[name]
    table = ef.read_size_table(saved(text), **options)
    clean = saved(clean_text(table.sizes, table.warnings, table.dropped))
    again = ef.read_size_table(clean)
    assert (again.sizes, again.warnings, again.dropped) == (
        table.sizes,
        table.warnings,
        table.dropped,
    )
    assert kinds(again.warnings) == ["saved"] * len(table.warnings)
    with refused("conflict", "epifootprint sizes", options=["counts"]):
        ef.read_sizes(clean, counts="people")


def test_the_other_sections_of_a_profile_are_listed(saved):
    table = ef.read_size_table(saved(PROFILE), **HOMES_OF_PROFILE)
    titles = ["'Total - Census families", "'0 to 14 years'"]
    assert_names(noted(table.notes, "left_out", "'section'"), *titles)


def test_every_column_is_used_or_listed(saved):
    table = ef.read_size_table(saved(DISTRICTS), where={"Viertel": "0207"})
    assert set(table.dropped) == {
        "the rows with '0208' in 'Viertel': not selected",
        "column A ('Bezirk'): not a class of size",
        "column C ('Haushalte insgesamt'): a total",
        "column G ('Haushalte mit Kindern'): not a class of size",
    }


@pytest.mark.parametrize(
    ("name", "kind", "named"),
    [
        ("all regions", "added_up", ["'region'", "'North'", "'South'"]),
        ("lower bounds", "assumed", ["'min_size'"]),
        ("bare shares", "assumed", [" 1 ", " 5."]),
        ("sizes called classes", "assumed", ["column A ('Size class')"]),
        ("sizes with no name", "assumed", ["column A ('n')"]),
        ("no employee", "assumed", ["69.2%"]),
        ("round sizes", "assumed", ["1, 5, 10", "min_size"]),
        ("Shift-JIS", "left_out", ["'全国'"]),
        ("a weighted survey", "left_out", [" 1 ", " 4 "]),
    ],
)
def test_an_assumption_warns(saved, name, kind, named):
    text, options, _ = READINGS[name]
    with warned(kind, "table.csv: ", *named):
        ef.read_sizes(saved(text), **options)
