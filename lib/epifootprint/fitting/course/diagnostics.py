"""Reasons to doubt the course that a fit has found."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...core.measures import MAX_SCALE, restricts, vaccination_doubts
from ...core.notes import Note
from ...core.refusals import Message
from ...projection.ensemble import Ensemble
from ...projection.past import holding, unknowns
from ...projection.reporting import coverage
from ..counts.dates import shown
from ..counts.window import Window
from .attribution import SCALE_SPREAD
from .estimates import scale_labels
from .members import Followed

# Once many are infected, contacts are implausible above this multiple of the most among few.
_MOST_CONTACTS, _FEW_INFECTED, _MANY_INFECTED = 1.5, 0.1, 0.4
_MOST_UNDER_MEASURES = 3  # times what the table leaves
_MOST_R_T = 4  # times its least value so far, or 1
_OUTLIER_FACTOR, _OUTLIER_ERRORS = 1.5, 5
_MATERIAL = 0.01  # of the population
_LEAST_USUAL_SCALE = 0.13
# A scale is poorly identified if the data do not halve its prior spread, and it stays this wide.
_WIDE = 0.35
_RECENT_DAYS, _CONFOUNDED = 14, -0.5


def doubts_on(followed: Followed, course: pd.DataFrame, window: Window) -> list[Note]:
    return [
        *(
            note
            for each in followed.past
            for note in vaccination_doubts(each.effects, f"The past measure {each.name!r}")
        ),
        *_implausible_contacts(followed, course),
        *_outliers(followed.ensemble, course),
        *_poorly_identified(followed),
        *_earlier_infections(followed.ensemble, course, window),
    ]


def _implausible_contacts(followed: Followed, course: pd.DataFrame) -> Iterator[Note]:
    """Judged by the weekly mean of the members' median, under all the effects of the measures."""
    by_member = pd.DataFrame([each.factors for each in followed.behaviours])
    daily = by_member.clip(-MAX_SCALE, MAX_SCALE).median()
    contacts = daily.set_axis(course.index[: len(daily)]).rolling(7).mean()
    people = followed.ensemble.population * (1 - followed.ensemble.model.immune_share)
    infected = course["infections"].cumsum().iloc[: len(contacts)] / people
    early = contacts[infected <= max(_FEW_INFECTED, infected.iloc[6])].max()
    days = followed.behaviours[0].days
    vaccinated = any(each.effects.vaccinate for each in followed.past)
    ending = "The counts can only be followed with implausible contacts"
    if (late := contacts[infected > _MANY_INFECTED]).max() > _MOST_CONTACTS * early > 0:
        doubt = Message(
            "{}: by {}, so few people are left to infect that contacts must be {:.2g} times as "
            "high as at first. Check {population:bare} and {reported_share:bare}{}.",
            *(ending, shown(late.idxmax()), late.max() / early),
            ", and any past vaccination" * vaccinated,
        )
        yield Note("misfit", doubt)
    held = [any(restricts(x.effects) for x in holding(followed.past, day)) for day in days]
    if (under_measures := contacts[held]).max() > _MOST_UNDER_MEASURES:
        doubt = Message(
            "{}: around {}, the measures in force leave far too few of them. Check the effects and "
            "the dates in {past_measures:bare}, or give a scale as ?.",
            *(ending, shown(under_measures.idxmax())),
        )
        yield Note("misfit", doubt)
    if contacts.min() <= 0:
        doubt = Message(
            "{}: around {}, they fall faster than they would with no contacts outside the home. "
            "Check for a change in reporting, the periods ({gamma:bare} and {mu:bare}), and "
            "{household_attack_rate:bare}.",
            *(ending, shown(contacts.idxmin())),
        )
        yield Note("misfit", doubt)
    r_t = course["r_t"].iloc[: len(contacts)]
    if len(leaps := r_t[r_t > _MOST_R_T * r_t.cummin().clip(1)]):
        doubt = Message(
            "{}: R_t leaps to {:.3g} on {}. Check for a change in reporting or for imported cases, "
            "and leave them out with {first:bare} or {exclude:bare}.",
            *(ending, leaps.max(), shown(leaps.idxmax())),
        )
        yield Note("misfit", doubt)


def _outliers(ensemble: Ensemble, course: pd.DataFrame) -> Iterator[Note]:
    """The count of the last two weeks that is furthest from the fit, since those steer the rest."""
    reporting = ensemble.reporting
    counts = pd.DataFrame(reporting.counts).query(f"last_day >= {-_RECENT_DAYS}")
    expected = coverage(reporting, counts, np.arange(-len(course), 0)) @ course["counts"].to_numpy()
    error = np.median([each.error for each in ensemble.histories])
    gaps = np.abs(np.log((counts["cases"] + 0.5) / (expected + 0.5)))
    smaller = np.minimum(counts["cases"], expected) + 0.5
    errors = gaps / np.sqrt(1 / smaller + error**2 + reporting.dispersion)
    if len(far := errors[(gaps > np.log(_OUTLIER_FACTOR)) & (errors > _OUTLIER_ERRORS)]):
        last_day, _, cases = counts.loc[far.idxmax()]
        doubt = Message(
            "The count of {:,.0f} on {} is far from the others. If it is incomplete or a backlog, "
            "leave it out with {exclude}.",
            *(cases, shown(reporting.moments([int(last_day) - reporting.lag])[0])),
        )
        yield Note("outlier", doubt)


def _poorly_identified(followed: Followed) -> Iterator[Note]:
    members, labels = followed.ensemble.members, scale_labels(followed)
    logs = np.log(pd.DataFrame([each.scales for each in members]))
    delay, correlations = np.median([each.report_delay for each in members]), logs.corr()
    for number, (row, _) in enumerate(unknowns(followed.past)):
        low, high = np.exp(np.quantile(logs[number], [0.025, 0.975], method="inverted_cdf"))
        age = -followed.past[row].start
        if high < _LEAST_USUAL_SCALE:
            doubt = (
                f"The counts pull “{labels[number]}” close to 0, and may fall faster than the "
                "model can. Check that the table has all that the measure did, in every layer."
            )
            yield Note("misfit", doubt)
        if age > delay and (logs[number].std() < SCALE_SPREAD / 2 or high - low < _WIDE):
            continue
        partner = correlations[number].idxmin()
        recent = 0 < age < delay + _RECENT_DAYS
        if age <= 0:
            reason = "The measure had not begun by the last count. Give it a value"
        elif recent:
            reason = "The measure is too recent to show in them. Give it a value, or wait for more"
        elif correlations[number][partner] < _CONFOUNDED:
            reason = f"It is confounded with “{labels[partner]}”. Merge them, or give one a value"
        else:
            reason = "They show too little of its effect, or of the time before. Give it a value"
        doubt = (
            f"The counts cannot estimate “{labels[number]}”: its interval, {low:.2g} to "
            f"{high:.2g}, rests on our assumption that a scale lies from 0.13 to 2. {reason}."
        )
        yield Note("few_counts" if recent else "unidentified", doubt)


def _earlier_infections(ensemble: Ensemble, course: pd.DataFrame, window: Window) -> Iterator[Note]:
    """Those before the window, which the fit knows only if the counts begin with a rise."""
    share = np.median([each.reported_share for each in ensemble.members])
    known, first = ensemble.model.immune_share, course.iloc[0]
    before = np.median([x.from_the_start()[: -len(course)].sum() for x in ensemble.histories])
    counted = window.cases.series.loc[: window.first].iloc[:-1].sum()
    if (unexplained := (counted - before) / share / ensemble.population) >= _MATERIAL + known:
        doubt = Message(
            "The counts before {} stand for another {:.0f} % of the population, whom the fit "
            "does not take for immune. If they are, give {immune_share:bare}.",
            *(shown(window.first), min(100 * unexplained, 100)),
        )
        yield Note("assumed", doubt)
    elif first["r_t"] < 1 and not known and before / share > _MATERIAL * ensemble.population:
        doubt = Message(
            "The counts begin in a decline, so they do not show how many were infected before {}. "
            "Give earlier counts, or the immunity from that time as {immune_share:bare}.",
            shown(course.index[0]),
        )
        yield Note("assumed", doubt)
