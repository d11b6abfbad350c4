"""The exact law of an epidemic among a few people, from the full Markov chain.

A Gamma period must have a whole shape, and is then a chain of exponential stages. Results are
P(final size = 1…N), the mean infections in the four layers, and the mean duration.
"""

import math
from collections import Counter
from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations, permutations, product

import numpy as np
from scipy.linalg import expm

from .plain_simulator import daytime_parts, scaled

IMMUNE, SUSCEPTIBLE, EXPOSED, RECOVERED = -3, -2, -1, 0  # from 1 up: infectious stages left
_LAYERS = {"workplace": 2, "school": 3, "none": 2}


def size_sequences(sizes, people):
    """Each list of structure sizes with its chance. The last structure is cut short to fit."""
    if people == 0:
        yield (), 1.0
        return
    for size, share in sizes.items():
        for rest, chance in size_sequences(sizes, people - min(size, people)):
            yield (min(size, people), *rest), share * chance


def _partitions(parts, shuffled):
    """The law of who is with whom, as each person's kind of structure and set of companions."""
    law, people = Counter(), sum(count for _, _, count in parts)
    orders = list(permutations(range(people))) if shuffled else [range(people)]
    for drawn in product(*(size_sequences(sizes, count) for _, sizes, count in parts)):
        labels = [
            (kind, number)
            for (kind, _, _), (sequence, _) in zip(parts, drawn, strict=True)
            for number, size in enumerate(sorted(sequence))
            for _ in range(size)
        ]
        for order in orders:
            own = [labels[place] for place in order]
            companions = tuple(
                (mine[0], tuple(j for j in range(people) if own[j] == mine)) for mine in own
            )
            law[companions] += math.prod(chance for _, chance in drawn) / len(orders)
    return law


def exact_means(model, people, measure=None, cap=None):
    """From one case. A measure has both its dates, and `cap` is how many it keeps at work."""
    stages, total = int(model.period_shape), np.zeros(people + 5)
    starts = {
        tuple(stages if j == first else SUSCEPTIBLE for j in range(people)): 1 / people
        for first in range(people)
    }
    starts = _immunised(starts, model.immune_share)
    for (homes, places), chance in _populations(model, people).items():
        chain, law, gained = _Chain(model, homes, places), starts, 0
        if measure:
            law, gained = _through_measure(chain, starts, measure, cap or people)
        gained += sum(share * chain.to_the_end(state) for state, share in law.items())
        total += chance * gained
    return total


def exact_means_with_imports(model, people, imports, days):
    """From no case: P(0…N infected by that day), and the mean infections by layer and imported."""
    total = np.zeros(people + 6)
    starts = _immunised({(SUSCEPTIBLE,) * people: 1}, model.immune_share)
    for (homes, places), chance in _populations(model, people).items():
        law, gained = _Chain(model, homes, places, imports).for_a_time(starts, days)
        for state, share in law.items():
            total[sum(x >= EXPOSED for x in state)] += chance * share
        total[people + 1 : -1] += chance * gained[people:-1]
    total[-1] = total[: people + 1] @ np.arange(people + 1) - total[people + 1 : -1].sum()
    return total


def _populations(model, people):
    """The law of both partitions. Those that differ only in people's numbers count as one."""
    law, twin_of = Counter(), {}
    households = _partitions([("household", model.households, people)], shuffled=False)
    by_day = _partitions(daytime_parts(model, people), shuffled=True)
    for pair in product(households, by_day):
        if pair not in twin_of:
            for order in permutations(range(people)):
                twin_of[tuple(_renumbered(layer, order) for layer in pair)] = pair
        law[twin_of[pair]] += households[pair[0]] * by_day[pair[1]]
    return law


def _renumbered(layer, order):
    return tuple((layer[j][0], tuple(sorted(map(order.index, layer[j][1])))) for j in order)


def _through_measure(chain, law, measure, cap):
    law, gained = chain.for_a_time(law, measure.start)
    law, after = _immunised(law, measure.vaccinate), Counter()
    offices = {members for kind, members in chain.places if kind == "workplace"}
    choices = list(product(*(combinations(each, max(len(each) - cap, 0)) for each in offices)))
    for choice in choices:
        away = set().union(*choice)
        places = [
            (kind, (j,) if j in away else tuple(set(members) - away))
            for j, (kind, members) in enumerate(chain.places)
        ]
        meanwhile = replace(chain, model=scaled(chain.model, [measure]), places=places)
        own_law, own_gain = meanwhile.for_a_time(law, measure.end - measure.start)
        gained += own_gain / len(choices)
        after.update({state: share / len(choices) for state, share in own_law.items()})
    return after, gained


def _immunised(law, chance):
    after = Counter()
    fates = [(IMMUNE, chance), (SUSCEPTIBLE, 1 - chance)]
    for state, share in law.items():
        for each in product(*(fates if x == SUSCEPTIBLE else [(x, 1)] for x in state)):
            after[tuple(x for x, _ in each)] += share * math.prod(p for _, p in each)
    return +after


@dataclass
class _Chain:
    model: object
    homes: tuple
    places: tuple
    imports: float = 0

    def __post_init__(self):
        self.unit = np.eye(len(self.homes) + 5)
        self.to_the_end = cache(self._to_the_end)

    def _changes(self, state):
        """The rate, the person, their next status, and the layer if it is an infection."""
        model, stages = self.model, int(self.model.period_shape)
        infected = stages if model.mu is None else EXPOSED
        for person, status in enumerate(state):
            if status == SUSCEPTIBLE:
                general = model.beta_g * sum(x > 0 for x in state) / (len(state) - 1)
                yield general, person, infected, 0
                yield self.imports / len(state), person, infected, None
                (_, home), (kind, place) = self.homes[person], self.places[person]
                at_home = model.lambda_h / max(len(home) - 1, 1) ** model.household_dilution
                by_day = model.lambda_s if kind == "school" else model.lambda_w
                for layer, rate, group in ((1, at_home, home), (_LAYERS[kind], by_day, place)):
                    cases = sum(state[j] > 0 for j in group)
                    yield rate * cases**model.infection_exponent, person, infected, layer
            elif status == EXPOSED:
                yield model.mu, person, stages, None
            elif status > 0:
                yield model.gamma * stages, person, status - 1, None

    def _moves(self, state):
        """The rate of each next state, and the rates at which the results grow."""
        following, gains = Counter(), np.zeros(len(self.unit))
        for rate, person, status, layer in self._changes(state):
            following[(*state[:person], status, *state[person + 1 :])] += rate
            gains[-1] = 1 if rate else gains[-1]
            if layer is not None:
                gains[len(state) + layer] += rate
        return +following, gains

    def _to_the_end(self, state):
        following, gains = self._moves(state)
        if not following:
            return self.unit[state.count(RECOVERED) - 1]
        onward = sum(rate * self.to_the_end(other) for other, rate in following.items())
        return (gains + onward) / following.total()

    def for_a_time(self, law, time):
        """The law of the state after this time, and what the results have gained."""
        moves, waiting = {}, list(law)
        while waiting:
            if (state := waiting.pop()) not in moves:
                moves[state] = self._moves(state)
                waiting += moves[state][0]
        index, count = {state: n for n, state in enumerate(moves)}, len(moves)
        generator = np.zeros((count + len(self.unit),) * 2)
        for state, (following, gains) in moves.items():
            row = generator[index[state]]
            row[[index[other] for other in following]] = list(following.values())
            row[index[state]], row[count:] = -following.total(), gains
        after = np.array([law.get(state, 0) for state in moves]) @ expm(generator * time)[:count]
        return dict(zip(moves, after[:count], strict=True)), after[count:]
