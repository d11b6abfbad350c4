"""What a run costs as the population grows. It also draws docs/cost-by-population.png."""

import multiprocessing
import resource
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import median
from typing import Any

import pandas as pd
import psutil

import epifootprint as ef
from timing import FIRST_CASES, POPULATION, TOWN, Rows, per_infection, scenario

_PICTURE = Path(__file__).parents[1] / "docs/cost-by-population.png"
_POPULATIONS = (10_000, POPULATION, 1_000_000, 10_000_000, 68_000_000)
# It starts at a share of the population, so that the epidemic has one course at every size.
_LOCKDOWN = ef.Measure(
    trigger=0.05, duration=30, teleworking_rate=0.5, scale_school=0, vaccinate=0.1
)
_CASES = {
    "SIR": (scenario(1), []),
    "SEIR with schools and measures": (TOWN, [_LOCKDOWN]),
    "SEIR with a Gamma period": (scenario(1, mu=2, period_shape=2), []),
}


def by_population() -> Rows:
    rows = []
    for name in _CASES:
        for population in _POPULATIONS:
            # A process of its own gives each size its own peak of memory.
            with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
                rows.append(row := pool.submit(_measure, name, population).result())
            yield (
                f"{name}, {population:,} people",
                f"{row['nanoseconds']:.0f} ns per infection, {row['ratio']:.2f} times that among "
                f"100,000; {row['seconds']:.2g} s a run; {row['bytes']:.0f} bytes per person",
            )
    _draw(pd.DataFrame(rows))


def _measure(name: str, population: int) -> dict[str, Any]:
    model, measures = _CASES[name]
    size = ef.simulate(model, initial_infected=FIRST_CASES, measures=measures)["final_size"][0]
    before, runs = psutil.Process().memory_info().rss, max(2_000_000 // population, 1)
    pairs = [
        (per_infection(model, measures=measures), per_infection(model, population, runs, measures))
        for _ in range(3 if population > 10_000_000 else 5)
    ]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1024 if psutil.LINUX else 1)
    town, cost = map(median, zip(*pairs, strict=True))
    return {
        "model": name,
        "population": population,
        "nanoseconds": cost * 1e9,
        "ratio": cost / town,
        "seconds": cost * population * size / POPULATION,
        "bytes": (peak - before) / population,
    }


def _draw(table: pd.DataFrame) -> None:
    import seaborn as sns
    from matplotlib.figure import Figure

    style = ef.PLOT_STYLE
    labels = {"nanoseconds": "Time per infection (ns)", "seconds": "Time per epidemic (s)"}
    with style.context():
        figure = Figure((style.width, 2.9), layout="constrained")
        left, right = figure.subplots(1, 2)
        for axes, (column, label) in zip((left, right), labels.items(), strict=True):
            sns.lineplot(
                table,
                x="population",
                y=column,
                hue="model",
                style="model",
                markers=True,
                palette=list(style.palette[: len(_CASES)]),
                legend=axes is left,
                ax=axes,
            )
            axes.set(xscale="log", xlabel="Population (people)", ylabel=label)
            axes.set_xticks(_POPULATIONS, ["10,000", "100,000", "1 M", "10 M", "68 M"])
        left.set_ylim(0, None)
        right.set_yscale("log")
        right.yaxis.set_major_formatter("{x:g}")
        figure.legend(*left.get_legend_handles_labels(), loc="outside upper center", ncols=3)
        left.get_legend().remove()
        style.save(figure, _PICTURE)
