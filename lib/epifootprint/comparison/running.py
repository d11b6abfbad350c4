"""`compare`: each policy and doing nothing, from the first cases or from a fit."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from ..core import checks
from ..core.measures import NOTHING
from ..core.refusals import Message, Option, Refusal
from ..people.runs import run_epidemics
from ..projection.curves import OUTBREAK
from ..projection.ensemble import central_model, ensemble_of
from ..projection.simulation import project
from .checking import Policies, check_policies, refuse_without_fit
from .policies import Comparison

RUNS = 100
_FITTED = "the fit says how many people there are, and how many have been infected"


def compare(
    model: Any,
    policies: Policies,
    population: int | None = None,
    runs: int | None = None,
    seed: int | Sequence[int] = 0,
    initial_infected: int | None = None,
    threads: int | None = None,
    *,
    outbreak_threshold: float = OUTBREAK,
    progress: Callable[[], object] | None = None,
    imports: float | None = None,
    days: float | None = None,
    infected_so_far: float | None = None,
    sample: int | None = None,
    drift: float | None = None,
    baseline: str = NOTHING,
    label: str | None = None,
    stay: float | None = None,
    capacity: float | None = None,
) -> Comparison:
    """Simulate each policy, and doing nothing, with the same seeds.

    Args:
        model: a `Model`, or a fit with a population, from `fit_model` or `read_fit`. A fit is
            continued from day 0, the day after its last count, and its measures may have dates.
        policies: the measures of each, by its name.
        runs: the number of epidemics under each policy: 100, or one for each member of a fit.
        threads: by default one, or for a fit one on each core.
        outbreak_threshold: an outbreak infects more than this share, initial cases aside.
        imports, days: for a fit, by default one import a day for each million people, and 365.
        sample: how many of a fit's people are simulated and scaled up. By default it is 500,000,
            or more if so few would hold hardly any case, and at most everybody.
        drift: for a fit, how much contacts outside the home change by themselves: the standard
            deviation of a week's step in their log. By default each member has the step that its
            counts show. 0 keeps contacts as they were in the last week.
        baseline: the policy against which the others are measured.
        label: for a fit, what its file counts, such as "admissions".
        stay: for a fit, the mean days for which a counted person holds a bed.
        capacity: with a `stay`, the number of beds whose chance of being passed is wanted.

    The other arguments, and their defaults, are those of `simulate`.
    """
    checks.number("outbreak_threshold", outbreak_threshold, 0, 1)
    asked = _given(baseline=baseline, label=label, stay=stay, capacity=capacity)
    policies = check_policies(model, policies, **asked)
    start = _given(
        population=population, initial_infected=initial_infected, infected_so_far=infected_so_far
    )
    shared = _given(seed=seed, threads=threads, progress=progress, imports=imports, days=days)
    of_a_fit = _given(sample=sample, drift=drift)
    run: Callable[..., Any]
    if fit := ensemble_of(model):
        for name in start:
            cause = Message("{} does not go with a fit: {}", Option(name, bare=True), _FITTED)
            remedy = Message("Leave it out. {sample:bare} sets how many are simulated")
            raise Refusal(cause, remedy, kind="conflict")
        members = None if runs is None else range(checks.integer("runs", runs, 1, len(fit.members)))
        run = partial(project, fit, members=members, **of_a_fit, **shared)
    else:
        refuse_without_fit(**of_a_fit)
        runs = RUNS if runs is None else runs
        run = partial(run_epidemics, central_model(model), runs=runs, **start, **shared)
    tables = {name: run(measures=each) for name, each in policies.items()}
    return Comparison(model, policies, tables, outbreak_threshold, **asked)


def _given(**arguments: Any) -> dict[str, Any]:
    return {name: value for name, value in arguments.items() if value is not None}
