"""G03CAF and its siblings, with Fortran's arguments in Fortran's order."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from g03._kernel.arguments import Reals
from g03._kernel.call import Ifail
from g03._kernel.host import lib
from g03._kernel.routine import Routine

ENOUGH_WORKSPACE = 2**63 - 1

_G03CAF, _G03CAF_GLS, _G03CAF_MINRES, _G03CAF_RAO = (
    Routine(name, outputs="e stat com psi res fl", integer_inputs="isx iop")
    for name in ("g03caf", "g03caf_gls", "g03caf_minres", "g03caf_rao")
)


class Estimates(NamedTuple):
    """G03CAF's outputs, in its order."""

    e: Reals
    stat: Reals
    com: Reals
    psi: Reals
    res: Reals
    fl: Reals

    @classmethod
    def empty(cls, nvar: int, nfac: int) -> Estimates:
        """Arrays for these sizes; or none, for sizes that the routine is going to refuse."""
        p, k = (nvar, nfac) if 1 <= nfac <= nvar <= lib.G03_LARGEST_ORDER else (0, 0)
        vectors = (np.empty(size) for size in (p, 4, p, p, p * (p - 1) // 2))
        return cls._make((*vectors, np.empty((p, k), order="F")))


# The signatures read best as NAG's manual sets them.
# fmt: off


def g03caf(
    matrix: str, weight: str | None, n: int, m: int, x: ArrayLike, ldx: int, nvar: int,
    isx: ArrayLike, nfac: int, wt: ArrayLike | None, e: Reals, stat: Reals, com: Reals,
    psi: Reals, res: Reals, fl: Reals, ldfl: int, iop: ArrayLike, iwk: object, wk: object,
    lwk: int, ifail: Ifail,
) -> int:
    """Maximum likelihood factor analysis: NAG's G03CAF.

    As in every routine, outputs are written in place, to float64 arrays or views of them. A matrix
    is either 1-D, stored by columns with its leading dimension, or 2-D in any memory order. An
    option is its first letter, in either case. What is not referenced may be None.

    Parameters
    ----------
    matrix : {'D', 'S', 'C'}, in
        'D': `x` is data, and the results are for its correlations. 'S': data, with results for its
        covariances. 'C': the upper triangle of a correlation or covariance matrix.
    weight : {'U', 'W'}, in
        Unweighted, or weighted by `wt`. Not referenced for 'C'.
    n : int, in
        The rows of data, or the observations behind the matrix. n > nvar.
    m : int, in
        The columns of `x`.
    x : array_like (ldx, m), in
        The data or the matrix.
    ldx : int, in
        At least n for data, and m for a matrix.
    nvar : int, in
        The number of variables, p. 2 <= nvar <= m, and at most 20,000.
    isx : array_like of int (m,), in
        Positive for each of the `nvar` columns to analyse.
    nfac : int, in
        The number of factors. 1 <= nfac <= nvar.
    wt : array_like (n,), in
        Frequencies, for 'W'. A row of weight 0 is not read.
    e : ndarray (nvar,), out
        The eigenvalues of Psi^-1/2 S Psi^-1/2, descending.
    stat : ndarray (4,), out
        The criterion F, chi-square, its degrees of freedom, and its significance.
    com, psi : ndarray (nvar,), out
        The communalities and the uniquenesses.
    res : ndarray (nvar (nvar - 1) / 2,), out
        The residual correlations. Counting from 0, that of i < j is ``res[j*(j-1)//2 + i]``.
    fl : ndarray (ldfl, nfac), out
        The loadings.
    ldfl : int, in
        At least nvar.
    iop : array_like of int (5,), in
        ``[1, iprint, maxfun, a, b]`` prints every iprint iterations if that is positive, allows
        maxfun evaluations, seeks an accuracy of 10^-a, and keeps psi >= 10^-b. If iop[0] is 0 there
        is no printing, and the other three are 100p, 1.05e-7 and 2^-53. The bound is on the
        correlation scale, except that for 'C' a given one is on the scale of `x`, provided that it
        is below every variance.
    iwk, wk : object
        Workspace, which is not referenced.
    lwk : int, in
        At least (5p^2 + 33p - 4)/2, and for data also np + 7p + p(p - 1)/2, as NAG demands.
    ifail : int, or integer ndarray (1,), in/out
        On a failure, 1 returns the code, -1 prints a message first, and 0 prints it and raises.

    Returns
    -------
    int
        IFAIL: 0 on success, -999 if memory ran out, or

        - 1: a constraint above is broken.
        - 2: a weight is negative or not finite.
        - 3: `isx` does not choose `nvar` columns, or the weights sum to no more than `nvar`.
        - 4: `x` is not finite, not of full rank, or not positive definite.
        - 5: a decomposition failed.
        - 6: the evaluations ran out. The results are for the best point.
        - 7: no lower point was found, but convergence is not certain. All results are given.

    Raises
    ------
    NagError
        In place of a nonzero IFAIL, unless `ifail` was 1 or -1.
    TypeError, ValueError
        If an array cannot be used, or is too small, whatever `ifail` was.

    See Also
    --------
    g03caf_gls, g03caf_minres, g03caf_rao : Other estimators, with the same arguments.
    g03.mv.factor, g03.fit : Shorter calls, which return their results.

    Examples
    --------
    Lawley and Maxwell's six school subjects, with the uniquenesses that NAG publishes.

    >>> import numpy as np, g03
    >>> x = [[1, 0.439, 0.410, 0.288, 0.329, 0.248],
    ...      [0, 1,     0.351, 0.354, 0.320, 0.329],
    ...      [0, 0,     1,     0.164, 0.190, 0.181],
    ...      [0, 0,     0,     1,     0.595, 0.470],
    ...      [0, 0,     0,     0,     1,     0.464],
    ...      [0, 0,     0,     0,     0,     1    ]]
    >>> e, com, psi = np.empty((3, 6))
    >>> stat, res, fl = np.empty(4), np.empty(15), np.empty((6, 2))
    >>> g03.g03caf("C", "U", 220, 6, x, 6, 6, [1] * 6, 2, None, e, stat, com, psi, res, fl, 6,
    ...            [1, -1, 500, 3, 5], None, None, 187, 0)
    0
    >>> psi.round(3)
    array([0.51 , 0.594, 0.644, 0.377, 0.431, 0.628])
    """
    return _G03CAF.run(locals())


def g03caf_gls(
    matrix: str, weight: str | None, n: int, m: int, x: ArrayLike, ldx: int, nvar: int,
    isx: ArrayLike, nfac: int, wt: ArrayLike | None, e: Reals, stat: Reals, com: Reals,
    psi: Reals, res: Reals, fl: Reals, ldfl: int, iop: ArrayLike, iwk: object, wk: object,
    lwk: int, ifail: Ifail,
) -> int:
    """Factor analysis by Joreskog and Goldberger's generalised least squares.

    Parameters
    ----------
    matrix, weight, n, m, x, ldx, nvar, isx, nfac, wt, e, psi, res, fl, ldfl, iwk, wk, lwk
        As for `g03caf`.
    stat : ndarray (4,), out
        The criterion tr (I - S^-1 Sigma)^2 / 2; chi-square, which is n - 1 times that; its degrees
        of freedom; and its significance.
    com : ndarray (nvar,), out
        The row sums of squares of `fl`. With `psi` they do not add up to the variances.
    iop : array_like of int (5,), in
        As for `g03caf`, but an iop[3] below 6 is taken as 6, and the bound on psi is always on the
        correlation scale.
    ifail : int, or integer ndarray (1,), in/out
        On a failure, 1 returns the code, -1 prints a message first, and 0 prints it and raises.

    Returns
    -------
    int
        IFAIL: 0 on success, -999 if memory ran out, or

        - 1 to 7: as for `g03caf`.

    Raises
    ------
    NagError
        In place of a nonzero IFAIL, unless `ifail` was 1 or -1.
    TypeError, ValueError
        If an array cannot be used, or is too small, whatever `ifail` was.

    Examples
    --------
    A matrix that one factor fits exactly gives that factor back.

    >>> import numpy as np, g03
    >>> loadings = np.array([0.9, 0.8, 0.7, 0.6])
    >>> x = np.outer(loadings, loadings) + np.diag(1 - loadings**2)
    >>> e, stat, com, psi, fl = np.empty((5, 4))
    >>> g03.g03caf_gls("C", "U", 100, 4, x, 4, 4, [1] * 4, 1, None, e, stat, com, psi,
    ...                np.empty(6), fl, 4, [0] * 5, None, None, 104, 0)
    0
    >>> fl.round(4)
    array([0.9, 0.8, 0.7, 0.6])
    """
    return _G03CAF_GLS.run(locals())


def g03caf_minres(
    matrix: str, weight: str | None, n: int, m: int, x: ArrayLike, ldx: int, nvar: int,
    isx: ArrayLike, nfac: int, wt: ArrayLike | None, e: Reals, stat: Reals, com: Reals,
    psi: Reals, res: Reals, fl: Reals, ldfl: int, iop: ArrayLike, iwk: object, wk: object,
    lwk: int, ifail: Ifail,
) -> int:
    """Factor analysis by minimum residuals, with Luk's sweeps.

    Parameters
    ----------
    matrix, weight, m, ldx, nvar, isx, nfac, wt, psi, res, ldfl, iwk, wk, lwk
        As for `g03caf`.
    n : int, in
        As for `g03caf`, but 2 is enough.
    x : array_like (ldx, m), in
        As for `g03caf`, but it may be singular or indefinite.
    e : ndarray (nvar,), out
        The eigenvalues of the correlation matrix with the communalities on its diagonal.
    stat : ndarray (4,), out
        The sum of squared residuals off the diagonal, over both triangles, and then `g03caf`'s test
        at this solution. Chi-square is NaN if S or Sigma is singular, or n <= nvar.
    com : ndarray (nvar,), out
        The row sums of squares of `fl`.
    fl : ndarray (ldfl, nfac), out
        The loadings, in orthogonal columns of descending length.
    iop : array_like of int (5,), in
        As for `g03caf`, but iop[2] limits the sweeps, the accuracy is the largest change of a
        loading in one, and the bound on psi is always on the correlation scale.
    ifail : int, or integer ndarray (1,), in/out
        On a failure, 1 returns the code, -1 prints a message first, and 0 prints it and raises.

    Returns
    -------
    int
        IFAIL: 0 on success, -999 if memory ran out, or

        - 1 to 7: as for `g03caf`, but a singular or indefinite `x` is no failure.

    Raises
    ------
    NagError
        In place of a nonzero IFAIL, unless `ifail` was 1 or -1.
    TypeError, ValueError
        If an array cannot be used, or is too small, whatever `ifail` was.

    Examples
    --------
    A matrix that one factor fits exactly gives that factor back.

    >>> import numpy as np, g03
    >>> loadings = np.array([0.9, 0.8, 0.7, 0.6])
    >>> x = np.outer(loadings, loadings) + np.diag(1 - loadings**2)
    >>> e, stat, com, psi, fl = np.empty((5, 4))
    >>> g03.g03caf_minres("C", "U", 100, 4, x, 4, 4, [1] * 4, 1, None, e, stat, com, psi,
    ...                   np.empty(6), fl, 4, [0] * 5, None, None, 104, 0)
    0
    >>> fl.round(4)
    array([0.9, 0.8, 0.7, 0.6])
    """
    return _G03CAF_MINRES.run(locals())


def g03caf_rao(
    matrix: str, weight: str | None, n: int, m: int, x: ArrayLike, ldx: int, nvar: int,
    isx: ArrayLike, nfac: int, wt: ArrayLike | None, e: Reals, stat: Reals, com: Reals,
    psi: Reals, res: Reals, fl: Reals, ldfl: int, iop: ArrayLike, iwk: object, wk: object,
    lwk: int, ifail: Ifail,
) -> int:
    """Maximum likelihood factor analysis by Rao's iteration, one factor at a time.

    Rao's steps all but stop where a uniqueness is small. If iop[0] is 0, Newton's method finishes
    them, so that the fit ends at a minimum. Otherwise they go on until they meet the accuracy,
    and Newton's method continues only if that point is not near a minimum.

    Parameters
    ----------
    matrix, weight, n, m, x, ldx, nvar, isx, nfac, wt, e, stat, psi, res, fl, ldfl, iwk, wk, lwk
        As for `g03caf`.
    com : ndarray (nvar,), out
        The row sums of squares of `fl`.
    iop : array_like of int (5,), in
        As for `g03caf`, but iop[2] limits the iterations in all, the accuracy is the largest
        change of a loading in one, and the bound on psi is always on the correlation scale.
    ifail : int, or integer ndarray (1,), in/out
        On a failure, 1 returns the code, -1 prints a message first, and 0 prints it and raises.

    Returns
    -------
    int
        IFAIL: 0 on success, -999 if memory ran out, or

        - 1 to 7: as for `g03caf`.

    Raises
    ------
    NagError
        In place of a nonzero IFAIL, unless `ifail` was 1 or -1.
    TypeError, ValueError
        If an array cannot be used, or is too small, whatever `ifail` was.

    Examples
    --------
    A matrix that one factor fits exactly gives that factor back.

    >>> import numpy as np, g03
    >>> loadings = np.array([0.9, 0.8, 0.7, 0.6])
    >>> x = np.outer(loadings, loadings) + np.diag(1 - loadings**2)
    >>> e, stat, com, psi, fl = np.empty((5, 4))
    >>> g03.g03caf_rao("C", "U", 100, 4, x, 4, 4, [1] * 4, 1, None, e, stat, com, psi,
    ...                np.empty(6), fl, 4, [0] * 5, None, None, 104, 0)
    0
    >>> fl.round(4)
    array([0.9, 0.8, 0.7, 0.6])
    """
    return _G03CAF_RAO.run(locals())
