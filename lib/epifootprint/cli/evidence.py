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

    from epifootprint import GrowthFit

_CASES, _HOMES = "Cases", "Households: a study or an attack rate"
_ASSUMED = "Assumed, since the data cannot tell: a number, or a 95 % range such as 2%..4%"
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
        option(_CASES, "The window's first day, as 2020-03-01, 2020-W09 or a number.", "DAY"),
    ] = None
    last: Annotated[str | None, option(_CASES, "Its last day.", "DAY")] = None
    exclude: Annotated[
        list[str] | None, option(_CASES, "Leave out this day's count. Repeatable.", "DAY")
    ] = None
    where: Annotated[list[str] | None, option(_CASES, _WHERE, "COLUMN=VALUE")] = None
    column: Annotated[str | None, option(_CASES, "The column of counts.", "NAME")] = None
    date_column: Annotated[str | None, option(_CASES, "The column of dates.", "NAME")] = None
    day_first: Annotated[bool | None, _switch("day-first", "01/02 is 1 February.")] = None
    cumulative: Annotated[bool | None, _switch("cumulative", "Counts are totals so far.")] = None
    one_per_row: Annotated[
        bool, typer.Option("--one-per-row", help="Each row is one case.", rich_help_panel=_CASES)
    ] = False
    missing: Annotated[
        str | None, option(_CASES, "zero, if a day with no row had no case.", "zero")
    ] = None
    weeks: Annotated[
        str | None, option(_CASES, "How weeks are numbered: iso or cdc.", "SYSTEM")
    ] = None
    sheet: Annotated[str | None, option(_CASES, _SHEET, "NAME")] = None
    encoding: Annotated[str | None, option(_CASES, _ENCODING, "NAME")] = None

    def _without(self, *names: str) -> dict[str, Any]:
        keywords = vars(self) | {"where": parse_where(self.where)}
        return {name: value for name, value in keywords.items() if name not in names}

    def fit(self, path: Path) -> "GrowthFit":
        return ef.fit_growth(path, **self._without())

    def plot_stretches(self, path: Path) -> "Figure":
        return ef.find_stretches(path, **self._without("first", "last", "exclude")).plot()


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
    study_household_column: Annotated[
        str | None, option(_HOMES, "If it has a row for each person: the household's.", "NAME")
    ] = None
    study_sheet: Annotated[str | None, option(_HOMES, _SHEET, "NAME")] = None
    study_encoding: Annotated[str | None, option(_HOMES, _ENCODING, "NAME")] = None
    household_attack_rate: Annotated[
        Any, _ranged(_HOMES, "Of a first case's housemates, those infected. Or a range.", "SHARE")
    ] = None
    attack_rate_low: Annotated[
        float | None, option(_HOMES, "The low end of its 95 % interval.", "SHARE")
    ] = None
    attack_rate_high: Annotated[float | None, option(_HOMES, "The high end.", "SHARE")] = None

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
            "Of infections outside the home, those at work. Default: half the share who work.",
            "SHARE",
        ),
    ] = None
    school_fraction: Annotated[
        Any, _ranged(_ASSUMED, "Those at school. Default: half the pupils' share.", "SHARE")
    ] = None
    population: Annotated[Any, _ranged(_ASSUMED, "The people from whom the counts come.", "N")] = (
        None
    )
    reported_share: Annotated[
        Any, _ranged(_ASSUMED, "The share of infections that the counts include.", "SHARE")
    ] = None
    report_delay: Annotated[
        Any, _ranged(_ASSUMED, "The mean time from an infection to its count.", "DAYS")
    ] = None
    past_measures: Annotated[
        Path | None,
        option(_ENSEMBLE, "The measures taken so far, with ? for a scale to be found.", "FILE"),
    ] = None
    members: Annotated[
        int | None, option(_ENSEMBLE, "How many plausible epidemics are drawn. Default: 100.", "N")
    ] = None
    seed: Annotated[int | None, option(_ENSEMBLE, "The same seed gives the same fit.", "N")] = None

    @property
    def given(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value is not None}
