"""Claims about teleworking (sections 2.5 and 3.3)."""

import math

import numpy as np
import pandas as pd

import epifootprint as ef
from store.results import Results
from study.published import published
from study.sets import SIMULATED_STRATEGIES

from .claim import Claim, Finding, Part, Topic, points
from .exact import METHOD_ERROR, OUTCOMES, limit_outcomes
from .noise import above_zero

_RATES = [step / 20 for step in range(2, 17)]


def _half_at_home(_results: Results) -> Finding:
    shares = {
        strategy: np.mean([1 - ef.on_site(k, strategy, parameter) / k for k in range(1, 51)])
        for strategy, parameter in published()["teleworking_parameters"].items()
    }
    return Finding(
        f"{shares['linear']:.4f} (linear) and {shares['sublinear']:.4f} (sublinear), exact.",
        [Part(name, abs(share - 0.5) <= 0.01, f"{share:.4f}") for name, share in shares.items()],
    )


def _thresholds(results: Results, name: str) -> list[float]:
    """For the linear, then the sublinear strategy. Infinity stands for none."""
    model = results.model(results.scenario(name))
    rates = (ef.teleworking_threshold(model, strategy) for strategy in SIMULATED_STRATEGIES)
    return [math.inf if rate is None else rate for rate in rates]


def _shares_at_thresholds(results: Results) -> pd.DataFrame:
    """p_G, p_H and p_W, in a row for each strategy."""
    scenario = results.scenario("6")
    return pd.DataFrame(
        ef.reproduction_number(results.model(scenario, ef.telework(results.workplaces, *policy)))
        for policy in zip(SIMULATED_STRATEGIES, _thresholds(results, "6"), strict=True)
    )[["p_g", "p_h", "p_w"]]


def _whole(measured: str, met: bool) -> Finding:
    return Finding(measured, [Part("the whole claim", met, measured)])


def _sublinear_first(results: Results) -> Finding:
    linear, sublinear = _thresholds(results, "6")
    measured = (
        f"R_I = 1 when {100 * sublinear:.1f} % work alone under the sublinear strategy, and "
        f"{100 * linear:.1f} % under the linear one, exact."
    )
    return _whole(measured, sublinear < linear)


def _equal_shares(results: Results) -> Finding:
    linear, sublinear = _shares_at_thresholds(results).to_numpy()
    gap = np.abs(linear - sublinear).max()
    return _whole(
        f"p_G, p_H and p_W are {', '.join(f'{share:.3f}' for share in linear)}, and differ by "
        f"{gap:.6f} at most, exact. The equation for R_I leaves no other choice.",
        gap <= 0.001,
    )


def _fewer_at_work(results: Results) -> Finding:
    before = ef.reproduction_number(results.model(results.scenario("6"))).p_w
    after = _shares_at_thresholds(results)["p_w"].max()
    return _whole(f"p_W falls from {before:.3f} to {after:.3f}, exact.", after <= before / 2)


def _out_of_reach(results: Results) -> Finding:
    all_at_home = ef.reproduction_number(results.model(results.scenario("1"), ef.Sizes({1: 1}))).r_i
    measured = f"R_I is {all_at_home:.3f} when everybody teleworks, exact."
    return _whole(measured, min(_thresholds(results, "1")) == math.inf)


def _smaller_epidemics(results: Results) -> Finding:
    def outcomes(strategy: str) -> pd.DataFrame:
        policies = (ef.telework(results.workplaces, strategy, rate) for rate in _RATES)
        models = (results.model(results.scenario("1"), sizes) for sizes in policies)
        return pd.DataFrame(map(limit_outcomes, models))

    gains = outcomes("linear") - outcomes("sublinear")
    means = " and ".join(f"the {x} by {points(gains[key].mean())}" for key, x in OUTCOMES.items())
    return Finding(
        f"Sublinear teleworking lowers {means} points on average, exact.",
        [
            Part(f"{words} at {rate:g}", above_zero(gain, METHOD_ERROR), f"{points(gain)} points")
            for outcome, words in OUTCOMES.items()
            for rate, gain in zip(_RATES, gains[outcome], strict=True)
        ],
    )


def _found(results: Results) -> str:
    linear, sublinear = (f"{100 * rate:.0f} %" for rate in _thresholds(results, "6"))
    return (
        f"we find that scenario 6 is then stopped with {sublinear} of people working alone, "
        f"against {linear} if all send the same share"
    )


_CLAIMS = [
    Claim(
        "Both illustrated strategies send half home (figure 2.2)",
        "figure-2.2",
        "With α = 0.46 and δ = 2.01, half of a workplace teleworks, on average over sizes 1 to 50.",
        "Both averages are within 0.01 of 0.5.",
        _half_at_home,
    ),
    Claim(
        "Sublinear teleworking reaches the threshold first (figure 3.5)",
        "figure-3.5",
        "In scenario 6, the sublinear strategy needs less teleworking to bring R_I to 1.",
        "Its threshold is the lower one.",
        _sublinear_first,
    ),
    Claim(
        "The shares of infection are equal at the threshold (figure 3.5)",
        "figure-3.5",
        "At R_I = 1, both strategies give the same shares by layer.",
        "They differ by at most 0.001.",
        _equal_shares,
    ),
    Claim(
        "Teleworking cuts the share of infections at work (figure 3.5)",
        "figure-3.5",
        "The share of infections in workplaces falls greatly.",
        "At the threshold of either strategy, p_W is at most half of what it was.",
        _fewer_at_work,
    ),
    Claim(
        "Teleworking alone cannot stop scenario 1 (figure 3.6)",
        "figure-3.6",
        "No teleworking rate brings scenario 1 to the threshold.",
        "Neither strategy has a threshold.",
        _out_of_reach,
    ),
    Claim(
        "Sublinear teleworking gives smaller epidemics (figure 3.6)",
        "figure-3.6",
        "In scenario 1 it does better than linear teleworking, except at the highest rates.",
        "At every rate from 0.1 to 0.8, in steps of 0.05, its exact final size and its exact peak "
        "size are the smaller.",
        _smaller_epidemics,
    ),
]

TOPIC = Topic(
    "Teleworking",
    _CLAIMS,
    "Teleworking does more when large workplaces send a larger share of their staff home",
    _found,
)
