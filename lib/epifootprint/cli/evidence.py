"""The data that `epifootprint fit` takes: a case file, what is known of households, and guesses."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import epifootprint as ef

from .options import option, read_range
from .size_tables import parse_where

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_CASES, _HOMES = "Cases", "Households: a study or an attack rate"
_ASSUMED = "Assumptions: give a number, or a 95 % range such as 2%..4%"
_ENSEMBLE = "With --population"
_WHERE = "Read only the rows with this value. Repeatable."
_SHEET, _ENCODING = "The sheet of a workbook.", "The encoding of a text file, such as cp932."


def _switch(name: str, help_text: str) -> Any:
    return typer.Option(f"--{name}/--no-{name}", help=help_text, rich_help_panel=_CASES)


def _ranged(panel: str, help_text: str, metavar: str) -> Any:
    def number_or_range(text: str) -> Any:
        return read_range(text, whole=metavar == "N")

    return option(panel, help_text, metavar, parser=number_or_range)


@dataclass(frozen=True)
class CaseOptions:
    """Keywords of `fit_growth`."""

    first: Annotated[
        str | None,
        option(
            _CASES, "The first day to fit, such as 2020-03-01, 2020-W09 or a day's number.", "DAY"
        ),
    ] = None
    last: Annotated[str | None, option(_CASES, "The last day to fit.", "DAY")] = None
    exclude: Annotated[
        list[str] | None, option(_CASES, "Leave out this day's count. Repeatable.", "DAY")
    ] = None
    where: Annotated[list[str] | None, option(_CASES, _WHERE, "COLUMN=VALUE")] = None
    column: Annotated[
        str | None, option(_CASES, "The column of counts, or none in a list.", "NAME")
    ] = None
    date_column: Annotated[str | None, option(_CASES, "The column of dates.", "NAME")] = None
    day_first: Annotated[bool | None, _switch("day-first", "Read 01/02 as 1 February.")] = None
    cumulative: Annotated[
        bool | None, _switch("cumulative", "The counts are cumulative totals.")
    ] = None
    one_per_row: Annotated[
        bool, typer.Option("--one-per-row", help="Each row is one case.", rich_help_panel=_CASES)
    ] = False
    missing: Annotated[
        str | None, option(_CASES, "Give zero if a day with no row had no case.", "zero")
    ] = None
    covers: Annotated[
        str | None,
        option(
            _CASES,
            "The days that a count covers where dates are apart: those before its date, those"
            " after, its own, or unknown.",
            "DAYS",
        ),
    ] = None
    weeks: Annotated[
        str | None,
        option(_CASES, "How weeks are numbered: iso, cdc, or none for months.", "SYSTEM"),
    ] = None
    sheet: Annotated[str | None, option(_CASES, _SHEET, "NAME")] = None
    encoding: Annotated[str | None, option(_CASES, _ENCODING, "NAME")] = None

    @property
    def whole(self) -> bool:
        """Whether the user gave no window."""
        return self.first is None and self.last is None

    def keywords(self, *left_out: str) -> dict[str, Any]:
        keywords = vars(self) | {"where": parse_where(self.where)}
        return {name: value for name, value in keywords.items() if name not in left_out}

    def plot_stretches(self, path: Path) -> "Figure":
        return ef.find_stretches(path, **self.keywords("first", "last", "exclude")).plot()


@dataclass(frozen=True)
class HomeOptions:
    household_study: Annotated[
        Path | None,
        option(_HOMES, "A table of households by their size and their number infected.", "FILE"),
    ] = None
    design: Annotated[
        str | None,
        option(
            _HOMES,
            "cohort (default), or index if each household was recruited through a case.",
            "KIND",
        ),
    ] = None
    study_where: Annotated[list[str] | None, option(_HOMES, _WHERE, "COLUMN=VALUE")] = None
    study_size_column: Annotated[
        str | None, option(_HOMES, "The study's column of household sizes.", "NAME")
    ] = None
    study_infected_column: Annotated[
        str | None, option(_HOMES, "The study's column of numbers infected.", "NAME")
    ] = None
    study_household_column: Annotated[
        str | None,
        option(
            _HOMES, "The column that identifies the household, if each row is a person.", "NAME"
        ),
    ] = None
    study_primary_column: Annotated[
        str | None,
        option(_HOMES, "The column of primary cases, if a household may have several.", "NAME"),
    ] = None
    study_sheet: Annotated[str | None, option(_HOMES, _SHEET, "NAME")] = None
    study_encoding: Annotated[str | None, option(_HOMES, _ENCODING, "NAME")] = None
    household_attack_rate: Annotated[
        Any,
        _ranged(
            _HOMES,
            "The share of a first case's housemates who are infected, or a 95 % range.",
            "SHARE",
        ),
    ] = None
    attack_rate_low: Annotated[
        float | None, option(_HOMES, "The low end of the attack rate's 95 % interval.", "SHARE")
    ] = None
    attack_rate_high: Annotated[
        float | None, option(_HOMES, "The high end of that interval.", "SHARE")
    ] = None

    @property
    def given(self) -> dict[str, Any]:
        """As keywords of `fit_model`."""
        values = vars(self) | {"study_where": parse_where(self.study_where, "study_where")}
        return {name: value for name, value in values.items() if value is not None}


@dataclass(frozen=True)
class AssumedOptions:
    """Keywords of `fit_model`."""

    work_fraction: Annotated[
        Any,
        _ranged(
            _ASSUMED,
            "The fraction at work of the infections outside the home. Default: half the share"
            " of people who work.",
            "SHARE",
        ),
    ] = None
    school_fraction: Annotated[
        Any,
        _ranged(
            _ASSUMED,
            "The fraction at school. Default: half the share of people who are pupils.",
            "SHARE",
        ),
    ] = None
    population: Annotated[
        Any, _ranged(_ASSUMED, "The size of the population that the counts come from.", "N")
    ] = None
    reported_share: Annotated[
        Any, _ranged(_ASSUMED, "The share of infections that the counts include.", "SHARE")
    ] = None
    report_delay: Annotated[
        Any, _ranged(_ASSUMED, "The mean number of days from an infection to its report.", "DAYS")
    ] = None
    past_measures: Annotated[
        Path | None,
        option(
            _ENSEMBLE,
            "A table of the measures taken so far. A ? for a scale asks the fit to estimate it.",
            "FILE",
        ),
    ] = None
    members: Annotated[
        int | None,
        option(
            _ENSEMBLE, "The number of plausible epidemics in the fit's ensemble. Default: 100.", "N"
        ),
    ] = None
    seed: Annotated[int | None, option(_ENSEMBLE, "The same seed gives the same fit.", "N")] = None

    @property
    def given(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value is not None}
