"""The sampling covariances of the uniquenesses."""

from __future__ import annotations

from numpy.typing import ArrayLike

from g03._kernel.arguments import (
    Reals,
)
from g03._kernel.call import Ifail
from g03._kernel.routine import Routine

_G03CAF_PSICOV = Routine("g03caf_psicov", outputs="cov", integer_inputs="isx iop")

# The signatures read best as NAG's manual sets them.
# fmt: off


def g03caf_psicov(
    matrix: str, weight: str | None, n: int, m: int, x: ArrayLike, ldx: int, nvar: int,
    isx: ArrayLike, nfac: int, wt: ArrayLike | None, psi: ArrayLike, fl: ArrayLike, ldfl: int,
    iop: ArrayLike, cov: Reals, ldcov: int, ifail: Ifail,
) -> int:
    """The asymptotic covariance matrix of the uniquenesses from `g03caf` or `g03caf_gls`.

    Parameters
    ----------
    matrix, weight, n, m, x, ldx, nvar, isx, nfac, wt, ldfl, iop
        As they were in the fit. The sample supplies n and the variances, and `iop` the bound.
    psi : array_like (nvar,), in
        The uniquenesses of the fit.
    fl : array_like (ldfl, nfac), in
        Its loadings.
    cov : ndarray (ldcov, nvar), out
        The covariances, on the scale of `psi`.
    ldcov : int, in
        At least nvar.
    ifail : int, or integer ndarray (1,), in/out
        On a failure, 1 returns the code, -1 prints a message first, and 0 prints it and raises.

    Returns
    -------
    int
        IFAIL: 0 on success, -999 if memory ran out, or

        - 1 to 5: as for `g03caf`. 1 also if a psi is not between 0 and its variance, and 4 if `cov`
          would be out of range.
        - 8: some psi are at the bound. Their rows and columns are NaN; the rest take them as fixed.
        - 9: the model does not identify some psi. Their rows and columns are NaN.

    Raises
    ------
    NagError
        In place of a nonzero IFAIL, unless `ifail` was 1 or -1.
    TypeError, ValueError
        If an array cannot be used, or is too small, whatever `ifail` was.

    Examples
    --------
    Four times the degrees of freedom give a quarter of the covariances.

    >>> import numpy as np, g03
    >>> loadings = np.array([0.9, 0.8, 0.7, 0.6])
    >>> x = np.outer(loadings, loadings) + np.diag(1 - loadings**2)
    >>> few, many = np.empty((2, 4, 4))
    >>> [g03.g03caf_psicov("C", "U", n, 4, x, 4, 4, [1] * 4, 1, None, 1 - loadings**2, loadings,
    ...                    4, [0] * 5, cov, 4, 0) for n, cov in [(101, few), (401, many)]]
    [0, 0]
    >>> np.allclose(few, 4 * many)
    True
    """
    return _G03CAF_PSICOV.run(locals())
