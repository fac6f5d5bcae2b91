"""A target for rotation, checked and put in the order of the variables."""

import itertools
from collections.abc import Mapping
from typing import Any

import numpy as np

from g03._common.checks import real_array
from g03._common.words import listed
from g03._data.frames import aligned, as_frame
from g03._kernel.arguments import Reals

# No loading on the correlation scale comes near this. Other programs mark a free cell by 9 or 999.
_LARGEST_LOADING = 2


def _as_rows(target: Any, labels: list[Any] | None) -> Reals:
    target = aligned("target", target, labels)
    if isinstance(target, Mapping):
        raise ValueError("target is by name, but the variables have no names. Give an array.")
    if frame := as_frame(target):
        try:
            return frame.numbers(list(range(len(frame.names))), [])
        except ValueError as error:
            raise ValueError(str(error).replace("data", "target", 1)) from None
    return real_array("target", target)


def _require_identifying(target: Reals) -> None:
    k = target.shape[1]
    counts = np.sum(~np.isnan(target), axis=0)
    if short := [f"F{j + 1} has {count}" for j, count in enumerate(counts) if count < k - 1]:
        raise ValueError(
            f"target does not determine the rotation: each of {k} factors needs at least {k - 1} "
            f"cells that are not free, but {listed(short)}. Put 0 where a variable should not load."
        )
    for (i, first), (j, second) in itertools.combinations(enumerate(target.T), 2):
        if any(np.array_equal(first, sign * second, equal_nan=True) for sign in (1, -1)):
            raise ValueError(
                f"target does not determine the rotation: it asks the same of F{i + 1} and "
                f"F{j + 1}. Give each factor its own pattern."
            )
    empty = np.flatnonzero((target == 0).all(axis=0))
    if empty.size:
        j = empty[0]
        raise ValueError(
            f"target is 0 for every variable on F{j + 1}. Free the cells that should load, by NaN."
        )


def checked_target(target: Any, labels: list[Any] | None, p: int, k: int) -> Reals:
    rows = np.array(_as_rows(target, labels), dtype=float)
    if k == 1 and rows.ndim == 1:
        rows = rows[:, None]
    if rows.shape != (p, k):
        raise ValueError(
            f"target must have a row for each of {p} variables and a column for each of {k} "
            f"factors, but has shape {rows.shape}"
        )
    too_large = np.argwhere(np.abs(rows) > _LARGEST_LOADING)
    if too_large.size:
        i, j = too_large[0]
        raise ValueError(
            f"target is {rows[i, j]:g} for {labels[i] if labels else f'x{i + 1}'} on F{j + 1}, "
            "which is no loading on the correlation scale. A free cell is NaN."
        )
    _require_identifying(rows)
    return rows
