"""Factor score coefficients, and the standardised data that they multiply."""

from __future__ import annotations

from numpy.typing import ArrayLike

from g03._kernel.arguments import (
    Reals,
)
from g03._kernel.call import Ifail
from g03._kernel.routine import Routine

_G03CCF = Routine("g03ccf", outputs="fs")
_G03ZAF = Routine("g03zaf", outputs="z", integer_inputs="isx")

# The signatures read best as NAG's manual sets them.
# fmt: off


def g03ccf(
    method: str, rotate: str, nvar: int, nfac: int, fl: ArrayLike, ldfl: int, psi: ArrayLike,
    e: ArrayLike, r: ArrayLike | None, ldr: int | None, fs: Reals, ldfs: int, wk: object,
    ifail: Ifail,
) -> int:
    """Factor score coefficients from the results of `g03caf`: NAG's G03CCF.

    The formulas are those of a maximum likelihood solution, so minres results do not suit them.

    Parameters
    ----------
    method : {'R', 'B'}, in
        Regression scores, or Bartlett's.
    rotate : {'R', 'U'}, in
        Whether the coefficients are multiplied by `r`, or not.
    nvar, nfac : int, in
        The numbers of variables and of factors. nvar >= nfac >= 1.
    fl : array_like (ldfl, nfac), in
        The unrotated loadings.
    psi, e : array_like (nvar,), in
        The uniquenesses and the eigenvalues.
    r : array_like (ldr, nfac), in
        The rotation from `g03baf`. Not referenced for 'U'.
    ldr : int, in
        At least nfac. Not referenced for 'U'.
    fs : ndarray (ldfs, nfac), out
        The coefficients.
    ldfl, ldfs : int, in
        At least nvar.
    wk : object
        Workspace, which is not referenced.
    ifail : int, or integer ndarray (1,), in/out
        On a failure, 1 returns the code, -1 prints a message first, and 0 prints it and raises.

    Returns
    -------
    int
        IFAIL: 0 on success, -999 if memory ran out, or

        - 1: a constraint above is broken, or an input is not finite.
        - 2: a psi <= 0, or one of the first `nfac` of e <= 1.

    Raises
    ------
    NagError
        In place of a nonzero IFAIL, unless `ifail` was 1 or -1.
    TypeError, ValueError
        If an array cannot be used, or is too small, whatever `ifail` was.

    Examples
    --------
    Bartlett's scores are unbiased: the coefficients times the loadings give the identity.

    >>> import numpy as np, g03
    >>> fl, fs = np.array([0.9, 0.8, 0.7, 0.6]), np.empty(4)
    >>> psi = 1 - fl**2
    >>> e = [1 + sum(fl**2 / psi), 1, 1, 1]
    >>> g03.g03ccf("B", "U", 4, 1, fl, 4, psi, e, None, None, fs, 4, None, 0)
    0
    >>> print(round(fs @ fl, 12))
    1.0
    """
    ldr = 0 if ldr is None else ldr
    return _G03CCF.run(locals())


def g03zaf(
    n: int, m: int, x: ArrayLike, ldx: int, nvar: int, isx: ArrayLike, s: ArrayLike, e: ArrayLike,
    z: Reals, ldz: int, ifail: Ifail,
) -> int:
    """Standardised values, z = (x - e) / s: NAG's G03ZAF.

    Parameters
    ----------
    n, m : int, in
        The rows and columns of `x`.
    x : array_like (ldx, m), in
        The data.
    nvar : int, in
        The number of columns to standardise. 1 <= nvar <= m.
    isx : array_like of int (m,), in
        Not 0 for each of those columns.
    s, e : array_like (m,), in
        The scale and the location of each column of `x`.
    z : ndarray (ldz, nvar), out
        The standardised values.
    ldx, ldz : int, in
        At least n.
    ifail : int, or integer ndarray (1,), in/out
        On a failure, 1 returns the code, -1 prints a message first, and 0 prints it and raises.

    Returns
    -------
    int
        IFAIL: 0 on success, -999 if memory ran out, or

        - 1: a size is wrong, or an input is not finite.
        - 2: `isx` does not choose `nvar` columns.
        - 3: a chosen s <= 0.

    Raises
    ------
    NagError
        In place of a nonzero IFAIL, unless `ifail` was 1 or -1.
    TypeError, ValueError
        If an array cannot be used, or is too small, whatever `ifail` was.

    Examples
    --------
    NAG's published example.

    >>> import numpy as np, g03
    >>> x, z = [[15, 0, 1500], [12, 1, 1000], [18, 2, 1200], [14, 3, 500]], np.empty((4, 2))
    >>> g03.g03zaf(4, 3, x, 4, 2, [1, 0, 1], [2.5, 0, 420.3], [14.75, 0, 1050], z, 4, 0)
    0
    >>> z.T.round(4)
    array([[ 0.1   , -1.1   ,  1.3   , -0.3   ],
           [ 1.0707, -0.119 ,  0.3569, -1.3086]])
    """
    return _G03ZAF.run(locals())
