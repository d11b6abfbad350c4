"""Claims about the inputs and the scenarios (sections 2, 3.1 and appendix B)."""

import math

import pandas as pd

from store.results import Results
from study.published import published

from .claim import Claim, Finding, Part, Topic
from .noise import above_zero, chance_above

_NEAR_THRESHOLD = "3-2"
_RARE = 0.01


def _household_moments(results: Results) -> Finding:
    sizes, printed = results.households, published()["distributions"]["households"]
    return Finding(
        f"Mean {sizes.mean:.3f} and variance {sizes.variance:.3f}, exact.",
        [
            Part(key, round(value, 1) == printed[key][0], f"{value:.3f}")
            for key, value in (("mean", sizes.mean), ("variance", sizes.variance))
        ],
    )


def _workplace_moments(results: Results) -> Finding:
    sizes = results.workplaces
    spans = [f"Reference: mean {sizes.mean:.2f}, variance {sizes.variance:.2f}."]
    for name in ("A", "B", "C"):
        variances = results.distributions(name)["variance"]
        spans.append(f"Set {name}: variances {variances.min():.1f} to {variances.max():.1f}.")
    return Finding(" ".join(spans))


def _gaps_to_table(results: Results) -> pd.DataFrame:
    """The exact values less the printed ones, by scenario."""
    rows = {}
    for scenario in results.scenarios:
        values, printed = results.own_values(scenario), published()["scenarios"][scenario.name]
        rows[scenario.name] = {key: value - printed[key] for key, value in values.items()}
    return pd.DataFrame.from_dict(rows, orient="index").abs()


def _reproduction_numbers(results: Results) -> Finding:
    gaps = _gaps_to_table(results)
    shares = gaps[["p_g", "p_h", "p_w"]].max(axis=None)
    return Finding(f"Largest gaps: {gaps['r_i'].max():.4f} on R_I, {shares:.4f} on a share.")


def _growth_rates(results: Results) -> Finding:
    gaps, printed = _gaps_to_table(results)["growth_rate"], published()["scenarios"]
    return Finding(
        f"The exact values differ by at most {gaps.max():.4f} (scenario {gaps.idxmax()}).",
        [
            Part(
                f"scenario {name}",
                gap <= 0.01 * (1 + printed[name]["growth_rate"]),
                f"off by {gap:.4f}",
            )
            for name, gap in gaps.items()
        ],
    )


def _rare(name: str, outbreaks: pd.Series) -> Part:
    count, runs = int(outbreaks.sum()), len(outbreaks)
    value = f"{count:,} of {runs:,} runs are outbreaks"
    return Part(f"{name}, R_I ≤ 1", chance_above(1 - _RARE, runs - count, runs), value)


def _threshold(results: Results) -> Finding:
    """On runs, since the exact final size has this threshold by its very equation."""
    parts, sides = [], []
    for scenario, runs in results.runs("sir", "A"):
        if scenario.name in published()["shown_in"][_NEAR_THRESHOLD]:
            below, above = (
                runs.loc[side, "outbreak"] for side in (runs["r_i"] <= 1, runs["r_i"] > 1)
            )
            more = above_zero(above.mean() - below.mean(), math.hypot(above.sem(), below.sem()))
            value = f"{above.sum():,} of {len(above):,} runs are outbreaks"
            name = f"scenario {scenario.name}"
            parts += [_rare(name, below), Part(f"{name}, R_I > 1", more, value)]
            sides.append((below, above))
    below, above = (pd.concat(side) for side in zip(*sides, strict=True))
    return Finding(
        f"Outbreaks: {below.sum():,} of {len(below):,} runs with R_I ≤ 1, and {above.sum():,} of "
        f"{len(above):,} with R_I > 1.",
        [*parts, _rare("all three", below)],
    )


def _share_ranges(results: Results) -> Finding:
    exact = results.exact("sir", "A")
    exact = exact[exact["scenario"].isin(published()["shown_in"][_NEAR_THRESHOLD])]
    parts, spans = [], []
    for column, symbol, printed in (("p_g", "p_G", (0, 0.5)), ("p_w", "p_W", (0.05, 0.65))):
        low, high = exact[column].min(), exact[column].max()
        for end, ours, theirs in zip(("lowest", "highest"), (low, high), printed, strict=True):
            parts.append(Part(f"{end} {symbol}", abs(ours - theirs) <= 0.05, f"{ours:.3f}"))
        spans.append(f"{symbol} from {low:.3f} to {high:.3f}")
    return Finding(f"{' and '.join(spans)}, exact on our set A.", parts)


_CLAIMS = [
    Claim(
        "Household moments (table 2)",
        "table-2",
        "The household sizes of table 1 have mean 2.2 and variance 1.6.",
        "Both round to the printed value.",
        _household_moments,
    ),
    Claim(
        "Workplace moments and ranges (table 2)",
        "table-2",
        "Reference workplaces have mean 13.8 and variance 331.5. Variances span 9.8 to 554.3 in "
        "set A, 42.4 to 544.0 in set B and 5.8 to 248.8 in set C.",
        "None: our distributions are built from these figures.",
        _workplace_moments,
        fitted=True,
    ),
    Claim(
        "R_I and the shares of the scenarios (table B1)",
        "table-B1",
        "R_I, p_G, p_H and p_W of the eleven scenarios.",
        "None: each λ_W is recovered from the printed R_I and p_W.",
        _reproduction_numbers,
        fitted=True,
    ),
    Claim(
        "Growth rates of the scenarios (table B1)",
        "table-B1",
        "Eleven growth rates, from 0.0009 to 4.9937.",
        "Each is within 1 % of r + γ, which leaves room for rounded rates and simulation noise.",
        _growth_rates,
    ),
    Claim(
        "R_I = 1 is the outbreak threshold (figure 3.2)",
        "figure-3.2",
        "Large epidemics occur only when R_I exceeds 1.",
        "Under 1 % of runs with R_I ≤ 1 are outbreaks, in each of scenarios 9 to 11 and in all "
        "three together. In each, the share is larger where R_I > 1.",
        _threshold,
    ),
    Claim(
        "Ranges of the shares near the threshold (figure 3.2)",
        "figure-3.2",
        "Over scenarios 9 to 11 and set A, p_G runs from 0 to 0.5 and p_W from 0.05 to 0.65.",
        "Each of the four ends is within 0.05.",
        _share_ranges,
    ),
]

TOPIC = Topic("Inputs and the threshold", _CLAIMS)
