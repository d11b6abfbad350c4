"""Inputs that the data cannot tell, each given as a number or as a 95 % range."""

import math
from typing import NamedTuple

from scipy.special import ndtri

from ..core import checks
from ..core.refusals import Message, Option, Refusal

Z = float(ndtri(0.975))  # the standard errors from an estimate to either end of its interval
Given = float | tuple[float, float]


class Range(NamedTuple):
    """A log-normal law, or a normal one if `linear` or from 0. It is cut off at 0 and `most`."""

    low: float
    high: float
    most: float
    linear: bool = False

    def at(self, error: float = 0) -> float:
        """The value that is so many standard errors from the middle."""
        place = (1 + error / Z) / 2
        if self.linear or not self.low:
            return min(max(self.low + (self.high - self.low) * place, 0), self.most)
        return min(self.low * math.pow(self.high / self.low, place), self.most)

    def __str__(self) -> str:
        ends = dict.fromkeys(f"{x:,.0f}" if x >= 1e4 else f"{x:.4g}" for x in self[:2])
        return " to ".join(ends)


def along(estimate: float, interval: tuple[float, float], z: float) -> float:
    """The value that is z standard errors from an estimate, whose interval may be lopsided."""
    return estimate + (interval[z > 0] - estimate) * abs(z) / Z


def read_range(
    name: str, given: object, least: float, most: float, *, linear: bool = False
) -> Range:
    ends = given if isinstance(given, tuple | list) else (given, given)
    if len(ends) != 2:
        raise checks.must_be(name, "a number, or a range with two ends", given)
    low, high = (checks.number(name, end, least, most) for end in ends)
    if low > high:
        option = Option(name, bare=True)
        raise Refusal(
            Message("{} goes from {:g} down to {:g}", option, low, high),
            "Swap its ends",
            kind="invalid",
        )
    return Range(low, high, most, linear)
