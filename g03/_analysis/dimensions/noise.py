"""Quantiles of the eigenvalues of a large correlation matrix of noise, without forming one.

A Wishart matrix has the eigenvalues of a tridiagonal matrix of independent chi-squares (Dumitriu
and Edelman). A Sturm sequence counts those below a point in O(p), so bisection finds the
quantile of one rank over thousands of draws at once. A few ranks are enough: measured in gaps
between neighbours, a quantile's distance from the mean matrix's eigenvalue changes slowly.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from g03._kernel.arguments import Reals

DRAWS = 2000
_RANKS_FROM_EACH_END = 9
_REACH = 6.0  # in gaps between neighbours; an eigenvalue's standard deviation is about one gap
_BISECTIONS = 7


class _Tridiagonals(NamedTuple):
    """Symmetric matrices, one in each column."""

    diagonal: Reals
    off_squared: Reals


def _with_unit_trace(squares: Reals) -> _Tridiagonals:
    """B B', scaled. The squares of the bidiagonal B are its diagonal's, then those below."""
    on, below = np.split(squares / squares.sum(axis=0), [len(squares) // 2 + 1])
    off_squared = on[:-1] * below
    on[1:] += below
    return _Tridiagonals(on, off_squared)


def _shares_below(matrices: _Tridiagonals, ranks: NDArray[np.intp], points: Reals) -> Reals:
    """For each rank, the share of the matrices whose eigenvalue of that rank is below its point.

    A matrix has as many eigenvalues below x as LDL' of it, less x I, has negative pivots.
    """
    order, draws = matrices.diagonal.shape
    shifts = np.repeat(points[:, None], draws, axis=1)  # twice as fast as broadcasting
    pivots = matrices.diagonal[0] - shifts
    counts = (pivots < 0).astype(np.min_scalar_type(order))
    with np.errstate(divide="ignore", over="ignore"):  # an infinite pivot still counts rightly
        for diagonal, off_squared in zip(matrices.diagonal[1:], matrices.off_squared, strict=True):
            np.divide(off_squared, pivots, out=pivots)
            np.subtract(diagonal, pivots, out=pivots)
            pivots -= shifts
            counts += pivots < 0
    return np.asarray(np.mean(counts > ranks[:, None], axis=1))


def _root_quantiles(
    matrices: _Tridiagonals, ranks: NDArray[np.intp], level: float, low: Reals, high: Reals
) -> Reals:
    """Of the roots of the eigenvalues of these ranks: bisection, and then a chord."""
    at_low, at_high = np.zeros(len(ranks)), np.ones(len(ranks))
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        shares = _shares_below(matrices, ranks, middle**2)
        low, at_low = np.where(shares < level, (middle, shares), (low, at_low))
        high, at_high = np.where(shares < level, (high, at_high), (middle, shares))
    return np.asarray(low + (high - low) * (level - at_low) / (at_high - at_low))


def _wishart_quantiles(rng: np.random.Generator, order: int, df: float, level: float) -> Reals:
    """Of the ascending eigenvalues of a Wishart matrix over its trace."""
    from scipy.linalg import eigvalsh_tridiagonal  # slow to import

    degrees = np.concatenate([df - np.arange(order), np.arange(order - 1, 0, -1)], dtype=float)
    draws = _with_unit_trace(rng.chisquare(degrees[:, None], (len(degrees), DRAWS)))
    mean = _with_unit_trace(degrees[:, None])
    values = eigvalsh_tridiagonal(mean.diagonal[:, 0], np.sqrt(mean.off_squared[:, 0]))
    centres = np.sqrt(np.maximum(values, 0))  # roots stay evenly spaced near 0, where df = order
    gaps = np.gradient(centres)

    from_end = np.geomspace(1, order / 2, _RANKS_FROM_EACH_END).round().astype(int)
    ranks = np.union1d(from_end - 1, order - from_end)
    low, high = np.maximum(centres - _REACH * gaps, 0), centres + _REACH * gaps
    offsets = _root_quantiles(draws, ranks, level, low[ranks], high[ranks]) - centres[ranks]
    # Where n is so large that rounding leaves no gap, every eigenvalue is at its centre.
    in_gaps = np.divide(offsets, gaps[ranks], out=np.zeros(len(ranks)), where=gaps[ranks] > 0)
    return np.asarray((centres + gaps * np.interp(np.arange(order), ranks, in_gaps)) ** 2)


def noise_quantiles(rng: np.random.Generator, p: int, n: float, level: float) -> Reals:
    """Of each positive eigenvalue, largest first, for n rows of p independent normal variables.

    The covariances are the correlations scaled by independent variances, whose own variance is
    2 / df. Their mean is in the trace. Their scatter widens the Marchenko-Pastur spectrum: to
    first order it multiplies an eigenvalue x by 1 + (x - 1 - p / df) / p, which is undone here.
    """
    df = n - 1 if n > p else round(n) - 1
    order, longer = (p, df) if n > p else (int(df), p)
    x = p * _wishart_quantiles(rng, order, longer, level)[::-1]
    return x / (1 + (x - 1 - p / df) / p)
