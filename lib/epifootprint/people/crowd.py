"""The people of one run from the handover on: what a schedule does to them, and what it costs."""

import math
from collections.abc import Sequence
from operator import attrgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..core import checks
from ..core.measures import Measure, end_of, is_switched
from ..core.simulation import epidemic as counted
from ..core.simulation.schedule import NO_TRIGGER
from ..core.simulation.setup import Setup
from ..core.teleworking import leavers
from . import kernel
from .handover import Known
from .pairing import pair
from .world import EVENT, FOUND, IMPORTED, RESPONSE, ROTA, SCHOOL, TALLY, WORKPLACE, World

_STEPS_PER_CALL = 200_000
_TEAMS = {WORKPLACE: "workplace_teams", SCHOOL: "school_teams"}


class Crowd:
    """Times are on the kernel's clock, on which the schedule's time 0 is the `origin`."""

    def __init__(
        self, setup: Setup, epidemic: counted.Epidemic, known: Known, now: float, origin: float
    ) -> None:
        model, self._setup = setup.model, setup
        self._rng = np.random.default_rng(epidemic.stream[0])
        people, susceptible, places, members, cases = pair(
            known.homes, known.places, known.teleworking, self._rng
        )
        places["kind"], people["teleworks"][cases] = known.kinds, known.teleworks
        people["recovery"][-1] = math.inf  # of the outside world
        self._finders = [each for each in setup.measures if each.found_share]
        sizes = np.arange(model.households.max_size + 1)
        self._world = World(
            stream=epidemic.stream,
            state=epidemic.state,
            tally=np.zeros(1, TALLY),
            queue=np.empty(0, EVENT),
            people=people,
            susceptible=susceptible,
            households=known.homes.firsts,
            places=places,
            members=members,
            responses=np.array([_response(each) for each in self._finders], RESPONSE),
            rotas=np.ones(SCHOOL + 1, ROTA),
            rates=np.full(IMPORTED + 1, math.nan),
            dilution=np.maximum(sizes - 1.0, 1) ** -model.household_dilution,
            mean_latency=1 / model.mu if model.mu else 0.0,
            mean_period=1 / model.gamma,
            period_shape=model.period_shape,
            infection_exponent=model.infection_exponent,
            horizon=origin + (setup.days or math.inf),
        )
        self._room = model.households.max_size + int(places["size"].max()) + len(self._finders) + 2
        self._began: dict[Measure, float] = {}  # the measures that hold, and since when
        self._teleworking: Measure | None = None
        self._school_share = 1.0  # of the contacts there that the scales leave
        self._absent, self._counted_until, self._closed = np.zeros(SCHOOL + 1), now, 0.0
        self._take_cases(cases, known, now)

    def _take_cases(self, cases: NDArray[Any], known: Known, now: float) -> None:
        """Draw the times that the first simulator left open. Exponential ones have no memory."""
        world, count, shape = self._world, len(cases), self._world.period_shape
        latent = now + self._rng.exponential(world.mean_latency, count)
        onsets = np.where(np.isnan(known.onsets), latent, known.onsets)
        ends = np.maximum(onsets, now) + self._rng.gamma(shape, world.mean_period / shape, count)
        recoveries = np.where(np.isnan(known.recoveries), ends, known.recoveries)
        world.people["onset"][cases], world.people["recovery"][cases] = onsets, recoveries
        world.state["last_recovery"] = recoveries.max(initial=world.state["last_recovery"][0])
        chances = self._rng.random(count)
        for number, measure in enumerate(self._finders):
            times = onsets + measure.found_after
            found = (chances < measure.found_share) & (times >= now)
            events = self._make_room(int(found.sum()))  # which `follow` puts in order
            events["time"], events["person"] = times[found], cases[found]
            events["kind"], events["other"] = FOUND, number
            world.tally["queued"] += len(events)

    def advance(self, until: float, trigger: int) -> bool:
        """Take a few steps, and return whether they have reached that time."""
        reason = kernel.advance(self._world, until, trigger, _STEPS_PER_CALL, self._room)
        if reason == kernel.QUEUE_FULL:
            self._make_room(self._room)
        return reason == kernel.AT_DEADLINE

    def follow(
        self,
        now: float,
        origin: float,
        holding: Sequence[Measure],
        teleworking: Measure | None,
        rates: NDArray[np.float64],
    ) -> None:
        """Bring the responses, the rotas and the contacts into line with the measures that hold."""
        world, began = self._world, {each: self._began.get(each, now) for each in holding}
        if began == self._began and (rates == world.rates).all():
            return
        if began != self._began:
            self._count_absences(now)
        for response, measure in zip(world.responses, self._finders, strict=True):
            end = end_of(measure, began[measure] - origin) if measure in began else -math.inf
            response["until"] = (
                math.inf if measure in began and is_switched(measure) else origin + end
            )
        for kind, field in _TEAMS.items():
            rota = max(holding, key=attrgetter(field), default=None)  # the most teams hold
            if rota is None or (teams := getattr(rota, field)) == 1:
                world.rotas["teams"][kind] = 1
            elif (turns := (began[rota], rota.rota_days, teams)) != world.rotas[kind].item():
                kernel.form_teams(world, kind, teams)
                world.rotas[kind] = turns
        self._began, self._teleworking, world.rates[:] = began, teleworking, rates
        self._school_share = min(math.prod(each.scale_school for each in holding), 1)
        self._make_room(int((world.people["recovery"] > now).sum()))
        kernel.drop_contacts(world, now)

    def _make_room(self, count: int) -> NDArray[Any]:
        """The places for so many more events. The queue grows in place, so keep no view of it."""
        queue, used = self._world.queue, self._world.tally["queued"][0]
        if used + count > len(queue):
            length = (used + count) * 9 // 8 + self._setup.population // 16
            more = (length - len(queue)) * EVENT.itemsize
            checks.memory("the queue of contacts", more, "lower the population")
            queue.resize(length, refcheck=False)
        return queue[used : used + count]

    def immunise(self, chance: float) -> None:
        susceptible = np.flatnonzero(self._world.susceptible)
        count = self._rng.binomial(len(susceptible), chance)
        self._world.susceptible[self._rng.choice(susceptible, count, replace=False)] = False
        self._world.state["susceptible"] -= count

    def move_workers(self, teleworking: Measure | None) -> None:
        kernel.send_home(self._world, *self._leavers(teleworking))

    def _leavers(self, teleworking: Measure | None) -> tuple[NDArray[np.int64], float]:
        workplaces = self._setup.model.workplaces
        if teleworking is None:
            return np.zeros((2, workplaces.max_size + 1), np.int64), 0.0
        return leavers(workplaces, teleworking.strategy, teleworking.teleworking_rate)

    def into_cases(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Give up the people, for the onsets and the recoveries of the cases since the handover."""
        people = self._world.people[:-1]
        del self._world
        known = people["recovery"] > -math.inf
        return people["onset"][known], people["recovery"][known]

    def costs(self, end: float) -> tuple[float, int, float, float]:
        """The days at home, the most at home at once, and the days away from work and from school.

        Cases are still found after the last recovery. Only the horizon cuts a stay at home, while
        closures and rotas count until the `end`, as teleworking does.
        """
        while not self.advance(self._world.horizon, NO_TRIGGER):
            pass
        self._count_absences(max(end, self._counted_until))
        days, peak = self._world.tally[0][["home_days", "home_peak"]].item()
        return days, peak, self._absent[WORKPLACE], self._absent[SCHOOL]

    def _count_absences(self, now: float) -> None:
        """Add the days lost since the measures last changed, by those who would have attended.

        A rota keeps away all teams but one. Teleworkers and those who work alone lose nothing.
        """
        places, days = self._world.places, now - self._counted_until
        places = places[: np.count_nonzero(places["kind"])]  # people without a place come last
        closed = places["days_closed"] - np.maximum(places["closed_until"] - now, 0)
        leaving, share_tight = self._leavers(self._teleworking)
        staying = np.arange(leaving.shape[1]) - leaving
        on_site = np.average(staying * (staying > 1), 0, [1 - share_tight, share_tight])
        for kind, teams in zip(_TEAMS, self._world.rotas["teams"][list(_TEAMS)], strict=True):
            own = places["kind"] == kind
            sizes, lately = places["size"][own], (closed - self._closed)[own]
            attending = on_site[sizes] if kind == WORKPLACE else self._school_share * sizes
            self._absent[kind] += (attending * (days - (days - lately) / teams)).sum()
        self._counted_until, self._closed = now, closed


def _response(measure: Measure) -> tuple[Any, ...]:
    closures = [0, 0, measure.workplace_closure_days, measure.school_closure_days]
    finding = measure.found_share, measure.found_after, measure.compliance
    return -math.inf, *finding, measure.isolation_days, measure.quarantine_days, closures
