"""What a claim is, and how its parts make a verdict."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from store.results import Results

HOLDS, IN_PART, FAILS, UNDECIDED = "holds", "holds in part", "fails", "undecided"
BY_CONSTRUCTION, NO_VERDICT = "by construction", "no verdict"


class Part(NamedTuple):
    name: str
    met: bool | None  # None if it is undecided
    value: str  # what was measured, or why nothing was
    number: float = math.nan  # by which the worst of a claim's parts is found

    @property
    def state(self) -> str:
        return UNDECIDED if self.met is None else "met" if self.met else "missed"


@dataclass(frozen=True)
class Finding:
    measured: str
    parts: Sequence[Part] = ()
    all_or_nothing: bool = False

    def named(self, state: str) -> list[str]:
        return [part.name for part in self.parts if part.state == state]

    @property
    def verdict(self) -> str:
        """An undecided part counts neither way."""
        met, missed = self.named("met"), self.named("missed")
        if missed:
            return IN_PART if met and not self.all_or_nothing else FAILS
        return HOLDS if met else UNDECIDED

    @property
    def summary(self) -> str:
        """The measurement, and by name each part that is not met."""
        if len(self.parts) < 2:
            return self.measured
        sentences = [self.measured, f"Met in {len(self.named('met'))} of {len(self.parts)} parts."]
        for state in ("missed", UNDECIDED):
            if names := self.named(state):
                sentences.append(f"{state.capitalize()}: {'; '.join(names)}.")
        return " ".join(sentences)


@dataclass(frozen=True)
class Claim:
    title: str  # ends with where the article makes it, in brackets
    beside: str  # the figure or table that the report sets it beside
    published: str
    criterion: str
    measure: Callable[[Results], Finding]
    fitted: bool = False  # our inputs were made to meet it, so meeting it shows nothing
    remark: str = ""  # stands beside a verdict that some parts miss, if it needs explaining


@dataclass(frozen=True)
class Topic:
    """Claims on one subject. Three topics are the article's main findings."""

    title: str
    claims: Sequence[Claim]
    article: str = ""  # the finding in our words, as a sentence without its full stop
    found: Callable[[Results], str] | None = None  # what we found, to follow a colon


def points(share: float) -> str:
    """A share of the population, in percentage points."""
    return f"{100 * share:.2f}" if abs(share) >= 1e-3 else f"{100 * share:.3f}"
