"""A run that is handed over to explicit people when the first measure that needs them begins."""

import math
import threading
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..core.measures import SCALES, Measure, needs_people
from ..core.model import Model
from ..core.simulation import calendar
from ..core.simulation import epidemic as counted
from ..core.simulation import kernel as first_kernel
from ..core.simulation.setup import Setup
from ..core.simulation.simulator import Simulator
from .crowd import BYTES_PER_PERSON, Crowd
from .handover import hand_over

_STEPS_PER_CALL = 50_000
_EVENTS_PER_CALL = 3 * (_STEPS_PER_CALL + counted.LONGEST_BLOCK)  # apart from the first cases' ends


class PeopleSimulator(Simulator):
    """Until the handover it is the first simulator, and draws the same random numbers.

    It then keeps that one's schedule and counts, and its `Crowd` does all that concerns people.
    """

    extra_columns = ("home_days", "home_peak", "absent_work_days", "absent_school_days")

    @staticmethod
    def bytes_needed(model: Model, measures: Sequence[Measure]) -> float:
        """The first simulator's arrays are given up before the people are made."""
        recoveries = counted.EVENT.itemsize * (model.period_shape != 1)
        return max(Simulator.bytes_needed(model, measures) + recoveries, BYTES_PER_PERSON)

    def __init__(self, setup: Setup, *, step: float | None = None) -> None:
        super().__init__(setup, step=step)
        self._crowd: Crowd | None = None
        self._onsets: list[NDArray[Any]] = []  # recent ones, since those cases may yet be found
        self._log = np.empty(0, counted.EVENT)

    def row(self, starting_state: np.uint64, cancelled: threading.Event) -> tuple[float, ...]:
        outcome, crowd = self.run(starting_state, cancelled), self._crowd
        if crowd is None:
            return *outcome, *self.schedule.times(), 0.0, 0, 0.0, 0.0
        peak_size, peak_time = crowd.count_cases(self._epidemic.snapshots, self._snapshot_times())
        if peak_size > outcome.peak_size:
            outcome = outcome._replace(peak_size=peak_size, peak_time=peak_time - self._origin)
        return *outcome, *self.schedule.times(), *crowd.costs(self._origin + outcome.duration)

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
        snapshot_time = self._snapshot_times(state["snapshots"]) if len(snapshots) else math.inf
        until = min(deadline, float(snapshot_time))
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

    def _snapshot_times(self, numbers: Any = None) -> Any:
        state = self._state
        numbers = np.arange(state["snapshots"]) if numbers is None else np.int64(numbers)
        return state["origin"] + (numbers - state["early_snapshots"]) * self._epidemic.snapshot_step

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
        nothing = {"structures": np.empty(0, counted.STRUCTURE), "slots": np.empty(0, np.uint32)}
        self._epidemic = self._epidemic._replace(**nothing)
        self._calendar, self._log, self._onsets = None, None, []
        self._crowd = Crowd(self.setup, self._epidemic, known, now, self._origin)

    def _pair_rates(self) -> NDArray[np.float64]:
        """By kind of contact. The first simulator holds those of structures in its own units."""
        rates, model = self._state["rate"][: counted.IMPORTED + 1].copy(), self.setup.model
        for kind, name in list(enumerate(SCALES.values()))[1:]:
            rates[kind] *= self._rates[kind] and getattr(model, name) / self._rates[kind]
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
