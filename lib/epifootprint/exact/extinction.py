"""The chance that a few cases start a major outbreak.

A case's period T ties their three kinds of offspring together, so the unknowns are functions of it:
F_X(T) is the chance that all dies out which a first case starts in their structure of layer X. They
are held as hazards, −log F, in which nothing cancels just above the threshold.
"""

import math

import numpy as np
from numpy.typing import NDArray

from ..core import checks
from ..core.model import Model, check_model
from ..core.theory.periods import periods
from ..core.theory.pools import Pool, general_rate, layers, pools
from ..core.theory.roots import CERTAIN, positive_root
from ..core.theory.structures import excess, layer_means
from . import contacts

_ROUNDS = 200  # a handful is usual


def outbreak_probability(model: Model, initial_infected: int = 1) -> float:
    """The chance that these first cases start a major outbreak in a large population.

    It is 1 − q^n, at the smallest solution of q = E[exp(−β_G·(1 − q)·T)·F_H(T)·F_W(T)], and 0 if
    R_I ≤ 1. The first cases are picked at random among those who are not immune. It covers linear
    rates with any periods, in structures of up to 1,000 people.
    """
    check_model(model)
    cases = checks.integer("initial_infected", initial_infected, 1)
    contacts.check_covered(model, "the outbreak probability")
    at_threshold = excess(*layer_means(model))
    if at_threshold <= 0:
        return 0.0
    chains = _Chains(model)
    hazard = positive_root(
        chains.unexplained, min(at_threshold, 1), low=1e-17, high=CERTAIN, tolerance=1e-10
    )
    return -math.expm1(-cases * hazard)


class _Chains:
    def __init__(self, model: Model) -> None:
        self._general = general_rate(model) / model.gamma
        households, daytime = (pools(model, layer) for layer in layers(model))
        size = max(pool.max_size for pool in households + daytime)
        local = max(pool.rate * pool.max_size for pool in households + daytime) / model.gamma
        self._rule = periods(model.period_shape, size, self._general + 2 * local)
        self._households, self._daytime = (
            [self._tables(pool, model.gamma) for pool in layer] for layer in (households, daytime)
        )
        self._home_part = np.ones_like(self._rule.times)  # −log F_H, over −log q

    def unexplained(self, hazard: float) -> float:
        """1 − (what the equations give for −log q) / hazard, with −log q held at `hazard`.

        Plain iteration crawls near the threshold because the scale of the unknowns does. With
        that scale held, their shape settles in a few rounds.
        """
        general = self._general * -math.expm1(-hazard) * self._rule.times
        for _ in range(_ROUNDS):
            daytime = self._through(self._daytime, general + hazard * self._home_part)
            home = self._through(self._households, general + daytime)
            found = float(_hazard(self._rule.mean(-np.expm1(-general - home - daytime))))
            change = self._rule.mean(np.abs(home / found - self._home_part))
            self._home_part = home / found
            # Far from the root, the first digits of the answer are all that the search needs.
            if change <= 1e-13 + 1e-4 * abs(1 - found / hazard):
                break
        return 1 - found / hazard

    def _tables(self, pool: Pool, gamma: float) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        reached = contacts.reached_given_period(self._rule, pool.max_size, pool.rate / gamma)
        return pool.shares_by_size(), reached

    def _through(
        self,
        layer: list[tuple[NDArray[np.float64], NDArray[np.float64]]],
        elsewhere: NDArray[np.float64],
    ) -> NDArray[np.float64]:
        """−log F_X, if a later case in the structure has the hazard `elsewhere` outside it."""
        lasts = float(self._rule.mean(-np.expm1(-elsewhere)))
        weights = self._rule.weights * np.exp(-np.minimum(elsewhere, CERTAIN))
        lasting = np.zeros_like(elsewhere)
        for shares, reached in layer:
            otherwise = contacts.among_fewer(np.einsum("t,tm->m", weights, reached))
            by_reached = np.zeros(len(otherwise))
            contacts.lasting_chains(shares, lasts, otherwise, np.zeros_like(otherwise), by_reached)
            lasting += np.einsum("tm,m->t", reached, by_reached)
        return _hazard(lasting)


def _hazard(chance: NDArray[np.float64]) -> NDArray[np.float64]:
    return -np.log1p(-np.minimum(chance, 1 - 1e-16))
