"""One epidemic in full: its trajectory, and who infected whom."""

from collections import defaultdict
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .. import checks
from ..model import Model
from ..randomness import starting_states
from .epidemic import INITIAL, ONSET, RECOVERY, WORKPLACE
from .setup import Setup
from .simulator import Simulator, bytes_per_person

_LAYERS = ("general", "household", "workplace", "school", "imported", "initial")  # by kind of event
_TABLE_BYTES_PER_PERSON = 800


def trace_epidemic(
    model: Model, population: int = 100_000, seed: int = 0, initial_infected: int = 1
) -> "Trace":
    """The first run of `simulate` with the same arguments, event by event."""
    setup = Setup(model, population, initial_infected).checked()
    population = setup.population
    seed = checks.integer("seed", seed, 0)
    checks.memory(
        f"tracing population={population:,}",
        population * (bytes_per_person(model, logged=True) + _TABLE_BYTES_PER_PERSON),
        "lower it, or use simulate",
    )
    simulator = Simulator(setup, logged=True)
    outcome = simulator.run(starting_states(seed, 1)[0])
    immune = population - outcome.final_size - int(simulator.snapshots()[1]["susceptible"][-1])
    structures = simulator.structures()
    return Trace(
        simulator.events(), structures, population, seed, immune if model.immune_share else None
    )


class Trace:
    """The record of one epidemic. Each of its two tables is built when first asked for."""

    def __init__(
        self,
        events: NDArray[Any],
        structures: dict[str, NDArray[np.uint32]],
        population: int,
        seed: int,
        immune: int | None,
    ) -> None:
        self._events, self._structures, self._population = events, structures, population
        self._seed, self._immune = seed, immune

    @cached_property
    def trajectory(self) -> pd.DataFrame:
        """`time`, and how many are `susceptible`, `exposed`, `infectious` and `recovered` then.

        There is a row for each time at which something happens. A model with immunity adds the
        column `immune`.
        """
        kind, time = self._events["kind"], self._events["time"]
        infected, onsets, recovered = (
            np.cumsum(counted) for counted in (kind <= INITIAL, kind == ONSET, kind == RECOVERY)
        )
        table = pd.DataFrame(
            {
                "time": time,
                "susceptible": self._population - (self._immune or 0) - infected,
                "exposed": infected - onsets,
                "infectious": onsets - recovered,
                "recovered": recovered,
            }
        )
        if self._immune is not None:
            table["immune"] = self._immune
        return table[np.append(time[1:] > time[:-1], True)].reset_index(drop=True)

    @cached_property
    def cases(self) -> pd.DataFrame:
        """A row per `person` infected, numbered in order of infection.

        `infector` is another person, or −1 for an initial case. `layer` is "general", "household",
        "workplace", "school" or "initial". Then come `infection_time`, `onset_time`,
        `recovery_time`, and the number and size of the person's `household` and `workplace`.
        Unless everybody works, `workplace` is any daytime place, and `place` tells its kind:
        "workplace", "school" or "none".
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
        sizes = np.concatenate(list(self._structures.values())).astype(np.int64)
        for layer, first in (("household", 0), ("workplace", len(self._structures["household"]))):
            table[layer] = infections[layer].astype(np.int64) - first
            table[f"{layer}_size"] = sizes[infections[layer]]
        if list(self._structures) != ["household", "workplace"]:
            ends = np.cumsum([len(each) for each in self._structures.values()])
            part = np.searchsorted(ends, infections["workplace"], side="right")
            table["place"] = np.array(list(self._structures))[part]
        return table

    def _infectors(self) -> list[int]:
        """Everybody infectious in the infecting group is as likely to be the source."""
        rng = np.random.default_rng([self._seed, 1])
        # Those who have recovered are dropped from a group only when picked.
        groups: defaultdict[tuple[int, int], list[int]] = defaultdict(list)
        recovered: set[int] = set()
        infectors = []
        for _, household, workplace, person, kind in self._events.tolist():
            own_groups = ((0, 0), (1, household), (2, workplace))
            if kind == ONSET:
                for key in own_groups:
                    groups[key].append(person)
            elif kind == RECOVERY:
                recovered.add(person)
            elif kind == INITIAL:
                infectors.append(-1)
            else:
                group = groups[own_groups[min(kind, WORKPLACE)]]
                while group[index := int(rng.random() * len(group))] in recovered:
                    group[index] = group[-1]
                    group.pop()
                infectors.append(group[index])
        return infectors
