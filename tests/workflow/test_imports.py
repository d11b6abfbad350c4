"""What the workflow's code may import, and that rules know the code that they run."""

import ast
import re
import subprocess
import sys

import pytest

import epifootprint as ef
from runner import code
from support.article import ROOT

SCRIPTS = ROOT / "workflow/scripts"


def _imports(path):
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Attribute) and ast.unparse(node.value) in ("ef", "epifootprint"):
            yield f"epifootprint.{node.attr}"


def test_only_the_librarys_public_names_are_used():
    public = {f"epifootprint.{name}" for name in (*ef.__all__, "__file__", "__version__")}
    private = [
        (path.name, name)
        for path in ROOT.glob("workflow/**/*.py")
        for name in _imports(path)
        if name.startswith("epifootprint.") and name not in public
    ]
    assert private == []
    for path in (ROOT / "Snakefile", *ROOT.glob("workflow/rules/*.smk")):
        assert not re.search(r"(from|import) epifootprint", path.read_text())


def test_nothing_imports_a_stage():
    for path in SCRIPTS.rglob("*.py"):
        assert not [name for name in _imports(path) if name.startswith("stages.")], path


@pytest.mark.parametrize(
    ("stage", "group", "calls"),
    [
        ("distributions", code.SETS, "ef.random_sizes, ef.telework"),
        ("simulate", code.SIMULATOR, "ef.simulate"),
        ("exact", code.THEORY, "ef.growth_rate, ef.final_size, ef.large_population_limit"),
        ("exact", code.THEORY, "import epifootprint.core.theory.gamma_transform"),
        ("compare", code.COMPARISON, "ef.Comparison"),
    ],
)
def test_a_stage_lists_all_the_code_that_it_loads(stage, group, calls):
    program = f"""
import sys, epifootprint as ef, stages.{stage}
{calls}
for module in list(sys.modules.values()):
    print(getattr(module, "__file__", ""))
"""
    files = subprocess.check_output([sys.executable, "-c", program], cwd=SCRIPTS, text=True)
    loaded = {
        re.sub(r".*/(lib)/epifootprint/|.*/workflow/(scripts)/", r"\1\2/", line)
        for line in files.splitlines()
        if re.search(r"/lib/epifootprint/|/workflow/scripts/", line) and "__init__" not in line
    }
    without_effect = {"lib/core/folders.py", "lib/core/refusals.py"}
    without_effect |= {"scripts/runner/job.py", "scripts/runner/code.py"}
    without_effect |= {"scripts/study/paths.py", "scripts/study/digests.py"}
    sources = code.Code()
    assert f"scripts/stages/{stage}.py" in loaded
    assert loaded - without_effect <= set(sources.stages[sources.stage(stage, group)].sources)
