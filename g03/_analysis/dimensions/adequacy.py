"""Whether a matrix is worth factoring at all."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from g03._analysis.report import brief
from g03._correlations.intake import sample_from
from g03._kernel.arguments import Reals
from g03._kernel.host import lib


class Adequacy(NamedTuple):
    """The result of `g03.kmo`."""

    overall: float
    per_variable: Reals

    def __repr__(self) -> str:
        return brief(self)


class Sphericity(NamedTuple):
    """The result of `g03.sphericity`."""

    chi2: float
    df: int
    p_value: float


def kmo(
    data: Any = None,
    *,
    cov: Any = None,
    weights: Any = None,
    missing: str = "raise",
    correlation: str = "pearson",
    sampling_weights: Any = None,
    ordered: Any = None,
) -> Adequacy:
    """Kaiser, Meyer and Olkin's measure, which is near 1 where partial correlations are small.

    Parameters
    ----------
    data : array_like or frame of shape (n, p), or Moments, optional
        As for `g03.fit`.
    cov, weights, missing, correlation, sampling_weights, ordered
        As for `g03.fit`.

    Returns
    -------
    Adequacy
        `overall`, and `per_variable` of shape (p,).

    Raises
    ------
    ValueError
        On bad input, with the cause and the remedy.

    Examples
    --------
    >>> import numpy as np, g03
    >>> round(g03.kmo(cov=[[1, 0.6], [0.6, 1]]).overall, 6)  # as for any two variables
    0.5
    """
    sample = sample_from(
        data,
        cov,
        None,
        weights,
        missing,
        correlation,
        needs_n=False,
        sampling_weights=sampling_weights,
        ordered=ordered,
    )
    s = sample.definite_correlations()
    inverse = np.linalg.inv(s)
    partial = inverse / np.sqrt(np.outer(np.diag(inverse), np.diag(inverse)))
    off_diagonal = 1 - np.eye(len(s))
    whole, rest = (np.sum(a**2 * off_diagonal, axis=0) for a in (s, partial))
    with np.errstate(invalid="ignore"):  # a variable that correlates with nothing has none
        return Adequacy(float(whole.sum() / (whole + rest).sum()), whole / (whole + rest))


def sphericity(
    data: Any = None,
    *,
    cov: Any = None,
    n_obs: float | None = None,
    weights: Any = None,
    missing: str = "raise",
    correlation: str = "pearson",
    sampling_weights: Any = None,
    ordered: Any = None,
) -> Sphericity:
    """Bartlett's test that the variables are uncorrelated.

    With `missing="fiml"` it is the plain likelihood ratio. It does not hold for polychoric or mixed
    correlations, or with sampling weights, and is then NaN. With `missing="pairwise"` it is
    approximate.

    Parameters
    ----------
    data : array_like or frame of shape (n, p), or Moments, optional
        As for `g03.fit`.
    cov, n_obs, weights, missing, correlation, sampling_weights, ordered
        As for `g03.fit`.

    Returns
    -------
    Sphericity
        `chi2`, `df` and `p_value`.

    Raises
    ------
    ValueError
        On bad input, with the cause and the remedy.

    Warns
    -----
    DataWarning
        If it does not hold, or pairwise gaps are so many or so uneven that it rejects too often.

    Examples
    --------
    >>> import numpy as np, g03
    >>> test = g03.sphericity(cov=np.eye(4), n_obs=50)
    >>> test.df, test.p_value
    (6, 1.0)
    """
    sample = sample_from(
        data,
        cov,
        n_obs,
        weights,
        missing,
        correlation,
        sampling_weights=sampling_weights,
        ordered=ordered,
    )
    chi2, df = sample.test_of_independence()
    return Sphericity(chi2, df, lib.g03_chi_square_tail(chi2, df))
