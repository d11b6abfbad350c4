"""Claims about teleworking (sections 2.5 and 3.3)."""

import math

import numpy as np

import epifootprint as ef
from epifootprint.theory.reproduction import Reproduction
from store.results import Results
from study.published import published
from study.sets import SIMULATED_STRATEGIES, TELEWORK

from .claim import TOO_FEW, Claim, Finding, points


def _half_at_home(_results: Results) -> Finding:
    shares = {
        strategy: np.mean([1 - ef.on_site(k, strategy, parameter) / k for k in range(1, 51)])
        for strategy, parameter in published()["teleworking_parameters"].items()
    }
    return Finding(
        f"{shares['linear']:.4f} (linear) and {shares['sublinear']:.4f} (sublinear), exact.",
        {strategy: abs(share - 0.5) <= 0.01 for strategy, share in shares.items()},
    )


def _thresholds(results: Results, name: str) -> list[float]:
    """For the linear, then the sublinear strategy. Infinity stands for none."""
    model = results.model(results.scenario(name))
    rates = (ef.teleworking_threshold(model, strategy) for strategy in SIMULATED_STRATEGIES)
    return [math.inf if rate is None else rate for rate in rates]


def _at_thresholds(results: Results) -> list[Reproduction]:
    return [
        ef.reproduction_number(
            results.model(results.scenario("6"), ef.telework(results.workplaces, strategy, rate))
        )
        for strategy, rate in zip(SIMULATED_STRATEGIES, _thresholds(results, "6"), strict=True)
    ]


def _sublinear_first(results: Results) -> Finding:
    linear, sublinear = _thresholds(results, "6")
    measured = f"R_I = 1 at a rate of {sublinear:.3f} (sublinear) and {linear:.3f} (linear), exact."
    return Finding(measured, {"order": sublinear < linear})


def _equal_shares(results: Results) -> Finding:
    linear, sublinear = (np.array(each[1:]) for each in _at_thresholds(results))
    gap = np.abs(linear - sublinear).max()
    return Finding(
        f"p_G, p_H and p_W are {', '.join(f'{share:.3f}' for share in linear)}, and differ by "
        f"{gap:.6f} at most, exact. The equation for R_I leaves no other choice.",
        {"shares": gap <= 0.001},
    )


def _fewer_at_work(results: Results) -> Finding:
    before = ef.reproduction_number(results.model(results.scenario("6"))).p_w
    after = max(each.p_w for each in _at_thresholds(results))
    return Finding(
        f"p_W falls from {before:.3f} to {after:.3f}, exact.", {"p_W": after <= before / 2}
    )


def _out_of_reach(results: Results) -> Finding:
    all_at_home = ef.reproduction_number(results.model(results.scenario("1"), ef.Sizes({1: 1}))).r_i
    measured = f"R_I is {all_at_home:.3f} when everybody teleworks, exact."
    return Finding(measured, {"threshold": min(_thresholds(results, "1")) == math.inf})


def _smaller_epidemics(results: Results) -> Finding:
    ((_, runs),) = results.runs("sir", TELEWORK)
    runs = runs[runs["outbreak"] & runs["teleworking_rate"].between(0.1, 0.8)]
    runs[["strategy", "step"]] = runs["distribution"].str.extract(r"(\w+)-(\d+)")
    parts, sentences = {}, []
    for outcome in ("final_size", "peak_size"):
        groups = runs.groupby(["step", "strategy"])[outcome]
        means, counts = (
            each.unstack().reindex(columns=SIMULATED_STRATEGIES).dropna()
            for each in (groups.mean(), groups.count())
        )
        # A rate has only a few outbreaks, so their spread is pooled over the rates.
        freedom = len(runs) - groups.ngroups
        if means.empty or freedom < 10:
            return TOO_FEW
        variance = ((runs[outcome] - groups.transform("mean")) ** 2).sum() / freedom
        gains, errors = (
            means["linear"] - means["sublinear"],
            np.sqrt(variance * (1 / counts).sum(axis=1)),
        )
        error, words = math.hypot(*errors) / len(gains), outcome.replace("_", " ")
        parts[words] = gains.mean() > 3 * error and (gains > -3 * errors).all()
        sentences.append(f"the {words} by {points(gains.mean(), error)}")
    return Finding(f"Sublinear teleworking lowers {' and '.join(sentences)} points.", parts)


CLAIMS = [
    Claim(
        "Both illustrated strategies send half home (figure 2.2)",
        "With α = 0.46 and δ = 2.01, half of a workplace teleworks, on average over sizes 1 to 50.",
        "Both averages are within 0.01 of 0.5.",
        _half_at_home,
    ),
    Claim(
        "Sublinear teleworking reaches the threshold first (figure 3.5)",
        "In scenario 6, the sublinear strategy needs less teleworking to bring R_I to 1.",
        "Its threshold is the lower one.",
        _sublinear_first,
    ),
    Claim(
        "The shares of infection are equal at the threshold (figure 3.5)",
        "At R_I = 1, both strategies give the same shares by layer.",
        "They differ by at most 0.001.",
        _equal_shares,
    ),
    Claim(
        "Teleworking cuts the share of infections at work (figure 3.5)",
        "The share of infections in workplaces falls greatly.",
        "At the threshold of either strategy, p_W is at most half of what it was.",
        _fewer_at_work,
    ),
    Claim(
        "Teleworking alone cannot stop scenario 1 (figure 3.6)",
        "No teleworking rate brings scenario 1 to the threshold.",
        "Neither strategy has a threshold.",
        _out_of_reach,
    ),
    Claim(
        "Sublinear teleworking gives smaller epidemics (figure 3.6)",
        "In scenario 1 it does better than linear teleworking, except at the highest rates.",
        "Over the rates from 0.1 to 0.8, the mean gain is three standard errors above 0, and at no "
        "rate is it three below, for the final size and for the peak size.",
        _smaller_epidemics,
    ),
]
