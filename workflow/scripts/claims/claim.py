"""What a claim is, and how its parts make a verdict."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import pandas as pd

from store.results import Results

HOLDS, IN_PART, FAILS = "holds", "holds in part", "fails"
BY_CONSTRUCTION, NO_VERDICT = "by construction", "no verdict"
# A group with fewer outbreaks than this is not judged.
FEWEST_OUTBREAKS = 30


@dataclass(frozen=True)
class Finding:
    measured: str
    parts: Mapping[str, bool]  # whether each part of the claim meets the criterion
    all_or_nothing: bool = False

    @property
    def verdict(self) -> str:
        if not self.parts:
            return NO_VERDICT
        met = sum(map(bool, self.parts.values()))
        if met == len(self.parts):
            return HOLDS
        return IN_PART if met and not self.all_or_nothing else FAILS

    @property
    def summary(self) -> str:
        missed = [name for name, met in self.parts.items() if not met]
        if len(self.parts) < 2:
            return self.measured
        tally = f"Met in {len(self.parts) - len(missed)} of {len(self.parts)} parts"
        exceptions = f" (not in: {'; '.join(missed)})" if 0 < len(missed) < len(self.parts) else ""
        return f"{self.measured} {tally}{exceptions}."


TOO_FEW = Finding("Too few outbreaks to measure.", {})


@dataclass(frozen=True)
class Claim:
    title: str
    published: str
    criterion: str
    measure: Callable[[Results], Finding]
    fitted: bool = False  # our inputs were made to meet it, so meeting it shows nothing


def exceeds(first: pd.Series, second: pd.Series) -> bool:
    """Whether the mean of `first` is three standard errors above that of `second`."""
    return bool(first.mean() - second.mean() > 3 * math.hypot(first.sem(), second.sem()))


def points(value: float, error: float) -> str:
    """A share of the population and its standard error, in percentage points."""
    digits = 2 if error >= 1e-4 else 3
    return f"{100 * value:.{digits}f} ± {100 * error:.{digits}f}".replace("-", "−")
