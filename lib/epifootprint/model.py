"""The household-workplace model: who meets whom, and at what rates."""

import reprlib
from dataclasses import dataclass

from . import checks
from .sizes import Sizes, as_sizes

# Far beyond any use in any unit of time, and narrow enough that no product of rates overflows.
MIN_RATE, MAX_RATE = 1e-12, 1e12
MIN_SHAPE, MAX_SHAPE = 1e-3, 1e9


@dataclass(frozen=True, kw_only=True)
class Model:
    """An epidemic among people who each have one household and one workplace.

    Each susceptible person is infected at the rate λ_H·i_H^a + λ_W·i_W^a + β_G·I/(N − 1), where
    i_H, i_W and I count the infectious in their household, in their workplace and in all.

    Attributes:
        households, workplaces: the size distributions.
        lambda_h, lambda_w: the one-to-one rates λ in households and in workplaces.
        beta_g: the one-to-all rate β_G in the general population.
        gamma: the inverse γ of the mean infectious period.
        mu: the rate μ at which an exponential latent period ends (SEIR), or None for none.
        period_shape: the shape of the Gamma infectious period. 1 is the exponential law.
        infection_exponent: a, above 0 and at most 1.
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
        )

    @property
    def layers(self) -> tuple[tuple[Sizes, float], tuple[Sizes, float]]:
        """The sizes and the rate λ of households, then of workplaces."""
        return (self.households, self.lambda_h), (self.workplaces, self.lambda_w)


def check_model(model: object) -> None:
    if not isinstance(model, Model):
        raise ValueError(f"model must be an epifootprint.Model, not {reprlib.repr(model)}")


class NoMethodError(ValueError):
    """An analytic function has no method for this combination of variants."""

    def __init__(self, quantity: str, combination: str) -> None:
        super().__init__(
            f"there is no analytic method for {quantity} with {combination}: use simulate instead"
        )
