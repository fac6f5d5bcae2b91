"""Minimum trace factor analysis, in G03CAF's calling style."""

from __future__ import annotations

from numpy.typing import ArrayLike

from g03._kernel.arguments import (
    Integers,
    Reals,
)
from g03._kernel.call import Ifail
from g03._kernel.routine import Routine

_G03_MINTRACE = Routine(
    "g03_mintrace", outputs="theta stat fl", integer_inputs="isx", integer_outputs="nfac"
)


# fmt: off
def g03_mintrace(
    matrix: str, weight: str | None, n: int, m: int, x: ArrayLike, ldx: int, nvar: int,
    isx: ArrayLike, wt: ArrayLike | None, constr: str, acc: float, maxit: int, seed: int,
    irank: int, theta: Reals, stat: Reals, nfac: Integers, fl: Reals, ldfl: int, ifail: Ifail,
) -> int:
    """Minimum trace factor analysis, and the greatest lower bound to reliability.

    Parameters
    ----------
    matrix, weight, n, m, x, ldx, nvar, isx, wt
        As for `g03caf`, but n >= 2 is enough, n is not referenced for 'C', and `x` may be singular.
    constr : {'C', 'U'}, in
        'C' keeps the error variances from being negative, which gives the greatest lower bound.
    acc : float, in
        The gap allowed, as a share of the matrix's trace. 0 < acc < 1; 1e-9 is a good value.
    maxit : int, in
        The most sweeps and Newton steps in all.
    seed, irank : int, in
        The seed and the rank of the start. irank = 0 chooses the rank.
    theta : ndarray (nvar,), out
        The error variances, which are feasible on every exit with results.
    stat : ndarray (7,), out
        The bound, the gap, alpha, lambda 2, lambda 6, the iterations, and the final rank.
    nfac : integer ndarray (1,), out
        The number of factors.
    fl : ndarray (ldfl, nvar), out
        The loadings of the true-score matrix in the first `nfac` columns, and zeros in the rest.
    ldfl : int, in
        At least nvar.
    ifail : int, or integer ndarray (1,), in/out
        On a failure, 1 returns the code, -1 prints a message first, and 0 prints it and raises.

    Returns
    -------
    int
        IFAIL: 0 on success, -999 if memory ran out, or

        - 1, 2, 3, 5: as for `g03caf`.
        - 4: `x` is not finite, or is indefinite.
        - 6: `maxit` was reached. This and the next two give results.
        - 7: rounding keeps the gap above `acc`.
        - 8: the sum of the variables has no variance, so the bounds are NaN.

    Raises
    ------
    NagError
        In place of a nonzero IFAIL, unless `ifail` was 1 or -1.
    TypeError, ValueError
        If an array cannot be used, or is too small, whatever `ifail` was.

    Examples
    --------
    Three parallel items that correlate 0.5 have the reliability 3 r / (1 + 2 r) = 0.75.

    >>> import numpy as np, g03
    >>> x = (1 + np.eye(3)) / 2
    >>> theta, stat, nfac, fl = np.empty(3), np.empty(7), np.zeros(1, int), np.empty((3, 3))
    >>> g03.g03_mintrace("C", "U", 0, 3, x, 3, 3, [1] * 3, None, "C", 1e-9, 1000, 0, 0,
    ...                  theta, stat, nfac, fl, 3, 0)
    0
    >>> print(stat[0].round(6), theta.round(6))
    0.75 [0.5 0.5 0.5]
    """
    return _G03_MINTRACE.run(locals())
# fmt: on
