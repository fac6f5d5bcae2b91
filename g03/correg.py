"""For code written against `naginterfaces.library.correg`, with the conventions of `g03.mv`."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from g03._kernel.arguments import Reals
from g03._kernel.host import lib
from g03._routines.correlation import g02bxf
from g03._routines.nag_utils import NagAlgorithmicWarning, NagValueError
from g03._routines.naginterfaces import Entry, as_matrix, is_given, is_option, new_matrix

__all__ = ["NagAlgorithmicWarning", "NagValueError", "corrmat"]


class Correlations(NamedTuple):
    """The results of `corrmat`."""

    xbar: Reals
    std: Reals
    v: Reals
    r: Reals


def corrmat(x: ArrayLike, nonzwt: str = "W", wt: ArrayLike | None = None) -> Correlations:
    """Means, standard deviations, covariances and correlations, by `g03.g02bxf`.

    Parameters
    ----------
    x : array_like (n, m)
        The data.
    nonzwt : {'W', 'V'}, default 'W'
        With weights, the divisor is their sum less 1, or the count of positive ones less 1.
    wt : array_like (n,), optional
        The weights.

    Returns
    -------
    xbar, std : ndarray (m,)
        The means and the standard deviations.
    v, r : ndarray (m, m)
        The covariances and the correlations.

    Raises
    ------
    NagValueError
        On an exit without results. Its `errno` is the IFAIL of `g03.g02bxf`.

    Warns
    -----
    NagAlgorithmicWarning
        If a variance is zero (errno 5). Its correlations are 0.

    Examples
    --------
    >>> from g03 import correg
    >>> correg.corrmat([[1, 1], [2, 3], [3, 2], [4, 4]]).r.round(6).tolist()
    [[1.0, 0.8], [0.8, 1.0]]
    """
    entry = Entry("correg.corrmat", locals(), N="x.shape[0]", M="x.shape[1]", WEIGHT="nonzwt")
    x = as_matrix("x", x)
    n, m = x.shape
    order = m if m <= lib.G03_LARGEST_ORDER else 0  # the routine refuses more
    out = Correlations(np.empty(m), np.empty(m), new_matrix(order, order), new_matrix(order, order))
    weight = nonzwt if is_given("wt", wt) else "U"
    ifail = g02bxf(weight, n, m, x, n, wt, out.xbar, out.std, out.v, m, out.r, entry)
    return entry.finish(ifail, out, usable=(5,), wt=None if is_option(weight, "U") else n)
