"""The model as the article words it: every person placed, and every rate summed at every event."""

import math
from dataclasses import replace

import numpy as np

import epifootprint as ef


def daytime_parts(model, population):
    """The kind, the sizes and the number of people, for workplaces, schools and no place."""
    workers = round(population * (1 - model.pupil_share - model.no_place_share))
    idle = population - round(population * (1 - model.no_place_share))
    parts = [
        ("workplace", model.workplaces, workers),
        ("school", model.schools, population - workers - idle),
        ("none", ef.Sizes({1: 1}), idle),
    ]
    return [part for part in parts if part[2]]


def scaled(model, measures):
    rates = {"beta_g": "general", "lambda_h": "household", "lambda_w": "workplace"}
    return replace(
        model,
        **{
            rate: getattr(model, rate) * math.prod(getattr(m, f"scale_{layer}") for m in measures)
            for rate, layer in (rates | {"lambda_s": "school"}).items()
        },
    )


def assign(parts, rng):
    """Each person's structure and its kind. The last of a kind takes whoever is left."""
    structures, kinds = [], []
    for kind, sizes, people in parts:
        drawn = rng.choice(sizes.support, people, p=sizes.shares)
        structures += (len(kinds) + np.repeat(np.arange(people), drawn)[:people]).tolist()
        kinds += [kind] * people
    order = rng.permutation(len(kinds))
    return np.array(structures)[order], np.array(kinds)[order]


def plain_run(model, population, initial_infected, rng, measures=(), cap=None):
    """The final size, the peak size and the peak time of one epidemic.

    A measure has a duration. If it has teleworking, `cap` is how many stay in a workplace.
    """
    home, _ = assign([("household", model.households, population)], rng)
    place, kind = assign(daytime_parts(model, population), rng)
    dilution = np.maximum(np.bincount(home) - 1, 1)[home] ** -model.household_dilution
    susceptible, infectious = rng.random(population) >= model.immune_share, np.zeros(population)
    next_change = np.full(population, np.inf)  # the end of the latent or of the infectious period
    time, infected, peak_size, peak_time = 0.0, initial_infected, initial_infected, 0.0
    waiting, ends, away = list(measures), {}, np.zeros(population, bool)

    def become_infectious(person):
        infectious[person] = 1
        shape = model.period_shape
        next_change[person] = time + rng.gamma(shape, 1 / (shape * model.gamma))

    def rates_now():
        now = scaled(model, ends)
        present = ~away if any(each.teleworking_rate for each in ends) else np.ones(population)
        by_day = np.where(kind == "school", now.lambda_s, now.lambda_w) * present
        return now.beta_g, now.lambda_h * dilution, by_day, present

    for person in range(initial_infected):
        susceptible[person] = False
        become_infectious(person)

    beta_g, at_home, by_day, present = rates_now()
    while np.isfinite(next_change[person := next_change.argmin()]):
        begun = [
            each
            for each in waiting
            if (infected >= each.trigger * population if each.trigger else time >= each.start)
        ]
        for measure in begun:
            waiting.remove(measure)
            ends[measure] = time + measure.duration
            susceptible &= rng.random(population) >= measure.vaccinate
            if measure.teleworking_rate:
                away[:] = False
                for office in np.unique(place[kind == "workplace"]):
                    away[rng.permutation(np.flatnonzero(place == office))[cap:]] = True
        if begun or time in ends.values():
            ends = {measure: end for measure, end in ends.items() if end > time}
            beta_g, at_home, by_day, present = rates_now()
        switch = min([np.inf, *ends.values(), *(m.start for m in waiting if not m.trigger)])

        risk = beta_g * infectious.sum() / (population - 1)
        risk += at_home * (np.bincount(home, infectious) ** model.infection_exponent)[home]
        cases = np.bincount(place, infectious * present)
        risk += by_day * (cases**model.infection_exponent)[place]
        totals = np.cumsum(risk * susceptible)
        wait = rng.exponential() / totals[-1] if totals[-1] else np.inf

        if switch < min(time + wait, next_change[person]):
            time = switch
        elif time + wait < next_change[person]:
            time, infected = time + wait, infected + 1
            person = np.searchsorted(totals, rng.random() * totals[-1], side="right")
            susceptible[person] = False
            if model.mu is None:
                become_infectious(person)
            else:
                next_change[person] = time + rng.exponential(1 / model.mu)
        else:
            time = next_change[person]
            if infectious[person]:
                infectious[person], next_change[person] = 0, np.inf
            else:
                become_infectious(person)
        if infectious.sum() > peak_size:
            peak_size, peak_time = infectious.sum(), time
    return infected, peak_size, peak_time
