"""The table of policies: a row for each measure. Rows with one name form one policy."""

from typing import Any

from ..core.measures import (
    NOTHING,
    RESPONSES,
    SCALES,
    TEAMS,
    Measure,
    check_layers,
    check_measures,
    needs_fit,
    needs_people,
)
from ..core.model import Model, check_model
from ..core.refusals import Refusal, naming
from .cells import FilePath
from .phrases import quoted
from .records import Record, Schema, read_records

_SHARES = ("teleworking_rate", "vaccinate", *SCALES, "found_share")
_EFFECTS = (*_SHARES, "like", *RESPONSES, *TEAMS)
_SCHEMA = Schema(
    name="policy",
    example="policy,start,duration,teleworking_rate",
    numbers=(
        "start",
        "end",
        "duration",
        "vaccinate_over",
        "on_above",
        "off_below",
        "found_after",
        *RESPONSES,
        *TEAMS,
        "rota_days",
    ),
    shares=("trigger", *_SHARES, "compliance"),
    texts=("strategy", "like", "description"),
    askable=tuple(SCALES),
    dates=("start", "end"),
    aliases={"name": "policy", "start day": "start", "end day": "end"}
    | {"start date": "start", "end date": "end"}
    | dict.fromkeys(("note", "notes", "comment", "comments", "remarks"), "description"),
    unique=False,
)
# A row that has one of these names and no measure stands for what every comparison includes.
_BASELINES = {NOTHING.casefold(), "nothing", "none", "baseline", "no measures", "no policy"}
# A larger factor is more likely a percentage that lacks its sign.
_LARGEST_PLAIN_SCALE = 5


def read_policies(path: FilePath, model: Model | None = None) -> dict[str, list[Measure]]:
    """Read the policies of a CSV, TSV or xlsx file, in the file's order, for `compare`.

    The columns are `policy`, any of the fields of `Measure`, and a `description` that is not
    read. `start` and `end` are numbers of days, or dates. With a `model`, measures that do not
    suit it or that contradict each other are refused here, by their row.
    """
    if model is not None:
        check_model(model := getattr(model, "model", model))  # a fit's is the central one
    policies: dict[str, list[Measure]] = {}

    def add(record: Record) -> None:
        if _folded(record.name) in _BASELINES and record.cells.keys().isdisjoint(_EFFECTS):
            return
        _check_name(record.name, policies)
        measure, measures = _measure(record), policies.setdefault(record.name, [])
        if measure in measures:
            raise Refusal(
                "it repeats an earlier row, and would count twice", "Remove one.", kind="repeated"
            )
        measures.append(measure)
        if model is not None:
            with naming(f"measure {len(measures)}"):
                check_layers(model, measure)
            # The others can only be checked against each other once there is a fit.
            if not any(map(needs_fit, measures)):
                check_measures(model, measures)

    read_records(path, _SCHEMA, add)
    if not policies:
        raise Refusal(
            f"{path}: no row has a measure",
            "Add a policy to set against doing nothing.",
            kind="missing",
        )
    return policies


def _folded(name: str) -> str:
    return " ".join(name.casefold().split())


def _check_name(name: str, policies: dict[str, list[Measure]]) -> None:
    if _folded(name) == _folded(NOTHING):
        raise Refusal(
            "this name is kept for having no measures", "Choose another.", kind="conflict"
        )
    if _folded(name) in ("total", "sum"):
        raise Refusal(
            "this looks like a sum of other rows",
            "Remove it, or rename the policy.",
            kind="ambiguous",
        )
    for earlier in policies:
        if earlier != name and _folded(earlier) == _folded(name):
            raise Refusal(
                f"the name is nearly {quoted(earlier)}",
                "Spell both alike if they are one policy, or else rename one.",
                kind="ambiguous",
            )


def _measure(record: Record) -> Measure:
    if record.cells.keys().isdisjoint(_EFFECTS):
        raise Refusal("it has no measure", f"Fill in one of {', '.join(_EFFECTS)}.", kind="missing")
    if "like" in record.cells and not record.cells.keys().isdisjoint(
        ("teleworking_rate", "strategy", *SCALES)
    ):
        raise Refusal(
            "like takes all its effects from a past measure",
            "Give others another row.",
            kind="conflict",
        )
    for column in _SCHEMA.shares:
        value = record.numbers.get(column, 0)
        largest = _LARGEST_PLAIN_SCALE if column in SCALES else 1
        # Nothing is left to do once everybody has been infected.
        doubtful = value > largest or (column, value) == ("trigger", 1)
        if doubtful and column not in record.percentages:
            kind = "a factor" if column in SCALES else "a share"
            raise Refusal(
                f"{column} is {kind}, and {record.cells[column]} would mean {100 * value:,g}%",
                "Write it as 0.4 or as 40%.",
                kind="ambiguous",
            )
    values: dict[str, Any] = {**record.numbers, **record.dates, **record.texts}
    values.pop("description", None)
    if "strategy" in record.texts:
        values["strategy"] = record.texts["strategy"].casefold()
    measure = Measure(**values)
    _check_that_it_acts(measure, [column for column in _EFFECTS if column in record.cells])
    return measure


def _check_that_it_acts(measure: Measure, effects: list[str]) -> None:
    if set(effects) <= {"found_share", *RESPONSES, *TEAMS} and not needs_people(measure):
        cause = f"it has no effect with {effects[-1]} = {getattr(measure, effects[-1]):g}"
        raise Refusal(cause, "Raise that, or remove the row.", kind="missing")
