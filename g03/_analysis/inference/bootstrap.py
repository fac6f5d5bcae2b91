"""Bootstrap intervals for loadings and factor correlations."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from g03._analysis.inference.resampling import resampled, simulated
from g03._analysis.model.many import Fits, fit_stack, slices
from g03._analysis.model.result import Model
from g03._analysis.model.rotation import Criterion, Factors, rotate_like
from g03._analysis.model.solver import Settings
from g03._analysis.report import brief
from g03._common.checks import checked_workers, fraction, whole_number
from g03._common.defaults import MAX_ITERATIONS
from g03._common.notes import ConvergenceWarning, warn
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


@dataclass
class _Failures:
    """The replicates that were left out, by cause."""

    no_matrix: int = 0
    indefinite: int = 0
    unfinished: int = 0

    def add(self, stack: Reals, fits: Fits, n_kept: int) -> None:
        has_matrix = np.asarray(np.isfinite(stack).all(axis=(1, 2)))
        has_matrix &= stack.diagonal(axis1=1, axis2=2).all(axis=1)
        no_matrix, indefinite = int(np.sum(~has_matrix)), int(has_matrix[list(fits.errors)].sum())
        self.no_matrix += no_matrix
        self.indefinite += indefinite
        self.unfinished += len(stack) - n_kept - no_matrix - indefinite

    def causes(self) -> str:
        sentences = []
        if self.indefinite:
            sentences.append(
                f"In {self.indefinite}, the correlations were indefinite or singular. Fit the "
                "model with method='minres', which takes such matrices, and bootstrap that."
            )
        if self.no_matrix:
            sentences.append(
                f"In {self.no_matrix}, the rows that were drawn gave no correlations, as when none "
                "has an item's rare answer. Leave out items that vary in only a few rows."
            )
        if self.unfinished:
            sentences.append(
                f"In {self.unfinished}, the fit or the rotation did not converge, or a factor was "
                "empty. Fewer factors may suit the data."
            )
        return " ".join(sentences)

    def report(self, count: int, tail: float) -> None:
        failed = self.no_matrix + self.indefinite + self.unfinished
        seen = f"{failed} of {count} replicates could not be fitted or rotated"
        if count - failed < 2:
            raise ValueError(f"{seen}, which leaves too few for intervals. {self.causes()}")
        if failed > tail * count:  # they could be all that lies beyond one end of an interval
            seen += ". The rest are a biased subset, so their intervals are not to be trusted"
        elif failed:
            seen += ", and are left out"
        if failed:
            warn(f"{seen}. {self.causes()}", ConvergenceWarning)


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
    sampling_weights: Any = None,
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
        As they were in the fit, whether as `weights` or as `sampling_weights`.
    starts : int or "auto", default 1
        For each replicate.
    seed : int, default 0
    workers : int, optional
        The most threads to use, as in `g03.fit`. The results do not depend on it.
    rotation_starts : int, default 1
        For each replicate: the model's own orientation, and then starts as in `g03.fit`.
    sampling_weights : array_like of shape (n,) or str, optional
        As they were in the fit. Each row is as likely to be drawn as another, and keeps its weight.

    Returns
    -------
    Intervals

    Raises
    ------
    ValueError
        On bad input, with the cause and the remedy.

    Warns
    -----
    ConvergenceWarning
        If replicates are left out, with each cause and its remedy. ML and GLS lose those whose
        polychoric correlations are indefinite, and minres does not.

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
    if weights is not None and sampling_weights is not None:
        raise ValueError("give weights= for counts, or sampling_weights=, but not both")
    if sampling_weights is not None and model.is_weighted and not model.has_sampling_weights:
        raise ValueError("the model's weights were counts, so give them as weights=")
    are_sampled = model.has_sampling_weights or sampling_weights is not None
    weights = sampling_weights if weights is None else weights
    if data is None and weights is not None:
        raise ValueError("weights go with rows of data")
    if not model.effective_factors:
        raise ValueError("this model has no loadings to bootstrap: its variables are uncorrelated")
    count, tail = whole_number("n_replicates", n_replicates, 2), (1 - fraction("level", level)) / 2
    settings, workers = _settings(model, starts, seed), checked_workers(workers)
    rotation_starts = whole_number("rotation_starts", rotation_starts, 1)
    criterion = replace(model.criterion, starts=rotation_starts, seed=settings.seed)

    batches, size = [], max(_VALUES_IN_A_BATCH // model.correlation.size, 8)
    failures = _Failures()
    with limited_to(workers):
        rng = np.random.default_rng(settings.seed)
        if data is None:
            source = simulated(model, rng)
        else:
            source = resampled(model, data, weights, are_sampled, rng)
        for done in range(0, count, size):
            stack = np.array([next(source) for _ in range(min(size, count - done))])
            fits = fit_stack(stack, math.nan, settings)
            batches.append(_rotated(model, criterion, fits.loadings[fits.converged]))
            failures.add(stack, fits, n_kept=len(batches[-1][0]))
    failures.report(count, tail)
    patterns, correlations = map(np.concatenate, zip(*batches, strict=True))
    failed = count - len(patterns)
    of_correlations = _intervals(correlations, tail, failed)
    return replace(_intervals(patterns, tail, failed), factor_correlations=of_correlations)
