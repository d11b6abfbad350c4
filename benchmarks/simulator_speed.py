"""The simulator's time and memory."""

import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path
from statistics import geometric_mean, mean, median

import numpy as np

import epifootprint as ef
from epifootprint.simulation.randomness import starting_states
from epifootprint.simulation.simulator import Simulator
from timing import FIRST_CASES, POPULATION, Rows, in_turns, per_infection, scenario, seconds

SCENARIOS = (1, 5, 6)
_HERE = Path(__file__).parent


def against_peer() -> Rows:
    import peer

    ratios = []
    for number in SCENARIOS:
        model, theirs, ours, sizes = scenario(number), [], [], []
        expected = ef.simulate(model, runs=100, initial_infected=FIRST_CASES)["final_size"]
        for seed in range(3):
            graph = peer.contact_graph(model, POPULATION, np.random.default_rng(seed))
            taken, size = peer.timed_epidemic(model, graph, FIRST_CASES, seed)
            sizes.append(size)
            theirs.append(taken / size)
            ours.append(per_infection(model, runs=100))
        gap = abs(mean(sizes) - expected.mean()) / (expected.std() * (1 / 3 + 1 / 100) ** 0.5)
        if gap > 4:
            sys.exit(f"In scenario {number}, EoN infects {sizes} and we {expected.mean():.0f}.")
        ratios.append(median(theirs) / median(ours))
        yield (
            f"Scenario {number}, per infection",
            f"{median(ours) * 1e9:.0f} ns against EoN's {median(theirs) * 1e6:.0f} µs: "
            f"{ratios[-1]:.0f} times faster. Final sizes are {gap:.1f} standard errors apart",
            "",
        )
    yield (
        "Speed against EoN, geometric mean",
        f"{geometric_mean(ratios):.0f} times",
        "400, goal 1,000",
    )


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
        yield f"{name}: time per infection over SIR's", f"{min(found):.2f} to {max(found):.2f}", "2"


def extinction() -> Rows:
    simulator = Simulator(scenario(1), POPULATION)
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
        "5 %",
    )


def threads() -> Rows:
    runs = [partial(ef.simulate, scenario(1), runs=200, threads=count) for count in (1, 2)]
    if not runs[0]().equals(runs[1]()):
        sys.exit("Two threads give other results than one.")
    one, two = in_turns(*(partial(seconds, run) for run in runs))
    yield "Two threads against one, with identical results", f"{one / two:.2f} times faster", "1.8"


_LARGE_RUN = """
import psutil, resource, time, epifootprint as ef, timing
model = timing.scenario(1, {changes})
ef.simulate(model, 1000)
before, start = psutil.Process().memory_info().rss, time.perf_counter()
size = ef.simulate(model, {population}, initial_infected=100)["final_size"][0]
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1024 if psutil.LINUX else 1)
print(time.perf_counter() - start, size, peak - before)
"""


def scale() -> Rows:
    model = scenario(1)
    small, large = in_turns(partial(per_infection, model), partial(per_infection, model, 10**6, 4))
    yield (
        "Time per infection at a million people, over that at 100,000",
        f"{large / small:.2f}",
        "3",
    )
    population = 68_000_000
    for name, changes in (("SIR", ""), ("SEIR with a Gamma period", "mu=2, period_shape=2")):
        code = _LARGE_RUN.format(population=population, changes=changes)
        printed = subprocess.check_output([sys.executable, "-c", code], cwd=_HERE, text=True)
        taken, size, memory = map(float, printed.split())
        yield (
            f"One epidemic in 68 million people, {name}",
            f"{size / 1e6:.1f} million cases in {taken:.0f} s, with {memory / 1e9:.1f} GB: "
            f"{memory / population:.0f} bytes per person",
            "50 bytes",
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
    yield "Delay after Ctrl-C, the worst of four long calls", f"{max(delays):.2f} s", "about 1 s"
