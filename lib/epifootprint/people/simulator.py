"""A run that is handed over to explicit people when the first measure that needs them begins."""

import math
import threading
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..core.measures import SCALES, Measure, needs_people
from ..core.model import Model, daytime_layer
from ..core.simulation import calendar
from ..core.simulation import epidemic as counted
from ..core.simulation import kernel as first_kernel
from ..core.simulation.setup import Setup
from ..core.simulation.simulator import Simulator
from . import prevalence
from .crowd import Crowd
from .handover import hand_over
from .prevalence import Times

# Measured at the peak of runs in which most people are at home at once. Somebody without a place
# counts as a place of one.
_BYTES_PER_PERSON, _BYTES_PER_PLACE = 100, 30
_STEPS_PER_CALL = 50_000
_EVENTS_PER_CALL = 3 * (_STEPS_PER_CALL + 2 * counted.LONGEST_BLOCK)  # and the calendar's entries


class PeopleSimulator(Simulator):
    """Until the handover it is the first simulator, and draws the same random numbers.

    It then keeps that one's schedule and counts, and its `Crowd` does all that concerns people.
    """

    extra_columns = ("home_days", "home_peak", "absent_work_days", "absent_school_days")

    @staticmethod
    def bytes_needed(
        model: Model, measures: Sequence[Measure] = (), *, logged: bool = False
    ) -> float:
        """The first simulator's arrays are given up before the people are made."""
        recoveries = counted.EVENT.itemsize * (model.period_shape != 1)
        places = sum(group.share / group.sizes.mean for group in daytime_layer(model))
        of_people = _BYTES_PER_PERSON + _BYTES_PER_PLACE * places
        return max(Simulator.bytes_needed(model, measures) + recoveries, of_people)

    def __init__(self, setup: Setup, *, step: float | None = None) -> None:
        super().__init__(setup, step=step)
        self._crowd: Crowd | None = None
        self._onsets: list[NDArray[Any]] = []  # recent ones, since those cases may yet be found
        self._log = np.empty(0, counted.EVENT)

    def row(self, starting_state: np.uint64, cancelled: threading.Event) -> tuple[float, ...]:
        outcome, crowd = self.run(starting_state, cancelled), self._crowd
        if crowd is None:
            return *outcome, *self.schedule.times(), 0.0, 0, 0.0, 0.0
        costs, cases = crowd.costs(self._origin + outcome.duration), crowd.into_cases()
        horizon = self._origin + (self.setup.days or math.inf)
        self._count_cases(*cases, horizon)
        peak_size, peak_time = prevalence.peak(*cases, self._handed_over, horizon)
        if peak_size > outcome.peak_size:
            outcome = outcome._replace(peak_size=peak_size, peak_time=peak_time - self._origin)
        return *outcome, *self.schedule.times(), *costs

    def _count_cases(self, onsets: Times, recoveries: Times, horizon: float) -> None:
        """Fill in the exposed and the infectious of the snapshots since the handover."""
        state, counts = self._state, self._state["count"]
        counts[counted.ONSET] = np.count_nonzero(onsets > horizon)
        counts[counted.RECOVERY] = np.count_nonzero(recoveries > horizon) - counts[counted.ONSET]
        rows = self._epidemic.snapshots[self._first_snapshot : state["snapshots"]]
        if len(rows):
            grid = (
                self._snapshot_time(self._first_snapshot),
                self._epidemic.snapshot_step,
                len(rows),
            )
            begun, over = (prevalence.so_far(each, *grid) for each in (onsets, recoveries))
            not_yet_infected = int(state["infected"]) - rows["infections"].sum(axis=1, dtype=int)
            rows["exposed"], rows["infectious"] = (
                len(onsets) - not_yet_infected - begun,
                begun - over,
            )

    def _renew(self, starting_state: np.uint64) -> None:
        model, self._crowd, self._onsets = self.setup.model, None, []
        if model.period_shape != 1 and self._calendar is None:
            population = self.setup.population
            self._calendar = calendar.new_calendar(population, model.gamma, model.period_shape)
        super()._renew(starting_state)

    def _advance(self, deadline: float, trigger: int, cancelled: threading.Event | None) -> int:
        while True:
            if self._crowd is None:
                reason = self._advance_counts(deadline, trigger)
            else:
                reason = self._advance_people(self._crowd, deadline, trigger)
            if cancelled is not None and cancelled.is_set():
                raise InterruptedError
            if reason == first_kernel.SNAPSHOTS_FULL:
                self._make_room_for_snapshots()
            elif reason != first_kernel.OUT_OF_STEPS:
                return reason

    def _advance_counts(self, deadline: float, trigger: int) -> int:
        """One call of the first kernel, from whose log the recent onsets are kept."""
        state = self._state
        most = _EVENTS_PER_CALL + int(state["count"][counted.RECOVERY]) * (
            self._calendar is not None
        )
        if self._log is None or len(self._log) < (most := min(most, 3 * self.setup.population)):
            self._log = np.empty(most, counted.EVENT)
        state["deadline"], state["trigger"], state["events"] = deadline, trigger, 0
        reason = first_kernel.advance(self._epidemic, self._calendar, self._log, _STEPS_PER_CALL)
        events = self._log[: state["events"]]
        if len(onsets := events[events["kind"] == counted.ONSET]):
            since = onsets["time"][-1] - max(each.found_after for each in self.setup.measures)
            self._onsets = [*(x for x in self._onsets if x["time"][-1] >= since), onsets]
        return reason

    def _advance_people(self, crowd: Crowd, deadline: float, trigger: int) -> int:
        """Up to the next snapshot at most. It returns what the first kernel would."""
        state, snapshots = self._state, self._epidemic.snapshots
        snapshot_time = self._snapshot_time(state["snapshots"]) if len(snapshots) else math.inf
        until = min(deadline, snapshot_time)
        if not crowd.advance(until, trigger):
            at_trigger = state["infected"] >= trigger
            return first_kernel.AT_TRIGGER if at_trigger else first_kernel.OUT_OF_STEPS
        if state["last_recovery"] < until and not state["count"][counted.IMPORTED]:
            return first_kernel.OVER
        if deadline <= snapshot_time:
            return first_kernel.AT_DEADLINE
        if state["snapshots"] == len(snapshots):
            return first_kernel.SNAPSHOTS_FULL
        # The exposed and the infectious are counted when the run is over.
        snapshots[state["snapshots"]] = state["susceptible"], 0, 0, state["infections"]
        state["snapshots"] += 1
        return first_kernel.OUT_OF_STEPS

    def _snapshot_time(self, number: int) -> float:
        steps = int(number) - self._state["early_snapshots"]
        return float(self._state["origin"] + steps * self._epidemic.snapshot_step)

    def _follow_schedule(self, time: float, kernel_time: float) -> None:
        super()._follow_schedule(time, kernel_time)
        holding, self._origin = self.schedule.holding, kernel_time - time
        if self._crowd is None and any(map(needs_people, holding)):
            self._hand_over(kernel_time)
        if self._crowd is not None:
            self._crowd.follow(
                kernel_time, self._origin, holding, self._teleworking, self._pair_rates()
            )

    def _hand_over(self, now: float) -> None:
        known = hand_over(
            self._epidemic, self._parts, self._calendar, self._infectious_rows(), self._onsets
        )
        structures, slots = np.empty(0, counted.STRUCTURE), np.empty(0, np.uint32)
        self._epidemic = self._epidemic._replace(structures=structures, slots=slots)
        self._calendar, self._log, self._onsets = None, None, []
        self._handed_over, self._first_snapshot = now, int(self._state["snapshots"])
        self._crowd = Crowd(self.setup, self._epidemic, known, now, self._origin)

    def _pair_rates(self) -> NDArray[np.float64]:
        """By kind of contact. The first simulator holds those of structures in its own units."""
        rates, model = self._state["rate"][: counted.IMPORTED + 1].copy(), self.setup.model
        for kind, name in list(enumerate(SCALES.values()))[1:]:
            if self._rates[kind]:
                rates[kind] *= getattr(model, name) / self._rates[kind]
        return np.asarray(rates)

    def _immunise(self, people: int, chance: float) -> None:
        if self._crowd is None:
            super()._immunise(people, chance)
        else:
            self._crowd.immunise(chance)

    def _move_workers(self, teleworking: Measure | None) -> None:
        if self._crowd is None:
            super()._move_workers(teleworking)
        else:
            self._teleworking = teleworking
            self._crowd.move_workers(teleworking)

    def _infectious_rows(self) -> int:
        """One who steers a run no longer looks at its rates once a policy can act."""
        return super()._infectious_rows() if self._crowd is None else 0
