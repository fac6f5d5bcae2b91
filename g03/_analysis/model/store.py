"""A model as plain lists and numbers, and back. A key once written is read for ever.

Formats 1 and 2 had no number, and only the keys of the report.
"""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from g03._analysis.model.rotation import Criterion, Errors
from g03._analysis.model.scores import regression_coefficients
from g03._analysis.model.solver import METHODS
from g03._analysis.report import plain
from g03._common.checks import choice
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
)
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


def as_dict(model: Model) -> dict[str, Any]:
    is_small = len(model.uniquenesses) <= _LARGEST_STORED_ORDER
    stored: dict[str, Any] = plain({
        "format": FORMAT,
        **{name: getattr(model, name) for name in (*_REPORT, *_STATE)},
        "has_labels": model.labels is not None,
        "correlation": model.correlation if is_small else None,
        "regression_coefficients": regression_coefficients(model),
        "criterion": dataclasses.asdict(model.criterion),
        "likelihoods": model.likelihoods and dataclasses.asdict(model.likelihoods),
    })  # fmt: skip
    return stored


class _Reader:
    """None stands for NaN, or for what an earlier format did not keep."""

    def __init__(self, stored: Mapping[str, Any]) -> None:
        self._stored = stored

    def real(self, key: str) -> float:
        value = self._stored.get(key)
        return math.nan if value is None else float(value)

    def array(self, key: str, *shape: int) -> Reals | None:
        if self._stored.get(key) is None:
            return None
        values = np.array(self._stored[key], dtype=float)
        if values.shape != shape:
            raise ValueError(f"{key} should have the shape {shape}, but has {values.shape}")
        return values

    def array_or_gaps(self, key: str, *shape: int) -> Reals:
        values = self.array(key, *shape)
        return np.full(shape, np.nan) if values is None else values

    def finite(self, key: str, *shape: int) -> Reals:
        values = self.array_or_gaps(key, *shape)
        if not np.isfinite(values).all():
            raise ValueError(f"{key} is lacking, or has gaps")
        return values


def _former_bound(psi: Reals, heywood: Reals) -> float:
    """One that flags the same variables."""
    return float(psi[heywood > 0].max() if heywood.any() else min(LOWER, psi.min() / 2))


def _criterion(stored: Mapping[str, Any], p: int, k: int) -> Criterion:
    if (settings := stored.get("criterion")) is None:
        return Criterion(stored.get("rotation") or "none")
    return Criterion(**{**settings, "target": _Reader(settings).array("target", p, k)})


def _likelihoods(stored: Mapping[str, Any], p: int) -> Likelihoods:
    read = _Reader(stored)
    return Likelihoods(
        fitted=read.real("fitted"),
        saturated=read.real("saturated"),
        independent=read.real("independent"),
        independent_df=int(stored["independent_df"]),
        saturated_mean=read.finite("saturated_mean", p),
        saturated_std=read.finite("saturated_std", p),
    )


def _model(kind: type[Model], stored: Mapping[str, Any]) -> Model:
    read, p, k = _Reader(stored), len(stored["variables"]), int(stored["n_factors"])
    psi, rotation = read.finite("uniquenesses", p), read.finite("rotation_matrix", k, k)
    levels = stored.get("levels")
    if not (psi >= 0).all() or (levels is not None and len(levels) != p):
        raise ValueError("its uniquenesses or its levels are malformed")
    if "format" in stored:
        unrotated, lower = read.finite("unrotated_loadings", p, k), float(stored["lower"])
        standard_objective = read.real("standard_objective")
    else:
        unrotated = read.finite("loadings", p, k) @ np.linalg.inv(rotation)
        lower = _former_bound(psi, read.finite("heywood", p))
        standard_objective = (
            read.real("objective") if stored["standard_start_was_best"] else math.nan
        )
    model = kind(
        labels=list(stored["variables"]) if stored.get("has_labels", True) else None,
        n_obs=stored["n_obs"],
        method=choice("method", stored["method"], METHODS),
        lower=lower,
        rotation=stored["rotation"],
        unrotated_loadings=unrotated,
        rotation_matrix=rotation,
        factor_correlations=read.finite("factor_correlations", k, k),
        uniquenesses=psi,
        communalities=read.finite("communalities", p),
        objective=read.real("objective"),
        chi2=read.real("chi2"),
        df=int(stored["df"]),
        p_value=read.real("p_value"),
        converged=bool(stored["converged"]),
        n_starts=int(stored["n_starts"]),
        n_minima=int(stored["n_minima"]),
        standard_objective=standard_objective,
        correlation=read.array("correlation", p, p),
        log_determinant=read.real("log_determinant"),
        mean=read.array("mean", p),
        std=read.array_or_gaps("std", p),
        notes=list(stored.get("notes", [])),
        correlation_kind=stored.get("correlation_kind", "pearson"),
        missing=stored.get("missing", "listwise"),
        likelihoods=_likelihoods(stored["likelihoods"], p) if stored.get("likelihoods") else None,
        criterion=_criterion(stored, p, k),
        levels=levels and [dict(words) if words else None for words in levels],
        is_weighted=bool(stored.get("is_weighted")),
        had_given_start=bool(stored.get("had_given_start")),
    )
    if model.correlation is None:  # so what follows from it cannot be computed again
        model.stored_coefficients = read.array("regression_coefficients", p, k)
        errors = Errors(
            read.array_or_gaps("loadings_se", p, k),
            read.array_or_gaps("factor_correlations_se", k, k),
            stored.get("why_no_loadings_se", "they were not stored"),
        )
        vars(model).update(_errors=errors, uniqueness_se=read.array_or_gaps("uniqueness_se", p))
        vars(model).update(
            {key: read.real(key) for key in ("srmr", "cfi", "tli", "log_likelihood")}
        )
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
