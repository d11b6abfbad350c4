"""What the user says of a size table."""

from collections.abc import Mapping
from dataclasses import dataclass

from ...core.refusals import Message, Question, Refusal
from ..phrases import quoted
from ..spelling.size_classes import Bounds, bounds
from ..table import Table, Where

NAME_THEM = Message("name each row or column of sizes with {classes}, as in 'LABEL=SIZE'")


@dataclass(frozen=True)
class Options:
    """Those of `read_sizes` that say which cells to read."""

    where: Where
    column: str | None
    size_column: str | None
    one_per_row: bool
    classes: dict[str, Bounds]  # by label


def ask_for_classes(cause: str, labels: list[str]) -> Refusal:
    remedy = Message("Give it a size or a class with {classes}. The size 0 leaves it out.")
    questions = [Question("classes", {}, label) for label in labels if label]
    return Refusal(cause, remedy, kind="incomplete", questions=questions)


def checked_classes(classes: object) -> dict[str, Bounds]:
    if not isinstance(classes, Mapping | None):
        raise Refusal(
            f'classes must map labels to sizes, as in {{"B": "2-4"}}, not {classes!r}',
            kind="invalid",
        )
    checked = {}
    for label, size in (classes or {}).items():
        if not (span := bounds(str(size))) or span.low > span.top:
            cause = Message("{classes} gives {} the size {}", quoted(str(label)), repr(size))
            raise Refusal(
                cause, "Write a size or a class, such as 3, 10-19 or 50+.", kind="invalid"
            )
        checked[str(label).strip()] = span
    return checked


def split_where(table: Table, where: Where, size_at: int | None) -> tuple[Where, Where]:
    """The conditions on rows, and those on entries, which wait until the sections are known."""

    def on_entries(name: str) -> bool:
        matches = table.matches(name)
        return matches == [size_at] or (not matches and name in ("size", "section"))

    later = {name: wanted for name, wanted in where.items() if on_entries(name)}
    return {name: wanted for name, wanted in where.items() if name not in later}, later
