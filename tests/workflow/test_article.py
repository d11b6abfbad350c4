"""The article's study from end to end, at a small scale."""

import hashlib
import json
import re
import shutil

import numpy as np
import pandas as pd
import pytest
import yaml

import epifootprint as ef
from claims.assessment import CLAIMS
from support.article import ROOT, scenario
from support.workflow import Workspace

pytestmark = pytest.mark.slow

FIGURES = [
    *("2-1", "2-2", *(f"3-{n}" for n in range(1, 8)), "4-1", "4-2", "4-3", "B-1"),
    *(f"S{n}" for n in range(1, 13)),
    *("X1", "X2", "X3", "X4", "X5"),
]


@pytest.fixture(scope="module")
def workspace(tmp_path_factory):
    """config/quick.yaml, with fewer replicates."""
    workspace = Workspace(tmp_path_factory.mktemp("article"))
    quick = yaml.safe_load((ROOT / "config/quick.yaml").read_text())
    workspace.write("study.yaml", yaml.safe_dump(quick | {"replicates": 4}))
    assert "100%" in workspace.run()
    return workspace


@pytest.fixture(scope="module")
def results(workspace):
    return workspace.folder / "results/quick"


def _figure_table(results, figure):
    return pd.read_csv(next(results.glob(f"figures/{figure}_*.csv")))


def test_every_figure_and_table_is_built(results):
    for suffix in ("pdf", "png", "csv"):
        built = [path.name.split("_")[0] for path in results.glob(f"figures/*.{suffix}")]
        assert sorted(built) == sorted(FIGURES)
    for suffix in ("csv", "tex"):
        built = [path.name.split("_")[0] for path in results.glob(f"tables/*.{suffix}")]
        assert sorted(built) == ["1", "2", "3", "B1", "C1"]
    for path in results.glob("figures/*.pdf"):
        assert path.stat().st_size < 1e6
        assert b"CreationDate" not in path.read_bytes()


def test_a_second_run_has_nothing_to_do(workspace):
    assert "Nothing to be done" in workspace.run()


def test_a_delay_costs_every_strategy_infections(results):
    table = _figure_table(results, "X4").set_index("strategy")
    exact = ef.final_size(scenario(6))
    summary = pd.read_csv(results / "policies/figure_X4/summary.csv")
    assert summary.final_size[0] / 10_000 == pytest.approx(exact, abs=0.04)  # 4 standard errors
    for strategy in ("linear", "sublinear", "cap"):
        first, *_, last = table.loc[strategy].itertuples()
        assert first.delay == 0 < last.delay
        assert first.final_size < 0.35 < last.final_size < exact


def test_rotas_cost_the_days_of_teleworking_and_quarantine_far_fewer(results):
    table = _figure_table(results, "X5").set_index(["scenario", "measure"]).sort_index()
    alone = ef.teleworking_rate(ef.REFERENCE_WORKPLACES)
    for number in (1, 6):
        rows = table.loc[number]
        rota, linear = rows.loc["rota"], rows.loc["linear"]
        assert list(linear.days_at_home / linear.period) == pytest.approx(linear.strength - alone)
        share_away = (1 - 1 / rota.strength) * (1 - alone)
        assert list(rota.days_at_home / rota.period) == pytest.approx(share_away, rel=0.01)
        strongest = rows.loc["quarantine"].iloc[-1]
        assert strongest.days_at_home < rota.days_at_home.min()
        assert strongest.final_size < rota.final_size.iloc[0]


def test_raw_runs_are_in_a_fixed_order(results):
    runs = pd.read_csv(results / "runs/sublinear_B.csv")
    keys = list(zip(runs["scenario"], runs["distribution"], runs["replicate"], strict=True))
    names = [f"B-{n:03}" for n in range(1, 21)]
    assert keys == [
        (s, d, r) for s in (1, 2, 4, 5, 6, 7, 8, 10) for d in names for r in range(1, 5)
    ]
    seeds = pd.concat(pd.read_csv(path)["seed"] for path in results.glob("runs/*.csv"))
    assert seeds.is_unique


@pytest.mark.parametrize(
    "name", ["sir_A", "sublinear_C", "seir_0.5_A", "gamma_2_A", "sir_telework"]
)
def test_the_manuals_recipe_replays_any_row(results, name, monkeypatch):
    (recipe,) = re.findall(r"```python\n(.*?)```", (ROOT / "results/README.md").read_text(), re.S)
    assert all(text in recipe for text in ("results/", "[17]", "sir_A", "/A.csv"))
    monkeypatch.chdir(results.parent.parent)
    rows = len(pd.read_csv(results / f"runs/{name}.csv"))
    for index in range(0, rows, rows // 6):
        code = recipe.replace("results/", "results/quick/").replace("[17]", f"[{index}]")
        code = code.replace("sir_A", name).replace("/A.csv", f"/{name.split('_')[-1]}.csv")
        exec(code, scope := {})
        replayed = scope["replayed"].iloc[0]
        assert replayed.tolist() == scope["row"][replayed.index].tolist()


def test_figures_show_the_raw_runs_beside_their_own_theory(results):
    runs, shown = pd.read_csv(results / "runs/sir_A.csv"), _figure_table(results, "S1")
    assert shown["final_size"].to_numpy() == pytest.approx(runs["final_size"] / 10_000)

    sizes = pd.read_csv(results / "distributions/A.csv").groupby("distribution")
    outbreaks = runs[(runs["scenario"] == 6) & (runs["final_size"] > 300)]
    errors = []
    for run in outbreaks.itertuples():
        model = ef.Model(
            households=ef.REFERENCE_HOUSEHOLDS,
            workplaces=dict(sizes.get_group(run.distribution)[["size", "share"]].to_numpy()),
            **{rate: getattr(run, rate) for rate in ("lambda_h", "lambda_w", "beta_g")},
        )
        assert shown.loc[run.Index, "r_i"] == pytest.approx(ef.reproduction_number(model).r_i)
        errors.append(ef.reduced_epidemic(model, 1e-4).final_size - run.final_size / 10_000)
    boxes = _figure_table(results, "4-3").query("panel == 'final_size_error' and scenario == 6")
    assert boxes[["outbreaks", "median", "maximum"]].iloc[0].tolist() == pytest.approx(
        [len(errors), np.median(errors), max(errors)], abs=1e-6
    )


def test_the_two_diagrams_show_one_outbreak(results):
    cases = _figure_table(results, "3-1").dropna(subset="layer").set_index("person")
    homes = _figure_table(results, "4-1")
    assert homes["cases"].sum() == len(cases)
    for case in cases.iloc[1:].itertuples():
        parent = cases.loc[case.parent]
        assert case.generation == parent["generation"] + 1
        if case.layer != "general":  # the parent is the first case of the same structure
            assert parent[case.layer] == getattr(case, case.layer)
            assert parent["layer"] != case.layer
    links = cases["layer"].value_counts()[["general", "workplace"]].tolist()
    assert homes["link"].value_counts()[["global", "local"]].tolist() == links


def test_table_b1_stands_beside_the_published_values(results):
    row = pd.read_csv(results / "tables/B1_scenario_values.csv").iloc[0]
    assert (row["growth_rate"], row["published_growth_rate"]) == pytest.approx((2.492239, 2.4822))
    assert "2.4922 (2.4822)" in (results / "tables/B1_scenario_values.tex").read_text()


def test_a_small_run_measures_but_gives_no_verdicts(results, workspace):
    claims = pd.read_csv(results / "claims.csv")
    assert list(claims) == ["claim", "published", "measured", "criterion", "verdict"]
    assert claims["verdict"].tolist() == ["no verdict"] * len(CLAIMS)
    assert claims["measured"].str.contains("population.*10,000.*100,000").all()
    assert "gives no verdicts" in (results / "report.html").read_text()
    assert "10,000" in workspace.refusal_of_a_job("docs/verdicts.md")


def test_claims_measure_what_the_raw_runs_and_theory_say(results):
    measured = " ".join(pd.read_csv(results / "claims.csv")["measured"])
    assert "49.9 % work alone under the sublinear strategy, and 58.6 %" in measured
    runs = _figure_table(results, "3-2")
    above = runs[runs["r_i"] > 1]
    assert f"{(above['final_size'] > 0.03).sum()} of {len(above)} with R_I > 1" in measured
    assert f"p_G from {runs['p_g'].min():.3f} to {runs['p_g'].max():.3f}" in measured

    sizes = pd.read_csv(results / "distributions/A.csv").query("distribution != 'households'")
    errors = []
    for _, law in sizes.groupby("distribution"):
        model = scenario(1, workplaces=dict(law[["size", "share"]].to_numpy()))
        errors.append(ef.reduced_epidemic(model, 1e-4).final_size - ef.final_size(model))
    assert f"mean error is {100 * np.mean(errors):.2f} points (scenario 1 final size)" in measured


def test_the_report_is_self_contained(results):
    page = (results / "report.html").read_text()
    assert all(
        link.startswith(("#", "data:")) for link in re.findall(r'(?:src|href)="(.{5})', page)
    )
    assert re.findall(r'id="figure-(.*?)"', page) == [each.replace("-", ".") for each in FIGURES]
    assert "<i>R</i><sub>I</sub>" in page
    assert "&lt;" not in page
    assert page.index('id="findings"') < page.index('id="verdicts"') < page.index('id="figure-')


def test_the_report_sets_each_claim_beside_its_figure(results):
    page = (results / "report.html").read_text()
    under = dict(re.findall(r'<h3 id="(.*?)"(.*?)(?=<h3|</body)', page, re.S))
    for number, claim in enumerate(CLAIMS, start=1):
        assert f'id="claim-{number}"' in under[claim.beside]


def test_the_manifest_has_the_checksum_of_every_result(results):
    manifest = json.loads((results / "manifest.json").read_text())
    assert manifest["format_version"] == 1
    files = {
        path.relative_to(results).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest()
        for path in results.rglob("*.*")
        if path.is_file()
        and path.relative_to(results).parts[0] not in ("work", "logs", "manifest.json")
    }
    assert manifest["checksums"] == files


def test_figures_tables_and_the_report_come_out_the_same_again(results, workspace):
    before = json.loads((results / "manifest.json").read_text())["checksums"]
    for folder in (
        "figures",
        "tables",
    ):
        shutil.rmtree(results / folder)
    for illustration in ("work/*/trajectories.csv", "work/outbreak.csv"):
        next(results.glob(illustration)).unlink()
    workspace.run()
    assert json.loads((results / "manifest.json").read_text())["checksums"] == before
