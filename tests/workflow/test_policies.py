"""The keys `policies` and `models`."""

import hashlib
import html
import json
import shutil
from dataclasses import replace

import pandas as pd
import pytest

import epifootprint as ef
from study.definition import load_study
from study.policies import key_of
from support.article import DATA
from support.messages import refused
from support.policies import TOWN
from support.workflow import Workspace

pytestmark = pytest.mark.slow

NAME = "=<b>{x} $(touch ran) é/"
POLICIES = f"policy,start,trigger,scale_school,vaccinate\n{NAME},,5%,0,\njab,10,,,0.3\n"
MODEL = replace(TOWN, mu=0.5, period_shape=2, immune_share=0.1)
KEYS = {
    "policies": "policies.csv",
    "models": "town.yaml",
    "policy_replicates": 5,
    "policy_initial_infected": 3,
    "batch_replicates": 3,
    "variants": [],
    "sets": [],
}
FOLDER = "results/policies/town"
SUMMARY = f"{FOLDER}/summary.csv"


def tried(jobs):
    return sorted(job.split(" on scenario")[0] for job in jobs if job.startswith("Trying"))


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    workspace = Workspace(tmp_path_factory.mktemp("policies"))
    workspace.write("policies.csv", POLICIES)
    ef.write_model(MODEL, workspace.folder / "town.yaml")
    workspace.configure(**KEYS)
    workspace.run()
    return workspace


@pytest.fixture
def workspace(finished, tmp_path):
    copy = Workspace(tmp_path)
    shutil.copytree(finished.folder, tmp_path, dirs_exist_ok=True)
    shutil.rmtree(tmp_path / ".snakemake")
    return copy


def test_the_numbers_are_the_librarys_for_the_same_seeds(finished):
    runs = pd.read_csv(finished.folder / FOLDER / "runs.csv")
    seeds = runs.pivot(index="replicate", columns="policy", values="seed")
    assert list(seeds.index) == [1, 2, 3, 4, 5]
    assert (seeds.nunique(axis="columns") == 1).all()
    assert seeds["jab"].is_unique
    policies = ef.read_policies(finished.folder / "policies.csv")
    expected = ef.compare(MODEL, policies, 2000, 5, list(seeds["jab"]), 3).summary
    found = pd.read_csv(finished.folder / SUMMARY, index_col="policy")
    assert list(found.index) == ["Do nothing", f"'{NAME}", "jab"]
    assert found.to_numpy() == pytest.approx(expected.to_numpy(), rel=1e-6, nan_ok=True)


def test_the_report_and_the_manifest_hold_the_comparison(finished):
    report = finished.read("results/report.html").decode()
    assert 'href="policies/town/page.html"' in report
    assert f"<td>{NAME}</td>" in html.unescape(report)
    assert "<b>{x}" not in report
    assert not list(finished.folder.rglob("ran"))
    checksums = json.loads(finished.read("results/manifest.json"))["checksums"]
    for path in (finished.folder / FOLDER).iterdir():
        digest = hashlib.sha256(path.read_bytes()).hexdigest()
        assert checksums[f"policies/town/{path.name}"] == digest


def test_the_manifest_repeats_it_byte_for_byte_in_other_batches(finished, tmp_path):
    other = Workspace(tmp_path)
    manifest = str(finished.folder / "results/manifest.json")
    other.write("study.yaml", json.dumps({"repeat": manifest, "batch_replicates": 5}))
    other.run("policies", "--cores", "1")
    for path in (finished.folder / FOLDER).iterdir():
        assert other.read(f"{FOLDER}/{path.name}") == path.read_bytes()


def test_a_change_reruns_what_it_affects(workspace):
    workspace.write("policies.csv", POLICIES.replace("0.3", "0.4"))
    assert tried(workspace.pending(SUMMARY)) == ["Trying policy jab"] * 2
    workspace.write("policies.csv", POLICIES)
    (workspace.folder / "town.yaml").unlink()
    ef.write_model(replace(MODEL, lambda_s=0.01), workspace.folder / "town.yaml")
    assert len(tried(workspace.pending(SUMMARY))) == 3 * 2


def test_truncated_curves_are_refused(workspace):
    (path,) = workspace.folder.glob("results/work/*/policies/town/jab-*/curves_1-3.csv")
    path.write_bytes(b"".join(path.read_bytes().splitlines(keepends=True)[:-1]))
    (workspace.folder / SUMMARY).unlink()
    assert "curves_1-3.csv" in workspace.refusal_of_a_job(SUMMARY)


def test_without_saved_models_each_scenario_is_compared(tmp_path):
    (tmp_path / "p.csv").write_text("policy,start,vaccinate\njab,1,0.5\n")
    study = load_study({"policies": str(tmp_path / "p.csv")})
    assert list(study.compared) == [str(number) for number in range(1, 12)]
    assert study.compared["6"].start.model.beta_g == 0.421
    assert study.compared["6"].runs == 2 * 10


@pytest.mark.parametrize(
    ("keys", "kind", "named"),
    [
        ({"models": None}, "conflict", ["scenario '1'", "policies.csv", "row 2", "scale_school"]),
        ({"policies": None}, "missing", ["models:", "policies"]),
        ({"policies": "no.csv"}, "unreadable", ["policies: no.csv"]),
        ({"models": "town.yaml, ./town.yaml"}, "repeated", ["models:", "'town'"]),
        ({"models": "study.yaml"}, "unsuitable", ["models: study.yaml"]),
        ({"scenarios": "town.yaml"}, "invalid", ["scenarios:", "models"]),
        ({"policy_initial_infected": 1e6}, "conflict", ["policy_initial_infected", "population"]),
        ({"policy_baseline": "jabs"}, "invalid", ["policy_baseline", "'jabs'", "'jab'"]),
        ({"policy_stay": 8}, "needs_fit", ["policy_stay"]),
        ({"policy_imports": 1}, "missing", ["policy_days"]),
        ({"policies": "config/example/dated_policies.csv"}, "needs_fit", ["'Teleworking'"]),
        ({"repeat": "results/manifest.json"}, "conflict", ["repeat", "policies"]),
    ],
)
def test_a_fault_stops_the_study_before_any_job(finished, monkeypatch, keys, kind, named):
    monkeypatch.chdir(finished.folder)
    with refused(kind, *named):
        load_study(KEYS | keys)


@pytest.mark.parametrize(("row", "named"), [("again,,Lockdown", "'Lockdown'"), ("guess,?,", "?")])
def test_what_needs_a_fit_is_refused_for_a_model(finished, monkeypatch, tmp_path, row, named):
    monkeypatch.chdir(finished.folder)
    (tmp_path / "fitted.csv").write_text(f"policy,scale_general,like\n{row}\n")
    with refused("needs_fit", "scenario 'town'", named):
        load_study(KEYS | {"policies": str(tmp_path / "fitted.csv")})


def test_the_members_of_a_fit_become_jobs_and_the_manifest_repeats_them(tmp_path):
    workspace = Workspace(tmp_path)
    workspace.write(
        "policies.csv",
        "policy,start,vaccinate,vaccinate_over,on_above,duration,scale_general\n"
        "jab,2026-02-23,0.3,5,,,\njab,,,,100,4,0.5\n",
    )
    question = {"baseline": "jab", "label": "admissions", "stay": 3, "capacity": 100}
    fit = DATA / "model_v2.yaml"
    keys = {
        "models": str(fit),
        "batch_replicates": 8,
        "policy_days": 20,
        "policy_drift": "5%",
        "seed": 3,
        **{f"policy_{key}": value for key, value in question.items()},
    }
    workspace.configure(**KEYS | keys)
    summary = f"results/policies/{key_of('model_v2')}/summary.csv"
    assert len(tried(workspace.pending(summary))) == 2 * 3
    workspace.run()
    policies = ef.read_policies(tmp_path / "policies.csv")
    expected = ef.compare(
        ef.read_fit(fit), policies, days=20, drift=0.05, seed=3, **question
    ).summary
    found = pd.read_csv(tmp_path / summary, index_col="policy")
    assert found.to_numpy() == pytest.approx(expected.to_numpy(), rel=1e-6, nan_ok=True)
    assert b"jab,2026-02-16,reports,0.5," in workspace.read(summary.replace("summary", "quantiles"))
    workspace.configure(**KEYS | keys | {"policy_capacity": 200})
    assert workspace.pending(summary)
    assert not tried(workspace.pending(summary))
    repeated = load_study({"repeat": str(tmp_path / "results/manifest.json")})
    assert (repeated.models, repeated.policies) == ({"model_v2": ef.read_fit(fit)}, policies)
