"""Warnings and notes: lines of text that have a kind, so that no code depends on their words."""

from collections.abc import Iterable
from typing import Any, Literal

from .refusals import Message, Wording, worded

# docs/library.md has the same list.
Topic = Literal[
    "reading",  # how a file was read
    "assumed",  # an assumption that the user should check
    "left_out",  # rows or counts that were not used
    "added_up",  # rows or series that were added up
    "not_exponential",  # counts that do not grow or fall steadily
    "outlier",  # one count far from the others
    "few_counts",  # too few counts to tell an effect, of weekdays or of a recent measure
    "unidentified",  # a quantity that the data cannot tell for another reason
    "misfit",  # data that the model, or a range that was given, does not meet
    "origin",  # what the rates of a model were fitted to
    "no_outbreak",  # a comparison in which there is nothing to avert
    "few_runs",  # too few outbreaks or members for an interval
    "died_out",  # most runs end early by chance
    "early_measure",  # a measure that begins among few cases
    "never_began",  # a measure that no run reached
    "at_once",  # a vaccination whose row has an end, which does not spread it
    "lifted",  # a past measure that ends before the horizon
    "over_capacity",  # more beds are held on day 0 than the capacity
    "skewed",  # means that rest on a few large epidemics
    "imports",  # imported cases that matter beside the counts
    "extinction",  # the disease dies out, and could come back
    "unfinished",  # an epidemic goes on at the horizon
    "saved",  # a line from a saved file, which keeps only the words
]


class Note(Message):
    """A warning or a note. It is a `str`, and `kind` says what it is about.

    >>> Note("left_out", "row 3 is a total.").kind
    'left_out'
    """

    kind: Topic

    def __new__(cls, kind: Topic, text: str) -> "Note":
        """`text` is plain, or a `Message` if it names options."""
        note = str.__new__(cls, text)
        note.kind, note.parts = kind, Message("{}", text).parts
        return note

    def __reduce__(self) -> tuple[Any, ...]:
        return Note, (self.kind, Message("{}", self))

    def worded(self, word: Wording) -> "Note":
        return Note(self.kind, worded(self, word))

    def about(self, subject: object) -> "Note":
        """With `subject`, such as a file or a layer, in front."""
        return Note(self.kind, Message("{}: {}", subject, self))


def as_notes(lines: Iterable[str]) -> tuple[Note, ...]:
    """A line that has only its words, from a file or from the user, gets the kind "saved"."""
    return tuple(line if isinstance(line, Note) else Note("saved", line) for line in lines)
