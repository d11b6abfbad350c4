"""The whole workflow once, at the smallest scale. The slow tests beside this one go deeper."""

import json

import pandas as pd
import pytest

from support.workflow import LAUNCHER, RAW_RUNS, Workspace


@pytest.fixture(scope="module")
def workspace(tmp_path_factory):
    workspace = Workspace(tmp_path_factory.mktemp("tiny"), module=LAUNCHER)
    workspace.run()
    return workspace


def test_the_raw_runs_reach_the_figures_and_the_report(workspace):
    runs = pd.read_csv(workspace.folder / RAW_RUNS)
    assert len(runs) == 2 * 4 * 4  # scenarios, distributions and replicates
    shown = pd.read_csv(workspace.folder / "results/figures/S1_final_size_by_general_share.csv")
    assert shown["final_size"].to_numpy() == pytest.approx(runs["final_size"] / 2000)
    assert b'id="figure-S1"' in workspace.read("results/report.html")
    assert "runs/sir_A.csv" in json.loads(workspace.read("results/manifest.json"))["checksums"]


def test_a_second_run_has_no_job(workspace):
    assert workspace.pending() == []
