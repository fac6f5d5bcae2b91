"""For code written against `naginterfaces.library.mv`. `g03.naginterfaces` has NAG's own layout.

Inputs are never changed, and several results come as a named tuple. A wrong type raises
`NagTypeError`, and a wrong shape `NagShapeError`, which is a `NagValueError`. An input that is
larger than `x` or `fl` calls for gets a `NagWarning`. All are in `g03.naginterfaces.base.utils`.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from g03._kernel.arguments import Reals
from g03._routines.components import g03aaf
from g03._routines.estimators import ENOUGH_WORKSPACE, Estimates, g03caf
from g03._routines.nag_utils import NagAlgorithmicWarning, NagValueError
from g03._routines.naginterfaces import (
    Entry,
    as_array,
    as_integer,
    as_matrix,
    as_real,
    is_given,
    is_option,
    new_matrix,
)
from g03._routines.rotations import g03baf, g03bcf, g03bdf
from g03._routines.scores import g03ccf, g03zaf

__all__ = [
    "NagAlgorithmicWarning",
    "NagValueError",
    "factor",
    "factor_score",
    "prin_comp",
    "rot_orthomax",
    "rot_procrustes",
    "rot_promax",
    "z_scores",
]


class Components(NamedTuple):
    """The results of `prin_comp`."""

    s: Reals
    e: Reals
    p: Reals
    v: Reals


class Orthomax(NamedTuple):
    """The results of `rot_orthomax`."""

    fl: Reals
    flr: Reals
    r: Reals
    itera: int


class Procrustes(NamedTuple):
    """The results of `rot_procrustes`."""

    x: Reals
    y: Reals
    yhat: Reals
    r: Reals
    alpha: float
    rss: float
    res: Reals


class Promax(NamedTuple):
    """The results of `rot_promax`."""

    fp: Reals
    r: Reals
    phi: Reals
    fs: Reals


def _square(like: Reals) -> Reals:
    """Empty where the routine is going to refuse more columns than rows."""
    order = like.shape[1] if like.shape[1] <= len(like) else 0
    return new_matrix(order, order)


# fmt: off


def factor(
    matrix: str, n: int, x: ArrayLike, nvar: int, isx: ArrayLike, nfac: int, iop: ArrayLike,
    wt: ArrayLike | None = None, io_manager: object = None,
) -> Estimates:
    """Maximum likelihood factor analysis, by `g03.g03caf`.

    Parameters
    ----------
    matrix : {'D', 'S', 'C'}
        'D': `x` is data, and the results are for its correlations. 'S': data, with results for its
        covariances. 'C': the upper triangle of a correlation or covariance matrix.
    n : int
        The number of observations. n > nvar.
    x : array_like (n, m) or (m, m)
        The data or the matrix.
    nvar : int
        The number of variables.
    isx : array_like of int (m,)
        Positive for each of the `nvar` columns to analyse.
    nfac : int
        The number of factors.
    iop : array_like of int (5,)
        Monitoring, effort, accuracy and the bound on psi, as for `g03.g03caf`. Zeros give defaults.
    wt : array_like (n,), optional
        Frequencies for the rows of data.
    io_manager : FileObjManager, optional
        Takes the monitoring. Without one, or with any other object, that goes to sys.stdout.

    Returns
    -------
    e : ndarray (nvar,)
        The eigenvalues of Psi^-1/2 S Psi^-1/2, descending.
    stat : ndarray (4,)
        The criterion, chi-square, its degrees of freedom, and its significance.
    com, psi : ndarray (nvar,)
        The communalities and the uniquenesses.
    res : ndarray (nvar (nvar - 1) / 2,)
        The residual correlations below the diagonal, by rows.
    fl : ndarray (nvar, nfac)
        The loadings.

    Raises
    ------
    NagValueError
        On an exit without results. Its `errno` is the IFAIL of `g03.g03caf`.

    Warns
    -----
    NagAlgorithmicWarning
        If the evaluations ran out (errno 6), or convergence is not certain (7).

    Examples
    --------
    Lawley and Maxwell's six school subjects, with the uniquenesses that NAG publishes.

    >>> from g03 import mv
    >>> x = [[1, 0.439, 0.410, 0.288, 0.329, 0.248],
    ...      [0, 1,     0.351, 0.354, 0.320, 0.329],
    ...      [0, 0,     1,     0.164, 0.190, 0.181],
    ...      [0, 0,     0,     1,     0.595, 0.470],
    ...      [0, 0,     0,     0,     1,     0.464],
    ...      [0, 0,     0,     0,     0,     1    ]]
    >>> mv.factor("C", 220, x, 6, [1] * 6, 2, [1, -1, 500, 3, 5]).psi.round(3)
    array([0.51 , 0.594, 0.644, 0.377, 0.431, 0.628])
    """
    entry = Entry("mv.factor", locals(), LDX="x.shape[0]", M="x.shape[1]")
    x = as_matrix("x", x)
    ldx, m = x.shape
    nvar, nfac = as_integer("nvar", nvar), as_integer("nfac", nfac)
    out = Estimates.empty(nvar, nfac)
    weight = "W" if is_given("wt", wt) and not is_option(matrix, "C") else "U"
    with entry.output_to(io_manager):
        ifail = g03caf(matrix, weight, as_integer("n", n), m, x, ldx, nvar, isx, nfac, wt, *out,
                       nvar, iop, None, None, ENOUGH_WORKSPACE, entry)
    return entry.finish(ifail, out, usable=(6, 7), isx=m, wt=ldx if weight == "W" else None)


def rot_orthomax(
    stand: str, g: float, fl: ArrayLike, acc: float = 1e-5, maxit: int = 30
) -> Orthomax:
    """Orthomax rotation of loadings, such as varimax, by `g03.g03baf`.

    Parameters
    ----------
    stand : {'S', 'U'}
        Whether the rows are normalised while rotating, or not.
    g : float
        1 for varimax, 0 for quartimax, k/2 for equamax.
    fl : array_like (nvar, k)
        The loadings. nvar >= k >= 2.
    acc : float, optional
        Sweeps end when one gains no more than this times max(1, the criterion).
    maxit : int, optional
        The most sweeps.

    Returns
    -------
    fl, flr : ndarray (nvar, k)
        A copy of the loadings, and the rotated loadings ``fl @ r``.
    r : ndarray (k, k)
        The rotation.
    itera : int
        The sweeps taken.

    Raises
    ------
    NagValueError
        On an exit without results. Its `errno` is the IFAIL of `g03.g03baf`.

    Warns
    -----
    NagAlgorithmicWarning
        If `maxit` was reached (errno 3).

    Examples
    --------
    NAG's published example.

    >>> from g03 import mv
    >>> fl = [[0.788, -0.152, -0.352], [0.874, 0.381, 0.041], [0.814, -0.043, -0.213],
    ...       [0.798, -0.170, -0.204], [0.641, 0.070, -0.042], [0.755, -0.298, 0.067],
    ...       [0.782, -0.221, 0.028], [0.767, -0.091, 0.358], [0.733, -0.384, 0.229],
    ...       [0.771, -0.101, 0.071]]
    >>> mv.rot_orthomax("U", 1.0, fl).r.round(4)
    array([[ 0.6335, -0.5337, -0.5603],
           [ 0.758 ,  0.5733,  0.3109],
           [ 0.1553, -0.6217,  0.7677]])
    """
    entry = Entry("mv.rot_orthomax", locals(), NVAR="fl.shape[0]", K="fl.shape[1]")
    fl = as_matrix("fl", fl).copy("F")
    g, acc, maxit = as_real("g", g), as_real("acc", acc), as_integer("maxit", maxit)
    (p, k), sweeps = fl.shape, np.zeros(1, dtype=np.int64)
    flr, r = new_matrix(p, k), _square(fl)
    ifail = g03baf(stand, g, p, k, fl, p, flr, r, k, acc, maxit, sweeps, None, entry)
    result = Orthomax(fl, flr, r, int(sweeps[0]))
    return entry.finish(ifail, result, usable=(3,))


def factor_score(
    method: str, rotate: str, fl: ArrayLike, psi: ArrayLike, e: ArrayLike,
    r: ArrayLike | None = None,
) -> Reals:
    """Factor score coefficients from the results of `factor`, by `g03.g03ccf`.

    Parameters
    ----------
    method : {'R', 'B'}
        Regression scores, or Bartlett's.
    rotate : {'R', 'U'}
        Whether the coefficients are multiplied by `r`, or not.
    fl : array_like (nvar, nfac)
        The unrotated loadings.
    psi, e : array_like (nvar,)
        The uniquenesses and the eigenvalues.
    r : array_like (nfac, nfac), optional
        The rotation from `rot_orthomax`.

    Returns
    -------
    fs : ndarray (nvar, nfac)
        The coefficients.

    Raises
    ------
    NagValueError
        On an exit without results. Its `errno` is the IFAIL of `g03.g03ccf`.

    Examples
    --------
    NAG's published example.

    >>> from g03 import mv
    >>> x = [[1, 0.439, 0.410, 0.288, 0.329, 0.248],
    ...      [0, 1,     0.351, 0.354, 0.320, 0.329],
    ...      [0, 0,     1,     0.164, 0.190, 0.181],
    ...      [0, 0,     0,     1,     0.595, 0.470],
    ...      [0, 0,     0,     0,     1,     0.464],
    ...      [0, 0,     0,     0,     0,     1    ]]
    >>> fit = mv.factor("C", 220, x, 6, [1] * 6, 2, [1, -1, 500, 3, 5])
    >>> mv.factor_score("R", "U", fit.fl, fit.psi, fit.e)[:, 1].round(4)
    array([-0.392 , -0.2265, -0.3262,  0.3374,  0.2286,  0.0978])
    """
    entry = Entry("mv.factor_score", locals(), NVAR="fl.shape[0]", NFAC="fl.shape[1]")
    fl = as_matrix("fl", fl)
    (p, k), fs = fl.shape, np.empty(fl.shape, order="F")
    ifail = g03ccf(method, rotate, p, k, fl, p, psi, e, r, k, fs, p, None, entry)
    return entry.finish(ifail, fs, psi=p, e=p, r=k * k if is_option(rotate, "R") else None)


def rot_procrustes(stand: str, pscale: str, x: ArrayLike, y: ArrayLike) -> Procrustes:
    """Procrustes rotation of `x` to the target `y`, by `g03.g03bcf`.

    Parameters
    ----------
    stand : {'N', 'Z', 'C', 'U', 'S', 'M'}
        How `x` and `y` are centred and scaled first, as for `g03.g03bcf`. 'N' leaves them as given.
    pscale : {'S', 'U'}
        Whether a scale factor is fitted, or not.
    x, y : array_like (n, m)
        The points and their target. n >= m.

    Returns
    -------
    x, y, yhat : ndarray (n, m)
        The points and the target as `g03.g03bcf` leaves them, and the fitted points.
    r : ndarray (m, m)
        The rotation.
    alpha, rss : float
        The scale factor, and the sum of squares of `res`.
    res : ndarray (n,)
        The distances between the rows of `y` and `yhat`.

    Raises
    ------
    NagValueError
        On an exit without results. Its `errno` is the IFAIL of `g03.g03bcf`.

    Examples
    --------
    NAG's published example.

    >>> from g03 import mv
    >>> x, y = [[0.63, 0.58], [1.36, 0.39], [1.01, 1.76]], [[0, 0], [1, 0], [0, 2]]
    >>> mv.rot_procrustes("C", "S", x, y).r.round(4)
    array([[ 0.9673,  0.2536],
           [-0.2536,  0.9673]])
    """
    entry = Entry("mv.rot_procrustes", locals(), N="x.shape[0]", M="x.shape[1]")
    x = as_matrix("x", x).copy("F")
    y, (n, m) = as_matrix("y", y, x.shape).copy("F"), x.shape
    yhat, r, alpha, rss, res = new_matrix(n, m), _square(x), np.empty(1), np.empty(1), np.empty(n)
    ifail = g03bcf(stand, pscale, n, m, x, n, y, n, yhat, r, m, alpha, rss, res, None, entry)
    result = Procrustes(x, y, yhat, r, float(alpha[0]), float(rss[0]), res)
    return entry.finish(ifail, result)


def rot_promax(
    stand: str, x: ArrayLike, ro: ArrayLike, power: float, io_manager: object = None
) -> Promax:
    """Promax rotation of the results of `rot_orthomax`, by `g03.g03bdf`.

    Parameters
    ----------
    stand : {'S', 'U'}
        Whether the target is made from normalised rows, or not.
    x : array_like (n, m)
        The loadings after an orthogonal rotation.
    ro : array_like (m, m)
        That rotation.
    power : float
        The target is `x` to this power, with its signs kept. power > 1.
    io_manager : FileObjManager, optional
        Not used, since nothing is printed.

    Returns
    -------
    fp : ndarray (n, m)
        The factor pattern.
    r, phi : ndarray (m, m)
        The whole rotation, and the correlations of the factors.
    fs : ndarray (n, m)
        The factor structure.

    Raises
    ------
    NagValueError
        On an exit without results. Its `errno` is the IFAIL of `g03.g03bdf`.

    Examples
    --------
    NAG's published example.

    >>> from g03 import mv
    >>> fl = [[0.74215, -0.57806], [0.71370, -0.55515], [0.87899, -0.15847],
    ...       [0.62533, 0.76621], [0.71447, 0.67936]]
    >>> varimax = mv.rot_orthomax("S", 1.0, fl)
    >>> mv.rot_promax("S", varimax.flr, varimax.r, 3.0).phi.round(4)
    array([[1.    , 0.2019],
           [0.2019, 1.    ]])
    """
    entry = Entry("mv.rot_promax", locals(), N="x.shape[0]", M="x.shape[1]")
    x, power = as_matrix("x", x), as_real("power", power)
    n, m = x.shape
    out = Promax(new_matrix(n, m), _square(x), _square(x), new_matrix(n, m))
    ifail = g03bdf(stand, n, m, x, n, ro, m, power, out.fp, n, out.r, m, out.phi, m, out.fs, n,
                   entry)
    return entry.finish(ifail, out, ro=m * m)


def _columns_for(x: Reals, nvar: int) -> int:
    """0, for a count that the routine is going to refuse."""
    return nvar if 1 <= nvar <= x.shape[1] else 0


def prin_comp(
    matrix: str, std: str, x: ArrayLike, isx: ArrayLike, s: ArrayLike | None, nvar: int,
    wt: ArrayLike | None = None,
) -> Components:
    """Principal components, by `g03.g03aaf`.

    Parameters
    ----------
    matrix : {'C', 'S', 'U', 'V'}
        Correlations; covariances standardised by `s`; sums of squares and products; covariances.
    std : {'S', 'U', 'Z', 'E'}
        Scores with a sum of squares of 1 or the eigenvalue; with a variance of 1 or the eigenvalue.
    x : array_like (n, m)
        The data. n > nvar.
    isx : array_like of int (m,)
        Positive for each of the `nvar` columns to analyse.
    s : array_like (m,) or None
        For 'S', each variable is divided by the root of its element.
    nvar : int
        The number of variables.
    wt : array_like (n,), optional
        Frequencies for the rows.

    Returns
    -------
    s : ndarray (m,)
        As given; but for 'C', with the variances of the chosen columns.
    e : ndarray (nvar, 6)
        Eigenvalues, shares, cumulative shares, chi-squares, degrees of freedom and significances.
    p : ndarray (nvar, nvar)
        The loadings.
    v : ndarray (n, nvar)
        The scores.

    Raises
    ------
    NagValueError
        On any failure. Its `errno` is the IFAIL of `g03.g03aaf`.

    Examples
    --------
    Two variables that correlate 0.8 have the eigenvalues 1.8 and 0.2.

    >>> from g03 import mv
    >>> mv.prin_comp("C", "Z", [[1, 1], [2, 3], [3, 2], [4, 4]], [1, 1], None, 2).e[:, 0].round(6)
    array([1.8, 0.2])
    """
    entry = Entry("mv.prin_comp", locals(), N="x.shape[0]", M="x.shape[1]")
    x, nvar = as_matrix("x", x), as_integer("nvar", nvar)
    (n, m), k = x.shape, min(_columns_for(x, nvar), len(x))
    scales = as_array("s", s).copy() if is_given("s", s) else np.zeros(m)
    out = Components(scales, new_matrix(k, 6), new_matrix(k, k), new_matrix(n, k))
    weight = "W" if is_given("wt", wt) else "U"
    ifail = g03aaf(matrix, std, weight, n, m, x, n, isx, out.s, wt, nvar, out.e, nvar, out.p, nvar,
                   out.v, n, None, entry)
    return entry.finish(ifail, out, isx=m, wt=n, s=m if is_option(matrix, "S") else None)


def z_scores(x: ArrayLike, nvar: int, isx: ArrayLike, s: ArrayLike, e: ArrayLike) -> Reals:
    """Standardised values, (x - e) / s, by `g03.g03zaf`.

    Parameters
    ----------
    x : array_like (n, m)
        The data.
    nvar : int
        The number of columns to standardise.
    isx : array_like of int (m,)
        Not zero for each of them.
    s, e : array_like (m,)
        The scale and the centre of each column of `x`.

    Returns
    -------
    ndarray (n, nvar)

    Raises
    ------
    NagValueError
        On any failure. Its `errno` is the IFAIL of `g03.g03zaf`.

    Examples
    --------
    >>> from g03 import mv
    >>> mv.z_scores([[1, 70], [2, 130]], 1, [0, 1], [1, 15], [0, 100]).tolist()
    [[-2.0], [2.0]]
    """
    entry = Entry("mv.z_scores", locals(), N="x.shape[0]", M="x.shape[1]")
    x, nvar = as_matrix("x", x), as_integer("nvar", nvar)
    (n, m), z = x.shape, new_matrix(len(x), _columns_for(x, nvar))
    ifail = g03zaf(n, m, x, n, nvar, isx, s, e, z, n, entry)
    return entry.finish(ifail, z, isx=m, s=m, e=m)
