"""A modeller's study: the tutorial, awkward names, and no outbreak at all."""

import csv
import html
import re
import shutil
import subprocess

import pytest

from support.workflow import RAW_RUNS, Workspace, jobs_in

pytestmark = pytest.mark.slow

NAMES = ["=1+1 50% $x$ $\\frac", '_grippe d\'été "A/B"', "<b>&; $(touch ran) `touch ran` {x}", "NA"]


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """A whole study whose scenarios have awkward names, and in which nothing spreads."""
    workspace = Workspace(tmp_path_factory.mktemp("names"))
    with (workspace.folder / "scenarios.csv").open("w", encoding="utf-8", newline="") as file:
        header = ["scenario", "lambda_h", "lambda_w", "beta_g", "description"]
        csv.writer(file).writerows([header, *([name, 0, 0, 0, name] for name in NAMES)])
    workspace.write("homes.csv", "size,households\n1,5\n2,4\n3+,2\nSource: <b>{x}</b>\n")
    workspace.configure(
        households="homes.csv",
        sets=["A", "B"],
        set_b={"variances": 3},
        results_dir="results/it's $HOME",
    )
    workspace.run()
    assert not list(workspace.folder.rglob("ran"))
    return workspace.folder / "results/it's $HOME"


def test_names_stay_text_in_csv(results):
    for path in (
        RAW_RUNS.removeprefix("results/"),
        "tables/3_scenarios.csv",
        "figures/X2_exact_method_errors.csv",
    ):
        with (results / path).open(encoding="utf-8", newline="") as file:
            names = list(dict.fromkeys(row["scenario"] for row in csv.DictReader(file)))
        assert names == [f"'{NAMES[0]}", *NAMES[1:]]


def test_names_stay_text_in_html(results):
    page = (results / "report.html").read_text()
    assert "<b>" not in page
    assert all(f"<td>{name}</td>" in html.unescape(page) for name in NAMES)


def test_a_tables_warnings_and_rows_left_out_reach_the_report_of_a_repeat(results, tmp_path):
    def notes(folder):
        page = html.unescape((folder / "report.html").read_text())
        return re.findall("<li>households: (.*)</li>", page)

    assert [note for note in notes(results) if "3+" in note]
    assert [note for note in notes(results) if "<b>{x}</b>" in note]

    # Elsewhere, without the user's tables. No batch is simulated again.
    shutil.copytree(results, tmp_path / "results")
    (tmp_path / "results/report.html").unlink()
    workspace = Workspace(tmp_path)
    workspace.write("study.yaml", "repeat: results/manifest.json")
    jobs = jobs_in(workspace.run("report"))
    assert not [job for job in jobs if ", replicates " in job]
    assert notes(tmp_path / "results") == notes(results)


def _text_of(pdf):
    if not shutil.which("pdftotext"):
        pytest.skip("needs pdftotext")
    return subprocess.check_output(["pdftotext", pdf, "-"], text=True)


def test_names_stay_text_in_latex(results, tmp_path):
    if not shutil.which("pdflatex"):
        pytest.skip("needs pdflatex")
    tables = "\n\n".join(path.read_text() for path in sorted(results.glob("tables/*.tex")))
    preamble = r"\documentclass{article}\usepackage[T1]{fontenc}\usepackage{booktabs}"
    (tmp_path / "all.tex").write_text(f"{preamble}\\begin{{document}}\n{tables}\\end{{document}}")
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "all.tex"], cwd=tmp_path, capture_output=True
    )
    assert done.returncode == 0, done.stdout[-1000:]
    assert NAMES[0] in _text_of(tmp_path / "all.pdf")


def test_names_stay_text_in_labels(results):
    text = _text_of(results / "figures/S1_final_size_by_general_share.pdf")
    assert NAMES[0] in text
    assert NAMES[1] in text


@pytest.mark.parametrize(
    "figure", ["3-2", "3-4", "3-6", "4-2", "4-3", "S1", "X1", "X2", "X3", "X4", "X5"]
)
def test_a_panel_without_an_outbreak_says_so(results, figure):
    assert "no outbreak" in _text_of(next(results.glob(f"figures/{figure}_*.pdf"))).lower()
