"""Every code block of the manual runs, and prints what its page quotes."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from support.article import ROOT
from support.manual import PAGES

# Blocks that take minutes or need a cluster, or that another test runs, by a piece of their text.
ELSEWHERE = {
    "./run pytest": "the tests themselves",
    "benchmarks/run": "a quarter of an hour",
    "--cores all\n": "the whole study, which tests/workflow/test_article.py runs at a small scale",
    "repeat=": "the whole study again: tests/workflow/test_format.py",
    "profiles/slurm": "tests/workflow/test_slurm.py",
    "pip install": "tests/test_packaging.py",
    "results/runs/sir_A.csv": "tests/workflow/test_article.py",
    "# writes comparison.html": "the same commands as in docs/projections.md",
}
# Rounding on another processor draws other members of an ensemble, which moves its results.
WITH_ENSEMBLES = ("tutorial.md", "fitting.md", "projections.md", "waves.md")
NUMBER = r"[−-]?\d[\d,]*\.?\d*[kM]?"


def _blocks(page):
    return re.findall(r"^```(\w+) ?(.*)\n((?s:.*?))^```$", page.read_text(encoding="utf-8"), re.M)


def _run(language, code, folder):
    # Outside the checkout, `epifootprint reproduce` does what `./run snakemake` does within it.
    code = code.replace("./run snakemake", "epifootprint reproduce").replace("./run ", "")
    program = {"sh": ["bash", "-ec"], "python": [sys.executable, "-c"]}[language]
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    variables = os.environ | {"PATH": path, "COLUMNS": "200", "PYTHONUTF8": "1"}
    done = subprocess.run(
        [*program, code], cwd=folder, env=variables, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


def _words(line):
    return re.sub("─+", "─", re.sub(NUMBER, "#", line)).split()


def _numbers(line):
    spelling = str.maketrans({"−": "-", ",": "", "k": "e3", "M": "e6"})
    return [float(each.translate(spelling)) for each in re.findall(NUMBER, line)]


def _is_quoted_by(printed, quoted, ensemble):
    if _words(printed) != _words(quoted):
        return False
    expected, tolerance = _numbers(quoted), {"rel": 1e-4}
    if ensemble and re.search(r"\(\S+ to \S+\)", quoted):  # a policy, whose cells have intervals
        cells = zip(*(map(_numbers, re.split(" {2,}", x)) for x in (printed, quoted)), strict=True)
        return all(
            found == pytest.approx(cell, rel=0.25, abs=0.1 * max([100, *map(abs, cell)]))
            for found, cell in cells
        )
    if ensemble and re.search(rf"(  +{NUMBER}){{3}}$", quoted):  # an estimate and its interval
        share = 1 / 5 if "number R_0" in quoted else 1 / 4  # 0.04 on the tutorial's R_0
        tolerance = {"abs": share * abs(expected[-1] - expected[-2])}
    return _numbers(printed) == pytest.approx(expected, **tolerance)


def _check_the_example_study(folder):
    report = (folder / "results/example/report.html").read_text()
    assert "Fast strain" in report
    assert "leaves out figures 3.4, 3.7" in report
    assert "reconstruction" not in report
    assert "gives no verdicts" in report
    assert "Criterion" not in report
    assert report.index("<li>scenarios: ") < report.index('id="figure-')


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", list(filter(_blocks, PAGES)), ids=lambda page: str(page.relative_to(ROOT))
)
def test_a_page_runs_from_top_to_bottom(page, tmp_path):
    shutil.copytree(ROOT / "config/example", tmp_path / "config/example")
    if page.name == "workflow.md":  # whose module needs a checkout
        (tmp_path / "epifootprint").symlink_to(ROOT)
    printed = ""
    for language, name, code in _blocks(page):
        if name and (tmp_path / name).exists():
            assert (tmp_path / name).read_text(encoding="utf-8") == code
        elif name:
            (tmp_path / name).write_text(code, encoding="utf-8")
        elif language == "text":
            for quoted in (line for line in code.splitlines() if line != "…"):
                ensemble = page.name in WITH_ENSEMBLES
                lines = printed.splitlines()
                assert any(_is_quoted_by(line, quoted, ensemble) for line in lines), (
                    f"{quoted}\nis not in\n{printed}"
                )
        elif not any(piece in code for piece in ELSEWHERE):
            printed = _run(language, code, tmp_path)
    if page.name == "tutorial.md":
        _check_the_example_study(tmp_path)
        for picture in re.findall(r"\(tutorial-(\w+\.png)\)", page.read_text(encoding="utf-8")):
            assert (tmp_path / "results/tutorial" / picture).stat().st_size


def test_a_quote_that_is_out_of_date_is_noticed():
    quoted = "Basic reproduction number R_0  1.34  1.26  1.46"
    assert _is_quoted_by(quoted.replace("1.34", "1.36"), quoted, ensemble=True)
    assert not _is_quoted_by(quoted.replace("1.34", "1.36"), quoted, ensemble=False)
    assert not _is_quoted_by(quoted.replace("1.34", "1.385"), quoted, ensemble=True)
    assert not _is_quoted_by(quoted.replace("Basic", "The"), quoted, ensemble=True)
    quoted = "Teleworking  161k (110k to 200k)  9,700 (220 to 19k)  71 %"
    assert _is_quoted_by(quoted.replace("9,700", "10.1k"), quoted, ensemble=True)
    for old, new in (("9,700", "6,000"), ("161k", "161M"), ("71", "40")):
        assert not _is_quoted_by(quoted.replace(old, new), quoted, ensemble=True)


def test_no_other_block_is_left_out():
    blocks = [code for page in PAGES for _, _, code in _blocks(page)]
    left_out = {piece: sum(piece in code for code in blocks) for piece in ELSEWHERE}
    assert left_out == dict.fromkeys(ELSEWHERE, 1) | {"./run pytest": 2}


def test_the_readme_has_the_commands_of_the_page_on_projections():
    commands = _blocks(ROOT / "README.md")[-1][-1].partition("  #")[0]
    assert commands in _blocks(ROOT / "docs/projections.md")[0][-1]
