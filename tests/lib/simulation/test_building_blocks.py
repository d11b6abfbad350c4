"""The samplers, the census and the calendar."""

import heapq
from collections import Counter

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import epifootprint as ef
from epifootprint.core import randomness
from epifootprint.core.simulation import calendar
from epifootprint.core.simulation.population import draw_census, size_law
from support import strategies
from support.markov_chain import size_sequences
from support.sampling import TOLERANCE, errors_between, errors_from


@numba.njit
def _sample(sampler, stream, count, *arguments):
    return np.array([sampler(stream, *arguments) for _ in range(count)])


@numba.njit
def _call(function, *arguments):
    return function(*arguments)


def _errors_in_the_law(sample, law):
    """Standard errors between the sample's distribution function and the law's, tails included."""
    points = np.unique(law.ppf([1e-4, 1e-3, *np.linspace(0.02, 0.98, 13), 0.999, 0.9999]))
    expected = law.cdf(points[law.cdf(points) < 1])
    found = np.searchsorted(np.sort(sample), points[: len(expected)], side="right") / len(sample)
    return np.abs(found - expected) / np.sqrt(expected * (1 - expected) / len(sample))


@pytest.mark.parametrize(
    ("name", "arguments", "law", "slightly_off"),
    [
        ("uniform", (), stats.uniform(), stats.uniform(0, 1.01)),
        ("below", (100,), stats.randint(0, 100), stats.randint(0, 101)),
        ("exponential", (), stats.expon(), stats.expon(0, 1.01)),
        ("normal", (), stats.norm(), stats.norm(0, 1.01)),
        ("gamma", (0.5,), stats.gamma(0.5), stats.gamma(0.505)),
        ("gamma", (2.0,), stats.gamma(2), stats.gamma(2.02)),
        ("binomial", (12, 0.3), stats.binom(12, 0.3), stats.binom(12, 0.303)),
        ("binomial", (500, 0.03), stats.binom(500, 0.03), stats.binom(505, 0.03)),
    ],
)
def test_samplers_follow_their_laws(name, arguments, law, slightly_off):
    stream = randomness.starting_states(1, 1)
    sample = _sample(getattr(randomness, name), stream, 2_000_000, *arguments)
    assert _errors_in_the_law(sample, law).max() < TOLERANCE
    assert _errors_in_the_law(sample, slightly_off).max() > TOLERANCE


@numba.njit
def _sample_at(sampler, key, count):
    return np.array([sampler(key, number) for number in range(count)])


def test_numbers_drawn_by_their_place_are_uniform_and_give_their_exponentials():
    (key,) = randomness.starting_states(1, 1)
    uniform = _sample_at(randomness.uniform_at, key, 2_000_000)
    assert _errors_in_the_law(uniform, stats.uniform()).max() < TOLERANCE
    assert _errors_in_the_law(uniform, stats.uniform(0, 1.01)).max() > TOLERANCE
    for lag in (1, 512):
        assert errors_from(uniform[lag :: 2 * lag] * uniform[: -lag : 2 * lag], 0.25) < TOLERANCE
    exponential = _sample_at(randomness.exponential_at, key, len(uniform))
    np.testing.assert_allclose(exponential, -np.log1p(-uniform), rtol=1e-15)


def _censuses(sizes, population, count):
    stream, law = randomness.starting_states(2, 1), size_law(sizes)
    censuses = np.zeros((count, sizes.max_size + 1), np.int64)
    for census in censuses:
        draw_census(stream, law, population, census)
    return censuses


@given(strategies.sizes(2000), st.integers(1, 10**7))
def test_a_census_places_everybody(sizes, population):
    (census,) = _censuses(sizes, population, 1)
    assert census @ np.arange(len(census)) == population
    assert census.sum() - census[sizes.support].sum() <= 1  # only the last has an odd size


def test_small_censuses_have_the_exact_law():
    sizes, law = ef.Sizes({1: 1, 3: 2, 4: 1}), Counter()
    for sequence, chance in size_sequences(sizes, 7):
        law[tuple(np.bincount(sequence, minlength=5))] += chance
    drawn = _censuses(sizes, 7, 100_000)
    matches = np.array([(drawn == census).all(axis=1) for census in law]).T
    assert matches.any(axis=1).all()
    assert errors_from(matches, list(law.values())).max() < TOLERANCE


def test_batches_give_the_law_of_drawing_one_by_one():
    sizes, rng = ef.Sizes({1: 10, 5: 3, 40: 1}), np.random.default_rng(3)
    ends = np.cumsum(rng.choice(sizes.support, (20_000, 1000), p=sizes.shares), axis=1)
    placed = np.diff(np.minimum(ends, 2000), prepend=0)
    assert (ends[:, -1] >= 2000).all()

    def moments(counts):
        return np.hstack([counts, (counts - 2000 * sizes.shares / sizes.mean) ** 2])

    one_by_one = np.array([(placed == k).sum(axis=1) for k in sizes]).T
    batched = _censuses(sizes, 2000, 20_000)[:, sizes.support]
    assert errors_between(moments(one_by_one), moments(batched)).max() < TOLERANCE


@pytest.mark.parametrize("shape", [0.01, 1, 1e6])
def test_the_calendar_gives_times_in_order_as_it_fills_and_empties(shape):
    room, rng = 5000, np.random.default_rng(4)
    days, heap = np.empty(room, np.uint32), np.empty(room, np.uint32)
    queue = calendar.Calendar(
        np.empty(room, calendar.ENTRY), days, heap, np.zeros(1, calendar.DESK), 1.0
    )
    _call(calendar.clear, queue)
    now, expected = 0.0, []
    for booking_chance in np.repeat([0.8, 0.1, 0.6, 0.0], 3000):
        if rng.random() < booking_chance:
            due = now + rng.gamma(shape, 1 / shape)
            _call(calendar.book, queue, now, due)
            heapq.heappush(expected, due)
        elif expected:
            now = _call(calendar.next_due, queue, now)
            assert (
                queue.entries["due"][_call(calendar.take_next, queue)]
                == now
                == heapq.heappop(expected)
            )
    assert queue.desk["entries"][0] == len(expected) == 0
