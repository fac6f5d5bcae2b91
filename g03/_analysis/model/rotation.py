"""Rotated factors: to find them, to find them again, and a target for them."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from g03._common.notes import Note, Notes, in_command, in_python
from g03._common.words import default_names, listed, printable
from g03._data.arrays import numbers_in, real_array
from g03._data.frames import aligned, as_frame
from g03._kernel.arguments import Reals, output_pointer, pointer
from g03._kernel.call import run
from g03._kernel.host import lib

ROTATIONS = {
    "varimax": lib.G03_VARIMAX,
    "quartimax": lib.G03_QUARTIMAX,
    "equamax": lib.G03_EQUAMAX,
    "promax": lib.G03_PROMAX,
    "oblimin": lib.G03_OBLIMIN,
    "geomin": lib.G03_GEOMIN_ROTATION,
    "target": lib.G03_TARGET,
}

_REFUSALS = {
    lib.G03_ROTATION_SINGULAR: (
        "promax makes two factors the same. Use fewer factors, a lower power, or oblimin."
    ),
    lib.G03_ROTATION_UNDETERMINED: (
        "target does not determine the rotation: the variables that one of its columns specifies "
        "do not measure all the other factors. Give each column a cell for every other factor."
    ),
}

# No loading on the correlation scale comes near this. Other programs mark a free cell by 9 or 999.
_LARGEST_LOADING = 2


class Factors(NamedTuple):
    """The pattern is `loadings @ rotation`. Each may be a stack."""

    loadings: Reals
    rotation: Reals
    correlations: Reals


@dataclass(frozen=True, eq=False)
class Criterion:
    """How factors are rotated."""

    kind: str = "none"
    normalize: bool = False
    power: float = 4
    starts: int = 1
    seed: int = 0
    target: Reals | None = None


def by_columns(a: Reals) -> Any:
    return pointer(np.ascontiguousarray(a.swapaxes(-1, -2)))


def stored_criterion(criterion: Criterion) -> tuple[Any, ...]:
    kind = ROTATIONS.get(criterion.kind, lib.G03_UNROTATED)
    target = pointer(None) if criterion.target is None else by_columns(criterion.target)
    return kind, criterion.normalize, criterion.power, criterion.starts, criterion.seed, target


def _room_for(loadings: Reals) -> tuple[Factors, tuple[Any, ...]]:
    """Factors whose rotation and correlations are yet to be written, and the kernel's view."""
    k = loadings.shape[-1]
    transposed, correlations = np.empty((2, *loadings.shape[:-2], k, k))
    stored = by_columns(loadings), output_pointer(transposed), output_pointer(correlations)
    return Factors(loadings, transposed.swapaxes(-1, -2), correlations), stored


def rotate(loadings: Reals, criterion: Criterion) -> tuple[Factors, bool]:
    """The rotated factors, and whether the rotation converged."""
    factors, stored = _room_for(loadings)
    usable = (lib.G03_ROTATION_UNFINISHED, *_REFUSALS)
    status = run(
        lib.g03_rotate_run, *loadings.shape, stored_criterion(criterion), stored, usable=usable
    )
    if status in _REFUSALS:
        raise ValueError(_REFUSALS[status])
    return factors, status == lib.G03_ROTATED


def rotate_like(
    model: Factors, criterion: Criterion, stack: Reals
) -> tuple[Factors, NDArray[np.bool_]]:
    """Other samples' factors, in the model's order and with its signs; and which were found."""
    factors, stored = _room_for(stack)
    is_rotated = np.zeros(len(stack), dtype=bool)
    run(
        lib.g03_rotate_like_run,
        *model.loadings.shape,
        stored_criterion(criterion),
        tuple(map(by_columns, model)),
        len(stack),
        stored,
        output_pointer(is_rotated, "bool[]"),
    )
    return factors, is_rotated


class Errors(NamedTuple):
    """Standard errors. It is pickled inside a `Model`."""

    loadings: Reals
    correlations: Reals
    why_none: str
    """Empty, unless those are all NaN."""
    uniquenesses: Reals | None = None
    """Where they come with those of the loadings."""


def _as_rows(target: Any, labels: list[Any] | None) -> Reals:
    target = aligned("target", target, labels)
    if isinstance(target, Mapping):
        raise ValueError("target is by name, but the variables have no names. Give an array.")
    if frame := as_frame(target):
        return numbers_in("target", frame, list(range(len(frame.names))))[0]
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
        name = printable((labels or default_names(p))[i])
        raise ValueError(
            f"target is {rows[i, j]:g} for {name} on F{j + 1}, which is no loading on the "
            "correlation scale. A free cell is NaN."
        )
    _require_identifying(rows)
    return rows


def warn_of_ones(criterion: Criterion, notes: Notes) -> None:
    """Ones are harmless for a lone factor, and right for rows that are normalised."""
    target = criterion.target
    if target is None or target.shape[1] == 1 or criterion.normalize:
        return
    if (np.abs(target) == 1).any():
        notes.doubt(
            Note(
                "The ones in the target are taken as loadings of 1, and reaching for them distorts "
                "the factor correlations. If they only mark where a variable should load,",
                in_python("put NaN in their place: those cells are then free."),
                in_command("leave those cells empty: they are then free."),
            )
        )
