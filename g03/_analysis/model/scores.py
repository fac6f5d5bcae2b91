"""Factor scores: their coefficients, and new rows standardised as the fitted ones were."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from g03._analysis.model.solution import Solution
from g03._common.checks import choice
from g03._common.notes import warn
from g03._common.words import listed
from g03._correlations.accumulator import accumulate
from g03._correlations.intake import rows_of
from g03._data.arrays import as_table
from g03._data.blocks import chunks
from g03._data.frames import aligned, vector
from g03._data.screen import Screen
from g03._data.source import Block, Rows
from g03._kernel.arguments import Reals, output_pointer, pointer
from g03._kernel.call import run
from g03._kernel.host import lib

# Scores that predict a factor of variance 1 cannot vary more than it does.
_LARGEST_VARIANCE = 1.005


def coefficients(model: Solution, method: str) -> Reals:
    regression = choice("method", method, ("regression", "bartlett")) == "regression"
    common, root = model.unrotated_loadings, np.sqrt(model.uniquenesses)[:, None]
    # At an ML solution the fitted matrix gives the same as S, and is better conditioned.
    if regression and model.method in ("gls", "minres") and np.isfinite(model.log_determinant):
        unrotated = np.linalg.solve(model._matrix("matrix"), common)
    else:
        design = np.vstack([common / root, regression * np.eye(model.n_factors)])
        unrotated = np.linalg.pinv(design).T[: len(common)] / root
    weights = np.asarray(np.linalg.solve(model.rotation_matrix, unrotated.T).T, dtype=float)
    if regression and model.method == "minres":
        _warn_if_improper(model, weights)
    return weights


def _warn_if_improper(model: Solution, weights: Reals) -> None:
    variances = np.sum(weights * (model._matrix("matrix") @ weights), axis=0)
    pairs = zip(model.factor_names, variances.tolist(), strict=True)
    if found := [f"{name}: {value:.2f}" for name, value in pairs if value > _LARGEST_VARIANCE]:
        text = (
            f"These regression scores are improper: their variance is above 1 ({listed(found)}). "
            "Use Bartlett's scores, or fit by ML."
        )
        if text not in model.notes:
            model.notes.append(text)
        warn(text)


def model_rows(model: Solution, data: Any, weights: Any = None) -> Rows:
    """The model's columns of `data`: by name if both have names, and otherwise by position."""
    rows = rows_of(as_table(data, model.labels is not None), weights, model.labels)
    if rows.width != len(model.variables):
        raise ValueError(f"data must have {len(model.variables)} columns, but has {rows.width}")
    return rows


def _own_scale(blocks: list[Block]) -> tuple[Reals, Reals]:
    moments = accumulate(blocks[0], None, "listwise")
    for block in blocks[1:]:
        moments.merge(accumulate(block, None, "listwise"))
    if moments.n_obs < 2 or not (summary := moments.summary())[1].all():
        raise ValueError(
            "this model was fitted to a matrix, and these rows are too few or too alike to "
            "standardise by themselves. Give mean=."
        )
    return summary[0], summary[1]


def _given_mean(mean: Any, labels: list[Any] | None, p: int) -> Reals:
    values = vector("mean", aligned("mean", mean, labels))
    if values.size not in (1, p) or values.shape[:-1] not in ((), (1,)):
        raise ValueError(f"mean must have a value for each of {p} variables: {values.shape}")
    if not np.isfinite(values).all():
        raise ValueError("mean holds a value that is not finite")
    return values


def scores_of(model: Solution, z: Reals, method: str, weights: Reals) -> Reals:
    """Of standardised rows. `weights` are the method's coefficients, which serve complete rows."""
    scores = z @ weights
    if model.missing == "fiml" and (has_gap := np.isnan(z).any(axis=1)).any():
        partial = np.ascontiguousarray(z[has_gap])
        unrotated, common = np.empty((len(partial), model.n_factors)), model.unrotated_loadings
        run(
            lib.g03_partial_scores_run,
            *common.shape,
            pointer(np.ascontiguousarray(common.T)),
            pointer(np.ascontiguousarray(model.uniquenesses)),
            method.lower() == "regression",
            len(partial),
            pointer(partial),
            output_pointer(unrotated),
        )
        scores[has_gap] = unrotated @ np.linalg.inv(model.rotation_matrix).T
    return scores


def standardised_chunks(model: Solution, data: Any, mean: Any) -> Iterator[Reals]:
    rows = model_rows(model, data)
    screen = Screen(rows, chosen=True)
    blocks, centre, std = screen.blocks(), model.mean, model.std
    if mean is not None:
        centre = _given_mean(mean, model.labels or rows.labels, rows.width)
    if centre is None and (held := list(blocks)):
        blocks, (centre, std) = iter(held), _own_scale(held)
    yield np.empty((0, rows.width))
    for chunk in (chunk for block in blocks for chunk in chunks(block)):
        assert centre is not None
        z = (chunk.values - centre) / std
        if model.missing != "fiml":
            z[np.isnan(z).any(axis=1)] = np.nan
        yield z
    for doubt in screen.doubts:
        warn(doubt)
