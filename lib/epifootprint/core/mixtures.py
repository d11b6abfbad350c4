"""Random size distributions of a given mean and variance (appendix A of the article)."""

import math

import numpy as np

from . import checks
from .sizes import MAX_SIZE, Sizes

_COMPONENTS = 100


def random_sizes(mean: float, variance: float, max_size: int = 50, seed: int = 0) -> Sizes:
    """A random law on the sizes 1 to `max_size` with exactly this mean and this variance.

    A law on two sizes k < mean < k′ has the variance (mean − k)(k′ − mean). One of too little
    variance and one of too much mix to the variance wanted. The result averages a hundred such
    mixtures, picked at random, with random weights.
    """
    max_size = checks.integer("max_size", max_size, 3, MAX_SIZE)
    mean = checks.number("mean", mean, 1, max_size - 1e-6, strict=True)
    small, large = (
        grid.ravel()
        for grid in np.meshgrid(range(1, math.ceil(mean)), range(int(mean) + 1, max_size + 1))
    )
    variances = (mean - small) * (large - mean)
    variance = checks.number(
        f"variance, for a mean of {mean:g} and sizes up to {max_size},",
        variance,
        variances.min(),
        variances.max(),
    )
    rng = np.random.default_rng(checks.integer("seed", seed, 0))
    narrow = rng.choice(np.flatnonzero(variances <= variance), _COMPONENTS)
    wide = rng.choice(np.flatnonzero(variances >= variance), _COMPONENTS)
    weights = rng.random(_COMPONENTS)

    gap = variances[wide] - variances[narrow]
    share_wide = (variance - variances[narrow]) / np.where(gap > 0, gap, 1)
    law = np.zeros(max_size + 1)
    for pairs, weight in ((narrow, weights * (1 - share_wide)), (wide, weights * share_wide)):
        share_small = (large[pairs] - mean) / (large[pairs] - small[pairs])
        np.add.at(law, small[pairs], weight * share_small)
        np.add.at(law, large[pairs], weight * (1 - share_small))
    return Sizes(dict(enumerate(law[1:].tolist(), start=1)))
