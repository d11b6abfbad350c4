"""Whether a measurement decides a part: True or False beyond its noise, and None within it."""

from scipy.special import bdtr, ndtr

STANDARD_ERRORS = 3
FEWEST_OUTBREAKS = 30  # simulated ones, for anything to be said of their sizes


def above_zero(value: float, error: float) -> bool | None:
    return bool(value > 0) if abs(value) > STANDARD_ERRORS * error else None


def chance_above(bound: float, successes: int, trials: int) -> bool | None:
    """By the binomial law itself, since a share near 0 or 1 has too small a standard error."""
    tail = ndtr(-STANDARD_ERRORS)
    if bdtr(trials - successes, trials, 1 - bound) < tail:
        return True
    return False if bdtr(successes, trials, bound) < tail else None
