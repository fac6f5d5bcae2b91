"""Tested classification of variables, in G03CAF's calling style."""

from __future__ import annotations

from numpy.typing import ArrayLike

from g03._kernel.arguments import (
    Integers,
    Reals,
)
from g03._kernel.call import Ifail
from g03._kernel.routine import Routine

_G03_CLASSIFY = Routine(
    "g03_classify",
    outputs="psi rsq sigr sigp stat",
    integer_inputs="isx",
    integer_outputs="ifac ngroup ibrdg",
)


# fmt: off
def g03_classify(
    matrix: str, weight: str | None, n: int, m: int, x: ArrayLike, ldx: int, nvar: int,
    isx: ArrayLike, nfac: int, wt: ArrayLike | None, fl: ArrayLike, ldfl: int, cut: float,
    alpha: float, adjust: str, ifac: Integers, ngroup: Integers, ibrdg: Integers, psi: Reals,
    rsq: Reals, sigr: Reals, sigp: Reals, ldsigp: int, stat: Reals, ifail: Ifail,
) -> int:
    """Groups variables by their largest loadings, and tests that the groups are independent.

    Parameters
    ----------
    matrix, weight, n, m, x, ldx, nvar, isx, nfac, wt
        As for `g03caf`.
    fl : array_like (ldfl, nfac), in
        Orthogonal loadings, on the scale that `g03caf` gives them for this `matrix`.
    cut : float, in
        A variable whose standardised loadings are all below this in size stands alone. Try 0.3.
    alpha : float, in
        The family-wise error rate.
    adjust : {'H', 'B'}, in
        Whether Holm's method holds that rate, or Bonferroni's.
    ifac : integer ndarray (nvar,), out
        Each variable's factor from 1, or 0 where it stands alone.
    ngroup, ibrdg : integer ndarray (nvar,), out
        How many groups it depends on, and 1 if it is a bridge between groups.
    psi : ndarray (nvar,), out
        Its standardised uniqueness.
    rsq, sigr : ndarray (nvar,), out
        Its squared multiple correlation, and the significance of that.
    sigp : ndarray (ldsigp, nvar), out
        The adjusted significance of each correlation, with 1 on the diagonal. A pair is dependent
        if this is at most `alpha`.
    ldfl, ldsigp : int, in
        At least nvar.
    stat : ndarray (4,), out
        The dependent pairs that lie in different groups, of which a valid grouping has none. Then
        the chi-square between groups, its degrees of freedom, and its significance.
    ifail : int, or integer ndarray (1,), in/out
        On a failure, 1 returns the code, -1 prints a message first, and 0 prints it and raises.

    Returns
    -------
    int
        IFAIL: 0 on success, -999 if memory ran out, or

        - 1 to 5: as for `g03caf`.

    Raises
    ------
    NagError
        In place of a nonzero IFAIL, unless `ifail` was 1 or -1.
    TypeError, ValueError
        If an array cannot be used, or is too small, whatever `ifail` was.

    Examples
    --------
    Two pairs of variables, with no correlation between the pairs.

    >>> import numpy as np, g03
    >>> loadings = np.array([[0.8, 0], [0.8, 0], [0, 0.8], [0, 0.8]])
    >>> corr = loadings @ loadings.T + 0.36 * np.eye(4)
    >>> (ifac, ngroup, ibrdg), (psi, rsq, sigr, stat) = np.empty((3, 4), int), np.empty((4, 4))
    >>> g03.g03_classify("C", "U", 100, 4, corr, 4, 4, [1] * 4, 2, None, loadings, 4, 0.3, 0.05,
    ...                  "H", ifac, ngroup, ibrdg, psi, rsq, sigr, np.empty((4, 4)), 4, stat, 0)
    0
    >>> print(ifac, stat[0])
    [1 1 2 2] 0.0
    """
    return _G03_CLASSIFY.run(locals())
# fmt: on
