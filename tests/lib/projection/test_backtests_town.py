"""Fits of five weeks of a simulated epidemic in a town, against the four weeks that follow."""

import pytest

from support.backtests import PLACES, trials

pytestmark = pytest.mark.slow


def test_the_band_holds_the_truth_about_as_often_as_it_says():
    found = trials(PLACES["town"], 60, members=50)
    assert len(found) > 55 * 28
    assert 0.9 <= found.held.mean() <= 0.99
    assert found.share_held.mean() >= 0.95 - 4 * (0.95 * 0.05 / 60) ** 0.5
