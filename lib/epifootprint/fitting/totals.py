"""Whether figures are new cases or running totals. Agencies head both with "cases"."""

import numpy as np
import pandas as pd

from ..core.refusals import Message, Refusal
from ..reading.phrases import quoted
from ..reading.spelling.vocabulary import CUMULATIVE, NEW, names_total, says
from .moments import elapsed

# Noisy new cases do not rise for this many figures: under the word total, and under any other.
_RISE_OF_TOTALS, _LONG_RISE = 10, 60
_CORRECTION = 0.03  # of the figure before. New cases mostly fall by more.
_QUESTION = Message("Say with {cumulative} whether they are running totals.")


def are_totals(header: str, figures: pd.Series, notes: list[str]) -> bool:
    """What the header or the figures show beyond doubt. Otherwise it asks."""
    counts = figures.to_numpy()
    steps = np.diff(counts)
    falls, rise = steps[steps < 0], counts[-1] - counts[0]
    if says(CUMULATIVE, header):
        if len(falls) > len(counts) / 4:
            raise Refusal(f"the figures of {quoted(header)} often fall", _QUESTION)
        return True
    if says(NEW, header) or rise <= 0 or len(counts) < 3:
        return False
    # Totals too may fall, when they are corrected: seldom, or by little.
    slight = len(falls) <= len(counts) / 5 and -falls.sum() < rise / 100
    if len(falls) > len(counts) // 15 and not slight:
        small = np.median(-falls / np.maximum(counts[:-1][steps < 0], 1)) < _CORRECTION
        if small and len(falls) <= len(counts) / 4:
            raise Refusal("the figures fall seldom, and by little", _QUESTION)
        return False
    if names_total(header):
        if len(counts) >= _RISE_OF_TOTALS:
            return True
    elif _is_exponential(elapsed(figures.index), counts):
        note = "the figures follow one exponential, and are read as new cases. If they are running "
        notes.append(Message("{}totals, which grow at the same rate, set {cumulative}.", note))
        return False
    if len(counts) >= _LONG_RISE and _zigzag(steps):
        return True
    raise Refusal("the figures hardly ever fall", _QUESTION)


def differences(totals: pd.Series) -> pd.Series:
    """The new cases since the total before. A fall is a correction, and stays negative.

    A fall that is undone at once shows that one of its two totals is a slip. Both are left out.
    """
    after = totals.diff() < 0
    after &= (totals.shift(-1) >= totals.shift(1)) | (totals >= totals.shift(2))
    slips = after | after.shift(-1, fill_value=False)
    return differences(totals[~slips]) if slips.any() else totals.diff()


def _is_exponential(days: np.ndarray, counts: np.ndarray) -> bool:
    """Whether one exponential fits exactly, or within Poisson noise that makes a figure fall."""
    times, heights = days - days[0], np.maximum(counts, 0.5)
    fitted = np.exp(np.polyval(np.polyfit(times, np.log(heights), 1, w=np.sqrt(heights)), times))
    noisy = np.mean((heights - fitted) ** 2 / fitted) < 2 and np.diff(counts).min() < 0
    return len(counts) > 4 and bool(noisy or np.allclose(heights, fitted, rtol=2e-3, atol=1))


def _zigzag(steps: np.ndarray) -> bool:
    """Whether the steps go up and down by more than rounding, unlike those of a model's curve."""
    changes = np.diff(steps)
    turns = np.count_nonzero(np.diff(np.sign(changes[np.abs(changes) > 2])))
    return bool(turns > len(steps) / 10)
