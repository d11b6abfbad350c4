"""The memory of one epidemic, allocated once and used for run after run."""

import math
import threading
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..measures import SCALES, Measure
from ..model import Model
from ..refusals import Message, Refusal
from ..teleworking import leavers
from . import MAX_POPULATION, calendar, interventions, kernel
from . import epidemic as layout
from .epidemic import (
    GENERAL,
    HOUSEHOLD,
    IMPORTED,
    INITIAL,
    ONSET,
    RECOVERY,
    SCHOOL,
    WORKPLACE,
    Epidemic,
)
from .population import draw_census, plan_population, populate, size_law
from .schedule import Schedule, people_in
from .setup import Control, Outcome, Setup, Spread
from .tickets import TICKET_BLOCK

# Compiled code is deaf to Ctrl-C. This many steps take a tenth of a second at worst.
_STEPS_PER_CALL = 500_000
_FIRST_SNAPSHOTS, MAX_SNAPSHOTS = 512, 1 << 22
# A share is out of reach after so many attempts, or when they have infected so many populations.
_MOST_ATTEMPTS, _MOST_POPULATIONS = 2000, 30
_SMALL_POPULATION = 10_000  # below which attempts cost next to nothing


def bytes_per_person(
    model: Model, measures: Sequence[Measure] = (), *, logged: bool = False
) -> float:
    """What a `Simulator` allocates. A run touches less, since few are infectious at once."""
    total = 4.0 * layout.CASE_WORDS * (1 if model.mu is None else 2)
    if model.period_shape != 1:
        total += calendar.BYTES_PER_PERSON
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

    extra_columns: tuple[str, ...] = ()  # that end a `row`
    bytes_needed = staticmethod(bytes_per_person)

    def __init__(self, setup: Setup, *, step: float | None = None, logged: bool = False) -> None:
        self.setup = setup
        model, population, measures = setup.model, setup.population, setup.measures
        plan = plan_population(model, population, _has_teleworking(measures))
        self._parts, cohorts, pressure, self._rates, self._most_tickets = plan
        self._laws = [(part, size_law(part.sizes)) for part in self._parts.values() if part.people]
        self._census = np.zeros(len(cohorts), np.int64)

        seats, first_by_day = np.zeros(2, layout.SEATS), self._parts["household"].cohorts.stop
        seats["first_cohort"] = 0, first_by_day
        seats["last_cohort"] = first_by_day - 1, len(cohorts) - 1
        self._epidemic = Epidemic(
            stream=_own_cache_line(np.dtype(np.uint64)),
            state=np.zeros(1, layout.STATE),
            structures=np.empty(0, layout.STRUCTURE),
            cohorts=cohorts,
            seats=seats,
            slots=np.empty(0, np.uint32),
            pressure=pressure,
            snapshots=np.empty(_FIRST_SNAPSHOTS if step else 0, layout.SNAPSHOT),
            snapshot_step=step or 0.0,
            latent=model.mu is not None,
        )
        self._calendar = None
        if model.period_shape != 1:
            self._calendar = calendar.new_calendar(population, model.gamma, model.period_shape)
        self._log = np.empty(3 * population, layout.EVENT) if logged else None
        self._state = self._epidemic.state[0]
        self._teleworking: Measure | None = None  # the one that has sent people home
        self._control = Control(math.inf)

    def row(self, starting_state: np.uint64, cancelled: threading.Event) -> tuple[float, ...]:
        """The outcome of one run, and the times of its measures."""
        return *self.run(starting_state, cancelled), *self.schedule.times()

    def run(self, starting_state: np.uint64, cancelled: threading.Event | None = None) -> Outcome:
        """Run one epidemic, which depends on `starting_state` and on no earlier run."""
        setup = self.setup
        if setup.infected_so_far is None:
            self._renew(starting_state)
            origin = 0.0
        else:
            origin = self._reach(setup.infected_so_far, starting_state, cancelled)
        # The kernel's clock starts with the first cases. That of the schedule is 0 at `origin`.
        state, days = self._state, setup.days or math.inf
        state["count"][IMPORTED] = setup.imports > 0 or setup.present > 0
        self.schedule = Schedule(setup)
        self._teleworking, self._control = None, Control(0.0 if setup.steer else math.inf)
        while True:
            deadline = min(self.schedule.deadline, self._control.until, days)
            reason = self._advance(origin + deadline, self.schedule.trigger, cancelled)
            if reason == kernel.OVER or (reason == kernel.AT_DEADLINE and deadline == days):
                break
            if reason == kernel.AT_DEADLINE:
                self._follow_schedule(deadline, origin + deadline)
            else:
                self._follow_schedule(float(state["time"]) - origin, float(state["time"]))
        infected, peak_size, peak_time = state[["infected", "peak_size", "peak_time"]].item()
        duration = float(state["last_recovery"]) - origin if reason == kernel.OVER else days
        by_layer = state["infections"][:INITIAL].tolist()
        return Outcome(infected, peak_size, peak_time - origin, duration, *by_layer)

    def _advance(self, deadline: float, trigger: int, cancelled: threading.Event | None) -> int:
        """Run until the epidemic is OVER, AT_DEADLINE or AT_TRIGGER, and return which."""
        self._state["deadline"], self._state["trigger"] = deadline, trigger
        while True:
            reason = kernel.advance(self._epidemic, self._calendar, self._log, _STEPS_PER_CALL)
            if cancelled is not None and cancelled.is_set():
                raise InterruptedError
            if reason == kernel.SNAPSHOTS_FULL:
                self._make_room_for_snapshots()
            elif reason != kernel.OUT_OF_STEPS:
                return reason

    def _reach(
        self, share: float, starting_state: np.uint64, cancelled: threading.Event | None
    ) -> float:
        """Start epidemics until one infects this share. Pause it there, and return the time."""
        state, population = self._state, self.setup.population
        target, sizes = people_in(share, population), list[int]()
        most_infections = _MOST_POPULATIONS * max(population, _SMALL_POPULATION)
        while True:
            self._renew(starting_state)
            state["origin"] = math.inf  # no snapshots yet
            if self._advance(math.inf, target, cancelled) == kernel.AT_TRIGGER:
                break
            starting_state = self._epidemic.stream[0]
            sizes.append(int(state["infected"]))
            if len(sizes) == _MOST_ATTEMPTS or sum(sizes) > most_infections:
                raise Refusal(
                    Message(
                        "{infected_so_far:bare} = {:g} is out of reach: the largest of {:,} "
                        "epidemics infected {:.3g} of the population",
                        *(share, len(sizes), max(sizes) / population),
                    ),
                    "Lower it, or check that R_0 is above 1",
                    kind="out_of_reach",
                )
        origin = float(state["time"])
        if step := self._epidemic.snapshot_step:  # the same run again, now that they can be placed
            self._renew(starting_state)
            state["origin"], state["early_snapshots"] = origin, origin // step
            self._advance(math.inf, target, cancelled)
        return origin

    def events(self) -> NDArray[Any]:
        """The log of the last run, if the simulator keeps one."""
        assert self._log is not None
        return self._log[: self._state["events"]].copy()

    def snapshots(self) -> tuple[int, NDArray[Any]]:
        """Those of the last run, ending with its final state, and how many come before time 0."""
        state = self._state
        people = state["susceptible"], state["count"][ONSET], state["count"][RECOVERY]
        last = np.array([(*people, state["infections"])], layout.SNAPSHOT)
        taken = self._epidemic.snapshots[: state["snapshots"]]
        return int(state["early_snapshots"]), np.concatenate([taken, last])

    def structures(self) -> dict[str, NDArray[np.uint32]]:
        """The size of each structure of the last run, by part and in order."""
        cohorts = {name: self._epidemic.cohorts[part.cohorts] for name, part in self._parts.items()}
        return {name: np.repeat(own["size"], own["count"]) for name, own in cohorts.items()}

    def _renew(self, starting_state: np.uint64) -> None:
        """Draw a population, and make the arrays grow if it needs more than the last ones."""
        population, initial_infected = self.setup.population, self.setup.initial_infected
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
        tickets, cases = sum(lengths), layout.CASE_WORDS * population
        lengths[ONSET], lengths[RECOVERY] = cases * epidemic.latent, cases
        ends = np.cumsum(lengths)
        # Slots are looked at up to a bound, which may lie past the last that is ever filled.
        structures, slots = int(census.sum()), int(ends[-1]) + max(lengths) // 32 + 256
        if structures > len(epidemic.structures) or slots > len(epidemic.slots):
            self._epidemic = epidemic = epidemic._replace(
                structures=np.empty(structures * 11 // 10, layout.STRUCTURE),
                slots=np.empty(slots + tickets // 10, np.uint32),
            )
        epidemic.state.view(np.uint8).fill(0)
        state["base"], state["rate"] = ends - lengths, self._rates
        state["susceptible"], state["count"][INITIAL] = population, initial_infected
        state["count"][GENERAL] = state["bound"][GENERAL] = 1
        populate(epidemic)
        if self._calendar is not None:
            calendar.clear(self._calendar)
        self._immunise(population - initial_infected, self.setup.model.immune_share)

    def _immunise(self, people: int, chance: float) -> None:
        if chance:
            left = interventions.count_immunised(self._epidemic, people, chance)
            for done in range(0, left, _STEPS_PER_CALL):
                interventions.immunise(self._epidemic, min(left - done, _STEPS_PER_CALL))

    def _follow_schedule(self, time: float, kernel_time: float) -> None:
        """Bring people and rates into line with the measures that hold from `time` on."""
        state = self._state
        vaccinations = self.schedule.move_to(time, int(state["infected"]))
        holding, rates = self.schedule.holding, self._rates.copy()
        for kind, scale in zip((GENERAL, HOUSEHOLD, WORKPLACE, SCHOOL), SCALES, strict=True):
            rates[kind] *= math.prod(getattr(measure, scale) for measure in holding)
        if self.schedule.waiting_for is None:
            rates[IMPORTED] = self.setup.imports / self.setup.population
            state["count"][IMPORTED] = self.setup.imports > 0
        sending_home = [measure for measure in holding if measure.teleworking_rate]
        teleworking = max(sending_home, key=lambda each: each.teleworking_rate or 0, default=None)
        moved = teleworking is not self._teleworking
        if moved:
            self._move_workers(teleworking)
        for chance in vaccinations:
            self._immunise(int(state["susceptible"]), chance)
        if self.setup.steer:
            self._steer(self.setup.steer, time, rates)
        if moved or vaccinations or (rates != state["rate"]).any():
            # Waiting times have no memory, so the steps drawn at the old rates are dropped.
            state["time"], state["rate"], state["steps_taken"] = kernel_time, rates, state["steps"]

    def _steer(
        self, steer: Callable[[float, Spread], Control], time: float, rates: NDArray[np.float64]
    ) -> None:
        """Ask for a new control if one is due, and apply it to the `rates`."""
        state = self._state
        if time <= self.setup.present:  # these came from the rest of the general population
            state["infections"][GENERAL] += state["infections"][IMPORTED]
            state["infections"][IMPORTED] = 0
        if time >= self._control.until:
            items = np.zeros(SCHOOL + 1)
            interventions.count_pairs(self._epidemic, self._infectious_rows(), items)
            people = int(state["infected"]), int(state["count"][RECOVERY])
            self._control = steer(time, Spread(*people, (items * rates[: SCHOOL + 1]).tolist()))
        rates[[GENERAL, WORKPLACE, SCHOOL]] *= self._control.contacts
        rates[IMPORTED] += self._control.from_outside / max(int(state["susceptible"]), 1)

    def _infectious_rows(self) -> int:
        """Those that may hold a case. A calendar leaves gaps."""
        if self._calendar is None:
            return int(self._state["count"][RECOVERY])
        return int(self._calendar.desk["never_used"][0])

    def _move_workers(self, teleworking: Measure | None) -> None:
        """Bring back those who are at home, and send home those whom this measure asks."""
        at_work, away = self._parts["workplace"].cohorts, self._parts["away"].cohorts
        rows = self._infectious_rows()
        workplaces = int(self._census[at_work].sum())
        workforce = interventions.Workforce(at_work.start, away.start, workplaces, rows)
        if self._teleworking is not None:
            interventions.bring_back(self._epidemic, workforce)
        if teleworking is not None:
            policy = teleworking.strategy, teleworking.teleworking_rate
            leaving, share_tight = leavers(self.setup.model.workplaces, *policy)
            quotas = np.empty(workplaces, interventions.QUOTA)
            interventions.send_home(self._epidemic, workforce, leaving, share_tight, quotas)
        self._teleworking = teleworking

    def _make_room_for_snapshots(self) -> None:
        snapshots = self._epidemic.snapshots
        if len(snapshots) >= MAX_SNAPSHOTS:
            raise Refusal(
                f"step must be longer: at {self._epidemic.snapshot_step:g}, one run has more than "
                f"{MAX_SNAPSHOTS:,} rows",
                kind="too_large",
            )
        self._epidemic = self._epidemic._replace(snapshots=np.tile(snapshots, 2))


def _has_teleworking(measures: Sequence[Measure]) -> bool:
    return any(measure.teleworking_rate for measure in measures)


def _own_cache_line(dtype: np.dtype[Any]) -> NDArray[Any]:
    """One zeroed item, padded so that no other thread writes next to it."""
    padding = 128 // dtype.itemsize + 1
    return np.zeros(2 * padding + 1, dtype)[padding : padding + 1]
