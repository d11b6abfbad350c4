"""`epifootprint compare`, and `--plot`."""

import shutil

import pytest

import epifootprint as ef
from support.article import ROOT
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
    assert "exists already" in command(f"{COMPARE} --output comparison.html", 2)
    assert (tmp_path / "comparison.html").read_text() == "mine"


def test_a_policy_that_does_not_suit_the_model_is_named(command):
    assert "row 3, policy 'Schools closed'" in command("compare policies.csv --scenario 6", 2)


@pytest.mark.parametrize(
    "line", ["simulate --population 2000 --runs 5", "analyse", "telework --strategy cap", COMPARE]
)
def test_plot_draws_a_new_file_and_changes_no_answer(command, tmp_path, line):
    line += " --model model.yaml --json"
    assert command(f"{line} --plot a.pdf") == command(line)
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")
    assert "--plot a.pdf exists already" in command(f"{line} --plot a.pdf", 2)
    assert "must end with one of .png" in command(f"{line} --plot a.doc", 2)
