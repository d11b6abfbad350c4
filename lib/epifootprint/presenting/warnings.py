"""What a reader must know before trusting a comparison."""

from typing import TYPE_CHECKING

from ..core.measures import NOTHING
from ..core.refusals import Message
from ..reading.phrases import listed
from .wording import MARKS, day_of, horizon

if TYPE_CHECKING:
    from ..comparison.policies import Comparison

_FEW_OUTBREAKS = 20


def warnings(comparison: "Comparison") -> list[str]:
    return [*doubts(comparison), *cautions(comparison)]


def doubts(comparison: "Comparison") -> list[str]:
    """Those on the fit and on the runs."""
    outbreak = comparison.runs["outbreak"]
    baseline, found = outbreak[NOTHING], list(comparison.fit.warnings if comparison.fit else ())
    if not baseline.any():
        found.append(
            "No run is an outbreak without measures, so there is nothing to avert. If R_0 is "
            "above 1, ask for more runs or more initial cases."
        )
        return found
    if baseline.mean() < 0.5:
        found.append(
            Message(
                "Without measures, {:,} of {:,} runs die out early. Start from more cases with "
                "{initial_infected:bare}, or from a fit with a population.",
                *((~baseline).sum(), len(baseline)),
            )
        )
    if baseline.sum() < _FEW_OUTBREAKS:
        more = "more runs" if baseline.all() else "more runs or more initial cases"
        found.append(
            f"The figures rest on few outbreaks: {baseline.sum()} without measures. Ask for {more}."
        )
    if early := [name for name in comparison.policies if (outbreak[name] & ~baseline).any()]:
        found.append(
            f"Under {_names(early)}, measures begin while luck still decides: some runs take off "
            "that die out without them. This widens the interval, and more initial cases would "
            "narrow it."
        )
    for name, measures in comparison.policies.items():
        for number, measure in enumerate(measures, start=1):
            if comparison.tables[name][0][f"start_{number}"].isna().all():
                found.append(
                    f"Under “{name}”, every run was over before measure {number} began."
                    if measure.trigger is None
                    else f"Under “{name}”, no run reached the trigger of measure {number} in time."
                )
    return found


def cautions(comparison: "Comparison") -> list[str]:
    """What each mark beside a number means."""
    lines: list[str] = []
    for kind, mark in MARKS.items():
        if names := [name for name, kinds in comparison.cautions.items() if kind in kinds]:
            lines.append(Message("{} {}: {}", mark, _names(names), caution(comparison, kind)))
    return lines


def caution(comparison: "Comparison", kind: str) -> str:
    if kind == "extinction":
        return Message(
            "The result rests on the disease dying out among people who could still sustain it. "
            "One case from outside could start it again, so rely on the infections averted for "
            "good. To let it come back, raise {imports:bare} and {days:bare}."
        )
    return Message(
        "An epidemic is unfinished on {}, so some infections are still to come. Those averted for "
        "good allow for them. To see it end, raise {days:bare}.",
        day_of(comparison, horizon(comparison) or 0),
    )


def _names(names: list[str]) -> str:
    return listed(f"“{name}”" for name in names)
