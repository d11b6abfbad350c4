"""The memory of one epidemic, allocated once and used for run after run."""

import threading
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import checks
from ..model import Model
from ..sizes import Sizes
from . import MAX_POPULATION, calendar, kernel, layer
from .population import draw_census, size_law
from .randomness import Stream

# Compiled code is deaf to Ctrl-C. This many steps take a tenth of a second at worst.
_STEPS_PER_CALL = 500_000


class Outcome(NamedTuple):
    """What is kept of one run. Sizes are numbers of people."""

    final_size: int
    peak_size: int
    peak_time: float
    duration: float
    infections_general: int
    infections_household: int
    infections_workplace: int


def check_run(population: int, initial_infected: int, seed: int) -> tuple[int, int, int]:
    """Return the three arguments that every kind of run takes, as integers."""
    population = checks.integer("population", population, 1, MAX_POPULATION)
    return (
        population,
        checks.integer("initial_infected", initial_infected, 1, population),
        checks.integer("seed", seed, 0),
    )


def bytes_per_person(model: Model, *, logged: bool = False) -> float:
    """What a `Simulator` allocates. A run touches less, since few are infectious at once."""
    total = 12.0 * (1 if model.mu is None else 2)
    if model.period_shape != 1:
        total += calendar.ENTRY.itemsize + 8
    if logged:
        total += 3 * kernel.EVENT.itemsize
    for sizes, rate in model.layers:
        tickets = layer.most_tickets(sizes.max_size, layer.ticket_unit(sizes, rate, model.gamma))
        per_structure = layer.STRUCTURE.itemsize + 4 * float(sizes.shares @ tickets[sizes.support])
        total += 4 + per_structure / sizes.mean
    return total


class Simulator:
    """Runs epidemics of one model, each in a new population. One thread uses it at a time."""

    def __init__(
        self, model: Model, population: int, initial_infected: int = 1, *, logged: bool = False
    ) -> None:
        self._layers = [_LayerMemory(model, *each, population) for each in model.layers]
        booked = 0 if model.period_shape == 1 else population + calendar.SHORTEST_YEAR
        self._epidemic = kernel.Epidemic(
            stream=_own_cache_line(np.dtype(np.uint64)),
            state=_own_cache_line(kernel.STATE),
            households=self._layers[0].layer,
            workplaces=self._layers[1].layer,
            exposed=np.empty((0 if model.mu is None else population, 3), np.uint32),
            infectious=np.empty((population, 3), np.uint32),
            calendar=calendar.Calendar(
                entries=np.empty(booked, calendar.ENTRY),
                days=np.empty(booked, np.uint32),
                heap=np.empty(booked, np.uint32),
                desk=_own_cache_line(calendar.DESK),
                gamma=model.gamma,
            ),
            log=np.empty(3 * population if logged else 0, kernel.EVENT),
            population=population,
            initial_infected=initial_infected,
            general_rate=model.beta_g / max(population - 1, 1),
            mu=model.mu or 0.0,
            gamma=model.gamma,
            period_shape=model.period_shape,
        )

    def run(self, starting_state: np.uint64, cancelled: threading.Event | None = None) -> Outcome:
        """Run one epidemic, which depends on `starting_state` and on no earlier run."""
        self._epidemic.stream[0] = starting_state
        self._epidemic.state[0] = 0
        households, workplaces = (each.renew(self._epidemic.stream) for each in self._layers)
        epidemic = self._epidemic._replace(households=households, workplaces=workplaces)
        self._epidemic = epidemic
        while not kernel.advance(epidemic, _STEPS_PER_CALL):
            if cancelled is not None and cancelled.is_set():
                raise InterruptedError
        time, infected, _, _, peak_size, peak_time, infections, _ = epidemic.state.item()
        return Outcome(infected, peak_size, peak_time, time, *infections[: kernel.INITIAL].tolist())

    def events(self) -> NDArray[Any]:
        """The log of the last run, if the simulator keeps one."""
        return self._epidemic.log[: self._epidemic.state["events"][0]].copy()

    def structure_sizes(self) -> list[NDArray[np.int64]]:
        """The size of each household, then of each workplace, in the last run."""
        return [np.repeat(np.arange(len(each.census)), each.census) for each in self._layers]


class _LayerMemory:
    """A layer whose arrays grow when a population happens to need more than the last ones."""

    def __init__(self, model: Model, sizes: Sizes, rate: float, population: int) -> None:
        unit = layer.ticket_unit(sizes, rate, model.gamma)
        self._law = size_law(sizes)
        self._most_tickets = layer.most_tickets(sizes.max_size, unit)
        self.census = np.zeros(sizes.max_size + 1, np.int64)
        self.layer = layer.Layer(
            structures=np.empty(0, layer.STRUCTURE),
            seats=np.empty(population, np.uint32),
            tickets=np.empty(0, np.uint32),
            tally=_own_cache_line(layer.TALLY),
            pressure=np.array(
                [i**model.infection_exponent / unit for i in range(len(self.census))]
            ),
            ticket_rate=rate * unit,
        )

    def renew(self, stream: Stream) -> layer.Layer:
        draw_census(stream, self._law, len(self.layer.seats), self.census)
        structures = int(self.census.sum())
        tickets = int(self.census @ self._most_tickets) + layer.TICKET_BLOCK
        if structures > len(self.layer.structures) or tickets > len(self.layer.tickets):
            self.layer = self.layer._replace(
                structures=np.empty(structures * 11 // 10, layer.STRUCTURE),
                tickets=np.empty(tickets * 11 // 10, np.uint32),
            )
        layer.populate(stream, self.layer, self.census)
        return self.layer


def _own_cache_line(dtype: np.dtype[Any]) -> NDArray[Any]:
    """One zeroed item, padded so that no other thread writes next to it."""
    padding = 128 // dtype.itemsize + 1
    return np.zeros(2 * padding + 1, dtype)[padding : padding + 1]
