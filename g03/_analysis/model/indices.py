"""A model's standard errors and indices of fit. A figure that is not defined is NaN."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from g03._analysis.algebra import gram
from g03._analysis.model.rotation import Errors, Factors, errors_of
from g03._analysis.model.solver import standard_errors
from g03._kernel.arguments import Reals

if TYPE_CHECKING:
    from g03._analysis.model.result import Model

# The errors of loadings take O(p k^4 + k^6) operations. These limits keep that to seconds.
_MOST_FACTORS, _MOST_WORK = 50, 3e9


def errors_of_uniquenesses(model: Model) -> Reals:
    if model.method == "minres" or model.correlation is None or not model.has_normal_theory:
        return np.full(len(model.uniquenesses), np.nan)
    return standard_errors(model.unrotated_loadings, model.uniquenesses, model.lower, model.n_obs)


def _obstacle_to_errors(model: Model) -> str:
    p, k = model.unrotated_loadings.shape
    most = min(_MOST_FACTORS, int((_MOST_WORK / p) ** 0.25))
    if model.method not in ("ml", "rao"):
        return "they are for maximum likelihood. g03.bootstrap gives intervals"
    if not model.has_normal_theory:
        return "normal theory does not hold. g03.bootstrap gives intervals"
    if model.correlation is None:
        return "they need more rows than variables"
    if not model.converged:
        return "the fit did not converge"
    if k > most:
        return f"with {p} variables the limit is {most} factors. g03.bootstrap has no limit"
    return ""


def errors_of_loadings(model: Model) -> Errors:
    if obstacle := _obstacle_to_errors(model):
        p, k = model.unrotated_loadings.shape
        return Errors(np.full((p, k), np.nan), np.full((k, k), np.nan), obstacle)
    factors = Factors(model.unrotated_loadings, model.rotation_matrix, model.factor_correlations)
    return errors_of(factors, model.criterion, model.uniquenesses, model.lower, model.n_obs)


def srmr(model: Model) -> float:
    """Over the lower triangle with its diagonal, and for FIML the means too, as in lavaan."""
    if model.correlation is None:
        return math.nan
    p, found = len(model.uniquenesses), model.likelihoods
    if found and (math.isnan(found.saturated) or found.independent_df < p * (p - 1) // 2):
        return math.nan  # some observed correlations are not defined
    scale = model.std / found.saturated_std if found else np.ones(p)
    residuals = model.correlation - gram(model.unrotated_loadings * scale[:, None])
    residuals[np.diag_indices(p)] -= model.uniquenesses * scale**2
    squares = (np.vdot(residuals, residuals) + np.sum(residuals.diagonal() ** 2)) / 2
    if not found:
        return math.sqrt(squares / (p * (p + 1) / 2))
    squares += np.sum(((np.asarray(model.mean) - found.saturated_mean) / found.saturated_std) ** 2)
    return math.sqrt(squares / (p * (p + 3) / 2))


def _bartlett_multiplier(model: Model) -> float:
    return model.n_obs - 1 - (2 * len(model.uniquenesses) + 5) / 6 - 2 * model.n_factors / 3


def _uncorrected_tests(model: Model) -> tuple[float, float]:
    """The chi-squares of this model and of uncorrelated variables, as lavaan has them."""
    if found := model.likelihoods:
        return model.chi2, 2 * (found.saturated - found.independent)
    if model.method != "gls":
        n = model.n_obs
        return n * model.chi2 / _bartlett_multiplier(model), -n * model.log_determinant
    inverse = np.linalg.inv(np.asarray(model.correlation))
    weights = inverse / np.sqrt(np.outer(inverse.diagonal(), inverse.diagonal()))
    variances = np.linalg.solve(weights**2, weights.diagonal())
    return model.chi2, (model.n_obs - 1) * float(len(inverse) - variances.sum()) / 2


def cfi(model: Model) -> float:
    """Bentler's comparative fit index, without Bartlett's multiplier."""
    if math.isnan(model.chi2):
        return math.nan
    p, (chi2, null) = len(model.uniquenesses), _uncorrected_tests(model)
    null_df = model.likelihoods.independent_df if model.likelihoods else p * (p - 1) / 2
    excess = chi2 - model.df
    return 1 - excess / max(excess, null - null_df) if excess > 0 else 1.0


def tli(model: Model) -> float:
    """Tucker and Lewis's index, with Bartlett's multiplier as they gave it."""
    p = len(model.uniquenesses)
    null = -_bartlett_multiplier(model) * model.log_determinant / (p * (p - 1) / 2)
    if found := model.likelihoods:
        null = 2 * (found.saturated - found.independent) / max(found.independent_df, 1)
    return (null - model.chi2 / model.df) / (null - 1) if model.df > 0 and null > 1 else math.nan


def log_likelihood(model: Model) -> float:
    """The normal log-likelihood of the data on their own scale, for ML fits."""
    if model.likelihoods:
        return model.likelihoods.fitted
    if model.method not in ("ml", "rao") or model.correlation_kind != "pearson":
        return math.nan
    p, n = len(model.uniquenesses), model.n_obs
    misfit = model.objective + (0 if model.correlation is None else model.log_determinant)
    constant = p * (1 + math.log(2 * math.pi * (n - 1) / n))
    return -n / 2 * (misfit + constant + 2 * float(np.log(model.std).sum()))
