"""Size distributions of households and workplaces."""

import math
import reprlib
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import checks
from .refusals import Refusal, naming

MAX_SIZE = 2_000


class Sizes(Mapping[int, float]):
    """The law π of a structure's size: an immutable map from size to share of structures.

    Weights are normalised, and sizes of weight zero are left out. Sizes go from 1 to 2,000.

    >>> Sizes({1: 3, 5: 1}).mean
    2.0

    Attributes:
        support: the sizes k, in increasing order.
        shares: π_k, the share of structures of each size.
        people_shares: the size-biased law k·π_k / mean, the share of people in each size.
        mean, variance: of π.
        max_size: the largest size.
    """

    support: NDArray[np.int64]
    shares: NDArray[np.float64]
    people_shares: NDArray[np.float64]
    mean: float
    variance: float
    max_size: int
    _shares: dict[int, float]
    _hash: int

    def __init__(self, weights: Mapping[int, float]) -> None:
        if not hasattr(weights, "items"):
            raise Refusal(
                "weights must map sizes to weights, such as {1: 0.4, 2: 0.6}, "
                f"not {reprlib.repr(weights)}",
                kind="invalid",
            )
        given = {
            checks.integer("a size", size, 1, MAX_SIZE): checks.number(
                f"the weight of size {size}", weight, high=1e300
            )
            for size, weight in weights.items()
        }
        total = math.fsum(given.values())
        if total == 0:
            raise Refusal(
                f"weights must give some size a weight above 0, not {given}", kind="invalid"
            )
        # Shares that already sum to one keep their last digit, so saved ones load as they were.
        if abs(total - 1) < 1e-15:
            total = 1.0
        by_size = {k: given[k] / total for k in sorted(given) if given[k] / total > 0}
        support, shares = np.array(list(by_size)), np.array(list(by_size.values()))
        mean = math.fsum(support * shares)
        people_shares = support * shares / mean
        for array in (support, shares, people_shares):
            array.flags.writeable = False
        vars(self).update(
            support=support,
            shares=shares,
            people_shares=people_shares,
            mean=mean,
            variance=math.fsum((support - mean) ** 2 * shares),
            max_size=max(by_size),
            _shares=by_size,
            _hash=hash(tuple(by_size.items())),
        )

    def __getitem__(self, size: int) -> float:
        return self._shares[size]

    def __iter__(self) -> Iterator[int]:
        return iter(self._shares)

    def __len__(self) -> int:
        return len(self._shares)

    def __hash__(self) -> int:
        return self._hash

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("Sizes is immutable: build a new one")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("Sizes is immutable: build a new one")

    def __reduce__(self) -> tuple[Any, ...]:
        return Sizes, (self._shares,)

    def __repr__(self) -> str:
        return f"Sizes({self._shares})"


def as_sizes(name: str, value: Mapping[int, float]) -> Sizes:
    """Return the argument called `name` as `Sizes`."""
    with naming(name):
        return value if isinstance(value, Sizes) else Sizes(value)


def from_people(people: Mapping[int, float]) -> Sizes:
    """The law of structures in which `people[k]` people belong to structures of size k."""
    return Sizes({size: weight / size for size, weight in people.items()})


# France in 2018, from table 1 of the article.
REFERENCE_HOUSEHOLDS = Sizes({1: 0.367, 2: 0.326, 3: 0.136, 4: 0.114, 5: 0.041, 6: 0.016})

# A reconstruction, not INSEE's figures: these percentages of workers are fitted to the mean and the
# variance that the article prints for Île-de-France (docs/departures.md).
_WORKERS = {range(1, 10): 15.83, range(10, 20): 8.49, range(20, 50): 13.16, range(50, 51): 62.52}
REFERENCE_WORKPLACES = from_people(
    {size: workers / len(sizes) for sizes, workers in _WORKERS.items() for size in sizes}
)
