"""`epifootprint compare`, and `--plot`."""

import re
import shutil

import pandas as pd
import pytest

import epifootprint as ef
from epifootprint.cli.options import read_range
from support.article import DATA, ROOT
from support.messages import kinds, refused
from support.policies import TOWN

COMPARE = "compare policies.csv --model model.yaml --population 2000 --runs 10"


@pytest.fixture(autouse=True)
def _inputs(tmp_path):
    ef.write_model(TOWN, tmp_path / "model.yaml")
    shutil.copy(ROOT / "config/example/policies.csv", tmp_path)


def test_json_has_the_librarys_values_and_no_page_comes_unasked(command, tmp_path):
    found = command(f"{COMPARE} --seed 3 --initial-infected 10 --json")
    expected = ef.compare(TOWN, ef.read_policies("policies.csv"), 2000, 10, 3, 10).summary
    for row, (name, values) in zip(found["policies"], expected.iterrows(), strict=True):
        assert (row["policy"], {key: row[key] for key in expected}) == (name, values.to_dict())
    assert found["policies"][0]["phases"][0]["end"] is None
    assert not list(tmp_path.glob("*.html"))


def test_the_page_takes_a_free_name(command, tmp_path):
    (tmp_path / "comparison.html").write_text("mine")
    assert "Short lockdown" in command(f"{COMPARE} --plot-costs costs.svg")
    assert "comparison-2.html" in command.notes
    assert "Short lockdown" in (tmp_path / "comparison-2.html").read_text(encoding="utf-8")
    assert "<svg" in (tmp_path / "costs.svg").read_text(encoding="utf-8")
    with refused("unwritable", "--output comparison.html"):
        command.refusing(f"{COMPARE} --output comparison.html")
    assert (tmp_path / "comparison.html").read_text() == "mine"


def test_a_policy_that_does_not_suit_the_model_is_named(command):
    with refused("conflict", "row 3", "'Schools closed'", "scale_school"):
        command.refusing("compare policies.csv --scenario 6")


@pytest.mark.slow
@pytest.mark.parametrize(
    "line", ["simulate --population 2000 --runs 5", "analyse", "telework --strategy cap", COMPARE]
)
def test_plot_draws_a_new_file_and_changes_no_answer(command, tmp_path, line):
    line += " --model model.yaml --json"
    assert command(f"{line} --plot a.pdf") == command(line)
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")
    with refused("unwritable", "--plot a.pdf"):
        command.refusing(f"{line} --plot a.pdf")
    with refused("invalid", "--plot a.doc", ".png"):
        command.refusing(f"{line} --plot a.doc")


@pytest.mark.slow
def test_two_commands_take_a_case_file_to_one_table_and_a_csv(command, tmp_path, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    for name in ("cases.csv", "dated_policies.csv", "classes.csv"):
        shutil.copy(ROOT / "config/example" / name, tmp_path)
    fit = command(
        "fit cases.csv --household-attack-rate 15-25% --gamma 1/4 --schools classes.csv "
        "--pupil-share 20% --population 2M --reported-share 30%..50% --report-delay 5 "
        "--members 20 --output fit.yaml --json"
    )
    low, high = fit["intervals"]["infected_share"]
    assert 0.003 < low < fit["infected_share"] < high < 0.008
    line = "compare dated_policies.csv --model fit.yaml --sample 100k"
    text = command(f"{line} --csv numbers.csv")
    assert text.count("\nPolicy") == 1
    assert max(map(len, text.splitlines())) <= 80
    table = pd.read_csv(tmp_path / "numbers.csv")
    assert list(table) == ["policy", "date", "quantity", "quantile", "value"]
    assert table.date[0] == "2026-03-23"
    found = command(f"{line} --days 60 --json")
    assert (found["day_zero"], found["sample"], found["imports"]) == ("2026-03-23", 100_000, 2)
    assert found["policies"][1]["cautions"] == ["unfinished"]
    assert command.warnings[-1].kind == "unfinished"
    assert "--days" in found["warnings"][-1]
    with refused("conflict", "fit.yaml"):
        command.refusing(f"{line} --gamma 1/5")
    with refused("conflict", options=["sample"]):
        command.refusing(f"{line} --population 1M")
    assert "Error: --population" in command.notes


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1e-3", 0.001),
        ("1/4", 0.25),
        ("0.5-2%", (0.005, 0.02)),
        ("1.25..1.5M", (1.25e6, 1.5e6)),
        ("2-4%", (0.02, 0.04)),
        ("2 % to 4 %", (0.02, 0.04)),
        ("0,5..1,5", (0.5, 1.5)),
        ("1e-3-2e-3", (0.001, 0.002)),
        ("1/10..1/5", (0.1, 0.2)),
    ],
)
def test_a_range_is_read_as_people_type_it(text, expected):
    assert read_range(text, whole=False) == pytest.approx(expected)


def test_the_command_answers_in_beds_against_a_baseline(command, tmp_path):
    (tmp_path / "p.csv").write_text("policy,like\nKeep it,Lockdown\n")
    question = {"baseline": "Keep it", "label": "admissions", "stay": 14, "capacity": 20_000}
    line = f"compare p.csv --model {DATA / 'wave_v2.yaml'} --runs 2 --days 50 --baseline 'Keep it'"
    line += " --label admissions --stay 14 --capacity 20k"
    found = command(f"{line} --json")
    assert {key: found[key] for key in question} == question
    nothing, kept = found["policies"]
    assert nothing["counts_averted"] == pytest.approx(kept["counts"] - nothing["counts"])
    assert (nothing["over_capacity"], kept["over_capacity"]) == (1, 0)
    assert re.search(r"\nPolicy +Admissions[^\n]* beds [^\n]*20,000 beds\n", command(line))
    assert "lifted" in kinds(command.warnings)
    with refused("invalid", "'Kept'", "'Keep it'"):
        command.refusing(line.replace("'Keep it'", "Kept"))


def test_simulate_and_compare_count_the_same_outbreaks(command):
    flags = "--model model.yaml --population 20k --runs 20 --initial-infected 4 --days 10"
    outbreaks = command(f"compare policies.csv {flags} --json")["policies"][0]["outbreaks"]
    assert 0 < outbreaks < 20
    assert f"\n{outbreaks} of 20 " in command(f"simulate {flags}")
