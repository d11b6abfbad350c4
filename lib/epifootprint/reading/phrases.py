"""Values, lists and flags as messages show them."""

import shlex
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from ..core.refusals import worded


def flag(name: str) -> str:
    return "--class" if name == "classes" else "--" + name.replace("_", "-")


def with_flags(message: str) -> str:
    """A message of the library, with a flag for each option that it names."""
    return worded(message, lambda option: flag(option.name))


def as_flags(options: Mapping[str, Any]) -> str:
    """`options` as they are typed in a shell."""
    words = []
    for name, value in options.items():
        if isinstance(value, Mapping):
            for column, wanted in value.items():
                for each in wanted if isinstance(wanted, list) else [wanted]:
                    words += [flag(name), f"{column}={each}"]
        elif isinstance(value, bool):
            words.append(flag(name if value else f"no_{name}"))
        elif value is not None:
            words += [flag(name), str(value)]
    return shlex.join(words)


def quoted(text: str, most: int = 60) -> str:
    """`text` in quotes, on one line and short enough for a message."""
    line = " ".join(text.split())
    return repr(line if len(line) <= most else line[: most - 1] + "…")


def rounded(value: float, digits: int = 3) -> str:
    """With so many significant digits, and never with an exponent: 0.0123 or 1,230,000."""
    return f"{Decimal(f'{value:z.{digits}g}'):,f}".replace("-", "−")


def percent(share: float) -> str:
    return f"{rounded(100 * share)}\N{NO-BREAK SPACE}%"


def listed(items: Iterable[object], most: int = 12) -> str:
    """The items as "a, b and c", cut short after `most`."""
    texts = [str(item) for item in items]
    if len(texts) > most:
        texts[most:] = [f"{len(texts) - most:,} more"]
    return " and ".join(filter(None, [", ".join(texts[:-1]), *texts[-1:]]))
