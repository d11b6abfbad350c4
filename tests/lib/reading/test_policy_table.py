import datetime

import pytest

import epifootprint as ef
from support.article import scenario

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
Fermé, tôt;;-;1;;;50%;NA;

2;;;;;;;0,25;
Source: nous, 2024
"""


@pytest.mark.parametrize(
    ("text", "encoding"), [(PLAIN, "utf-8"), (PLAIN, "utf-16"), (FRENCH, "cp1252")]
)
def test_rows_with_one_name_form_one_policy(saved, text, encoding):
    assert ef.read_policies(saved(text, encoding), scenario(6)) == EXPECTED


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("b,20,10,,0.5,,", "end must be after start"),
        ("b,20,,0.1,0.5,,", "start and trigger"),
        ("a,15,,,0.3,,", "measures 1 and 2 both set a teleworking_rate"),
        ("b,,,,,0,", "the model has no schools"),
        ("b,,,,40,,", "cell E3 .* would mean 4,000%"),
        ("b,,,,,,50", "scale_general is a factor"),
        ("b,,,1,0.5,,", "trigger is a share"),
        ("b,20,30,,,,", "it has no measure"),
        ("b,soon,,,0.5,,", "start must be a finite number"),
        ("A,30,,,0.5,,", "nearly 'a'"),
        ("a,10,20,,0.5,,", "would count twice"),
        ("Total,10,20,,0.5,,", "a sum of other rows"),
        ("do nothing,,,,0.5,,", "Choose another"),
    ],
)
def test_a_fault_is_refused_by_its_row_and_policy(saved, row, message):
    header = "policy,start,end,trigger,teleworking_rate,scale_school,scale_general"
    path = saved(f"{header}\na,10,20,,0.5,,\n{row}\n")
    with pytest.raises(ValueError, match=f"csv: row 3, policy '{row.split(',')[0]}': .*{message}"):
        ef.read_policies(path, scenario(6))


def test_a_table_needs_a_policy(saved):
    with pytest.raises(ValueError, match="no row has a measure"):
        ef.read_policies(saved("policy,start\nDo nothing,\n"))


def test_a_start_and_an_end_may_be_dates(saved):
    path = saved("policy,start,end,scale_general\na,30/03/2026,11/04/2026,0\nb,5,20260501,0")
    first, second = (measures[0] for measures in ef.read_policies(path).values())
    assert first == ef.Measure(start="2026-03-30", end=datetime.date(2026, 4, 11), scale_general=0)
    assert (second.start, second.end) == (5, datetime.date(2026, 5, 1))
    for cells, message in {
        "03/04/2026,": "Write each date as",
        "13/04/2026,05/13/2026": "Write all the dates alike",
        "2026-02-30,": "Write each date as",
        "2026-04-03,2026-04-03": "end must be after start",
    }.items():
        with pytest.raises(ValueError, match=message):
            ef.read_policies(saved(f"policy,start,end,scale_general\na,{cells},0"))
