"""Parallel analysis: how many eigenvalues stand above noise (Horn 1965).

The j-th eigenvalue of the correlations is compared with a quantile of the j-th of independent
normal data of the same size. The count stops at the first that is not above its quantile.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from g03._analysis.algebra import gram, wishart_root
from g03._analysis.dimensions.noise import noise_quantiles
from g03._analysis.report import brief
from g03._common.checks import fraction, whole_number
from g03._common.words import named
from g03._correlations.gaps import no_variance
from g03._correlations.intake import sample_from
from g03._correlations.sample import Sample
from g03._kernel.arguments import Reals

_SIMULATIONS = 200
# Past both of these, `noise_quantiles` is nearer the truth than that many simulations are.
_MANY_VARIABLES, _ENOUGH_ROWS = 200, 50


class ParallelAnalysis(NamedTuple):
    """The result of `g03.parallel_analysis`."""

    n_factors: int
    """The leading eigenvalues that are above their thresholds."""
    eigenvalues: Reals
    thresholds: Reals

    def __repr__(self) -> str:
        return brief(self)


def _correlation_eigenvalues(root: Reals, scale: Reals | None = None) -> Reals:
    root = root / np.linalg.norm(root, axis=1, keepdims=True)
    if scale is not None:
        return np.asarray(np.linalg.eigvalsh(scale * (root @ root.T))[::-1], dtype=float)
    return np.asarray(np.linalg.eigvalsh(gram(root.T))[::-1], dtype=float)


def _observed_eigenvalues(sample: Sample) -> Reals:
    if not (sample.is_wide and sample.rows):
        return np.asarray(np.linalg.eigvalsh(sample.correlations())[::-1], dtype=float)
    weights = sample.rows.frequencies
    rows, weights = sample.values[weights > 0], weights[weights > 0]
    if (constant := (rows == rows[0]).all(axis=0)).any():
        raise ValueError(no_variance(named(sample.variables, constant)))
    return _correlation_eigenvalues((rows - np.average(rows, 0, weights)).T * weights**0.5)


def _thresholds(rng: np.random.Generator, sample: Sample, level: float, count: int | None) -> Reals:
    p, n, scale = sample.p, sample.n, sample.noise_scale()
    if count is None and scale is None and p > _MANY_VARIABLES and n > _ENOUGH_ROWS:
        return noise_quantiles(rng, p, n, level)
    roots = (wishart_root(rng, p, n) for _ in range(count or _SIMULATIONS))
    return np.asarray(
        np.quantile([_correlation_eigenvalues(a, scale) for a in roots], level, axis=0)
    )


def parallel_analysis(
    data: Any = None,
    *,
    cov: Any = None,
    n_obs: float | None = None,
    weights: Any = None,
    missing: str = "raise",
    n_simulations: int | None = None,
    quantile: float = 0.95,
    seed: int = 0,
    correlation: str = "pearson",
) -> ParallelAnalysis:
    """Horn's method: the correlations' eigenvalues against those of independent normal data.

    Parameters
    ----------
    data : array_like or frame of shape (n, p), or Moments, optional
        As for `g03.fit`.
    cov, n_obs, weights, missing
        As for `g03.fit`.
    n_simulations : int, optional
        How many correlation matrices to simulate. The default is 200, except with over 200
        variables and over 50 observations. There the thresholds come from 2,000 draws of a
        tridiagonal model of the eigenvalues, which is both faster and more precise.
    quantile : float, default 0.95
        Of each simulated eigenvalue, which is its threshold.
    seed : int, default 0
    correlation : {"pearson", "polychoric"}, default "pearson"
        For polychoric correlations, as for `missing="fiml"`, each simulated correlation is scaled
        up to the sampling error that its pair's rows and thresholds would give it.

    Returns
    -------
    ParallelAnalysis
        `n_factors`, `eigenvalues` and `thresholds`.

    Raises
    ------
    ValueError
        On bad input, with the cause and the remedy.

    Examples
    --------
    >>> import numpy as np, g03
    >>> g03.parallel_analysis(cov=np.where(np.eye(6), 1, 0.5), n_obs=200).n_factors
    1
    """
    sample = sample_from(data, cov, n_obs, weights, missing, correlation)
    count = None if n_simulations is None else whole_number("n_simulations", n_simulations, 1)
    level, rng = (
        fraction("quantile", quantile),
        np.random.default_rng(whole_number("seed", seed, 0)),
    )
    observed = _observed_eigenvalues(sample)
    thresholds = _thresholds(rng, sample, level, count)
    size = min(len(observed), len(thresholds))
    observed, thresholds = observed[:size], thresholds[:size]
    return ParallelAnalysis(int(np.cumprod(observed > thresholds).sum()), observed, thresholds)
