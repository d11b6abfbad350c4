"""How far a coefficient of a log-linear fit to an epidemic's counts may be from the truth.

A regression takes its counts for independent. An epidemic's are not: a chance excess of cases
infects others, and lifts every later count. On the log scale, a count of mean μ therefore has
three errors, in unknown amounts:

- counting, independent, with a variance in proportion to 1/μ;
- reporting, independent, with the same variance at any μ;
- drift, a random walk whose steps have a variance in proportion to 1/μ, as in a branching process.

Drift tilts the whole line and leaves little in the residuals, so a few weeks cannot pin it down.
The error is thus averaged over the mixes of the three, each weighed by its restricted likelihood.
"""

from itertools import product

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import solve_triangular
from scipy.optimize import brentq
from scipy.special import softmax, stdtr

from ..counts.coverage import Array

# What reporting, and drift, may add to the variance of the slope, as multiples of counting's part.
_REPORTING, _DRIFT = np.geomspace(0.03, 300, 5), np.geomspace(1e-4, 300, 19)
# Against the variance that Poisson counts would give, drift's part is in proportion to the share of
# cases that are reported. In simulated epidemics it goes from 0.3, at a tenth, to 10. Before the
# counts are seen, it is given the log-normal law with this median and this spread of its log.
_USUAL_DRIFT, _DRIFT_SPREAD = 1.7, 1.0
_DELAY_SPREAD = 3.0  # days


def margin(
    design: Array,
    time: Array,
    steps: NDArray[np.intp],
    counts: Array,
    means: Array,
    weights: Array,
    level: float,
) -> float:
    """Half the width of the interval for the last coefficient, from a fit with these `weights`.

    Each count covers so many `steps`, whose middle is its `time`.
    """
    weighted = design.T * weights
    influence = np.linalg.solve(weighted @ design, weighted)[-1]
    # Cases arise whether or not they are reported that day, so drift follows the trend alone.
    trend = np.exp(np.polyval(np.polyfit(time, np.log(means / steps), 1), time))
    walked = np.cumsum(np.diff(time, prepend=time[0]) / trend)
    # Delays to report blur the walk, and so hide its steps.
    blur = softmax(-((np.subtract.outer(time, time) / _DELAY_SPREAD) ** 2) / 2, axis=1)
    walk = blur @ np.minimum.outer(walked, walked) @ blur.T
    counting, reporting, drift = (
        each / (influence @ each @ influence)
        for each in (np.diag(1 / means), np.eye(len(time)), walk)
    )
    poisson = influence**2 @ (1 / means)
    freedom = len(time) - design.shape[1]
    columns = np.column_stack([design, counts / means - 1])
    support, errors = [], []
    for a, b in product(_REPORTING, _DRIFT):
        root = np.linalg.cholesky(counting + a * reporting + b * drift)
        whitened = solve_triangular(root, columns, lower=True)
        *spanned, left = np.abs(np.diag(np.linalg.qr(whitened, mode="r")))
        # Counts are never more regular than Poisson's, whatever a short window suggests.
        scale = max(left**2 / freedom, poisson)
        deviance = 2 * np.log([*np.diag(root), *spanned]).sum()
        deviance += freedom * np.log(scale) + left**2 / scale
        unusual = np.log(b * scale / poisson / _USUAL_DRIFT) / _DRIFT_SPREAD
        support.append(-(deviance + unusual**2) / 2)
        errors.append(np.sqrt(scale * (1 + a + b)))
    chances, spreads = softmax(support), np.array(errors)

    def beyond(width: float) -> float:
        return float(2 * chances @ stdtr(freedom, -width / spreads) - (1 - level))

    return float(brentq(beyond, 0, 1e4 * spreads.max(), xtol=1e-9 * spreads.min()))
