"""The population as infection meets it, which is without its immune people.

A case finds a binomial number of susceptible others in each of their structures. So immunity
changes the law of the sizes and β_G, and every equation then stands for those who are not immune.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..model import Group, Layer, Model, NoMethodError, daytime_layer, household_layer
from .binomials import binomials


class Pool(NamedTuple):
    """A group of structures, counted by their members who can be infected."""

    kind: str
    rate: float
    sizes: NDArray[np.int64]  # increasing
    shares: NDArray[np.float64]  # of all who are not immune, in each size

    @property
    def max_size(self) -> int:
        return int(self.sizes[-1])

    def total(self, by_size: NDArray[np.float64]) -> float:
        """Its part of the size-biased mean Σ π̂_k·x_k over the layer."""
        return float((self.shares * by_size[self.sizes]).sum())

    def shares_by_size(self) -> NDArray[np.float64]:
        return np.asarray(np.bincount(self.sizes, self.shares), np.float64)


def pools(model: Model, layer: Layer) -> list[Pool]:
    return [_pool(group, model.immune_share) for group in layer]


def layers(model: Model) -> tuple[Layer, Layer]:
    return household_layer(model), daytime_layer(model)


def general_rate(model: Model) -> float:
    """β_G·(1 − v): the rate at which an early case infects in the general population."""
    return model.beta_g * (1 - model.immune_share)


def check_size(model: Model, limit: int, quantity: str) -> None:
    """Refuse structures past the `limit` of a method whose time grows as the cube of the size."""
    cubes: Counter[str] = Counter()
    for group in (*household_layer(model), *daytime_layer(model)):
        size = group.sizes.max_size if group.rate else 1
        cubes[group.kind] += size**3
        if size > limit:
            raise NoMethodError(quantity, f"{group.kind}s of more than {limit:,} people")
    if cubes["household"] > limit**3:
        raise NoMethodError(quantity, "dilution over so many large household sizes")


def _pool(group: Group, immune_share: float) -> Pool:
    if group.rate == 0:
        return Pool(group.kind, 0.0, np.ones(1, np.int64), np.full(1, group.share))
    sizes, shares = group.sizes.support, group.share * group.sizes.people_shares
    if immune_share:
        shares = np.einsum("k,kn->n", shares, binomials(sizes - 1, 1 - immune_share, immune_share))
        sizes = np.arange(1, len(shares) + 1)
    return Pool(group.kind, group.rate, sizes, shares)
