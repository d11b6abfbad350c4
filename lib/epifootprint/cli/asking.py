"""At a terminal, a choice that is the user's is asked, and the command goes on with the answer."""

import os
import re
import shlex
import sys
from collections.abc import Callable, Mapping
from itertools import count
from typing import Any

from ..core.refusals import Question, Refusal
from ..reading.phrases import as_flags, flag, with_flags
from ..reading.questions import advice
from .display import note

_MOST_LINES = 30
Run = Callable[[list[str]], None]


def can_ask(arguments: list[str]) -> bool:
    at_terminal = all(each and each.isatty() for each in (sys.stdin, sys.stdout, sys.stderr))
    return at_terminal and "--json" not in arguments and arguments[:1] != ["reproduce"]


def run_asking(run: Run, arguments: list[str]) -> None:
    """Run the command, and then print the commands that would have needed no question."""
    commands: list[list[str]] = []
    if _until_answered(run, arguments, commands) != arguments:
        note("\nTo repeat this without the questions:")
        for each in commands:
            note(f"  epifootprint {shlex.join(each)}")


def _until_answered(run: Run, arguments: list[str], commands: list[list[str]]) -> list[str]:
    """Returns the arguments that got through, which also join the `commands`."""
    from ..reading.size_table import NeedsCleanTable

    while True:
        try:
            run(arguments)
        except NeedsCleanTable as refusal:
            names = (f"{refusal.layer}s_clean{n if n > 1 else ''}.csv" for n in count(1))
            clean = next(name for name in names if not os.path.lexists(name))
            note(f"\n{with_flags(refusal.cause)}.")
            if not _agrees(f"Settle how to read it, and save that as {clean}?"):
                raise
            _until_answered(run, ["sizes", "--output", clean, *refusal.arguments], commands)
            options = {f"{refusal.layer}_{x}": None for x in ("counts", "max_size", "column")}
            arguments = _with(arguments, options | {f"{refusal.layer}s": clean})
        except Refusal as refusal:
            answered = _answered(refusal, arguments)
            if answered is None or answered == arguments:
                raise
            arguments = answered
        else:
            commands.append(arguments)
            return arguments


def _answered(refusal: Refusal, arguments: list[str]) -> list[str] | None:
    """The arguments with the user's answer, or None if there is no question or no answer."""
    if not (refusal.questions or refusal.example):
        return None
    note(f"\n{with_flags(refusal.cause)}.")
    if refusal.example:
        note(with_flags(refusal.remedy))
        flags = as_flags(refusal.example)
        agreed = _agrees(f"Add {flags}?" if flags else "Do that?")
        return _with(arguments, refusal.example, replacing=False) if agreed else None
    # The keys of a mapping are asked one by one, since one answer may settle the next.
    key = next((each.key for each in refusal.questions if each.key is not None), None)
    questions = [each for each in refusal.questions if each.key in (None, key)]
    if not questions[0].hints:
        note(with_flags(refusal.remedy))
        typed = _typed(as_flags(questions[0].answer("VALUE")) + ", with the value")
        return _with(arguments, questions[0].answer(typed)) if typed else None
    # What the remedy says besides its questions, such as other flags that may be typed.
    listing = with_flags(advice(*refusal.questions))
    answer = _chosen(questions, with_flags(refusal.remedy).removeprefix(listing).strip())
    if not answer:
        return None
    return _with(arguments, answer) if isinstance(answer, dict) else arguments + answer


def _chosen(questions: list[Question], more: str) -> dict[str, Any] | list[str] | None:
    """The keyword argument of one choice, or flags that the user types in place of any."""
    choices = [(x, value) for x in questions for value in x.hints]
    shown = choices
    while True:
        numbered = _show(shown)
        if more:
            note(more)
        if not (typed := _typed(f"Type {'a number, ' * bool(numbered)}a value or other flags")):
            return None
        named = [x for x in choices if str(x[1]) == typed]
        named = named or [x for x in choices if str(x[1]).casefold() == typed.casefold()]
        if found := numbered.get(typed) or next(iter(named), None):
            return found[0].answer(found[1])
        if typed.startswith("--") and typed != "--help":
            try:
                return shlex.split(typed)
            except ValueError as error:
                note(f"{error}.")
        shown = [x for x in choices if typed.casefold() in f"{x[1]} {x[0].hints[x[1]]}".casefold()]
        note(f"No value is {typed!r}.{' These hold it:' * bool(shown)}")
        shown = shown or choices


def _show(choices: list[tuple[Question, Any]]) -> dict[str, tuple[Question, Any]]:
    """Print the choices. Returns them by their numbers, unless those could be taken for values."""
    shown = choices[:-1][: _MOST_LINES - 1] + choices[-1:]  # the last may be the sum of all
    has_codes = any(re.fullmatch(r"0*\d\d?", str(value)) for _, value in choices)
    for number, (question, value) in enumerate(shown, start=1):
        hint = f"  ({question.hints[value]})" if question.hints[value] else ""
        flags = as_flags(question.answer(value))
        note(_printable(f"{'' if has_codes else number:>3}  {flags}{hint}"))
    if more := len(choices) - len(shown):
        note(f"There are {more:,} more. Type a part of a name to find it.")
    return {} if has_codes else {str(n): each for n, each in enumerate(shown, start=1)}


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _typed(prompt: str) -> str:
    print(f"{prompt} (Enter stops): ", end="", file=sys.stderr, flush=True)
    try:
        return sys.stdin.readline().strip()
    except UnicodeError:
        return _typed("That is not text. Try again")
    except KeyboardInterrupt:
        sys.exit(130)


def _agrees(question: str) -> bool:
    return _typed(f"{question} Type yes").casefold() in ("y", "yes")


def _with(arguments: list[str], options: Mapping[str, Any], *, replacing: bool = True) -> list[str]:
    """The arguments with these options in place of earlier ones. None only removes one.

    Without `replacing`, the values of a mapping such as `where` join those that it has.
    """
    end = arguments.index("--") if "--" in arguments else len(arguments)
    kept = arguments[:end]
    for name, value in options.items():
        if isinstance(value, Mapping):
            for key in value if replacing else ():
                kept = _without(kept, flag(name), f"{key}=")
        elif not isinstance(value, bool):  # of a switch and its opposite, the last holds
            kept = _without(kept, flag(name), "")
    return [*kept, *shlex.split(as_flags(options)), *arguments[end:]]


def _without(arguments: list[str], name: str, start: str) -> list[str]:
    """Without a flag whose value starts so, whether a space or an equals sign parts the two."""
    kept = [each for each in arguments if not each.startswith(f"{name}={start}")]
    for at in reversed(range(len(kept) - 1)):
        if kept[at : at + 1] == [name] and kept[at + 1].startswith(start):
            del kept[at : at + 2]
    return kept
