"""The members of a fit: each draws its infections, is simulated along them, and gives its rates."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtri

from ...core.measures import model_under
from ...core.model import Model, value_or_nan
from ...core.refusals import Message, Option, Refusal
from ...core.theory.growth import growth_rate
from ...core.theory.structures import slowest_stage
from ...exact.ranks import basic_reproduction_number
from ...projection.ensemble import MAX_PEOPLE, RATES, Ensemble, Member, history_of, infections_of
from ...projection.past import Past, Span, changes, filled, in_force, unknowns
from ...projection.renewal import Assumed, History, Renewal
from ...projection.reporting import Array, Reporting
from ...projection.simulation import outside_scaled, run_members
from ...projection.steering import Behaviour, Steering
from ..calibration import Calibration
from ..ranges import Given, Range, read_range
from .attribution import (
    SCALE_SPREAD,
    TOLERANCE,
    USUAL_SCALE,
    find_scales,
    rescaled,
    usual_days,
)

_BOUNDS = {"population": (100, MAX_PEOPLE), "reported_share": (1e-6, 1), "report_delay": (0, 100)}
_PILOTS = 3
_FEW_COUNTS = 300  # in a week, at which it has half its weight


class Followed(NamedTuple):
    """An ensemble, and each member's behaviour against its own usual rates and scales."""

    ensemble: Ensemble
    behaviours: list[Behaviour]
    past: list[Span]  # with the scales still unknown


def read_ranges(needed: bool, **given: Given | None) -> dict[str, Range]:
    """Those of the population and of its reporting, or nothing if none is given or `needed`."""
    missing = [name for name, value in given.items() if value is None]
    if len(missing) == len(given) and not needed:
        return {}
    if missing:
        raise Refusal(
            Message("{} is missing, and the counts cannot tell it", Option(missing[0], bare=True)),
            Message(
                "To find how many have been infected, give {population:bare}, "
                "{reported_share:bare} and {report_delay:bare}. A wide range will do"
            ),
            kind="missing",
        )
    return {name: read_range(name, value, *_BOUNDS[name]) for name, value in given.items()}


def follow_counts(
    reporting: Reporting,
    past: list[Span],
    calibration: Calibration,
    ranges: dict[str, Range],
    members: int,
    seed: int,
    progress: Callable[[], object] | None,
) -> Followed:
    population = round(ranges["population"].at())
    people = (1 - calibration.setting.immune_share) * population
    renewal, ensemble = _pilot(reporting, past, calibration, ranges)
    (pilot,), (likeliest,) = ensemble.members, ensemble.histories

    # Each input takes the same evenly spread quantiles of the normal law, in its own order.
    rng, scores = np.random.default_rng(seed), ndtri((np.arange(members) + 0.5) / members)
    names = ["home", *calibration.fractions, *ranges, *range(len(pilot.scales))]
    errors = pd.DataFrame({name: rng.permutation(scores) for name in names})
    values = {name: errors[name].map(each.at).to_numpy() for name, each in ranges.items()}
    shares = values["reported_share"] * values["population"] / population  # which act alike
    possible = shares >= min(sum(likeliest.infections) / people, shares.max())
    shares[~possible] = rng.choice(shares[possible], (~possible).sum())
    drawn, histories = [], []
    for row, share, delay in zip(errors.index, shares, values["report_delay"], strict=True):
        histories.append(renewal.draw(int(rng.integers(2**48)), Assumed(delay, share * people)))
        model = calibration.model_at(pilot.growth_rate, errors.loc[row].to_dict(), nearest=True)
        drawn.append(_member(histories[-1], model, share, delay, pilot.scales))
    ensemble = replace(ensemble, members=tuple(drawn), histories=tuple(histories))
    priors = USUAL_SCALE * np.exp(SCALE_SPREAD * errors[list(range(len(pilot.scales)))].to_numpy())
    followed = _steered(ensemble, past, priors, progress)

    # The central model has the members' median growth rate, and the middle of every range.
    middle = sorted(followed.ensemble.members, key=lambda x: x.growth_rate)[(members - 1) // 2]
    model = followed.ensemble.model_of(middle)
    if _reachable(middle.growth_rate, model) == middle.growth_rate:
        model = calibration.model_at(middle.growth_rate, {}, nearest=True)
    return followed._replace(ensemble=replace(followed.ensemble, model=model))


def _pilot(
    reporting: Reporting, past: list[Span], calibration: Calibration, ranges: dict[str, Range]
) -> tuple[Renewal, Ensemble]:
    """The likeliest infections, and the rates and the scales that suit them, by a few runs."""
    population = round(ranges["population"].at())
    share, delay = ranges["reported_share"].at(), ranges["report_delay"].at()
    people = (1 - calibration.setting.immune_share) * population
    start = math.floor(min([0, *(each.start for each in past)]))
    stored = tuple(Past(each.name, each.since(start)) for each in past)
    usual = (USUAL_SCALE,) * len(unknowns(past))
    rate, scales = calibration.setting.gamma / 4, usual  # any growing epidemic will do at first
    for number in range(_PILOTS):
        model = calibration.model_at(rate, {}, nearest=True)
        if number == 0 or (past and number == _PILOTS - 1):
            jumps = _expected_jumps(model, filled(past, scales))
            renewal = Renewal(reporting, model, past, Assumed(delay, share * people), jumps)
            likeliest = renewal.likeliest()
            _check_people(reporting, likeliest, share, people)
        pilot = _member(likeliest, model, share, delay, scales)
        ensemble = Ensemble(model, population, start, (pilot,), reporting, (), stored, (likeliest,))
        (pilot,) = _steered(ensemble, past, np.array([usual]), None).ensemble.members
        rate, scales = _reachable(pilot.growth_rate, model), pilot.scales
    calibration.central(rate)  # which refuses a fraction that is out of reach
    return renewal, replace(ensemble, members=(pilot._replace(growth_rate=rate),))


def _steered(
    ensemble: Ensemble, past: list[Span], priors: Array, progress: Callable[[], object] | None
) -> Followed:
    """Simulate each member once, and give it the rates and the scales that its run calls for."""
    sample, members, behaviours = ensemble.sample_size(), [], []
    steerings = [Steering(ensemble, member, sample, 0, 0) for member in ensemble.members]
    setups = [each.setup([], 0, 0) for each in steerings]
    run_members(setups, [member.seed for member in ensemble.members], None, progress)
    for member, steering, prior in zip(ensemble.members, steerings, priors, strict=True):
        behaviour = _as_evidence(steering.behaviour(), ensemble, member)
        used = np.array(member.scales)
        scales = find_scales(behaviour, past, used, prior)
        behaviour = rescaled(behaviour, past, scales / used)
        usual = behaviour.level(*usual_days(past, behaviour.days[0], behaviour.days[-1] + 1))
        model = model_under(ensemble.model_of(member), [outside_scaled(usual)])
        infected = infections_of(ensemble, member)[: ensemble.start or None].sum()
        share = float(np.clip(infected / ensemble.population, 1e-12, 1 - model.immune_share))
        found: dict[str, Any] = {"growth_rate": growth_rate(model), "infected": share}
        members.append(member._replace(**_rates(model), **found, scales=tuple(scales.tolist())))
        behaviours.append(behaviour._replace(rates=behaviour.rates * [usual, 1, usual, usual]))
    return Followed(replace(ensemble, members=tuple(members)), behaviours, past)


def _as_evidence(behaviour: Behaviour, ensemble: Ensemble, member: Member) -> Behaviour:
    """With less weight on weeks of few counts and, except in a pilot, with random errors."""
    days, rng = len(behaviour.days), np.random.default_rng([member.seed, 2])
    counts = 7 * np.array(history_of(ensemble, member).infections[:days])
    errors = np.hypot(luck_of(ensemble, member, 1)[:days], TOLERANCE * math.sqrt(7))
    luck = rng.normal(1, errors) if len(ensemble.members) > 1 else 1
    weights = behaviour.weights * counts / (counts + _FEW_COUNTS)
    return behaviour._replace(needed=behaviour.needed * luck, weights=weights)


def luck_of(ensemble: Ensemble, member: Member, days: int) -> Array:
    """By day, the relative error that chance alone gives R_t, as measured over so many `days`.

    The real epidemic had luck of its own, so its infections tell its rates only roughly. Of n
    infections, counting adds 1/n to the variance, and infectious periods of shape k add R/(k·n).
    """
    history, model = history_of(ensemble, member), ensemble.model
    infections = days * np.array(history.infections) / member.reported_share
    variances = (1 + history.reproduction_numbers(model) / model.period_shape) / infections
    return np.sqrt(np.minimum(variances, 1 / days))


def _rates(model: Model) -> dict[str, Any]:
    return {name: getattr(model, name) for name in RATES}


def _member(history: History, model: Model, share: float, delay: float, scales: Any) -> Member:
    """Its growth rate and its share infected are set once it has been simulated."""
    reported: dict[str, Any] = {"reported_share": float(share), "report_delay": float(delay)}
    return Member(
        history.seed, **_rates(model), growth_rate=0, infected=1, **reported, scales=scales
    )


def _reachable(rate: float, model: Model) -> float:
    """Cases cannot fall faster than they recover."""
    return max(rate, -0.8 * slowest_stage(model))


def _expected_jumps(model: Model, past: Sequence[Span]) -> dict[int, float]:
    """What the table alone says of each jump in log R. That matters while a measure is recent."""

    def log_r_0(day: int) -> float:
        under = model_under(model, in_force(past, day))
        return math.log(value_or_nan(basic_reproduction_number, under) + 0.01)

    return {day: float(np.nan_to_num(log_r_0(day) - log_r_0(day - 1))) for day in changes(past)}


def _check_people(reporting: Reporting, likeliest: History, share: float, people: float) -> None:
    counted, infections = sum(each.cases for each in reporting.counts), sum(likeliest.infections)
    if max(counted, infections) / share > people:
        cause = Message(
            "{:,.0f} counts with a {reported_share:bare} of {:.3g} are {:,.0f} infections, or "
            "{:,.0f} with those still to be reported, and {population:bare} leaves only {:,.0f} "
            "people to infect",
            *(counted, share, counted / share, max(counted, infections) / share, people),
        )
        remedy = Message(
            "Check those two. The model has no reinfection, so if the counts hold several seasons, "
            "choose one with {first:bare}"
        )
        raise Refusal(cause, remedy, kind="misfit")
