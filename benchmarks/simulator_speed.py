"""The simulator's time and memory."""

import os
import signal
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import epifootprint as ef
from epifootprint.core.randomness import starting_states
from epifootprint.core.simulation.setup import Setup
from epifootprint.core.simulation.simulator import Simulator
from timing import (
    FIRST_CASES,
    POPULATION,
    SCENARIOS,
    TOWN,
    Rows,
    in_turns,
    per_infection,
    scenario,
    seconds,
)

_HERE = Path(__file__).parent


def variants() -> Rows:
    changes: dict[str, dict[str, float]] = {
        "Sublinear": {"infection_exponent": 0.5},
        **{f"SEIR, μ = {mu:g}": {"mu": mu} for mu in (0.5, 1, 2)},
        **{f"Gamma, shape {shape:g}": {"period_shape": shape} for shape in (0.5, 2)},
    }
    ratios = []
    for number in SCENARIOS:
        models = [scenario(number, **each) for each in ({}, *changes.values())]
        sir, *others = in_turns(*(partial(per_infection, model) for model in models))
        ratios.append([other / sir for other in others])
    for name, found in zip(changes, zip(*ratios, strict=True), strict=True):
        yield f"{name}: time per infection over SIR's", f"{min(found):.2f} to {max(found):.2f}"


def first_wait() -> Rows:
    command = [Path(sys.executable).with_name("epifootprint"), "simulate", "--scenario", "1"]

    def wait(cache: str) -> float:
        variables = os.environ | {"NUMBA_CACHE_DIR": cache}
        run = partial(subprocess.run, command, env=variables, capture_output=True, check=True)
        return seconds(run, time.perf_counter)

    waits = []
    for _ in range(5):
        with tempfile.TemporaryDirectory() as cache:
            waits.append((wait(cache), wait(cache)))
    first, later = map(median, zip(*waits, strict=True))
    yield "`epifootprint simulate`", f"{first:.1f} s the first time, and {later:.1f} s afterwards"


def extinction() -> Rows:
    simulator = Simulator(Setup(scenario(1), POPULATION))
    dying: list[float] = []
    major: list[float] = []
    for state in starting_states(0, 400):
        start = time.perf_counter()
        size = simulator.run(state).final_size
        (dying if size < 100 else major).append(time.perf_counter() - start)
    yield (
        "A run that dies out, over a major outbreak (scenario 1)",
        f"{100 * median(dying) / median(major):.1f} % ({median(dying) * 1e3:.2f} ms "
        f"against {median(major) * 1e3:.1f} ms)",
    )


def threads() -> Rows:
    runs = [partial(ef.simulate, scenario(1), runs=200, threads=count) for count in (1, 2)]
    if not runs[0]().equals(runs[1]()):
        sys.exit("Two threads give other results than one.")
    one, two = in_turns(*(partial(seconds, run, time.perf_counter) for run in runs))
    yield "Two threads against one, with identical results", f"{one / two:.2f} times faster"


def curves() -> Rows:
    options: dict[str, Any] = {"runs": 50, "initial_infected": FIRST_CASES}
    calls = (partial(each, TOWN, **options) for each in (ef.simulate, ef.simulate_curves))
    plain, recorded = in_turns(*(partial(seconds, call) for call in calls))
    yield "Daily curves, over the same runs without", f"{recorded / plain:.2f} times"


def policies() -> Rows:
    """The measures are mild, so that the epidemics stay nearly as large and as costly."""
    five = {
        "teleworking": [ef.Measure(start=20, end=50, teleworking_rate=0.3)],
        "schools": [ef.Measure(start=20, duration=30, scale_school=0)],
        "vaccines": [ef.Measure(start=20, vaccinate=0.05)],
        "distance": [ef.Measure(trigger=0.02, duration=30, scale_general=0.8)],
        "in turn": [
            ef.Measure(start=10, end=30, teleworking_rate=0.5, strategy="linear"),
            ef.Measure(start=30, end=50, teleworking_rate=0.3, scale_school=0.5),
        ],
    }
    options: dict[str, Any] = {"runs": 100, "initial_infected": FIRST_CASES}
    plain, simulated, compared = in_turns(
        partial(seconds, partial(ef.simulate, TOWN, **options)),
        partial(seconds, lambda: [ef.simulate(TOWN, measures=x, **options) for x in five.values()]),
        partial(seconds, partial(ef.compare, TOWN, five, **options)),
        rounds=3,
    )
    yield (
        "Five policies of 100 runs, over 500 runs without measures",
        f"{simulated / plain / 5:.2f} times; the whole of `compare`, which adds 100 runs of doing "
        f"nothing, {compared / plain / 5:.2f} times ({compared:.1f} s)",
    )


_LONG_CALL = """
import signal, epifootprint as ef, timing
signal.signal(signal.SIGINT, signal.default_int_handler)
small, schools = (timing.scenario(1, workplaces={{size: 1}}, {changes}) for size in (2, 2000))
def call(model, people): {call}
call(small, 100); print(flush=True)
try: call(schools, 68_000_000)
except KeyboardInterrupt: print(flush=True)
"""


def interruption() -> Rows:
    delays = []
    for changes, call in (
        ("", "ef.simulate(model, people, 4, initial_infected=100, threads=2)"),
        ("mu=1", "ef.growth_rate(model)"),
        ("period_shape=2", "ef.growth_rate(model)"),
        ("", "ef.large_population_limit(model)"),
    ):
        command = [sys.executable, "-c", _LONG_CALL.format(changes=changes, call=call)]
        with subprocess.Popen(command, cwd=_HERE, stdout=subprocess.PIPE) as process:
            assert process.stdout is not None
            process.stdout.readline()
            time.sleep(3)
            process.send_signal(signal.SIGINT)
            start = time.perf_counter()
            if not process.stdout.readline():
                sys.exit(f"{call} ended before it was interrupted.")
            delays.append(time.perf_counter() - start)
    yield "Delay after Ctrl-C, the worst of four long calls", f"{max(delays):.2f} s"
