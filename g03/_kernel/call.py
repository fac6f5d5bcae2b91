"""A call into the kernel, and the one place where its outcome becomes an exception."""

import re
import threading
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from g03._kernel.arguments import Integers, integer, is_integer_output, why_unusable
from g03._kernel.host import ffi, lib, pending

Ifail = int | Integers

_NO_MEMORY = -999
_OUTCOME = ffi.typeof("g03_outcome *")


class NagError(Exception):
    """A hard failure: a routine that was entered with IFAIL = 0 ended with `ifail`."""

    def __init__(self, routine: str, ifail: int, message: str) -> None:
        super().__init__(routine, ifail, message)
        self.routine = routine
        self.ifail = ifail
        self.message = message

    def __str__(self) -> str:
        return f"{self.routine}: IFAIL = {self.ifail}: {' '.join(self.message.splitlines())}"


class Silent(int):
    """An IFAIL of 1 that keeps the message which it stops from being printed."""

    message = ""

    def __new__(cls, *args: object, **kwargs: object) -> "Silent":  # a subclass may take some
        return super().__new__(cls, 1)

    def refusal(self, name: str, error: Exception) -> Exception:
        """What to raise for an array that is unusable (TypeError) or too small (ValueError)."""
        return error

    def text(self, **names: str) -> str:
        """The message on one line, with the routine's arguments renamed for a short form."""
        text = " ".join(self.message.splitlines()).replace("On entry, ", "")
        text = text.replace("Use ISX to leave", "Leave")
        return re.sub(r"\b[A-Z]+\b", lambda word: names.get(word[0], word[0]), text)

    def raise_for(self, ifail: int, **names: str) -> None:
        if ifail == _NO_MEMORY and "NVAR" not in self.message:
            raise MemoryError(self.message)
        if ifail:
            raise ValueError(self.text(**names))


def entry_ifail(ifail: Any) -> int:
    entry = integer("ifail", ifail)
    if isinstance(ifail, np.ndarray) and not is_integer_output(ifail):
        raise TypeError(why_unusable("ifail", ifail))
    return entry


def call(routine: Callable[..., None], fields: tuple[Any, ...], given: Mapping[str, Any]) -> int:
    """Runs a routine, and returns its exit IFAIL. `given` has the caller's arguments by name."""
    outcome = ffi.new(_OUTCOME)
    routine([fields], entry_ifail(given["ifail"]), outcome)
    return conclude(routine, outcome, given)


def conclude(routine: Callable[..., None], outcome: Any, given: Mapping[str, Any]) -> int:
    """The exit IFAIL of a routine that has run, unless its outcome calls for an exception."""
    if pending and threading.get_ident() in pending:
        raise pending.pop(threading.get_ident())

    ifail = given["ifail"]
    boxed = isinstance(ifail, np.ndarray)
    code: int = outcome.ifail
    verdict = outcome.verdict
    if not (code or verdict or boxed):
        return 0
    if verdict in (lib.G03_BAD_ARRAY, lib.G03_SMALL_ARRAY):
        name = ffi.string(outcome.argument).decode()
        error: Exception
        if verdict == lib.G03_BAD_ARRAY:
            error = TypeError(why_unusable(name, given[name]))
        else:
            error = ValueError(f"{name} {ffi.string(outcome.message).decode()}")
        raise ifail.refusal(name, error) if isinstance(ifail, Silent) else error
    if boxed:
        ifail[...] = code
    elif code and isinstance(ifail, Silent):
        ifail.message = ffi.string(outcome.message).decode()
    if verdict == lib.G03_STOP:
        raise NagError(
            routine.__name__.removesuffix("_run"), code, ffi.string(outcome.message).decode()
        )
    return code


def run(routine: Callable[..., None], *fields: Any, usable: Sequence[int] = ()) -> int:
    entry = Silent()
    ifail = call(routine, fields, {"ifail": entry, "x": None, "weights": None})
    if ifail not in usable:
        entry.raise_for(ifail)
    return ifail
