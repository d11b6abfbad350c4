"""The table of scenarios: a row for each, given by its rates or by its targets."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from ..core.refusals import Refusal
from .cells import FilePath
from .phrases import listed
from .records import Record, Schema, read_records, undated

# Three shares rounded to whole percentages can miss 100 by this much.
SHARE_TOLERANCE = 0.015

_RATES = ("lambda_h", "lambda_w", "beta_g")
_SPEEDS = ("growth_rate", "doubling_time", "r_i", "r_0")
_SHARES = ("p_g", "p_h", "p_w")
_FRACTIONS = ("household_attack_rate", "work_fraction", "school_fraction")
_TARGETS = (*_SPEEDS, *_SHARES, *_FRACTIONS)
_SCHEMA = Schema(
    name="scenario",
    example="scenario,lambda_h,lambda_w,beta_g",
    numbers=(*_RATES, *_SPEEDS, "gamma"),
    shares=(*_SHARES, *_FRACTIONS),
    texts=("shares", "shown_in", "description"),
    without_default=(*_RATES, *_TARGETS, "shown_in", "description"),
    aliases={"name": "scenario"},
    refused=dict.fromkeys(
        ["mu", "period_shape", "infection_exponent"],
        (
            "applies to all scenarios at once",
            "Remove the column, and choose it with the config's key variants.",
        ),
    ),
)
_EITHER = (
    "Give either lambda_h, lambda_w and beta_g, or one of growth_rate, doubling_time, r_i and r_0. "
    "That one goes with p_g, p_h and p_w, or with work_fraction and one of p_h, lambda_h and "
    "household_attack_rate."
)


@dataclass(frozen=True)
class ScenarioRow:
    """A scenario as its table gives it: the three rates, or else `targets` to calibrate them on.

    Attributes:
        shown_in: the ids of the figures that show the scenario.

    The other fields are the table's columns, and None where a cell is empty.
    """

    name: str
    lambda_h: float | None = None
    lambda_w: float | None = None
    beta_g: float | None = None
    growth_rate: float | None = None
    r_i: float | None = None
    p_g: float | None = None
    p_h: float | None = None
    p_w: float | None = None
    gamma: float = 1.0
    shares: str = "generation"
    shown_in: tuple[str, ...] = ()
    description: str = ""
    r_0: float | None = None
    doubling_time: float | None = None
    household_attack_rate: float | None = None
    work_fraction: float | None = None
    school_fraction: float | None = None

    @property
    def targets(self) -> dict[str, Any]:
        """The keywords for `calibrate`, or none if the row gives its three rates."""
        if self.beta_g is not None:
            return {}
        names = (*_TARGETS, "lambda_h", "gamma", "shares")
        return {name: getattr(self, name) for name in names if getattr(self, name) is not None}


def read_scenarios(path: FilePath) -> list[ScenarioRow]:
    """Read a table of scenarios, in the file's order.

    Raises:
        Refusal: with the file, the cell or the row at fault, and the remedy.
    """
    return read_records(path, _SCHEMA, _scenario)


def _scenario(record: Record) -> ScenarioRow:
    values, cells = record.numbers, record.cells
    for column, value in values.items():
        if column in ("gamma", "r_i", "r_0", "doubling_time") and value <= 0:
            raise Refusal(f"{column} must be above 0, not {cells[column]}.", kind="invalid")
        if column != "growth_rate" and value < 0:
            raise Refusal(
                f"{column} must be at least 0, not the negative number in {cells[column]}.",
                kind="invalid",
            )
    _check_complete(values.keys())
    if "p_g" in values:
        values = values | _fractions(record)
    for column in (*_SHARES, *_FRACTIONS):
        if values.get(column, 0) > 1:
            raise Refusal(
                f"{column} must be a share such as 0.3 or 30%, not {cells[column]}.", kind="invalid"
            )
    shares = record.texts.get("shares", "generation").casefold()
    if shares not in ("generation", "observed"):
        raise Refusal(
            f"shares must be 'generation' or 'observed', not {cells['shares']}.", kind="invalid"
        )
    figures = undated(cells["shown_in"]) if "shown_in" in cells else ""
    return ScenarioRow(
        name=record.name,
        shares=shares,
        shown_in=tuple(re.findall(r"[^\s,;]+", figures.replace("–", "-"))),
        description=record.texts.get("description", ""),
        **values,
    )


def _check_complete(given: Collection[str]) -> None:
    """Refuse what can be neither rates nor targets. `calibrate` judges the finer combinations."""
    rates, speeds, targets = (
        [column for column in group if column in given] for group in (_RATES, _SPEEDS, _TARGETS)
    )
    if targets and rates not in ([], ["lambda_h"]):
        raise Refusal(
            f"it mixes rates ({listed(rates)}) and targets ({listed(targets)})",
            _EITHER,
            kind="conflict",
        )
    if not (rates or targets):
        raise Refusal("it has neither rates nor targets", _EITHER, kind="missing")
    if len(speeds) > 1:
        raise Refusal(
            f"it has both {speeds[0]} and {speeds[1]}",
            "Leave one of the two empty.",
            kind="conflict",
        )
    by_shares = "p_g" in given or "p_w" in given or not {"lambda_h", *_FRACTIONS} & set(given)
    needed = (_SHARES if by_shares else ()) if targets else _RATES
    missing = [column for column in needed if column not in given]
    if targets and not speeds:
        missing.insert(0, "growth_rate (or r_i)")
    if missing:
        raise Refusal(f"it lacks {listed(missing)}", _EITHER, kind="missing")


def _fractions(record: Record) -> dict[str, float]:
    """The three shares as fractions of 1. Their sum tells percentages that have no sign."""
    for unit in (1, 100):
        shares = {c: record.numbers[c] / (1 if c in record.percentages else unit) for c in _SHARES}
        total = sum(shares.values())
        if abs(total - 1) <= SHARE_TOLERANCE:
            scale = 1.0 if abs(total - 1) < 1e-12 else total
            return {column: share / scale for column, share in shares.items()}
    raise Refusal(
        f"p_g, p_h and p_w ({listed(record.cells[column].text for column in _SHARES)}) must add "
        "up to 1 or to 100%",
        "Correct one of them.",
        kind="invalid",
    )
