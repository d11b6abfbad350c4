"""The data that `epifootprint fit` takes: a case file, and what is known of households."""

import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

import typer

import epifootprint as ef

from ..core import checks
from ..reading.refusals import OptionNeeded, with_names
from . import display
from .options import flag, option, with_flags
from .size_tables import parse_where

if TYPE_CHECKING:
    from epifootprint import Model

    from ..fitting.growth import GrowthFit
    from ..fitting.households import HouseholdFit

_CASES, _HOMES = "Cases", "Households: a study or an attack rate"
_WHERE = "Read only the rows with this value. Repeatable."
_SHEET, _ENCODING = "The sheet of a workbook.", "The encoding of a text file, such as cp932."
_STUDY_OPTIONS = ("where", "size_column", "infected_column", "sheet", "encoding")


def _switch(name: str, help_text: str) -> Any:
    return typer.Option(f"--{name}/--no-{name}", help=help_text, rich_help_panel=_CASES)


@dataclass(frozen=True)
class CaseOptions:
    """Keywords of `fit_growth`."""

    first: Annotated[
        str | None, option(_CASES, "The window's first day, as 2020-03-01 or a number.", "DAY")
    ] = None
    last: Annotated[str | None, option(_CASES, "Its last day.", "DAY")] = None
    where: Annotated[list[str] | None, option(_CASES, _WHERE, "COLUMN=VALUE")] = None
    column: Annotated[str | None, option(_CASES, "The column of counts.", "NAME")] = None
    date_column: Annotated[str | None, option(_CASES, "The column of dates.", "NAME")] = None
    day_first: Annotated[bool | None, _switch("day-first", "01/02 is 1 February.")] = None
    cumulative: Annotated[bool | None, _switch("cumulative", "Counts are totals so far.")] = None
    sheet: Annotated[str | None, option(_CASES, _SHEET, "NAME")] = None
    encoding: Annotated[str | None, option(_CASES, _ENCODING, "NAME")] = None

    def fit(self, path: Path) -> tuple["GrowthFit", list[str]]:
        """The fit, and the notes on it, which go to standard error too."""
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # the fit holds them
            fit = ef.fit_growth(path, **vars(self) | {"where": parse_where(self.where)})
        lines = (*fit.notes, *(f"Warning: {line}" for line in fit.warnings))
        return fit, _noted("cases", lines)


class Homes(NamedTuple):
    """What fixes λ_H."""

    target: str  # a keyword of `calibrate`
    at: Callable[[float], float]  # its value, so many standard errors from the estimate
    study: "HouseholdFit | None"
    notes: list[str]


@dataclass(frozen=True)
class HomeOptions:
    household_study: Annotated[
        Path | None, option(_HOMES, "Households by size and number infected.", "FILE")
    ] = None
    design: Annotated[
        str | None, option(_HOMES, "cohort (default), or index if found through a case.", "KIND")
    ] = None
    study_where: Annotated[list[str] | None, option(_HOMES, _WHERE, "COLUMN=VALUE")] = None
    study_size_column: Annotated[str | None, option(_HOMES, "Its column of sizes.", "NAME")] = None
    study_infected_column: Annotated[
        str | None, option(_HOMES, "Its column of numbers infected.", "NAME")
    ] = None
    study_sheet: Annotated[str | None, option(_HOMES, _SHEET, "NAME")] = None
    study_encoding: Annotated[str | None, option(_HOMES, _ENCODING, "NAME")] = None
    household_attack_rate: Annotated[
        float | None, option(_HOMES, "Of a first case's housemates, those infected.", "SHARE")
    ] = None
    attack_rate_low: Annotated[
        float | None, option(_HOMES, "The low end of its 95 % interval.", "SHARE")
    ] = None
    attack_rate_high: Annotated[float | None, option(_HOMES, "The high end.", "SHARE")] = None

    @property
    def given(self) -> list[str]:
        return [name for name, value in vars(self).items() if value not in (None, [])]

    def fit(self, setting: dict[str, Any], saved: "Model | None") -> Homes:
        by_rate = [name for name in self.given if "attack_rate" in name]
        by_study = [name for name in self.given if name not in by_rate]
        if by_rate and by_study:
            raise ValueError(
                f"{flag(by_study[0])} is for a household study, and {flag(by_rate[0])} for an "
                "attack rate. Give one or the other"
            )
        if self.household_study is not None:
            return self._from_study(self.household_study, setting)
        if self.household_attack_rate is not None:
            return self._from_attack_rate(self.household_attack_rate)
        if saved is not None and not self.given:
            notes = _noted("lambda_h", ["It is the saved model's, and is taken as exact."])
            return Homes("lambda_h", lambda _: saved.lambda_h, None, notes)
        raise ValueError(
            "cases alone do not make a model: add --household-study FILE or --household-attack-rate"
        )

    def _from_study(self, path: Path, setting: dict[str, Any]) -> Homes:
        names = {name: f"study_{name}" for name in _STUDY_OPTIONS}
        options = {name: getattr(self, own) for name, own in names.items()}
        options["where"] = parse_where(self.study_where)
        for name in ("gamma", "period_shape", "household_dilution"):
            if name in setting:
                options[name] = setting[name]
        try:
            study = ef.fit_households(path, design=self.design or "cohort", **options)
        except OptionNeeded as error:
            raise error.renamed(names) from None
        except ValueError as error:
            raise ValueError(with_names(str(error), names)) from None
        lines = [with_names(line, names) for line in study.notes]
        if setting.get("immune_share"):
            lines.append(
                "Nobody in the study is taken for immune, whatever the population's share."
            )
        return Homes("lambda_h", study.lambda_h_at, study, _noted("study", lines))

    def _from_attack_rate(self, rate: float) -> Homes:
        from ..fitting.outlook import along

        rate = checks.number("household_attack_rate", rate, 0, 1)
        low, high, lines = self.attack_rate_low, self.attack_rate_high, []
        if low is None and high is None:
            low = high = rate
            lines = ["It is taken as exact, without --attack-rate-low and --attack-rate-high."]
        elif low is None or high is None:
            raise ValueError("give both --attack-rate-low and --attack-rate-high")
        ends = (
            checks.number("attack_rate_low", low, 0, rate),
            checks.number("attack_rate_high", high, rate, 1),
        )
        return Homes(
            "household_attack_rate",
            lambda z: min(max(along(rate, ends, z), 0), 1),  # rounding can pass an end
            None,
            _noted("attack rate", lines),
        )


def _noted(subject: str, lines: Iterable[str]) -> list[str]:
    notes = [f"{subject}: {with_flags(line)}" for line in lines]
    for line in notes:
        display.note(line)
    return notes
