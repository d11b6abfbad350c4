"""A comparison from a fit in words: its counts, its beds, and how it came about."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..comparison.paired import Estimate, spanned
from ..comparison.simulated import Continued
from ..comparison.timeline import in_words
from ..core.measures import is_switched, restricts
from ..projection.past import replacing
from ..reading.phrases import listed, percent, rounded
from . import wording
from .numbers import MISSING, Shown, capitalised, people, with_interval

if TYPE_CHECKING:
    from ..comparison.policies import Comparison


def table(comparison: "Comparison", shown: Shown = people) -> pd.DataFrame:
    """Means over the members, each with the range of 95 % of them."""
    summary = comparison.summary
    titles = {
        "counts": f"{capitalised(wording.label(comparison))} to come",
        "counts_averted": "Averted",
        "counts_peak": "Highest week",
        **({"beds_peak": "Most beds"} if comparison.stay else {}),
    }
    found = pd.DataFrame({name: wording.intervals(summary, name, shown) for name in titles})
    found["counts_averted"] += wording.marks(comparison)
    found.loc[comparison.baseline, "counts_averted"] = MISSING
    # By place, since the user's label may make two titles alike.
    found = found.set_axis(list(titles.values()), axis="columns")
    if comparison.capacity:
        title = f"Chance of over {rounded(comparison.capacity, 9)} beds"
        found[title] = summary["over_capacity"].map(_chance)
    return found


def finding(comparison: "Comparison", name: str) -> str:
    """What a policy does to the counts and the beds, in sentences that follow its name."""
    row, label = comparison.summary.loc[name], wording.label(comparison)

    def figure(column: str, unit: str, sign: int = 1) -> str:
        low, high = sorted(sign * row[[f"{column}_low", f"{column}_high"]])
        value, space, interval = with_interval(sign * row[column], low, high).partition(" ")
        return f"{value} {unit}{space}{interval}"

    last = wording.day_of(comparison, comparison._simulated.settings["days"])
    text = f"gives {figure('counts', label)} by {last}"
    if name != comparison.baseline:
        change = ("fewer", 1) if row["counts_averted"] >= 0 else ("more", -1)
        text += f". That is {figure('counts_averted', *change)} than {wording.baseline(comparison)}"
    if not math.isnan(row["counts_peak"]):
        text += f". Its highest week has {figure('counts_peak', label)}"
    if comparison.stay:
        text += f". It needs {figure('beds_peak', 'beds')} at the peak"
    if comparison.capacity:
        capacity = rounded(comparison.capacity, 9)
        text += f", and its chance of passing {capacity} is {_chance(row['over_capacity'])}"
    return f"{text}."


def switching(comparison: "Comparison", name: str, number: int) -> str:
    """How often the counts switch a measure on, and for how many days in all, if they do."""
    measure = comparison.measures(name)[number - 1]
    if not (is_switched(measure) and restricts(measure)):
        return ""
    runs = comparison.runs.loc[name]
    times, days = (spanned(runs[f"{x}_on_{number}"].to_numpy(float)) for x in ("times", "days"))
    times = Estimate(*np.round(times, 1))
    return (
        f"Times switched on, on average: {with_interval(*times, shown=rounded)}. "
        f"Days under it: {with_interval(*days)}."
    )


def basis(comparison: "Comparison", simulated: Continued) -> str:
    """What was simulated."""
    population, sample = simulated.population, simulated.settings["sample"]
    start, reporting = wording.day_of(comparison, 0), simulated.fit.reporting
    if not reporting.dated:
        start += f", which is day {reporting.day_zero} of the counts,"
    text = f"{simulated.runs:,} plausible epidemics from the fit were continued from {start} among "
    if sample == population:
        return f"{text}{population:,} people."
    return f"{text}a sample of {sample:,} people, and scaled to the population of {population:,}."


def past_measures(comparison: "Comparison") -> Iterator[str]:
    simulated = comparison._simulated
    for row, (name, effects, start, end) in enumerate(simulated.past):
        when = f"from {wording.day_of(comparison, start)}"
        if end < math.inf:
            when += f" until {wording.day_of(comparison, end)}"
        text = f"Under every policy, “{name}” holds {when}: {in_words(effects)[0]}."
        repeating = [
            f"“{policy}”"
            for policy, own in comparison.policies.items()
            if any(
                second == len(own) + row and own[first].start < end
                for first, second in replacing(own, simulated.past)
            )
        ]
        if repeating:
            text += f" Under {listed(repeating)}, a repeat takes its place for as long as it lasts."
        yield text


def _chance(share: float) -> str:
    return percent(round(share, 2) if 0.01 < share < 0.99 else share)
