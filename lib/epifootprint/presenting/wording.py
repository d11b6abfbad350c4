"""A comparison as tables of text and warnings, for the terminal and for the page."""

import math
from typing import TYPE_CHECKING

import pandas as pd

from ..comparison.timeline import costs_per_head
from ..core.measures import NOTHING
from ..reading.phrases import listed

if TYPE_CHECKING:
    from ..comparison.policies import Comparison

_FEW_OUTBREAKS = 20
_MISSING = "–"
_END_OF_CYRILLIC = 0x530


def titles(comparison: "Comparison") -> dict[str, str]:
    """The names, numbered if any is in a script that a picture's font may draw as boxes."""
    names = comparison.policies
    if all(ord(letter) < _END_OF_CYRILLIC for letter in filter(str.isalpha, "".join(names))):
        return {name: name for name in names}
    return {name: f"#{place} {name}" if place else name for place, name in enumerate(names)}


def overview(comparison: "Comparison") -> pd.DataFrame:
    outbreaks = fates(comparison)["Outbreaks"]
    return outcomes(comparison).join([outbreaks, costs(comparison)]).fillna("0")


def outcomes(comparison: "Comparison") -> pd.DataFrame:
    summary, population = comparison.summary, comparison.population

    def people(count: float) -> str:
        if math.isnan(count):
            return "no outbreak"
        return f"{_number(count)} ({100 * count / population:.1f}\N{NO-BREAK SPACE}%)"

    averted = [
        _MISSING
        if name == NOTHING or math.isnan(value)
        else f"{_number(value)} ({_interval(low, high)})"
        for name, value, low, high in summary.filter(like="averted").itertuples()
    ]
    table = {
        "Infections averted (95\N{NO-BREAK SPACE}% interval)": pd.Series(averted, summary.index),
        "Infected in an outbreak": summary["final_size"].map(people),
        "Infectious at the peak": summary["peak_size"].map(people),
        "Day of the peak": summary["peak_time"].map(_days),
    }
    return pd.DataFrame(table)


def costs(comparison: "Comparison") -> pd.DataFrame:
    summary = comparison.summary.drop(NOTHING)
    return costs_per_head(comparison.model, comparison.population, summary).map(_days)


def fates(comparison: "Comparison") -> pd.DataFrame:
    columns = {
        "outbreaks": "Outbreaks",
        "contained": f"Of them, held to {100 * comparison.outbreak_threshold:g} %",
        "died_out": "Runs that died out early",
    }
    return comparison.summary[list(columns)].rename(columns=columns).map(_number)


def phases(comparison: "Comparison") -> pd.DataFrame:
    found = comparison.phases.set_index("policy")
    speeds = found[["r_0", "growth_rate"]].map(
        lambda value: "no method" if math.isnan(value) else f"{value:#.3g}".replace("-", "−")
    )
    return pd.DataFrame(
        {
            "Days": list(map(_stretch, found["start"], found["end"])),
            "Measures": found["measures"],
            "R_0": speeds["r_0"],
            "Growth rate": speeds["growth_rate"],
        }
    )


def warnings(comparison: "Comparison") -> list[str]:
    outbreak = comparison.runs["outbreak"]
    baseline, found = outbreak[NOTHING], []
    if not baseline.any():
        found.append(
            "No run is an outbreak without measures, so there is nothing to avert. If R_0 is "
            "above 1, ask for more runs or more initial cases."
        )
    elif baseline.sum() < _FEW_OUTBREAKS:
        found.append(
            f"The figures rest on few outbreaks: {baseline.sum()} without measures. "
            "Ask for more runs or more initial cases."
        )
    early = [f"“{name}”" for name in comparison.policies if (outbreak[name] & ~baseline).any()]
    if baseline.any() and early:
        found.append(
            f"Under {listed(early)}, measures begin while luck still decides: some runs take off "
            "that die out without them. This widens the interval, and more initial cases would "
            "narrow it."
        )
    for name, measures in comparison.policies.items():
        for number, measure in enumerate(measures, start=1):
            if baseline.any() and comparison.tables[name][0][f"start_{number}"].isna().all():
                found.append(
                    f"Under “{name}”, every run was over before measure {number} began."
                    if measure.trigger is None
                    else f"Under “{name}”, no run reached the trigger of measure {number} in time."
                )
    return found


def _number(value: float) -> str:
    return f"{round(value):,}".replace("-", "−")


def _interval(low: float, high: float) -> str:
    return "one outbreak: none" if math.isnan(low) else f"{_number(low)} to {_number(high)}"


def _days(days: float) -> str:
    if math.isnan(days):
        return _MISSING
    return _number(days) if days >= 100 else f"{days:.{3 if days >= 10 else 2}g}"


def _stretch(start: float, end: float) -> str:
    if math.isnan(start):
        return "never began"
    return f"from {_days(start)}" if math.isinf(end) else f"{_days(start)} to {_days(end)}"
