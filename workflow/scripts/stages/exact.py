"""Computes what theory says of one scenario, under one variant, on each distribution of a set."""

import time
from collections.abc import Iterator

import epifootprint as ef
from runner.job import Job
from store.files import read_distributions, write_rows
from study.uniform import uniform_outcomes
from study.variants import parse_variant

_COLUMNS = (
    *("variant", "distribution", "r_i", "p_g", "p_h", "p_w", "growth_rate"),
    *("reduced_peak_size", "reduced_final_size", "exact_peak_size", "exact_final_size"),
)


def run(job: Job) -> None:
    rows = ([row.get(column) for column in _COLUMNS] for row in _rows(job))
    write_rows(job.output.exact, _COLUMNS, rows)


def _rows(job: Job) -> Iterator[dict[str, object]]:
    scenario, variant, set_name = job.params.scenario, job.wildcards.variant, job.wildcards.set
    households, distributions = read_distributions(job.input.sizes)
    for index, (name, workplaces) in enumerate(distributions.items()):
        model = scenario.model(households, workplaces, parse_variant(variant))
        r = ef.growth_rate(model)
        values = {**ef.reproduction_number(model)._asdict(), "growth_rate": r}
        if set_name == "A":
            reduced = uniform_outcomes(r, model.gamma, model.mu, 1 / job.params.population)
            values |= {f"reduced_{outcome}": size for outcome, size in reduced.items()}
        if set_name == "A" and variant == "sir":
            start = time.process_time()
            values["exact_final_size"] = ef.final_size(model)
            # One distribution in each ten, and not always the same rank of variance.
            if index % 10 == index // 10 % 10:
                values["exact_peak_size"] = ef.large_population_limit(model, 1e-6).peak_size
            job.measured["exact_outcome_seconds"] += time.process_time() - start
        rounded = {key: float(f"{value:.8g}") for key, value in values.items()}
        yield {"variant": variant, "distribution": name, **rounded}
