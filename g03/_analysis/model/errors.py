"""A model's standard errors, from the covariance of its unrotated estimates."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from g03._analysis.model.rotation import Errors, by_columns, stored_criterion
from g03._analysis.model.solver import METHODS, standard_errors
from g03._kernel.arguments import Reals, output_pointer, pointer
from g03._kernel.call import run
from g03._kernel.host import lib

if TYPE_CHECKING:
    from g03._analysis.model.result import Model

# The rotation's part takes O(p k^4 + k^6) operations. These limits keep that to seconds.
_MOST_FACTORS, _MOST_WORK = 50, 3e9
# But for ML by normal theory, matrices of the order p (k + 2) are formed: 128 MB each, at most.
_LARGEST_ORDER = 4000
# For GLS and minres, normal theory takes O(p^3 k^2) operations: seconds, with this many variables.
_MOST_VARIABLES = 500

UNIDENTIFIED = "the model is not identified"
_KERNELS_REASONS = {
    lib.G03_MODEL_UNIDENTIFIED: UNIDENTIFIED,
    lib.G03_ROTATION_UNSTEADY: "the least change in the data could turn the factors",
}
_NO_LIMIT = "g03.bootstrap has no limit"


def no_errors(model: Model, reason: str) -> Errors:
    p, k = model.unrotated_loadings.shape
    return Errors(np.full((p, k), np.nan), np.full((k, k), np.nan), reason, np.full(p, np.nan))


def _obstacle(model: Model) -> str:
    p, k = model.unrotated_loadings.shape
    most = min(_MOST_FACTORS, int((_MOST_WORK / p) ** 0.25))
    if model.method == "pca":
        return "components have none. g03.bootstrap gives intervals"
    if model.correlation is None or model.n_obs <= p:
        return "they need more rows than variables"
    if not model.converged:
        return "the fit did not converge"
    if k > most:
        return f"with {p} variables the limit is {most} factors. {_NO_LIMIT}"
    return ""


def obstacle_to_covariance(model: Model) -> str:
    """Empty if the covariance matrix of the estimates is worth forming."""
    p, k = model.unrotated_loadings.shape
    if obstacle := _obstacle(model):
        return obstacle
    if p * (k + 2) > _LARGEST_ORDER:
        return f"for this fit, p (k + 2) is past the limit of {_LARGEST_ORDER}. {_NO_LIMIT}"
    return UNIDENTIFIED if model.effective_factors < k else ""


def room_for_covariance(model: Model) -> Reals:
    """Of the unrotated loadings by columns, and then the uniquenesses."""
    order = len(model.uniquenesses) * (model.n_factors + 1)
    return np.zeros((order, order))


def stored_model(model: Model) -> tuple[Any, ...]:
    """A g03_stored_model, without the empty factors."""
    loadings = model.unrotated_loadings[:, model.unrotated_loadings.any(axis=0)]
    return (
        METHODS[model.method],
        *loadings.shape,
        by_columns(np.asarray(model.correlation)),
        by_columns(loadings),
        pointer(np.ascontiguousarray(model.uniquenesses)),
        model.lower,
    )


def _through_rotation(model: Model, covariance: Reals | None) -> Errors:
    """None stands for the covariance of ML by normal theory."""
    p, k = model.unrotated_loadings.shape
    factors = model.unrotated_loadings, model.rotation_matrix, model.factor_correlations
    transposed, correlations = np.empty((k, p)), np.empty((k, k))
    status = run(
        lib.g03_loading_errors_run,
        p,
        k,
        stored_criterion(model.criterion),
        tuple(map(by_columns, factors)),
        pointer(np.ascontiguousarray(model.uniquenesses)),
        model.lower,
        model.n_obs,
        METHODS[model.method],
        pointer(covariance),
        output_pointer(transposed),
        output_pointer(correlations),
        usable=tuple(_KERNELS_REASONS),
    )
    reason = _KERNELS_REASONS.get(status, "")
    return Errors(np.ascontiguousarray(transposed.T), correlations, reason)


def errors_from(model: Model, covariance: Reals | None) -> Errors:
    """There is no covariance where the model is not identified."""
    if covariance is None:
        return no_errors(model, UNIDENTIFIED)
    variances = covariance.diagonal()[-len(model.uniquenesses) :]
    of_uniquenesses = np.sqrt(np.where(model.heywood, np.nan, variances))
    return _through_rotation(model, covariance)._replace(uniquenesses=of_uniquenesses)


def _by_least_squares(model: Model) -> Errors:
    if obstacle := obstacle_to_covariance(model):
        return no_errors(model, obstacle)
    if len(model.uniquenesses) > _MOST_VARIABLES:
        return no_errors(model, f"the limit is {_MOST_VARIABLES} variables. {_NO_LIMIT}")
    if np.isnan(model.log_determinant):
        return no_errors(model, "they need a positive definite matrix")
    covariance = room_for_covariance(model)
    arguments = stored_model(model), model.n_obs, output_pointer(covariance)
    if run(lib.g03_normal_covariance_run, *arguments, usable=(1,)):
        return no_errors(model, UNIDENTIFIED)
    return _through_rotation(model, covariance)


def normal_errors(model: Model) -> Errors:
    """Of the loadings and factor correlations, which need only the model."""
    if obstacle := _obstacle(model):
        return no_errors(model, obstacle)
    if not model.has_normal_theory:
        return no_errors(model, "normal theory does not hold. g03.bootstrap gives intervals")
    if model.method in ("gls", "minres"):
        return _by_least_squares(model)
    return _through_rotation(model, None)


def normal_errors_of_uniquenesses(model: Model) -> Reals:
    is_covered = model.method in ("ml", "gls", "rao") and model.has_normal_theory
    if model.correlation is None or not is_covered:
        return np.full(len(model.uniquenesses), np.nan)
    return standard_errors(model.unrotated_loadings, model.uniquenesses, model.lower, model.n_obs)
