"""What theory costs, in simulated outbreaks, and how precise its one simulated part is."""

from collections.abc import Callable
from functools import partial
from unittest import mock

import numpy as np

import epifootprint as ef
from epifootprint.theory import gamma_transform
from timing import FIRST_CASES, Rows, in_turns, scenario, seconds

_SEEDS = 6


def _outbreak(model: ef.Model) -> float:
    return seconds(lambda: ef.simulate(model, runs=20, initial_infected=FIRST_CASES)) / 20


def _each_call(work: Callable[[ef.Model], object], model: ef.Model) -> float:
    return seconds(lambda: [work(model) for _ in range(5)]) / 5


def _thresholds(model: ef.Model) -> None:
    ef.reproduction_number(model)
    ef.growth_rate(model)


def costs() -> Rows:
    works: dict[str, tuple[Callable[[ef.Model], object], str]] = {
        "R_I and the growth rate together": (_thresholds, "0.2"),
        "The exact final size": (ef.final_size, ""),
        "The large-population limit, from 1e-6": (
            partial(ef.large_population_limit, initial=1e-6),
            "50",
        ),
    }
    found: dict[str, dict[int, tuple[float, float]]] = {name: {} for name in works}
    for number in (1, 2, 5, 6, 9, 10, 11):
        model = scenario(number)
        measures = (partial(_each_call, work, model) for work, _ in works.values())
        outbreak, *taken = in_turns(partial(_outbreak, model), *measures)
        for name, each in zip(works, taken, strict=True):
            found[name][number] = (each / outbreak, each)
    for name, (_, target) in works.items():
        worst = max(found[name], key=found[name].__getitem__)
        ratio, taken_there = found[name][worst]
        yield (
            f"{name}, in outbreaks of the same scenario",
            f"at most {ratio:.2g} ({taken_there * 1e3:.2g} ms, scenario {worst})",
            target,
        )


def gamma_precision() -> Rows:
    """The spread of r over other seeds, against its bound of 1 % or 0.002."""
    small = ef.random_sizes(3, 9.8)  # far below the threshold in scenario 11
    models = [
        scenario(number, period_shape=shape, workplaces=workplaces)
        for number in (1, 5, 6, 11)
        for shape in (0.5, 2)
        for workplaces in (ef.REFERENCE_WORKPLACES, small)
    ]
    transform, rates = gamma_transform.simulated_transform, []
    for seed in range(_SEEDS):
        with mock.patch.object(
            gamma_transform, "simulated_transform", partial(transform, seed=seed)
        ):
            rates.append([ef.growth_rate(model) for model in models])
    bounds = np.maximum(0.01 * np.abs(np.mean(rates, axis=0)), 0.002)
    worst = (np.std(rates, axis=0, ddof=1) / bounds).max()
    yield (
        f"Gamma periods: deviation of r over {_SEEDS} seeds, the worst of {len(models)} models",
        f"{worst:.2f} of the bound (1 % or 0.002)",
        "",
    )
