"""The memory of one epidemic, allocated once and used for run after run."""

import math
import threading
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import checks
from ..measures import SCALES, Measure
from ..model import Model
from ..teleworking import leavers
from . import MAX_POPULATION, calendar, interventions, kernel
from . import epidemic as layout
from .epidemic import GENERAL, HOUSEHOLD, INITIAL, ONSET, RECOVERY, SCHOOL, WORKPLACE, Epidemic
from .population import draw_census, plan_population, populate, size_law
from .schedule import Schedule
from .tickets import TICKET_BLOCK

# Compiled code is deaf to Ctrl-C. This many steps take a tenth of a second at worst.
_STEPS_PER_CALL = 500_000
_FIRST_SNAPSHOTS, MAX_SNAPSHOTS = 512, 1 << 22


class Outcome(NamedTuple):
    """What is kept of one run. Sizes are numbers of people."""

    final_size: int
    peak_size: int
    peak_time: float
    duration: float
    infections_general: int
    infections_household: int
    infections_workplace: int
    infections_school: int


def check_run(population: int, initial_infected: int) -> tuple[int, int]:
    """Return the two arguments that every kind of run takes, as integers."""
    population = checks.integer("population", population, 1, MAX_POPULATION)
    return population, checks.integer("initial_infected", initial_infected, 1, population)


def bytes_per_person(
    model: Model, measures: Sequence[Measure] = (), *, logged: bool = False
) -> float:
    """What a `Simulator` allocates. A run touches less, since few are infectious at once."""
    total = 4.0 * layout.CASE_WORDS * (1 if model.mu is None else 2)
    if model.period_shape != 1:
        total += calendar.ENTRY.itemsize + 8
    if logged:
        total += 3 * layout.EVENT.itemsize
    parts, *_, most_tickets = plan_population(model, MAX_POPULATION, _has_teleworking(measures))
    per_structure = layout.STRUCTURE.itemsize + 4 * most_tickets.sum(axis=0)
    for part in parts.values():
        share = parts["workplace" if part.name == "away" else part.name].people / MAX_POPULATION
        sizes = part.sizes
        each = float(sizes.shares @ per_structure[part.cohorts][sizes.support])
        total += 1.1 * share * each / sizes.mean
    return total


class Simulator:
    """Runs epidemics of one model, each in a new population. One thread uses it at a time."""

    def __init__(
        self,
        model: Model,
        population: int,
        initial_infected: int = 1,
        measures: Sequence[Measure] = (),
        *,
        step: float | None = None,
        logged: bool = False,
    ) -> None:
        self._model, self._population, self._measures = model, population, measures
        self._initial_infected = initial_infected
        plan = plan_population(model, population, _has_teleworking(measures))
        self._parts, cohorts, pressure, self._rates, self._most_tickets = plan
        self._laws = [(part, size_law(part.sizes)) for part in self._parts.values() if part.people]
        self._census = np.zeros(len(cohorts), np.int64)

        seats, first_by_day = np.zeros(2, layout.SEATS), self._parts["household"].cohorts.stop
        seats["first_cohort"] = 0, first_by_day
        seats["last_cohort"] = first_by_day - 1, len(cohorts) - 1
        booked = 0 if model.period_shape == 1 else population + calendar.SHORTEST_YEAR
        self._epidemic = Epidemic(
            stream=_own_cache_line(np.dtype(np.uint64)),
            state=np.zeros(1, layout.STATE),
            structures=np.empty(0, layout.STRUCTURE),
            cohorts=cohorts,
            seats=seats,
            slots=np.empty(0, np.uint32),
            pressure=pressure,
            calendar=calendar.Calendar(
                entries=np.empty(booked, calendar.ENTRY),
                days=np.empty(booked, np.uint32),
                heap=np.empty(booked, np.uint32),
                desk=_own_cache_line(calendar.DESK),
                gamma=model.gamma,
            ),
            log=np.empty(3 * population if logged else 0, layout.EVENT),
            snapshots=np.empty(_FIRST_SNAPSHOTS if step else 0, layout.SNAPSHOT),
            snapshot_step=step or 0.0,
            latent=model.mu is not None,
            memoryless=model.period_shape == 1,
            period_shape=model.period_shape,
        )
        self._state = self._epidemic.state[0]
        self._teleworking: Measure | None = None  # the one that has sent people home

    def run(self, starting_state: np.uint64, cancelled: threading.Event | None = None) -> Outcome:
        """Run one epidemic, which depends on `starting_state` and on no earlier run."""
        self._renew(starting_state)
        self._immunise(self._population - self._initial_infected, self._model.immune_share)
        state = self._state
        self.schedule, self._teleworking = Schedule(self._measures, self._population), None
        while True:
            state["deadline"], state["trigger"] = self.schedule.deadline, self.schedule.trigger
            reason = kernel.advance(self._epidemic, _STEPS_PER_CALL)
            if reason == kernel.OVER:
                break
            if cancelled is not None and cancelled.is_set():
                raise InterruptedError
            if reason == kernel.SNAPSHOTS_FULL:
                self._make_room_for_snapshots()
            elif reason != kernel.OUT_OF_STEPS:
                self._follow_schedule(state["deadline" if reason == kernel.AT_DEADLINE else "time"])
        totals = state[["infected", "peak_size", "peak_time", "last_recovery"]].item()
        return Outcome(*totals, *state["infections"][:INITIAL].tolist())

    def events(self) -> NDArray[Any]:
        """The log of the last run, if the simulator keeps one."""
        return self._epidemic.log[: self._state["events"]].copy()

    def snapshots(self) -> NDArray[Any]:
        """Those of the last run, up to the first at which it is over."""
        last = np.array(
            [(self._state["susceptible"], 0, 0, self._state["infections"])], layout.SNAPSHOT
        )
        return np.concatenate([self._epidemic.snapshots[: self._state["snapshots"]], last])

    def structures(self) -> dict[str, NDArray[np.uint32]]:
        """The size of each structure of the last run, by part and in order."""
        cohorts = {name: self._epidemic.cohorts[part.cohorts] for name, part in self._parts.items()}
        return {name: np.repeat(own["size"], own["count"]) for name, own in cohorts.items()}

    def _renew(self, starting_state: np.uint64) -> None:
        """Draw a population, and make the arrays grow if it needs more than the last ones."""
        epidemic, census, state = self._epidemic, self._census, self._state
        epidemic.stream[0] = starting_state
        for part, law in self._laws:
            draw_census(epidemic.stream, law, part.people, census[part.cohorts])
        epidemic.cohorts["seats"] = epidemic.cohorts["size"]
        if "away" in self._parts:
            census[self._parts["away"].cohorts] = census[self._parts["workplace"].cohorts]
            epidemic.cohorts["seats"][self._parts["away"].cohorts] = 0
        epidemic.cohorts["count"] = census

        # By kind, with room to write a block of tickets after the last item.
        lengths = (self._most_tickets @ census + 1 + TICKET_BLOCK).tolist()
        tickets, cases = sum(lengths), layout.CASE_WORDS * self._population
        lengths[ONSET], lengths[RECOVERY] = cases * epidemic.latent, cases
        ends = np.cumsum(lengths)
        # Slots are looked at up to a ceiling, which may lie past the last that is ever filled.
        structures, slots = int(census.sum()), int(ends[-1]) + max(lengths) // 32 + 256
        if structures > len(epidemic.structures) or slots > len(epidemic.slots):
            self._epidemic = epidemic = epidemic._replace(
                structures=np.empty(structures * 11 // 10, layout.STRUCTURE),
                slots=np.empty(slots + tickets // 10, np.uint32),
            )
        epidemic.state.view(np.uint8).fill(0)
        state["base"], state["rate"] = ends - lengths, self._rates
        state["susceptible"], state["count"][INITIAL] = self._population, self._initial_infected
        state["count"][GENERAL] = state["ceiling"][GENERAL] = 1
        populate(epidemic)

    def _immunise(self, people: int, chance: float) -> None:
        if chance:
            left = interventions.count_immunised(self._epidemic, people, chance)
            for done in range(0, left, _STEPS_PER_CALL):
                interventions.immunise(self._epidemic, min(left - done, _STEPS_PER_CALL))

    def _follow_schedule(self, time: float) -> None:
        """Bring people and rates into line with the measures that hold from `time` on."""
        epidemic, state = self._epidemic, self._state
        begun = self.schedule.move_to(float(time), int(state["infected"]))
        holding, rates = self.schedule.holding, self._rates.copy()
        for kind, scale in zip((GENERAL, HOUSEHOLD, WORKPLACE, SCHOOL), SCALES, strict=True):
            rates[kind] *= math.prod(getattr(measure, scale) for measure in holding)
        teleworking = next((measure for measure in holding if measure.teleworking_rate), None)
        moved = teleworking is not self._teleworking
        if not (moved or any(each.vaccinate for each in begun) or any(rates != state["rate"])):
            return

        # Waiting times have no memory, so the steps that were drawn at the old rates are dropped.
        state["time"], state["rate"], state["next_step"] = time, rates, state["steps"]
        if moved:
            at_work, away = (self._parts[name].cohorts.start for name in ("workplace", "away"))
            if self._teleworking is not None:
                interventions.bring_back(epidemic, at_work, away)
            if teleworking is not None:
                policy = teleworking.strategy, teleworking.teleworking_rate
                leaving, share_tight = leavers(self._model.workplaces, *policy)
                interventions.send_home(epidemic, at_work, away, leaving, share_tight)
            self._teleworking = teleworking
        for measure in begun:
            self._immunise(int(state["susceptible"]), measure.vaccinate)

    def _make_room_for_snapshots(self) -> None:
        snapshots = self._epidemic.snapshots
        if len(snapshots) >= MAX_SNAPSHOTS:
            raise ValueError(
                f"step must be longer: at {self._epidemic.snapshot_step:g}, one run has more than "
                f"{MAX_SNAPSHOTS:,} rows"
            )
        self._epidemic = self._epidemic._replace(snapshots=np.tile(snapshots, 2))


def _has_teleworking(measures: Sequence[Measure]) -> bool:
    return any(measure.teleworking_rate for measure in measures)


def _own_cache_line(dtype: np.dtype[Any]) -> NDArray[Any]:
    """One zeroed item, padded so that no other thread writes next to it."""
    padding = 128 // dtype.itemsize + 1
    return np.zeros(2 * padding + 1, dtype)[padding : padding + 1]
