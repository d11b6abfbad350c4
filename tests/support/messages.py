"""Assertions on what a refusal or a warning means, and not on its words."""

from contextlib import contextmanager

import pytest

import epifootprint as ef
from epifootprint.core.refusals import options_in


@contextmanager
def refused(kind, *named, options=None):
    """The block raises a `Refusal` of this kind, which names these values, files, cells or keys.

    `options`, if given, are exactly the arguments that its remedy asks for.
    """
    with pytest.raises(ef.Refusal) as raised:
        yield raised
    refusal = raised.value
    assert refusal.kind == kind, f"{refusal.kind}: {refusal}"
    assert_names(str(refusal), *named)
    if options is not None:
        assert set(refusal.options) == set(options), refusal


def assert_names(text, *named):
    for value in named:
        assert str(value) in text, f"{value!r} is not named in: {text}"


def kinds(notes):
    return [note.kind for note in notes]


def noted(notes, kind, *named, options=()):
    """The first warning or note of this kind that names these values and at least these options."""
    for note in notes:
        names_all = all(str(value) in note for value in named)
        if note.kind == kind and names_all and set(options) <= set(options_in(note)):
            return note
    found = [(note.kind, str(note)) for note in notes]
    raise AssertionError(f"no note of the kind {kind!r} names {(*named, *options)}: {found}")


@contextmanager
def warned(kind, *named, options=()):
    """The block issues such a warning. Yields the list that then holds all those that it issued."""
    notes = []
    with pytest.warns(UserWarning) as caught:
        yield notes
    notes += [each.message.args[0] for each in caught if each.category is UserWarning]
    noted(notes, kind, *named, options=options)
