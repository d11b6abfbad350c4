"""Scenarios: their rates, and the figures that show them."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

import epifootprint as ef

from .digests import digest
from .variants import Variant, parse_variant

# How many scenarios each figure can show. The other variance figures follow 3-4 or S2.
ROOM_IN_FIGURE = {"3-2": 1000, "3-3": 6, "3-4": 4, "S2": 4, "3-5": 1, "3-6": 1, "4-2": 1, "X5": 2}
SIR = parse_variant("sir")


class Scenario(NamedTuple):
    name: str
    lambda_h: float
    lambda_w: float
    beta_g: float
    gamma: float
    description: str = ""
    position: int = 0  # in the table, which sets its colour and marker

    @property
    def key(self) -> str:
        """What stands for it in paths: a hint of the name, and a digest of the name and rates."""
        return f"{hint_of(self.name) or 'scenario'}-{digest(self.rates_only())}"

    def model(self, households: ef.Sizes, workplaces: ef.Sizes, variant: Variant = SIR) -> ef.Model:
        return ef.Model(
            households=households,
            workplaces=workplaces,
            lambda_h=self.lambda_h,
            lambda_w=self.lambda_w,
            beta_g=self.beta_g,
            gamma=self.gamma,
            mu=variant.mu,
            period_shape=variant.period_shape,
            infection_exponent=variant.infection_exponent,
        )

    def rates_only(self) -> "Scenario":
        """Without what only a figure needs, so that editing that reruns no simulation."""
        return self._replace(description="", position=0)


def hint_of(name: str) -> str:
    """What is left of a name in the letters and digits that any path can hold."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return "-".join(re.findall("[a-z0-9]+", plain.lower()))[:30]


def resolve_scenario(
    row: "ef.ScenarioRow", position: int, households: ef.Sizes, workplaces: ef.Sizes
) -> Scenario:
    """The rates of a row. Targets are met by the SIR model on the study's own sizes."""
    try:
        if not row.targets:
            rates = [row.lambda_h or 0.0, row.lambda_w or 0.0, row.beta_g or 0.0]
        else:
            model = ef.calibrate(households, workplaces, **row.targets)
            # The last digits can differ between machines, and would change every run.
            rates = [float(f"{x:.8g}") for x in (model.lambda_h, model.lambda_w, model.beta_g)]
        scenario = Scenario(
            row.name, rates[0], rates[1], rates[2], row.gamma, row.description, position
        )
        scenario.model(households, workplaces)
    except ef.Refusal as error:
        # A table has no column for the option `nearest`.
        remedy = _NEAREST_BY_COMMAND if "nearest" in error.options else error.remedy
        raise ef.Refusal(f"scenario {row.name!r}: {error.cause}", remedy, kind=error.kind) from None
    return scenario


_NEAREST_BY_COMMAND = "Lower it, or give the rates that `epifootprint calibrate --nearest` finds"


def scenarios_by_figure(rows: Iterable["ef.ScenarioRow"]) -> dict[str, list[str]]:
    """The names that each figure shows: those that ask for it, or else the first that fit."""
    asked: dict[str, list[str]] = {figure: [] for figure in ROOM_IN_FIGURE}
    names = []
    for row in rows:
        names.append(row.name)
        for figure in dict.fromkeys(text.upper().replace(".", "-") for text in row.shown_in):
            if figure not in asked:
                raise ef.Refusal(
                    f"scenario {row.name!r}: shown_in holds {figure!r}",
                    f"Choose among {', '.join(asked)}",
                    kind="unknown",
                )
            asked[figure].append(row.name)

    shown: dict[str, list[str]] = {}
    for figure, room in ROOM_IN_FIGURE.items():
        if len(asked[figure]) > room:
            raise ef.Refusal(
                f"shown_in puts {len(asked[figure])} scenarios in figure {figure}, "
                f"which has room for {room}",
                "Remove it from the others",
                kind="too_large",
            )
        free = [name for name in names if figure != "S2" or name not in shown["3-4"]]
        shown[figure] = asked[figure] or free[:room]
    return shown
