"""Argument checks, each with a message that tells the caller what to pass instead."""

import math
from collections.abc import Collection, Hashable
from numbers import Real

from .refusals import Message, Option, Refusal


def number(
    name: str, value: object, low: float = 0.0, high: float = math.inf, *, strict: bool = False
) -> float:
    """Return `value` as a finite float from `low` (left out if `strict`) to `high`."""
    if isinstance(value, Real) and not isinstance(value, bool) and abs(value) < 1e308:  # type: ignore[operator]
        real = float(value)
        if low <= real <= high and not (strict and real == low):
            return real
    bounds = []
    if low > -math.inf:
        bounds.append(f" above {low:g}" if strict else f" of at least {low:g}")
    if high < math.inf:
        bounds.append(f" at most {high:g}")
    raise must_be(name, f"a finite number{' and'.join(bounds)}", value)


def integer(name: str, value: object, low: int, high: int | None = None) -> int:
    """Return `value` as an int from `low` to `high`. A whole float such as 1e5 will do."""
    if isinstance(value, Real) and not isinstance(value, bool) and abs(value) < 1e308:  # type: ignore[operator]
        whole = int(value)  # type: ignore[call-overload]
        if whole == value and whole >= low and (high is None or whole <= high):
            return whole
    allowed = f"of at least {low:,}" if high is None else f"from {low:,} to {high:,}"
    raise must_be(name, f"a whole number {allowed}", value)


def choice(name: str, value: object, allowed: Collection[str]) -> str:
    """Return `value` if it is one of `allowed`."""
    if isinstance(value, str) and value in allowed:
        return value
    raise must_be(name, f"one of {', '.join(map(repr, allowed))}", value)


def switch(name: str, value: object) -> None:
    if value is not None and not (isinstance(value, Hashable) and value in (True, False)):
        raise must_be(name, "True or False", value)


def memory(what: str, needed: float, remedy: str) -> None:
    """Refuse `what` if its `needed` bytes exceed the memory that this process may still take."""
    if needed < 1e8:
        return
    from .free_memory import free_memory

    available, where = free_memory()
    if needed > available:
        raise Refusal(
            f"{what} needs {needed / 1e9:,.1f} GB of memory, "
            f"and {available / 1e9:,.1f} GB are free {where}: {remedy}",
            kind="too_large",
        )


def must_be(name: str, wanted: str, value: object) -> Refusal:
    """`name` is that of an argument, or some words such as "the weight of size 3"."""
    subject = Option(name, bare=True) if name.isidentifier() else name
    shown = str(value) if isinstance(value, Real) else repr(value)
    return Refusal(Message("{} must be {}, not {}", subject, wanted, shown), kind="invalid")
