"""From a growth rate to a model, given the household data and what the user assumes."""

import dataclasses
from collections.abc import Mapping
from typing import Any, NamedTuple

from ..core.model import Model, worker_share
from ..core.refusals import Message, Refusal
from ..exact.calibration import calibrate
from .households.rate import Homes
from .ranges import Given, Range, read_range

NO_SPREAD: dict[str, Any] = dict.fromkeys(("lambda_h", "lambda_w", "lambda_s", "beta_g"), 0)
FIELDS = [each.name for each in dataclasses.fields(Model) if each.name not in NO_SPREAD]


class Calibration(NamedTuple):
    homes: Homes
    setting: Model  # the population and the disease, with no rates
    fractions: dict[str, Range]

    def fractions_at(self, errors: Mapping[str, float]) -> dict[str, float]:
        values = {name: x.at(errors.get(name, 0)) for name, x in self.fractions.items()}
        return {name: x / max(sum(values.values()), 1) for name, x in values.items()}

    def model_at(self, growth_rate: float, errors: Mapping[str, float], **changes: Any) -> Model:
        """The model when `home` and each fraction are off by so many standard errors."""
        arguments = {name: getattr(self.setting, name) for name in FIELDS}
        arguments["growth_rate"] = growth_rate
        arguments[self.homes.target] = self.homes.at(errors.get("home", 0))
        return calibrate(**arguments | self.fractions_at(errors) | changes)  # type: ignore[arg-type]

    def central(self, growth_rate: float) -> Model:
        """The model at the middle of every range, unless a fraction is out of its reach."""
        try:
            return self.model_at(growth_rate, {})
        except Refusal as error:
            if "nearest" not in error.options:  # a remedy that a fit does not offer
                raise
            raise Refusal(error.cause, "Lower it", kind="out_of_reach") from None


def read_fractions(setting: Model, **given: Given | None) -> dict[str, Range]:
    """By default, whoever has a daytime place meets half of their risk outside the home there."""
    usual = {"work_fraction": worker_share(setting) / 2, "school_fraction": setting.pupil_share / 2}
    values = {name: round(usual[name], 9) if x is None else x for name, x in given.items()}
    ranges = {name: read_range(name, x, 0, 1, linear=True) for name, x in values.items()}
    if (total := sum(each.at() for each in ranges.values())) > 1 + 1e-9:
        cause = Message("{work_fraction:bare} and {school_fraction:bare} add up to {:g}", total)
        raise Refusal(cause, "Lower one, so that they add up to at most 1", kind="conflict")
    return ranges
