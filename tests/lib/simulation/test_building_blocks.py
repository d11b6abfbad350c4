"""The samplers, the blocks of steps, the census and the calendar."""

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
from epifootprint.core.simulation import blocks, calendar, epidemic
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


@pytest.mark.slow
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
        ("binomial", (128, 0.75), stats.binom(128, 0.75), stats.binom(128, 0.751)),
        ("binomial", (500, 0.03), stats.binom(500, 0.03), stats.binom(505, 0.03)),
    ],
)
def test_samplers_follow_their_laws(name, arguments, law, slightly_off):
    stream = randomness.starting_states(1, 1)
    sample = _sample(getattr(randomness, name), stream, 2_000_000, *arguments)
    assert _errors_in_the_law(sample, law).max() < TOLERANCE
    assert _errors_in_the_law(sample, slightly_off).max() > TOLERANCE


@numba.njit
def _last_steps(stream, states, count):
    """The kind, row, acceptance draw and time of the last step in each of many longest blocks."""
    state, found = states[0], np.empty((4, count))
    for number in range(count):
        state.steps = epidemic.LONGEST_BLOCK
        blocks.draw_block(stream, state)
        last = state.steps - 1
        found[0, number], found[1, number] = state.step_kind[last], state.step_row[last]
        found[2, number] = state.step_acceptance[last] / epidemic.ONE
        found[3, number] = blocks.time_after(state, np.uint64(state.steps))
    return found


@pytest.mark.slow
def test_one_random_word_gives_a_step_its_kind_row_and_acceptance_independently():
    state, kinds = np.zeros(1, epidemic.STATE), [epidemic.HOUSEHOLD, epidemic.RECOVERY]
    state["count"][0, kinds], state["rate"][0, kinds] = (5, 10_000), (500, 1)
    kind, row, acceptance, time = _last_steps(randomness.starting_states(1, 1), state, 200_000)
    rates = (state["rate"] * state["bound"])[0]
    at_home, rows = kind == epidemic.HOUSEHOLD, state["bound"][0, epidemic.HOUSEHOLD]
    assert set(kind) == set(kinds)
    assert errors_from(at_home, rates[epidemic.HOUSEHOLD] / rates.sum()) < TOLERANCE
    assert errors_from(at_home, 1.03 * rates[epidemic.HOUSEHOLD] / rates.sum()) > TOLERANCE
    assert _errors_in_the_law(row[at_home], stats.randint(0, rows)).max() < TOLERANCE
    for chosen in (~at_home, at_home & (row == 0), at_home & (row == rows - 1)):
        assert _errors_in_the_law(acceptance[chosen], stats.uniform()).max() < TOLERANCE
    waits = epidemic.LONGEST_BLOCK
    assert _errors_in_the_law(time * rates.sum(), stats.gamma(waits)).max() < TOLERANCE
    assert _errors_in_the_law(time * rates.sum(), stats.gamma(waits + 1)).max() > TOLERANCE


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


@pytest.mark.slow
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


@pytest.mark.slow
@pytest.mark.parametrize("at_once", [0, 3000])
@pytest.mark.parametrize("shape", [0.01, 1, 1e6])
def test_the_calendar_gives_times_in_order_as_it_fills_and_empties(shape, at_once):
    queue, rng = calendar.new_calendar(20_000, 1.0, shape), np.random.default_rng(4)
    calendar.clear(queue)
    now, expected = 0.0, []
    waits = [np.zeros(at_once), *(rng.exponential(mean, 2000) for mean in (1e-3, 1, 1e-5, 0.02))]
    for wait in [*np.concatenate(waits), np.inf]:
        now += wait
        while expected and expected[0] < now:
            index = _call(calendar.take_before, queue, now)
            assert queue.entries["due"][index] == heapq.heappop(expected)
        assert _call(calendar.take_before, queue, now) == calendar.NOBODY
        if now < np.inf:
            period = rng.gamma(shape, 1 / shape)
            _call(calendar.book, queue, now, period)
            heapq.heappush(expected, now + period)
    assert queue.desk["booked"][0] == 0
