"""The flags that describe a model, on top of a saved one."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

import epifootprint as ef

from ..core.notes import Note
from ..core.refusals import Refusal
from ..reading.phrases import with_flags
from . import display
from .options import Column, Counts, MaxSize, flag, option

if TYPE_CHECKING:
    from epifootprint import Model

RATES = ("lambda_h", "lambda_w", "lambda_s", "beta_g")
DISEASE = ("gamma", "mu", "period_shape", "infection_exponent")
POPULATION = ("pupil_share", "no_place_share", "household_dilution", "immune_share")
_LAYERS = ("household", "workplace", "school")
_LARGE = 200  # people who all meet each other


def _table(help_text: str) -> Any:
    return option("Sizes", help_text, "FILE")


class Setting(NamedTuple):
    """What a model has besides its rates."""

    fields: dict[str, Any]  # arguments of `Model`. Those left out have their defaults.
    notes: list[Note]  # on the sizes, each starting with its layer
    saved: "Model | None"


@dataclass(frozen=True)
class SettingOptions:
    """For the commands that find the rates."""

    model: Annotated[
        Path | None, option("Model", "A saved model, which the other flags override.", "FILE")
    ] = None

    gamma: Annotated[
        float | None,
        option(
            "Disease",
            "The recovery rate: 1/4 for a mean infectious period of 4 days. Default: 1.",
            "RATE",
        ),
    ] = None
    mu: Annotated[
        float | None,
        option(
            "Disease",
            "One over the mean latent period: 1/2 for 2 days. Default: inf, for none.",
            "RATE",
        ),
    ] = None
    period_shape: Annotated[
        float | None,
        option(
            "Disease",
            "The shape of a Gamma infectious period. Default: 1, which is exponential.",
            "SHAPE",
        ),
    ] = None
    infection_exponent: Annotated[
        float | None,
        option(
            "Disease",
            "With i cases in a structure, the risk grows as i to this power. Default: 1.",
            "A",
        ),
    ] = None

    pupil_share: Annotated[
        float | None, option("Population", "The share of the population who are pupils.", "SHARE")
    ] = None
    no_place_share: Annotated[
        float | None,
        option(
            "Population", "The share of the population with neither workplace nor school.", "SHARE"
        ),
    ] = None
    household_dilution: Annotated[
        float | None,
        option(
            "Population",
            "Divide the household rate by the number of housemates to this power. Default: 0.",
            "ETA",
        ),
    ] = None
    immune_share: Annotated[
        float | None,
        option("Population", "The share of the population who are immune from the start.", "SHARE"),
    ] = None

    households: Annotated[
        Path | None, _table("A table of household sizes. Default: the article's, which are French.")
    ] = None
    household_counts: Counts = None
    household_max_size: MaxSize = None
    household_column: Column = None
    workplaces: Annotated[
        Path | None, _table("A table of workplace sizes. Default: the article's, reconstructed.")
    ] = None
    workplace_counts: Counts = None
    workplace_max_size: MaxSize = None
    workplace_column: Column = None
    schools: Annotated[Path | None, _table("A table of school or class sizes.")] = None
    school_counts: Counts = None
    school_max_size: MaxSize = None
    school_column: Column = None

    def setting(self, *, keep_rates: bool = False) -> Setting:
        """Read the files. The notes on them go to standard error."""
        from ..reading.model_file import read_saved

        fields: dict[str, Any]
        if self.model is None:
            saved = None
            fields = {"households": ef.REFERENCE_HOUSEHOLDS, "workplaces": ef.REFERENCE_WORKPLACES}
            text = "workplaces: the article's sizes, reconstructed from their mean and variance."
            notes = [Note("assumed", text)]
        else:
            saved, notes, _ = read_saved(self.model)
            fields = {name: value for name, value in vars(saved).items() if name not in RATES}
        setting = Setting(fields, notes, saved)
        if not keep_rates:
            _forget(notes, "rates")
        fields.update(self._given(*DISEASE, *POPULATION))
        if self.mu == float("inf"):
            fields["mu"] = None
        if self.pupil_share == 0 and self.schools is None:
            fields["schools"] = None
            _forget(notes, "schools")
        for layer in _LAYERS:
            self._read_table(layer, setting)
        if fields.get("schools") is None and self.pupil_share:
            raise Refusal(
                "--pupil-share needs the sizes of schools or classes: add --schools FILE, a table "
                "such as config/example/classes.csv",
                kind="missing",
            )
        if self.schools is not None and not fields.get("pupil_share"):
            raise Refusal("--schools needs pupils: add --pupil-share, such as 18%", kind="missing")
        for line in notes:
            display.note(with_flags(line))
        for warning in _doubts(fields):
            display.warn(warning)
        return setting

    def _given(self, *names: str) -> dict[str, Any]:
        return {name: getattr(self, name) for name in names if getattr(self, name) is not None}

    def _read_table(self, layer: str, setting: Setting) -> None:
        path = getattr(self, f"{layer}s")
        options = [getattr(self, f"{layer}_{name}") for name in ("counts", "max_size", "column")]
        if path is not None:
            table = ef.read_size_table(path, *options, layer=layer)
            setting.fields[f"{layer}s"] = table.sizes
            _forget(setting.notes, f"{layer}s")
            setting.notes.extend(table.notes)
        elif any(each is not None for each in options):
            raise Refusal(
                f"the --{layer}-… options describe a table: add --{layer}s FILE", kind="missing"
            )


@dataclass(frozen=True)
class ModelOptions(SettingOptions):
    """For the commands that take the rates."""

    scenario: Annotated[
        str | None,
        option(
            "Rates",
            "Use the article's scenario 1 to 11. Time is then in mean infectious periods.",
            "N",
        ),
    ] = None
    lambda_h: Annotated[
        float | None, option("Rates", "The rate at which a case infects each housemate.", "RATE")
    ] = None
    lambda_w: Annotated[
        float | None, option("Rates", "The rate at which a case infects each colleague.", "RATE")
    ] = None
    lambda_s: Annotated[
        float | None, option("Rates", "The rate at which a case infects each schoolmate.", "RATE")
    ] = None
    beta_g: Annotated[
        float | None,
        option(
            "Rates", "The rate of a case's infectious contacts in the general population.", "RATE"
        ),
    ] = None

    @property
    def has_rates(self) -> bool:
        return bool(self._given("model", "scenario", *RATES))

    def read(self) -> "Model":
        return self.read_with_notes()[0]

    def read_with_notes(self) -> tuple["Model", list[Note]]:
        """The model, and the lines on where it comes from, which go to standard error too."""
        rates: dict[str, Any] = {}
        if self.scenario is not None:
            article = ef.scenario(self.scenario)
            rates = {name: getattr(article, name) for name in RATES if name != "lambda_s"}
        rates |= self._given(*RATES)
        fields, notes, saved = self.setting(keep_rates=not rates)
        needed = [name for name in RATES if name != "lambda_s" or fields.get("schools")]
        if saved is not None:
            kept = [name for name in needed if name != "lambda_s" or saved.schools]
            rates = {name: getattr(saved, name) for name in kept} | rates
        for name in needed:
            if name not in rates:
                remedy = (
                    "Schools need a rate of their own"
                    if name == "lambda_s"
                    else "Give --model FILE, --scenario N, or --lambda-h, --lambda-w and --beta-g"
                )
                raise Refusal(
                    f"{flag(name)} is missing",
                    f"{remedy}. `epifootprint calibrate` finds rates from targets",
                    kind="missing",
                )
        if self.lambda_s and "lambda_s" not in needed:
            raise Refusal(
                "--lambda-s needs schools: add --schools FILE and --pupil-share", kind="missing"
            )
        model = ef.Model(**fields, **rates)
        before = vars(saved or model)
        if changed := [name for name, value in vars(model).items() if value != before[name]]:
            line = Note("assumed", f"Changed since the model was saved: {', '.join(changed)}.")
            notes.append(line)
            display.note(line)
        return model, notes


def _forget(notes: list[Note], subject: str) -> None:
    notes[:] = [line for line in notes if not line.startswith(f"{subject}:")]


def _doubts(fields: dict[str, Any]) -> list[Note]:
    return [
        Note(
            "assumed",
            f"{layer}s hold up to {sizes.max_size:,} people, and the model has each meet all "
            f"the others. That is rarely so, and it is slow to compute. --{layer}s FILE with "
            f"--{layer}-max-size {limit} splits them into groups of {limit}.",
        )
        for layer, limit in zip(_LAYERS, (10, 50, 30), strict=True)
        if (sizes := fields.get(f"{layer}s")) and sizes.max_size > _LARGE
    ]
