"""The household-workplace model: who meets whom, and at what rates."""

import math
import reprlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from . import checks
from .refusals import Message, Refusal
from .sizes import Sizes, as_sizes

# Far beyond any use in any unit of time, and narrow enough that no product of rates overflows.
MIN_RATE, MAX_RATE = 1e-12, 1e12
MIN_SHAPE, MAX_SHAPE = 1e-3, 1e9
_ROUNDING = 1e-12
_ALONE = Sizes({1: 1})


@dataclass(frozen=True, kw_only=True)
class Model:
    """An epidemic among people who each have one household and at most one daytime place.

    Each susceptible person is infected at the rate λ_H·i_H^a + λ_W·i_W^a + β_G·I/(N − 1), where
    i_H, i_W and I count the infectious in their household, in their workplace and in all. For a
    pupil, the school and λ_S stand in for the workplace and λ_W. The defaults give the article's
    model, in which everybody works and nobody is immune.

    Attributes:
        households, workplaces: the size distributions.
        lambda_h, lambda_w: the one-to-one rates λ in households and in workplaces.
        beta_g: the one-to-all rate β_G in the general population.
        gamma: the inverse γ of the mean infectious period.
        mu: the rate μ at which an exponential latent period ends (SEIR), or None for none.
        period_shape: the shape of the Gamma infectious period. 1 is the exponential law.
        infection_exponent: a, above 0 and at most 1.
        schools, lambda_s: the sizes of schools or classes, and the one-to-one rate λ_S in them.
        pupil_share, no_place_share: the shares of everybody who go to school, and who have no
            daytime place. The others work.
        household_dilution: η, from 0 to 1. In a household of k the rate is λ_H/(k − 1)^η.
        immune_share: each person is immune from the start with this chance, independently.
    """

    households: Sizes
    workplaces: Sizes
    lambda_h: float
    lambda_w: float
    beta_g: float
    gamma: float = 1.0
    mu: float | None = None
    period_shape: float = 1.0
    infection_exponent: float = 1.0
    schools: Sizes | None = None
    lambda_s: float = 0.0
    pupil_share: float = 0.0
    no_place_share: float = 0.0
    household_dilution: float = 0.0
    immune_share: float = 0.0

    def __post_init__(self) -> None:
        vars(self).update(
            households=as_sizes("households", self.households),
            workplaces=as_sizes("workplaces", self.workplaces),
            lambda_h=checks.number("lambda_h", self.lambda_h, 0, MAX_RATE),
            lambda_w=checks.number("lambda_w", self.lambda_w, 0, MAX_RATE),
            beta_g=checks.number("beta_g", self.beta_g, 0, MAX_RATE),
            gamma=checks.number("gamma", self.gamma, MIN_RATE, MAX_RATE),
            mu=None if self.mu is None else checks.number("mu", self.mu, MIN_RATE, MAX_RATE),
            period_shape=checks.number("period_shape", self.period_shape, MIN_SHAPE, MAX_SHAPE),
            infection_exponent=checks.number(
                "infection_exponent", self.infection_exponent, 0, 1, strict=True
            ),
            schools=None if self.schools is None else as_sizes("schools", self.schools),
            lambda_s=checks.number("lambda_s", self.lambda_s, 0, MAX_RATE),
            **{
                name: checks.number(name, getattr(self, name), 0, 1)
                for name in ("pupil_share", "no_place_share", "household_dilution", "immune_share")
            },
        )
        self._check_population()

    def _check_population(self) -> None:
        if self.pupil_share + self.no_place_share > 1 + _ROUNDING:
            raise Refusal(
                "pupil_share and no_place_share must add up to at most 1, "
                f"not {self.pupil_share + self.no_place_share:g}",
                kind="conflict",
            )
        if self.immune_share == 1:
            raise Refusal(
                Message("{immune_share:bare} must be below 1, or nobody can be infected"),
                kind="invalid",
            )
        if self.schools is None and (self.pupil_share or self.lambda_s):
            raise Refusal(
                "schools must be given with a pupil_share or a lambda_s: add their sizes",
                kind="missing",
            )
        if self.schools is not None and not self.pupil_share:
            raise Refusal(
                "pupil_share must be above 0 when there are schools, or they are empty",
                kind="missing",
            )

    @property
    def layers(self) -> tuple[tuple[Sizes, float], tuple[Sizes, float]]:
        """The sizes and the rate λ of households, then of workplaces."""
        return (self.households, self.lambda_h), (self.workplaces, self.lambda_w)


class Group(NamedTuple):
    """Structures of one layer that have the same rate."""

    kind: str  # "household", "workplace", "school" or "none"
    share: float  # of everybody, above 0
    sizes: Sizes
    rate: float


Layer = tuple[Group, ...]  # whose shares add up to 1


def worker_share(model: Model) -> float:
    share = 1 - model.pupil_share - model.no_place_share
    return share if share > _ROUNDING else 0.0


def household_rate(model: Model, size: int) -> float:
    """λ_H/(k − 1)^η."""
    return model.lambda_h / max(size - 1, 1) ** model.household_dilution


def household_layer(model: Model) -> Layer:
    """One group or, under dilution, one for each size."""
    sizes = model.households
    if model.household_dilution == 0:
        return (Group("household", 1.0, sizes, model.lambda_h),)
    return tuple(
        Group("household", share, Sizes({size: 1}), household_rate(model, size))
        for size, share in zip(sizes, sizes.people_shares.tolist(), strict=True)
    )


def daytime_layer(model: Model) -> Layer:
    """Workplaces, schools, and a structure of one for each person who has neither."""
    groups = (
        Group("workplace", worker_share(model), model.workplaces, model.lambda_w),
        Group("school", model.pupil_share, model.schools or _ALONE, model.lambda_s),
        Group("none", model.no_place_share, _ALONE, 0.0),
    )
    return tuple(group for group in groups if group.share > 0)


def check_model(model: object) -> None:
    if not isinstance(model, Model):
        raise Refusal(
            f"model must be an epifootprint.Model, not {reprlib.repr(model)}", kind="invalid"
        )


class NoMethodError(Refusal):
    """An analytic function has no method for this combination of variants, or for such sizes."""

    def __init__(self, quantity: str, combination: str) -> None:
        cause = f"there is no analytic method for {quantity} with {combination}"
        super().__init__(cause, "Use simulate instead", kind="no_method")
        self.args = quantity, combination  # from which pickle makes it again


def value_or_nan(quantity: Callable[[Model], float], model: Model) -> float:
    """NaN where the quantity has no method."""
    try:
        return quantity(model)
    except NoMethodError:
        return math.nan
