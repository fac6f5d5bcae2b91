"""The conventions of `naginterfaces`, which `g03.mv` and `g03.correg` share.

The routine decides what is wrong, and whether an argument is read at all. This module gives its
refusal a class, and the names that the Python function has for the arguments.
"""

from __future__ import annotations

import ctypes
import re
import warnings
from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from g03._kernel.arguments import Reals, as_reals, integer, letter, real
from g03._kernel.call import Silent
from g03._kernel.host import writing_to
from g03._routines.nag_utils import (
    FileObjManager,
    NagAlgorithmicWarning,
    NagException,
    NagShapeAndTypeError,
    NagShapeError,
    NagTypeAndValueError,
    NagTypeError,
    NagValueError,
    NagWarning,
)

_Result = TypeVar("_Result")

# How a routine's message names an argument. A capital in quotes is an option's value.
_MENTION = re.compile(r"(?<!')\b[A-Z]+\b|weights")
_RAGGED = "{} must be a rectangular array, but its rows differ in length"


def as_integer(name: str, value: Any) -> int:
    if isinstance(value, ctypes.c_int64):  # which is utils.EngineIntCType
        return value.value
    try:
        return integer(name, value)
    except TypeError as error:
        raise NagTypeError(str(error), 1) from None


def as_real(name: str, value: Any) -> float:
    try:
        return real(name, value)
    except TypeError as error:
        raise NagTypeError(str(error), 1) from None
    except ValueError as error:
        raise NagTypeAndValueError(f"{name} must be a real number: {error}", 1) from None


def as_array(name: str, value: Any, ragged: type[NagShapeError] = NagShapeError) -> Reals:
    try:
        return as_reals(value)
    except TypeError as error:
        raise NagTypeError(f"{name} must be an array of numbers: {error}", 1) from None
    except (ValueError, OverflowError) as error:
        if isinstance(error, ValueError) and isinstance(value, list | tuple | np.ndarray):
            raise ragged(_RAGGED.format(name), 1) from None
        raise NagTypeAndValueError(f"{name} must be an array of numbers: {error}", 1) from None


def as_matrix(name: str, value: ArrayLike | None, shape: tuple[int, ...] | None = None) -> Reals:
    if value is None:
        raise NagTypeAndValueError(f"{name} must be an array, not None", 1)
    a = as_array(name, value)
    if a.ndim != 2 or a.shape != (shape or a.shape):
        wanted = f"shape {shape}" if shape else "two dimensions"
        raise NagShapeError(f"{name} must have {wanted}, but has shape {a.shape}", 1)
    return a


def is_given(name: str, value: ArrayLike | None) -> bool:
    """An empty array counts as none."""
    try:
        return value is not None and np.size(value) != 0
    except ValueError:
        raise NagShapeError(_RAGGED.format(name), 1) from None


def is_option(value: object, upper_case: str) -> bool:
    return chr(letter(value)).upper() == upper_case


def new_matrix(rows: int, cols: int) -> Reals:
    return np.empty((rows, cols), order="F")


class Entry(Silent):
    """The IFAIL of one call of a function, which turns the outcome into NAG's classes.

    `given` is the function's arguments. `aliases` says, for each argument that only the routine
    has, where the function takes it from.
    """

    def __init__(self, function: str, given: Mapping[str, Any], **aliases: str) -> None:
        self._function, self._given, self._aliases = function, dict(given), aliases

    def output_to(self, io_manager: object) -> AbstractContextManager[None]:
        """Any other object, such as the manager of NAG's own package, is ignored."""
        if isinstance(io_manager, FileObjManager):
            return writing_to(partial(io_manager._write, self._function))
        return nullcontext()

    def refusal(self, name: str, error: Exception) -> NagException:
        if isinstance(error, ValueError):
            return NagShapeError(str(error), 1)
        if self._given[name] is None:
            return NagTypeError(f"{name} must be an array, not None", 1)
        a = as_array(name, self._given[name], ragged=NagShapeAndTypeError)
        if a.ndim > 2:
            return NagShapeAndTypeError(f"{name} has too many dimensions: shape {a.shape}", 1)
        return NagTypeError(f"{name} must hold whole numbers", 1)

    def finish(
        self, ifail: int, result: _Result, usable: tuple[int, ...] = (), **sizes: int | None
    ) -> _Result:
        """`sizes` has the elements due in each array that another sizes: None if it is not read."""
        if ifail and ifail not in usable:
            raise self._failure(ifail)
        if ifail:
            warnings.warn(NagAlgorithmicWarning(self._report(ifail), ifail, result), stacklevel=3)
        for name, size in sizes.items():
            # A routine reads a part of a larger array. Callers rely on that, so it is no error.
            if size is not None and (a := as_reals(self._given[name])).size > size:
                message = (
                    f"{self._function}: {name} has shape {a.shape}, but the other arguments call "
                    f"for {size} elements. Its last rows or columns are ignored."
                )
                warnings.warn(NagWarning(message, ifail, result), stacklevel=3)
        return result

    def _report(self, ifail: int) -> str:
        return f"{self._function}, errno {ifail}: {' '.join(self.message.splitlines())}"

    def _failure(self, ifail: int) -> NagException:
        """The first argument that the routine's message names is the one at fault."""
        spelling = {name.upper(): name for name in self._given} | {"weights": "wt"} | self._aliases
        words = _MENTION.findall(self.message)
        names = list(dict.fromkeys(spelling[word] for word in words if word in spelling))
        if not names:
            return NagValueError(self._report(ifail), ifail)
        message = f"{self._report(ifail)} Arguments concerned: {', '.join(names)}."
        if ".shape" in names[0]:
            return NagShapeError(message, ifail)
        value = self._given[names[0]]
        # The routine shows an option that is not a string as '?'.
        if value is None or ("'?'" in self.message and not isinstance(value, str | bytes)):
            message += f" The type of {names[0]} is {type(value).__name__}."
            return NagTypeAndValueError(message, ifail)
        return NagValueError(message, ifail)
