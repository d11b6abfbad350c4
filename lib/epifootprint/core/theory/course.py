"""The course of a deterministic epidemic."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .. import checks

if TYPE_CHECKING:
    import pandas as pd

FEW = 1e-6  # the share infectious at first, when the course should not depend on it


@dataclass(frozen=True, eq=False)
class Course:
    """A deterministic epidemic, in shares of the population.

    Attributes:
        curve: `time`, `susceptible`, `exposed`, `infectious` and `recovered`, until it is over,
            and `immune` if some people are immune from the start.
        peak_size, peak_time: the largest share that is infectious at once, and when.
        final_size: the share ever infected, the initial cases included.
    """

    # The times, then the shares ever infected, exposed and infectious among the non-immune.
    _path: NDArray[np.float64] = field(repr=False)
    _immune_share: float = field(repr=False)
    peak_size: float
    peak_time: float
    final_size: float

    @cached_property
    def curve(self) -> "pd.DataFrame":
        import pandas as pd

        time, infected, exposed, infectious = self._path
        shares = [1 - infected, exposed, infectious, infected - exposed - infectious]
        table = pd.DataFrame(
            np.column_stack([time, *np.clip(shares, 0, 1) * (1 - self._immune_share)]),
            columns=["time", "susceptible", "exposed", "infectious", "recovered"],
        )
        return table.assign(immune=self._immune_share) if self._immune_share else table


def first_cases(initial: float, immune_share: float) -> float:
    """`initial`, a share of everybody, as a share of those who are not immune."""
    initial = checks.number("initial", initial, 1e-15, 1 - immune_share + 1e-16)
    return min(initial / (1 - immune_share), 1.0)


def course(
    path: NDArray[np.float64], peak: tuple[float, float], final_size: float, immune_share: float
) -> Course:
    """The course in the whole population, from that among those who are not immune."""
    others = 1 - immune_share
    return Course(path, immune_share, peak[0] * others, peak[1], final_size * others)


def peak(
    time: NDArray[np.float64], infectious: NDArray[np.float64], slope: NDArray[np.float64]
) -> tuple[float, float]:
    """The size and time of the peak, on the cubic between the two given times around it."""
    top = int(infectious.argmax())
    first = top if slope[top] > 0 else top - 1
    if not 0 <= first < len(time) - 1 or slope[first] <= 0 or slope[first + 1] > 0:
        return float(infectious[top]), float(time[top])
    span = time[first + 1] - time[first]
    a, b, c, d = cubic(*infectious[first : first + 2], *slope[first : first + 2] * span)
    turn = b / (max(c * c - 3 * b * d, 0) ** 0.5 - c)
    return float(a + turn * (b + turn * (c + turn * d))), float(time[first] + turn * span)


def cubic(start: Any, end: Any, start_slope: Any, end_slope: Any) -> tuple[Any, Any, Any, Any]:
    """The coefficients of 1, x, x² and x³ that give these values and slopes at 0 and 1."""
    rise = end - start
    return (
        start,
        start_slope,
        3 * rise - 2 * start_slope - end_slope,
        start_slope + end_slope - 2 * rise,
    )
