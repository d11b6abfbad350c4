"""Claims about the reduced model (sections 4.3 and 4.4, and the discussion)."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import cache, partial

import pandas as pd

from store.results import Results
from study.published import published
from study.variants import parse_variant

from .claim import FEWEST_OUTBREAKS, TOO_FEW, Claim, Finding, exceeds, points

_OUTCOMES = {"peak_size": "peak size", "final_size": "final size"}
_CLOSE, _MOST = 0.05, 0.95
_WITHIN_FIVE_POINTS = (
    f"In each scenario with {FEWEST_OUTBREAKS} outbreaks, 95 % of them are within 5 points of the "
    "reduced model, for the peak size and for the final size."
)


@cache
def _outbreaks(results: Results, variant: str) -> pd.DataFrame:
    """The outbreaks on set A, with each outcome's error: reduced less simulated."""
    runs = results.plotted_runs(variant, "A")
    runs = runs[runs["outbreak"]]
    runs = runs[runs.groupby("scenario")["outbreak"].transform("size") >= FEWEST_OUTBREAKS]
    return runs.assign(
        **{f"{each}_error": runs[f"reduced_{each}"] - runs[each] for each in _OUTCOMES}
    )


def _errors(results: Results, variant: str) -> dict[str, pd.Series]:
    return {
        f"scenario {name} {words}": runs[f"{outcome}_error"]
        for name, runs in _outbreaks(results, variant).groupby("scenario", sort=False)
        for outcome, words in _OUTCOMES.items()
    }


def _final_size_misses(results: Results, names: Iterable[str]) -> dict[str, pd.Series]:
    """The absolute errors by scenario, or nothing if one of them has too few outbreaks."""
    runs = _outbreaks(results, "sir")
    misses = {name: runs.loc[runs["scenario"] == name, "final_size_error"].abs() for name in names}
    return misses if all(len(each) for each in misses.values()) else {}


def _mean(errors: pd.Series) -> str:
    return points(errors.mean(), errors.sem())


def _correlated(results: Results) -> Finding:
    runs = _outbreaks(results, "sir")
    if runs.empty:
        return TOO_FEW
    found = {words: runs[each].corr(runs[f"reduced_{each}"]) for each, words in _OUTCOMES.items()}
    values = " and ".join(f"{value:.4f} for the {words}" for words, value in found.items())
    error = (1 - min(found.values()) ** 2) / math.sqrt(len(runs))
    return Finding(
        f"The correlation is {values} (± {error:.5f} at most, {len(runs):,} outbreaks).",
        {words: value >= 0.95 for words, value in found.items()},
    )


def _overestimates(results: Results) -> Finding:
    runs = _outbreaks(results, "sir")
    if runs.empty:
        return TOO_FEW
    return Finding(
        f"Over all outbreaks it is {_mean(runs['peak_size_error'])} points above the peak size and "
        f"{_mean(runs['final_size_error'])} above the final size.",
        {name: each.mean() > 3 * each.sem() for name, each in _errors(results, "sir").items()},
    )


def _stays_close(variant: str, results: Results) -> Finding:
    errors = _errors(results, variant)
    if not errors:
        return TOO_FEW
    worst = max(errors, key=lambda name: abs(errors[name].mean()))
    close = {name: (each.abs() <= _CLOSE).mean() for name, each in errors.items()}
    return Finding(
        f"The largest mean error is {_mean(errors[worst])} points ({worst}), where "
        f"{100 * close[worst]:.0f} % of outbreaks are within 5.",
        {name: share >= _MOST for name, share in close.items()},
    )


def _better_with_general_share(results: Results) -> Finding:
    misses = _final_size_misses(results, ["1", "4", "7", "8"])
    if not misses:
        return TOO_FEW
    columns = ["p_g", *(f"{outcome}_error" for outcome in _OUTCOMES)]
    means = _outbreaks(results, "sir").groupby(["scenario", "distribution"])[columns].mean().abs()
    ranks, error = means.rank().corr()["p_g"], 1 / math.sqrt(len(means) - 1)
    parts = {
        f"{words} over set A": ranks[f"{each}_error"] < -3 * error
        for each, words in _OUTCOMES.items()
    }
    sentences = [
        f"p_G has a rank correlation with the error of {ranks['peak_size_error']:.2f} for the "
        f"peak and {ranks['final_size_error']:.2f} for the final size "
        f"(± {error:.2f}).".replace("-", "−")
    ]
    for high, low in (("4", "1"), ("7", "8")):
        parts[f"scenario {high} against {low}"] = exceeds(misses[low], misses[high])
        sentences.append(
            f"The final size is off by {_mean(misses[high])} points in scenario {high} and "
            f"{_mean(misses[low])} in scenario {low}."
        )
    return Finding(" ".join(sentences), parts)


def _better_when_slow(results: Results) -> Finding:
    fast, slow = (
        _final_size_misses(results, ["1", "2"]),
        _final_size_misses(results, map(str, range(6, 12))),
    )
    if not fast or not slow:
        return TOO_FEW
    pooled = pd.concat(fast.values())
    worst = max(slow, key=lambda name: slow[name].mean())
    return Finding(
        f"The final size is off by {_mean(pooled)} points in scenarios 1 and 2 together "
        f"({_mean(fast['1'])} and {_mean(fast['2'])} apart), and by at most "
        f"{_mean(slow[worst])} in scenarios 6 to 11 (scenario {worst}).",
        {f"scenario {name}": exceeds(pooled, misses) for name, misses in slow.items()},
    )


def _worse_when_sublinear(results: Results) -> Finding:
    linear, sublinear = _outbreaks(results, "sir"), _outbreaks(results, "sublinear")
    if linear.empty or sublinear.empty:
        return TOO_FEW
    parts, sentences = {}, []
    for outcome, words in _OUTCOMES.items():
        before, after = (runs[f"{outcome}_error"].abs() for runs in (linear, sublinear))
        parts[words] = exceeds(after, before)
        sentences.append(f"The {words} is off by {_mean(after)} points, against {_mean(before)}.")
    return Finding(" ".join(sentences), parts)


def _robustness(name: str) -> tuple[str, str]:
    """The figure that shows a variant, and what the article says of it."""
    variant = parse_variant(name)
    if variant.period_shape != 1:
        said = "Its predictions remain good in general, though some are less accurate."
        return "S8" if variant.period_shape < 1 else "S9", said
    if variant.mu is None:
        return "S12", "It remains accurate where p_G is high or the epidemic small."
    return "S10", "Its predictions remain good."


CLAIMS = [
    Claim(
        "The reduced model tracks the outcomes (figure 4.3)",
        "Its peak and final sizes are strongly correlated with the simulated ones.",
        "Both correlations are at least 0.95.",
        _correlated,
    ),
    Claim(
        "The reduced model overestimates (figures 4.2 and 4.3)",
        "It tends to give too large a peak and too large a final size.",
        f"In each scenario with {FEWEST_OUTBREAKS} outbreaks, both mean errors are three standard "
        "errors above 0.",
        _overestimates,
    ),
    Claim(
        "The reduced model stays within 5 % (figure 4.3)",
        "It differs from simulation by less than 5 % of the population.",
        "95 % of outbreaks are within 5 points in every scenario, for both the peak size and the "
        "final size. This is one bound, so one scenario beyond it makes the claim fail.",
        lambda results: replace(_stays_close("sir", results), all_or_nothing=True),
    ),
    Claim(
        "The reduced model improves with p_G (figure 4.3)",
        "The more infections occur in the general population, the better it does.",
        "Over set A the error's rank correlation with p_G is three standard errors below 0. At "
        "equal growth rates, the scenario of higher p_G has the smaller error in final size, by "
        "three standard errors (4 against 1, and 7 against 8).",
        _better_with_general_share,
    ),
    Claim(
        "The reduced model is better for slow epidemics (figure 4.3)",
        "It predicts the final size better in scenarios 6 to 11 than in scenarios 1 and 2.",
        "Each of the six has a smaller absolute error than the two together, by three standard "
        "errors.",
        _better_when_slow,
    ),
    *(
        Claim(
            f"The reduction is robust: {parse_variant(name).label} (figure {_robustness(name)[0]})",
            f"{_robustness(name)[1]} No number is given, so we measure against the SIR's 5 %.",
            _WITHIN_FIVE_POINTS,
            partial(_stays_close, name),
        )
        for name in published()["variants"]
        if name != "sir"
    ),
    Claim(
        "The reduced model is worse under sublinear rates (discussion)",
        "It is less accurate than under linear rates.",
        "The mean absolute error is larger by three standard errors, for both outcomes.",
        _worse_when_sublinear,
    ),
]
