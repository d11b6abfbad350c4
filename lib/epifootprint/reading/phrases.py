"""Values, lists and flags as messages show them."""

import shlex
from collections.abc import Iterable, Mapping
from typing import Any


def flag(name: str) -> str:
    return "--class" if name == "classes" else "--" + name.replace("_", "-")


def as_flags(options: Mapping[str, Any]) -> str:
    """`options` as they are typed in a shell."""
    words = []
    for name, value in options.items():
        if isinstance(value, Mapping):
            for column, wanted in value.items():
                for each in wanted if isinstance(wanted, list) else [wanted]:
                    words += [flag(name), f"{column}={each}"]
        elif value is not None:
            words += [flag(name), str(value)]
    return shlex.join(words)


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
