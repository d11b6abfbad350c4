"""The SLURM profile, against real daemons: one node, on the loopback interface.

It runs only with EPIFOOTPRINT_TEST_SLURM=1, as root, on a machine that has the packages slurmctld,
slurmd, slurm-client and munge but no cluster config.
"""

import ipaddress
import os
import signal
import socket
import subprocess
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

from support.article import ROOT
from support.workflow import LAUNCHER, RAW_RUNS, Workspace, add_a_comment, copy_of_the_checkout

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(
        os.environ.get("EPIFOOTPRINT_TEST_SLURM") != "1", reason="set EPIFOOTPRINT_TEST_SLURM=1"
    ),
]

# Snakemake's job step drops SLURM_CONF, so the config has to be at the default path.
CONFIG = Path("/etc/slurm/slurm.conf")
TEMPLATE = """\
# Written by epifootprint's tests, which remove it when they end.
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket={folder}/munge.socket
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
NodeName={host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
PartitionName=main Nodes=ALL Default=YES State=UP
"""
HARD_TIMEOUT = 300


def _free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def _is_loopback(host):
    try:
        return ipaddress.ip_address(socket.gethostbyname(host)).is_loopback
    except OSError:
        return False


def _wait_for(condition, what):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.3)


def _ask(*command):
    return subprocess.run(command, capture_output=True, text=True, timeout=60).stdout


@contextmanager
def _daemon(*command):
    with subprocess.Popen(command) as process:
        try:
            yield
        finally:
            process.terminate()
            try:
                process.wait(20)
            except subprocess.TimeoutExpired:
                process.kill()


@pytest.fixture
def cluster():
    host = socket.gethostname().split(".")[0]
    if CONFIG.exists():
        pytest.skip(f"{CONFIG} exists: this test leaves a real cluster alone")
    if not _is_loopback(host):
        pytest.skip(f"the daemons would listen at {host}, which is not a loopback address")
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="slurm-")))
        with CONFIG.open("x") as file:
            stack.callback(CONFIG.unlink)
            file.write(
                TEMPLATE.format(host=host, folder=folder, ports=[_free_port(), _free_port()])
            )
        (folder / "munge.key").write_bytes(os.urandom(128))
        files = ("key", "pid", "seed")
        options = [f"--{kind}-file={folder}/munge.{kind}" for kind in files]
        munged = ("munged", "--foreground", "--force", f"--socket={folder}/munge.socket", *options)
        stack.enter_context(_daemon(*munged))
        _wait_for((folder / "munge.socket").exists, "munged")
        stack.enter_context(_daemon("slurmctld", "-D"))
        stack.enter_context(_daemon("slurmd", "-D"))
        _wait_for(lambda: _ask("sinfo", "--noheader", "--format=%T").strip() == "idle", "the node")
        stack.callback(_wait_for, lambda: not _ask("squeue", "--noheader"), "the jobs to end")
        stack.callback(_ask, "scancel", "--partition=main")
        yield


def _run_on_cluster(workspace, *arguments, while_waiting):
    """Keep the first jobs in the queue until `while_waiting` has been called."""
    options = [
        *("--profile", ROOT / "workflow/profiles/slurm", "--retries", "0"),
        # Without accounting, the plugin would wait for sacct for ever.
        *("--slurm-status-command", "squeue"),
        *("--slurm-init-seconds-before-status-checks", "2", "--seconds-between-status-checks", "2"),
    ]
    _ask("scontrol", "update", "PartitionName=main", "State=DOWN")
    with workspace.start(*arguments, *options, start_new_session=True) as process:
        try:
            _wait_for(lambda: _ask("squeue", "--noheader"), "a job in the queue")
            while_waiting()
            _ask("scontrol", "update", "PartitionName=main", "State=UP")
            output = process.communicate(timeout=HARD_TIMEOUT)[0]
        except (subprocess.TimeoutExpired, AssertionError) as error:
            os.killpg(process.pid, signal.SIGKILL)
            pytest.fail(f"{error}:\n{process.communicate()[0]}")
    return process.returncode, output


def test_a_cluster_gives_the_bytes_of_a_local_run_whatever_is_edited_meanwhile(cluster, tmp_path):
    remote, local = copy_of_the_checkout(tmp_path / "cluster"), Workspace(tmp_path / "local")
    typed = ("--config", "seed=7", "workplace_column=Workers' $(touch ran)", "workplaces=jobs.csv")
    for workspace in (remote, local):
        workspace.module = LAUNCHER
        workspace.write("jobs.csv", "size,Workers' $(touch ran)\n1,1\n5,2\n")

    def edit():
        remote.write("scenarios.csv", "half written")
        remote.write("study.yaml", "population: [3000")
        for name in ("Snakefile", "workflow/scripts/figures/style.py"):
            add_a_comment(remote.root / name)

    status, output = _run_on_cluster(remote, RAW_RUNS, *typed, while_waiting=edit)
    assert status == 0, output
    assert not (remote.folder / "ran").exists()

    # Two batches and their gathering are submitted, and the set of distributions is built locally.
    jobs = _ask("squeue", "--noheader", "--states=all", "--format=%T %k %m %l").splitlines()
    assert sorted(job.split("_")[1] for job in jobs) == ["gather", "simulate", "simulate"]
    # 801 MB for the work, and 260 MB for each of the job's two Snakemake processes.
    assert all(job.startswith("COMPLETED") and job.endswith(" 1321M 6:00") for job in jobs), jobs
    local.run(RAW_RUNS, *typed)
    assert remote.read() == local.read()

    # Snakemake would hand this folder to the job's shell.
    folder = "it's $(touch ran)"
    on_cluster = ("--profile", ROOT / "workflow/profiles/slurm")
    output = local.run("tables", *on_cluster, "--config", f"results_dir={folder}", fails=True)
    assert f"results_dir {folder}" in output
    assert not (local.folder / "ran").exists()

    # A job whose own code is edited says so, and makes nothing.
    remote = Workspace(remote.folder, remote.root, remote.variables, LAUNCHER)
    (remote.folder / RAW_RUNS).unlink()
    source = remote.root / "workflow/scripts/stages/gather.py"
    status, output = _run_on_cluster(
        remote, RAW_RUNS, *typed, while_waiting=lambda: add_a_comment(source)
    )
    assert status != 0
    assert str(source) in output
    assert "Traceback" not in output
    assert not (remote.folder / RAW_RUNS).exists()
