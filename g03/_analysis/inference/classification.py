"""`g03.classify`: variables grouped by their loadings, with tests of the grouping."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from g03._analysis.report import brief
from g03._common.checks import choice, fraction, whole_number
from g03._data.arrays import matrix_in_memory, real_array
from g03._data.frames import aligned, library_of
from g03._kernel.arguments import Reals
from g03._kernel.call import Silent
from g03._routines.classify import g03_classify


@dataclass(frozen=True, eq=False)
class Groups:
    """The grouping from `classify`, and its tests. A variable that stands alone is its own group.

    Attributes
    ----------
    factor : ndarray of int (p,)
        Each variable's factor from 0, or -1 where it stands alone.
    uniquenesses : ndarray (p,)
        What the loadings leave of each variance.
    dependent : ndarray of bool (p, p)
        Pairs whose correlation is significant in the simultaneous tests. False on the diagonal.
    p_values : ndarray (p, p)
        Of those tests, adjusted.
    valid : bool
        No variable depends on one outside its group.
    several_groups : ndarray of bool (p,)
        Variables that depend on members of more than one group.
    bridges : ndarray of bool (p,)
        Variables without which the grouping would stand, the worst first to be chosen.
    squared_multiple_correlations : ndarray (p,)
        Of each variable with all the others.
    multiple_p_values : ndarray (p,)
        Of the F test of each of those, not adjusted.
    chi2, df, p_value : float
        The likelihood-ratio test that the groups are independent.
    variables : list or None
        The labels of `corr`, whose order the results have.
    """

    factor: NDArray[np.int64]
    uniquenesses: Reals
    dependent: NDArray[np.bool_]
    p_values: Reals
    valid: bool
    several_groups: NDArray[np.bool_]
    bridges: NDArray[np.bool_]
    squared_multiple_correlations: Reals
    multiple_p_values: Reals
    chi2: float
    df: float
    p_value: float
    variables: list[Any] | None = None

    __repr__ = brief


def _by_variable(loadings: Any, labels: list[Any] | None) -> Reals:
    """Rows that have the variables' labels are matched by them, and any others by position."""
    index = list(loadings.index) if library_of(loadings) == "pandas" else []
    is_default = index == list(range(len(index))) and set(index) != set(labels or ())
    if labels and not is_default and not set(labels).isdisjoint(index):
        loadings = aligned("loadings", loadings, labels)
    return real_array("loadings", loadings)


def classify(
    corr: ArrayLike,
    n_obs: int,
    loadings: ArrayLike,
    alpha: float = 0.05,
    *,
    threshold: float = 0.3,
    adjust: str = "holm",
) -> Groups:
    """Puts each variable under its largest loading, and tests that the groups are independent.

    Parameters
    ----------
    corr : array_like (p, p)
        A positive definite correlation matrix.
    n_obs : int
        The observations behind it, more than p.
    loadings : array_like (p, k)
        The loadings, usually rotated. The uniquenesses assume that the factors are orthogonal.
        A frame's rows are matched to those of `corr` by label.
    alpha : float, optional
        The family-wise error rate of the tests on pairs of variables.
    threshold : float, optional
        A variable whose loadings are all below this in size stands alone.
    adjust : {'holm', 'bonferroni'}, optional
        The method that holds that rate.

    Returns
    -------
    Groups
        The grouping and its tests.

    Raises
    ------
    ValueError
        If `corr` is no such matrix, the shapes do not agree, or a setting is out of range.

    Examples
    --------
    Two pairs of variables, with no correlation between the pairs.

    >>> import numpy as np, g03
    >>> loadings = np.array([[0.8, 0], [0.8, 0], [0, 0.8], [0, 0.8]])
    >>> corr = loadings @ loadings.T + 0.36 * np.eye(4)
    >>> groups = g03.classify(corr, 100, loadings)
    >>> print(groups.factor, groups.valid)
    [0 0 1 1] True
    """
    matrix, entry = matrix_in_memory("corr", corr), Silent()
    s, fl = matrix.values, _by_variable(loadings, matrix.labels)
    p = len(s)
    fl = fl[:, None] if fl.ndim == 1 else fl
    if fl.ndim != 2 or len(fl) != p:
        raise ValueError(f"loadings must have a row for each of the {p} variables: {fl.shape}")
    if np.abs(np.diag(s) - 1).max() > 1e-6:
        raise ValueError(
            "corr must have ones on its diagonal. Divide a covariance matrix, and its loadings, "
            "by the standard deviations."
        )
    factor, groups, bridges = np.empty((3, p), dtype=np.int64)
    psi, rsq, sigr = np.empty((3, p))
    sigp, stat = np.empty((p, p)), np.empty(4)
    n, isx = whole_number("n_obs", n_obs, 1), np.ones(p, dtype=np.int64)
    if n <= p:
        raise ValueError(
            f"n_obs is {n}, but the tests need more observations than the {p} variables: the "
            "correlations of so few are singular, and leave the tests no degrees of freedom"
        )
    alpha, adjust = fraction("alpha", alpha), choice("adjust", adjust, ("holm", "bonferroni"))
    # fmt: off
    ifail = g03_classify("C", "U", n, p, s, p, p, isx, fl.shape[1], None, fl, p, threshold, alpha,
                         adjust, factor, groups, bridges, psi, rsq, sigr, sigp, p, stat, entry)
    # fmt: on
    entry.raise_for(ifail, X="corr", FL="loadings", CUT="threshold")
    crossings, chi2, df, p_value = stat.tolist()
    return Groups(
        factor=factor - 1,
        uniquenesses=psi,
        dependent=sigp <= alpha,
        p_values=sigp,
        valid=crossings == 0,
        several_groups=groups > 1,
        bridges=bridges > 0,
        squared_multiple_correlations=rsq,
        multiple_p_values=sigr,
        chi2=chi2,
        df=df,
        p_value=p_value,
        variables=matrix.labels,
    )
