"""Two other simulators on the same households and workplaces: EoN and epiworldpy."""

import itertools
import random
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from statistics import geometric_mean, mean, median

import numpy as np
import pandas as pd

import epifootprint as ef
from processors import Builds, builds
from timing import FIRST_CASES, POPULATION, SCENARIOS, Rows, per_infection, scenario, seconds

Edges = dict[tuple[int, int], float]
_ROUNDS = 5


def against_eon() -> Rows:
    ratios: dict[str, list[float]] = defaultdict(list)
    with builds() as ours:
        for number in SCENARIOS:
            model = scenario(number)
            expected = _same_runs(model, ours)
            theirs, timings, sizes = _side_by_side(model, _in_eon, ours)
            error = expected.std() * (1 / len(sizes) + 1 / len(expected)) ** 0.5
            if (gap := abs(mean(sizes) - expected.mean()) / error) > 4:
                sys.exit(f"In scenario {number}, EoN infects {sizes} and we {expected.mean():.0f}.")
            yield f"EoN, scenario {number}", f"Final sizes are {gap:.1f} standard errors apart"
            for name, times in timings.items():
                ratios[name].append(_ratio(theirs, times))
                yield f"EoN, scenario {number}, {name}", _in_words(theirs, times)
    for name, found in ratios.items():
        yield f"EoN, geometric mean, {name}", f"{geometric_mean(found):.0f} times"


def against_epiworld() -> Rows:
    """Its SIR has one chance per day for every edge, and no general population."""
    model = scenario(1, lambda_h=0.02, lambda_w=0.02, beta_g=0, gamma=0.2)
    with builds() as ours:
        expected = _same_runs(model, ours)
        theirs, timings, sizes = _side_by_side(model, _in_epiworld, ours)
    yield "epiworldpy", f"It infects {mean(sizes):,.0f} and we {expected.mean():,.0f}"
    for name, times in timings.items():
        yield f"epiworldpy, {name}", _in_words(theirs, times)


def _same_runs(model: ef.Model, ours: Builds) -> pd.Series:
    """The final sizes of 100 runs, whose whole table must be the same in every build."""
    runs = partial(ef.simulate, model, runs=100, initial_infected=FIRST_CASES)
    first, *others = (build.submit(runs).result() for build in ours.values())
    if not all(first.equals(other) for other in others):
        sys.exit("The runs depend on the processor.")
    return first["final_size"]


def _side_by_side(
    model: ef.Model, peer: Callable[[ef.Model, Edges, int], tuple[float, int]], ours: Builds
) -> tuple[list[float], dict[str, list[float]], list[int]]:
    """By round: the peer's time per infection, that of each build, and the peer's final size.

    The machine's pace drifts, so we are timed just before and just after each of the peer's runs.
    """

    def our_times() -> list[float]:
        return [build.submit(per_infection, model, runs=100).result() for build in ours.values()]

    theirs, sizes, timings = [], [], defaultdict(list)
    for seed in range(_ROUNDS):
        edges = _cliques(model, seed)
        before, (taken, size), after = our_times(), peer(model, edges, seed), our_times()
        for name, *both in zip(ours, before, after, strict=True):
            timings[name].append(mean(both))
        theirs.append(taken / size)
        sizes.append(size)
    return theirs, timings, sizes


def _ratio(theirs: list[float], ours: list[float]) -> float:
    return median(slow / fast for slow, fast in zip(theirs, ours, strict=True))


def _in_words(theirs: list[float], ours: list[float]) -> str:
    times = f"{median(theirs) * 1e6:.0f} µs per infection, and we {median(ours) * 1e9:.0f} ns"
    return f"{times}: {_ratio(theirs, ours):.0f} times"


def _cliques(model: ef.Model, seed: int) -> Edges:
    """An edge between any two who share a structure, with the sum of their rates."""
    rng = np.random.default_rng(seed)
    edges: Edges = {}
    for sizes, rate in ((model.households, model.lambda_h), (model.workplaces, model.lambda_w)):
        for members in _structures(sizes, rng):
            for pair in itertools.combinations(sorted(members), 2):
                edges[pair] = edges.get(pair, 0.0) + rate
    return edges


def _structures(sizes: ef.Sizes, rng: np.random.Generator) -> Iterator[list[int]]:
    ends = np.cumsum(rng.choice(sizes.support, POPULATION, p=sizes.shares))
    for members in np.split(rng.permutation(POPULATION), ends[ends < POPULATION]):
        yield members.tolist()


def _in_eon(model: ef.Model, edges: Edges, seed: int) -> tuple[float, int]:
    """The seconds that one epidemic takes on a ready graph, and its final size."""
    import EoN
    import networkx as nx

    graph, rng = nx.empty_graph(POPULATION), random.Random(seed)
    graph.add_weighted_edges_from(((*pair, rate) for pair, rate in edges.items()), "rate")
    neighbours = dict(graph.adjacency())

    def delays(person: int, susceptible: list[int]) -> tuple[dict[int, float], float]:
        period, own = rng.expovariate(model.gamma), neighbours[person]
        # Contacts after recovery are left out, which spares EoN the work of discarding them.
        contacts = {
            other: delay
            for other in susceptible
            if (delay := rng.expovariate(own[other]["rate"])) < period
        }
        delay = rng.expovariate(model.beta_g)
        while delay < period:
            other = (person + rng.randrange(1, POPULATION)) % POPULATION
            contacts[other] = min(delay, contacts.get(other, period))
            delay += rng.expovariate(model.beta_g)
        return contacts, period

    first_cases = rng.sample(range(POPULATION), FIRST_CASES)
    start = time.process_time()
    *_, recovered = EoN.fast_nonMarkov_SIR(
        graph, trans_and_rec_time_fxn=delays, initial_infecteds=first_cases
    )
    return time.process_time() - start, int(recovered[-1])


def _in_epiworld(model: ef.Model, edges: Edges, seed: int) -> tuple[float, int]:
    """The same, for no more days than the epidemic lasts."""
    from epiworldpy.epimodels import ModelSIR

    peer = ModelSIR("peer", FIRST_CASES / POPULATION, model.lambda_w, model.gamma)
    peer.agents_from_edgelist(*map(list, zip(*edges, strict=True)), POPULATION, False)
    peer.verbose_off()
    peer.run(400, seed)
    infectious = peer.get_db().get_hist_total()["counts"][1::3]
    taken = seconds(lambda: peer.run(int(np.flatnonzero(infectious)[-1]) + 1, seed))
    return taken, POPULATION - int(peer.get_db().get_today_total()["counts"][0])
