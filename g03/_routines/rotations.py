"""Orthomax, promax and Procrustes rotations."""

from __future__ import annotations

from numpy.typing import ArrayLike

from g03._kernel.arguments import (
    Integers,
    Reals,
)
from g03._kernel.call import Ifail
from g03._kernel.routine import Routine

_G03BAF = Routine("g03baf", outputs="flr r", integer_outputs="iter")
_G03BDF = Routine("g03bdf", outputs="fp r phi fs")
_G03BCF = Routine("g03bcf", outputs="x y yhat r alpha rss res")

# The signatures read best as NAG's manual sets them.
# fmt: off


def g03baf(
    stand: str, g: float, nvar: int, k: int, fl: ArrayLike, ldfl: int, flr: Reals, r: Reals,
    ldr: int, acc: float, maxit: int, iter: Integers, wk: object, ifail: Ifail,
) -> int:
    """Orthomax rotation of loadings, such as varimax: NAG's G03BAF.

    Parameters
    ----------
    stand : {'S', 'U'}, in
        Whether the rows are normalised while rotating, or not.
    g : float, in
        1 for varimax, 0 for quartimax, k/2 for equamax. g >= 0.
    nvar, k : int, in
        The numbers of variables and of factors. nvar >= k >= 2.
    fl : array_like (ldfl, k), in
        The loadings.
    ldfl : int, in
        At least nvar.
    flr : ndarray (ldfl, k), out
        The rotated loadings, ``fl @ r``.
    r : ndarray (ldr, k), out
        The rotation.
    ldr : int, in
        At least k.
    acc : float, in
        Sweeps end when one gains no more than ``acc * max(1, V)``, where V is the criterion; 0
        means machine precision. For small loadings use 'S' or a smaller value.
    maxit : int, in
        The most sweeps. maxit >= 1.
    iter : integer ndarray (1,), out
        The sweeps taken.
    wk : object
        Workspace, which is not referenced.
    ifail : int, or integer ndarray (1,), in/out
        On a failure, 1 returns the code, -1 prints a message first, and 0 prints it and raises.

    Returns
    -------
    int
        IFAIL: 0 on success, -999 if memory ran out, or

        - 1: a constraint above is broken, `acc` is negative, or an input is not finite.
        - 2: the SVD failed.
        - 3: `maxit` was reached. The results are given.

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
    >>> fl = [[0.788, -0.152, -0.352], [0.874, 0.381, 0.041], [0.814, -0.043, -0.213],
    ...       [0.798, -0.170, -0.204], [0.641, 0.070, -0.042], [0.755, -0.298, 0.067],
    ...       [0.782, -0.221, 0.028], [0.767, -0.091, 0.358], [0.733, -0.384, 0.229],
    ...       [0.771, -0.101, 0.071]]
    >>> flr, r, sweeps = np.empty((10, 3)), np.empty((3, 3)), np.zeros(1, int)
    >>> g03.g03baf("U", 1.0, 10, 3, fl, 10, flr, r, 3, 1e-5, 20, sweeps, None, 0)
    0
    >>> r.round(4)
    array([[ 0.6335, -0.5337, -0.5603],
           [ 0.758 ,  0.5733,  0.3109],
           [ 0.1553, -0.6217,  0.7677]])
    """
    return _G03BAF.run(locals())


def g03bdf(
    stand: str, n: int, m: int, x: ArrayLike, ldx: int, ro: ArrayLike, ldro: int, power: float,
    fp: Reals, ldfp: int, r: Reals, ldr: int, phi: Reals, ldphi: int, fs: Reals, ldfs: int,
    ifail: Ifail,
) -> int:
    """Promax rotation of the results of `g03baf`: NAG's G03BDF.

    Parameters
    ----------
    stand : {'S', 'U'}, in
        Whether the target is made from normalised rows, or not.
    n, m : int, in
        The numbers of variables and of factors. n >= m >= 1.
    x : array_like (ldx, m), in
        The loadings after an orthogonal rotation: `g03baf`'s flr.
    ro : array_like (ldro, m), in
        That rotation: `g03baf`'s r.
    power : float, in
        The target is `x` to this power, with its signs kept. power > 1.
    fp, fs : ndarray (ldfp, m) and (ldfs, m), out
        The factor pattern and the factor structure.
    r : ndarray (ldr, m), out
        The whole rotation, from the unrotated loadings to `fp`.
    phi : ndarray (ldphi, m), out
        The correlations of the factors.
    ldx, ldfp, ldfs : int, in
        At least n.
    ldro, ldr, ldphi : int, in
        At least m.
    ifail : int, or integer ndarray (1,), in/out
        On a failure, 1 returns the code, -1 prints a message first, and 0 prints it and raises.

    Returns
    -------
    int
        IFAIL: 0 on success, -999 if memory ran out, or

        - 1: `stand` or `power` is wrong, n < 1, m < 1, or an input is not finite.
        - 2: n < m, or a leading dimension is too small.
        - 20: the SVD failed, or `x` or its target has dependent columns.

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
    >>> fl = [[0.74215, -0.57806], [0.71370, -0.55515], [0.87899, -0.15847],
    ...       [0.62533, 0.76621], [0.71447, 0.67936]]
    >>> (x, fp, fs), (ro, r, phi) = np.empty((3, 5, 2)), np.empty((3, 2, 2))
    >>> g03.g03baf("S", 1.0, 5, 2, fl, 5, x, ro, 2, 1e-5, 200, np.zeros(1, int), None, 0)
    0
    >>> g03.g03bdf("S", 5, 2, x, 5, ro, 2, 3.0, fp, 5, r, 2, phi, 2, fs, 5, 0)
    0
    >>> phi.round(4)
    array([[1.    , 0.2019],
           [0.2019, 1.    ]])
    """
    return _G03BDF.run(locals())


def g03bcf(
    stand: str, pscale: str, n: int, m: int, x: Reals, ldx: int, y: Reals, ldy: int, yhat: Reals,
    r: Reals, ldr: int, alpha: Reals | None, rss: Reals, res: Reals, wk: object, ifail: Ifail,
) -> int:
    """Procrustes rotation of `x` to the target `y`: NAG's G03BCF.

    Parameters
    ----------
    stand : {'N', 'Z', 'C', 'U', 'S', 'M'}, in
        How `x` and `y` are standardised. 'N': not at all. 'Z': centred. 'C': centred, and `yhat` is
        moved to the centroid of `y`. 'U': scaled to a sum of squares of 1. 'S': centred and scaled.
        'M': as 'C', with `x` scaled to the size of `y`.
    pscale : {'S', 'U'}, in
        Whether `alpha` is fitted, or is 1.
    n, m : int, in
        The numbers of points and of dimensions. n >= m >= 1.
    x : ndarray (ldx, m), in/out
        The points to rotate, and on exit their standardised form.
    y : ndarray (ldy, m), in/out
        The target. It is left standardised for 'Z', 'U' and 'S'.
    ldx, ldy : int, in
        At least n.
    yhat : ndarray (ldy, m), out
        The fitted points, ``alpha * x @ r`` before any move.
    r : ndarray (ldr, m), out
        The rotation.
    ldr : int, in
        At least m.
    alpha, rss : ndarray (1,), out
        The scale factor, and the sum of squares of `res`.
    res : ndarray (n,), out
        The distances between the rows of `y` and `yhat`.
    wk : object
        Workspace, which is not referenced.
    ifail : int, or integer ndarray (1,), in/out
        On a failure, 1 returns the code, -1 prints a message first, and 0 prints it and raises.

    Returns
    -------
    int
        IFAIL: 0 on success, -999 if memory ran out, or

        - 1: a constraint above is broken, or an input is not finite.
        - 2: `x` or `y` is zero where it must be scaled.
        - 3: `yhat` is zero.
        - 4: the SVD failed.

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
    >>> x = np.array([[0.63, 0.58], [1.36, 0.39], [1.01, 1.76]])
    >>> y = np.array([[0.0, 0.0], [1.0, 0.0], [0.0, 2.0]])
    >>> yhat, r, res, (alpha, rss) = np.empty((3, 2)), np.eye(2), np.empty(3), np.empty((2, 1))
    >>> g03.g03bcf("C", "S", 3, 2, x, 3, y, 3, yhat, r, 2, alpha, rss, res, None, 0)
    0
    >>> r.round(4)
    array([[ 0.9673,  0.2536],
           [-0.2536,  0.9673]])
    """
    return _G03BCF.run(locals())
