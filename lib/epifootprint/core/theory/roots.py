"""The root of a monotone function of a positive number, whatever its scale."""

from collections.abc import Callable
from functools import cache

from scipy.optimize import brentq

CERTAIN = 40.0  # a hazard whose chance of escape, e^-40, is below rounding


def positive_root(
    increasing: Callable[[float], float],
    guess: float,
    *,
    low: float = 1e-300,
    high: float = 1e300,
    tolerance: float = 1e-14,
) -> float:
    """Where `increasing` crosses zero, to a relative `tolerance`, or the bound that stops it."""
    function = cache(increasing)
    near, factor = min(max(guess, low), high), 1.5
    rising = function(near) < 0
    while function(near) != 0 and near != (high if rising else low):
        far = min(near * factor, high) if rising else max(near / factor, low)
        if (function(far) < 0) != rising:
            return float(brentq(function, near, far, xtol=1e-300, rtol=tolerance, maxiter=500))
        near, factor = far, min(factor**2, 1e3)
    return near
