"""Claims that outcomes are linear in the size or the variance of workplaces (sections 3.2, 3.4)."""

from functools import lru_cache, partial

import numpy as np
import pandas as pd

import epifootprint as ef
from store.results import Results
from study.published import published

from .claim import Claim, Finding, Part, Topic
from .exact import OUTCOMES, with_outcomes
from .noise import above_zero

_LINEAR = 0.95
_FEWEST_VARIANCES = 10
_LIMIT_EVERY = 11  # of the 100 variances, which takes in the first and the last
_SAMPLING_ERROR = 0.01  # of an R² near 0.95 on those ten, beside that on all
_CASES = (
    ("sir", "linear", "B", 20, ("3.4", "S2")),
    ("sir", "linear", "C", 7, ("S3", "S4")),
    ("sublinear", "sublinear", "B", 20, ("3.7", "S5")),
    ("sublinear", "sublinear", "C", 7, ("S6", "S7")),
)


def rises_linearly(name: str, values: pd.Series) -> Part:
    """Judge exact values against their index. They are blank where they were not computed."""
    known = values.dropna()
    if len(known) < _FEWEST_VARIANCES:
        return Part(name, None, "too few distributions")
    if not known.any():
        return Part(name, None, "no outbreak on any distribution")
    correlation = np.corrcoef(known.index, known)[0, 1]
    explained = correlation * abs(correlation)  # negative for a falling line
    value = f"R² = {correlation**2:.3f}{'' if correlation > 0 else ', falling'}"
    if len(known) == len(values):
        return Part(name, explained >= _LINEAR, value, explained)
    met = above_zero(explained - _LINEAR, _SAMPLING_ERROR)
    return Part(name, met, f"{value} on {len(known)} distributions", explained)


@lru_cache(maxsize=len(_CASES))
def _outcomes_linear(variant: str, set_name: str, results: Results) -> Finding:
    parts = []
    for name, rows in results.exact(variant, set_name).groupby("scenario", sort=False):
        limit = pd.Series(np.arange(len(rows)) % _LIMIT_EVERY == 0)
        limit &= limit.sum() >= _FEWEST_VARIANCES
        rows = with_outcomes(results, variant, set_name, rows, limit).set_index("variance")
        parts += [
            rises_linearly(f"scenario {name} {words}", rows[outcome])
            for outcome, words in ({"growth_rate": "growth rate"} | OUTCOMES).items()
        ]
    decided = [part for part in parts if part.met is not None]
    if not decided:
        return Finding("Too few distributions to measure.", parts)
    worst = min(decided, key=lambda part: part.number)
    return Finding(f"The worst line has {worst.value} ({worst.name}), exact.", parts)


def _workplace_epidemic_linear(results: Results) -> Finding:
    parts = [
        rises_linearly(
            f"scenario {name}",
            pd.Series(ef.mean_infections(results.model(results.scenario(name)), "workplaces")),
        )
        for name in published()["shown_in"]["3-3"]
    ]
    return Finding(f"{', '.join(f'{part.value} in {part.name}' for part in parts)}, exact.", parts)


def _found(results: Results) -> str:
    findings = (_outcomes_linear(variant, name, results) for variant, _, name, *_ in _CASES)
    whole = Finding("", [part for each in findings for part in each.parts])
    met, missed = (len(whole.named(state)) for state in ("met", "missed"))
    return (
        f"we find a straight line in {met} of {len(whole.parts)} combinations of scenario, outcome "
        f"and setting, and a curve in {missed}. The others are undecided"
    )


TOPIC = Topic(
    "The variance of workplace sizes",
    [
        Claim(
            "A workplace's epidemic is linear in its size (figure 3.3)",
            "figure-3.3",
            "A straight line in k is a fair approximation of i_W(k), in some or most scenarios.",
            f"A line has R² ≥ {_LINEAR} over the sizes 1 to 50, in each of the figure's scenarios.",
            _workplace_epidemic_linear,
        ),
        *(
            Claim(
                f"Outcomes linear in the variance: set {set_name}, {rates} rates "
                f"(figures {' and '.join(figures)})",
                f"figure-{figures[0]}",
                f"At a mean size of {mean}, the growth rate, the final size and the peak size rise "
                "linearly with the variance of workplace sizes.",
                f"For each scenario and outcome, a rising line has R² ≥ {_LINEAR} on the exact "
                "values.",
                partial(_outcomes_linear, variant, set_name),
            )
            for variant, rates, set_name, mean, figures in _CASES
        ),
    ],
    "At a given mean size, an epidemic's growth, peak and final size rise in step with the "
    "variance of workplace sizes",
    _found,
)
