"""The workflow as Snakemake's users expect it: dry runs, modules, terminals and notebooks."""

import contextlib
import os
import pty
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from snakemake_logger_plugin_progress import Forecast

from store.files import read_distributions
from support.article import ROOT
from support.messages import assert_names
from support.workflow import LAUNCHER, RAW_RUNS, TINY, Workspace, jobs_in, simulations

pytestmark = pytest.mark.slow


def _files(folder):
    paths = (path for path in folder.rglob("*") if ".snakemake" not in path.parts)
    return {path: path.stat().st_mtime_ns for path in paths}


@pytest.mark.parametrize("flag", ["--dry-run", "--lint", "--summary"])
def test_looking_writes_nothing(tmp_path, flag):
    workspace = Workspace(tmp_path)
    before = _files(tmp_path)
    workspace.run(flag)
    assert _files(tmp_path) == before


def test_dry_runs_at_once_disturb_neither_each_other_nor_the_results(simulated):
    shutil.rmtree(simulated.folder / ".snakemake")
    simulated.module, before = LAUNCHER, _files(simulated.folder)
    batches_by_entry = {"replicates=4": 0, "seed=1": 2, "batch_replicates=1": 8}
    with contextlib.ExitStack() as stack:
        started = [
            stack.enter_context(simulated.start(RAW_RUNS, "--dry-run", "--config", entry))
            for entry in batches_by_entry
        ]
        outputs = [process.communicate()[0] for process in started]
    assert [process.returncode for process in started] == [0, 0, 0], outputs
    assert [len(simulations(jobs_in(each))) for each in outputs] == list(batches_by_entry.values())
    assert _files(simulated.folder) == before


def test_two_studies_as_modules_of_another_workflow(simulated, tmp_path_factory):
    folder = tmp_path_factory.mktemp("host")
    workspace = Workspace(folder, root=folder)
    workspace.write("study.yaml", "second_seed: 1")
    workspace.write(
        "Snakefile",
        f"""
rule both:
    input: "one/{RAW_RUNS}", "two/distributions/A.csv"
    output: "both.csv"
    shell: "cat {{input}} > {{output}}"

module first:
    snakefile: {str(ROOT / "Snakefile")!r}
    config: {TINY}
    prefix: "one"
use rule * from first as first_*

module second:
    snakefile: {str(ROOT / "Snakefile")!r}
    config: {TINY} | dict(seed=config["second_seed"], results_dir="two")
use rule * from second as second_*
""",
    )
    workspace.run()
    assert workspace.read("both.csv").startswith(simulated.read())
    assert not (folder / "results").exists()

    shutil.rmtree(folder / ".snakemake")
    pending = workspace.pending("both", "first_all", "--config", "second_seed=2")
    assert [job for job in simulations(pending) if "set A" in job] == []
    assert pending.count("Building set A") == 1
    assert "Writing one/results/report.html" in pending


def _module(name, snakefile, config=None):
    """The lines of a Snakefile that use another as a module."""
    given = f"    config: {config}\n" if config else ""
    return f"module {name}:\n    snakefile: {str(snakefile)!r}\n{given}"


def test_modules_within_modules_may_have_the_same_name(tmp_path):
    workspace, outer = Workspace(tmp_path, root=tmp_path), ""
    for name, mean in (("one", 5), ("two", 9)):
        config = TINY | {"results_dir": name, "set_a": {"means": [mean, 20], "variances": 2}}
        inner = _module("study", ROOT / "Snakefile", config) + "use rule * from study\n"
        workspace.write(f"{name}.smk", inner)
        outer += _module(name, f"{name}.smk") + f"use rule * from {name} as {name}_*\n"
    workspace.write("Snakefile", outer)
    workspace.run("one/distributions/A.csv", "two/distributions/A.csv")
    for name, mean in (("one", 5), ("two", 9)):
        _, workplaces = read_distributions(tmp_path / name / "distributions/A.csv")
        assert workplaces["A-001"].mean == pytest.approx(mean)


def _with_ours_as_a_module(folder):
    workspace = Workspace(folder, root=folder)
    ours = _module("study", ROOT / "Snakefile", "config")
    workspace.write("Snakefile", f"{ours}use rule * from study as study_*\n")
    return workspace


def test_an_entry_never_reaches_the_shell_of_a_modules_job(tmp_path):
    column, workspace = "Workers' $(touch ran)", _with_ours_as_a_module(tmp_path)
    workspace.write("jobs.csv", f"size,other,{column}\n1,1,1\n5,1,2\n")
    workspace.configure(workplaces="jobs.csv", workplace_counts="people")
    arguments = ("results/distributions/A.csv", "--config", f"workplace_column={column}")
    output = workspace.run(*arguments, fails=True)
    assert arguments[-1] in output and "Traceback" not in output
    workspace.run(*arguments, "--dry-run")
    workspace.run(*arguments, "--force-use-threads")
    assert not (tmp_path / "ran").exists()


def test_an_interpreter_whose_path_has_a_space_is_refused_unless_jobs_are_threads(tmp_path):
    (tmp_path / "my env").symlink_to(sys.prefix)
    workspace, target = _with_ours_as_a_module(tmp_path / "work"), "results/distributions/A.csv"
    workspace.python = tmp_path / "my env" / Path(sys.executable).relative_to(sys.prefix)
    output = workspace.run(target, fails=True)
    assert_names(output, workspace.python, "--force-use-threads")
    assert "Traceback" not in output
    workspace.run(target, "--force-use-threads")
    assert workspace.read(target)


def test_overriding_a_rule_of_the_module_leaves_its_results_up_to_date(tmp_path):
    workspace, figure = _with_ours_as_a_module(tmp_path), "results/figures/2-1_workplace_sizes.png"
    override = "use rule figure from study as study_figure with:\n    threads: 1\n"
    workspace.write("Snakefile", workspace.read("Snakefile").decode() + override)
    workspace.run(figure, "--force-use-threads")
    workspace.configure(trajectories=3)
    workspace.run(figure, "results/distributions/A.csv", "--force-use-threads")
    assert workspace.pending(figure, "results/distributions/A.csv") == []


def test_the_command_keeps_the_separator_before_targets(tmp_path):
    command = [Path(sys.executable).with_name("epifootprint"), "reproduce", "--quick", "--dry-run"]
    command += ["--config", "seed=3", "--", "tables"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    jobs = jobs_in(done.stdout + done.stderr)
    assert "Writing the tables" in jobs and simulations(jobs) == []


def test_a_workflow_that_imports_ours_keeps_its_shadow_rules(tmp_path):
    """Snakemake must run the two jobs in processes, or each would change the other's folder."""
    workspace = Workspace(tmp_path, root=tmp_path)
    workspace.write(
        "Snakefile",
        f"""
rule both:
    input: "a.txt", "b.txt"

rule shadowed:
    output: "{{name}}.txt"
    shadow: "minimal"
    shell: "sleep 1; pwd > {{output}}"

module study:
    snakefile: {str(ROOT / "Snakefile")!r}
    config: {TINY}
use rule * from study as study_*
""",
    )
    workspace.run("both", "results/distributions/A.csv")
    folders = {workspace.read(name) for name in ("a.txt", "b.txt")}
    assert len(folders) == 2
    assert all(b".snakemake/shadow/" in folder for folder in folders)


_PROGRAM = """
import sys
from pathlib import Path
import numpy as np
from snakemake.api import SnakemakeApi
from snakemake.exceptions import WorkflowError
from snakemake.settings.types import ConfigSettings, DAGSettings, ResourceSettings

good = {"results_dir": Path("out"), "seed": np.int64(3), "sets": ("A", "C"), "population": 5e3}
for config in ({"replicats": 3}, good):
    with SnakemakeApi() as api:
        try:
            settings = ResourceSettings(cores=1), ConfigSettings(config=config)
            workflow = api.workflow(*settings, snakefile=Path(sys.argv[1]))
            workflow.dag(DAGSettings(targets={"out/distributions/C.csv"})).execute_workflow()
            print("finished")
        except WorkflowError as error:
            print(error)
"""


def test_a_program_outlives_a_bad_config_and_gives_its_own_types(tmp_path):
    command = [sys.executable, "-c", _PROGRAM, ROOT / "Snakefile"]
    refused, finished = subprocess.check_output(command, cwd=tmp_path, text=True).splitlines()
    assert "'replicats'" in refused
    assert finished == "finished"
    assert (tmp_path / "out/distributions/C.csv").exists()
    assert (tmp_path / "out/work/5000-3").is_dir()


def test_an_entry_never_reaches_a_shell(tmp_path):
    """Without the default profile, Snakemake starts each job through a shell, as on a cluster."""
    column = "Workers' $(touch ran)"
    arguments = ("results/distributions/A.csv", "--workflow-profile", "none", "--config")
    arguments += (f"workplace_column={column}", "workplaces=jobs.csv", "workplace_counts=people")
    workspace = Workspace(tmp_path)
    workspace.write("jobs.csv", f"size,other,{column}\n1,1,1\n5,1,2\n")
    assert f"workplace_column={column}" in workspace.run(*arguments, fails=True)
    workspace.module = LAUNCHER
    assert "2.143" in workspace.run(*arguments)
    assert not (tmp_path / "ran").exists()


def test_a_notebooks_backend_does_not_reach_the_figures(tmp_path):
    workspace = Workspace(tmp_path, variables={"MPLBACKEND": "inline"})
    figure = "results/figures/2-2_teleworking_strategies.png"
    workspace.run(figure)
    assert workspace.read(figure).startswith(b"\x89PNG")


def _on_a_terminal(workspace, *arguments):
    workspace.variables |= {"TERM": "xterm", "COLUMNS": "80", "NO_COLOR": ""}
    ours, theirs = pty.openpty()
    shown = b""
    with workspace.start(*arguments, stdout=theirs, stderr=theirs) as process:
        os.close(theirs)
        with contextlib.suppress(OSError):  # once the other end is closed
            while chunk := os.read(ours, 4096):
                shown += chunk
    os.close(ours)
    assert process.returncode == 0, shown
    return shown.decode()


_COLOUR = re.compile(r"\x1b\[[0-9;]*m")


def test_a_terminal_gets_a_bar_and_a_pipe_the_plain_log(tmp_path):
    workspace = Workspace(tmp_path, module=LAUNCHER)
    shown = _on_a_terminal(workspace, RAW_RUNS)
    assert _COLOUR.search(shown)
    text = _COLOUR.sub("", shown)
    assert re.search(r"about 0:\d\d:\d\d left", text)
    assert "4/4" in text
    assert "Finished jobid" not in text
    assert "Finished jobid" in workspace.run("results/distributions/A.csv")


def test_the_bar_can_do_without_colour(tmp_path):
    workspace = Workspace(tmp_path, module=LAUNCHER)
    shown = _on_a_terminal(workspace, "results/distributions/A.csv", "--nocolor")
    assert "2/2" in shown
    assert not _COLOUR.search(shown)


def test_the_time_left_weighs_each_rule_and_the_jobs_that_run_at_once():
    forecast = Forecast({"slow": 6, "quick": 101, "unseen": 1}, now=0)
    for rule, seconds in (("slow", 10), ("slow", 9), ("quick", 1)):
        forecast.finish(rule, seconds)
    assert forecast.seconds_left(now=10) == pytest.approx((4 * 9.5 + 100 * 1 + 20 / 3) / 2)
