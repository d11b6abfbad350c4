"""The renewal equation, against theory and against a plain loop."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import approx_fprime

import epifootprint as ef
from epifootprint.core.theory.structures import infectiousness_transform
from epifootprint.projection.past import Span
from epifootprint.projection.renewal import Assumed, Renewal, generation_weights
from epifootprint.projection.reporting import Count, Reporting, delay_weights

UNIFORM = {"households": {1: 1}, "workplaces": {1: 1}, "lambda_h": 0, "lambda_w": 0, "beta_g": 1}
MODEL = ef.Model(**UNIFORM, gamma=0.25, mu=0.5)
ASSUMED = Assumed(delay=6, most_counts=200_000)
MEASURE = Span("Lockdown", ef.Measure(scale_general=0.5), -30, np.inf)


def plain_infections(r_0, days=100):
    """i(t) = R·s(t)·Σ g(a)·i(t − a), day by day. Both sides hold the day's own infections."""
    g, infections = generation_weights(MODEL), [0.01] * 60
    for day in range(-days, 0):
        r_t = r_0(day) * (1 - sum(infections) / ASSUMED.most_counts)
        earlier = sum(g[age] * infections[-age] for age in range(1, len(g)))
        infections.append(r_t * earlier / (1 - r_t * g[0]))
    return np.array(infections)


def renewal_of(infections, past=()):
    weights = delay_weights(ASSUMED.delay)
    counts = [
        Count(day, 1, sum(weight * infections[day - lag] for lag, weight in enumerate(weights)))
        for day in range(-63, 0)
    ]
    return Renewal(Reporting(0, 1, 0, (1.0,) * 7, 0.0, tuple(counts)), MODEL, past, ASSUMED)


@given(st.floats(0.1, 0.5), st.none() | st.floats(0.2, 1), st.floats(1, 8), st.floats(-0.03, 0.15))
def test_the_generation_time_has_the_models_laplace_transform(gamma, mu, shape, rate):
    model = ef.Model(**UNIFORM, gamma=gamma, mu=mu, period_shape=shape)
    weights = generation_weights(model)
    transform = weights @ np.exp(-rate * np.arange(len(weights)))
    # Any rate below 1e-6 is 0 to the weights, and 0 to rounding in the formula.
    exact = gamma * infectiousness_transform(model, round(rate, 6))
    assert transform == pytest.approx(exact, rel=0.004)


@given(st.floats(2, 60))
def test_a_delay_has_its_mean(mean):
    weights = delay_weights(mean)
    assert weights.sum() == pytest.approx(1, abs=1e-5)
    assert weights @ np.arange(len(weights)) == pytest.approx(mean, rel=0.003)


def test_exact_counts_give_back_their_infections_through_a_jump_and_through_immunity():
    truth = plain_infections(lambda day: 2.3 if day < MEASURE.start else 0.9)
    assert 0.15 < truth.sum() / ASSUMED.most_counts < 0.5
    found = renewal_of(truth, [MEASURE]).likeliest()
    assert found.infections[-63:] == pytest.approx(truth[-63:], rel=0.02)
    r_0 = found.reproduction_numbers(MODEL) / (1 - truth.cumsum()[-69:] / ASSUMED.most_counts)
    assert r_0[[-50, -31, -30, -4]] == pytest.approx([2.3, 2.3, 0.9, 0.9], rel=0.02)


def test_the_derivatives_are_those_of_the_infections():
    renewal = renewal_of(plain_infections(lambda day: 1.8), [MEASURE])
    parameters = np.random.default_rng(0).normal(0, 0.05, len(renewal._centre))
    numeric = approx_fprime(parameters, lambda each: renewal._infections(each, ASSUMED)[0])
    assert renewal._slopes(parameters, ASSUMED)[1] == pytest.approx(numeric, rel=1e-4, abs=1e-5)


def test_a_longer_delay_moves_the_infections_earlier():
    renewal = renewal_of(plain_infections(lambda day: np.interp(day, [-50, -20], [2.2, 0.6])))
    peaks = [np.argmax(renewal.draw(1, ASSUMED._replace(delay=x)).infections) for x in (4, 9)]
    assert peaks[0] - peaks[1] == pytest.approx(5, abs=1)
