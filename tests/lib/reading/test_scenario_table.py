import csv
import datetime
import io
import re

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from epifootprint.reading.scenario_table import ScenarioRow, read_scenarios
from support.messages import refused

RATES = "scenario,lambda_h,lambda_w,beta_g"
TARGETS = "scenario,growth_rate,r_i,p_g,p_h,p_w"
FLU = ScenarioRow("flu", lambda_h=11.852, lambda_w=0.02, beta_g=1.0)


def test_rates_and_targets_share_a_table(saved):
    text = (
        f"{RATES},growth_rate,p_g,p_h,p_w,gamma,shares,shown_in,description\n"
        '1,11.852,0.00911,1.0,,,,,1,,3-4 S2,"COVID-like, balanced"\n'
        "fading,NA,NA,NA,-0.1,0.4,0.35,0.25,0.2,Observed\n"
    )
    assert read_scenarios(saved(text)) == [
        ScenarioRow(
            "1", 11.852, 0.00911, 1.0, shown_in=("3-4", "S2"), description="COVID-like, balanced"
        ),
        ScenarioRow(
            "fading", growth_rate=-0.1, p_g=0.4, p_h=0.35, p_w=0.25, gamma=0.2, shares="observed"
        ),
    ]


@pytest.mark.parametrize(
    "text",
    [
        f"{RATES}\nflu,11.852,0.02,1.000",
        f'{RATES}\nflu,"11,852","0,02",1',
        "Scénario;Lambda H;LAMBDA-W;β_G\r\nflu;11,852;0,02;1,000",
        "beta_g\tname\tlambda_w\tlambda_h\n1\tflu\t2e-2\t11.852",
        f"Mine, 2024\n\n{RATES}\n,,,\n# rates, per day\nflu,11.852,0.02,1\nSource: me, 2024",
        f",{RATES}\n0,flu,11.852,0.02,1",
        f"{RATES}\nflu,11.852,0.02,1,,",
    ],
)
def test_an_ordinary_file_reads_like_a_clean_one(saved, text):
    assert read_scenarios(saved(text)) == [FLU]


@pytest.mark.parametrize("shares", ["0.5,0.3,0.2", "50%,30 %,20%", "50,30,20", "0.5,30%,0.2"])
def test_shares_may_be_percentages(saved, shares):
    (row,) = read_scenarios(saved(f"{TARGETS}\na,,2.5,{shares}"))
    assert (row.r_i, row.p_g, row.p_h, row.p_w) == (2.5, 0.5, 0.3, 0.2)


def test_rounded_shares_are_scaled_to_one(saved):
    (row,) = read_scenarios(saved(f"{TARGETS}\na,,2,33%,33%,33%"))
    assert (row.p_g, row.p_h, row.p_w) == pytest.approx([1 / 3] * 3)


@pytest.mark.parametrize(
    "name", ["01", "1.0", "NA", "=x", '"Bad" flu', "l'été $5 %_</b>", "#1", "Note: x", "x" * 80]
)
def test_a_name_stays_as_typed(saved, name):
    assert read_scenarios(saved(f"{RATES}\n{name},1,1,1"))[0].name == name


def test_a_spreadsheet_guard_is_removed(saved):
    assert read_scenarios(saved(f"{RATES}\n'=x,1,1,1"))[0].name == "=x"


def test_a_workbook(workbook):
    rows = [RATES.split(","), *([name, 11.852, 0.02, 1] for name in ("flu", 1, "=x", "01"))]
    scenarios = read_scenarios(workbook(Notes=[["See the next sheet"]], Scenarios=rows))
    assert [row.name for row in scenarios] == ["flu", "1", "=x", "01"]
    assert scenarios[0] == FLU


def test_a_figure_id_that_became_a_date_is_refused(workbook):
    rows = [[*RATES.split(","), "shown_in"], ["a", 1, 1, 1, datetime.date(2024, 3, 4)]]
    with refused("damaged", "cell E2 ('2024-03-04')"):
        read_scenarios(workbook(Scenarios=rows))


@pytest.mark.parametrize(
    ("text", "kind", "named"),
    [
        ("a,1,1,1", "missing", [RATES]),
        ("lambda_h,lambda_w,beta_g\n1,1,1", "missing", ["row 1", "'scenario'"]),
        ("scenario,lamda_h\na,1", "unknown", ["cell B1 ('lamda_h')", "'lambda_h'"]),
        (f"{RATES},mu\na,1,1,1,1", "unknown", ["cell E1 ('mu')", "variants"]),
        (f"{RATES},name\na,1,1,1,b", "repeated", ["cell E1 ('name')", "'scenario'"]),
        ("scenario,growth rate (%)\na,5", "invalid", ["cell B1 ('growth rate (%)')"]),
        (f"{RATES}\n,1,1,1", "missing", ["row 2", "'scenario'"]),
        (f"{RATES}\na,1,1,1\na,2,2,2", "repeated", ["cell A3 ('a')"]),
        (f"{RATES}\n{'x' * 81},1,1,1", "too_large", ["cell A2", " 81 "]),
        (f'{RATES}\n"a\nb",1,1,1', "invalid", ["cell A2 ('a b')"]),
        (f"{RATES},r_i\na,1,1,1,2", "conflict", ["(lambda_h, lambda_w", "beta_g)", "(r_i)"]),
        (f"{RATES}\na,NaN,1,1", "invalid", ["lambda_h", "cell B2", 0.25]),
        (f"{RATES}\na,1,inf,1", "invalid", ["lambda_w", "cell C2", 0.25]),
        (f"{RATES}\na,1,1e999,1", "invalid", ["lambda_w", "cell C2", 0.25]),
        (f"{RATES}\na,1,1,-1", "invalid", ["beta_g", "cell D2 ('-1')", " 0,"]),
        (f"{RATES}\na,1,1,5%", "invalid", ["beta_g", "cell D2 ('5%')"]),
        (f"{RATES},gamma\na,1,1,1,0", "invalid", ["gamma", "cell E2 ('0')", " 0,"]),
        (f"{RATES},shares\na,1,1,1,seen", "invalid", ["'seen'", "'generation'", "'observed'"]),
        (f'{RATES}\na,"1,104",1,1', "ambiguous", ["cell B2 ('1,104')", 1.104, 1104]),
        (f"{RATES}\na,0,5,1,1", "missing", ["cell E2 ('1')"]),
        (f"{RATES},gamma\na,0,5,0.1,0.1,", "ambiguous", ["cell B2 ('0')", "cell C2 ('5')"]),
        (f"{TARGETS}\na,1,2,0.4,0.3,0.3", "conflict", ["growth_rate", "r_i"]),
        (f"{TARGETS}\na,,2,0.4,0.3,0.2", "invalid", ["p_g", 0.4, 0.3, 0.2, "100%"]),
        ("scenario,r_0,lambda_h,work_fraction\na,2,1,40", "invalid", ["cell D2 ('40')", "30%"]),
        ("scenario,r_0,doubling_time\na,2,7", "conflict", ["doubling_time", "r_0"]),
    ],
)
def test_a_bad_table_is_refused(saved, text, kind, named):
    with refused(kind, "table.csv: ", *named):
        read_scenarios(saved(text))


def test_a_header_alone_is_not_taken_for_a_lack_of_one(saved):
    with refused("missing", "table.csv: ", "scenario") as raised:
        read_scenarios(saved(RATES))
    assert RATES not in raised.value.remedy


@pytest.mark.parametrize(
    ("text", "lacking"),
    [
        (f"{RATES}\na,1,,1", ["lambda_w"]),
        (f"{RATES}\na", []),
        (f"{TARGETS}\na,,,0.4,0.3,", ["growth_rate", "r_i", "p_w"]),
    ],
)
def test_an_incomplete_row_is_refused_with_the_columns_that_it_lacks(saved, text, lacking):
    with refused("missing", "table.csv: row 2, scenario 'a': ") as raised:
        read_scenarios(saved(text))
    assert re.findall(r"\w+_\w+", raised.value.cause.partition("'a'")[2]) == lacking


@settings(
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(
    name=st.text("aé01 \"$%_</=,;|#*'", min_size=1, max_size=12).filter(
        lambda name: name == name.strip() and not name.startswith("'=")
    ),
    rates=st.tuples(*[st.floats(0, 1e6)] * 3),
    dialect=st.sampled_from([",.", ";,", ";.", "\t."]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
)
def test_a_written_scenario_reads_back_exactly(saved, name, rates, dialect, encoding):
    separator, mark = dialect
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(
        [RATES.split(","), [name, *(repr(rate).replace(".", mark) for rate in rates)]]
    )
    assert read_scenarios(saved(text.getvalue(), encoding)) == [ScenarioRow(name, *rates)]


def test_the_targets_are_keywords_for_calibrate(saved):
    text = (
        "scenario,R0,Doubling time,λ_H,lambda_w,beta_g,household attack rate (%),work_fraction\n"
        "a,1.4,,,,,25,40%\nb,,7,0.3,,,,0.5\nc,,,1,2,3\n"
    )
    a, b, c = (row.targets for row in read_scenarios(saved(text)))
    defaults = {"gamma": 1, "shares": "generation"}
    assert a == {"r_0": 1.4, "household_attack_rate": 0.25, "work_fraction": 0.4} | defaults
    assert b == {"doubling_time": 7, "lambda_h": 0.3, "work_fraction": 0.5} | defaults
    assert c == {}
