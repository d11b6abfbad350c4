"""Ctrl-C, and the cache of compiled code, each in a process of its own."""

import itertools
import json
import os
import shutil
import signal
import subprocess
import sys
import time

import pytest

from support.article import ROOT

pytestmark = pytest.mark.slow

_MODEL = (
    "ef.Model(households=ef.REFERENCE_HOUSEHOLDS, workplaces=ef.Sizes({{{size}: 1}}), "
    "lambda_h=1, lambda_w=0.002, beta_g=2, {extra})"
)


@pytest.mark.parametrize(
    ("extra", "call"),
    [
        ("", "ef.simulate(model, size * 10_000, size * 1000, initial_infected=9)"),
        ("", "ef.simulate(model, size * 10_000, size * 1000, initial_infected=9, threads=2)"),
        ("mu=1", "ef.growth_rate(model)"),
        ("", "ef.large_population_limit(model, 1e-15)"),
    ],
)
def test_ctrl_c_reaches_long_calls(extra, call):
    """Each call would run for a minute or more. benchmarks/ measures how soon it stops."""
    warm_up = call.replace("size * 1000", "2")
    code = (
        "import signal, epifootprint as ef\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        f"size, model = 2, {_MODEL.format(size=2, extra=extra)}; {warm_up}\n"
        f"size, model = 2000, {_MODEL.format(size=2000, extra=extra)}; print(flush=True); {call}\n"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", code], text=True, **pipes) as process:
        try:
            process.stdout.readline()
            time.sleep(1)
            process.send_signal(signal.SIGINT)
            assert "KeyboardInterrupt" in process.communicate(timeout=5)[1]
        finally:
            process.kill()


@pytest.fixture
def library(tmp_path):
    """Runs code against a copy of the library, whose compiled code is cached nowhere yet."""
    ignore = shutil.ignore_patterns("__pycache__")
    shutil.copytree(ROOT / "lib/epifootprint", tmp_path / "epifootprint", ignore=ignore)

    def run(code, **variables):
        environment = {key: os.environ[key] for key in os.environ if key != "NUMBA_CACHE_DIR"}
        environment |= {"PYTHONPATH": str(tmp_path), **variables}
        return subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)

    return run


_CENSUS = """
import logging, sys, numpy as np, epifootprint as ef
from epifootprint.core.simulation.population import draw_census, size_law
logging.getLogger("epifootprint").addHandler(logging.StreamHandler(sys.stdout))
logging.getLogger("epifootprint").setLevel(logging.INFO)
census = np.zeros(7, np.int64)
draw_census(np.ones(1, np.uint64), size_law(ef.REFERENCE_HOUSEHOLDS), 10_000, census)
print(census)
"""


def _census(library, before="", **variables):
    """What a compiled function computes, and whether it had to be compiled."""
    *log, census = library(before + _CENSUS, **variables).splitlines()
    return census, bool(log)


def test_an_edit_to_a_callee_in_another_file_is_compiled(library, tmp_path):
    census, compiled = _census(library)
    assert compiled and _census(library) == (census, False)
    callee = tmp_path / "epifootprint/core/randomness.py"
    callee.write_text(callee.read_text().replace("0xA0761D6478BD642F", "0x9E3779B97F4A7C15"))
    assert _census(library)[0] != census


def test_a_damaged_cache_is_replaced(library, tmp_path):
    census, _ = _census(library)
    for suffix, share_left in itertools.product(("nbi", "nbc"), (0, 0.5)):
        (file,) = tmp_path.rglob(f"*.{suffix}")
        os.truncate(file, int(share_left * file.stat().st_size))
        assert _census(library) == (census, True)
    assert _census(library) == (census, False)


def test_a_cache_that_cannot_be_written_is_done_without(library, tmp_path):
    quota = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))"
    under_quota = _census(library, quota, PYTHONDONTWRITEBYTECODE="1")
    assert not list(tmp_path.rglob("*.nb[ic]"))
    assert under_quota == _census(library)


def test_no_writable_folder_is_needed(library, tmp_path):
    # A file in the way stops even root, whom permissions do not.
    for folder in ("epifootprint/core", "epifootprint/core/simulation"):
        (tmp_path / folder / "__pycache__").touch()
    nowhere = str(tmp_path / "epifootprint/core/__pycache__/home")
    assert _census(library, HOME=nowhere, XDG_CACHE_HOME=nowhere)[1]


_COMMAND = """
import sys
from epifootprint.cli import main
sys.stderr = sys.stdout
main("simulate --scenario 1 --population 20000 --initial-infected 20 --runs 3 --json".split())
"""


def test_the_command_says_when_it_compiles_and_any_processor_gives_the_same_runs(library):
    plainest = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
    outputs = [library(_COMMAND), library(_COMMAND), library(_COMMAND, **plainest)]
    assert [output.count("Compiling") for output in outputs] == [1, 0, 1]
    first, *others = (json.loads(output[output.index("{") :]) for output in outputs)
    assert first["runs"][0]["final_size"] > 10_000
    assert others == [first, first]
