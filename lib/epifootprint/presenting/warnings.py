"""What a reader must know before trusting a comparison."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from ..comparison.paired import FEWEST_RUNS
from ..comparison.simulated import Continued
from ..core.measures import NOTHING, Measure, is_switched, vaccination_doubts
from ..core.notes import Note
from ..core.refusals import Message
from ..reading.phrases import listed, rounded
from .numbers import people
from .wording import MARKS, day_of, label

if TYPE_CHECKING:
    from ..comparison.policies import Comparison

_SKEWED, _OTHER_CONTACTS = 1.5, 1.3
_MANY_IMPORTS = 0.03  # of the infections of day 0
_FEW_FULL = 0.05  # of the members


def warnings(comparison: "Comparison") -> list[Note]:
    return [*doubts(comparison), *cautions(comparison)]


def doubts(comparison: "Comparison") -> list[Note]:
    """Those on the fit, on the runs and on the measures."""
    if comparison._burden:
        return [*_on_a_fit(comparison, comparison._burden.simulated), *_on_measures(comparison)]
    found = _on_outbreaks(comparison)
    return (
        [*found, *_on_measures(comparison)] if comparison.summary["outbreaks"][NOTHING] else found
    )


def _on_outbreaks(comparison: "Comparison") -> list[Note]:
    outbreak = comparison.runs["outbreak"]
    baseline, found = outbreak[NOTHING], []
    if not baseline.any():
        text = (
            "No run is an outbreak without measures, so there is nothing to avert. If R_0 is "
            "above 1, ask for more runs or more initial cases."
        )
        return [Note("no_outbreak", text)]
    if baseline.mean() < 0.5:
        text = Message(
            "Without measures, {:,} of {:,} runs die out early. Start from more cases with "
            "{initial_infected}, or from a fit with a population.",
            *((~baseline).sum(), len(baseline)),
        )
        found.append(Note("died_out", text))
    if baseline.sum() < FEWEST_RUNS:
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
    return found


def _on_measures(comparison: "Comparison") -> Iterator[Note]:
    for name, measures in comparison.policies.items():
        for number, measure in enumerate(measures, start=1):
            yield from vaccination_doubts(measure, f"Under “{name}”, measure {number}")
            if comparison.tables[name][0][f"start_{number}"].isna().all():
                fate = _why_never(measure, number, comparison._simulated.horizon)
                yield Note("never_began", Message("Under “{}”, {}.", name, fate))


def _why_never(measure: Measure, number: int, horizon: float | None) -> str:
    if measure.trigger is not None:
        return f"no run reached the trigger of measure {number} in time"
    if horizon and measure.start >= horizon:
        return Message("measure {} begins after the horizon. Raise {days}", number)
    if is_switched(measure):
        return f"the counts were never high enough for measure {number} to be switched on"
    return f"every run was over before measure {number} began"


def _on_a_fit(comparison: "Comparison", simulated: Continued) -> Iterator[Note]:
    yield from simulated.fit.warnings
    if simulated.lifted:
        yield _lifted(comparison, simulated)
    if simulated.runs < FEWEST_RUNS:
        text = f"Intervals need {FEWEST_RUNS} members of the fit, and {simulated.runs} were run."
        yield Note("few_runs", text)
    if simulated.settings["sample"] > comparison.population:
        text = "The sample is larger than the population, so it varies too little by chance."
        yield Note("assumed", text)
    counts = comparison.runs["counts"].groupby("policy", sort=False).agg(["mean", "median"])
    skewed = counts[counts["mean"] > _SKEWED * counts["median"] + 1]
    if len(skewed) and simulated.runs >= FEWEST_RUNS:
        mean, median = map(people, skewed.iloc[0])
        text = (
            f"Under {_names(list(skewed.index))}, the means rest on the few plausible epidemics "
            f"that are large: {mean} {label(comparison)} for “{skewed.index[0]}”, whose median is "
            f"{median}. Rely on the intervals and the picture instead."
        )
        yield Note("skewed", text)
    yield from _full_already(comparison)
    level = max(simulated.levels, key=lambda each: abs(math.log(each)))
    repeats = [name for name, each in comparison.policies.items() if any(x.like for x in each)]
    if repeats and not 1 / _OTHER_CONTACTS < level < _OTHER_CONTACTS:
        text = (
            f"Under {_names(repeats)}, like repeats the scales of a past measure. Apart from the "
            f"measures, contacts have since changed by a factor of {level:.2g}, so the repeat may "
            "not have the R_0 that the measure had. Compare the two, or give the scales yourself."
        )
        yield Note("assumed", text)
    curves, imports = comparison.tables[NOTHING][1], simulated.settings["imports"]
    last_week = curves[curves["time"].between(-6, 0)].filter(like="infections_")
    infections = last_week.to_numpy().sum() / simulated.runs / 7
    if imports > _MANY_IMPORTS * infections:
        text = Message(
            "The {} imports a day come on top of about {} infections a day, which the "
            "fit explains without any. They speed up the first weeks. Set {imports} to what "
            "you expect, or to 0 to continue the counts as they are.",
            *(rounded(imports), people(infections)),
        )
        yield Note("imports", text)


def _lifted(comparison: "Comparison", simulated: Continued) -> Note:
    ends = listed(f"“{x.name}” on {day_of(comparison, x.end)}" for x in simulated.lifted)
    text = f"“{NOTHING}” lifts {ends}, as does every policy that does not repeat it."
    last, phases = simulated.lifted[-1], comparison.phases
    after = phases[(phases["policy"] == NOTHING) & (phases["end"] > last.end)]["r_0"].iloc[0]
    text += (
        " Contacts then return to those from before it, and before any measures that it followed"
    )
    text += "." if math.isnan(after) else f", and R_0 is {after:.2g}."
    if any(each.like == last.name for each in comparison.policies[comparison.baseline]):
        return Note("lifted", f"{text} The baseline keeps it, with the column like.")
    remedy = Message(
        "To keep it, add a policy whose column like is “{}”, and name that policy with {baseline}. "
        "Or fit again with no end for it.",
        last.name,
    )
    return Note("lifted", Message("{} {}", text, remedy))


def _full_already(comparison: "Comparison") -> Iterator[Note]:
    if comparison._burden and comparison.capacity:
        beds = comparison._burden.beds[NOTHING].loc[0]
        if (full := int((beds > comparison.capacity).sum())) > _FEW_FULL * len(beds):
            text = Message(
                "On {}, about {} beds are held, and {} of the {} plausible epidemics are above the "
                "capacity already. They count as passing it under every policy. Check {stay:bare} "
                "and {capacity:bare}.",
                *(day_of(comparison, 0), people(beds.median()), full, len(beds)),
            )
            yield Note("over_capacity", text)


def cautions(comparison: "Comparison") -> list[Note]:
    """What each mark beside a number means."""
    lines = []
    for kind, mark in MARKS.items():
        if names := [name for name, kinds in comparison.cautions.items() if kind in kinds]:
            lines.append(caution(comparison, kind).about(f"{mark} {_names(names)}"))
    return lines


def caution(comparison: "Comparison", kind: str) -> Note:
    permanently = "The infections averted permanently allow for that"
    if comparison.summary["for_good"].isna().any():
        permanently += ", and are left empty where they depend on when a lasting measure acts"
    where = "" if comparison.baseline == NOTHING else " under the policy or the baseline"
    if kind == "extinction":
        text = Message(
            "The disease dies out{}, although enough people are susceptible for another wave. One "
            "imported case could start it again, and undo what was averted. {}. To simulate its "
            "return, raise {imports} and {days}.",
            *(where, permanently),
        )
        return Note("extinction", text)
    text = Message(
        "An epidemic is unfinished on {}{}, so some infections are still to come. {}. To simulate "
        "the end, raise {days}.",
        *(day_of(comparison, comparison._simulated.horizon or 0), where, permanently),
    )
    return Note("unfinished", text)


def _names(names: list[str]) -> str:
    return listed(f"“{name}”" for name in names)
