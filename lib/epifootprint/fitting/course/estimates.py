"""What the members say together: the course by date, and the effects of the past measures."""

import numpy as np
import pandas as pd

from ...core.measures import model_under
from ...core.model import value_or_nan
from ...exact.ranks import basic_reproduction_number
from ...projection.ensemble import infections_of
from ...projection.past import in_force, last_start, unknowns
from ...projection.reporting import Array, delay_weights
from ...projection.simulation import outside_scaled
from ..counts.dates import shown
from .attribution import level_under, rescaled
from .members import Followed, luck_of

LEVELS = {"": 0.5, "_low": 0.025, "_high": 0.975}


def course_of(followed: Followed) -> pd.DataFrame:
    """By date, the median and the middle 95 % of the members."""
    ensemble, behaviours, past = followed
    days, by_member = np.arange(behaviours[0].days[0], 0), []
    for member, history, behaviour in zip(
        ensemble.members, ensemble.histories, behaviours, strict=True
    ):
        luck = np.random.default_rng([member.seed, 3]).normal() * luck_of(ensemble, member, 7)
        r_t = history.reproduction_numbers(ensemble.model) * np.exp(luck)
        behaviour = behaviour._replace(needed=ensemble.model.gamma * r_t[: len(behaviour.days)])
        # Only the known effects are taken out of the contacts, so they show what a ? stands for.
        contacts = rescaled(behaviour, past, 1 / np.array(member.scales)).factors.clip(0)
        contacts[np.isinf(contacts)] = np.nan
        by_member.append(
            {
                "r_t": r_t,
                "infections": np.array(history.infections) / member.reported_share,
                "counts": history.weighed(delay_weights(member.report_delay)),
                "contacts": np.pad(contacts, (0, len(days) - len(contacts)), "edge"),
            }
        )
    tables = {name: pd.DataFrame([each[name] for each in by_member]) for name in by_member[0]}
    columns = {
        name + end: table.quantile(level).to_numpy()
        for name, table in tables.items()
        for end, level in LEVELS.items()
    }
    return pd.DataFrame(columns, ensemble.reporting.moments(days))


def infected_shares(followed: Followed) -> Array:
    ensemble = followed.ensemble
    infected = np.array([infections_of(ensemble, each).sum() for each in ensemble.members])
    return np.minimum(infected / ensemble.population, 1 - ensemble.model.immune_share)


def effects_of_measures(followed: Followed) -> pd.DataFrame:
    """By member, each scale, and R_0 under each past measure with the contacts of its time."""
    ensemble, behaviours, _ = followed
    r_0: dict[str, list[float]] = {each.name: [] for each in ensemble.past}
    for member, behaviour in zip(ensemble.members, behaviours, strict=True):
        past = ensemble.spans(member)
        for name, values in r_0.items():
            contacts = outside_scaled(level_under(behaviour, past, name))
            measures = [*in_force(past, last_start(past, name), so_far=False), contacts]
            model = model_under(ensemble.model_of(member), measures)
            values.append(value_or_nan(basic_reproduction_number, model))
    scales = pd.DataFrame([x.scales for x in ensemble.members], columns=scale_labels(followed))
    return scales.assign(**{f"r_0: {name}": values for name, values in r_0.items()})


def scale_labels(followed: Followed) -> list[str]:
    """Such as "scale_general: Lockdown", with a start if several rows have that label."""
    found = [(followed.past[row], scale) for row, scale in unknowns(followed.past)]
    labels = [f"{scale}: {each.name}" for each, scale in found]
    starts = followed.ensemble.reporting.moments([int(each.start) for each, _ in found])
    return [
        label if labels.count(label) == 1 else f"{label} from {shown(start)}"
        for label, start in zip(labels, starts, strict=True)
    ]
