"""`g03.Moments`."""

from __future__ import annotations

import copy
from typing import Any

import numpy as np

from g03._common.notes import warn
from g03._correlations.accumulator import Accumulator
from g03._correlations.gaps import missing_error
from g03._correlations.reduction import reduced
from g03._data import dask
from g03._kernel.arguments import Reals


class Moments(Accumulator):
    """Means and covariances, gathered a chunk at a time in O(p^2) memory.

    `g03.fit` takes one in place of the data. It can be pickled, and later releases will load it.

    Parameters
    ----------
    data : array_like or frame of shape (n, p), optional
        The first rows, in any form that `g03.fit` takes, Dask included.
    weights : array_like of shape (n,) or str, optional
        A frequency for each row, or the name of a column of them.
    missing : {"raise", "listwise", "pairwise"}, default "raise"
        As for `g03.fit`.

    Attributes
    ----------
    n_obs, mean, std, cov, corr, variables
        Of the rows so far.
    n_rows : int
        The rows offered, whether or not they were complete.
    missing_counts : ndarray of shape (p,)
        The gaps in each column.

    Raises
    ------
    ValueError
        If a chunk cannot be used. The moments are then as they were.

    Examples
    --------
    >>> import g03
    >>> moments = g03.Moments([[1, 2]]) + g03.Moments([[2, 1], [3, 6]])
    >>> moments.n_obs, moments.mean.tolist()
    (3.0, [2.0, 3.0])
    """

    __module__ = "g03._moments"  # the name under which it is pickled

    def __init__(self, data: Any = None, weights: Any = None, *, missing: str = "raise") -> None:
        super().__init__(missing)
        if data is not None:
            self.update(data, weights)

    def update(self, data: Any, weights: Any = None) -> Moments:
        """Adds rows.

        Parameters
        ----------
        data : array_like or frame of shape (n, p)
            With the same columns as before.
        weights : array_like of shape (n,) or str, optional
            A frequency for each row, or the name of a column of them.

        Returns
        -------
        Moments
            This one.
        """
        reduce = dask.reduce if dask.is_collection(data) else reduced
        new = reduce(data, weights, self.missing)
        if self.missing == "raise" and new.moments.missing_counts.any():
            raise missing_error(new.moments.variables, new.moments.missing_counts)
        for doubt in new.doubts:
            warn(doubt)
        return self.merge(new.moments)

    def __add__(self, other: Moments) -> Moments:
        return copy.deepcopy(self).merge(other)

    @property
    def mean(self) -> Reals:
        """Of each column."""
        return self.summary()[0]

    @property
    def std(self) -> Reals:
        """The standard deviations, with divisor n - 1."""
        return self.summary()[1]

    @property
    def corr(self) -> Reals:
        """The correlation matrix."""
        return self.summary()[2]

    @property
    def cov(self) -> Reals:
        """The covariance matrix, with divisor n - 1."""
        _, std, corr = self.summary()
        return corr * np.outer(std, std)
