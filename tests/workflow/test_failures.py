"""Interruptions, damaged files and a full disk."""

import errno
import os
import resource
import signal
import time

import pytest

from support.messages import assert_names
from support.workflow import RAW_RUNS, Workspace, jobs_in, simulations

pytestmark = pytest.mark.slow

FIGURE = "results/figures/S1_final_size_by_general_share.png"
# Large enough for batches to be left when the signal comes.
FOUR_BATCHES_EACH = {"batch_replicates": 1, "population": 4_000_000}


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    workspace = Workspace(tmp_path_factory.mktemp("undisturbed"))
    workspace.configure(**FOUR_BATCHES_EACH)
    workspace.run(RAW_RUNS)
    return workspace.read()


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL], ids=lambda each: each.name)
def test_a_killed_run_resumes_to_the_same_bytes(tmp_path, undisturbed, how):
    workspace = Workspace(tmp_path)
    workspace.configure(**FOUR_BATCHES_EACH)

    def as_in_a_terminal():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with workspace.start(RAW_RUNS, start_new_session=True, preexec_fn=as_in_a_terminal) as process:
        finished = 0
        while finished < 3 and (line := process.stdout.readline()):
            finished += "Finished" in line and "simulate" in line
        time.sleep(0.05)
        os.killpg(process.pid, how)
        process.communicate()
    assert not (tmp_path / RAW_RUNS).exists()

    if how == signal.SIGKILL:
        workspace.run("--unlock")
    assert 1 <= len(simulations(jobs_in(workspace.run(RAW_RUNS)))) <= 8 - 3
    assert workspace.read() == undisturbed


@pytest.mark.parametrize(
    ("pattern", "cut"),
    [("runs/sir_A.csv", 3), ("runs/sir_A.csv", None), ("work/*/batches/*/sir/A/fast*/*.csv", 3)],
    ids=["within a row", "after a row", "a batch"],
)
def test_a_truncated_file_is_reported_and_never_plotted(simulated, tmp_path, pattern, cut):
    whole, path = simulated.read(), next((tmp_path / "results").glob(pattern))
    content = path.read_bytes()
    path.write_bytes(content[: -(cut or len(content.splitlines(keepends=True)[-1]))])

    assert_names(simulated.refusal_of_a_job(FIGURE), path.relative_to(tmp_path))
    assert not list((tmp_path / "results").glob("figures/*"))

    path.unlink()
    simulated.run(RAW_RUNS)
    assert simulated.read() == whole


def test_a_full_disk_is_reported_and_leaves_no_partial_file(tmp_path):
    workspace = Workspace(tmp_path)
    workspace.configure(population=20, replicates=1000, batch_replicates=1000)

    def with_little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (600_000, 600_000))  # a batch fits, not two

    output = workspace.run(RAW_RUNS, fails=True, preexec_fn=with_little_room)
    assert f"{RAW_RUNS} ({os.strerror(errno.EFBIG)})" in output
    assert not list((tmp_path / "results").glob("runs/*"))
    assert simulations(jobs_in(workspace.run(RAW_RUNS))) == []
