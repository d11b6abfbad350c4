"""Results of format version 1 open in this release, and a manifest repeats its run."""

import hashlib
import json

import pandas as pd
import pytest

from store.manifest_format import read_manifest
from study.definition import load_study
from support.article import DATA
from support.messages import refused
from support.workflow import RAW_RUNS, Workspace

STORED = DATA / "results_v1"


def test_the_stored_results_open_whole():
    manifest = read_manifest(STORED / "manifest.json")
    files = sorted(STORED.glob("**/*.csv"))
    assert len(files) == 10
    for path in files:
        name = path.relative_to(STORED).as_posix()
        assert hashlib.sha256(path.read_bytes()).hexdigest() == manifest.checksums[name]
    study = load_study({"repeat": str(STORED / "manifest.json")})
    assert study.settings.model_dump().items() >= manifest.config.items()
    assert [scenario.name for scenario in study.scenarios] == ["fast", "slow"]


@pytest.mark.slow
def test_a_manifest_repeats_its_run_without_the_users_files(tmp_path):
    workspace = Workspace(tmp_path)
    (tmp_path / "scenarios.csv").unlink()
    workspace.write("study.yaml", json.dumps({"repeat": str(STORED / "manifest.json")}))
    workspace.run(RAW_RUNS, "tables", "results/distributions/A.csv")

    for name in ("distributions/A.csv", "tables/B1_scenario_values.csv"):
        stored, new = (pd.read_csv(root / name) for root in (STORED, tmp_path / "results"))
        pd.testing.assert_frame_equal(new[list(stored)], stored)
    # A later simulator may draw other epidemics from the same seeds, but never for other inputs.
    stored, new = pd.read_csv(STORED / "runs/sir_A.csv"), pd.read_csv(tmp_path / RAW_RUNS)
    assert set(stored) <= set(new)
    inputs = list(stored.loc[:, :"infection_exponent"])
    pd.testing.assert_frame_equal(new[inputs], stored[inputs])


@pytest.mark.parametrize(
    ("content", "kind", "named"),
    [
        ('{"format_version": 27}', "unreadable", ["27"]),
        ('{"format_version": 1}', "damaged", ["config"]),
        ("[1", "unsuitable", []),
    ],
)
def test_another_file_is_refused(tmp_path, content, kind, named):
    (tmp_path / "manifest.json").write_text(content)
    with refused(kind, tmp_path / "manifest.json", *named):
        read_manifest(tmp_path / "manifest.json")
