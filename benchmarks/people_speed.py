"""The simulator with explicit people: beside the first simulator, and beside Covasim."""

import time
import tracemalloc
from functools import partial
from statistics import median

import epifootprint as ef
from timing import FIRST_CASES, POPULATION, TOWN, Rows, in_turns, per_infection, scenario

_LARGE, _ROUNDS = 10_000_000, 3


def _quarantine(model: ef.Model, found_share: float) -> list[ef.Measure]:
    """With a period of five days: found after 2, isolated for 7 and quarantined for 10."""
    day = 0.2 / model.gamma
    times = {"found_after": 2 * day, "isolation_days": 7 * day, "quarantine_days": 10 * day}
    return [ef.Measure(found_share=found_share, compliance=0.7, **times)]  # type: ignore[arg-type]


def against_the_first() -> Rows:
    """Few cases are found in scenario 6, or there would be no epidemic to time."""
    for name, model, found_share in (
        ("SEIR with schools", TOWN, 0.5),
        ("Scenario 1", scenario(1), 0.5),
        ("Scenario 6", scenario(6), 0.1),
    ):
        measures = _quarantine(model, found_share)
        first, small, large = in_turns(
            partial(per_infection, model),
            partial(per_infection, model, runs=10, measures=measures),
            partial(per_infection, model, _LARGE, 1, measures),
            rounds=1,
        )
        tracemalloc.start()
        per_infection(model, _LARGE // 5, 1, measures)
        peak = tracemalloc.get_traced_memory()[1] / (_LARGE // 5)
        tracemalloc.stop()
        yield (
            f"{name}, with quarantine",
            f"{small * 1e9:.0f} ns per infection, {small / first:.1f} times the first simulator; "
            f"{large / small:.1f} times that among ten million; {peak:.0f} bytes per person",
        )


def against_covasim() -> Rows:
    ours = partial(per_infection, TOWN, measures=_quarantine(TOWN, 0.5))
    rounds = []
    ours()
    for seed in range(_ROUNDS + 1):  # the first compiles
        before, (seconds, infections), after = ours(), _in_covasim(seed), ours()
        rounds.append((seconds / infections, (before + after) / 2, infections))
    theirs, own, infections = map(median, zip(*rounds[1:], strict=True))
    ratio = median(slow / fast for slow, fast, _ in rounds[1:])
    yield (
        "Covasim, with testing and household tracing",
        f"{theirs * 1e6:.0f} µs for each of {infections:,.0f} infections, and we "
        f"{own * 1e9:.0f} ns: {ratio:.0f} times",
    )


def _in_covasim(seed: int) -> tuple[float, float]:
    """The seconds that 180 days take on a ready population, and the infections."""
    import covasim as cv

    responses = [
        cv.test_prob(symp_prob=0.2),
        cv.contact_tracing(trace_probs={"h": 0.7, "s": 0, "w": 0, "c": 0}),
    ]
    people = {"pop_size": POPULATION, "pop_type": "hybrid", "pop_infected": FIRST_CASES}
    course = {"n_days": 180, "use_waning": False, "rand_seed": seed, "verbose": 0}
    peer = cv.Sim(**people, **course, interventions=responses)
    peer.initialize()
    start = time.process_time()
    peer.run()
    return time.process_time() - start, float(peer.results["cum_infections"][-1])
