"""Bootstrap intervals for loadings and factor correlations."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from g03._analysis.algebra import gram, wishart_root
from g03._analysis.model.many import fit_stack, slices
from g03._analysis.model.result import Model
from g03._analysis.model.rotation import Criterion, Factors, rotate_like
from g03._analysis.model.scores import model_rows
from g03._analysis.model.solver import Settings
from g03._analysis.report import brief
from g03._common.checks import checked_workers, fraction, whole_number
from g03._common.defaults import MAX_ITERATIONS
from g03._common.notes import ConvergenceWarning, warn
from g03._correlations.fiml import Likelihood, Patterns
from g03._correlations.pearson import of_sums, sums_of
from g03._correlations.polychoric import correlate
from g03._correlations.sample import Sample
from g03._correlations.tables import Tables
from g03._data.blocks import Block, joined
from g03._data.screen import Screen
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

    __repr__ = brief


def _intervals(replicates: Reals, tail: float, failed: int) -> Intervals:
    lower, upper = np.quantile(replicates, [tail, 1 - tail], axis=0)
    return Intervals(lower, upper, replicates.std(axis=0, ddof=1), replicates, failed)


def _sample(model: Model, rows: Block) -> Sample:
    """By the model's own estimator, if that is not FIML."""
    if model.correlation_kind == "polychoric":
        return correlate(Tables(model.variables).add(rows), 0.5)
    return of_sums(sums_of(rows, model.missing), model.variables, False, "")


def _correlations(model: Model, rows: Block) -> Reals:
    """The matrix whose ordinary fit is the estimate. NaN if these rows have none."""
    matrix = np.asarray(model.correlation)
    try:
        if model.missing != "fiml":
            return _sample(model, rows).values
        found = Likelihood(Patterns(model.variables).add(rows)).maximise(
            state=np.vstack([matrix - model.residuals, np.zeros(len(matrix))]),
            k=model.n_factors,
            psi=model.uniquenesses,
            lower=model.lower,
            iterations=MAX_ITERATIONS,
        )
        if found.converged:
            return found.corr
    except ValueError:  # a rare value was not drawn, so an item or a pair has no variance
        pass
    return np.full_like(matrix, np.nan)


def _are_the_fitted(model: Model, rows: Block) -> bool:
    if model.likelihoods:
        found = Likelihood(Patterns(model.variables).add(rows))
        n, is_same = found.n, np.allclose(found.start.std, model.likelihoods.saturated_std, 1e-6, 0)
    else:
        sample = _sample(model, rows)
        n, is_same = sample.n, np.allclose(sample.values, np.asarray(model.correlation), 0, 1e-6)
    # The n of a matrix is the caller's word, but weights that are all alike show only in n.
    return is_same and (model.mean is None or math.isclose(n, model.n_obs, rel_tol=1e-9))


def _resampled(model: Model, data: Any, weights: Any, rng: np.random.Generator) -> Iterator[Reals]:
    other_data = "data and weights must be those that the model was fitted to."
    if model.is_weighted and weights is None:
        other_data += " It had weights, and none were given."
    if not (blocks := list(Screen(model_rows(model, data, weights)).blocks())):
        raise ValueError(other_data)
    rows = joined(blocks).as_real()
    if model.missing == "listwise":
        rows = rows.complete_rows()
    rows = rows.without(np.isnan(rows.values).all(axis=1))
    if not _are_the_fitted(model, rows):
        raise ValueError(other_data)
    total = rows.frequencies.sum()
    while True:
        drawn = rng.multinomial(round(total), rows.frequencies / total).astype(float)
        yield _correlations(model, replace(rows, weights=drawn))


def _simulated(model: Model, rng: np.random.Generator) -> Iterator[Reals]:
    if not model.has_normal_theory:
        raise ValueError(
            "normal samples would understate the errors of a fit to polychoric correlations or "
            "with missing='fiml'. Give the data themselves."
        )
    if model.is_weighted:
        warn(
            "The model had weights, and neither they nor the rows were given. Normal samples of "
            f"their sum, {model.n_obs:.6g}, were drawn, which is right only if they are counts."
        )
    values, vectors = np.linalg.eigh(np.asarray(model.correlation))
    if values[0] < -1e-9:
        raise ValueError("no normal data have this indefinite matrix. Give the data themselves.")
    while True:
        root = (
            vectors * np.sqrt(np.maximum(values, 0)) @ wishart_root(rng, len(values), model.n_obs)
        )
        yield gram(root)


def _settings(model: Model, starts: int | str, seed: int) -> Settings:
    settings = Settings.checked(
        model.effective_factors, model.method, model.lower, starts, seed, MAX_ITERATIONS
    )
    if model.standard_start_was_best and not model.had_given_start:
        return settings
    # The standard start could take the replicates to another minimum than the model's.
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
        raise ValueError(
            "a model that was fitted to wide data, or stored without its p x p matrix, cannot be "
            "bootstrapped"
        )
    if data is None and weights is not None:
        raise ValueError("weights go with rows of data")
    if not model.effective_factors:
        raise ValueError("this model has no loadings to bootstrap: its variables are uncorrelated")
    count, tail = whole_number("n_replicates", n_replicates, 2), (1 - fraction("level", level)) / 2
    settings, workers = _settings(model, starts, seed), checked_workers(workers)
    rotation_starts = whole_number("rotation_starts", rotation_starts, 1)
    criterion = replace(model.criterion, starts=rotation_starts, seed=settings.seed)

    batches, size = [], max(_VALUES_IN_A_BATCH // model.correlation.size, 8)
    with limited_to(workers):
        rng = np.random.default_rng(settings.seed)
        source = _simulated(model, rng) if data is None else _resampled(model, data, weights, rng)
        for done in range(0, count, size):
            stack = np.array([next(source) for _ in range(min(size, count - done))])
            fits = fit_stack(stack, math.nan, settings)
            batches.append(_rotated(model, criterion, fits.loadings[fits.converged]))
    patterns, correlations = map(np.concatenate, zip(*batches, strict=True))
    if len(patterns) < 2:
        raise ValueError("the replicates cannot be fitted: the data have too few distinct rows")
    if failed := count - len(patterns):
        text = f"{failed} of {count} replicates could not be fitted or rotated, and are left out"
        warn(text, ConvergenceWarning)
    of_correlations = _intervals(correlations, tail, failed)
    return replace(_intervals(patterns, tail, failed), factor_correlations=of_correlations)
