"""How many people a case makes an infectious contact with, in one structure.

This covers linear rates and any infectious period. It serves R_0, the chance of an outbreak, and
household studies. A case "reaches" somebody if it would infect them, were they still susceptible.

A case of period T reaches each of s others independently with the chance 1 − exp(−λT), so the
number m that it reaches has a binomial law h(m | s, T). Averages over T are by quadrature. The law
among fewer people follows by leaving one out at random. Every sum then has positive terms, and is
stable for any size.

Times are in mean infectious periods, and rates in units of γ.
"""

import numpy as np
from numpy.typing import NDArray

from ..core.compiled import compiled, inlined
from ..core.model import Model, NoMethodError
from ..core.theory.binomials import binomials
from ..core.theory.periods import Periods, periods
from ..core.theory.pools import check_size

MAX_SIZE = 1_000
_FLOOR = 1e-140  # keeps products out of the subnormal range, where processors crawl
_LARGEST = 1e100  # below the threshold, R^(−g) would overflow


def check_covered(model: Model, quantity: str) -> None:
    if model.infection_exponent != 1:
        raise NoMethodError(quantity, "sublinear rates")
    check_size(model, MAX_SIZE, quantity)


def reached_given_period(rule: Periods, size: int, rate: float) -> NDArray[np.float64]:
    """h(m | size − 1, T), at [T, m]."""
    return binomials(size - 1, -np.expm1(-rate * rule.times), np.exp(-rate * rule.times)) + _FLOOR


def reached(size: int, rate: float, shape: float) -> NDArray[np.float64]:
    """E[h(m | s, T)], at [s, m] for every s below `size`."""
    rule = periods(shape, size, rate * size)
    return among_fewer(rule.mean(reached_given_period(rule, size, rate)))


def among_fewer(among_all: NDArray[np.float64]) -> NDArray[np.float64]:
    """From the law of the number reached among all the others, that among s of them, at [s, m]."""
    table = np.zeros((len(among_all), len(among_all)))
    table[-1] = among_all
    _fill_smaller_sizes(table)
    return table


@compiled
def _fill_smaller_sizes(table: NDArray[np.float64]) -> None:
    for s in range(len(table) - 2, -1, -1):
        _leave_one_out(table[s + 1], table[s], s)


@inlined
def _leave_one_out(more: NDArray[np.float64], fewer: NDArray[np.float64], s: int) -> None:
    """The law among s people, from that among s + 1. `fewer` may be `more`."""
    each = 1 / (s + 1)
    for m in range(s + 1):
        fewer[m] = (more[m] * (s + 1 - m) + more[m + 1] * (m + 1)) * each + _FLOOR


@compiled
def reached_together(
    by_one_case: NDArray[np.float64], by_several_cases: NDArray[np.float64]
) -> None:
    """Fill `by_several_cases[i, m]`, at first 0, with the chance that i cases reach m others.

    The others are all the rest of a structure of the largest size. The cases are added one by one.
    """
    size = len(by_one_case)
    for m in range(size):
        by_several_cases[1, m] = by_one_case[size - 1, m]
    for i in range(2, size):
        s, by_earlier_cases = size - i, by_several_cases[0]
        _leave_one_out(by_several_cases[i - 1], by_earlier_cases, s)
        for first in range(s + 1):
            chance, by_last_case, row = (
                by_earlier_cases[first],
                by_one_case[s - first],
                by_several_cases[i, first:],
            )
            for m in range(s - first + 1):
                row[m] += chance * by_last_case[m]


@compiled
def discounted_generations(
    shares: NDArray[np.float64], r: float, laws: NDArray[np.float64], visits: NDArray[np.float64]
) -> float:
    """Σ_g μ_g·r^(−g) over structures with these `shares` by size, for the equation of R_0.

    μ_g is the mean number of cases in generation g of a structure's outbreak.

    `visits[s, i]`, at first 0, gathers r^(−g) times the chance that generation g has i cases and
    leaves s people susceptible. `laws` comes from `reached_together`. For each s in turn, it is
    overwritten with the chance that i cases reach m of s.
    """
    size, total, next_generation = len(laws), 0.0, laws[0]
    for s in range(size - 1, 0, -1):
        visits[s, 1] += shares[s + 1]
        for m in range(s + 1):
            next_generation[m] = 0.0
        for i in range(1, size - s + 1):
            law, weight = laws[i], min(visits[s, i], _LARGEST) + _FLOOR
            if i < size - s:
                _leave_one_out(law, law, s)
            for m in range(s + 1):
                next_generation[m] += weight * law[m]
        for m in range(1, s + 1):
            visits[s - m, m] += next_generation[m] / r
            total += m * next_generation[m] / r
    return min(total, _LARGEST)


@compiled
def lasting_chains(
    shares: NDArray[np.float64],
    lasts_elsewhere: float,
    reached_otherwise: NDArray[np.float64],
    table: NDArray[np.float64],
    by_reached: NDArray[np.float64],
) -> None:
    """The chance that a chain of infection never dies out, if the first case reaches m others.

    It is added to `by_reached[m]`, at first 0, over structures with these `shares` by size.

    Args:
        lasts_elsewhere: the chance that a later case starts an endless chain outside the structure.
        reached_otherwise: at [s, m], the chance that they do not, and reach m of s others.
        table: zeros. `table[s, i]` gets the chance of an endless chain from i cases, with s people
            still susceptible.
    """
    size = len(table)
    for s in range(size):
        row = table[s, 1:]
        for m in range(1, s + 1):
            chance, later = reached_otherwise[s, m], table[s - m, m:]
            if chance > 1e-30:
                for i in range(size - 1 - s):
                    row[i] += chance * later[i]
        for i in range(1, size - s):
            table[s, i] += lasts_elsewhere + reached_otherwise[s, 0] * table[s, i - 1]
    # A structure of s others is as one of s + 1, one of whom is then left out at random.
    for s in range(1, size):
        for m in range(s, 0, -1):
            smaller = (by_reached[m] * (s - m) + by_reached[m - 1] * m) / s
            by_reached[m] = smaller + shares[s + 1] * table[s - m, m]


@compiled
def final_sizes(by_one_case: NDArray[np.float64], table: NDArray[np.float64]) -> None:
    """Set `table[s, i, n]`, at first 0, to the chance that i cases infect n of s others in all.

    The cases take their turns one by one, with the law `by_one_case` of `reached`.
    """
    for s in range(len(table)):
        table[s, 0, 0] = 1.0
        for i in range(1, len(table) - s):
            for m in range(s + 1):
                chance, later, row = by_one_case[s, m], table[s - m, i - 1 + m], table[s, i, m:]
                for n in range(s - m + 1):
                    row[n] += chance * later[n] + _FLOOR
