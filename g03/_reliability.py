"""Minimum trace factor analysis: the routine, and its short form `glb`."""

import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from g03._arguments import Integers, Reals, integer, integer_output, letter, real, real_output
from g03._call import Ifail, Silent, call
from g03._estimators import sample
from g03._host import lib
from g03._inputs import ConvergenceWarning, fraction, symmetric, whole_number


# fmt: off
def g03_mintrace(
    matrix: str, weight: str | None, n: int, m: int, x: ArrayLike, ldx: int, nvar: int,
    isx: ArrayLike, wt: ArrayLike | None, constr: str, acc: float, maxit: int, seed: int,
    irank: int, theta: Reals, stat: Reals, nfac: Integers, fl: Reals, ldfl: int, ifail: Ifail,
) -> int:
    """Minimum trace factor analysis. Writes theta, stat, nfac and fl; returns IFAIL."""
    given = locals()
    fields = (
        sample(given), letter(constr), real("acc", acc), integer("maxit", maxit),
        integer("seed", seed), integer("irank", irank), real_output(theta), real_output(stat),
        integer_output(nfac), real_output(fl), integer("ldfl", ldfl),
    )
    return call(lib.g03_mintrace_run, fields, given)
# fmt: on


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
