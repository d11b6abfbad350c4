"""The article's eleven scenarios (table B1)."""

from typing import Any

from . import checks
from .model import Model
from .sizes import REFERENCE_HOUSEHOLDS, REFERENCE_WORKPLACES

# λ_H, λ_W and β_G. The article prints too few digits of λ_W, so these are the values that give its
# R_I and p_W (docs/departures.md).
_RATES = {
    "1": (11.852, 0.00911, 1.000),
    "2": (11.443, 0.01968, 1.750),
    "3": (0.376, 0.01008, 0.199),
    "4": (0.356, 0.00996, 2.555),
    "5": (0.451, 0.02865, 1.693),
    "6": (0.653, 0.01170, 0.421),
    "7": (0.094, 0.00425, 1.178),
    "8": (0.730, 0.01348, 0.313),
    "9": (0.404, 0.01157, 0.220),
    "10": (0.196, 0.00736, 0.519),
    "11": (0.309, 0.01615, 0.074),
}


def scenario(number: int | str, **changes: Any) -> Model:
    """One of the article's scenarios, 1 to 11, on the reference sizes and with γ = 1.

    `changes` are fields of `Model`. For example, `scenario(6, mu=0.5)` has a latent period.
    """
    if str(number) not in _RATES:
        raise checks.must_be("scenario", f"one of the article's, 1 to {len(_RATES)}", number)
    rates = dict(zip(("lambda_h", "lambda_w", "beta_g"), _RATES[str(number)], strict=True))
    sizes = {"households": REFERENCE_HOUSEHOLDS, "workplaces": REFERENCE_WORKPLACES}
    return Model(**sizes | rates | changes)  # type: ignore[arg-type]
