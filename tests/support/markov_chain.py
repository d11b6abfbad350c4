"""The exact law of an epidemic among a few people, from the full Markov chain."""

from collections import Counter
from functools import cache
from itertools import permutations

import numpy as np

SUSCEPTIBLE, EXPOSED, RECOVERED = -2, -1, 0  # from 1 up: the infectious stages that are left


def size_sequences(sizes, people):
    """Each list of structure sizes with its chance. The last structure is cut short to fit."""
    if people == 0:
        yield (), 1.0
        return
    for size, share in sizes.items():
        for rest, chance in size_sequences(sizes, people - min(size, people)):
            yield (min(size, people), *rest), share * chance


def _partitions(sizes, people, shuffled):
    """The law of who is with whom, as each person's set of companions."""
    law = Counter()
    orders = list(permutations(range(people))) if shuffled else [range(people)]
    for sequence, chance in size_sequences(sizes, people):
        labels = np.repeat(range(len(sequence)), sorted(sequence)).tolist()
        for order in orders:
            own = [labels[place] for place in order]
            companions = tuple(tuple(j for j in range(people) if own[j] == mine) for mine in own)
            law[companions] += chance / len(orders)
    return law


def exact_means(model, people):
    """P(final size = 1…N), the mean infections by layer and the mean duration, from one case.

    A Gamma period must have a whole shape, and is then a chain of exponential stages.
    """
    stages, total = int(model.period_shape), np.zeros(people + 4)
    for homes, home_chance in _partitions(model.households, people, shuffled=False).items():
        for offices, office_chance in _partitions(model.workplaces, people, shuffled=True).items():
            solve = _solver(model, homes, offices)
            for first in range(people):
                start = tuple(stages if j == first else SUSCEPTIBLE for j in range(people))
                total += home_chance * office_chance / people * solve(start)
    return total


def _solver(model, homes, offices):
    people, stages = len(homes), int(model.period_shape)
    unit = np.eye(people + 4)

    def moves(state):
        """The rate, the person, their next status, and the layer if it is an infection."""
        infected = stages if model.mu is None else EXPOSED
        for person, status in enumerate(state):
            if status == SUSCEPTIBLE:
                yield model.beta_g * sum(x > 0 for x in state) / (people - 1), person, infected, 0
                for layer, rate, group in (
                    (1, model.lambda_h, homes),
                    (2, model.lambda_w, offices),
                ):
                    cases = sum(state[j] > 0 for j in group[person])
                    yield rate * cases**model.infection_exponent, person, infected, layer
            elif status == EXPOSED:
                yield model.mu, person, stages, None
            elif status > 0:
                yield model.gamma * stages, person, status - 1, None

    @cache
    def solve(state):
        total, values = 0.0, unit[-1].copy()
        for rate, person, status, layer in moves(state):
            if rate > 0:
                total += rate
                values += rate * solve((*state[:person], status, *state[person + 1 :]))
                if layer is not None:
                    values[people + layer] += rate
        return values / total if total else unit[state.count(RECOVERED) - 1]

    return solve
