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


def _declared_stages():
    """The arguments of each `CODE.stage` in the rules. A figure's own module stands for any."""
    rules = "".join(path.read_text() for path in ROOT.glob("workflow/rules/*.smk"))
    rules = re.sub(r'f"scripts/figures/.*"', '"scripts/figures/*"', rules)
    rules = re.sub(r"SEASONS if .* else POLICY_RUNS", "SEASONS", rules)  # which holds the other
    calls = re.findall(r"CODE\.stage\((.*?)\),\n", rules, re.S)
    return {name: rest for name, *rest in (eval(f"({call})", dict(vars(code))) for call in calls)}


# Imports a stage, and then all that it would import while it runs.
_LOAD = """
import importlib, pathlib, re, sys, epifootprint as ef
importlib.import_module(f"stages.{sys.argv[1]}")
for path in pathlib.Path("figures").glob("[a-z]*.py") if sys.argv[1] == "figure" else []:
    importlib.import_module(f"figures.{path.stem}")

def files():
    return [getattr(module, "__file__", None) or "" for module in list(sys.modules.values())]

for file in files():
    if "/workflow/scripts/" in file and not file.endswith(tuple(sys.argv[2:])):
        for name in re.findall(r"[ (]ef[.](\\w+)", pathlib.Path(file).read_text("utf-8")):
            getattr(ef, name)
if "epifootprint.core.theory.structures" in sys.modules:
    import epifootprint.core.theory.gamma_transform
print(*files(), sep="\\n")
"""
_WITHOUT_EFFECT = {
    *("lib/core/folders.py", "lib/core/notes.py", "lib/core/refusals.py", "scripts/runner/job.py"),
    *("scripts/runner/code.py", "scripts/study/paths.py", "scripts/study/digests.py"),
}
# Modules that a stage loads only for their types or constants.
_NOT_CALLED = {
    "manifest": {
        *("scripts/study/scenarios.py", "scripts/study/variants.py"),
        *("lib/core/measures.py", "lib/core/model.py", "lib/core/teleworking.py"),
    },
    "figure": {"scripts/study/blocks.py"},
    "compare": {"scripts/study/sets.py"},
}


@pytest.mark.slow
@pytest.mark.parametrize("stage", sorted(path.stem for path in SCRIPTS.glob("stages/[a-z]*.py")))
def test_a_rule_lists_all_the_code_that_its_stage_loads(stage):
    not_called = _NOT_CALLED.get(stage, set())
    command = [sys.executable, "-c", _LOAD, stage, *not_called]
    files = subprocess.check_output(command, cwd=SCRIPTS, text=True)
    loaded = {
        re.sub(r".*/(lib)/epifootprint/|.*/workflow/(scripts)/", r"\1\2/", line)
        for line in files.splitlines()
        if re.search(r"/lib/epifootprint/|/workflow/scripts/", line) and "__init__" not in line
    }
    sources = code.Code()
    listed = sources.stages[sources.stage(stage, *_declared_stages()[stage])].sources
    assert f"scripts/stages/{stage}.py" in loaded
    assert loaded - _WITHOUT_EFFECT - not_called - set(listed) == set()
