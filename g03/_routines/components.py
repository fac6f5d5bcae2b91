"""Principal components."""

from __future__ import annotations

from numpy.typing import ArrayLike

from g03._kernel.arguments import Reals, letter
from g03._kernel.call import Ifail
from g03._kernel.routine import Routine

_G03AAF = Routine("g03aaf", outputs="e p v", integer_inputs="isx")
_G03AAF_WRITING_S = Routine("g03aaf", outputs="s e p v", integer_inputs="isx")

# The signature reads best as NAG's manual sets it.
# fmt: off


def g03aaf(
    matrix: str, std: str, weight: str, n: int, m: int, x: ArrayLike, ldx: int, isx: ArrayLike,
    s: ArrayLike | None, wt: ArrayLike | None, nvar: int, e: Reals, lde: int, p: Reals, ldp: int,
    v: Reals, ldv: int, wk: object, ifail: Ifail,
) -> int:
    """Principal components, with their tests and scores: NAG's G03AAF.

    Parameters
    ----------
    matrix : {'C', 'S', 'U', 'V'}, in
        The matrix to analyse. 'C': correlations. 'S': covariances, with each variable divided by
        the root of its `s`. 'U': sums of squares and products about the means. 'V': covariances.
    std : {'S', 'U', 'Z', 'E'}, in
        The scale of the scores. 'S': a sum of squares of 1. 'U': a sum of squares equal to the
        eigenvalue. 'Z': a variance of 1. 'E': a variance equal to the eigenvalue.
    weight : {'U', 'W'}, in
        'W' for frequencies in `wt`.
    n, m : int, in
        The rows and columns of `x`. n > nvar.
    x : array_like (ldx, m), in
        The data.
    ldx, ldv : int, in
        At least n.
    isx : array_like of int (m,), in
        Positive for each of the `nvar` columns to analyse.
    s : ndarray (m,), in for 'S' and out for 'C'
        For 'C' it gets the variances of those columns. Not referenced for 'U' and 'V'.
    wt : array_like (n,), in
        Not referenced for 'U'. A row of weight 0 is not read, and scores 0.
    nvar : int, in
        From 1 to m.
    e : ndarray (lde, 6), out
        For each component: its eigenvalue, its share, the cumulative share; and the chi-square,
        degrees of freedom and significance of the test that it and all later ones are equal.
    lde, ldp : int, in
        At least nvar.
    p : ndarray (ldp, nvar), out
        The loadings, in columns of length 1.
    v : ndarray (ldv, nvar), out
        The scores.
    wk : object
        Not referenced.
    ifail : int, or integer ndarray (1,), in/out
        On a failure, 1 returns the code, -1 prints a message first, and 0 prints it and raises.

    Returns
    -------
    int
        IFAIL: 0 on success, -999 if memory ran out, or

        - 1: a size or a letter is wrong, or an input is not finite.
        - 2: a weight is negative.
        - 3: `isx` does not choose nvar columns, or the weights sum to no more than nvar.
        - 4: an `s` is not positive, or for 'C' a column is constant.
        - 5: the SVD failed.
        - 6: all the eigenvalues are zero.

    Raises
    ------
    NagError
        In place of a nonzero IFAIL, unless `ifail` was 1 or -1.
    TypeError, ValueError
        If an array cannot be used, or is too small, whatever `ifail` was.

    Examples
    --------
    Two variables that correlate 0.8 have the eigenvalues 1.8 and 0.2.

    >>> import numpy as np, g03
    >>> x = [[1, 1], [2, 3], [3, 2], [4, 4]]
    >>> s, e, p, v = np.empty(2), np.empty((2, 6)), np.empty((2, 2)), np.empty((4, 2))
    >>> g03.g03aaf("C", "Z", "U", 4, 2, x, 4, [1, 1], s, None, 2, e, 2, p, 2, v, 4, None, 0)
    0
    >>> e[:, 0].round(6)
    array([1.8, 0.2])
    """
    routine = _G03AAF_WRITING_S if chr(letter(matrix)) in "Cc" else _G03AAF
    return routine.run(locals())
