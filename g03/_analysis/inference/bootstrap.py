"""Bootstrap intervals for loadings and factor correlations."""

from __future__ import annotations

import math
import warnings
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from g03._analysis.inference.resampling import matrices_like
from g03._analysis.model.many import fit_stack, slices
from g03._analysis.model.result import Model
from g03._analysis.model.rotation import Criterion, Factors, rotate_like
from g03._analysis.model.solver import MAX_ITERATIONS, Settings
from g03._common.checks import (
    ConvergenceWarning,
    checked_workers,
    fraction,
    whole_number,
)
from g03._kernel.arguments import Reals
from g03._kernel.threads import in_threads, limited_to

_VALUES_IN_A_BATCH = 2**22


@dataclass(frozen=True, eq=False)
class Intervals:
    """Percentile intervals for a model's loadings. Those of an empty factor are NaN.

    Attributes
    ----------
    lower, upper, standard_errors : ndarray of shape (p, k)
    replicates : ndarray of shape (count, p, k)
        The loadings of each replicate that could be fitted, in the model's order and signs.
    n_failed : int
        The replicates that were left out.
    factor_correlations : Intervals
        The same for the factor correlations, with k in place of p.
    """

    lower: Reals
    upper: Reals
    standard_errors: Reals
    replicates: Reals
    n_failed: int
    factor_correlations: Intervals | None = None


def _intervals(replicates: Reals, tail: float, failed: int) -> Intervals:
    lower, upper = np.quantile(replicates, [tail, 1 - tail], axis=0)
    return Intervals(lower, upper, replicates.std(axis=0, ddof=1), replicates, failed)


def _settings(model: Model, starts: int | str, seed: int) -> Settings:
    settings = Settings.checked(
        model.effective_factors, model.method, model.lower, starts, seed, MAX_ITERATIONS
    )
    if model.standard_start_was_best:
        return settings
    # The standard start would take the replicates to another minimum than the model's.
    return replace(settings, start=np.ascontiguousarray(model.uniquenesses))


def _rotated(model: Model, criterion: Criterion, stack: Reals) -> tuple[Reals, Reals]:
    """The patterns and factor correlations of those replicates that can be rotated."""
    used = np.flatnonzero(model.unrotated_loadings.any(axis=0))
    filled = np.flatnonzero(model.loadings.any(axis=0))
    own = Factors(
        model.unrotated_loadings[:, used],
        model.rotation_matrix[np.ix_(used, filled)],
        model.factor_correlations[np.ix_(filled, filled)],
    )
    if criterion.kind != "none":
        stack = stack[np.all(stack.any(axis=1), axis=1)]
    count, (p, k) = len(stack), model.unrotated_loadings.shape
    patterns, correlations = np.full((count, p, k), np.nan), np.full((count, k, k), np.nan)
    is_rotated = np.zeros(count, dtype=bool)

    def work(part: slice) -> None:
        found, is_rotated[part] = rotate_like(own, criterion, stack[part])
        patterns[part, :, filled] = found.loadings @ found.rotation
        correlations[part, filled[:, None], filled] = found.correlations

    in_threads(work, slices(count, count))
    return patterns[is_rotated], correlations[is_rotated]


def bootstrap(
    model: Model,
    data: Any = None,
    n_replicates: int = 1000,
    *,
    level: float = 0.95,
    weights: Any = None,
    starts: int | str = 1,
    seed: int = 0,
    workers: int | None = None,
    rotation_starts: int = 1,
) -> Intervals:
    """Intervals for a model's loadings and factor correlations, by resampling the rows of `data`.

    Each replicate is fitted, rotated by the model's own criterion, and given the order and signs
    that bring it nearest to the model. That of an unrotated model is left unrotated.

    Parameters
    ----------
    model : Model
    data : array_like or frame of shape (n, p), optional
        The rows that were fitted. Each replicate treats gaps and takes correlations as the fit
        did. Without them, samples are drawn from the normal distribution
        with the observed correlations.
    n_replicates : int, default 1000
    level : float, default 0.95
    weights : array_like of shape (n,) or str, optional
        As they were in the fit.
    starts : int or "auto", default 1
        For each replicate.
    seed : int, default 0
    workers : int, optional
        The most threads to use, as in `g03.fit`. The results do not depend on it.
    rotation_starts : int, default 1
        For each replicate: the model's own orientation, and then starts as in `g03.fit`.

    Returns
    -------
    Intervals

    Raises
    ------
    ValueError
        On bad input, with the cause and the remedy.

    Examples
    --------
    >>> import numpy as np, g03
    >>> model = g03.fit(cov=np.where(np.eye(6), 1, 0.5), n_obs=200, n_factors=1)
    >>> found = g03.bootstrap(model, n_replicates=100)
    >>> bool(((found.lower < 0.5**0.5) & (0.5**0.5 < found.upper)).all())
    True
    """
    if model.correlation is None:
        raise ValueError("a fit to wide data cannot be bootstrapped: it has no p x p matrix")
    if not model.effective_factors:
        raise ValueError("this model has no loadings to bootstrap: its variables are uncorrelated")
    count, tail = whole_number("n_replicates", n_replicates, 2), (1 - fraction("level", level)) / 2
    settings, workers = _settings(model, starts, seed), checked_workers(workers)
    rotation_starts = whole_number("rotation_starts", rotation_starts, 1)
    criterion = replace(model.criterion, starts=rotation_starts, seed=settings.seed)

    batches, size = [], max(_VALUES_IN_A_BATCH // model.correlation.size, 8)
    with limited_to(workers):
        source = matrices_like(model, data, weights, np.random.default_rng(settings.seed))
        for done in range(0, count, size):
            stack = np.array([next(source) for _ in range(min(size, count - done))])
            fits = fit_stack(stack, math.nan, settings)
            batches.append(_rotated(model, criterion, fits.loadings[fits.converged]))
    patterns, correlations = map(np.concatenate, zip(*batches, strict=True))
    if len(patterns) < 2:
        raise ValueError("the replicates cannot be fitted: the data have too few distinct rows")
    if failed := count - len(patterns):
        text = f"{failed} of {count} replicates could not be fitted or rotated, and are left out"
        warnings.warn(text, ConvergenceWarning, stacklevel=2)
    of_correlations = _intervals(correlations, tail, failed)
    return replace(_intervals(patterns, tail, failed), factor_correlations=of_correlations)
