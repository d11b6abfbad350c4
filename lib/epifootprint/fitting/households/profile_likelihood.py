"""Least values and profile intervals of a deviance, for a parameter that may sit on a bound.

A scan over a coarse grid comes first, since a likelihood can have several peaks or be flat.
"""

from collections.abc import Callable, Sequence

from scipy.optimize import brentq, minimize_scalar

Point = tuple[float, float]  # a parameter, and the deviance there
_TIE = 1e-9


def scan(deviance: Callable[[float], float], grid: Sequence[float]) -> list[Point]:
    """The deviance on an increasing grid and, if that lies between two points, at its least."""
    points = [(x, deviance(x)) for x in grid]
    index = points.index(lowest(points))
    low, high = grid[max(index - 1, 0)], grid[min(index + 1, len(grid) - 1)]
    if low < high:
        options = {"xatol": 1e-6 * (high - low)}
        found = minimize_scalar(deviance, bounds=(low, high), method="bounded", options=options)
        if found.fun < points[index][1] - _TIE:
            points.append((float(found.x), float(found.fun)))
    return sorted(points)


def lowest(points: Sequence[Point]) -> Point:
    return min(points, key=lambda point: point[1])


def reach(deviance: Callable[[float], float], points: Sequence[Point], z: float) -> float:
    """The furthest parameter whose deviance is within z² of the least, on the side of z's sign."""
    best, least = lowest(points)
    if z == 0:
        return best
    level = least + z * z
    inwards = points if z < 0 else points[::-1]
    index = next(n for n, (_, value) in enumerate(inwards) if value <= level)
    if index == 0:
        return inwards[0][0]
    ends = inwards[index - 1][0], inwards[index][0]
    return float(brentq(lambda x: deviance(x) - level, *ends, xtol=1e-300, rtol=1e-7, maxiter=500))
