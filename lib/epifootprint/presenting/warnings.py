"""What a reader must know before trusting a comparison."""

import math
from typing import TYPE_CHECKING

from ..comparison.paired import FEWEST_RUNS
from ..core.measures import NOTHING
from ..core.notes import Note
from ..core.refusals import Message
from ..reading.phrases import listed
from .wording import MARKS, day_of, horizon

if TYPE_CHECKING:
    from ..comparison.policies import Comparison

_SKEWED, _OTHER_CONTACTS = 1.5, 1.3
_MANY_IMPORTS = 0.03  # of the infections of day 0


def warnings(comparison: "Comparison") -> list[Note]:
    return [*doubts(comparison), *cautions(comparison)]


def doubts(comparison: "Comparison") -> list[Note]:
    """Those on the fit and on the runs."""
    outbreak = comparison.runs["outbreak"]
    baseline, found = outbreak[NOTHING], _of_a_fit(comparison)
    if not baseline.any():
        text = (
            "No run is an outbreak without measures, so there is nothing to avert. If R_0 is "
            "above 1, ask for more runs or more initial cases."
        )
        return [*found, Note("no_outbreak", text)]
    if baseline.mean() < 0.5:
        text = Message(
            "Without measures, {:,} of {:,} runs die out early. Start from more cases with "
            "{initial_infected}, or from a fit with a population.",
            *((~baseline).sum(), len(baseline)),
        )
        found.append(Note("died_out", text))
    if baseline.sum() < FEWEST_RUNS and not comparison.fit:
        more = "more runs" if baseline.all() else "more runs or more initial cases"
        text = (
            f"The figures rest on few outbreaks: {baseline.sum()} without measures. Ask for {more}."
        )
        found.append(Note("few_runs", text))
    if early := [name for name in comparison.policies if (outbreak[name] & ~baseline).any()]:
        text = (
            f"Under {_names(early)}, measures begin while there are still few cases. By chance, "
            "some runs then become outbreaks although they die out without the measures. This "
            "widens the interval, and more initial cases would narrow it."
        )
        found.append(Note("early_measure", text))
    for name, measures in comparison.policies.items():
        for number, measure in enumerate(measures, start=1):
            if comparison.tables[name][0][f"start_{number}"].notna().any():
                continue
            if measure.trigger is not None:
                fate = f"no run reached the trigger of measure {number} in time"
            elif (last := horizon(comparison)) and measure.start >= last:
                fate = Message("measure {} begins after the horizon. Raise {days}", number)
            else:
                fate = f"every run was over before measure {number} began"
            found.append(Note("never_began", Message("Under “{}”, {}.", name, fate)))
    return found


def _of_a_fit(comparison: "Comparison") -> list[Note]:
    if not comparison.fit:
        return []
    runs, curves = comparison.tables[NOTHING]
    found: list[Note] = list(comparison.fit.warnings)
    if len(runs) < FEWEST_RUNS:
        text = f"Intervals need {FEWEST_RUNS} members of the fit, and {len(runs)} were run."
        found.append(Note("few_runs", text))
    if runs["sample"].iloc[0] > comparison.population:
        text = "The sample is larger than the population, so it varies too little by chance."
        found.append(Note("assumed", text))
    mean, median = runs["final_size"].agg(["mean", "median"]) / comparison.population
    if mean > _SKEWED * median and len(runs) >= FEWEST_RUNS:
        text = (
            "The means rest on the few plausible epidemics that are large. Doing nothing infects "
            f"{100 * mean:.1f} % on average, but the median is {100 * median:.1f} %. "
            "Rely on the intervals and the picture instead."
        )
        found.append(Note("skewed", text))
    levels = runs.filter(like="contacts").median()
    level = max(levels, key=lambda each: abs(math.log(each)))
    repeats = [name for name, each in comparison.policies.items() if any(x.like for x in each)]
    if repeats and not 1 / _OTHER_CONTACTS < level < _OTHER_CONTACTS:
        text = (
            f"Under {_names(repeats)}, like repeats the scales of a past measure. Apart from the "
            f"measures, contacts have since changed by a factor of {level:.2g}, so the repeat may "
            "not have the R_0 that the measure had. Compare the two, or give the scales yourself."
        )
        found.append(Note("assumed", text))
    last_week = curves[curves["time"].between(-6, 0)].filter(like="infections_")
    infections, imports = last_week.to_numpy().sum() / len(runs) / 7, runs["imports"].iloc[0]
    if imports > _MANY_IMPORTS * infections:
        text = Message(
            "The {:.3g} imports a day come on top of about {:,.0f} infections a day, which the "
            "fit explains without any. They speed up the first weeks. Set {imports} to what "
            "you expect, or to 0 to continue the counts as they are.",
            *(imports, infections),
        )
        found.append(Note("imports", text))
    return found


def cautions(comparison: "Comparison") -> list[Note]:
    """What each mark beside a number means."""
    lines = []
    for kind, mark in MARKS.items():
        if names := [name for name, kinds in comparison.cautions.items() if kind in kinds]:
            lines.append(caution(comparison, kind).about(f"{mark} {_names(names)}"))
    return lines


def caution(comparison: "Comparison", kind: str) -> Note:
    if kind == "extinction":
        text = Message(
            "The disease dies out, although enough people are susceptible for another wave. One "
            "imported case could start it again, so rely on the infections averted permanently. "
            "To simulate its return, raise {imports} and {days}."
        )
        return Note("extinction", text)
    text = Message(
        "An epidemic is unfinished on {}, so some infections are still to come. The infections "
        "averted permanently take them into account. That figure is left empty if a measure with "
        "no end has yet to begin. To simulate the end, raise {days}.",
        day_of(comparison, horizon(comparison) or 0),
    )
    return Note("unfinished", text)


def _names(names: list[str]) -> str:
    return listed(f"“{name}”" for name in names)
