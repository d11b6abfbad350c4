"""The digest by which a saved ensemble notices that its model was edited."""

import hashlib
import json
from dataclasses import fields
from typing import Any

from ..core.model import Model
from ..core.sizes import Sizes

_PREFIX, _FIRST_PREFIX = "fields-", "sha256-"
# Saved files depend on these names and on their order, whatever fields `Model` has.
_FIRST_FIELDS = (
    *("households", "workplaces", "lambda_h", "lambda_w", "beta_g", "gamma", "mu", "period_shape"),
    *("infection_exponent", "schools", "lambda_s", "pupil_share", "no_place_share"),
    *("household_dilution", "immune_share"),
)


def digest_of(model: Model) -> str:
    """Nothing is rounded, since a saved model keeps every digit of its rates and its sizes."""
    return _PREFIX + _hashed(json.dumps(_set_fields(model), sort_keys=True, default=dict))


def matches(digest: str, model: Model) -> bool:
    if digest.startswith(_FIRST_PREFIX):
        return digest == _first_digest(model) and _set_fields(model).keys() <= set(_FIRST_FIELDS)
    return digest == digest_of(model)


def _set_fields(model: Model) -> dict[str, Any]:
    """Without those at their default, so that a new field of `Model` changes no digest."""
    return {
        each.name: value
        for each in fields(model)
        if (value := getattr(model, each.name)) != each.default
    }


def _first_digest(model: Model) -> str:
    """Read and never written, since it cannot tell the sizes {10: 1} from {4: 1, 8: 1}."""
    values = (getattr(model, name) for name in _FIRST_FIELDS)
    numbers = (x.variance + x.mean if isinstance(x, Sizes) else x or 0 for x in values)
    return _FIRST_PREFIX + _hashed(" ".join(map("{:.8g}".format, numbers)))


def _hashed(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]
