"""Correlation matrices of other samples like a model's own."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from g03._analysis.dimensions.parallel import wishart_root
from g03._analysis.model.scores import model_rows
from g03._analysis.model.solution import Solution
from g03._analysis.model.solver import MAX_ITERATIONS
from g03._analysis.products import gram
from g03._correlations.accumulator import accumulate
from g03._correlations.contingency import Tables
from g03._correlations.fiml import Incomplete
from g03._correlations.patterns import Patterns
from g03._correlations.polychoric import correlate
from g03._correlations.sample import complete_rows
from g03._data.blocks import as_real, joined, weights_of, without
from g03._data.screen import Screen
from g03._data.source import Block
from g03._kernel.arguments import Reals

_OTHER_DATA = "data and weights must be those that the model was fitted to."


def _correlations(model: Solution, rows: Block) -> Reals:
    """The matrix whose ordinary fit is the estimate. NaN if these rows have none."""
    try:
        if model.correlation_kind == "polychoric":
            return correlate(Tables(model.variables).add(rows)).corr
        if model.missing != "fiml":
            return accumulate(rows, None, model.missing).summary()[2]
        p, incomplete = len(model.variables), Incomplete(Patterns(model.variables).add(rows))
        start = np.vstack([np.asarray(model.correlation) - model.residuals, np.zeros(p)])
        solution = model.n_factors, model.uniquenesses, model.lower
        found = incomplete.maximise(start, *solution, MAX_ITERATIONS)
        if found.converged:
            return found.corr
    except ValueError:  # a rare value was not drawn, so an item or a pair has no variance
        pass
    return np.full_like(np.asarray(model.correlation), np.nan)


def _are_the_fitted(model: Solution, rows: Block) -> bool:
    if model.likelihoods is None:
        return np.allclose(_correlations(model, rows), np.asarray(model.correlation), 0, 1e-6)
    incomplete = Incomplete(Patterns(model.variables).add(rows))
    return np.allclose(incomplete.start.std, model.likelihoods.saturated_std, 1e-6, 0)


def _resampled(
    model: Solution, data: Any, weights: Any, rng: np.random.Generator
) -> Iterator[Reals]:
    blocks = list(Screen(model_rows(model, data, weights), chosen=True).blocks())
    if not blocks:
        raise ValueError(_OTHER_DATA)
    rows = as_real(joined(blocks))
    if model.missing == "listwise":
        rows = complete_rows(rows)
    rows = without(rows, np.isnan(rows.values).all(axis=1))
    if not _are_the_fitted(model, rows):
        raise ValueError(_OTHER_DATA)
    total = weights_of(rows).sum()
    while True:
        drawn = rng.multinomial(round(total), weights_of(rows) / total).astype(float)
        yield _correlations(model, replace(rows, weights=drawn))


def _simulated(model: Solution, rng: np.random.Generator) -> Iterator[Reals]:
    if not model.has_normal_theory:
        raise ValueError(
            "normal samples would understate the errors of a fit to polychoric correlations or "
            "with missing='fiml'. Give the data themselves."
        )
    values, vectors = np.linalg.eigh(np.asarray(model.correlation))
    if values[0] < -1e-9:
        raise ValueError("no normal data have this indefinite matrix. Give the data themselves.")
    while True:
        root = (
            vectors * np.sqrt(np.maximum(values, 0)) @ wishart_root(rng, len(values), model.n_obs)
        )
        yield gram(root)


def matrices_like(
    model: Solution, data: Any, weights: Any, rng: np.random.Generator
) -> Iterator[Reals]:
    """By drawing rows of `data`, or without them from the normal distribution. It never ends."""
    return _simulated(model, rng) if data is None else _resampled(model, data, weights, rng)
