"""The whole workflow once, at the smallest scale. The slow tests beside this one go deeper."""

import json
from types import SimpleNamespace

import pandas as pd
import pytest

from figures import reduction
from store.results import read_table
from study.catalogue import figures
from study.scenarios import Scenario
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


def test_figure_4_3_shows_the_articles_bound(workspace):
    options = next(each for each in figures(["sir"]) if each.id == "4-3").drawing_options
    scenarios = [Scenario(name, 1, 1, 1, 1) for name in ("fast", "slow")]
    table = read_table(workspace.folder / "results/figures/4-3_reduction_errors.csv")
    figure = reduction.draw(table, SimpleNamespace(options=options, scenarios=scenarios))
    for axes in figure.axes[:2]:
        dashed = [line.get_ydata()[0] for line in axes.lines if line.get_linestyle() == "--"]
        assert sorted(dashed) == [-0.05, 0.05]


def test_a_second_run_has_no_job(workspace):
    assert workspace.pending() == []
