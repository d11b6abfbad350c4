"""A comparison as tables of text and as sentences, for the terminal and for the page."""

import math
from functools import partial
from typing import TYPE_CHECKING

import pandas as pd

from ..comparison.timeline import costs_per_head, in_words
from ..core.measures import NOTHING
from ..projection.curves import active_at_end

if TYPE_CHECKING:
    from ..comparison.policies import Comparison

MARKS = {"extinction": "*", "unfinished": "**"}  # beside a number, for each caution
_NOTICEABLE = 0.005  # of the population
_LATEST_DATE = 36_500  # days ahead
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
    gains = summary[["for_good", "postponed"]].drop(NOTHING).dropna().map(_number).astype(object)
    gains = gains.reindex(summary.index, fill_value=_MISSING)
    table = {
        "Infections averted (95\N{NO-BREAK SPACE}% interval)": averted + _marks(comparison),
        "Averted permanently": gains["for_good"],
        "Postponed": gains["postponed"],
        "Infected in an outbreak": summary["final_size"].map(people),
        "Infectious at the peak": summary["peak_size"].map(people),
        "Day of the peak": summary["peak_time"].map(partial(_moment, comparison)),
    }
    return pd.DataFrame(table)


def costs(comparison: "Comparison") -> pd.DataFrame:
    summary = comparison.summary.drop(NOTHING)
    return costs_per_head(comparison.model, comparison.population, summary).map(_days)


def fates(comparison: "Comparison") -> pd.DataFrame:
    columns = {
        "outbreaks": "Outbreaks",
        "contained": f"Of these, kept below {100 * comparison.outbreak_threshold:g} %",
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
            "Days": list(map(partial(_stretch, comparison), found["start"], found["end"])),
            "Measures": found["measures"],
            "R_0": speeds["r_0"],
            "Growth rate": speeds["growth_rate"],
        }
    )


def in_shares(comparison: "Comparison") -> pd.DataFrame:
    """The one table of the terminal, in percent of the population."""
    shares = (100 * comparison.summary / comparison.population).map(_tenths)
    averted = (
        shares["averted"] + " (" + shares["averted_low"] + " to " + shares["averted_high"] + ")"
    )
    averted = averted.where(comparison.summary["averted_low"].notna(), shares["averted"])
    gains = {
        "Averted (95 % interval)": averted + _marks(comparison),
        "Averted permanently": shares["for_good"],
        "Postponed": shares["postponed"],
    }
    table = pd.DataFrame({"Infected": shares["final_size"], "Peak": shares["peak_size"]})
    return table.join(pd.DataFrame(gains).drop(NOTHING)).fillna(_MISSING)


def finding(comparison: "Comparison", name: str) -> str:
    """What a policy achieves, in sentences that follow its name."""
    row, baseline = comparison.summary.loc[name], comparison.summary.loc[NOTHING]
    if math.isnan(row["averted"]):
        return "has no outbreak to avert."

    def share(people: float) -> str:
        return f"{_tenths(100 * people / comparison.population)}\N{NO-BREAK SPACE}%"

    by = f" by {day_of(comparison, last)}" if (last := horizon(comparison)) else ""
    text = f"averts infection in {share(row['averted'])} of the population{by}"
    if not math.isnan(row["averted_low"]):
        text += f" ({share(row['averted_low'])} to {share(row['averted_high'])})"
    if comparison.cautions[name] and not math.isnan(row["for_good"]):
        text += f", and in about {share(row['for_good'])} permanently"
    if row["postponed"] > _NOTICEABLE * comparison.population:
        text += f". It postpones infection in {share(row['postponed'])}"
    if row["outbreaks"]:
        under, without = (
            f"{share(x['peak_size'])} on {day_of(comparison, x['peak_time'])}"
            + (" and still rising" if last and x["peak_time"] > last - 1 else "")
            for x in (row, baseline)
        )
        text += f". The peak of infectious people is {under}, against {without} without it"
    return f"{text}."


def past_measures(comparison: "Comparison") -> list[str]:
    if not (fit := comparison.fit):
        return []
    lines = []
    for name, measure in fit.past_of():
        what, when = in_words(measure, lambda time: day_of(comparison, time + fit.start))
        lines.append(f"Under every policy, “{name}” holds {when}: {what}.")
    return lines


def basis(comparison: "Comparison") -> str:
    """What was simulated."""
    runs, population = comparison.tables[NOTHING][0], comparison.population
    if not comparison.fit:
        times = "once" if len(runs) == 1 else f"{len(runs):,} times"
        return f"An epidemic was simulated {times} under each policy, among {population:,} people."
    sample, start = runs["sample"].iloc[0], day_of(comparison, 0)
    if not comparison.fit.reporting.dated:
        start += f", which is day {comparison.fit.reporting.day_zero} of the counts,"
    text = f"{len(runs):,} plausible epidemics from the fit were continued from {start} among "
    if sample == population:
        return f"{text}{population:,} people."
    return f"{text}a sample of {sample:,} people, and scaled to the population of {population:,}."


def horizon(comparison: "Comparison") -> float | None:
    """The time at which the runs were stopped, unless every one ended by itself."""
    for runs, curves in comparison.tables.values():
        if "infections_imported" in runs or active_at_end(curves).any():
            return float(curves["time"].max())
    return None


def day_of(comparison: "Comparison", time: float) -> str:
    """Such as "day 12" or, if the comparison has dates, "4 April 2026"."""
    if not (comparison.fit and comparison.fit.reporting.dated and time < _LATEST_DATE):
        return f"day {_days(time) if time % 1 else _number(time)}"
    date = comparison.fit.reporting.moments([math.floor(time)])[0]
    return f"{date.day} {date.month_name()} {date.year}"


def _marks(comparison: "Comparison") -> pd.Series:
    by_policy = comparison.cautions.items()
    return pd.Series({name: "".join(f" {MARKS[x]}" for x in each) for name, each in by_policy})


def _tenths(value: float) -> str:
    return _MISSING if math.isnan(value) else f"{value:z.1f}".replace("-", "−")


def _number(value: float) -> str:
    return f"{round(value):,}".replace("-", "−")


def _interval(low: float, high: float) -> str:
    return (
        "too few runs for an interval" if math.isnan(low) else f"{_number(low)} to {_number(high)}"
    )


def _days(days: float) -> str:
    if math.isnan(days):
        return _MISSING
    return _number(days) if days >= 100 else f"{days:.{3 if days >= 10 else 2}g}"


def _moment(comparison: "Comparison", time: float) -> str:
    """For a column that says what it holds."""
    dated = comparison.fit and comparison.fit.reporting.dated and not math.isnan(time)
    return day_of(comparison, time) if dated else _days(time)


def _stretch(comparison: "Comparison", start: float, end: float) -> str:
    if math.isnan(start):
        return "never began"
    first = _moment(comparison, start)
    return f"from {first}" if math.isinf(end) else f"{first} to {_moment(comparison, end)}"
