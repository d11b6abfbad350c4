"""A comparison for the terminal: one table, between a few sentences."""

from typing import TYPE_CHECKING, NamedTuple

import pandas as pd

from ..comparison.simulated import Continued
from . import burden, wording
from .numbers import MISSING, short, tenths

if TYPE_CHECKING:
    from ..comparison.policies import Comparison


class Account(NamedTuple):
    above: str
    table: pd.DataFrame
    below: list[str]


def account_of(comparison: "Comparison") -> Account:
    if comparison._burden:
        return _in_counts(comparison, comparison._burden.simulated)
    return _in_shares(comparison)


def _in_shares(comparison: "Comparison") -> Account:
    summary = 100 * comparison.summary / comparison.population
    shares, horizon = summary.map(tenths), comparison._simulated.horizon
    averted = wording.intervals(summary, "averted", tenths) + wording.marks(comparison)
    gains = {
        "Averted (95 % interval)": averted,
        "Averted permanently": shares["for_good"],
        "Postponed": shares["postponed"],
    }
    table = pd.DataFrame({"Infected": shares["final_size"], "Peak": shares["peak_size"]})
    when = f"up to {wording.day_of(comparison, horizon)}" if horizon else "per outbreak"
    return Account(
        f"{wording.basis(comparison)} The table gives means in percent of the population, {when}.",
        table.join(pd.DataFrame(gains).drop(comparison.baseline)).fillna(MISSING),
        [
            "Peak is the largest share who are infectious at the same time. Averted is the "
            f"reduction in infections, compared with {wording.baseline(comparison)}. Averted "
            "permanently is what remains of it if the epidemic runs to its end, or returns from "
            "outside. Postponed infections are avoided for a time, but happen later."
        ],
    )


def _in_counts(comparison: "Comparison", simulated: Continued) -> Account:
    last = wording.day_of(comparison, simulated.settings["days"])
    switched = [
        f"“{name}”, measure {number}. {text}"
        for name, measures in comparison.policies.items()
        for number in range(1, len(measures) + 1)
        if (text := burden.switching(comparison, name, number))
    ]
    return Account(
        f"{burden.basis(comparison, simulated)} The table gives their mean up to {last}, and the "
        "range that holds 95 % of them.",
        burden.table(comparison, short),
        [
            f"Averted is the reduction, compared with {wording.baseline(comparison)}. The letters "
            "k and M stand for thousands and millions. The page also has the infections, and how "
            "many of them are averted permanently.",
            *switched,
        ],
    )
