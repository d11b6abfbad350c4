"""Rates from targets: the inverse of R_I, R_0, the growth rate and the shares (appendix B).

The article minimises a squared error. Here the targets are met exactly, because R_I and r each
solve an equation of this form, whose three terms are the shares of infection:

    general + x_H/(1 + x_H) + x_W/(1 + x_W) = 1

A layer's x is called its odds. For R_I it is I_X/R_I, and for r it is L_X(r). Given the root of the
equation, that is R_I or r, each wanted share gives a layer's odds, and those give its rate. If the
wanted speed is another quantity, such as R_0, an outer search finds the root that leads to it.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

from ..core import checks
from ..core.model import MAX_RATE, Layer, Model, daytime_layer, household_layer
from ..core.refusals import Message, Refusal
from ..core.sizes import Sizes
from ..core.theory.pools import layers
from ..core.theory.roots import positive_root
from ..core.theory.structures import (
    excess,
    household_attack_rate,
    infectiousness_transform,
    layer_mean,
    layer_transform,
    slowest_stage,
)
from .contacts import check_covered
from .daytime import SHARE_KINDS
from .ranks import rank_transform
from .targets import Split, Targets, checked_targets, out_of_reach

# At this multiple of γ one case infects its whole structure at once: more would change nothing.
SATURATING_RATE = 1e6
_RATES = {"household": "lambda_h", "workplace": "lambda_w", "school": "lambda_s"}


def calibrate(
    households: Sizes,
    workplaces: Sizes,
    *,
    p_g: float | None = None,
    p_h: float | None = None,
    p_w: float | None = None,
    growth_rate: float | None = None,
    r_i: float | None = None,
    r_0: float | None = None,
    doubling_time: float | None = None,
    lambda_h: float | None = None,
    household_attack_rate: float | None = None,
    work_fraction: float | None = None,
    school_fraction: float | None = None,
    gamma: float = 1.0,
    mu: float | None = None,
    period_shape: float = 1.0,
    infection_exponent: float = 1.0,
    schools: Sizes | None = None,
    pupil_share: float = 0.0,
    no_place_share: float = 0.0,
    household_dilution: float = 0.0,
    immune_share: float = 0.0,
    shares: str = "generation",
    nearest: bool = False,
) -> Model:
    """The model that spreads at a given speed, and whose infections happen in given places.

    The speed is one of `growth_rate`, `doubling_time`, `r_i` and `r_0`. The places are either
    `p_g`, `p_h` and `p_w`, or `work_fraction` with one of `p_h`, `lambda_h` and
    `household_attack_rate`. With schools, either way also needs `school_fraction`. Targets
    describe the population as it is given, with its immune people.

    Args:
        p_g, p_h, p_w: the shares by layer. They must add up to 1, to within 0.01. `p_w` includes
            schools.
        work_fraction, school_fraction: the fractions of the infections outside the home that
            happen at work and at school. The general population has the rest.
        gamma, mu, period_shape, infection_exponent: the disease, as in `Model`.
        schools, pupil_share, no_place_share, household_dilution, immune_share: as in `Model`.
        shares: "generation" if shares and fractions are the article's, as `reproduction_number`
            returns them, or "observed" for those counted during growth, as `observed_shares` does.
        nearest: a layer cannot infect more people than its structures hold, so a share can be
            out of reach. That is an error, unless `nearest` is set. The layer then does all that
            it can, the others make up the rest in proportion, and the speed is met.
    """
    base = Model(
        households=households,
        workplaces=workplaces,
        lambda_h=0 if lambda_h is None else lambda_h,
        lambda_w=0,
        beta_g=0,
        gamma=gamma,
        mu=mu,
        period_shape=period_shape,
        infection_exponent=infection_exponent,
        schools=schools,
        pupil_share=pupil_share,
        no_place_share=no_place_share,
        household_dilution=household_dilution,
        immune_share=immune_share,
    )
    observed = checks.choice("shares", shares, SHARE_KINDS) == "observed"
    checks.switch("nearest", nearest)
    given = {
        "growth_rate": growth_rate,
        "doubling_time": doubling_time,
        "r_i": r_i,
        "r_0": r_0,
        "p_g": p_g,
        "p_h": p_h,
        "p_w": p_w,
        "lambda_h": lambda_h,
        "household_attack_rate": household_attack_rate,
        "work_fraction": work_fraction,
        "school_fraction": school_fraction,
    }
    targets = checked_targets(given, base)
    if r_0 is not None and base.infection_exponent != 1:
        raise Refusal(
            Message("{r_0:bare} needs linear rates"),
            Message("Give {growth_rate:bare}, {doubling_time:bare} or {r_i:bare} instead"),
            kind="conflict",
        )
    if household_attack_rate is not None:
        base = _with_attack_rate(base, household_attack_rate, nearest)

    models = _ModelsWithShares(base, targets, "growth_rate" if observed else "r_i")
    model, wanted, met = models.at(models.root_for_speed())
    if not nearest:
        targets.check_met(wanted, met)
    return model


def is_saturated(model: Model) -> bool:
    """Whether some structures are infected whole, as when a target was out of reach."""
    return SATURATING_RATE * model.gamma in (model.lambda_h, model.lambda_w, model.lambda_s)


def _highest_rate(model: Model) -> float:
    return min(SATURATING_RATE * model.gamma, MAX_RATE)


def _with_attack_rate(base: Model, wanted: float, nearest: bool) -> Model:
    wanted = checks.number("household_attack_rate", wanted, 0, 1)

    def gap(rate: float) -> float:
        return household_attack_rate(replace(base, lambda_h=rate)) - wanted

    if gap(0) == 0:
        return base
    rate = positive_root(gap, wanted * base.gamma, high=_highest_rate(base), tolerance=1e-13)
    if gap(rate) < -1e-4 and not nearest:
        raise out_of_reach(
            f"household_attack_rate = {wanted:.4g} is out of reach: with this immune_share and "
            f"infectious period it is at most {math.floor((wanted + gap(rate)) * 1e4) / 1e4:.4g}"
        )
    return replace(base, lambda_h=rate)


def _odds(model: Model, layer: Layer, equation: str, root: float) -> float:
    """The layer's odds in the equation for r, R_I or R_0, if that quantity is `root`."""
    if equation == "r_i":
        return layer_mean(model, layer) / root
    return (rank_transform if equation == "r_0" else layer_transform)(model, layer)(root)


def _general_term(model: Model, equation: str, root: float) -> float:
    """The general population's term in that equation, per unit of β_G."""
    if equation == "growth_rate":
        return infectiousness_transform(model, root)
    return infectiousness_transform(model, 0) / root


class _ModelsWithShares:
    """The models that have the wanted shares. There is one for each value of R_I, or of r."""

    def __init__(self, base: Model, targets: Targets, equation: str) -> None:
        self._base, self._targets, self._equation = base, targets, equation
        self._highest_rate = _highest_rate(base)
        self._guesses = {
            group.kind: base.gamma / group.sizes.max_size for each in layers(base) for group in each
        }

    def root_for_speed(self) -> float:
        """The root at which the model has the wanted speed."""
        equation, speed, gamma = self._targets.equation, self._targets.speed, self._base.gamma
        if equation == self._equation:
            return speed
        # The search is over a positive number: R_I, or the distance of r from its least value.
        if self._equation == "r_i":
            origin, low = 0.0, 1e-12
            guess = speed if equation == "r_0" else 1 + max(speed / gamma, -0.9)
        else:
            origin = -slowest_stage(self._base)
            low, guess = -1e-9 * origin, max(speed - 1, 0) * gamma / 2 - origin

        def excess_speed(distance: float) -> float:
            model = self.at(origin + distance)[0]
            if equation == "r_0":
                check_covered(model, "R_0")
            local = (_odds(model, layer, equation, speed) for layer in layers(model))
            return excess(model.beta_g * _general_term(model, equation, speed), *local)

        distance = positive_root(excess_speed, guess, low=low, tolerance=1e-12)
        if distance == low:
            raise Refusal(
                f"{self._targets.wording} is too low to be met with the other targets",
                kind="out_of_reach",
            )
        return origin + distance

    def at(self, root: float) -> tuple[Model, Split, Split]:
        """The model, the shares that were wanted of it, and those that it has."""
        odds = {kind: partial(self._odds, kind, root) for kind in _RATES}
        home = self._targets.home_share
        if home is None:
            at_home = odds["household"](self._base.lambda_h)
            wanted = self._targets.split(at_home / (1 + at_home), 1 / (1 + at_home))
            del odds["household"]
        else:
            wanted = self._targets.split(home, 1 - home)
        met, rates = wanted, self._rates(odds, wanted)
        if self._highest_rate in rates.values():  # a share is out of reach
            highest_odds = {kind: at(self._highest_rate) for kind, at in odds.items()}
            met = _nearest_shares(wanted, highest_odds)
            # Odds that are the greatest possible, to rounding, stand for the saturating rate.
            saturated = [
                kind for kind in odds if met.odds(kind) >= highest_odds[kind] * (1 - 1e-12)
            ]
            rates = self._rates({kind: odds[kind] for kind in odds if kind not in saturated}, met)
            rates |= {
                _RATES[kind]: self._highest_rate if met.odds(kind) else 0.0 for kind in saturated
            }
        beta_g = met.general / _general_term(self._base, self._equation, root)
        return replace(self._base, beta_g=beta_g, **rates), wanted, met  # type: ignore[arg-type]

    def _odds(self, kind: str, root: float, rate: float) -> float:
        """What the structures of one kind add to their layer's odds, at this rate."""
        if kind == "household":
            layer = household_layer(replace(self._base, lambda_h=rate))
        else:
            groups = daytime_layer(self._base)
            layer = tuple(group._replace(rate=rate) for group in groups if group.kind == kind)
        return _odds(self._base, layer, self._equation, root)

    def _rates(
        self, odds: Mapping[str, Callable[[float], float]], split: Split
    ) -> dict[str, float]:
        return {_RATES[kind]: self._rate(kind, at, split.odds(kind)) for kind, at in odds.items()}

    def _rate(self, kind: str, odds_at: Callable[[float], float], odds: float) -> float:
        if odds == 0:
            return 0.0
        if odds == math.inf:
            return self._highest_rate
        rate = positive_root(
            # On this scale the function is bounded, and nearly straight around its root.
            lambda rate: 0.5 - odds / (odds + odds_at(rate)),
            self._guesses[kind],
            high=self._highest_rate,
            tolerance=1e-13,
        )
        if rate < self._highest_rate:
            self._guesses[kind] = rate
        return rate


def _nearest_shares(wanted: Split, highest_odds: dict[str, float]) -> Split:
    """The shares when no kind exceeds its `highest_odds`, and the others grow by one factor."""

    def scaled_shares(factor: float) -> Split:
        home = wanted.household
        if "household" in highest_odds:
            home = min(factor * home, highest_odds["household"] / (1 + highest_odds["household"]))
        # A general population that was to have no share takes only what no other layer can.
        general = factor * wanted.general or max(factor / 1e12 - 1, 0)
        work, school = (
            min(factor * getattr(wanted, kind), highest_odds[kind] * (general + home))
            for kind in ("workplace", "school")
        )
        return Split(general, home, work, school)

    return scaled_shares(positive_root(lambda factor: sum(scaled_shares(factor)) - 1, 1, low=1))
