"""The examples of France and England in 2020, against their counts and published estimates."""

import numpy as np
import pandas as pd
import pytest

import epifootprint as ef
from epifootprint.projection.counts import expected_reports
from support.example import FOLDER, england, france

pytestmark = pytest.mark.slow


def weekly_ratios(fit):
    counts = pd.DataFrame(fit.ensemble.reporting.counts)
    return fit.course.counts.rolling(7).sum().to_numpy()[counts.last_day] / counts.cases


def test_france_agrees_with_salje_and_others():
    """Science 369, 208. The admissions are those of Santé publique France."""
    fit = france()
    for name, published in {"r_0": 2.9, "r_0: Lockdown": 0.67}.items():
        estimate, low, high = fit.estimates.loc[name]
        assert low < published < high
        assert estimate == pytest.approx(published, rel=0.15)
    assert 0.033 < fit.estimates.estimate["infected_share"] < 0.093
    assert weekly_ratios(fit).between(0.9, 1.1).all()
    assert not fit.warnings


def test_another_seed_gives_the_same_estimates():
    one, other = (x.estimates.replace(np.inf, np.nan).dropna() for x in (france(), france(seed=1)))
    assert (abs(one.estimate - other.estimate) <= (one.high - one.low) / 5).all()


@pytest.mark.parametrize("table", [FOLDER / "england/past.csv", None], ids=["table", "no table"])
def test_england_is_followed_through_both_waves(table):
    fit = england(past_measures=table)
    # The fit smooths over single weeks, such as the last of September, which is 12 % below it.
    assert weekly_ratios(fit).between(0.85, 1.15).all()
    assert weekly_ratios(fit).between(0.9, 1.1).mean() > 0.9
    assert not fit.warnings
    course = fit.course.loc[["2020-03-16", "2020-05-01", "2020-10-01"]]
    assert list(course.r_t_low > 1) == [True, False, True]
    assert list(course.r_t_high < 1) == [False, True, False]


def test_englands_second_lockdown_did_what_davies_and_others_found():
    """They found a fall of 22 %."""
    r_0 = england(past_measures=FOLDER / "england/past.csv").estimates.estimate
    assert 1 - r_0["r_0: Second lockdown"] / r_0["r_0: Tiers"] == pytest.approx(0.22, abs=0.07)


def test_englands_band_stays_within_what_its_members_have():
    fit = england(past_measures=FOLDER / "england/past.csv")
    tables = ef.project(fit, days=140)
    band = ef.Comparison(fit, {"Do nothing": []}, {"Do nothing": tables}).reports()
    assert band.high.max() < 7 * expected_reports(fit.ensemble, *tables).loc[0:].to_numpy().max()
