"""What g03 says of a user's data: notes, warnings and errors.

A note holds what was seen, and the options that overrule or mend it. Python and the command spell
those differently, and each lacks some of the other's, so each words the note for itself.
"""

from __future__ import annotations

import enum
import inspect
import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple

from g03._common.words import printable


class DataWarning(UserWarning):
    """The data may not be what they were taken for. They were analysed as they are."""


class ConvergenceWarning(UserWarning):
    """An iteration ended before it reached its accuracy. The results are the best found."""


class Caller(enum.Enum):
    PYTHON = enum.auto()
    COMMAND = enum.auto()


class Option(NamedTuple):
    name: str
    value: str

    def spelt(self, caller: Caller) -> str:
        if caller is Caller.PYTHON:
            return f"{self.name}={self.value!r}"
        return f"--{self.name} {self.value}"


ML, MINRES = Option("method", "ml"), Option("method", "minres")
LISTWISE, PAIRWISE = Option("missing", "listwise"), Option("missing", "pairwise")
FIML = Option("missing", "fiml")
POLYCHORIC, MIXED = Option("correlation", "polychoric"), Option("correlation", "mixed")


class Advice:
    """A sentence with {} for each option. `only` is for what the other caller cannot do."""

    def __init__(self, sentence: str, *options: Option, only: Caller | None = None) -> None:
        self.sentence, self.options, self.only = sentence, options, only

    def worded(self, caller: Caller) -> str:
        if self.only not in (None, caller):
            return ""
        if not self.options:  # it may then quote braces from the data
            return self.sentence
        return self.sentence.format(*(option.spelt(caller) for option in self.options))


def in_python(sentence: str) -> Advice:
    return Advice(sentence, only=Caller.PYTHON)


def in_command(sentence: str) -> Advice:
    return Advice(sentence, only=Caller.COMMAND)


class Note(str):
    """As a string it is Python's wording, so it serves wherever a message does.

    Its parts are what was seen, as text; advice; and other notes. `columns` are those it is about.
    """

    parts: tuple[str | Advice, ...]
    columns: Sequence[Any]

    def __new__(cls, *parts: str | Advice, columns: Sequence[Any] = ()) -> Note:
        note = super().__new__(cls, _joined(parts, Caller.PYTHON))
        note.parts, note.columns = parts, columns
        return note

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        """Pickled as its text, so that this class is no part of a stored format."""
        return str, (str(self),)


def _joined(parts: Sequence[str | Advice], caller: Caller) -> str:
    return " ".join(filter(None, (worded(part, caller) for part in parts)))


def worded(message: object, caller: Caller) -> str:
    """Any note, advice, warning or error, in that caller's words."""
    if isinstance(message, Exception) and len(message.args) == 1:
        message = message.args[0]
    if isinstance(message, Note):
        return _joined(message.parts, caller)
    return printable(message.worded(caller) if isinstance(message, Advice) else message)


class FileError(ValueError):
    """Something wrong in a user's file, at a line if that is known, or in the options for it."""

    def __init__(self, line: int | None, problem: str) -> None:
        super().__init__(Note(f"line {line}:", problem) if line else problem)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (None, str(self))


def warn(message: str, kind: type[Warning] = DataWarning) -> None:
    """Blames the line that called g03, however deep the doubt arose."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "g03":
        frame, level = frame.f_back, level + 1
    warnings.warn(kind(message), stacklevel=level)


class Notes:
    """What was left out, assumed or doubted, each once. A doubt is also a warning, unless quiet."""

    def __init__(self, is_quiet: bool = False, caller: Caller = Caller.PYTHON) -> None:
        self.caller = caller
        self.all: list[str] = []
        self.doubts: list[str] = []
        self._is_quiet = is_quiet

    def add(self, note: str) -> None:
        if note not in self.all:
            self.all.append(note)

    def doubt(self, note: str) -> None:
        if note in self.doubts:
            return
        self.add(note)
        self.doubts.append(note)
        if not self._is_quiet:
            warn(note)

    def extend(self, other: Notes) -> None:
        for note in other.all:
            if note in other.doubts:
                self.doubt(note)
            else:
                self.add(note)

    def texts(self, *others: str) -> list[str]:
        """These and any others, as plain strings in the caller's words."""
        return [worded(note, self.caller) for note in (*self.all, *others)]

    @property
    def doubted_columns(self) -> set[Any]:
        return {name for note in self.doubts if isinstance(note, Note) for name in note.columns}
