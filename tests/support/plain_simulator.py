"""The model as the article words it: every person placed, and every rate summed at every event."""

import numpy as np


def assign(sizes, population, rng):
    """Each person's structure. The last one takes whoever is left."""
    drawn = rng.choice(sizes.support, population, p=sizes.shares)
    return rng.permutation(np.repeat(np.arange(population), drawn)[:population])


def plain_run(model, population, initial_infected, rng):
    """The final size, the peak size and the peak time of one epidemic."""
    layers = [(assign(sizes, population, rng), rate) for sizes, rate in model.layers]
    susceptible, infectious = np.ones(population, bool), np.zeros(population, bool)
    next_change = np.full(population, np.inf)  # the end of the latent or of the infectious period
    time, peak_size, peak_time = 0.0, initial_infected, 0.0

    def become_infectious(person):
        infectious[person] = True
        shape = model.period_shape
        next_change[person] = time + rng.gamma(shape, 1 / (shape * model.gamma))

    for person in range(initial_infected):
        susceptible[person] = False
        become_infectious(person)

    while np.isfinite(next_change[person := next_change.argmin()]):
        risk = model.beta_g * infectious.sum() / (population - 1)
        for structure, rate in layers:
            cases = np.bincount(structure, infectious)
            risk = risk + (rate * cases**model.infection_exponent)[structure]
        totals = np.cumsum(risk * susceptible)
        wait = rng.exponential() / totals[-1] if totals[-1] else np.inf

        if time + wait < next_change[person]:
            time += wait
            person = np.searchsorted(totals, rng.random() * totals[-1], side="right")
            susceptible[person] = False
            if model.mu is None:
                become_infectious(person)
            else:
                next_change[person] = time + rng.exponential(1 / model.mu)
        else:
            time = next_change[person]
            if infectious[person]:
                infectious[person], next_change[person] = False, np.inf
            else:
                become_infectious(person)
        if infectious.sum() > peak_size:
            peak_size, peak_time = infectious.sum(), time
    return population - susceptible.sum(), peak_size, peak_time
