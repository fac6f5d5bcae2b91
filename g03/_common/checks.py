"""Checks that the short forms make on what they are given. Each error has a cause and a remedy."""

import math
import numbers
from collections.abc import Collection
from typing import Any

import numpy as np

from g03._kernel.arguments import Reals, as_reals

# Two triangles rounded separately to three decimals differ by no more, as correlations.
ASYMMETRY = 1.001e-3


class ConvergenceWarning(UserWarning):
    """An iteration ended before it reached its accuracy. The results are the best found."""


def real_array(name: str, value: Any) -> Reals:
    try:
        return as_reals(value)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} must be an array of real numbers: {error}") from None


def symmetric(name: str, value: Any) -> Reals:
    """A finite square matrix, with any asymmetry from rounding averaged away."""
    s = real_array(name, value)
    if s.ndim != 2 or s.shape[0] != s.shape[1] or len(s) < 2:
        raise ValueError(
            f"{name} must be a square matrix of two or more variables, but has shape {s.shape}"
        )
    if not np.isfinite(s).all():
        i, j = np.argwhere(~np.isfinite(s))[0]
        raise ValueError(f"{name}[{i}, {j}] is {s[i, j]}; every element must be finite")
    if (s == s.T).all():
        return s
    root = np.sqrt(np.abs(np.diag(s)))
    excess = np.abs(s / 2 - s.T / 2) - ASYMMETRY / 2 * np.outer(root, root)
    if excess.max() > 0:
        i, j = np.unravel_index(np.argmax(excess), s.shape)
        raise ValueError(
            f"{name} is not symmetric: [{i}, {j}] is {s[i, j]:g} but [{j}, {i}] is {s[j, i]:g}. "
            "Fill in both triangles."
        )
    return s / 2 + s.T / 2


def whole_number(name: str, value: Any, least: int) -> int:
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not (is_number and least <= value < 2**63 and value == math.floor(value)):
        raise ValueError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(value)


def checked_workers(workers: Any) -> int | None:
    return None if workers is None else whole_number("workers", workers, 1)


def real_number(name: str, value: Any, least: float) -> float:
    if not (isinstance(value, numbers.Real) and least <= float(value) < 1e300):
        raise ValueError(f"{name} must be a number of at least {least:g}, not {value!r}")
    return float(value)


def fraction(name: str, value: Any, *, zero: bool = False) -> float:
    if not (isinstance(value, numbers.Real) and (0 < float(value) < 1 or (zero and value == 0))):
        raise ValueError(f"{name} must be {'0, or ' * zero}between 0 and 1, not {value!r}")
    return float(value)


def choice(name: str, value: Any, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value.lower() not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")
    return value.lower()
