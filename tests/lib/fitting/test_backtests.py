"""Fits of simulated epidemics, through delays, under-reporting and weekend dips."""

import numpy as np
import pytest

from support.backtests import PLACES, trials
from support.sampling import TOLERANCE, errors_from

pytestmark = pytest.mark.slow

TRIALS = 30


@pytest.mark.parametrize("place", PLACES)
def test_the_truth_is_recovered_and_the_intervals_hold_it(place):
    found = trials(PLACES[place], TRIALS, members=40)
    of_counts = found.quantity.str.startswith("week")
    assert found.held[of_counts].mean() >= 0.9
    assert found.held[~of_counts].mean() >= 0.88
    first_week = found[found.quantity == "week 1"]
    misses = np.sqrt(first_week.estimate) - np.sqrt(first_week.truth)
    errors = (np.sqrt(first_week.high) - np.sqrt(first_week.low)) / 3.92
    assert np.sqrt(np.mean((misses / errors) ** 2)) > 1 / 3
    for quantity, rows in found[~of_counts].groupby("quantity"):
        assert rows.held.mean() >= 0.95 - TOLERANCE * (0.95 * 0.05 / TRIALS) ** 0.5, quantity
        misses = np.log(rows.estimate / rows.truth)
        assert errors_from(misses, 0) < TOLERANCE, quantity
        # An interval of ±1.96 errors is neither three times too wide, nor half of what it needs.
        errors = np.log(rows.high / rows.low) / 3.92
        assert 1 / 3 < np.sqrt(np.mean((misses / errors) ** 2)) < 2, quantity
        if quantity == "r_0":
            assert errors_from(misses, 0.06) > TOLERANCE
