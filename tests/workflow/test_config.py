"""From a config to a plan."""

import json
import math
import re
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import epifootprint as ef
from epifootprint.cli import main
from runner.costs import Costs
from study.definition import load_study
from study.published import other_inputs, other_scale
from study.sets import build_set
from study.settings import MAX_POPULATION, MAX_SIZE
from support.article import ROOT, scenario
from support.messages import refused
from support.workflow import LAUNCHER, SCENARIOS, TINY, Workspace


@pytest.fixture(autouse=True)
def _in_an_empty_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)


def _figures(**keys):
    return [figure.id for figure in load_study(keys).figures]


def test_the_default_is_the_articles_study():
    study = load_study({})
    assert other_inputs(study) == other_scale(study) == []
    assert sum(each.rows for each in study.run_files if each.set_name != "telework") == 155_200


@pytest.mark.parametrize(
    ("name", "count", "means", "variances"),
    [
        ("A", 160, (3, 30), (9.8, 554.3)),
        ("B", 100, (20, 20), (42.4, 544)),
        ("C", 100, (7, 7), (5.8, 248.8)),
    ],
)
def test_the_sets_span_the_printed_ranges(name, count, means, variances):
    laws = build_set(load_study({}).recipe(name)).values()
    assert len(set(laws)) == count
    for moment, ends in (("mean", means), ("variance", variances)):
        values = [getattr(law, moment) for law in laws]
        assert (min(values), max(values)) == pytest.approx(ends)


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ({"population": 99_999}, "99,999"),
        ({"set_b": {"variances": 99}}, "set B"),
        ({"sets": "A"}, "set"),
        ({"variants": "sir"}, "variants"),
        ({"workplace_max_size": 40}, "sizes"),
        ({"scenarios": "edited.csv"}, "scenarios"),
    ],
)
def test_any_other_study_is_told_from_the_articles(keys, named, tmp_path):
    edited = (ROOT / "config/scenarios.csv").read_text().replace("0.00911", "0.009")
    (tmp_path / "edited.csv").write_text(edited)
    study = load_study(keys)
    (found,) = other_inputs(study) + other_scale(study)
    assert named in found


@pytest.mark.parametrize(
    "typed", ["1e5", 1e5, "100k", "0.1M", "100 000", "100,000", "100_000", "100\u202f000"]
)
def test_a_count_as_people_type_it(typed):
    assert load_study({"population": typed}).settings.population == 100_000


@pytest.mark.parametrize("typed", ["5e2", "5E+2", "0.5e3", "5.e2"])
def test_a_small_count_with_an_exponent(typed):
    assert load_study({"population": typed}).settings.population == 500


@pytest.mark.slow
@pytest.mark.parametrize("module", ["snakemake", LAUNCHER])
def test_snakemake_alters_no_value(tmp_path, module):
    workspace = Workspace(tmp_path, module=module)
    workspace.write("more.yaml", "results_dir: 2026_12_19\nset_a.variances: 1\nreplicates: 010\n")
    jobs = workspace.pending("2026_12_19/runs/sir_A.csv", "--configfile", "study.yaml", "more.yaml")
    assert "Simulating sir, scenario fast, set A, replicates 1 to 10" in jobs

    three = "set_a.variances=3" if module == LAUNCHER else "set_a={variances: 3}"
    target = "1.10 #2/distributions/A.csv"
    workspace.run(target, "--config", "results_dir=1.10 #2", "population=5e2", three)
    assert b"A-006" in workspace.read(target)
    assert (tmp_path / "1.10 #2/work/500-230305287").is_dir()


@pytest.mark.slow
@pytest.mark.parametrize("module", ["snakemake", LAUNCHER])
def test_json_may_be_indented_with_tabs(tmp_path, module):
    workspace = Workspace(tmp_path, module=module)
    workspace.write("more.json", json.dumps(TINY | {"replicates": 7}, indent="\t"))
    jobs = workspace.pending("results/runs/sir_A.csv", "--configfile", "more.json")
    assert "Simulating sir, scenario fast, set A, replicates 1 to 7" in jobs


def test_the_configs_limits_are_the_librarys():
    model = scenario(1)
    with refused("invalid", f"{MAX_POPULATION:,}"):
        ef.simulate(model, MAX_POPULATION + 1)
    with refused("invalid", f"{MAX_SIZE:,}"):
        ef.Sizes({MAX_SIZE + 1: 1})


def test_other_values_as_people_type_them():
    keys = {
        "outbreak_threshold": "1/20",
        "variants": "SIR, seir_0.50",
        "sets": ["c", "a"],
        "results_dir": 2024,
    }
    settings = load_study(keys | {"set_a": {"variances": "3"}}).settings
    assert (settings.outbreak_threshold, settings.results_dir) == (0.05, "2024")
    assert (settings.variants, settings.sets) == (["sir", "seir_0.5"], ["A", "C"])
    assert (settings.set_a.variances, len(settings.set_a.means)) == (3, 16)


def test_values_as_a_program_gives_them():
    given = {
        "results_dir": Path("out"),
        "seed": np.int64(3),
        "outbreak_threshold": np.float64(0.05),
        "sets": ("A",),
        "set_a": {"means": np.array([5, 20]), "variances": np.int32(2)},
    }
    plain = {"results_dir": "out", "seed": 3, "outbreak_threshold": 0.05, "sets": ["A"]}
    plain["set_a"] = {"means": [5, 20], "variances": 2}
    assert load_study(given).settings == load_study(plain).settings


@pytest.mark.parametrize(
    ("keys", "kind", "named"),
    [
        ({"populaton": 5}, "unknown", ["'populaton'", "'population'"]),
        ({"set_a": {"mean": 5}}, "unknown", ["'set_a.mean'", "'means'"]),
        ({"population": 0}, "invalid", ["population", "0", "1"]),
        ({"population": 100.0}, "invalid", ["population", "100.0"]),
        ({"population": "100.000"}, "ambiguous", ["population", "100 ", "100000"]),
        ({"set_a.variance": 2}, "unknown", ["'set_a.variance'", "'variances'"]),
        ({"population": "many"}, "invalid", ["population", "'many'"]),
        ({"population": None}, "invalid", ["population"]),
        ({"replicates": True}, "invalid", ["replicates", "True"]),
        ({"outbreak_threshold": float("nan")}, "invalid", ["outbreak_threshold", "nan"]),
        ({"outbreak_threshold": "1,030"}, "ambiguous", ["outbreak_threshold", "1.03", "1030"]),
        ({"variants": ["sis"]}, "invalid", ["variants", "'sis'", "sublinear"]),
        ({"sets": ["D"]}, "invalid", ["sets", "'D'", "'A'"]),
        ({"set_b": 3}, "invalid", ["set_b", "3", "variance_range"]),
        ({"set_c": {"variance_range": [5, 300]}}, "out_of_reach", ["set_c", "300", "258"]),
        ({"set_max_size": 25}, "invalid", ["set_a", "means", "set_max_size", "25"]),
        ({"households": "absent.csv"}, "unreadable", ["households: absent.csv"]),
        ({"households": "~nobody-here/h.csv"}, "unreadable", ["~nobody-here/h.csv"]),
        ({"households": "h" * 300}, "unreadable", ["households: hhh"]),
        ({"results_dir": "a{b}"}, "invalid", ["results_dir", "a{b}"]),
        ({"results_dir": "a\0b"}, "invalid", ["results_dir"]),
        ({"results_dir": "/dev/null/results"}, "unwritable", ["results_dir: /dev/null"]),
        ({"repeat": "absent.json"}, "unreadable", ["repeat: absent.json"]),
    ],
)
def test_a_bad_key_is_named_with_its_remedy(keys, kind, named):
    with refused(kind, *named):
        load_study(keys)


_RATES = "scenario,lambda_h,lambda_w,beta_g"


@pytest.mark.parametrize(
    ("table", "kind", "named"),
    [
        ("scenario,r_i,p_g,p_h,p_w\nflu,3,.2,.7,.1\n", "out_of_reach", ["'flu'", "p_h = 0.7"]),
        (f"{_RATES}\nflu,1e13,1,1\n", "invalid", ["'flu'", "lambda_h"]),
        (f"{_RATES},shown_in\na,1,1,1,9-9\n", "unknown", ["shown_in", "'9-9'"]),
        (f"{_RATES},shown_in\na,1,1,1,3.5\nb,1,1,1,3-5\n", "too_large", ["shown_in", "3-5"]),
    ],
)
def test_a_bad_scenario_is_named(table, kind, named, tmp_path):
    (tmp_path / "mine.csv").write_text(table)
    with refused(kind, "mine.csv", *named):
        load_study({"scenarios": "mine.csv"})


def test_a_bad_config_stops_snakemake_with_one_message(tmp_path):
    with Workspace(tmp_path).start("--config", "replicats=3") as process:
        output = process.communicate()[0]
    assert process.returncode == 2
    (line,) = [line for line in output.splitlines() if "replicates" in line]
    assert "'replicats'" in line
    assert "Traceback" not in output
    assert not (tmp_path / "results").exists()


@pytest.mark.slow
def test_the_linter_has_no_advice(tmp_path):
    assert "in a good condition" in Workspace(tmp_path).run("--lint")


def test_targets_are_met_on_the_studys_own_sizes(tmp_path):
    (tmp_path / "mine.csv").write_text(
        "scenario,gamma,growth_rate,p_g,p_h,p_w\nflu,.2,.1,.3,.4,.3\n"
    )
    study = load_study({"scenarios": "mine.csv", "workplace_max_size": 20})
    model = study.scenarios[0].model(study.households, study.workplaces)
    assert (model.workplaces.max_size, ef.growth_rate(model)) == (20, pytest.approx(0.1))


def test_every_kind_of_target_reaches_the_calibration(tmp_path):
    (tmp_path / "mine.csv").write_text(
        "scenario,gamma,r_0,doubling_time,household_attack_rate,lambda_h,work_fraction\n"
        "flu,0.25,1.6,,20%,,0.4\n"
        "cold,0.2,,7,,0.05,30%\n"
    )
    study = load_study({"scenarios": "mine.csv"})
    flu, cold = (each.model(study.households, study.workplaces) for each in study.scenarios)
    assert (flu.gamma, cold.gamma, cold.lambda_h) == (0.25, 0.2, 0.05)
    assert ef.basic_reproduction_number(flu) == pytest.approx(1.6)
    assert ef.household_attack_rate(flu) == pytest.approx(0.2)
    assert ef.growth_rate(cold) == pytest.approx(math.log(2) / 7)
    for model, fraction in ((flu, 0.4), (cold, 0.3)):
        shares = ef.reproduction_number(model)
        assert shares.p_w / (shares.p_w + shares.p_g) == pytest.approx(fraction)


def test_the_config_takes_the_table_that_the_command_cleans(tmp_path):
    (tmp_path / "all.csv").write_text("geo,size,jobs\nAA,1,10\nAA,2-3,30\nBB,1,5\nBB,2-3,1\n")
    with pytest.raises(SystemExit, match="0"):
        main(["sizes", "all.csv", "--where", "geo=AA", "--output", "clean.csv"])
    workplaces = load_study({"workplaces": "clean.csv"}).workplaces
    assert workplaces.people_shares == pytest.approx([0.25, 0.375, 0.375])


def test_the_figures_follow_the_config(tmp_path):
    unconditional = ["2-1", "2-2", "3-1", "3-3", "3-5", "4-1", "X3"]
    assert _figures(variants=[], sets=[]) == unconditional
    assert set(_figures(variants="gamma_3")) == {*unconditional, "S9"}
    (tmp_path / "two.csv").write_text(SCENARIOS)
    variance = set(_figures(variants="sublinear", sets="B, C", scenarios="two.csv"))
    assert variance == {*unconditional, "3-7", "S6"}


@pytest.mark.slow
def test_runs_that_no_figure_shows_can_be_asked_for(tmp_path):
    jobs = Workspace(tmp_path).pending(
        "results/runs/seir_1_B.csv", "-C", "variants=seir_1", "sets=B"
    )
    assert len([job for job in jobs if job.startswith("Simulating seir_1")]) == 2


@pytest.mark.slow
def test_the_cluster_overlay_is_planned_with_resources_that_grow(tmp_path):
    def needs(attempt, **keys):
        cost, wildcards = Costs(load_study(keys)).batch, SimpleNamespace(set="A", block="1-50")
        return [ask(wildcards, attempt) for ask in (cost.mem_mb, cost.runtime)]

    small, large = needs(1), needs(1, population=10**8)
    assert all(b > 2 * a for a, b in zip(small, large, strict=True))
    assert needs(2) == [2 * each for each in small]

    workspace = Workspace(tmp_path)
    workspace.write("study.yaml", (ROOT / "config/cluster.yaml").read_text())
    assert re.search(r"^simulate +2200$", workspace.run("--dry-run", "--quiet", "rules"), re.M)
