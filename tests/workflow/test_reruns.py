"""The same bytes whatever the schedule, and a rerun of exactly what a change affects."""

import os
import shutil
import time

import pytest

from support.messages import assert_names
from support.workflow import (
    RAW_RUNS,
    SCENARIOS,
    Workspace,
    add_a_comment,
    copy_of_the_checkout,
    jobs_in,
    simulations,
)

pytestmark = pytest.mark.slow

TARGETS = (RAW_RUNS, "results/figures/S1_final_size_by_general_share.csv")
KERNEL = "lib/epifootprint/core/simulation/kernel.py"
TABLE = "results/tables/B1_scenario_values.csv"


@pytest.fixture
def workspace(tmp_path):
    return Workspace(tmp_path)


def test_bytes_do_not_depend_on_cores_or_batches(workspace, tmp_path):
    workspace.run(*TARGETS, TABLE)
    other = Workspace(tmp_path / "other", variables={"PYTHONHASHSEED": "1"})
    other.configure(batch_replicates=3)
    other.run(*TARGETS, TABLE, "--cores", "1")
    for path in (*TARGETS, TABLE):
        assert other.read(path) == workspace.read(path)
    other.configure(seed=1)
    other.run(RAW_RUNS)
    assert other.read() != workspace.read()
    other.configure(batch_replicates=3)
    assert other.pending(RAW_RUNS) == ["Gathering the runs of sir_A"]


def test_more_replicates_or_scenarios_leave_existing_rows_and_batches(workspace):
    workspace.configure(batch_replicates=2)
    workspace.run(RAW_RUNS)
    before = set(workspace.read().splitlines())
    workspace.configure(batch_replicates=2, replicates=5)
    workspace.write("scenarios.csv", SCENARIOS.replace("fast", "new,1,0.01,1\nfast"))
    assert len(simulations(jobs_in(workspace.run(RAW_RUNS)))) == 3 + 2
    after = set(workspace.read().splitlines())
    assert before < after
    assert len(after) == 1 + 3 * 4 * 5


def test_a_changed_rate_reruns_its_scenario_and_old_runs_never_reach_a_figure(workspace):
    workspace.run(*TARGETS)
    original = [workspace.read(path) for path in TARGETS]

    workspace.write("scenarios.csv", SCENARIOS.replace("0.7", "0.9"))
    jobs = jobs_in(workspace.run(TARGETS[1]))
    assert simulations(jobs) == ["Simulating sir, scenario slow, set A, replicates 1 to 4"]
    solved = [job for job in jobs if job.startswith("Computing")]
    assert solved == ["Computing the exact values of sir, scenario slow, set A"]
    assert all(workspace.read(path) not in original for path in TARGETS)

    # The right batches are now older than the wrong figure, and Snakemake has no records.
    workspace.write("scenarios.csv", SCENARIOS)
    shutil.rmtree(workspace.folder / ".snakemake")
    assert simulations(jobs_in(workspace.run(TARGETS[1]))) == []
    assert [workspace.read(path) for path in TARGETS] == original


def test_another_set_never_passes_for_this_one_whatever_the_files_dates(simulated):
    simulated.configure(set_a={"means": [6, 20], "variances": 2})
    simulated.run("results/distributions/A.csv")
    shutil.rmtree(simulated.folder / ".snakemake")

    def date_the_files(hours):  # as from an archive, made in any time zone
        for path in simulated.folder.rglob("*"):
            os.utime(path, (time.time() + 3600 * hours,) * 2)

    date_the_files(1)
    assert "touch" in simulated.run(RAW_RUNS, fails=True)  # the command that mends the dates
    date_the_files(-1000)
    assert len(simulations(simulated.pending(RAW_RUNS))) == 2


def test_parameters_that_trade_places_count_as_changed(workspace):
    figure = "results/figures/2-1_workplace_sizes.csv"
    workspace.write("small.csv", "size,count\n1,5\n2,4\n3,2\n")
    workspace.write("large.csv", "size,count\n2,1\n9,1\n")
    counts = {"household_counts": "structures", "workplace_counts": "structures"}
    workspace.configure(households="large.csv", workplaces="small.csv", **counts)
    workspace.run(figure)
    wrong = workspace.read(figure)

    right = {"households": "small.csv", "workplaces": "large.csv", **counts}
    workspace.configure(**right)
    workspace.run(figure)
    assert workspace.read(figure) != wrong

    workspace.configure(**right, seed=3, plotted_replicates=5)
    workspace.run(figure)
    assert workspace.pending(figure) == []
    workspace.configure(**right, seed=5, plotted_replicates=3)
    assert workspace.pending(figure) == ["Drawing figure 2.1"]


def test_touching_gives_new_records_after_they_were_deleted(workspace):
    workspace.run(*TARGETS)
    shutil.rmtree(workspace.folder / ".snakemake")
    workspace.run(*TARGETS, "--forceall", "--touch")
    assert workspace.pending(*TARGETS) == []
    workspace.configure(outbreak_threshold=0.05)
    assert workspace.pending(*TARGETS) == ["Drawing figure S1"]

    (memory,) = workspace.folder.glob(".snakemake/epifootprint/marker-*.json")
    memory.write_bytes(b"")
    assert workspace.pending(RAW_RUNS) == ["Gathering the runs of sir_A"]


def test_a_folder_that_moves_reruns_nothing(tmp_path):
    Workspace(tmp_path / "before").run(RAW_RUNS)
    (tmp_path / "before").rename(tmp_path / "after")
    workspace = Workspace(tmp_path / "after")
    assert workspace.pending(RAW_RUNS) == []
    # Snakemake has no record of a file under another name, so the cheap jobs run again.
    (tmp_path / "after/results").rename(tmp_path / "after/moved")
    pending = workspace.pending("moved/runs/sir_A.csv", "--config", "results_dir=moved")
    assert pending == ["Gathering the runs of sir_A"]


def test_results_that_were_replaced_behind_snakemakes_back_are_gathered_again(simulated):
    results, backup = simulated.folder / "results", simulated.folder / "backup"
    ours = simulated.read()
    simulated.configure(set_a={"means": [6, 20], "variances": 2})
    simulated.run(results / "runs/sir_A.csv", "--config", f"results_dir={results}")
    assert simulated.read() != ours
    shutil.copytree(results, backup)

    simulated.configure()
    simulated.run(RAW_RUNS)
    assert simulated.read() == ours
    shutil.rmtree(results)
    backup.rename(results)
    assert jobs_in(simulated.run(RAW_RUNS)) == ["Gathering the runs of sir_A"]
    assert simulated.read() == ours
    assert simulated.pending(RAW_RUNS) == []


def test_runs_that_were_kept_by_force_do_not_pass_for_those_of_another_seed(simulated):
    simulated.configure(seed=1)
    simulated.run(RAW_RUNS)
    others = simulated.read()
    simulated.configure()
    simulated.run(RAW_RUNS, "--touch")
    assert simulated.read() == others
    assert_names(simulated.refusal_of_a_job(TARGETS[1]), RAW_RUNS)


def test_results_can_be_kept_after_a_harmless_edit(tmp_path):
    workspace = copy_of_the_checkout(tmp_path)
    workspace.run(RAW_RUNS)
    before = workspace.read()
    add_a_comment(tmp_path / KERNEL)

    reasons = workspace.run(RAW_RUNS, "--dry-run")
    assert len(simulations(jobs_in(reasons))) == 2
    assert "params have changed" in reasons
    assert "forced" not in reasons.lower()
    summary = workspace.run(RAW_RUNS, "--summary").splitlines()
    batches = [line for line in summary if line.startswith("results/work") and "/batches/" in line]
    assert [line.split("\t")[-2:] for line in batches] == [["params changed", "update pending"]] * 2

    assert workspace.pending(RAW_RUNS, "--rerun-triggers", "mtime") == []
    workspace.run(RAW_RUNS, "--touch")
    assert workspace.pending(RAW_RUNS) == []
    assert workspace.read() == before


def test_edits_to_the_code_in_an_awkward_place(simulated, tmp_path):
    """A copy in a folder with a space and an accent, a home that cannot be written to, no cache."""
    root = tmp_path / "mon étude"
    workspace = copy_of_the_checkout(root)
    workspace.variables |= {"HOME": "/dev/null", "XDG_CACHE_HOME": str(root / ".cache")}
    workspace.variables["NUMBA_CACHE_DIR"] = ""

    # With two cores and no cache, the two simulation jobs compile at once.
    workspace.run(RAW_RUNS)
    assert (
        len(list(root.glob("lib/epifootprint/core/__pycache__/numba-*/**/kernel.advance*.nbc")))
        == 1
    )
    assert workspace.read() == simulated.read()
    workspace.run(*TARGETS)

    def pending_after_editing(path):
        add_a_comment(root / path)
        return workspace.pending(*TARGETS)

    assert pending_after_editing("workflow/scripts/figures/variance.py") == []
    assert pending_after_editing("workflow/scripts/figures/style.py") == ["Drawing figure S1"]
    pending = pending_after_editing("lib/epifootprint/core/theory/growth.py")
    assert simulations(pending) == []
    assert len([job for job in pending if job.startswith("Computing the exact")]) == 2
    assert len(simulations(pending_after_editing(KERNEL))) == 2
