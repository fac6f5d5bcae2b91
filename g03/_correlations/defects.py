"""Why a matrix cannot be analysed, or barely can."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from g03._common.words import named
from g03._correlations.gaps import WIDE_WITH_GAPS, no_variance
from g03._correlations.sample import Sample
from g03._data.tally import resolution
from g03._kernel.arguments import Reals, output_pointer, reals
from g03._kernel.call import run
from g03._kernel.host import ffi, lib

# An eigenvalue below this is no measurement's, however many digits were kept.
_ALL_BUT_ZERO = 2e-6

# Rounding to more than this share of a standard deviation is a rating scale's, and no accident.
_COARSE = 0.15


class Defect(NamedTuple):
    kind: int
    """A g03_defect_kind."""
    smallest: float
    involved: NDArray[np.bool_]
    inverse_trace: float
    """Of the correlation matrix, if that is sound. It bounds the smallest eigenvalue."""


def diagnosis(kind: float, smallest: float, involved: str, is_pairwise: bool = False) -> str:
    """Why a matrix cannot be fitted, and what to do."""
    if kind == lib.G03_CONSTANT:
        return no_variance(involved)
    if kind == lib.G03_DEPENDENT:
        return (
            f"the matrix is singular, because {involved} are linearly dependent. "
            "Leave out one or more of them, or fit with method='minres'."
        )
    if kind != lib.G03_INDEFINITE:
        return "it holds a value that is not finite, or values that differ by more than 1e307"
    start = f"the correlation matrix is indefinite: its smallest eigenvalue is {smallest:.6g}."
    if is_pairwise:
        return (
            f"{start} The pairwise correlations contradict each other, as each comes from other "
            "rows. Use missing='listwise', or fit with method='minres'."
        )
    return f"{start} Pairwise and tetrachoric correlations can be so. Fit with method='minres'."


def describe(sample: Sample, defect: Defect) -> str:
    involved = named(sample.variables, defect.involved)
    if sample.ordinal and defect.kind in (lib.G03_DEPENDENT, lib.G03_INDEFINITE):
        pushed = sample.ordinal.pushed
        return (
            "the polychoric correlations are singular or indefinite: their smallest eigenvalue is "
            f"{defect.smallest:.3g}. Each comes from its own table, and nothing is smoothed. "
            + (f"Empty cells push {pushed} towards the limit. " if pushed else "")
            + "Fit with method='minres', merge rare values, or leave out items."
        )
    return diagnosis(defect.kind, defect.smallest, involved, sample.is_pairwise)


def examine(s: Reals) -> Defect:
    """For what does not fit the matrix, and so learns nothing of it from the kernel otherwise."""
    involved, found = np.zeros(len(s), dtype=bool), ffi.new("g03_fit_figures *")
    run(
        lib.g03_examine_run,
        len(s),
        reals(s),
        found,
        output_pointer(involved, "bool[]"),
    )
    return Defect(int(found.defect), found.smallest, involved, found.inverse_trace)


def require_enough_rows(sample: Sample, remedy: str) -> None:
    if sample.is_wide or sample.n <= sample.p:
        n = min(sample.n, sample.rows_used) if sample.is_wide else sample.n
        advice = (
            sample.shortage if sample.shortage == WIDE_WITH_GAPS else f"{sample.shortage} {remedy}"
        )
        raise ValueError(
            f"{n:.6g} observations are too few for the matrix of {sample.p} variables, which "
            f"needs more observations than variables. {advice.strip()}".strip()
        )


def correlations(sample: Sample) -> Reals:
    """Of a sample that is not wide."""
    sample.require_saturated()
    scale = np.sqrt(np.maximum(np.diag(sample.values), 0))
    if not scale.all():
        raise ValueError(diagnosis(lib.G03_CONSTANT, 0, named(sample.variables, scale == 0)))
    return np.asarray(sample.values / scale / scale[:, None])


def definite_correlations(sample: Sample) -> Reals:
    require_enough_rows(sample, "")
    defect = examine(sample.values)
    if defect.kind != lib.G03_SOUND:
        raise ValueError(describe(sample, defect))
    warn_if_nearly_singular(sample, defect.inverse_trace)
    return correlations(sample)


def _rounding(sample: Sample) -> Reals:
    """For each variable, the eigenvalue that rounding alone would leave of a dependence."""
    if sample.head is not None and sample.std is not None:
        step = resolution(sample.head) / sample.std
        return np.where(step < _COARSE, 3 * step**2 / 12, 0)
    if sample.std is not None:
        return np.zeros(sample.p)
    step = resolution(sample.values[:3]).min() / np.diag(sample.values)
    return np.where(step <= 0.01, 0.8 * step, 0)


def warn_if_nearly_singular(sample: Sample, inverse_trace: float) -> None:
    if sample.incomplete and not sample.incomplete.saturated.converged:  # which has been said
        return
    if not inverse_trace > 100:  # no rounding that counts explains an eigenvalue above 0.01
        return
    rounding = _rounding(sample)
    if inverse_trace * max(rounding.max(), _ALL_BUT_ZERO) < 1:
        return
    values, vectors = np.linalg.eigh(correlations(sample))
    is_tiny = values < np.maximum(rounding @ vectors**2, _ALL_BUT_ZERO)
    if not is_tiny.any():
        return
    shares = np.sum(vectors[:, is_tiny] ** 2, axis=1)
    # Chance gives a variable outside the dependence a share near the eigenvalue over n.
    chance = 100 * max(values[is_tiny].sum(), 1e-12) / (sample.n if sample.n > 0 else 100)
    involved = named(sample.variables, shares > min(chance, shares.max() / 10))
    sample.doubt(
        f"The variables {involved} are all but linearly dependent: the smallest eigenvalue of the "
        f"correlations is {max(values[0], 0):.0e}, as rounding or smoothing would leave it. The "
        "test of fit then means nothing. Leave out one or more of them."
    )
