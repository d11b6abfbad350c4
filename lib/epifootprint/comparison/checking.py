"""Whether policies suit a model or a fit, before anything is simulated."""

import reprlib
from collections.abc import Iterable, Mapping
from functools import partial

from ..core.measures import NOTHING, Measure, check_measures
from ..core.model import check_model
from ..core.refusals import Refusal, naming
from ..projection.ensemble import central_model, ensemble_of

Policies = Mapping[str, Iterable[Measure]]


def check_policies(model: object, policies: Policies) -> dict[str, tuple[Measure, ...]]:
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
    return checked
