import datetime

import pytest

import epifootprint as ef
from support.article import scenario
from support.messages import refused

EXPECTED = {
    "Fermé, tôt": [
        ef.Measure(start=20.5, duration=30, teleworking_rate=0.4, strategy="linear"),
        ef.Measure(trigger=0.01, scale_general=0.5),
    ],
    "2": [ef.Measure(vaccinate=0.25)],
}
PLAIN = """policy,start,duration,trigger,teleworking_rate,strategy,scale_general,vaccinate
"Fermé, tôt",20.5,30,,0.4,linear,,
2,,,,,,,0.25
"Fermé, tôt",,,0.01,,,0.5,
"""
FRENCH = """Nos mesures
Name;Start day;Duration;Trigger (%);Teleworking rate;Strategy;Scale general;Vaccinate;Notes
Baseline;;;;;;;;
Fermé, tôt;20,5;30;;40 %;Linear;;;un mot
Fermé, tôt;;-;1;;;50%;–;

2;;;;;;;0,25;
Source: nous, 2024
"""


@pytest.mark.parametrize(
    ("text", "encoding"), [(PLAIN, "utf-8"), (PLAIN, "utf-16"), (FRENCH, "cp1252")]
)
def test_rows_with_one_name_form_one_policy(saved, text, encoding):
    assert ef.read_policies(saved(text, encoding), scenario(6)) == EXPECTED


@pytest.mark.parametrize(
    ("row", "kind", "named"),
    [
        ("b,20,10,,0.5,,", "invalid", ["end", "start (20)", " 10"]),
        ("b,20,,0.1,0.5,,", "conflict", ["start", "trigger"]),
        ("a,15,,,0.3,,", "conflict", [" 1 ", " 2 ", "teleworking_rate"]),
        ("b,,,,,0,", "conflict", ["measure 1", "scale_school"]),
        ("b,,,,40,,", "ambiguous", ["teleworking_rate", "cell E3", "4,000%"]),
        ("b,,,,,,50", "ambiguous", ["scale_general", "cell G3", "5,000%"]),
        ("b,,,1,0.5,,", "ambiguous", ["trigger", "cell D3", "100%"]),
        ("b,20,30,,,,", "missing", ["teleworking_rate", "vaccinate"]),
        ("b,soon,,,0.5,,", "invalid", ["start", "cell B3 ('soon')"]),
        ("A,30,,,0.5,,", "ambiguous", ["'a'"]),
        ("a,10,20,,0.5,,", "repeated", []),
        ("Total,10,20,,0.5,,", "ambiguous", []),
        ("do nothing,,,,0.5,,", "conflict", []),
    ],
)
def test_a_fault_is_refused_by_its_row_and_policy(saved, row, kind, named):
    header = "policy,start,end,trigger,teleworking_rate,scale_school,scale_general"
    path = saved(f"{header}\na,10,20,,0.5,,\n{row}\n")
    with refused(kind, f"csv: row 3, policy '{row.split(',')[0]}': ", *named):
        ef.read_policies(path, scenario(6))


def test_a_table_needs_a_policy(saved):
    with refused("missing", "table.csv: ") as raised:
        ef.read_policies(saved("policy,start\nDo nothing,\n"))
    assert "row 2" not in raised.value.cause  # which is not at fault


def test_a_start_and_an_end_may_be_dates(saved):
    path = saved("policy,start,end,scale_general\na,30/03/2026,11/04/2026,0\nb,5,20260501,0")
    first, second = (measures[0] for measures in ef.read_policies(path).values())
    assert first == ef.Measure(start="2026-03-30", end=datetime.date(2026, 4, 11), scale_general=0)
    assert (second.start, second.end) == (5, datetime.date(2026, 5, 1))


@pytest.mark.parametrize(
    ("cells", "kind", "named"),
    [
        ("03/04/2026,", "ambiguous", ["'03/04/2026'", "2026-03-31"]),
        ("13/04/2026,05/13/2026", "conflict", ["'13/04/2026'", "'05/13/2026'"]),
        ("2026-02-30,", "invalid", ["'2026-02-30'", "2026-03-31"]),
        ("2026-04-03,2026-04-03", "invalid", ["end", "start", "2026-04-03"]),
    ],
)
def test_bad_dates_are_refused_with_a_remedy_that_needs_no_option(saved, cells, kind, named):
    with refused(kind, *named, options=[]):
        ef.read_policies(saved(f"policy,start,end,scale_general\na,{cells},0"))
