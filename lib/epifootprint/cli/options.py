"""The options that several subcommands share, and the model that they describe."""

import dataclasses
import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import epifootprint as ef

from . import display
from .bundle import article_rates

if TYPE_CHECKING:
    from epifootprint import Model, Sizes

RATES = ("lambda_h", "lambda_w", "beta_g")


def whole_number(text: str) -> int:
    """Counts may be written as 1e5."""
    try:
        return int(text)
    except ValueError:
        pass
    try:
        if float(text).is_integer():
            return int(float(text))
    except ValueError:
        pass
    raise typer.BadParameter(f"{text!r} is not a whole number. Write it as 100000 or 1e5.")


def option(panel: str, help_text: str, metavar: str, **settings: Any) -> Any:
    return typer.Option(help=help_text, metavar=metavar, rich_help_panel=panel, **settings)


Json = Annotated[bool, typer.Option("--json", help="Print one JSON object instead of tables.")]
Counts = Annotated[
    str | None, option("Sizes", "What its weights count: structures or people.", "KIND")
]
MaxSize = Annotated[
    int | None, option("Sizes", "Split its larger structures into this size.", "SIZE")
]
Column = Annotated[str | None, option("Sizes", "Its column of weights, among several.", "NAME")]


@dataclass(frozen=True)
class SizeOptions:
    households: Annotated[
        Path | None, option("Sizes", "A table of household sizes. Default: the article's.", "FILE")
    ] = None
    household_counts: Counts = None
    household_max_size: MaxSize = None
    household_column: Column = None
    workplaces: Annotated[
        Path | None,
        option(
            "Sizes", "A table of workplace sizes. Default: the article's, reconstructed.", "FILE"
        ),
    ] = None
    workplace_counts: Counts = None
    workplace_max_size: MaxSize = None
    workplace_column: Column = None

    def read(self) -> dict[str, "Sizes"]:
        """The `households` and the `workplaces`. How each was read goes to standard error."""
        return {"households": self._layer("household"), "workplaces": self._layer("workplace")}

    def _layer(self, layer: str) -> "Sizes":
        from ..reading.layers import OPTIONS, read_layer

        path = getattr(self, f"{layer}s")
        if path is None:
            if any(getattr(self, f"{layer}_{name}") is not None for name in OPTIONS):
                raise ValueError(f"the --{layer}-… options describe a table: add --{layer}s FILE")
            if layer == "household":
                return ef.REFERENCE_HOUSEHOLDS
            display.note("workplaces: the article's, reconstructed from its mean and variance.")
            return ef.REFERENCE_WORKPLACES
        sizes, reading = read_layer(layer, str(path), self)
        display.note("\n".join(reading))
        return sizes


@dataclass(frozen=True)
class DiseaseOptions:
    gamma: Annotated[float, option("Disease", "One over the mean infectious period.", "RATE")] = 1.0
    mu: Annotated[float | None, option("Disease", "One over the mean latent period.", "RATE")] = (
        None
    )
    period_shape: Annotated[
        float, option("Disease", "The shape of a Gamma infectious period.", "SHAPE")
    ] = 1.0
    infection_exponent: Annotated[
        float, option("Disease", "a in a structure's rate λ·s·i^a.", "A")
    ] = 1.0


@dataclass(frozen=True)
class RateOptions:
    scenario: Annotated[
        str | None, option("Rates", "Start from the rates of the article's scenario 1 to 11.", "N")
    ] = None
    lambda_h: Annotated[float | None, option("Rates", "One-to-one, in households.", "RATE")] = None
    lambda_w: Annotated[float | None, option("Rates", "One-to-one, in workplaces.", "RATE")] = None
    beta_g: Annotated[
        float | None, option("Rates", "One-to-all, in the general population.", "RATE")
    ] = None

    def model(self, sizes: SizeOptions, disease: DiseaseOptions) -> "Model":
        rates = {} if self.scenario is None else article_rates(self.scenario)
        for name in RATES:
            if getattr(self, name) is not None:
                rates[name] = getattr(self, name)
            elif name not in rates:
                raise ValueError(
                    f"--{name.replace('_', '-')} is missing. Give --lambda-h, --lambda-w and "
                    "--beta-g, or --scenario N. `epifootprint calibrate` finds rates from targets"
                )
        arguments: dict[str, Any] = sizes.read() | rates | vars(disease)
        return ef.Model(**arguments)


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Turn each parameter that is one of the dataclasses above into an option per field."""
    own = inspect.signature(command).parameters.values()
    groups: dict[str, Any] = {
        each.name: each.annotation for each in own if dataclasses.is_dataclass(each.annotation)
    }
    flat = [each for each in own if each.name not in groups]
    for group in groups.values():
        flat += inspect.signature(group).parameters.values()

    @functools.wraps(command)
    def grouped(**values: Any) -> None:
        for name, group in groups.items():
            values[name] = group(*(values.pop(field.name) for field in dataclasses.fields(group)))
        command(**values)

    grouped.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    grouped.__annotations__ = {each.name: each.annotation for each in flat}
    return grouped
