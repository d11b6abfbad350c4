"""Whether figures are new cases or running totals. Agencies head both with "cases"."""

import numpy as np
import pandas as pd

from ...core.notes import Note
from ...core.refusals import Message, Question
from ...reading.phrases import quoted
from ...reading.questions import choice
from ...reading.spelling.vocabulary import CUMULATIVE, NEW, names_total, says
from .dates import elapsed

# Noisy new cases do not rise for this many figures: under the word total, and under any other.
_RISE_OF_TOTALS, _LONG_RISE = 10, 60
_CORRECTION = 0.03  # of the figure before. New cases mostly fall by more.
_SLOW_RISE = 0.15  # in a step. At less, the noise of new cases soon makes one fall.
_QUESTION = Question("cumulative", {True: "they are running totals", False: "they are new cases"})


def are_totals(header: str, figures: pd.Series, notes: list[Note]) -> bool:
    """What the header or the figures show beyond doubt. Otherwise it asks."""
    counts = figures.to_numpy()
    steps = np.diff(counts)
    falls, rise = steps[steps < 0], counts[-1] - counts[0]
    if says(CUMULATIVE, header):
        if len(falls) > len(counts) / 4:
            raise choice(f"the figures of {quoted(header)} often fall", _QUESTION, kind="conflict")
        return True
    if says(NEW, header) or len(counts) < 3:
        return False
    # Totals end below their start only after a revision, or if the last is a slip.
    if rise <= 0 and np.mean(steps > 0) < 0.75 and not _climb_between_slips(figures):
        return False
    # Totals too may fall, when they are corrected: seldom, or by little.
    slight = len(falls) <= len(counts) / 5 and -falls.sum() < rise / 100
    if len(falls) > len(counts) // 15 and not slight:
        small = np.median(-falls / np.maximum(counts[:-1][steps < 0], 1)) < _CORRECTION
        if len(falls) <= len(counts) / 4 and not _is_exponential(figures):
            rare = len(falls) <= np.count_nonzero(counts) / 10 and -falls.sum() < rise / 5
            if small or rare:
                raise choice("the figures fall seldom, and by little", _QUESTION)
            if _climb_between_slips(figures):
                raise choice("the figures rise steadily, except for a few falls", _QUESTION)
        return False
    if names_total(header):
        if len(counts) >= _RISE_OF_TOTALS:
            return True
    elif _is_exponential(figures, must_fall=True):
        note = Message(
            "the figures follow one exponential, and are read as new cases. If they are running "
            "totals, which grow at the same rate, set {cumulative}."
        )
        notes.append(Note("assumed", note))
        return False
    if len(counts) >= _LONG_RISE and _zigzag(steps):
        return True
    raise choice("the figures hardly ever fall", _QUESTION)


def differences(totals: pd.Series) -> pd.Series:
    """The new cases since the total before. A fall is a correction, and stays negative."""
    return _without_slips(totals).diff()


def _without_slips(totals: pd.Series) -> pd.Series:
    """Without the totals that drop to 0, and both around a fall that is undone at once."""
    totals = totals[(totals != 0) | (totals.cummax() == 0)]
    after = totals.diff() < 0
    after &= (totals.shift(-1) >= totals.shift(1)) | (totals >= totals.shift(2))
    slips = after | after.shift(-1, fill_value=False)
    return _without_slips(totals[~slips]) if slips.any() else totals


def _climb_between_slips(figures: pd.Series) -> bool:
    """Whether the figures, but for a few slips, rise slowly and never fall, on no exponential."""
    kept = _without_slips(figures)
    if len(kept) < max(_RISE_OF_TOTALS, 2 / 3 * np.count_nonzero(figures)):
        return False
    rises = kept.diff() / kept.clip(1)
    return rises.min() >= 0 and 0 < rises.median() < _SLOW_RISE and not _is_exponential(kept)


def _is_exponential(figures: pd.Series, must_fall: bool = False) -> bool:
    """Whether one exponential fits exactly, or within Poisson noise, which may have to show a fall.

    It must at least double: totals on top of an earlier wave lie on a flat one, whatever is added.
    """
    counts, times = figures.to_numpy(), elapsed(figures.index)
    heights = np.maximum(counts, 0.5)
    fitted = np.exp(np.polyval(np.polyfit(times, np.log(heights), 1, w=np.sqrt(heights)), times))
    noisy = np.mean((heights - fitted) ** 2 / fitted) < 2
    noisy &= np.diff(counts).min() < 0 or not must_fall
    fits = noisy or np.allclose(heights, fitted, rtol=2e-3, atol=1)
    return len(counts) > 4 and bool(fits and fitted[-1] >= 2 * fitted[0])


def _zigzag(steps: np.ndarray) -> bool:
    """Whether the steps go up and down by more than rounding, unlike those of a model's curve."""
    changes = np.diff(steps)
    turns = np.count_nonzero(np.diff(np.sign(changes[np.abs(changes) > 2])))
    return bool(turns > len(steps) / 10)
