"""Factor scores: their coefficients, and new rows standardised as the fitted ones were."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from g03._common.checks import choice
from g03._common.defaults import SCORE_METHODS
from g03._common.notes import warn
from g03._common.words import listed
from g03._correlations.intake import rows_of
from g03._correlations.pearson import sums_of
from g03._data.arrays import Expected, as_table, real_array
from g03._data.blocks import Block, Rows
from g03._data.frames import aligned
from g03._data.screen import Screen
from g03._kernel.arguments import Reals, output_pointer, pointer
from g03._kernel.call import run
from g03._kernel.host import lib

if TYPE_CHECKING:
    from g03._analysis.model.result import Model

# Scores that predict a factor of variance 1 cannot vary more than it does.
_LARGEST_VARIANCE = 1.005
# Of a score's correlation with its factor. Empirical: a sound matrix costs it a few thousandths.
_SLIGHT_LOSS = 0.01


def _from_fitted_matrix(model: Model, is_regression: bool) -> Reals:
    common, root = model.unrotated_loadings, np.sqrt(model.uniquenesses)[:, None]
    design = np.vstack([common / root, is_regression * np.eye(model.n_factors)])
    return _rotated(model, np.linalg.pinv(design).T[: len(common)] / root)


def _rotated(model: Model, coefficients: Any) -> Reals:
    return np.asarray(np.linalg.solve(model.rotation_matrix, coefficients.T).T, dtype=float)


def _validities(model: Model, weights: Reals) -> Reals:
    """Each score's correlation with its factor, were the model true. 0 for an empty factor."""
    common = np.sum((model.unrotated_loadings.T @ weights) ** 2, axis=0)
    deviations = np.sqrt(common + model.uniquenesses @ weights**2)
    covariances = np.sum(weights * model.structure, axis=0)
    return np.asarray(covariances / np.where(deviations > 0, deviations, 1))


def _loss_of_validity(model: Model, weights: Reals) -> float:
    best = _validities(model, _from_fitted_matrix(model, True))
    return float(np.max(best - _validities(model, weights)))


def regression_coefficients(model: Model) -> Reals:
    if model.stored_coefficients is not None:
        return model.stored_coefficients
    if model.method == "pca":
        return _rotated(model, np.linalg.pinv(model.unrotated_loadings).T)
    # At an ML solution the fitted matrix gives the same as S, and is better conditioned.
    needs_matrix = model.method in ("gls", "minres") and np.isfinite(model.log_determinant)
    if not needs_matrix or model.correlation is None:
        return _from_fitted_matrix(model, True)
    weights = _rotated(model, np.linalg.solve(model.correlation, model.unrotated_loadings))
    # Correlations that were found pair by pair can be nearly singular where no rows are.
    is_by_pairs = model.correlation_kind != "pearson" or model.missing == "pairwise"
    if is_by_pairs and _loss_of_validity(model, weights) > _SLIGHT_LOSS:
        return _from_fitted_matrix(model, True)
    return weights


def determinacy(model: Model) -> Reals:
    squares = np.sum(regression_coefficients(model) * model.structure, axis=0)
    return np.where(squares > _LARGEST_VARIANCE, np.nan, np.sqrt(np.clip(squares, 0, 1)))


def coefficients(model: Model, method: str) -> Reals:
    """Components are sums of the variables, so both methods give them exactly."""
    if choice("method", method, SCORE_METHODS) == "bartlett" and model.method != "pca":
        return _from_fitted_matrix(model, False)
    weights = regression_coefficients(model)
    if model.method == "minres" and model.correlation is not None:
        _warn_if_improper(model, weights)
    elif model.method in ("gls", "minres") and np.isnan(model.std).any():
        warn(
            "This model was stored without its matrix, so its own stands in for regression scores."
        )
    return weights


def _warn_if_improper(model: Model, weights: Reals) -> None:
    variances = np.sum(weights * (np.asarray(model.correlation) @ weights), axis=0)
    pairs = zip(model.factor_names, variances.tolist(), strict=True)
    if found := [f"{name}: {value:.2f}" for name, value in pairs if value > _LARGEST_VARIANCE]:
        text = (
            f"These regression scores are improper: their variance is above 1 ({listed(found)}). "
            "Use Bartlett's scores, or fit by ML."
        )
        if text not in model.notes:
            model.notes.append(text)
        warn(text)


def model_rows(model: Model, data: Any, weights: Any = None) -> Rows:
    """The model's columns of `data`: by name if both have names, and otherwise by position."""
    table = as_table(data, model.labels is not None)
    rows = rows_of(table, weights, Expected(model.labels, model.levels))
    if rows.width != len(model.variables):
        raise ValueError(f"data must have {len(model.variables)} columns, but has {rows.width}")
    return rows


def _given(name: str, given: Any, labels: list[Any] | None, p: int) -> Reals:
    values = real_array(name, aligned(name, given, labels))
    if values.size not in (1, p) or values.shape[:-1] not in ((), (1,)):
        raise ValueError(f"{name} must have a value for each of {p} variables: {values.shape}")
    if not np.isfinite(values).all():
        raise ValueError(f"{name} holds a value that is not finite")
    if name == "std" and (values <= 0).any():
        raise ValueError("std holds a value that is not positive")
    return values


def _own_scale(blocks: list[Block]) -> tuple[Reals, Reals]:
    """The rows' means and deviations."""
    sums = None
    for block in blocks:
        sums = sums_of(block, "listwise", sums)
    if sums and sums.weight() >= 2:
        mean, std, _ = sums.summary()
        if std.all():
            return mean, std
    raise ValueError(
        "this model knows no means, and these rows are too few or too alike to standardise by "
        "themselves. Give mean= and std=."
    )


def _known_std(model: Model) -> Reals:
    """Correlations have none, nor has a model that was stored before its deviations were."""
    is_unit = model.mean is None and np.allclose(model.std, 1, rtol=0, atol=1e-6)
    if not (is_unit or np.isnan(model.std).any()):
        return model.std
    warn(
        "This model knows no deviations, so the data were taken to have the scale of standardised "
        "variables. Give std=, or std=1 if that is so."
    )
    return np.ones(1)


def scores_of(model: Model, z: Reals, method: str, weights: Reals) -> Reals:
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


def standardised_chunks(model: Model, data: Any, mean: Any, std: Any) -> Iterator[Reals]:
    rows = model_rows(model, data)
    labels, blocks = model.labels or rows.labels, Screen(rows).blocks()
    centre = model.mean if mean is None else _given("mean", mean, labels, rows.width)
    scale = None if std is None else _given("std", std, labels, rows.width)
    yield np.empty((0, rows.width))
    if centre is None:
        if not (held := list(blocks)):
            return
        if np.isnan(model.std).any():
            warn("This model was stored without its means, so these rows' own were used.")
        blocks, (centre, own_std) = iter(held), _own_scale(held)
        scale = own_std if scale is None else scale
    elif scale is None:
        scale = _known_std(model)
    for chunk in (chunk for block in blocks for chunk in block.chunks()):
        z = (chunk.values - centre) / scale
        if model.missing != "fiml":
            z[np.isnan(z).any(axis=1)] = np.nan
        yield z
