"""Bootstrap intervals for loadings."""

import math
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from g03 import mv
from g03._analysis.adequacy import wishart_root
from g03._analysis.engine import MAX_ITERATIONS, Settings
from g03._analysis.many import fit_stack
from g03._analysis.model import Model
from g03._data.arrays import unpack
from g03._data.checks import (
    ConvergenceWarning,
    fraction,
    whole_number,
)
from g03._data.moments import Moments
from g03._kernel.arguments import Reals

_VALUES_IN_A_BATCH = 2**22


@dataclass(frozen=True, eq=False)
class Intervals:
    """Percentile intervals for a model's loadings."""

    lower: Reals
    upper: Reals
    standard_errors: Reals
    replicates: Reals
    """The aligned loadings of each replicate that could be fitted."""
    n_failed: int


def _resampled(model: Model, data: Any, weights: Any, rng: np.random.Generator) -> Iterator[Reals]:
    if weights is not None:
        weights = unpack(data, weights)[2]
    x = model.standardised(data)
    if np.isnan(x).any():
        raise ValueError("data has missing values. Give the complete rows.")
    frequencies = np.ones(len(x)) if weights is None else weights
    if not np.allclose(Moments(x, frequencies).corr, np.asarray(model.correlation), 0, 1e-6):
        raise ValueError("data and weights must be those that the model was fitted to")
    total = frequencies.sum()
    while True:
        yield Moments(x, rng.multinomial(round(total), frequencies / total)).corr


def _simulated(model: Model, rng: np.random.Generator) -> Iterator[Reals]:
    values, vectors = np.linalg.eigh(np.asarray(model.correlation))
    if values[0] < -1e-9:
        raise ValueError("no normal data have this indefinite matrix. Give the data themselves.")
    while True:
        root = (
            vectors * np.sqrt(np.maximum(values, 0)) @ wishart_root(rng, len(values), model.n_obs)
        )
        yield root @ root.T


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

    Without data, samples are drawn from the normal distribution with the observed correlations.
    Each replicate is turned to the unrotated fit by Procrustes rotation, and then given the model's
    own rotation.
    """
    if model.correlation is None:
        raise ValueError("a fit to wide data cannot be bootstrapped: it has no p x p matrix")
    count, tail = whole_number("n_replicates", n_replicates, 2), (1 - fraction("level", level)) / 2
    settings = Settings.checked(
        model.n_factors, model.method, model.lower, starts, seed, MAX_ITERATIONS
    )
    rng = np.random.default_rng(settings.seed)
    source = _simulated(model, rng) if data is None else _resampled(model, data, weights, rng)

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
