"""What fixes λ_H in a fit: a household study, an attack rate, or the rate itself."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from ...core import checks
from ...core.model import MAX_RATE, Model
from ...core.notes import Note
from ...core.refusals import Message, Option, Refusal, renamed, renaming
from ..ranges import along
from .study import HouseholdFit, fit_households

_COLUMNS = ("size", "infected", "household", "primary")
# What a fit calls the options of its household study's file.
_FILE_OPTIONS = {
    name: f"study_{name}"
    for name in ("where", "sheet", "encoding", *(f"{x}_column" for x in _COLUMNS))
}
_OF_A_STUDY = ("household_study", "design", *_FILE_OPTIONS.values())
_OF_A_RATE = ("household_attack_rate", "attack_rate_low", "attack_rate_high")
OPTIONS = (*_OF_A_STUDY, *_OF_A_RATE, "lambda_h")


class Homes(NamedTuple):
    target: str  # a keyword of `calibrate`
    value: float
    interval: tuple[float, float]
    notes: list[Note]
    study: HouseholdFit | None = None

    def at(self, error: float) -> float:
        """The target's value, so many standard errors from the estimate."""
        if self.study:
            return self.study.lambda_h_at(error)
        low, high = self.interval
        return min(max(along(self.value, self.interval, error), low), high)  # against rounding

    @property
    def estimates(self) -> dict[str, tuple[float, ...]]:
        found: dict[str, tuple[float, ...]] = {self.target: (self.value, *self.interval)}
        if self.study:
            found["escape"] = (self.study.escape, *self.study.escape_interval)
        return found


def fit_homes(given: Mapping[str, Any], disease: Model) -> Homes:
    """`given` holds those of the `OPTIONS` that are set."""
    by_kind = (_OF_A_STUDY, _OF_A_RATE, ("lambda_h",))
    kinds = [found[0] for kind in by_kind if (found := [name for name in kind if name in given])]
    if len(kinds) > 1:
        raise Refusal(
            Message(
                "{} and {} belong to two ways of fixing the rate in households",
                *(Option(name, bare=True) for name in kinds[:2]),
            ),
            "Give one or the other",
            kind="conflict",
        )
    if "household_study" in given:
        return _from_study(given, disease)
    if "household_attack_rate" in given:
        return _from_attack_rate(*(given.get(name) for name in _OF_A_RATE))
    if "lambda_h" in given:
        notes = [Note("assumed", "lambda_h: It is not fitted, and is taken as exact.")]
        rate = checks.number("lambda_h", given["lambda_h"], 0, MAX_RATE)
        return Homes("lambda_h", rate, (rate, rate), notes)
    raise Refusal(
        "cases alone do not make a model",
        Message("Add {household_study:bare} FILE or {household_attack_rate:bare}"),
        kind="missing",
    )


def _from_study(given: Mapping[str, Any], disease: Model) -> Homes:
    with renamed(_FILE_OPTIONS):
        study = fit_households(
            given["household_study"],
            disease.gamma,
            disease.period_shape,
            disease.household_dilution,
            given.get("design", "cohort"),
            **{name: given[own] for name, own in _FILE_OPTIONS.items() if own in given},
        )
    lines = [line.worded(renaming(_FILE_OPTIONS)) for line in study.notes]
    if disease.immune_share:
        note = "The study's households are assumed to have no immune members."
        lines.append(Note("assumed", note))
    lines = [line.about("study") for line in lines]
    return Homes("lambda_h", study.lambda_h, study.lambda_h_interval, lines, study)


def _from_attack_rate(rate: Any, low: float | None, high: float | None) -> Homes:
    both, notes = Message("{attack_rate_low:bare} and {attack_rate_high:bare}"), list[Note]()
    if isinstance(rate, tuple | list) and len(rate) == 2 and low is None and high is None:
        low = checks.number("household_attack_rate", rate[0], 0, 1)
        high = checks.number("household_attack_rate", rate[1], low, 1)
        rate = (low + high) / 2
    rate = checks.number("household_attack_rate", rate, 0, 1)
    if low is None and high is None:
        low = high = rate
        note = Message("attack rate: It is taken as exact, without {}.", both)
        notes.append(Note("assumed", note))
    elif low is None or high is None:
        raise Refusal(Message("give both {}", both), kind="missing")
    ends = (
        checks.number("attack_rate_low", low, 0, rate),
        checks.number("attack_rate_high", high, rate, 1),
    )
    return Homes("household_attack_rate", rate, ends, notes)
