"""`g03.glb`: lower bounds to the reliability of a sum."""

import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from g03._data.checks import ConvergenceWarning, fraction, symmetric, whole_number
from g03._kernel.arguments import (
    Reals,
)
from g03._kernel.call import Silent
from g03._routines.mintrace import g03_mintrace


@dataclass(frozen=True, eq=False)
class Bound:
    """Lower bounds to the reliability of the sum of the variables."""

    glb: float
    error_variances: Reals
    """Feasible: the matrix less these on its diagonal is semidefinite."""
    gap: float
    """No feasible error variances have a sum that is greater by more than this."""
    loadings: Reals
    """F, with F F' the covariance matrix of the true scores."""
    alpha: float
    lambda2: float
    lambda6: float
    converged: bool
    sweeps: int
    rank: int
    """Of the iteration's matrix T, after any restarts."""


def glb(
    cov: ArrayLike,
    constrained: bool = True,
    *,
    accuracy: float = 1e-9,
    max_sweeps: int = 100_000,
    seed: int = 0,
    start_rank: int = 0,
) -> Bound:
    """The greatest lower bound to reliability, from a covariance or correlation matrix.

    `constrained=False` is Bentler's bound, whose error variances may be negative. `accuracy` is for
    the gap, as a share of the trace of `cov`. The bound is biased upward in small samples.
    """
    s, entry = symmetric("cov", cov), Silent()
    p = len(s)
    theta, stat, nfac = np.empty(p), np.empty(7), np.empty(1, dtype=np.int64)
    fl = np.empty((p, p), order="F")
    constr, acc = "C" if constrained else "U", fraction("accuracy", accuracy)
    maxit, seed = whole_number("max_sweeps", max_sweeps, 1), whole_number("seed", seed, 0)
    irank, isx = whole_number("start_rank", start_rank, 0), np.ones(p, dtype=np.int64)
    # fmt: off
    ifail = g03_mintrace("C", "U", 0, p, s, p, p, isx, None, constr, acc, maxit, seed, irank,
                         theta, stat, nfac, fl, p, entry)
    # fmt: on
    if ifail in (6, 7, 8):
        kind = UserWarning if ifail == 8 else ConvergenceWarning
        warnings.warn(entry.text(MAXIT="max_sweeps", ACC="accuracy"), kind, stacklevel=2)
    else:
        entry.raise_for(ifail, X="cov")
    bound, gap, alpha, lambda2, lambda6, sweeps, rank = stat.tolist()
    loadings, converged = fl[:, : nfac[0]].copy(), ifail in (0, 8)
    return Bound(
        bound, theta, gap, loadings, alpha, lambda2, lambda6, converged, int(sweeps), int(rank)
    )
