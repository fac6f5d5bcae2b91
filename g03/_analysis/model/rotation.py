"""The kernel's calls on rotated factors: to find them, to find them again, and for their errors."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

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
_NO_ERRORS = {
    lib.G03_MODEL_UNIDENTIFIED: "the model is not identified",
    lib.G03_ROTATION_UNSTEADY: "the least change in the data could turn the factors",
}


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


def _by_columns(a: Reals) -> Any:
    return pointer(np.ascontiguousarray(a.swapaxes(-1, -2)))


def _stored(criterion: Criterion) -> tuple[Any, ...]:
    kind = ROTATIONS.get(criterion.kind, lib.G03_UNROTATED)
    target = pointer(None) if criterion.target is None else _by_columns(criterion.target)
    return kind, criterion.normalize, criterion.power, criterion.starts, criterion.seed, target


def _room_for(loadings: Reals) -> tuple[Factors, tuple[Any, ...]]:
    """Factors whose rotation and correlations are yet to be written, and the kernel's view."""
    k = loadings.shape[-1]
    transposed, correlations = np.empty((2, *loadings.shape[:-2], k, k))
    stored = _by_columns(loadings), output_pointer(transposed), output_pointer(correlations)
    return Factors(loadings, transposed.swapaxes(-1, -2), correlations), stored


def rotate(loadings: Reals, criterion: Criterion) -> tuple[Factors, bool]:
    """The rotated factors, and whether the rotation converged."""
    factors, stored = _room_for(loadings)
    usable = (lib.G03_ROTATION_UNFINISHED, *_REFUSALS)
    status = run(lib.g03_rotate_run, *loadings.shape, _stored(criterion), stored, usable=usable)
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
        _stored(criterion),
        tuple(map(_by_columns, model)),
        len(stack),
        stored,
        output_pointer(is_rotated, "bool[]"),
    )
    return factors, is_rotated


class Errors(NamedTuple):
    loadings: Reals
    correlations: Reals
    why_none: str
    """Empty, unless they are all NaN."""


def errors_of(factors: Factors, criterion: Criterion, psi: Reals, lower: float, n: float) -> Errors:
    p, k = factors.loadings.shape
    transposed, correlations = np.empty((k, p)), np.empty((k, k))
    status = run(
        lib.g03_loading_errors_run,
        p,
        k,
        _stored(criterion),
        tuple(map(_by_columns, factors)),
        pointer(np.ascontiguousarray(psi)),
        lower,
        n,
        output_pointer(transposed),
        output_pointer(correlations),
        usable=tuple(_NO_ERRORS),
    )
    return Errors(np.ascontiguousarray(transposed.T), correlations, _NO_ERRORS.get(status, ""))
