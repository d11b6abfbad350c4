"""What theory costs, in simulated outbreaks, and how precise its one simulated part is."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from unittest import mock

import numpy as np

import epifootprint as ef
from epifootprint.core.theory import gamma_transform, structures, susceptibility
from timing import FIRST_CASES, Rows, in_turns, scenario, seconds

_SEEDS = 6


def _outbreak(model: ef.Model) -> float:
    return seconds(lambda: ef.simulate(model, runs=20, initial_infected=FIRST_CASES)) / 20


def _each_call(work: Callable[[ef.Model], object], model: ef.Model) -> float:
    return sum(_afresh(partial(work, model)) for _ in range(5)) / 5


def _afresh(work: Callable[[], object]) -> float:
    """Seconds, without the exact tables that an earlier call left."""
    structures._means.cache_clear()
    susceptibility._table.cache_clear()
    return seconds(work)


def _thresholds(model: ef.Model) -> None:
    ef.reproduction_number(model)
    ef.growth_rate(model)


def costs() -> Rows:
    works: dict[str, Callable[[ef.Model], object]] = {
        "R_I and the growth rate together": _thresholds,
        "The exact final size": ef.final_size,
        "R_0": ef.basic_reproduction_number,
        "The outbreak probability": ef.outbreak_probability,
        "The vaccination threshold": ef.vaccination_threshold,
        "The reduced model": ef.reduced_epidemic,
        "The large-population limit, from 1e-6": partial(ef.large_population_limit, initial=1e-6),
    }
    found: dict[str, dict[int, tuple[float, float]]] = {name: {} for name in works}
    for number in (1, 2, 5, 6, 9, 10, 11):
        model = scenario(number)
        measures = (partial(_each_call, work, model) for work in works.values())
        outbreak, *taken = in_turns(partial(_outbreak, model), *measures)
        for name, each in zip(works, taken, strict=True):
            found[name][number] = (each / outbreak, each)
    for name in works:
        worst = max(found[name], key=found[name].__getitem__)
        ratio, taken_there = found[name][worst]
        yield (
            f"{name}, in outbreaks of the same scenario",
            f"at most {ratio:.2g} ({taken_there * 1e3:.2g} ms, scenario {worst})",
        )


def slow_cases() -> Rows:
    """Each method where it is slowest, or is called most often."""
    sizes = ef.REFERENCE_HOUSEHOLDS, ef.REFERENCE_WORKPLACES
    barely = ef.calibrate(*sizes, p_g=0.3, p_h=0.4, p_w=0.3, r_i=1 + 1e-6)
    large = {k: scenario(6, workplaces={1: 50, k: 1}, lambda_w=1 / k) for k in (150, 500, 1000)}
    exact = ef.basic_reproduction_number, ef.outbreak_probability, ef.vaccination_threshold

    def all_three(model: ef.Model) -> float:
        return max(_afresh(partial(function, model)) for function in exact)

    def latent_limit(*models: ef.Model) -> float:
        limit = partial(ef.large_population_limit, initial=1e-6)
        return max(seconds(partial(limit, replace(model, mu=1))) for model in models)

    def calibrations(mu: float | None, period_shape: float) -> float:
        calibrate = partial(ef.calibrate, *sizes, lambda_h=0.5, mu=mu, period_shape=period_shape)
        targets = [(0.4 + 0.1 * math.sin(n), n / 200) for n in range(100)]
        return seconds(lambda: [calibrate(growth_rate=r, work_fraction=f) for r, f in targets])

    study = {size: [20] * (size + 1) for size in range(1, 7)}
    slowest = "The slowest of R_0, the outbreak probability and the vaccination threshold"
    measures: dict[str, Callable[[], float]] = {
        f"{slowest}, at R_I = 1.000001": partial(all_three, barely),
        "The same in workplaces of 500": partial(all_three, large[500]),
        "The same in workplaces of 1,000": partial(all_three, large[1000]),
        "The limit after a latent period, the slowest scenario": partial(
            latent_limit, *map(scenario, range(1, 12))
        ),
        "The same in workplaces of 150": partial(latent_limit, large[150]),
        "100 calibrations, SEIR": partial(calibrations, 2, 1),
        "100 calibrations, Gamma period": partial(calibrations, None, 3),
        "A household fit": partial(seconds, lambda: ef.fit_households(study)),
    }
    all_three(barely), latent_limit(barely), ef.fit_households(study)  # compiles
    ef.growth_rate(scenario(1, period_shape=4))
    for name, measure in measures.items():
        yield name, f"{measure():.2g} s"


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
    )
