"""Whether policies suit a model or a fit, before anything is simulated."""

import reprlib
from collections.abc import Iterable, Mapping
from functools import partial

from ..core import checks
from ..core.measures import NOTHING, Measure, check_measures
from ..core.model import check_model
from ..core.refusals import Message, Option, Refusal, naming
from ..projection.ensemble import central_model, ensemble_of

Policies = Mapping[str, Iterable[Measure]]

_LONGEST_LABEL, _LONGEST_STAY = 40, 3650


def check_policies(
    model: object,
    policies: Policies,
    *,
    baseline: str = NOTHING,
    label: str | None = None,
    stay: float | None = None,
    capacity: float | None = None,
) -> dict[str, tuple[Measure, ...]]:
    """Refuse the policies that `compare` would refuse for this model or fit, without simulating.

    Returns the policies with "Do nothing" first. For a fit, their dates have become days.
    """
    fit, central = ensemble_of(model), central_model(model)
    check_model(central)
    check = fit.place if fit else partial(check_measures, central)
    if not isinstance(policies, Mapping) or not policies:
        raise Refusal(
            "policies must map names to lists of epifootprint.Measure, "
            f"not {reprlib.repr(policies)}",
            kind="invalid",
        )
    checked: dict[str, tuple[Measure, ...]] = {NOTHING: ()}
    for name, measures in policies.items():
        if not isinstance(name, str) or not name.strip():
            raise Refusal(f"the name of a policy must be some text, not {name!r}", kind="invalid")
        with naming(f"policy {name!r}"):
            checked[name] = check(measures)
    if checked[NOTHING]:
        raise Refusal(f"policy {NOTHING!r} has measures: give it another name", kind="conflict")
    checks.choice("baseline", baseline, checked)
    if fit:
        _check_burden(label, stay, capacity)
    else:
        refuse_without_fit(label=label, stay=stay, capacity=capacity)
    return checked


def refuse_without_fit(**arguments: object) -> None:
    for name, value in arguments.items():
        if value is not None:
            cause = Message("{} needs a fit with a population", Option(name, bare=True))
            raise Refusal(cause, "Leave it out", kind="needs_fit")


def _check_burden(label: object, stay: object, capacity: object) -> None:
    is_short = isinstance(label, str) and label.strip() and len(label) <= _LONGEST_LABEL
    if label is not None and not (is_short and len(str(label).splitlines()) == 1):
        wanted = f'a line of at most {_LONGEST_LABEL} characters, such as "admissions"'
        raise checks.must_be("label", wanted, label)
    if stay is not None:
        checks.number("stay", stay, 0, _LONGEST_STAY, strict=True)
    if capacity is not None:
        checks.number("capacity", capacity, 0, strict=True)
        if stay is None:
            cause = Message("{capacity:bare} counts beds, and nothing says how long one is held")
            raise Refusal(cause, Message("Give the mean days with {stay:bare}"), kind="missing")
