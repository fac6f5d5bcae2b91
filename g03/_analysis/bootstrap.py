"""Bootstrap intervals for loadings."""

from __future__ import annotations

import math
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from g03 import mv
from g03._analysis.engine import MAX_ITERATIONS, Settings
from g03._analysis.many import fit_stack
from g03._analysis.model import Model
from g03._analysis.resampling import matrices_like
from g03._data.checks import (
    ConvergenceWarning,
    fraction,
    whole_number,
)
from g03._kernel.arguments import Reals

_VALUES_IN_A_BATCH = 2**22


@dataclass(frozen=True, eq=False)
class Intervals:
    """Percentile intervals for a model's loadings.

    Attributes
    ----------
    lower, upper, standard_errors : ndarray of shape (p, k)
    replicates : ndarray of shape (count, p, k)
        The loadings of each replicate that could be fitted, aligned with the model's.
    n_failed : int
        The replicates that were left out.
    """

    lower: Reals
    upper: Reals
    standard_errors: Reals
    replicates: Reals
    n_failed: int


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
) -> Intervals:
    """Intervals for `model.loadings`, by resampling the rows of `data`.

    Each replicate is turned to the unrotated fit by Procrustes rotation, and then given the model's
    own rotation.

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
        Threads; by default one for each core. The results do not depend on it.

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
    count, tail = whole_number("n_replicates", n_replicates, 2), (1 - fraction("level", level)) / 2
    settings = Settings.checked(
        model.n_factors, model.method, model.lower, starts, seed, MAX_ITERATIONS
    )
    rng = np.random.default_rng(settings.seed)
    source = matrices_like(model, data, weights, rng)

    aligned, batch = [], max(_VALUES_IN_A_BATCH // model.correlation.size, 8)
    for done in range(0, count, batch):
        stack = np.array([next(source) for _ in range(min(batch, count - done))])
        fits = fit_stack(stack, math.nan, settings, workers)
        aligned += [
            mv.rot_procrustes("N", "U", loadings, model.unrotated_loadings).yhat
            if loadings.any()
            else loadings
            for loadings in fits.loadings[fits.converged]
        ]
    if len(aligned) < 2:
        raise ValueError("the replicates cannot be fitted: the data have too few distinct rows")
    if failed := count - len(aligned):
        text = f"{failed} of {count} replicates could not be fitted, and are left out"
        warnings.warn(text, ConvergenceWarning, stacklevel=2)
    replicates = np.array(aligned) @ model.rotation_matrix
    lower, upper = np.quantile(replicates, [tail, 1 - tail], axis=0)
    return Intervals(lower, upper, replicates.std(axis=0, ddof=1), replicates, failed)
