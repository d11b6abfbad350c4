"""The transform L_k(u) of the infection rate in one structure, for exponential periods.

Let V(state) be the expected sum of e^(−u·t) over the infections to come. It is an average of V
over the states one event later, and no state is ever visited twice. One sweep from the last states
to the first therefore gives V everywhere, for every size at once, without inverting a matrix.
"""

import numpy as np
from numpy.typing import NDArray

from ..compiled import compiled

_STATES_PER_CALL = 20_000_000  # compiled code is deaf to Ctrl-C
_ENDLESS = 1e100  # as u nears −μ, V would overflow


def transforms(
    max_size: int, rate: float, gamma: float, mu: float | None, exponent: float, u: float
) -> NDArray[np.float64]:
    """L_k(u) for k from 0 to `max_size`, from one case who has just been infected."""
    pressure = rate * np.arange(max_size + 1.0) ** exponent
    by_size = np.zeros(max_size + 1)
    if mu is None:
        _sweep_sir(pressure, gamma, u, np.zeros(max_size + 1), by_size)
        return by_size
    # The states grow as the cube of the size, but only those of one s are held at a time.
    values = np.zeros((max_size + 1, max_size + 1))
    stride = max(2 * _STATES_PER_CALL // max_size**2, 1)
    for first in range(1, max_size, stride):
        _sweep_seir(pressure, gamma, mu, u, first, min(first + stride, max_size), values, by_size)
    return by_size


@compiled
def _sweep_sir(
    pressure: NDArray[np.float64],
    gamma: float,
    u: float,
    values: NDArray[np.float64],
    by_size: NDArray[np.float64],
) -> None:
    """`values[i]` holds V(s − 1, i) until it is overwritten with V(s, i)."""
    max_size = len(by_size) - 1
    for s in range(1, max_size):
        after_recovery = 0.0
        for i in range(1, max_size - s + 1):
            infection, recovery = s * pressure[i], gamma * i
            wait = 1 / (u + infection + recovery)
            values[i] = infection * wait * (1 + values[i + 1]) + recovery * wait * after_recovery
            after_recovery = values[i]
        by_size[s + 1] = values[1]


@compiled
def _sweep_seir(
    pressure: NDArray[np.float64],
    gamma: float,
    mu: float,
    u: float,
    first: int,
    stop: int,
    values: NDArray[np.float64],
    by_size: NDArray[np.float64],
) -> None:
    """`values[e, i]` holds V(s − 1, e, i) until it is overwritten with V(s, e, i).

    Only infections count. The article adds the ends of latency, which counts each case twice.
    """
    max_size = len(by_size) - 1
    for s in range(first, stop):
        for e in range(max_size - s + 1):
            after_recovery = 0.0
            for i in range(0 if e else 1, max_size - s - e + 1):
                infection, onset, recovery = s * pressure[i], mu * e, gamma * i
                wait = 1 / (u + infection + onset + recovery)
                forward = infection * (1 + values[e + 1, i]) + onset * values[max(e - 1, 0), i + 1]
                values[e, i] = min(forward * wait + recovery * wait * after_recovery, _ENDLESS)
                after_recovery = values[e, i]
        by_size[s + 1] = values[1, 0]
