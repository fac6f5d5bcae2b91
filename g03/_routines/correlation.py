"""Means, covariances and correlations."""

from __future__ import annotations

from numpy.typing import ArrayLike

from g03._kernel.arguments import (
    Reals,
)
from g03._kernel.call import Ifail
from g03._kernel.routine import Routine

_G02BXF = Routine("g02bxf", outputs="xbar std v r")

# The signatures read best as NAG's manual sets them.
# fmt: off


def g02bxf(
    weight: str, n: int, m: int, x: ArrayLike, ldx: int, wt: ArrayLike | None, xbar: Reals,
    std: Reals, v: Reals, ldv: int, r: Reals, ifail: Ifail,
) -> int:
    """Means, standard deviations, covariances and correlations: NAG's G02BXF.

    Parameters
    ----------
    weight : {'U', 'W', 'V'}, in
        'U': unweighted, with the divisor n - 1. 'W': the divisor is the sum of the weights less 1.
        'V': it is the count of positive weights less 1.
    n, m : int, in
        The numbers of observations and of variables. n >= 2 and m >= 1.
    x : array_like (ldx, m), in
        The data.
    ldx : int, in
        At least n.
    wt : array_like (n,), in
        The weights. Not referenced for 'U'.
    xbar, std : ndarray (m,), out
        The means and the standard deviations.
    v, r : ndarray (ldv, m), out
        The covariances and the correlations.
    ldv : int, in
        At least m.
    ifail : int, or integer ndarray (1,), in/out
        On a failure, 1 returns the code, -1 prints a message first, and 0 prints it and raises.

    Returns
    -------
    int
        IFAIL: 0 on success, -999 if memory ran out, or

        - 1: a size is wrong, or an input is not finite.
        - 2: `weight` is none of the three.
        - 3: a weight is negative.
        - 4: the divisor is not positive.
        - 5: a variance is zero. The results are given, with 0 for its correlations.

    Raises
    ------
    NagError
        In place of a nonzero IFAIL, unless `ifail` was 1 or -1.
    TypeError, ValueError
        If an array cannot be used, or is too small, whatever `ifail` was.

    Examples
    --------
    One of the cases that NAG publishes for its C interface.

    >>> import numpy as np, g03
    >>> x = [[1.119, 0.133, 9.7], [11.1, 23.51, 11.117], [0.9, 9.013, 8.71]]
    >>> (xbar, std), (v, r) = np.empty((2, 3)), np.empty((2, 3, 3))
    >>> g03.g02bxf("U", 3, 3, x, 3, None, xbar, std, v, 3, r, 0)
    0
    >>> r[0].round(4)
    array([1.    , 0.9193, 0.92  ])
    """
    return _G02BXF.run(locals())
