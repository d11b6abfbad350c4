"""The targets that a model meets, for calibrating another like it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ..core.model import Model, worker_share
from ..core.theory.growth import growth_rate, observed_shares
from ..core.theory.reproduction import reproduction_number
from .daytime import daytime_shares


def _shares(model: Model, shares: str) -> tuple[float, ...]:
    return observed_shares(model) if shares == "observed" else reproduction_number(model)[1:]


def outside_fractions(model: Model, shares: str = "generation") -> dict[str, float]:
    general, _, daytime = _shares(model, shares)
    work, school = (each and each / (general + daytime) for each in daytime_shares(model, shares))
    return {"work_fraction": work, "school_fraction": school}


def kept_fractions(start: Model, fields: Mapping[str, Any]) -> dict[str, float]:
    """The fractions of `start`, for a model with these `fields`, if they can carry over."""
    new = replace(start, **{"lambda_s": 0, **fields})
    if bool(new.schools) != bool(start.schools) or new.infection_exponent != 1:
        return {}
    kept = outside_fractions(start)
    kept["work_fraction"] *= bool(worker_share(new))
    return {name: round(value, 9) for name, value in kept.items()}


def kept_targets(
    start: Model, given: dict[str, float], shares: str, unit: float, schools: bool
) -> dict[str, float]:
    """The targets that `start` meets, and that complete those `given`.

    `unit` multiplies its growth rate, and `schools` says whether the new model has any.
    """
    general, home, daytime = _shares(start, shares)
    work, school = outside_fractions(start, shares).values()
    kept = {}
    if not given.keys() & {"growth_rate", "doubling_time", "r_0", "r_i"}:
        kept["growth_rate"] = growth_rate(start) * unit
    # Three shares may miss a sum of 1 by 0.01. A p_h that moves further takes the others with it.
    moved = abs(given.get("p_h", home) - home) > 0.01
    fractions = moved or given.keys() & {"work_fraction", "school_fraction"}
    if given.keys() & {"lambda_h", "household_attack_rate"}:
        kept["work_fraction"] = work
    elif fractions and not given.keys() & {"p_g", "p_w"}:
        kept |= {"p_h": home, "work_fraction": work}
    else:
        kept |= {"p_g": general, "p_h": home, "p_w": daytime}
    if schools and start.schools:
        kept["school_fraction"] = school
    return kept
