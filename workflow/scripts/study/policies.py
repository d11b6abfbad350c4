"""Comparisons of policies: those that the config asks for, and those of figures X4 and X5."""

import hashlib
import math
from typing import Any, NamedTuple

import epifootprint as ef

from .blocks import Block, blocks_of
from .digests import digest
from .scenarios import hint_of

NOTHING = "Do nothing"  # as the library names it
DELAYS = "figure_X4"  # no scenario's key has an underscore

# Figure X4. Delays are set by the share infected, so that they suit a disease of any speed.
_RATE = 0.6  # in scenario 6, just enough for every strategy to bring R_I below 1
_TRIGGERS = (None, 0.01, 0.03, 0.1, 0.2, 0.35)
_SEEDED = 0.001  # the share infectious at first, so that runs do not die out by chance
# A point is one mean, and the strategies are close. So it has ten times the replicates, up to 100.
_MORE_RUNS, _ENOUGH_RUNS = 10, 100

# Figure X5. Times are in mean infectious periods, of which 1.4 are a week if one lasts five days.
_RATES, _TEAMS, _TURN = (0.15, 0.3, 0.5, 0.75), (2, 3, 4), 1.4
_CLOSURES, _QUARANTINES = (0.25, 1, 3, 10), (0.25, 0.5, 1, 3)
_FOUND_SHARE, _FOUND_AFTER = 0.5, 0.4
_RUNS_AT_HOME = 20  # twice the replicates, up to this many
_NO_IMPORTS = 1e-12  # any at all keep a run going, so that each pays for the whole season


class Start(NamedTuple):
    """The epidemic that all the policies of a comparison face."""

    scenario: str
    model: ef.Model | ef.Ensemble
    options: dict[str, Any]  # of `run_epidemics` or, for a fit, of `project`
    for_a_season: bool = False  # whose days the job finds, since planning needs no theory


class Policy(NamedTuple):
    name: str
    measures: list[ef.Measure]


class Trial(NamedTuple):
    """One scenario under each policy, and under none."""

    start: Start
    policies: dict[str, Policy]  # by what stands for each in paths
    blocks: dict[str, Block]
    question: dict[str, Any]  # keywords of `Comparison`, which change no run

    @property
    def runs(self) -> int:
        return len(self.policies) * max(self.blocks.values()).last


def trial_of(
    start: Start, named: dict[str, list[ef.Measure]], blocks: dict[str, Block], **question: Any
) -> Trial:
    """The key of a policy has a digest of its measures and of the epidemic that they face."""
    policies = [Policy(*each) for each in {NOTHING: [], **named}.items()]
    keyed = {f"{hint_of(each.name) or 'policy'}-{digest((start, each))}": each for each in policies}
    return Trial(start, keyed, blocks, question)


def key_of(name: str) -> str:
    """A plain name stands for itself in paths. Any other gets a digest, which keeps it apart."""
    hint = hint_of(name)
    suffix = hashlib.sha256(name.encode(errors="replace")).hexdigest()[:8]
    return hint if hint == name else f"{hint}-{suffix}".lstrip("-")


def delayed_rate(workplaces: ef.Sizes) -> float:
    return max(_RATE, ef.teleworking_rate(workplaces))


def delays(scenario: str, model: ef.Model, population: int, replicates: int, batch: int) -> Trial:
    """Each teleworking strategy, begun later and later. A name is a strategy and a trigger."""
    rate = delayed_rate(model.workplaces)
    named = {
        f"{strategy} {trigger or 0}": [
            ef.Measure(trigger=trigger, teleworking_rate=rate, strategy=strategy)
        ]
        for strategy in ef.PLOT_STYLE.strategies
        for trigger in _TRIGGERS
    }
    options = _seeded(population)
    runs = max(replicates, min(_MORE_RUNS * replicates, _ENOUGH_RUNS))
    return trial_of(Start(scenario, model, options), named, blocks_of(runs, _MORE_RUNS * batch))


def key_at_home(scenario_key: str) -> str:
    return f"figure_X5_{scenario_key}"


def days_at_home(
    scenario: str, model: ef.Model, population: int, replicates: int, batch: int
) -> Trial:
    """Each kind of measure, for a whole season. A name is a kind and a strength."""
    period, alone = 1 / model.gamma, ef.teleworking_rate(model.workplaces)
    found: dict[str, Any] = {"found_share": _FOUND_SHARE, "found_after": _FOUND_AFTER * period}
    measures = {
        f"{strategy} {rate}": ef.Measure(teleworking_rate=rate, strategy=strategy)
        for strategy in ef.PLOT_STYLE.strategies
        for rate in _RATES
        if rate > alone
    }
    for teams in _TEAMS:
        measures[f"rota {teams}"] = ef.Measure(workplace_teams=teams, rota_days=_TURN * period)
    for days in (each * period for each in _CLOSURES):
        measures[f"closure {days:g}"] = ef.Measure(**found, workplace_closure_days=days)
    for days in (each * period for each in _QUARANTINES):
        at_home: dict[str, Any] = {"isolation_days": days, "quarantine_days": days}
        measures[f"quarantine {days:g}"] = ef.Measure(**found, **at_home)
    options = {**_seeded(population), "imports": _NO_IMPORTS}
    runs = max(replicates, min(2 * replicates, _RUNS_AT_HOME))
    named = {name: [measure] for name, measure in measures.items()}
    start = Start(scenario, model, options, for_a_season=True)
    return trial_of(start, named, blocks_of(runs, 2 * batch))


def _seeded(population: int) -> dict[str, Any]:
    return {"population": population, "initial_infected": math.ceil(_SEEDED * population)}
