"""Rates from targets: the inverse of R_I, the growth rate and the shares (appendix B).

The article minimises a squared error. Here each share is a term of the equation for R_I or for r,
so the targets give each layer's mean or transform, and one scalar root gives its rate.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from .. import checks
from ..model import MAX_RATE, Model
from ..sizes import Sizes
from . import growth
from .reproduction import reproduction_number
from .roots import positive_root
from .structures import infectiousness_transform, layer_mean, layer_transform, slowest_stage

SHARE_KINDS = ("generation", "observed")
# At this multiple of γ one case infects its whole structure at once: more would change nothing.
SATURATING_RATE = 1e6
_SHARE_NAMES, _LAYER_NAMES = ("p_h", "p_w"), ("households", "workplaces")


def calibrate(
    households: Sizes,
    workplaces: Sizes,
    *,
    p_g: float,
    p_h: float,
    p_w: float,
    growth_rate: float | None = None,
    r_i: float | None = None,
    gamma: float = 1.0,
    mu: float | None = None,
    period_shape: float = 1.0,
    infection_exponent: float = 1.0,
    shares: str = "generation",
    nearest: bool = False,
) -> Model:
    """The model that has the given shares of infection, and either this `growth_rate` or `r_i`.

    Args:
        p_g, p_h, p_w: the shares by layer. They must add up to 1, to within 0.01.
        gamma, mu, period_shape, infection_exponent: the disease, as in `Model`.
        shares: "generation" for the article's shares, as `reproduction_number` returns them, or
            "observed" for those counted during growth, as `observed_shares` does.
        nearest: a layer cannot infect more people than its structures hold, so a share can be
            out of reach. That is an error, unless `nearest` is set. The layer then does all that
            it can, the others make up the rest in proportion, and the growth rate or R_I is met.
    """
    disease = Model(
        households=households,
        workplaces=workplaces,
        lambda_h=0,
        lambda_w=0,
        beta_g=0,
        gamma=gamma,
        mu=mu,
        period_shape=period_shape,
        infection_exponent=infection_exponent,
    )
    observed = checks.choice("shares", shares, SHARE_KINDS) == "observed"
    if nearest not in (True, False):
        raise ValueError(f"nearest must be True or False, not {nearest!r}")
    wanted = _checked_shares(p_g, p_h, p_w)
    fit, slowest = _Fit(disease, wanted, observed), slowest_stage(disease)
    # Under a Gamma period the growth rate is noisy, and more digits would be wasted.
    solve = partial(positive_root, tolerance=1e-12 if disease.period_shape == 1 else 1e-3)

    if growth_rate is not None and r_i is None:
        r = checks.number("growth_rate", growth_rate, -slowest, MAX_RATE, strict=True)
        level, target = r, f"growth_rate = {r:g}"
        if not observed:
            guess = 1 + max(r / disease.gamma, -0.9)
            level = solve(lambda x: growth.growth_rate(fit.at(x)) - r, guess, low=1e-12)
    elif r_i is not None and growth_rate is None:
        number = checks.number("r_i", r_i, 0, 1e6, strict=True)
        level, target = number, f"r_i = {number:g}"
        if observed:
            level = -slowest + solve(
                lambda x: reproduction_number(fit.at(x - slowest)).r_i - number,
                slowest + max(number - 1, 0) * disease.gamma / 2,
                low=1e-9 * slowest,
            )
    else:
        raise ValueError(
            f"give exactly one of growth_rate and r_i, not growth_rate={growth_rate} and r_i={r_i}"
        )

    ceilings = fit.ceilings(level)
    faults = [
        f"{name} = {share:.4g} is out of reach: with {target}, {layer} of these sizes "
        f"account for at most {name} = {math.floor(ceiling * 1e4) / 1e4:.4g}"
        for name, layer, share, ceiling, met in zip(
            _SHARE_NAMES,
            _LAYER_NAMES,
            wanted[1:],
            ceilings,
            fit.shares(ceilings)[1:],
            strict=True,
        )
        if met == ceiling and share > ceiling
    ]
    if faults and not nearest:
        raise ValueError(f"{'; '.join(faults)}. Lower it, or ask for the nearest fit (nearest)")
    return fit.at(level)


def _checked_shares(p_g: float, p_h: float, p_w: float) -> list[float]:
    given = {"p_g": p_g, "p_h": p_h, "p_w": p_w}
    shares = [checks.number(name, share, 0, 1) for name, share in given.items()]
    if abs(sum(shares) - 1) > 0.0100001:
        raise ValueError(f"p_g, p_h and p_w must add up to 1, not {sum(shares):g}")
    return [share / sum(shares) for share in shares]


class _Fit:
    """The models with the wanted shares, along a level: r for observed shares, or else R_I."""

    def __init__(self, disease: Model, wanted: list[float], observed: bool) -> None:
        self._disease, self._wanted, self._observed = disease, wanted, observed
        self._top_rate = min(SATURATING_RATE * disease.gamma, MAX_RATE)
        self._guesses = [disease.gamma / sizes.max_size for sizes, _ in disease.layers]
        self._tolerance = 1e-3 if observed and disease.period_shape != 1 else 1e-13

    def ceilings(self, level: float) -> list[float]:
        """The largest share that households, then workplaces, can have."""
        return [self._share(sizes, level)(self._top_rate) for sizes, _ in self._disease.layers]

    def shares(self, local_ceilings: list[float]) -> list[float]:
        """The wanted shares, with what a layer cannot take passed on to the others."""
        ceilings, shares = [math.inf, *local_ceilings], self._wanted
        full: list[int] = []
        while over := [x for x in range(3) if x not in full and shares[x] > ceilings[x]]:
            full += over
            left = 1 - sum(ceilings[x] for x in full)
            weights = [0.0 if x in full else self._wanted[x] for x in range(3)]
            weights[0] += sum(weights) == 0
            shares = [
                ceilings[x] if x in full else left * weights[x] / sum(weights) for x in range(3)
            ]
        return shares

    def at(self, level: float) -> Model:
        ceilings = self.ceilings(level)
        general, *local = self.shares(ceilings)
        lambda_h, lambda_w = (self._rate(x, local[x], ceilings[x], level) for x in range(2))
        if self._observed:
            beta_g = general / infectiousness_transform(self._disease, level)
        else:
            beta_g = general * level * self._disease.gamma
        return replace(self._disease, lambda_h=lambda_h, lambda_w=lambda_w, beta_g=beta_g)

    def _rate(self, index: int, share: float, ceiling: float, level: float) -> float:
        if share == 0:
            return 0.0
        if share >= ceiling:
            return self._top_rate
        share_at = self._share(self._disease.layers[index][0], level)
        self._guesses[index] = positive_root(
            lambda rate: share_at(rate) - share,
            self._guesses[index],
            high=self._top_rate,
            tolerance=self._tolerance,
        )
        return self._guesses[index]

    def _share(self, sizes: Sizes, level: float) -> Callable[[float], float]:
        """A layer's share as a function of its rate: L/(1 + L), or I/(R + I)."""

        def share(rate: float) -> float:
            if self._observed:
                odds = layer_transform(self._disease, sizes, rate)(level)
            else:
                odds = layer_mean(self._disease, sizes, rate) / level
            return odds / (1 + odds)

        return share
