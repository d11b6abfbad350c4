"""Refusals that leave a choice to the user. They list the file's own values, and pick none."""

from collections.abc import Mapping
from typing import Any

from ..core.refusals import Fault, Message, Option, Question, Refusal
from .phrases import listed, quoted

# How many columns or values a message offers.
MAX_CHOICES = 300
_ALL = "all of them added up, if they do not overlap"


def choice(cause: str, *questions: Question, kind: Fault = "ambiguous", more: str = "") -> Refusal:
    return Refusal(cause, advice(*questions, more=more), kind=kind, questions=questions)


def advice(*questions: Question, more: str = "") -> Message:
    """A sentence for each question, and then `more`."""
    sentences = [*map(_sentence, questions), *filter(None, [more])]
    return Message(" ".join(["{}"] * len(sentences)), *sentences)


def which_value(name: str, hints: Mapping[str, str], may_add: bool) -> Question:
    return Question("where", {**hints, "*": _ALL} if may_add else hints, name)


def _sentence(question: Question) -> Message:
    option, hints = Option(question.option), question.hints
    if True in hints:
        return Message("Set {} if {}.", option, hints[True])
    if question.key is None:
        return Message("Set {} to one of {}.", option, _offered(hints, MAX_CHOICES))
    values = _offered({value: hint for value, hint in hints.items() if hint != _ALL})
    ways = [f"one of {values}"] * bool(values) + [f"'*' for {_ALL}"] * (_ALL in hints.values())
    return Message("With {}, give {} {}.", option, quoted(question.key), ", or ".join(ways))


def _offered(hints: Mapping[Any, str], most: int = MAX_CHOICES // 3) -> str:
    return listed((quoted(x, 200) + f" ({hint})" * bool(hint) for x, hint in hints.items()), most)
