"""A model as plain lists and numbers, and back. A key once written is read for ever.

Formats 1 and 2 had no number, and only the keys of the report.
"""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from g03._analysis.model.rotation import Criterion, Errors
from g03._analysis.model.scores import regression_coefficients
from g03._analysis.model.solver import METHODS
from g03._analysis.report import plain
from g03._common.checks import choice, real_number
from g03._common.defaults import LOWER
from g03._kernel.arguments import Reals

if TYPE_CHECKING:
    from g03._analysis.model.result import Model

FORMAT = 3
_LARGEST_STORED_ORDER = 500  # a larger matrix would be nearly all of the file

_REPORT = (
    "variables",
    "n_obs",
    "n_factors",
    "effective_factors",
    "method",
    "rotation",
    "loadings",
    "uniquenesses",
    "uniqueness_se",
    "communalities",
    "heywood",
    "factor_correlations",
    "rotation_matrix",
    "variance_explained",
    "objective",
    "chi2",
    "df",
    "p_value",
    "rmsea",
    "tli",
    "bic",
    "log_likelihood",
    "converged",
    "n_starts",
    "n_minima",
    "standard_start_was_best",
    "notes",
    "correlation_kind",
    "missing",
    "loadings_se",
    "factor_correlations_se",
    "why_no_loadings_se",
    "srmr",
    "cfi",
    "inference",
    "rmsea_interval",
    "determinacy",
)
_AS_THEY_ARE = (
    "n_obs", "rotation", "df", "converged", "n_starts", "n_minima", "correlation_kind", "missing",
    "levels", "is_weighted", "had_given_start", "inference", "has_sampling_weights", "ordered",
)  # fmt: skip
_STATE = (
    "mean",
    "std",
    "levels",
    "unrotated_loadings",
    "lower",
    "standard_objective",
    "log_determinant",
    "is_weighted",
    "had_given_start",
    "has_sampling_weights",
    "ordered",
)


@dataclass(frozen=True, eq=False)
class Likelihoods:
    """The log-likelihoods of rows with gaps, and what else judges a fit to them."""

    fitted: float
    saturated: float
    """NaN if that model has no maximum."""
    independent: float
    independent_df: int
    saturated_mean: Reals
    saturated_std: Reals


@dataclass(frozen=True)
class Correction:
    """What robust inference knows beside the model's own chi-square."""

    excess: float
    """Of the model's statistic, over its mean were the model true."""
    baseline_excess: float
    """The same for uncorrelated variables."""
    baseline_chi2: float
    """Scaled and shifted."""
    mean_scaled: float
    """The model's statistic, with the mean of a chi-square but not its variance."""
    baseline_mean_scaled: float


def as_dict(model: Model) -> dict[str, Any]:
    is_small = len(model.uniquenesses) <= _LARGEST_STORED_ORDER
    stored: dict[str, Any] = plain({
        "format": FORMAT,
        **{name: getattr(model, name) for name in (*_REPORT, *_STATE)},
        "has_labels": model.labels is not None,
        "correlation": model.correlation if is_small else None,
        "regression_coefficients": regression_coefficients(model),
        "criterion": dataclasses.asdict(model.criterion),
        "correction": model.correction and dataclasses.asdict(model.correction),
        "likelihoods": model.likelihoods and dataclasses.asdict(model.likelihoods),
    })  # fmt: skip
    return stored


def _array(stored: Mapping[str, Any], key: str, shape: tuple[int, ...]) -> Reals:
    """None stands for NaN, or for what an earlier format did not keep."""
    values = np.full(shape, np.nan) if stored.get(key) is None else np.array(stored[key], float)
    if values.shape != shape:
        raise ValueError(f"{key} should have the shape {shape}, but has {values.shape}")
    return values


def _finite(stored: Mapping[str, Any], key: str, shape: tuple[int, ...]) -> Reals:
    if not np.isfinite(values := _array(stored, key, shape)).all():
        raise ValueError(f"{key} is lacking, or has gaps")
    return values


def _reals(stored: Mapping[str, Any], *keys: str) -> dict[str, Any]:
    return {key: float(_array(stored, key, ())) for key in keys}


def _in_this_format(old: Mapping[str, Any], p: int, k: int) -> dict[str, Any]:
    """With what follows from the keys of formats 1 and 2."""
    psi, is_at_bound = _finite(old, "uniquenesses", (p,)), _finite(old, "heywood", (p,)) > 0
    rotation = _finite(old, "rotation_matrix", (k, k))
    return {
        "unrotated_loadings": _finite(old, "loadings", (p, k)) @ np.linalg.inv(rotation),
        "lower": psi[is_at_bound].max() if is_at_bound.any() else min(LOWER, psi.min() / 2),
        "standard_objective": old["objective"] if old["standard_start_was_best"] else None,
        "criterion": {"kind": old["rotation"] or "none"},
        "why_no_loadings_se": "they were not stored",
        "has_labels": True,
        **old,
    }


def _model(kind: type[Model], stored: Mapping[str, Any]) -> Model:
    p, k = len(stored["variables"]), int(stored["n_factors"])
    if "format" not in stored:
        stored = _in_this_format(stored, p, k)
    shapes = {
        "unrotated_loadings": (p, k),
        "rotation_matrix": (k, k),
        "factor_correlations": (k, k),
        "uniquenesses": (p,),
        "communalities": (p,),
    }

    def optional(among: Mapping[str, Any], key: str, *shape: int) -> Reals | None:
        return None if among.get(key) is None else _array(among, key, shape)

    arrays: dict[str, Any] = {key: _finite(stored, key, shape) for key, shape in shapes.items()}
    settings, found = stored["criterion"], stored.get("likelihoods")
    model = kind(
        labels=list(stored["variables"]) if stored["has_labels"] else None,
        method=choice("method", stored["method"], METHODS),
        notes=list(stored["notes"]),
        mean=None if stored.get("mean") is None else _finite(stored, "mean", (p,)),
        std=_array(stored, "std", (p,)),
        correlation=optional(stored, "correlation", p, p),
        criterion=Criterion(**{**settings, "target": optional(settings, "target", p, k)}),
        **arrays,
        **_reals(stored, "lower", "objective", "chi2", "p_value"),
        **_reals(stored, "standard_objective", "log_determinant"),
        **{key: stored[key] for key in _AS_THEY_ARE if key in stored},
    )
    real_number("n_obs", model.n_obs, 1)
    choice("inference", model.inference, ["normal", "robust"])
    if (model.method != "pca" and (model.uniquenesses < 0).any()) or (model.std <= 0).any():
        raise ValueError("a uniqueness is negative, or a deviation is not positive")
    if model.levels and len(model.levels) != p:
        raise ValueError("levels should have an entry for each variable")
    if found:
        model.likelihoods = Likelihoods(
            **_reals(found, "fitted", "saturated", "independent"),
            independent_df=found["independent_df"],
            saturated_mean=_finite(found, "saturated_mean", (p,)),
            saturated_std=_finite(found, "saturated_std", (p,)),
        )
    if model.inference == "robust":
        names = [field.name for field in dataclasses.fields(Correction)]
        model.correction = Correction(**_reals(stored["correction"], *names))
    if model.correction or found or model.correlation is None:
        model.found_errors = Errors(
            loadings=_array(stored, "loadings_se", (p, k)),
            correlations=_array(stored, "factor_correlations_se", (k, k)),
            why_none=stored["why_no_loadings_se"],
            uniquenesses=_array(stored, "uniqueness_se", (p,)),
        )
    if model.correlation is None:  # what follows from it cannot be computed again, so is cached
        model.stored_coefficients = optional(stored, "regression_coefficients", p, k)
        vars(model).update(_reals(stored, "srmr", "cfi", "tli", "log_likelihood"))
    return model


def restored(kind: type[Model], stored: Mapping[str, Any]) -> Model:
    if not isinstance(stored, Mapping):
        raise ValueError("a stored model is a dict. For text from --json, use json.loads first.")
    if stored.get("format", FORMAT) not in range(1, FORMAT + 1):
        raise ValueError(
            f"this model is in format {stored['format']!r}, and this release of g03 reads those up "
            f"to {FORMAT}. Install a later one."
        )
    try:
        return _model(kind, stored)
    except KeyError as error:
        raise ValueError(f"this is no stored model: it lacks the key {error}") from None
    except (TypeError, ValueError, AttributeError, OverflowError) as error:
        raise ValueError(f"this stored model is damaged: {error}") from None
