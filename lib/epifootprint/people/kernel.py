"""The event loop with explicit people, which is the definition of the measures that need them.

A new case draws its contacts at once, and they wait in a queue. A contact infects
only if both people are there at its time. Teleworking, isolation, quarantine, closures and rotas
are thus one question, which `_there_from` answers. Contacts are a Poisson process, so those that
wait can be dropped and drawn again whenever a rate changes.
"""

from math import floor, inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..core.compiled import compiled, inlined
from ..core.intrinsics import prefetch
from ..core.randomness import Stream, below, exponential, gamma, uniform
from .queue import pop, push
from .world import BACK, DRAW, FOUND, GENERAL, HOUSEHOLD, IMPORTED, WORKPLACE, World

# Why `advance` returns.
AT_DEADLINE, AT_TRIGGER, OUT_OF_STEPS, QUEUE_FULL = range(4)


@compiled
def advance(world: World, deadline: float, trigger: int, steps: int, room: int) -> int:
    """Take the events before the deadline. One event adds at most `room` to the queue."""
    state, tally = world.state[0], world.tally[0]
    for _ in range(steps):
        if state.infected >= trigger:
            return AT_TRIGGER
        if tally.queued == 0 or world.queue[0].time >= deadline:
            return AT_DEADLINE
        if tally.queued + room > len(world.queue):
            return QUEUE_FULL
        now, kind, person, other = pop(world)
        state.time = now
        prefetch(world.people, np.uint64(world.queue[0].person))
        prefetch(world.people, np.uint64(world.queue[0].other))
        if kind == FOUND:
            _respond(world, now, person, world.responses[other])
        elif kind == BACK:
            _come_back(world, now, person)
        elif kind == DRAW:
            _draw_contacts(world, now, person)
        elif kind == GENERAL or kind == IMPORTED:  # noqa: SIM109, since `in` is slow to compile
            _meet_anybody(world, now, kind, person)
        elif world.susceptible[other]:
            _meet_in_structure(world, now, kind, person, other)
    return OUT_OF_STEPS


@inlined
def _there_from(world: World, now: float, kind: int, number: int) -> float:
    """`now` if this person is there for such a contact, or else a time until which they are not."""
    if kind == HOUSEHOLD:
        return now
    person = world.people[number]
    time = max(now, person.home_until)
    if kind == GENERAL or kind == IMPORTED:  # noqa: SIM109
        return time
    if person.teleworks:
        return inf
    time, rota = max(time, world.places[person.place].closed_until), world.rotas[kind]
    if rota.teams == 1:
        return time
    turn = floor((time - rota.start) / rota.days)
    turns_to_wait = (person.team - turn) % rota.teams
    return rota.start + (turn + turns_to_wait) * rota.days if turns_to_wait else time


@inlined
def _respond(world: World, now: float, case: int, response: Any) -> None:
    """A case is found. It may have recovered, and it may be at home already."""
    if now >= response.until:
        return
    person = world.people[case]
    _stay_home(world, now, case, response.isolation_days)
    if response.quarantine_days > 0 and uniform(world.stream) < response.compliance:
        for other in range(
            world.households[person.household], world.households[person.household + 1]
        ):
            if other != case:
                _stay_home(world, now, other, response.quarantine_days)
    place = world.places[person.place]
    is_over = now >= world.state[0].last_recovery and world.rates[IMPORTED] == 0
    if place.closed_until <= now and not is_over:  # a later case does not extend a closure
        place.closed_until = now + response.closure_days[place.kind]
        place.days_closed += response.closure_days[place.kind]


@inlined
def _stay_home(world: World, now: float, number: int, days: float) -> None:
    """A later case extends a stay."""
    person, tally = world.people[number], world.tally[0]
    since, until = max(now, person.home_until), now + days
    if until <= since:
        return
    if person.home_until < now:
        tally.at_home += 1
        tally.home_peak = max(tally.home_peak, tally.at_home)
        push(world, until, BACK, number, 0)
    tally.home_days += min(until, world.horizon) - min(since, world.horizon)
    person.home_until = until


@inlined
def _come_back(world: World, now: float, number: int) -> None:
    person = world.people[number]
    if person.home_until > now:
        push(world, person.home_until, BACK, number, 0)
    else:
        world.tally[0].at_home -= 1
        person.home_until = -inf


@inlined
def _infect(world: World, now: float, kind: int, case: int) -> None:
    state, person, stream = world.state[0], world.people[case], world.stream
    world.susceptible[case] = False
    state.susceptible -= 1
    state.infected += 1
    state.infections[kind] += 1
    shape = world.period_shape
    period = exponential(stream) if shape == 1 else gamma(stream, shape) / shape
    person.onset = now + world.mean_latency * exponential(stream)
    person.recovery = person.onset + world.mean_period * period
    state.last_recovery = max(state.last_recovery, person.recovery)
    # One draw for all the measures, so that those which find the same share find the same cases.
    chance = uniform(stream)
    for number, response in enumerate(world.responses):
        if chance < response.found_share:
            push(world, person.onset + response.found_after, FOUND, case, number)
    _draw_contacts(world, person.onset, case)


@inlined
def _draw_contacts(world: World, now: float, case: int) -> None:
    """The next one in the general population, and the first with each member of its structures."""
    _draw_anybody(world, now, GENERAL, case)
    days = world.people[case].recovery - now
    kind_of_place: Any = np.int64(world.places[world.people[case].place].kind)
    for kind in (HOUSEHOLD, kind_of_place):
        first, size, rate = _structure(world, kind, case)
        if kind == GENERAL or rate == 0 or size == 1 or days <= 0:
            continue
        # The time spent with each member is laid end to end, so that those never met cost nothing.
        rank = 0
        while rank < size:
            wait = exponential(world.stream) / rate
            if wait >= (size - rank) * days:
                break
            passed = min(floor(wait / days), size - rank - 1)
            other = _member(world, kind, first + rank + passed)
            if world.susceptible[other]:
                push(world, now + max(wait - passed * days, 0), kind, case, other)
            rank += passed + 1


@inlined
def _draw_anybody(world: World, now: float, kind: int, case: int) -> None:
    rate = world.rates[kind] * len(world.susceptible)
    if rate > 0 and world.state[0].susceptible > 0:
        time = _there_from(world, now, kind, case) + exponential(world.stream) / rate
        if time < world.people[case].recovery:
            push(world, time, kind, case, 0)


@inlined
def _meet_anybody(world: World, now: float, kind: int, case: int) -> None:
    other = int(below(world.stream, len(world.susceptible)))
    if world.susceptible[other] and _together_from(world, now, kind, case, other) == now:
        _infect(world, now, kind, other)
    _draw_anybody(world, now, kind, case)


@inlined
def _meet_in_structure(world: World, now: float, kind: int, case: int, other: int) -> None:
    """If the contact fails, the same two may meet again."""
    time = _together_from(world, now, kind, case, other)
    if time == now and (world.infection_exponent == 1 or _takes(world, now, kind, case)):
        _infect(world, now, kind, other)
        return
    time += exponential(world.stream) / _structure(world, kind, case)[2]
    if time < world.people[case].recovery:
        push(world, time, kind, case, other)


@inlined
def _takes(world: World, now: float, kind: int, case: int) -> bool:
    """With i cases there, contacts come at the rate λ·i, and infections at λ·i^a."""
    first, size, _ = _structure(world, kind, case)
    cases = 0
    for position in range(first, first + size):
        member = _member(world, kind, position)
        if world.people[member].onset <= now < world.people[member].recovery:
            cases += _there_from(world, now, kind, member) == now
    return uniform(world.stream) * cases <= cases**world.infection_exponent


@inlined
def _together_from(world: World, now: float, kind: int, case: int, other: int) -> float:
    return max(_there_from(world, now, kind, case), _there_from(world, now, kind, other))


@inlined
def _structure(world: World, kind: int, number: int) -> tuple[Any, Any, float]:
    """The position of its first member, its size and its rate."""
    person = world.people[number]
    if kind == HOUSEHOLD:
        first = np.int64(world.households[person.household])
        size = world.households[person.household + 1] - first
        return first, size, world.rates[kind] * world.dilution[size]
    place = world.places[person.place]
    return np.int64(place.first), np.int64(place.size), world.rates[kind]


@inlined
def _member(world: World, kind: int, position: int) -> Any:
    return position if kind == HOUSEHOLD else np.int64(world.members[position])


@compiled
def drop_contacts(world: World, now: float) -> None:
    """Keep the other events, in any order, and let every case draw its contacts again."""
    waiting, world.tally[0].queued = world.tally[0].queued, 0
    for event in world.queue[:waiting]:  # the new heap never grows beyond the event that is read
        if event.kind == FOUND or event.kind == BACK:
            push(world, event.time, event.kind, event.person, event.other)
    for case in range(len(world.susceptible)):
        if world.people[case].recovery > now:
            push(world, max(world.people[case].onset, now), DRAW, case, 0)
    _draw_anybody(world, now, IMPORTED, len(world.susceptible))


@compiled
def form_teams(world: World, kind: int, teams: int) -> None:
    """Split each place of this kind at random, into teams as equal as can be."""
    for place in world.places:
        if place.kind == kind:
            members = world.members[place.first : place.first + place.size]
            _shuffle(world.stream, members)
            first_team = below(world.stream, teams)
            for rank, member in enumerate(members):
                world.people[member].team = (first_team + rank) % teams


@compiled
def send_home(world: World, leaving: NDArray[np.int64], share_tight: float) -> None:
    """`leaving[0, k]` members telework in a place of k, or with this chance `leaving[1, k]`."""
    for place in world.places:
        if place.kind == WORKPLACE:
            away = leaving[np.int64(uniform(world.stream) < share_tight), place.size]
            members = world.members[place.first : place.first + place.size]
            _shuffle(world.stream, members)
            for rank, member in enumerate(members):
                world.people[member].teleworks = rank < away


@inlined
def _shuffle(stream: Stream, members: NDArray[np.uint32]) -> None:
    for rank in range(1, len(members)):
        other = below(stream, rank + 1)
        members[rank], members[other] = members[other], members[rank]
