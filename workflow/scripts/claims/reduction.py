"""Claims about the reduced model (sections 4.3 and 4.4, and the discussion)."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import pandas as pd

from store.results import Results
from study.published import REDUCTION_BOUND, published
from study.variants import parse_variant

from .claim import Claim, Finding, Part, Topic, points
from .errors import reduction_errors
from .exact import METHOD_ERROR, OUTCOMES
from .noise import FEWEST_OUTBREAKS, STANDARD_ERRORS, above_zero, chance_above

_MOST, _CORRELATED = 0.95, 0.95
_FAST, _SLOW = ("1", "2"), ("6", "7", "8", "9", "10", "11")
_NO_OUTBREAK = "no outbreak among the cases judged"


def _by_outcome(errors: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    for outcome, words in OUTCOMES.items():
        yield words, errors[errors["outcome"] == outcome]


def _by_scenario(
    results: Results, variant: str, judge: Callable[[str, pd.DataFrame], Part]
) -> list[Part]:
    """A part for every scenario and outcome, even one that has nothing to judge."""
    errors, parts = reduction_errors(results, variant), []
    for scenario in results.scenarios:
        for words, rows in _by_outcome(errors[errors["scenario"] == scenario.name]):
            name = f"scenario {scenario.name} {words}"
            parts.append(judge(name, rows) if len(rows) else Part(name, None, _NO_OUTBREAK))
    return parts


def _smaller(name: str, first: pd.Series, second: pd.Series) -> Part:
    """Whether the first exact errors are smaller than the second, on average."""
    if first.empty or second.empty:
        return Part(name, None, _NO_OUTBREAK)
    low, high = first.abs().mean(), second.abs().mean()
    value = f"off by {points(low)} points against {points(high)}"
    return Part(name, above_zero(high - low, METHOD_ERROR), value)


def _final_size_errors(results: Results, scenario: str) -> pd.Series:
    errors = reduction_errors(results, "sir")
    return errors.loc[errors["scenario"].eq(scenario) & errors["outcome"].eq("final_size"), "error"]


def _listed(parts: list[Part]) -> Finding:
    return Finding(" ".join(f"{x.name[0].upper()}{x.name[1:]}: {x.value}." for x in parts), parts)


def _correlated(results: Results) -> Finding:
    parts = []
    for words, rows in _by_outcome(reduction_errors(results, "sir")):
        if len(rows) < 3:
            parts.append(Part(words, None, "too few outbreaks"))
            continue
        correlation = rows["value"].corr(rows["reduced"])
        value = f"{correlation:.4f} over {len(rows):,} exact values"
        parts.append(Part(words, correlation >= _CORRELATED, value))
    return _listed(parts)


def _overestimates(results: Results) -> Finding:
    def judge(name: str, rows: pd.DataFrame) -> Part:
        mean = rows["error"].mean()
        return Part(name, above_zero(mean, METHOD_ERROR), f"a mean error of {points(mean)} points")

    means = " and ".join(
        f"{points(rows['error'].mean())} points above the exact {words}"
        for words, rows in _by_outcome(reduction_errors(results, "sir"))
    )
    return Finding(f"On average it is {means}.", _by_scenario(results, "sir", judge))


def _within_five_points(name: str, rows: pd.DataFrame) -> Part:
    close, count = int((rows["error"].abs() <= REDUCTION_BOUND).sum()), len(rows)
    if rows["exact"].all():
        value = f"the exact value is within 5 points for {close} of {count} distributions"
        return Part(name, close / count >= _MOST, value, rows["error"].mean())
    if count < FEWEST_OUTBREAKS:
        return Part(name, None, f"too few simulated outbreaks ({count})")
    value = f"{close:,} of {count:,} simulated outbreaks are within 5 points"
    return Part(name, chance_above(_MOST, close, count), value, rows["error"].mean())


def _stays_close(variant: str, results: Results) -> Finding:
    parts = _by_scenario(results, variant, _within_five_points)
    measured = [part for part in parts if not math.isnan(part.number)]
    if not measured:
        return Finding("Too few outbreaks to measure.", parts)
    worst = max(measured, key=lambda part: abs(part.number))
    largest = f"The largest mean error is {points(worst.number)} points ({worst.name})"
    return Finding(f"{largest}, where {worst.value}.", parts)


def _better_with_general_share(results: Results) -> Finding:
    parts = []
    for words, rows in _by_outcome(reduction_errors(results, "sir")):
        correlation = rows["p_g"].rank().corr(rows["error"].abs().rank())
        error = 1 / math.sqrt(max(len(rows) - 1, 1))  # of a correlation between unrelated ranks
        value = f"a rank correlation of {correlation:.2f} ± {error:.2f}"
        parts.append(Part(f"{words} over set A", correlation < -STANDARD_ERRORS * error, value))
    for pair in (("4", "1"), ("7", "8")):
        errors = (_final_size_errors(results, name) for name in pair)
        parts.append(_smaller(f"scenario {' against '.join(pair)}", *errors))
    return _listed(parts)


def _better_when_slow(results: Results) -> Finding:
    errors = {name: _final_size_errors(results, name) for name in (*_FAST, *_SLOW)}
    means = ", ".join(
        f"{points(each.abs().mean())} in scenario {name}"
        for name, each in errors.items()
        if len(each)
    )
    return Finding(
        f"The mean distance to the exact final size, in points, is {means}.",
        [
            _smaller(f"scenario {slow} against {fast}", errors[slow], errors[fast])
            for fast in _FAST
            for slow in _SLOW
        ],
    )


def _worse_when_sublinear(results: Results) -> Finding:
    pairs = reduction_errors(results, "sir").merge(
        reduction_errors(results, "sublinear"),
        on=["scenario", "distribution", "outcome"],
        suffixes=("", "_sublinear"),
    )
    return _listed(
        [
            _smaller(f"{words}, linear against sublinear", rows["error"], rows["error_sublinear"])
            for words, rows in _by_outcome(pairs)
        ]
    )


def _found(results: Results) -> str:
    errors = reduction_errors(results, "sir").query("outcome == 'final_size'")
    distances = errors["error"].abs()
    worst = distances.groupby(errors["scenario"]).mean().idxmax()
    in_worst = distances[errors["scenario"] == worst]
    return (
        f"we find its final size off by {100 * distances.mean():.1f} points on average. In "
        f"scenario {worst}, the worst, it is off by {100 * in_worst.mean():.1f} points on average "
        f"and by {100 * in_worst.max():.1f} at most, which is "
        f"{'within' if distances.max() <= REDUCTION_BOUND else 'beyond'} that bound"
    )


def _robustness(name: str) -> tuple[str, str]:
    """The figure that shows a variant, and what the article says of it."""
    variant = parse_variant(name)
    if variant.period_shape != 1:
        said = "Its predictions remain good in general, though some are less accurate."
        return "S8" if variant.period_shape < 1 else "S9", said
    if variant.mu is None:
        return "S12", "It remains accurate where p_G is high or the epidemic small."
    return "S10", "Its predictions remain good."


_CLAIMS = [
    Claim(
        "The reduced model tracks the outcomes (figure 4.3)",
        "figure-4.3",
        "Its peak and final sizes are strongly correlated with the simulated ones.",
        f"Both correlations with the exact values are at least {_CORRELATED}.",
        _correlated,
    ),
    Claim(
        "The reduced model overestimates (figures 4.2 and 4.3)",
        "figure-4.2",
        "It tends to give too large a peak and too large a final size.",
        "In each scenario, it lies on average above the exact peak size and the exact final size.",
        _overestimates,
    ),
    Claim(
        "The reduced model stays within 5 % (figure 4.3)",
        "figure-4.3",
        "It differs from simulation by less than 5 % of the population.",
        "95 % of outbreaks are within 5 points in every scenario, for both the peak size and the "
        "final size. This is one bound, so one scenario beyond it makes the claim fail.",
        lambda results: replace(_stays_close("sir", results), all_or_nothing=True),
        remark="The article states this as a bound, so one missed part makes it fail.",
    ),
    Claim(
        "The reduced model improves with p_G (figure 4.3)",
        "figure-4.3",
        "The more infections occur in the general population, the better it does.",
        "Over set A the error's rank correlation with p_G is three standard errors below 0. At "
        "equal growth rates, the scenario of higher p_G has the smaller error in final size (4 "
        "against 1, and 7 against 8).",
        _better_with_general_share,
    ),
    Claim(
        "The reduced model is better for slow epidemics (figure 4.3)",
        "figure-4.3",
        "It predicts the final size better in scenarios 6 to 11 than in scenarios 1 and 2.",
        "Each of the six has a smaller mean absolute error than each of the two.",
        _better_when_slow,
    ),
    *(
        Claim(
            f"The reduction is robust: {parse_variant(name).label} (figure {_robustness(name)[0]})",
            f"figure-{_robustness(name)[0]}",
            f"{_robustness(name)[1]} No number is given, so we use the 5 % of the SIR model.",
            "In each scenario, 95 % of outbreaks are within 5 points of the reduced model, for the "
            "peak size and for the final size.",
            partial(_stays_close, name),
            remark="The article states no bound here, so each part counts on its own.",
        )
        for name in published()["variants"]
        if name != "sir"
    ),
    Claim(
        "The reduced model is worse under sublinear rates (discussion)",
        "figure-S12",
        "It is less accurate than under linear rates.",
        "Where both have an outbreak, the mean absolute error is larger, for both outcomes.",
        _worse_when_sublinear,
    ),
]

TOPIC = Topic(
    "The reduced model",
    _CLAIMS,
    "The reduced model, a uniformly mixing epidemic with the same growth rate, can stand in for "
    "the full model to within 5 points (5 % of the population)",
    _found,
)
