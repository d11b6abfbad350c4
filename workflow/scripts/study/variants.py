"""Variants of the disease, by the names that the config and the result files use."""

import re
from dataclasses import dataclass
from typing import Any

import epifootprint as ef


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
        number = f"{value:.12f}".rstrip("0").rstrip(".")
        if family == "seir" and _is_allowed(mu=value):
            return Variant(f"seir_{number}", f"SEIR, μ = {number}", mu=value)
        if family == "gamma" and value != 1 and _is_allowed(period_shape=value):
            return Variant(f"gamma_{number}", f"Gamma period, shape {number}", period_shape=value)
    raise ef.Refusal(
        f"{text!r} is not a variant",
        "Write sir, sublinear, seir_<μ> with μ above 0 (seir_0.5), "
        "or gamma_<shape> with a shape of at least 0.001 other than 1 (gamma_2)",
        kind="invalid",
    )


def _is_allowed(**field: Any) -> bool:
    alone = ef.Sizes({1: 1})
    try:
        ef.Model(households=alone, workplaces=alone, lambda_h=0, lambda_w=0, beta_g=0, **field)
    except ef.Refusal:
        return False
    return True
