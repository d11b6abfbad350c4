"""Messages about a file, and the options that get past a refusal."""

import json
import re
import shlex
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any


class OptionNeeded(ValueError):
    """A refusal, with an example of the options that get past it.

    The example is kept apart from the text, since Python and the shell spell it differently.
    """

    def __init__(self, text: str, options: Mapping[str, Any]) -> None:
        super().__init__(text, options)
        self.text, self.options = text, dict(options)

    def __str__(self) -> str:
        keywords = (f"{name}={_literal(value)}" for name, value in self.options.items())
        return f"{self.text} For example, add `{', '.join(keywords)}`."

    @property
    def cause(self) -> str:
        """The text without its last sentence, for a caller that has no options."""
        return self.text[: self.text.rindex(". ", 0, self.text.rindex("the option ")) + 1]

    def for_shell(self) -> str:
        return f"{self.text} For example, add `{as_flags(self.options)}`."

    def renamed(self, names: Mapping[str, str]) -> "OptionNeeded":
        """The same refusal, for a caller that gives its options other `names`."""
        options = {names.get(name, name): value for name, value in self.options.items()}
        return OptionNeeded(with_names(self.text, names), options)


def with_names(text: str, names: Mapping[str, str]) -> str:
    return re.sub(r"(?<=the option )\w+", lambda match: names.get(match[0], match[0]), text)


def _literal(value: object) -> str:
    return str(value) if isinstance(value, bool) else json.dumps(value, ensure_ascii=False)


def as_flags(options: Mapping[str, Any]) -> str:
    """`options` as they are typed in a shell."""
    words = []
    for name, value in options.items():
        flag = name.replace("_", "-")
        if isinstance(value, bool):
            words.append(f"--{flag}" if value else f"--no-{flag}")
        elif isinstance(value, Mapping):
            for column, wanted in value.items():
                for each in wanted if isinstance(wanted, list) else [wanted]:
                    words += [f"--{flag}", f"{column}={each}"]
        elif value is not None:
            words += [f"--{flag}", str(value)]
    return shlex.join(words)


@contextmanager
def naming(subject: object) -> Iterator[None]:
    """Put `subject`, such as a file or a row, in front of the message of any `ValueError`."""
    try:
        yield
    except OptionNeeded as error:
        raise OptionNeeded(f"{subject}: {error.text}", error.options) from None
    except ValueError as error:
        raise ValueError(f"{subject}: {error}") from None


def quoted(text: str, most: int = 60) -> str:
    """`text` in quotes, on one line and short enough for a message."""
    line = " ".join(text.split())
    return repr(line if len(line) <= most else line[: most - 1] + "…")


def listed(items: Iterable[object], most: int = 12) -> str:
    """The items as "a, b and c", cut short after `most`."""
    texts = [str(item) for item in items]
    if len(texts) > most:
        texts[most:] = [f"{len(texts) - most:,} more"]
    return " and ".join(filter(None, [", ".join(texts[:-1]), *texts[-1:]]))
