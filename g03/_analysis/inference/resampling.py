"""The bootstrap's replicates of a model's correlation matrix."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from g03._analysis.algebra import gram, wishart_root
from g03._analysis.model.result import Model
from g03._analysis.model.scores import model_rows
from g03._common.defaults import EMPTY_CELL, MAX_ITERATIONS
from g03._common.notes import warn
from g03._correlations.fiml import Likelihood, Patterns
from g03._correlations.latent import Latent
from g03._correlations.mixed import correlate_mixed
from g03._correlations.pearson import of_sums, sums_of
from g03._correlations.polychoric import correlate
from g03._correlations.sample import Sample
from g03._correlations.tables import Tables
from g03._data.blocks import Block, joined
from g03._data.screen import Screen
from g03._kernel.arguments import Reals

Estimator = Callable[[Block], Reals]
"""The matrix whose ordinary fit is the estimate for these rows. ValueError if they have none."""


def _pearson(model: Model, rows: Block) -> Sample:
    return of_sums(sums_of(rows, model.missing), model.variables, False, "")


def _full_information(model: Model, rows: Block) -> Reals:
    matrix = np.asarray(model.correlation)
    found = Likelihood(Patterns(model.variables).add(rows)).maximise(
        state=np.vstack([matrix - model.residuals, np.zeros(len(matrix))]),
        k=model.n_factors,
        psi=model.uniquenesses,
        lower=model.lower,
        iterations=MAX_ITERATIONS,
    )
    if not found.converged:
        raise ValueError("the likelihood of these rows has no maximum that could be found")
    return found.corr


def _candidates(model: Model, rows: Block) -> Iterator[Sample]:
    """What the fit may have made of these rows, if it was not by FIML."""
    if model.correlation_kind == "mixed":
        is_item = np.isin(np.arange(len(model.variables)), model.ordered or [])
        yield correlate_mixed(model.variables, is_item, rows.chunks, EMPTY_CELL)
    elif model.correlation_kind == "polychoric":
        tables = Tables(model.variables).add(rows)
        yield correlate(tables, EMPTY_CELL)
        yield correlate(tables, 0)  # as for a stored model from a release that filled no cells
    else:
        yield _pearson(model, rows)


def _estimator(model: Model, rows: Block, are_sampled: bool) -> Estimator | None:
    """The one that gives the model's matrix from these rows. None if they are other rows."""

    def is_same_n(n: float) -> bool:
        # The n of a matrix is the caller's word, but counts that are all alike show only in n.
        return model.mean is None or are_sampled or math.isclose(n, model.n_obs, rel_tol=1e-9)

    if model.likelihoods:
        found = Likelihood(Patterns(model.variables).add(rows))
        is_same = np.allclose(found.start.std, model.likelihoods.saturated_std, 1e-6, 0)
        if is_same and is_same_n(found.n):
            return lambda drawn: _full_information(model, drawn)
        return None
    for sample in _candidates(model, rows):
        is_same = np.allclose(sample.values, np.asarray(model.correlation), 0, 1e-6)
        if is_same and is_same_n(sample.n):
            if isinstance(sample, Latent):
                return sample.recomputed
            return lambda drawn: _pearson(model, drawn).values
    return None


def _fitted_rows(model: Model, data: Any, weights: Any) -> Block | None:
    """Those that did not count have the weight 0. None if that is all of them."""
    if not (blocks := list(Screen(model_rows(model, data, weights)).blocks())):
        return None
    rows = joined(blocks).as_real()
    if model.missing == "listwise":
        rows = rows.complete_rows()
    rows = rows.without(np.isnan(rows.values).all(axis=1))
    return rows if rows.n_counted else None


def resampled(
    model: Model, data: Any, weights: Any, are_sampled: bool, rng: np.random.Generator
) -> Iterator[Reals]:
    """`are_sampled` says that the weights are sampling weights. A draw with no matrix gives NaN."""
    rows, estimator = _fitted_rows(model, data, weights), None
    if rows and are_sampled:
        rows = replace(rows, weights=rows.frequencies / rows.frequencies.sum() * rows.n_counted)
    if rows:
        estimator = _estimator(model, rows, are_sampled)
    if rows is None or estimator is None:
        other_data = "data and weights must be those that the model was fitted to."
        if model.is_weighted and weights is None:
            other_data += " It had weights, and none were given."
        raise ValueError(other_data)

    # A count stands for that many people. A sampling weight belongs to one, and goes with the row.
    people = 1.0 * (rows.frequencies > 0) if are_sampled else rows.frequencies
    weight_of_each = rows.frequencies if are_sampled else 1.0
    total = people.sum()
    while True:
        drawn = rng.multinomial(round(total), people / total).astype(float)
        drawn *= weight_of_each
        try:
            matrix = estimator(replace(rows, weights=drawn))
        except ValueError:  # a rare value was not drawn, so an item or a pair has no variance
            matrix = np.full_like(np.asarray(model.correlation), np.nan)
        yield matrix


def simulated(model: Model, rng: np.random.Generator) -> Iterator[Reals]:
    if model.correlation_kind != "pearson" or model.missing == "fiml" or model.has_sampling_weights:
        raise ValueError(
            "normal samples would understate the errors of a fit to polychoric or mixed "
            "correlations, with sampling weights or with missing='fiml'. Give the data themselves."
        )
    if model.is_weighted:
        warn(
            "The model had weights, and neither they nor the rows were given. Normal samples of "
            f"their sum, {model.n_obs:.6g}, were drawn, which is right only if they are counts."
        )
    if model.missing == "pairwise" or model.inference == "robust":
        warn(
            "The rows were not given, so complete normal samples were drawn. For this model, their "
            "intervals may be too narrow. Give the data themselves."
        )
    values, vectors = np.linalg.eigh(np.asarray(model.correlation))
    if values[0] < -1e-9:
        raise ValueError("no normal data have this indefinite matrix. Give the data themselves.")
    while True:
        root = (
            vectors * np.sqrt(np.maximum(values, 0)) @ wishart_root(rng, len(values), model.n_obs)
        )
        yield gram(root)
