"""λ_H from the final sizes of household outbreaks (Longini and Koopman 1982)."""

import math
import os
import reprlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import chdtrc, comb

from ...core import checks
from ...core.model import Model, household_rate
from ...core.notes import Note
from ...core.refusals import Refusal
from ...core.sizes import Sizes
from ...core.theory.roots import CERTAIN
from ...exact import contacts
from ...exact.calibration import SATURATING_RATE
from ..ranges import Z
from .profile_likelihood import Point, lowest, reach, scan

MAX_SIZE = 100
Rows = dict[tuple[int, int], list[int]]  # by size and number of primary cases
# λ_H/γ, and the hazard −log(escape), are scanned over these values.
_RATES = [0.0, *np.geomspace(1e-3, 10, 13).tolist(), 100.0, 1e4, SATURATING_RATE]
_HAZARDS = [0.0, *np.geomspace(1e-3, 4, 8).tolist(), CERTAIN]


@dataclass(frozen=True, eq=False)
class HouseholdFit:
    """What a household study says.

    Attributes:
        lambda_h: the estimate of λ_H, in the unit of γ. A million times γ stands for households
            that are infected whole.
        escape: that of the chance that a member escapes infection from outside.
        lambda_h_interval, escape_interval: 95 % profile-likelihood intervals. That of λ_H ends at
            infinity if the study sets no upper bound.
        counts: the `observed` and `fitted` numbers of households, by `size` and `infected`.
        notes: what was assumed, and what calls for caution.
    """

    lambda_h: float
    lambda_h_interval: tuple[float, float]
    escape: float
    escape_interval: tuple[float, float]
    counts: pd.DataFrame = field(repr=False)
    notes: tuple[Note, ...]
    _study: "_Study" = field(repr=False)
    _profile: list[Point] = field(repr=False)

    def lambda_h_at(self, z: float) -> float:
        """The λ_H at which the signed root of the profile deviance is z.

        −1.96, 0 and 1.96 give the interval and the estimate, so standard normal values of z carry
        the uncertainty into other quantities. The result is at most a million times γ.
        """
        z = checks.number("z", z, -math.inf)
        return reach(self._study.profile, self._profile, z) * self._study.disease.gamma


def fit_households(
    table: Mapping[Any, Sequence[int]] | str | os.PathLike[str],
    gamma: float = 1.0,
    period_shape: float = 1.0,
    household_dilution: float = 0.0,
    design: str = "cohort",
    *,
    escape: float | None = None,
    **reading: Any,
) -> HouseholdFit:
    """λ_H and the chance of escaping outside infection, by maximum likelihood.

    Each member escapes infection from outside independently, and the others start chains within
    the household, at linear rates. Nobody is immune, and no infection is missed. A latent period
    changes nothing.

    Args:
        table: {size: [households with 0, 1, … infected]}, for sizes up to 100, or a file. In an
            index study, the key (size, n) stands for households with n primary cases.
        gamma, period_shape, household_dilution: as in `Model`. Final sizes tell only λ_H/γ.
        design: "cohort" if households were enrolled whatever happened in them, or "index" if each
            is there because of one first case. That case then counts in the size, and not among
            the infected.
        escape: holds that chance at a known value, such as 1 for no infection from outside.
        reading: for a file, `where`, `size_column`, `infected_column`, `household_column`,
            `primary_column`, `sheet` and `encoding`.
    """
    first_cases = int(checks.choice("design", design, ("cohort", "index")) == "index")
    notes: list[Note] = []
    if isinstance(table, str | os.PathLike):
        from ...reading.household_study import read_household_study

        read = read_household_study(table, design=design, **reading)
        table, notes = read.table, list(read.notes)
    elif reading:
        raise Refusal(
            f"{', '.join(reading)} can only be given with a file, not with a table", kind="conflict"
        )
    rows = _checked_table(table, first_cases)
    if escape is None and first_cases and max(size - first for size, first in rows) == 1:
        escape = 1.0
        note = "Households of two cannot show infection from outside, so none is assumed."
        notes.append(Note("assumed", note))
    hazards = _HAZARDS
    if escape is not None:
        hazards = [-math.log(checks.number("escape", escape, 0, 1, strict=True))]
    disease = Model(
        households=Sizes({1: 1}),
        workplaces=Sizes({1: 1}),
        lambda_h=1,
        lambda_w=0,
        beta_g=0,
        gamma=gamma,
        period_shape=period_shape,
        household_dilution=household_dilution,
    )
    return _fit(_Study(rows, disease, hazards), notes)


def _checked_table(table: object, usual: int) -> Rows:
    """`usual` is the number of primary cases where a key gives none."""
    if not isinstance(table, Mapping):
        raise Refusal(
            "table must be a file, or map each size to its numbers of households with 0, 1, … "
            f"infected, such as {{2: [149, 27, 13]}}, not {reprlib.repr(table)}",
            kind="invalid",
        )
    rows = {}
    for key, counts in table.items():
        has_several = usual and isinstance(key, tuple) and len(key) == 2
        size = checks.integer("a household size", key[0] if has_several else key, 1, MAX_SIZE)
        first_cases = checks.integer("the primary cases", key[1], 1, size) if has_several else usual
        listed = isinstance(counts, Iterable) and not isinstance(counts, Mapping | set | str)
        if not listed or len(row := list(counts)) != size + 1 - first_cases:
            who = "others infected beside the first case" if first_cases else "infected"
            raise Refusal(
                f"size {size} needs a list of {size + 1 - first_cases} counts, of the households "
                f"with 0 to {size - first_cases} {who}, not {reprlib.repr(counts)}",
                "Check design",
                kind="invalid",
            )
        if (size, first_cases) in rows:
            raise Refusal(f"the table has {key} twice", "Add them up", kind="repeated")
        rows[size, first_cases] = [
            checks.integer(f"a count of size {size}", x, 0, 10**9) for x in row
        ]
    rows = {key: rows[key] for key in sorted(rows) if sum(rows[key])}
    if max(rows, default=(0, 0))[0] < 2:
        raise Refusal(
            "the study needs households of two or more, or it says nothing of lambda_h",
            kind="too_little",
        )
    return rows


class _Study:
    """The likelihood of a table, with an entry for each size and number infected."""

    def __init__(self, rows: Rows, disease: Model, hazards: list[float]) -> None:
        self.disease, self.hazards, self._keys = disease, hazards, list(rows)
        self.counts = pd.DataFrame(
            [(*key, *cell) for key, row in rows.items() for cell in enumerate(row)],
            columns=["size", "primary", "infected", "observed"],
        )
        self._observed = self.counts["observed"].to_numpy(float)
        at_risk = (self.counts["size"] - self.counts["primary"]).to_numpy()[:, None]
        self._outside = np.arange(at_risk.max() + 1)  # how many are infected from outside
        self._ways, self._spared = (
            comb(at_risk, self._outside),
            np.maximum(at_risk - self._outside, 0),
        )

    def chances(self, rate: float) -> Callable[[float], NDArray[np.float64]]:
        """The chance of each entry, as a function of the hazard from outside."""
        weights, first, table = np.zeros_like(self._ways), 0, None
        for size, primary in self._keys:
            if table is None or self.disease.household_dilution:
                largest = size if self.disease.household_dilution else self._keys[-1][0]
                own_rate = rate * household_rate(self.disease, size)
                table = np.zeros((largest + 1,) * 3)
                single = contacts.reached(largest + 1, own_rate, self.disease.period_shape)
                contacts.final_sizes(single, table)
            count = size - primary + 1
            infected, outside = np.nonzero(np.tri(count))
            weights[first + infected, outside] = table[
                count - 1 - outside, outside + primary, infected - outside
            ]
            first += count
        weights *= self._ways
        return lambda hazard: np.einsum(
            "ca,ca,a->c",
            weights,
            np.exp(-hazard * self._spared),
            (-math.expm1(-hazard)) ** self._outside,
        )

    def deviance(self, rate: float) -> Callable[[float], float]:
        """−2·log(likelihood), as a function of the hazard."""
        chances = self.chances(rate)
        return lambda hazard: -2 * float((self._observed * np.log(chances(hazard) + 1e-300)).sum())

    def best_hazard(self, rate: float) -> Point:
        return lowest(scan(self.deviance(rate), self.hazards))

    def profile(self, rate: float) -> float:
        return self.best_hazard(rate)[1]


def _fit(study: _Study, notes: list[Note]) -> HouseholdFit:
    profile = scan(study.profile, _RATES)
    rate, least = lowest(profile)
    if max(value for _, value in profile) - least < 1e-3:
        raise Refusal(
            "the study says nothing of lambda_h, since every value fits it as well",
            "It needs households of two or more with a case, and people who were not infected",
            kind="too_little",
        )
    low, high = (reach(study.profile, profile, z) for z in (-Z, Z))
    hazard = study.best_hazard(rate)[0]

    # Every pair of values within the intervals' level has its rate from `low` to `high`.
    rates = sorted({low, rate, high, *(each for each in _RATES if low < each < high)})

    def hazard_profile(hazard: float) -> float:
        return lowest(scan(lambda rate: study.deviance(rate)(hazard), rates))[1]

    points = [(each, hazard_profile(each)) for each in sorted({hazard, *study.hazards})]
    escapes = [_escape(reach(hazard_profile, points, z)) for z in (Z, -Z)]

    households = study.counts.groupby(["size", "primary"])["observed"].transform("sum")
    counts = study.counts.assign(fitted=households * study.chances(rate)(hazard))
    if high == SATURATING_RATE:
        high = math.inf
        notes.append(Note("unidentified", "The study sets no upper bound on lambda_h."))
    if _misfit_chance(counts, parameters=1 + (len(study.hazards) > 1)) < 0.01:
        note = (
            "The counts lie further from the fit than chance explains (p < 0.01), so the intervals "
            "are too narrow. Check design, or try another household_dilution or period_shape."
        )
        notes.append(Note("misfit", note))
    gamma = study.disease.gamma
    return HouseholdFit(
        rate * gamma,
        (low * gamma, high * gamma),
        _escape(hazard),
        (escapes[0], escapes[1]),
        counts.groupby(["size", "infected"], as_index=False)[["observed", "fitted"]].sum(),
        tuple(notes),
        study,
        profile,
    )


def _escape(hazard: float) -> float:
    return 0.0 if hazard == CERTAIN else math.exp(-hazard)


def _misfit_chance(counts: pd.DataFrame, parameters: int) -> float:
    """The p-value of Pearson's test, with the entries that expect under five households pooled."""
    cells = counts.groupby(np.where(counts["fitted"] < 5, -1, counts.index))[["observed", "fitted"]]
    observed, fitted = cells.sum().to_numpy().T
    rows = counts[counts["fitted"] >= 5].groupby(["size", "primary"]).ngroups
    freedom = len(fitted) - rows - parameters
    statistic = ((observed - fitted) ** 2 / np.maximum(fitted, 5)).sum()
    return float(chdtrc(freedom, statistic)) if freedom > 0 else 1.0
