"""Refusals of bad input, which each front end words in its own way.

Python has the argument `day_first`, and the command has the flag `--day-first`. So a message keeps
the options that it names apart from its text, and nobody has to search the text for them.
"""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from string import Formatter
from typing import Any, Literal, NamedTuple

# What is wrong, for code to act on. docs/library.md has the same list.
Fault = Literal[
    "invalid",  # a value of the wrong type or form, or not among those allowed
    "missing",  # an argument, a key, a column or a cell that is needed
    "unknown",  # a key, a column or a label that matches none of those that exist
    "repeated",  # the same thing twice
    "conflict",  # two things that do not go together
    "ambiguous",  # several readings, among which the user must choose
    "unsuitable",  # a file or a column that holds something other than what is asked for
    "incomplete",  # a table of which a part seems to be missing
    "unreadable",  # a file that is absent, or in a format that cannot be read
    "damaged",  # a file that was cut short or altered after it was written
    "unwritable",  # an output that exists already, or that cannot be written
    "too_little",  # too few data, or too small a sample, for an answer
    "too_large",  # beyond a limit, or beyond the memory
    "out_of_reach",  # a target that no model meets
    "misfit",  # counts that the model cannot follow
    "needs_fit",  # something that only a fit with a population can give
    "no_method",  # a model for which theory has no method
]


class Option(NamedTuple):
    """An option in a message. Python says "the option where" or, if `bare`, only "where"."""

    name: str
    bare: bool = False

    def __str__(self) -> str:
        return self.name if self.bare else f"the option {self.name}"


class Message(str):
    """Text that names options, worded for Python.

    In the template, `{where}` is an option, `{gamma:bare}` a bare one, and each `{}` takes one of
    the `values`. Users' text must be a value, and never part of the template.

    >>> Message("Choose {} with {where}.", "a row")
    'Choose a row with the option where.'
    """

    parts: tuple[str | Option, ...]

    def __new__(cls, template: str, *values: object) -> "Message":
        parts: list[str | Option] = []
        remaining = iter(values)
        for text, name, style, _ in Formatter().parse(template):
            parts.append(text)
            if name is not None:
                value = Option(name, style == "bare") if name else next(remaining)
                if isinstance(value, Message):
                    parts += value.parts
                else:
                    parts.append(value if isinstance(value, Option) else format(value, style or ""))
        message = super().__new__(cls, "".join(map(str, parts)))
        message.parts = tuple(filter(None, parts))
        return message

    def __reduce__(self) -> tuple[Any, ...]:
        return Message, ("{}" * len(self.parts), *self.parts)


Wording = Callable[[Option], Option | str]


def worded(text: str, word: Wording) -> Message:
    """`text`, with what `word` makes of each option that it names."""
    parts = Message("{}", text).parts
    return Message("{}" * len(parts), *(word(p) if isinstance(p, Option) else p for p in parts))


def options_in(text: str) -> list[str]:
    return [part.name for part in Message("{}", text).parts if isinstance(part, Option)]


class Question(NamedTuple):
    """A choice that is the user's.

    Attributes:
        hints: the values to choose among, each with what helps to choose. If there are none, the
            user is to give a value of their own.
        key: for an option that is a mapping, such as `where`, the key that needs a value.
    """

    option: str
    hints: Mapping[Any, str]
    key: str | None = None

    def answer(self, value: Any) -> dict[str, Any]:
        """The keyword argument that gives this value."""
        return {self.option: value if self.key is None else {self.key: value}}


class Refusal(ValueError):
    """Bad input, with its cause and the options that get past it.

    Attributes:
        cause: what is wrong.
        remedy: what to do about it, in whole sentences.
        example: keyword arguments that get past it, if they are certain. None leaves one out.
        questions: the choices that get past it otherwise.
        kind: the kind of fault, such as "missing" or "ambiguous", whatever the wording.
    """

    def __init__(
        self,
        cause: str,
        remedy: str = "",
        example: Mapping[str, Any] | None = None,
        *,
        kind: Fault = "invalid",
        questions: Iterable[Question] = (),
    ):
        super().__init__(cause, remedy, example)
        self.cause, self.remedy, self.example, self.kind = cause, remedy, dict(example or {}), kind
        self.questions = tuple(questions)

    @property
    def options(self) -> tuple[str, ...]:
        """The names of the arguments that the remedy asks for."""
        return tuple(dict.fromkeys([*options_in(self.remedy), *self.example]))

    def __str__(self) -> str:
        return in_words(self, lambda option: option, _as_keywords)


def templates(refusal: Refusal) -> list[dict[str, Any]]:
    """Each way to answer its questions, with a placeholder for the value to choose."""
    found: list[dict[str, Any]] = []
    mappings: dict[str, dict[str, str]] = {}
    for question in refusal.questions:
        if question.key is not None:
            mappings.setdefault(question.option, {})[question.key] = "VALUE"
        elif True not in question.hints:
            found.append(question.answer("VALUE"))
        elif False in question.hints:  # a switch that stood alone would read as advice
            found += map(question.answer, question.hints)
    return [*filter(None, [mappings]), *found]


def in_words(refusal: Refusal, word: Wording, spell: Callable[[Mapping[str, Any]], str]) -> str:
    """The whole message, for a front end that has its own `word` and its way to `spell` options."""
    text = ". ".join(worded(text, word) for text in (refusal.cause, refusal.remedy) if text)
    if example := spell(refusal.example):
        return f"{text} For example, add `{example}`."
    forms = " or ".join(f"`{spell(each)}`" for each in templates(refusal))
    return f"{text} Add {forms}." if forms else text


def _as_keywords(options: Mapping[str, Any]) -> str:
    return ", ".join(f"{name}={_literal(x)}" for name, x in options.items() if x is not None)


def _literal(value: object) -> str:
    return str(value) if isinstance(value, bool) else json.dumps(value, ensure_ascii=False)


def renaming(names: Mapping[str, str]) -> Wording:
    return lambda option: option._replace(name=names.get(option.name, option.name))


@contextmanager
def renamed(names: Mapping[str, str]) -> Iterator[None]:
    """For a caller that has other `names` for some options of the functions in the block."""
    try:
        yield
    except Refusal as error:
        cause, remedy = (worded(text, renaming(names)) for text in (error.cause, error.remedy))
        example = {names.get(name, name): value for name, value in error.example.items()}
        questions = [x._replace(option=names.get(x.option, x.option)) for x in error.questions]
        raise Refusal(cause, remedy, example, kind=error.kind, questions=questions) from None


@contextmanager
def naming(subject: object) -> Iterator[None]:
    """Put `subject`, such as a file or a row, in front of the message of any `Refusal`.

    A bare name is then one of the subject's own keys or columns, and no longer an option.
    """
    try:
        yield
    except Refusal as error:
        cause = worded(error.cause, lambda option: option.name if option.bare else option)
        named = Message("{}: {}", subject, cause)
        raise Refusal(
            named, error.remedy, error.example, kind=error.kind, questions=error.questions
        ) from None
