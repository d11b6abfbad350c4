"""The course of a deterministic epidemic."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.interpolate import CubicHermiteSpline

from .. import checks


@dataclass(frozen=True, eq=False)
class Course:
    """A deterministic epidemic, in shares of the population.

    Attributes:
        curve: `time`, `susceptible`, `exposed`, `infectious` and `recovered`, until it is over.
        peak_size, peak_time: the largest share that is infectious at once, and when.
        final_size: the share ever infected, the initial cases included.
    """

    curve: pd.DataFrame = field(repr=False)
    peak_size: float
    peak_time: float
    final_size: float


def check_initial(initial: float) -> float:
    return checks.number("initial", initial, 1e-15, 1)


def curve_table(
    time: NDArray[np.float64],
    infected: NDArray[np.float64],
    exposed: NDArray[np.float64],
    infectious: NDArray[np.float64],
) -> pd.DataFrame:
    """The compartments, from the share ever infected and the shares still exposed or infectious."""
    shares = np.clip([1 - infected, exposed, infectious, infected - exposed - infectious], 0, 1)
    columns = ["time", "susceptible", "exposed", "infectious", "recovered"]
    return pd.DataFrame(np.column_stack([time, *shares]), columns=columns)


def peak(
    time: NDArray[np.float64], infectious: NDArray[np.float64], slope: NDArray[np.float64]
) -> tuple[float, float]:
    """The size and time of the peak, which lies between two of the given times."""
    top = int(infectious.argmax())
    around = slice(max(top - 1, 0), top + 2)
    spline = CubicHermiteSpline(time[around], infectious[around], slope[around])
    turns = spline.derivative().roots(extrapolate=False)
    candidates = np.array([time[top], *turns[np.isfinite(turns)]])
    heights = spline(candidates)
    return float(heights.max()), float(candidates[heights.argmax()])
