"""A model's indices of fit. A figure that is not defined is NaN."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from g03._analysis.algebra import gram
from g03._kernel.arguments import Reals
from g03._kernel.host import lib

if TYPE_CHECKING:
    from g03._analysis.model.result import Model

_TAIL = 0.05  # at each end of RMSEA's interval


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


def _gls_baseline(s: Reals) -> float:
    """The least value of GLS's criterion for uncorrelated variables."""
    inverse = np.linalg.inv(s)
    weights = inverse / np.sqrt(np.outer(inverse.diagonal(), inverse.diagonal()))
    variances = np.linalg.solve(weights**2, weights.diagonal())
    return float(len(inverse) - variances.sum()) / 2


def uncorrected_statistics(model: Model, n: float) -> tuple[float, float]:
    """n times the method's discrepancy: for this model, and for uncorrelated variables."""
    s = np.asarray(model.correlation)
    if model.method == "minres":
        return n * model.objective / 2, n * float(np.sum(np.tril(s, -1) ** 2))
    baseline = _gls_baseline(s) if model.method == "gls" else -model.log_determinant
    return n * model.objective, n * baseline


def baseline_df(model: Model) -> int:
    p = len(model.uniquenesses)
    return model.likelihoods.independent_df if model.likelihoods else p * (p - 1) // 2


def _normal_tests(model: Model, multiplier: float) -> tuple[float, float]:
    """The chi-squares of this model and of uncorrelated variables. `multiplier` is for ML's F."""
    if found := model.likelihoods:
        return model.chi2, 2 * (found.saturated - found.independent)
    if model.method == "gls":
        return model.chi2, (model.n_obs - 1) * _gls_baseline(np.asarray(model.correlation))
    chi2 = multiplier * model.chi2 / _bartlett_multiplier(model)
    return chi2, -multiplier * model.log_determinant


def baseline_chi2(model: Model) -> float:
    """The test that the model would have with no factors."""
    if model.correction:
        return model.correction.baseline_chi2
    if math.isnan(model.chi2):
        return math.nan
    return _normal_tests(model, _bartlett_multiplier(model) + 2 * model.n_factors / 3)[1]


def bic(model: Model) -> float:
    """A shifted statistic would not do: where pairs outnumber rows, it hides most of a misfit."""
    statistic = model.correction.mean_scaled if model.correction else model.chi2
    return statistic - model.df * math.log(model.n_obs)


def baseline_bic(model: Model) -> float:
    statistic = model.correction.baseline_mean_scaled if model.correction else baseline_chi2(model)
    return statistic - baseline_df(model) * math.log(model.n_obs)


def _excesses(model: Model, multiplier: float) -> tuple[float, float]:
    """How far those two statistics exceed their means under a true model."""
    if model.correction:
        return model.correction.excess, model.correction.baseline_excess
    chi2, baseline = _normal_tests(model, multiplier)
    return chi2 - model.df, baseline - baseline_df(model)


def cfi(model: Model) -> float:
    """Bentler's comparative fit index, without Bartlett's multiplier, as lavaan has it."""
    if math.isnan(model.chi2):
        return math.nan
    excess, baseline = _excesses(model, model.n_obs)
    return 1 - excess / max(excess, baseline) if excess > 0 else 1.0


def tli(model: Model) -> float:
    """Tucker and Lewis's index, with Bartlett's multiplier as they gave it."""
    if math.isnan(model.chi2) or model.df <= 0:
        return math.nan
    excess, baseline = _excesses(model, _bartlett_multiplier(model))
    if not baseline > 0:
        return math.nan
    return 1 - excess / model.df / (baseline / baseline_df(model))


def rmsea_interval(model: Model) -> tuple[float, float]:
    if math.isnan(model.rmsea):
        return math.nan, math.nan
    low, high = (lib.g03_noncentrality(model.chi2, model.df, tail) for tail in (_TAIL, 1 - _TAIL))
    unit = model.df * (model.n_obs - 1)
    return math.sqrt(low / unit), math.sqrt(high / unit)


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
