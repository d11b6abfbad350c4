"""A comparison's infections as tables of text and as sentences, for the terminal and the page."""

import math
from functools import partial
from typing import TYPE_CHECKING

import pandas as pd

from ..comparison.timeline import costs_per_head, in_words
from ..core.measures import NOTHING, Measure
from ..projection.curves import UNDER_WAY, active_at_end, cannot_die_out, population_of
from .numbers import MISSING, Shown, days, people, tenths, with_interval

if TYPE_CHECKING:
    from ..comparison.policies import Comparison

MARKS = {"extinction": "*", "unfinished": "**"}  # beside a number, for each caution
INTERVAL = "(95\N{NO-BREAK SPACE}% interval)"
_NOTICEABLE = 0.005  # of the population
_LATEST_DATE = 36_500  # days ahead
_END_OF_CYRILLIC = 0x530


def titles(comparison: "Comparison") -> dict[str, str]:
    """The names, numbered if any is in a script that a picture's font may draw as boxes."""
    names = comparison.policies
    if all(ord(letter) < _END_OF_CYRILLIC for letter in filter(str.isalpha, "".join(names))):
        return {name: name for name in names}
    return {name: f"#{place} {name}" if place else name for place, name in enumerate(names)}


def baseline(comparison: "Comparison") -> str:
    """To follow "against" or "compared with"."""
    name = comparison.baseline
    return "doing nothing" if name == NOTHING else f"“{titles(comparison)[name]}”"


def label(comparison: "Comparison") -> str:
    return comparison.label or "counts"


def outcomes(comparison: "Comparison") -> pd.DataFrame:
    summary, population = comparison.summary, comparison.population

    def with_share(count: float) -> str:
        if math.isnan(count):
            return "no outbreak"
        return f"{people(count)} ({100 * count / population:.1f}\N{NO-BREAK SPACE}%)"

    gains = {
        f"Infections averted {INTERVAL}": intervals(summary, "averted") + marks(comparison),
        "Averted permanently": summary["for_good"].map(people),
        "Postponed": summary["postponed"].map(people),
    }
    table = pd.DataFrame(gains)
    table.loc[comparison.baseline] = MISSING
    sizes = {
        "Infected in an outbreak": summary["final_size"].map(with_share),
        "Infectious at the peak": summary["peak_size"].map(with_share),
        "Day of the peak": summary["peak_time"].map(partial(_moment, comparison)),
    }
    return table.assign(**sizes)


def intervals(summary: pd.DataFrame, column: str, shown: Shown = people) -> pd.Series:
    """By policy, a column of the summary with its interval."""
    values = summary[[column, f"{column}_low", f"{column}_high"]]
    return values.apply(lambda row: with_interval(*row, shown=shown), axis="columns")


def costs(comparison: "Comparison") -> pd.DataFrame:
    summary = comparison.summary.drop(NOTHING)
    table = costs_per_head(comparison.model, comparison.population, summary).map(days)
    if comparison._simulated.has_people:
        table["Most in isolation or quarantine at once"] = summary["home_peak"].map(people)
    return table


def fates(comparison: "Comparison") -> pd.DataFrame:
    columns = {
        "outbreaks": "Outbreaks",
        "contained": f"Of these, kept below {100 * comparison.outbreak_threshold:g} %",
        "died_out": "Runs that died out early",
    }
    return comparison.summary[list(columns)].rename(columns=columns).map("{:,}".format)


def outbreak_rule(curves: pd.DataFrame, threshold: float, under_measures: bool = False) -> str:
    """What `outbreaks` asks of these runs."""
    if cannot_die_out(curves):
        return "Every run is an outbreak, since cases are imported or it is under way on day 0."
    text = (
        f"An outbreak infects more than {100 * threshold:g} % of {population_of(curves):,} people, "
        "not counting initial cases"
    )
    moments = ["it is stopped"] * bool(active_at_end(curves).any())
    moments += ["its first measure begins"] * under_measures
    return text + (f", or has {UNDER_WAY} cases when {' or '.join(moments)}." if moments else ".")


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


def finding(comparison: "Comparison", name: str) -> str:
    """What a policy does to the infections, in sentences that follow its name."""
    row, reference = comparison.summary.loc[name], comparison.summary.loc[comparison.baseline]
    if name == comparison.baseline:
        return "is the baseline, against which the others are measured."
    if math.isnan(row["averted"]):
        return "has no outbreak to avert."

    def share(count: float) -> str:
        return f"{tenths(100 * count / comparison.population)}\N{NO-BREAK SPACE}%"

    last, sign = comparison._simulated.horizon, 1 if row["averted"] >= 0 else -1
    text = f"{'averts' if sign > 0 else 'adds'} infection in {share(sign * row['averted'])}"
    text += f" of the population{f' by {day_of(comparison, last)}' if last else ''}"
    if not math.isnan(row["averted_low"]):
        low, high = sorted(sign * row[["averted_low", "averted_high"]])
        text += f" ({share(low)} to {share(high)})"
    if comparison.cautions[name] and not math.isnan(row["for_good"]):
        joint = (
            "and" if sign * row["for_good"] >= 0 else f"but {'adds' if sign > 0 else 'averts'} it"
        )
        text += f", {joint} in about {share(abs(row['for_good']))} permanently"
    if row["postponed"] > _NOTICEABLE * comparison.population:
        text += f". It postpones infection in {share(row['postponed'])}"
    if row["outbreaks"] and reference["outbreaks"]:
        under, without = (
            f"{share(x['peak_size'])} on {day_of(comparison, x['peak_time'])}"
            + (" and still rising" if last and x["peak_time"] > last - 1 else "")
            for x in (row, reference)
        )
        text += f". The peak of infectious people is {under}, against {without} for the baseline"
    return f"{text}."


def basis(comparison: "Comparison") -> str:
    """What was simulated, without a fit."""
    runs, population = comparison._simulated.runs, comparison.population
    times = "once" if runs == 1 else f"{runs:,} times"
    return f"An epidemic was simulated {times} under each policy, among {population:,} people."


def measure_in_words(comparison: "Comparison", measure: Measure) -> tuple[str, str]:
    return in_words(measure, partial(day_of, comparison), label(comparison))


def day_of(comparison: "Comparison", time: float) -> str:
    """Such as "day 12" or, if the comparison has dates, "4 April 2026"."""
    date = comparison._simulated.date_of(time) if time < _LATEST_DATE else None
    if date is None:
        return f"day {days(time) if time % 1 else f'{round(time):,}'}"
    return f"{date.day} {date.month_name()} {date.year}"


def marks(comparison: "Comparison") -> pd.Series:
    by_policy = comparison.cautions.items()
    return pd.Series({name: "".join(f" {MARKS[x]}" for x in each) for name, each in by_policy})


def _moment(comparison: "Comparison", time: float) -> str:
    """For a column that says what it holds."""
    return MISSING if math.isnan(time) else day_of(comparison, time).removeprefix("day ")


def _stretch(comparison: "Comparison", start: float, end: float) -> str:
    if math.isnan(start):
        return "never began"
    first = _moment(comparison, start)
    return f"from {first}" if math.isinf(end) else f"{first} to {_moment(comparison, end)}"
