"""The memory check, under each kind of limit."""

import subprocess
import sys
import tracemalloc

import pytest

import epifootprint as ef
from epifootprint.cli import main
from epifootprint.core import free_memory
from epifootprint.people.simulator import PeopleSimulator
from support.article import scenario
from support.messages import refused

GB = 10**9


@pytest.fixture
def groups(tmp_path, monkeypatch):
    """Lays out control groups, in place of the machine's."""
    monkeypatch.setattr(free_memory, "_OWN_GROUPS", tmp_path / "own")
    monkeypatch.setattr(free_memory, "_GROUPS", tmp_path)

    def lay_out(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")

    return lay_out


@pytest.mark.parametrize(
    "files",
    [
        {
            "own": "0::/job/step",
            "job/step/memory.max": "max",
            "job/step/memory.current": GB // 10,
            "job/memory.max": GB,
            "job/memory.current": GB,
            "job/memory.stat": f"anon 5\nactive_file {GB // 10}\ninactive_file {GB // 10}",
        },
        {
            "own": "5:cpu,cpuacct:/\n4:memory:/docker/seen-from-the-host\n0::/",
            "memory/memory.limit_in_bytes": GB,
            "memory/memory.usage_in_bytes": GB * 9 // 10,
            "memory/memory.stat": f"inactive_file 5\ntotal_inactive_file {GB // 10}",
        },
    ],
    ids=["version 2", "version 1"],
)
def test_a_control_group_is_a_limit(groups, files):
    groups(files)
    with refused("too_large", " 0.2 GB", "container"):
        ef.simulate(scenario(3), 50_000_000)


def test_explicit_people_need_more_memory_and_no_more_than_is_checked(groups):
    measures = [ef.Measure(trigger=0.2, found_share=0.5, isolation_days=1, quarantine_days=2)]
    ef.simulate(scenario(1), 1000, 1, 0, 20, measures=measures)  # which compiles
    tracemalloc.start()
    ef.simulate(scenario(1), 500_000, 1, 0, 20, measures=measures)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    checked = PeopleSimulator.bytes_needed(scenario(1), measures)
    assert 0.5 * checked < peak / 500_000 < min(checked, 100)
    groups(
        {
            "own": "0::/job",
            "job/memory.max": GB // 5,
            "job/memory.current": 0,
            "job/memory.stat": "anon 0",
        }
    )
    with refused("too_large", " 0.4 GB"):
        ef.simulate(scenario(3), 4_000_000, measures=measures)


def test_a_machine_without_control_groups_has_its_own_memory(groups):
    assert "machine" in free_memory.free_memory()[1]


@pytest.mark.parametrize(
    "variables", [{"MEM_PER_NODE": "900"}, {"MEM_PER_CPU": "300", "CPUS_ON_NODE": "3"}]
)
def test_a_slurm_job_is_a_limit(groups, monkeypatch, variables):
    for name, value in variables.items():
        monkeypatch.setenv(f"SLURM_{name}", value)
    with refused("too_large", "SLURM"):
        ef.simulate(scenario(3), 50_000_000)
    assert free_memory.free_memory()[0] < 900 * 2**20


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="others do not enforce it")
@pytest.mark.parametrize("flag", ["-v", "-d"])
def test_ulimit_is_a_limit(flag):
    shell = ["bash", "-c", f'ulimit {flag} 4000000; OPENBLAS_NUM_THREADS=1 exec "$@"', "-"]
    python = [sys.executable, "-c", "from epifootprint.cli import main; main()"]
    arguments = ["simulate", "--scenario", "1", "--population", "3e8"]
    done = subprocess.run([*shell, *python, *arguments], capture_output=True, text=True)
    assert (done.returncode, f"ulimit {flag}" in done.stderr) == (2, True), done.stderr


def test_memory_that_runs_out_all_the_same_gives_one_message(monkeypatch, capsys):
    monkeypatch.setattr(ef, "run_epidemics", lambda *_, **__: bytearray(2**60))
    with pytest.raises(SystemExit) as ending:
        main(["simulate", "--scenario", "1"])
    assert (ending.value.code, type(ending.value.__context__)) == (2, MemoryError)
    assert capsys.readouterr().err.splitlines()[-1].startswith("Error: ")
