"""`./run`, among stand-ins for Pythons of other versions and machines, which install nothing."""

import os
import shutil
import signal
import subprocess
import sys
from subprocess import PIPE

import pytest

from support.article import ROOT

_PYTHON = """#!{real} -S
import pathlib, platform, shutil, sys, time
option, *arguments = sys.argv[1:]
if option == "-V":
    print("Python 3.{minor}.0")
elif option == "-c":
    sys.version_info, sys.executable = (3, {minor}, 0), sys.argv[0]
    sys.platform, platform.machine = {system!r}, lambda: {machine!r}
    exec(arguments[0])
elif arguments[0] == "venv":
    print("making an environment", file=sys.stderr, flush=True)
    while pathlib.Path(arguments[-1]).with_name("hold").exists():
        time.sleep(0.01)
    pathlib.Path(arguments[-1], "bin").mkdir(parents=True)
    shutil.copy(sys.argv[0], pathlib.Path(arguments[-1], "bin/python"))
elif {minor} > 14:
    sys.exit("No matching distribution found for numba")
"""


@pytest.fixture
def start(tmp_path):
    for file in (ROOT / "run", ROOT / "pyproject.toml", *ROOT.glob("requirements*.txt")):
        shutil.copy(file, tmp_path)
    folder = tmp_path / "bin"
    folder.mkdir()
    for tool in ("awk", "bash", "cat", "cksum", "dirname", "mkdir", "tail"):
        (folder / tool).symlink_to(shutil.which(tool))
    (folder / "real").symlink_to(sys.executable)

    def start(pythons, system="linux", machine="x86_64"):
        for name, minor in pythons.items():
            text = _PYTHON.format(real=folder / "real", minor=minor, system=system, machine=machine)
            (folder / name).write_text(text)
            (folder / name).chmod(0o755)
        variables = {"PATH": str(folder), "HOME": str(tmp_path)}
        command = [tmp_path / "run", "python", "-V"]
        return subprocess.Popen(
            command, env=variables, stdout=PIPE, stderr=PIPE, text=True, start_new_session=True
        )

    return start


@pytest.fixture
def run(start):
    def run(*arguments):
        with start(*arguments) as process:
            output = process.communicate()
        return subprocess.CompletedProcess(process.args, process.returncode, *output)

    return run


def test_a_second_command_waits_for_the_installation_of_the_first(start, tmp_path):
    (tmp_path / "hold").touch()
    first = start({"python3": 12})
    try:
        assert any("making an environment" in line for line in first.stderr)
        second = start({})
        said_at_once = second.stderr.readline()
    finally:
        (tmp_path / "hold").unlink()
    outputs = [process.communicate() for process in (first, second)]
    assert [out for out, _ in outputs] == ["Python 3.12.0\n"] * 2
    assert said_at_once and "making an environment" not in said_at_once + outputs[1][1]


def test_an_installation_that_was_killed_holds_up_no_other(start, run, tmp_path):
    (tmp_path / "hold").touch()
    with start({"python3": 12}) as first:
        assert any("making an environment" in line for line in first.stderr)
        os.killpg(first.pid, signal.SIGKILL)
    (tmp_path / "hold").unlink()
    assert run({}).stdout == "Python 3.12.0\n"


def test_a_python_that_the_pins_support_comes_before_a_newer_one(run):
    assert run({"python3": 15, "python3.13": 13}).stdout == "Python 3.13.0\n"


def test_a_newer_python_is_tried_when_there_is_no_other(run):
    assert run({"python3": 14}).stdout == "Python 3.14.0\n"


@pytest.mark.parametrize(("minor", "named"), [(10, "3.11 to 3.13"), (15, "Python 3.15")])
def test_the_wrong_python_is_named_as_the_cause(run, minor, named):
    done = run({"python3": minor})
    assert (done.returncode, named in done.stderr, "network" in done.stderr) == (2, True, False)


@pytest.mark.parametrize(("machine", "old"), [("x86_64", True), ("arm64", False)])
def test_an_intel_mac_gets_the_last_numba_that_is_built_for_it(run, tmp_path, machine, old):
    assert run({"python3": 12}, "darwin", machine).returncode == 0
    pins = (tmp_path / ".venv/pins.txt").read_text().splitlines()
    (numba,) = (pin for pin in pins if pin.startswith("numba=="))
    assert numba.startswith("numba==0.62.") == old
