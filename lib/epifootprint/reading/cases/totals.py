"""Whether figures are new cases or running totals. Agencies head both with "cases"."""

from collections.abc import Mapping

import numpy as np

from ...core.refusals import Message, Refusal
from ..phrases import quoted
from ..spelling.vocabulary import names_total, says, words

NEW = words("new daily weekly incidence increase nouveaux neue?[a-z]* nuevos novos nuovi 新規")
CUMULATIVE = words("cum cumul[a-z]* kumul[a-z]* acumul[a-z]* running to_date 累計 累積")

# Noisy new cases do not rise for this many figures: under the word total, and under any other.
_RISE_OF_TOTALS, _LONG_RISE = 10, 60
_QUESTION = Message("Say with {cumulative} whether they are running totals.")


def are_totals(header: str, figures: Mapping[int, float], notes: list[str]) -> bool:
    """What the header or the figures show beyond doubt. Otherwise it asks."""
    counts = np.array(list(figures.values()))
    steps = np.diff(counts)
    falls, rise = steps[steps < 0], counts[-1] - counts[0]
    if says(CUMULATIVE, header):
        if len(falls) > len(counts) / 4:
            cause = f"the figures of {quoted(header)} often fall"
            raise Refusal(cause, _QUESTION, {"cumulative": False})
        return True
    # Totals too may fall, when they are corrected: seldom, or by little.
    slight = len(falls) <= len(counts) / 5 and -falls.sum() < rise / 100
    rising = rise > 0 and len(counts) > 2 and (len(falls) <= len(counts) // 15 or slight)
    if says(NEW, header) or not rising:
        return False
    if names_total(header):
        if len(counts) >= _RISE_OF_TOTALS:
            return True
    elif _is_exponential(np.array(list(figures)), counts):
        notes.append(
            Message(
                "the figures follow one exponential, and are read as new cases. If they are "
                "running totals, which grow at the same rate, set {cumulative}."
            )
        )
        return False
    if len(counts) >= _LONG_RISE and _zigzag(steps):
        return True
    raise Refusal("the figures hardly ever fall", _QUESTION, {"cumulative": True})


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
