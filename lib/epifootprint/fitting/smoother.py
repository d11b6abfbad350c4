"""The ensemble smoother with multiple data assimilation (Emerick and Reynolds, 2013).

Each of K rounds simulates every member, and moves its parameters X by

    C_XY·(C_YY + K·C_D)⁻¹·(y + √K·ε − Y).

Y is what the member predicts, and y the data, whose error ε has the covariance C_D. The other
covariances are the ensemble's. Errors are inflated by K, so that the data count once in all.

A simulation has its own noise, the part of Y that X does not explain. That is an error too,
and is inflated alike. Otherwise it would average out over the rounds, and intervals be too narrow.
"""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from .growth_error import Array

ROUNDS = 4
# Members that start far from the data first draw near, in rounds that count for next to nothing.
APPROACH = (300, 100, 30)


def assimilate(
    members: pd.DataFrame,
    predict: Callable[[pd.DataFrame], Array],
    data: Array,
    errors: Array,
    rng: np.random.Generator,
    approach: Sequence[float] = (),
) -> tuple[pd.DataFrame, float]:
    """Move the members, which are rows of parameters, until their predictions agree with the data.

    `predict` gives a row for each member, and `errors` are the standard errors of the data.
    `approach` has the inflations of any first rounds. Also return the largest move of a parameter's
    mean in the last round, in its standard deviations.
    """
    count, parameters = members.shape
    for inflation in (*approach, *[ROUNDS] * ROUNDS):
        predicted = predict(members)
        x, y = (each - each.mean(axis=0) for each in (members.to_numpy(), predicted))
        explained = x @ np.linalg.lstsq(x, y)[0]
        unexplained = (y - explained) * np.sqrt((count - 1) / (count - 1 - parameters))
        # During the approach, what X does not explain is mostly the model's curvature.
        inflated = explained + unexplained * (1 if inflation in approach else np.sqrt(inflation))
        noise = rng.standard_normal(y.shape)
        perturbed = data + np.sqrt(inflation) * errors * (noise - noise.mean(axis=0))
        covariance = inflated.T @ inflated + (count - 1) * inflation * np.diag(errors**2)
        gaps = perturbed - predicted.mean(axis=0) - inflated
        moves = gaps @ np.linalg.solve(covariance, inflated.T @ x)
        members = members + moves
    return members, float((np.abs(moves.mean(axis=0)) / members.std()).max())
