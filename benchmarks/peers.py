"""Two other simulators on the same households and workplaces: EoN and epiworldpy."""

import itertools
import random
import sys
import time
from collections.abc import Iterator
from statistics import geometric_mean, mean, median

import numpy as np

import epifootprint as ef
from timing import FIRST_CASES, POPULATION, SCENARIOS, Rows, per_infection, scenario, seconds

Edges = dict[tuple[int, int], float]
_ROUNDS = 3


def against_eon() -> Rows:
    ratios = []
    for number in SCENARIOS:
        model, theirs, ours, sizes = scenario(number), [], [], []
        expected = ef.simulate(model, runs=100, initial_infected=FIRST_CASES)["final_size"]
        for seed in range(_ROUNDS):
            taken, size = _in_eon(model, _cliques(model, seed), seed)
            sizes.append(size)
            theirs.append(taken / size)
            ours.append(per_infection(model, runs=100))
        gap = abs(mean(sizes) - expected.mean()) / (expected.std() * (1 / _ROUNDS + 1 / 100) ** 0.5)
        if gap > 4:
            sys.exit(f"In scenario {number}, EoN infects {sizes} and we {expected.mean():.0f}.")
        ratios.append(median(theirs) / median(ours))
        yield (
            f"EoN, scenario {number}",
            f"{_side_by_side(theirs, ours)}. Final sizes are {gap:.1f} standard errors apart",
        )
    yield "EoN, geometric mean", f"{geometric_mean(ratios):.0f} times"


def against_epiworld() -> Rows:
    """Its SIR has one chance per day for every edge, and no general population."""
    model = scenario(1, lambda_h=0.02, lambda_w=0.02, beta_g=0, gamma=0.2)
    expected = ef.simulate(model, runs=20, initial_infected=FIRST_CASES)["final_size"].mean()
    theirs, ours, sizes = [], [], []
    for seed in range(_ROUNDS):
        taken, size = _in_epiworld(model, _cliques(model, seed), seed)
        sizes.append(size)
        theirs.append(taken / size)
        ours.append(per_infection(model, runs=100))
    yield (
        "epiworldpy",
        f"{_side_by_side(theirs, ours)}. It infects {mean(sizes):,.0f} and we {expected:,.0f}",
    )


def _side_by_side(theirs: list[float], ours: list[float]) -> str:
    slow, fast = median(theirs), median(ours)
    return f"{slow * 1e6:.1f} µs per infection, and we {fast * 1e9:.0f} ns: {slow / fast:.0f} times"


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
