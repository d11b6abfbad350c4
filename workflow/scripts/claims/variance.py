"""Claims that outcomes are linear in the size or the variance of workplaces (sections 3.2, 3.4)."""

from functools import partial

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import NDArray

import epifootprint as ef
from store.results import Results
from study.published import published

from .claim import FEWEST_OUTBREAKS, Claim, Finding

_LINEAR = 0.95
_RESAMPLES = 200


def linearity(x: NDArray[np.float64], y: NDArray[np.float64]) -> tuple[float, float]:
    """The share of a cubic's trend that a line explains, and the slope in standard errors.

    Noise alone lets the cubic's two extra terms explain twice its variance, which is taken off.
    """
    line, cubic = (Polynomial.fit(x, y, degree)(x) for degree in (1, 3))
    noise = ((y - cubic) ** 2).sum() / (len(x) - 4)
    straight, curved = ((line - y.mean()) ** 2).sum(), ((cubic - line) ** 2).sum()
    direction = np.sign(np.cov(x, y)[0, 1])
    return straight / (straight + max(curved - 2 * noise, 0)), direction * np.sqrt(straight / noise)


def _outcomes_linear(variant: str, set_name: str, results: Results) -> Finding:
    samples = {}
    for scenario, runs in results.runs(variant, set_name):
        outbreaks = runs[runs["outbreak"]]
        groups = {"growth_rate": runs.drop_duplicates("distribution")}
        if len(outbreaks) >= FEWEST_OUTBREAKS:
            groups |= {"final_size": outbreaks, "peak_size": outbreaks}
        for outcome, rows in groups.items():
            if rows["variance"].nunique() >= 10:
                name = f"scenario {scenario.name} {outcome.replace('_', ' ')}"
                samples[name] = rows[["variance", outcome]].to_numpy()
    if not samples:
        return Finding("Too few distributions to measure.", {})

    fits = {name: linearity(*sample.T) for name, sample in samples.items()}
    worst = min(fits, key=lambda name: fits[name][0])
    rng, sample = np.random.default_rng(0), samples[worst]
    error = np.std([linearity(*rng.choice(sample, len(sample)).T)[0] for _ in range(_RESAMPLES)])
    return Finding(
        f"A line explains a median {np.median([share for share, _ in fits.values()]):.3f} of the "
        f"trend, and at worst {fits[worst][0]:.3f} ± {error:.3f} ({worst}).",
        {name: share >= _LINEAR and slope > 3 for name, (share, slope) in fits.items()},
    )


def _workplace_epidemic_linear(results: Results) -> Finding:
    explained = {}
    for name in published()["shown_in"]["3-3"]:
        by_size = ef.mean_infections(results.model(results.scenario(name)), "workplaces")
        explained[f"scenario {name}"] = (
            np.corrcoef(list(by_size), list(by_size.values()))[0, 1] ** 2
        )
    values = ", ".join(f"{share:.3f} in {name}" for name, share in explained.items())
    return Finding(f"R² is {values}, exact.", {name: x >= _LINEAR for name, x in explained.items()})


CLAIMS = [
    Claim(
        "A workplace's epidemic is linear in its size (figure 3.3)",
        "A straight line in k is a fair approximation of i_W(k), in some or most scenarios.",
        f"A line has R² ≥ {_LINEAR} over the sizes 1 to 50, in each of the figure's scenarios.",
        _workplace_epidemic_linear,
    ),
    *(
        Claim(
            f"Outcomes linear in the variance: set {set_name}, {rates} rates (figures {figures})",
            f"At a mean size of {mean}, the growth rate, the final size and the peak size rise "
            "linearly with the variance of workplace sizes.",
            "For each scenario and outcome, the slope is three standard errors above 0, and a line "
            f"explains {_LINEAR} of what a cubic does. Sizes need {FEWEST_OUTBREAKS} outbreaks.",
            partial(_outcomes_linear, variant, set_name),
        )
        for variant, rates, set_name, mean, figures in (
            ("sir", "linear", "B", 20, "3.4 and S2"),
            ("sir", "linear", "C", 7, "S3 and S4"),
            ("sublinear", "sublinear", "B", 20, "3.7 and S5"),
            ("sublinear", "sublinear", "C", 7, "S6 and S7"),
        )
    ),
]
