"""The same SIR model in EoN, the peer that the simulator is timed against."""

import itertools
import random
import time
from collections.abc import Iterator

import EoN
import networkx as nx
import numpy as np

import epifootprint as ef


def contact_graph(model: ef.Model, population: int, rng: np.random.Generator) -> nx.Graph:
    """Households and workplaces as cliques. An edge carries the sum of their rates."""
    graph = nx.empty_graph(population)
    for sizes, rate in model.layers:
        for members in _structures(sizes, population, rng):
            for pair in itertools.combinations(members, 2):
                earlier = graph.edges[pair]["rate"] if graph.has_edge(*pair) else 0.0
                graph.add_edge(*pair, rate=earlier + rate)
    return graph


def _structures(sizes: ef.Sizes, population: int, rng: np.random.Generator) -> Iterator[list[int]]:
    ends = np.cumsum(rng.choice(sizes.support, population, p=sizes.shares))
    for members in np.split(rng.permutation(population), ends[ends < population]):
        yield members.tolist()


def timed_epidemic(model: ef.Model, graph: nx.Graph, initial: int, seed: int) -> tuple[float, int]:
    """The seconds that EoN takes for one epidemic on a ready graph, and its final size."""
    rng, population = random.Random(seed), len(graph)
    neighbours = dict(graph.adjacency())

    def delays(person: int, susceptible: list[int]) -> tuple[dict[int, float], float]:
        period, edges = rng.expovariate(model.gamma), neighbours[person]
        # Contacts after recovery are left out, which spares EoN the work of discarding them.
        contacts = {
            other: delay
            for other in susceptible
            if (delay := rng.expovariate(edges[other]["rate"])) < period
        }
        delay = rng.expovariate(model.beta_g)
        while delay < period:
            other = (person + rng.randrange(1, population)) % population
            contacts[other] = min(delay, contacts.get(other, period))
            delay += rng.expovariate(model.beta_g)
        return contacts, period

    first_cases = rng.sample(range(population), initial)
    start = time.perf_counter()
    *_, recovered = EoN.fast_nonMarkov_SIR(
        graph, trans_and_rec_time_fxn=delays, initial_infecteds=first_cases
    )
    return time.perf_counter() - start, int(recovered[-1])
