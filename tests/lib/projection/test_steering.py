"""The simulator follows a member's infections, and then goes on from its contacts."""

from dataclasses import replace

import numpy as np
import pytest

import epifootprint as ef
from epifootprint.core.randomness import starting_states
from epifootprint.core.simulation.batch import run_setups
from epifootprint.core.simulation.setup import Control, Setup
from epifootprint.projection.counts import expected_reports, future_counts
from epifootprint.projection.curves import infected_by_time
from epifootprint.projection.ensemble import Member, infections_of
from epifootprint.projection.renewal import History
from epifootprint.projection.reporting import Count, Reporting, delay_weights
from epifootprint.projection.simulation import run_members
from epifootprint.projection.steering import Steering
from support.example import DISEASE, SIZES
from support.sampling import TOLERANCE, errors_from

PEOPLE, RATE, DAYS = 200_000, 0.08, np.arange(-120, 0)
MODEL = ef.calibrate(*SIZES, growth_rate=RATE, work_fraction=0.4, **DISEASE)
LAYERS = [f"infections_{name}" for name in ("general", "household", "workplace", "school")]


def ensemble_along(infections, members=20, model=MODEL, step=0.1, error=0.01):
    """Every member has these infections up to day −1, all of which are reported."""
    rates = model.lambda_h, model.lambda_w, model.lambda_s, model.beta_g
    growth = float(np.log(infections[1] / infections[0]))
    return ef.Ensemble(
        model,
        PEOPLE,
        0,
        tuple(Member(seed, *rates, RATE, 0.01, 1.0, 6.0) for seed in range(members)),
        Reporting(0, 1, 0, (1.0,) * 7, 0.0, (Count(-1, 1, 1.0),)),
        histories=tuple(
            History(x, -3, step, error, growth, tuple(infections)) for x in range(members)
        ),
    )


def steered(ensemble, drift=0, days=0):
    steerings = [Steering(ensemble, each, PEOPLE, drift, 0) for each in ensemble.members]
    run_members([x.setup([], 0, days) for x in steerings], range(len(steerings)), 1, None)
    return steerings


@pytest.mark.parametrize("shape", [1, pytest.param(3, marks=pytest.mark.slow)])
def test_the_rates_that_a_run_shows_are_those_at_which_it_infects(shape):
    more = {"schools": {20: 1}, "pupil_share": 0.2, "lambda_s": 0.004, "household_dilution": 0.5}
    model, expected = replace(MODEL, period_shape=shape, **more), []

    def watch(time, spread):
        expected.append(np.multiply(spread.rates, [0.9, 1, 0.9, 0.9]) / 8)
        return Control(time + 1 / 8, contacts=0.9)

    measures = [ef.Measure(start=20, teleworking_rate=0.3, scale_household=0.8)]
    setup = Setup(model, 1_000_000, 10_000, measures, days=200, steer=watch)
    runs, _ = run_setups([setup], starting_states(0, 1), 1, None, None)
    counted, expected = runs[LAYERS].iloc[0].to_numpy(), np.sum(expected, axis=0)
    assert (abs(counted - expected) < TOLERANCE * np.sqrt(expected)).all()
    assert (abs(counted - 1.06 * expected) > TOLERANCE * np.sqrt(expected)).all()


def test_a_run_follows_two_waves_although_nobody_is_infectious_between_them():
    wanted = 100 * np.exp(-0.12 * abs(DAYS + 105)) + 300 * np.exp(0.25 * DAYS)
    fit = ensemble_along(wanted, 5)
    runs, curves = ef.project(fit, days=1, imports=0, threads=1)
    assert (curves.infectious[curves.time == -35] == 0).any()
    due = infections_of(fit, fit.members[0]).cumsum()[DAYS[:-3]]
    found = infected_by_time(curves, DAYS[:-3] + 1).to_numpy()
    # Each day makes up for a part of the shortfall, so errors do not add up.
    assert (abs(found - due[:, None]) < 2 * TOLERANCE * np.sqrt(wanted[:-3, None] + 2)).all()
    assert runs.final_size.equals(runs.filter(like="infections_").sum(axis=1))


def test_the_models_own_growth_needs_a_factor_of_1():
    wanted = 30 * np.exp(RATE * DAYS)  # which leaves next to no immunity
    levels = [x.behaviour().level(-28, 0) for x in steered(ensemble_along(wanted, 40))]
    assert errors_from(levels, 1) < TOLERANCE < errors_from(levels, 1.04)


def rise_then(rate):
    return ensemble_along(60 * np.exp(np.where(DAYS < -17, 0, rate) * (DAYS + 17)), 5)


@pytest.mark.parametrize(("rate", "fades"), [(0.1, True), (-0.06, False)])
def test_a_late_rise_in_contacts_fades_and_a_late_fall_lasts(rate, fades):
    for kept, drifting in zip(
        steered(rise_then(rate)), steered(rise_then(rate), None), strict=True
    ):
        latest, usual = (kept.behaviour().level(-3 - days, 0) for days in (7, 56))
        assert abs(np.log(latest / usual)) > 0.3
        assert kept.levels[0] == pytest.approx(latest)
        assert drifting.levels[0] == pytest.approx(usual if fades else latest)


def test_contacts_take_steps_of_the_stated_size_and_return():
    (steering,) = steered(ensemble_along(np.full(120, 50.0), 1), drift=0.1)
    logs = np.log(
        [steering(-steering.origin, None).contacts / steering.levels[0] for _ in range(20_000)]
    )
    steps = logs[1:] - 0.6 * logs[:-1]
    assert errors_from(steps**2, 0.1**2) < TOLERANCE < errors_from(steps**2, 0.104**2)
    assert errors_from(steps * logs[:-1], 0) < TOLERANCE
    later = [steering(28 + 7 * week - steering.origin, None).contacts for week in range(30)]
    assert later[-1] == pytest.approx(steering.levels[0])


def test_a_member_whose_counts_were_less_steady_drifts_more():
    fits = (ensemble_along(np.full(120, 50.0), 1, step=step) for step in (0.1, 0.15))
    calm, wild = (ef.project(each, days=1)[0].drift.item() for each in fits)
    assert wild / calm == pytest.approx(1.5)


def test_projected_counts_are_the_delayed_infections_with_the_error_of_the_file():
    fit = ensemble_along(500 * np.exp(RATE * DAYS), 1, error=0.27)
    runs, curves = ef.project(fit, days=60, drift=0)
    new = curves.set_index("time").filter(like="infections_").sum(axis=1)  # in the day before
    plain = [
        sum(weight * new[day + 1 - lag] for lag, weight in enumerate(delay_weights(6)))
        for day in range(30, 60)
    ]
    reports = expected_reports(fit, runs, curves).loc[0:, 0]
    assert list(reports[30:]) == pytest.approx(plain)
    ratios = (
        future_counts(fit, runs, curves).div(reports, axis="index").iloc[::7].to_numpy().ravel()
    )
    assert errors_from(ratios, 1) < TOLERANCE
    assert errors_from((ratios - 1) ** 2, 2 * 0.27**2) < TOLERANCE
