"""One epidemic in full: its trajectory, and who infected whom."""

from collections import defaultdict
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .. import checks
from ..model import Model, check_model
from .kernel import INITIAL, ONSET, RECOVERY
from .randomness import starting_states
from .simulator import Simulator, bytes_per_person, check_run

_LAYERS = ("general", "household", "workplace", "initial")  # in the order of the kinds of event
_TABLE_BYTES_PER_PERSON = 800


def trace_epidemic(
    model: Model, population: int = 100_000, seed: int = 0, initial_infected: int = 1
) -> "Trace":
    """The first run of `simulate` with the same arguments, event by event."""
    check_model(model)
    population, initial_infected, seed = check_run(population, initial_infected, seed)
    checks.memory(
        f"tracing population={population:,}",
        population * (bytes_per_person(model, logged=True) + _TABLE_BYTES_PER_PERSON),
        "lower it, or use simulate",
    )
    simulator = Simulator(model, population, initial_infected, logged=True)
    simulator.run(starting_states(seed, 1)[0])
    return Trace(simulator.events(), simulator.structure_sizes(), population, seed)


class Trace:
    """The record of one epidemic. Each of its two tables is built when first asked for."""

    def __init__(
        self, events: NDArray[Any], sizes: list[NDArray[np.int64]], population: int, seed: int
    ) -> None:
        self._events, self._sizes, self._population, self._seed = events, sizes, population, seed

    @cached_property
    def trajectory(self) -> pd.DataFrame:
        """`time`, and how many are `susceptible`, `exposed`, `infectious` and `recovered` then.

        There is a row for each time at which something happens.
        """
        kind, time = self._events["kind"], self._events["time"]
        infected, onsets, recovered = (
            np.cumsum(counted) for counted in (kind <= INITIAL, kind == ONSET, kind == RECOVERY)
        )
        table = pd.DataFrame(
            {
                "time": time,
                "susceptible": self._population - infected,
                "exposed": infected - onsets,
                "infectious": onsets - recovered,
                "recovered": recovered,
            }
        )
        return table[np.append(time[1:] > time[:-1], True)].reset_index(drop=True)

    @cached_property
    def cases(self) -> pd.DataFrame:
        """A row per `person` infected, numbered in order of infection.

        `infector` is another person, or −1 for an initial case. `layer` is "general", "household",
        "workplace" or "initial". Then come `infection_time`, `onset_time`, `recovery_time`, and the
        number and size of the person's `household` and `workplace`.
        """
        events = self._events
        infections = events[events["kind"] <= INITIAL]
        table = pd.DataFrame(
            {
                "infector": self._infectors(),
                "layer": np.array(_LAYERS)[infections["kind"]],
                "infection_time": infections["time"],
            }
        ).rename_axis("person")
        for column, kind in (("onset_time", ONSET), ("recovery_time", RECOVERY)):
            chosen = events[events["kind"] == kind]
            table[column] = chosen["time"][np.argsort(chosen["person"])]
        for layer, sizes in zip(("household", "workplace"), self._sizes, strict=True):
            table[layer] = infections[layer].astype(np.int64)
            table[f"{layer}_size"] = sizes[infections[layer]]
        return table

    def _infectors(self) -> list[int]:
        """Everybody infectious in the infecting group is as likely to be the source."""
        rng = np.random.default_rng([self._seed, 1])
        # Those who have recovered are dropped from a group only when picked.
        groups: defaultdict[tuple[int, int], list[int]] = defaultdict(list)
        recovered: set[int] = set()
        infectors = []
        for _, person, household, workplace, kind in self._events.tolist():
            own_groups = ((0, 0), (1, household), (2, workplace))
            if kind == ONSET:
                for key in own_groups:
                    groups[key].append(person)
            elif kind == RECOVERY:
                recovered.add(person)
            elif kind == INITIAL:
                infectors.append(-1)
            else:
                group = groups[own_groups[kind]]
                while group[index := int(rng.random() * len(group))] in recovered:
                    group[index] = group[-1]
                    group.pop()
                infectors.append(group[index])
        return infectors
