"""Variants of the disease, by the names that the config and the result files use."""

import re
from dataclasses import dataclass

from epifootprint.model import MAX_RATE, MAX_SHAPE, MIN_RATE, MIN_SHAPE

_RANGES = {"seir": (MIN_RATE, MAX_RATE), "gamma": (MIN_SHAPE, MAX_SHAPE)}


@dataclass(frozen=True)
class Variant:
    name: str
    label: str
    mu: float | None = None
    period_shape: float = 1.0
    infection_exponent: float = 1.0


def parse_variant(text: str) -> Variant:
    """`sir`, `sublinear`, `seir_<μ>` or `gamma_<shape>`. The name comes back in one spelling."""
    name = text.strip().lower()
    if name == "sir":
        return Variant(name, "SIR")
    if name == "sublinear":
        return Variant(name, "Sublinear rates", infection_exponent=0.5)
    if match := re.fullmatch(r"(seir|gamma)[_ ](\d+\.?\d*|\.\d+)", name):
        family, value = match[1], float(match[2])
        low, high = _RANGES[family]
        if low <= value <= high and (family, value) != ("gamma", 1):
            number = f"{value:.12f}".rstrip("0").rstrip(".")
            if family == "seir":
                return Variant(f"seir_{number}", f"SEIR, μ = {number}", mu=value)
            return Variant(f"gamma_{number}", f"Gamma period, shape {number}", period_shape=value)
    raise ValueError(
        f"{text!r} is not a variant. Write sir, sublinear, seir_<μ> with μ above 0 (seir_0.5), "
        f"or gamma_<shape> with a shape of at least {MIN_SHAPE} other than 1 (gamma_2)"
    )
