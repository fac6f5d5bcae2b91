"""The conventions of `naginterfaces`, which `g03.mv` and `g03.correg` share."""

from __future__ import annotations

import warnings
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from g03._kernel.arguments import Reals, as_reals
from g03._kernel.call import Silent

_Result = TypeVar("_Result")


class NagValueError(ValueError):
    """An exit without results. `errno` is the routine's IFAIL."""

    __module__ = "g03.mv"

    def __init__(self, message: str, errno: int = 0) -> None:
        super().__init__(message)
        self.errno = errno


class NagAlgorithmicWarning(UserWarning):
    """An exit with usable results, which `return_data` also holds. `errno` is the IFAIL."""

    __module__ = "g03.mv"

    def __init__(self, message: str, errno: int = 0, return_data: object = None) -> None:
        super().__init__(message)
        self.errno = errno
        self.return_data = return_data


def as_matrix(name: str, value: ArrayLike, shape: tuple[int, ...] | None = None) -> Reals:
    a = as_reals(value)
    if a.ndim != 2 or a.shape != (shape or a.shape):
        wanted = f"shape {shape}" if shape else "two dimensions"
        raise NagValueError(f"{name} must have {wanted}, but has shape {a.shape}", 1)
    return a


def new_matrix(rows: int, cols: int) -> Reals:
    return np.empty((rows, cols), order="F")


def finish(
    name: str, ifail: int, entry: Silent, result: _Result, usable: tuple[int, ...] = ()
) -> _Result:
    message = f"{name}, errno {ifail}: {' '.join(entry.message.splitlines())}"
    if ifail in usable:
        warnings.warn(NagAlgorithmicWarning(message, ifail, result), stacklevel=3)
    elif ifail:
        raise NagValueError(message, ifail)
    return result


def weight_letter(wt: ArrayLike | None, weighted: str = "W") -> str:
    return "U" if wt is None or np.size(wt) == 0 else weighted
