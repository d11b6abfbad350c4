"""Proposition 4.1 of the article and its two corollaries, as sums over the paths of an epidemic.

A path (i_0, …, i_{m+1}) lists how many are infectious at the start, after each of m recoveries,
and at the end. Paths number about 4^k, so these formulas suit households only. They are here to be
checked: the library itself uses the sweeps.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from .. import checks
from ..model import MAX_RATE, MIN_RATE
from ..refusals import Refusal

MAX_ENUMERATED_SIZE = 10


def resolvent_entry(
    size: int,
    initial_infected: int,
    susceptible: int,
    infectious: int,
    *,
    rate: float,
    gamma: float = 1.0,
    u: float = 0.0,
) -> float:
    """Proposition 4.1: the entry of (uI − Q)⁻¹ from (k − ℓ, ℓ) to (s, i), for sizes up to 10."""
    structure = _checked(size, rate, gamma, u)
    start = checks.integer("initial_infected", initial_infected, 1, structure.size)
    infectious = checks.integer("infectious", infectious, 1, structure.size)
    susceptible = checks.integer("susceptible", susceptible, 0, structure.size - infectious)
    return structure.entry(start, susceptible, infectious)


def structure_transform(size: int, *, rate: float, gamma: float = 1.0, u: float = 0.0) -> float:
    """The first corollary: the Laplace transform of the infection rate λ·s·i within a structure."""
    structure = _checked(size, rate, gamma, u)
    return sum(structure.rate * s * i * structure.entry(1, s, i) for s, i in structure.states())


def general_transform(
    size: int, *, rate: float, beta_g: float, gamma: float = 1.0, u: float = 0.0
) -> float:
    """The second corollary: that of the rate β_G·i at which it infects the general population."""
    structure = _checked(size, rate, gamma, u)
    beta_g = checks.number("beta_g", beta_g, 0, MAX_RATE)
    return sum(beta_g * i * structure.entry(1, s, i) for s, i in structure.states())


@dataclass(frozen=True)
class _Structure:
    size: int
    rate: float
    gamma: float
    u: float

    def states(self) -> Iterator[tuple[int, int]]:
        return ((s, i) for i in range(1, self.size + 1) for s in range(self.size - i + 1))

    def entry(self, start: int, susceptible: int, infectious: int) -> float:
        recovered = self.size - susceptible - infectious
        paths = self._paths((start,), recovered, infectious)
        return sum(map(self._weight, paths)) / self._leaving(recovered, infectious)

    def _paths(self, path: tuple[int, ...], m: int, end: int) -> Iterator[tuple[int, ...]]:
        """The article's set 𝓘_k(ℓ, m, i), among the paths that begin with `path`."""
        j = len(path)
        if j <= m:
            for following in range(max(path[-1] - 1, 1), self.size - j + 1):
                yield from self._paths((*path, following), m, end)
        elif path[-1] <= end:
            yield (*path, end)

    def _weight(self, path: tuple[int, ...]) -> float:
        """The product over j of q (a run of infections) and g (the recovery that ends it)."""
        m, weight = len(path) - 2, 1.0
        for j in range(m + 1):
            # The article prints the indicator of ℓ = m in this limit. It is that of j = m.
            for w in range(path[j], path[j + 1] - (j == m) + 1):
                weight *= self.rate * (self.size - j - w) * w / self._leaving(j, w)
            if j < m:
                weight *= self.gamma * (path[j + 1] + 1) / self._leaving(j, path[j + 1] + 1)
        return weight

    def _leaving(self, recovered: int, infectious: int) -> float:
        susceptible = self.size - recovered - infectious
        return self.u + self.rate * susceptible * infectious + self.gamma * infectious


def _checked(size: int, rate: float, gamma: float, u: float) -> _Structure:
    size = checks.integer("size", size, 1)
    if size > MAX_ENUMERATED_SIZE:
        raise Refusal(
            f"size must be at most {MAX_ENUMERATED_SIZE}, not {size}: the closed forms enumerate "
            "about 4^size paths. growth_rate and mean_infections have no such limit",
            kind="too_large",
        )
    rate = checks.number("rate", rate, 0, MAX_RATE)
    gamma = checks.number("gamma", gamma, MIN_RATE, MAX_RATE)
    return _Structure(size, rate, gamma, checks.number("u", u))
