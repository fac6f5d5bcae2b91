"""A fitted model's summary."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from g03._analysis.report import Part, Report, number, table
from g03._common.words import counted, named
from g03._kernel.host import lib

if TYPE_CHECKING:
    from g03._analysis.model.result import Model

_METHOD_NAMES = {
    "ml": "maximum likelihood",
    "gls": "generalised least squares",
    "minres": "minimum residuals",
    "rao": "Rao's iteration",
    "pca": "principal components",
}
_NORMAL_TESTS = {
    "gls": "the GLS criterion times n - 1",
    "minres": "ML's statistic at the minres solution",
}


def _test_of_fit(model: Model) -> str:
    if math.isnan(model.chi2):
        figure = f"Objective {model.objective:.6f}"
        if not math.isnan(model.log_likelihood):
            figure = f"Log-likelihood {model.log_likelihood:.3f}"
        if model.method == "pca":
            return f"{figure}. Components have no test of fit."
        if not model.has_normal_theory or model.inference == "robust":  # a note says why
            return f"{figure}."
        return f"{figure}. There is no chi-square test without a positive definite matrix."
    return (
        f"Objective {model.objective:.6f}. Chi-square {model.chi2:.3f} on {model.df} df, "
        f"p = {'-' if math.isnan(model.p_value) else format(model.p_value, '.3g')}. "
        f"RMSEA {number(model.rmsea)}, TLI {number(model.tli)}, BIC {number(model.bic, 1)}."
    )


def _indices(model: Model) -> list[str]:
    indices = {"CFI": model.cfi, "SRMR": model.srmr}
    shown = [f"{name} {number(value)}" for name, value in indices.items() if not math.isnan(value)]
    lines = [", ".join(shown) + "."] if shown else []
    if not math.isnan(model.rmsea):
        low, high = map(number, model.rmsea_interval)
        lines.append(f"RMSEA's 90% interval is {low} to {high}.")
    return lines


def _inference(model: Model) -> list[str]:
    """In words for a paper."""
    if math.isnan(model.chi2):
        return []
    if model.inference == "robust":
        weighted = "The rows had sampling weights. " if model.has_sampling_weights else ""
        return [
            f"{weighted}The test is scaled and shifted to the mean and variance of a chi-square "
            "(Asparouhov and Muthen, 2010), RMSEA, CFI and TLI are corrected with it, and standard "
            "errors are robust sandwich estimates."
        ]
    if model.missing == "pairwise" or model.has_sampling_weights:
        return ["The test and standard errors are normal theory's, which does not hold here."]
    if model.missing == "fiml":
        errors = "" if model.why_no_loadings_se else " Errors come from the observed information."
        return [f"The test is the likelihood ratio, and assumes normal data.{errors}"]
    test = _NORMAL_TESTS.get(model.method, "the likelihood ratio with Bartlett's correction")
    words = f"The test is {test}, and standard errors are by the delta method."
    words += " Both assume normal data."
    if model.method == "minres":
        words += (
            " That statistic runs high where the uniquenesses differ much. Robust inference has "
            "a test that holds."
        )
    return [words]


def _remarks(model: Model) -> list[str]:
    remarks = []
    if model.n_starts > 1:
        verdict = "found the best"
        if not model.standard_start_was_best:
            verdict = f"stopped at a worse one, {number(model.standard_objective, 6)}"
        met = counted(model.n_minima, "minimum", "minima")
        if len(model.variables) >= lib.G03_SMALLEST_LARGE_ORDER:
            met = f"at least {met}"
        remarks.append(f"{model.n_starts} starts met {met}. The standard start {verdict}.")
    if not model.converged:
        remarks.append("NOT CONVERGED: these are the best results that were reached.")
    if model.heywood.any():
        at_bound = named(model.variables, model.heywood)
        remarks.append(f"Heywood case: the uniqueness is at its bound for {at_bound}.")
    if model.effective_factors < model.n_factors:
        remarks.append(f"The data hold only {counted(model.effective_factors, 'factor')}.")
    if model.correlation_kind != "pearson" and model.method != "pca":
        remarks.append(
            "Determinacy is for the variables behind the ratings. Scores from the ratings "
            "themselves correlate less with the factors, and much less for rare answers."
        )
    return remarks + model.notes


def _by_largest_loading(model: Model) -> list[int]:
    sizes = np.abs(model.loadings)
    return list(np.lexsort((-sizes.max(axis=1), sizes.argmax(axis=1))))


def _loadings(model: Model, order: list[int], hide: float) -> list[Part]:
    headings = [*model.factor_names, "Communality", "Uniqueness"]
    columns = [model.loadings, model.communalities, model.uniquenesses]
    if not np.isnan(model.uniqueness_se).all():
        headings.append("SE")
        columns.append(model.uniqueness_se)
    names, values = model.variables, np.column_stack(columns)[order]
    cells = table(headings, [names[i] for i in order], values)
    for i, j in np.argwhere(np.abs(values[:, : model.n_factors]) < hide).tolist():
        cells[i + 1][j + 1] = ""
    return [cells, f"Loadings under {hide:g} in size are not shown."] if hide else [cells]


def _standard_errors(model: Model, order: list[int]) -> list[Part]:
    if model.why_no_loadings_se:
        return [f"The loadings have no standard errors: {model.why_no_loadings_se}."]
    names, factors = model.variables, model.factor_names
    parts: list[Part] = ["Standard errors of the loadings"]
    parts.append(table(factors, [names[i] for i in order], model.loadings_se[order]))
    if model.factor_correlations_se.any():
        parts.append("Standard errors of the factor correlations")
        parts.append(table(factors, factors, model.factor_correlations_se))
    if model.heywood.any():
        parts.append("These take it as known that a uniqueness at its bound belongs there.")
    return parts


def _by_factor(model: Model) -> Part:
    shares = model.variance_explained
    rows = {"Share of variance": shares, "Cumulative": shares.cumsum()}
    if model.method != "pca":
        rows["Determinacy"] = model.determinacy
    return table(model.factor_names, list(rows), rows.values())


def model_report(model: Model, sort: bool, hide: float, se: bool) -> Report:
    order = _by_largest_loading(model) if sort else list(range(len(model.uniquenesses)))
    method = _METHOD_NAMES[model.method]
    if model.missing == "fiml":
        method = f"full-information {method}"
    if model.correlation_kind != "pearson":
        method += f" on {model.correlation_kind} correlations"
    parts = [
        f"{counted(model.n_factors, 'factor')} by {method}, "
        f"{f'{model.rotation} rotation' if model.rotation else 'unrotated'}: "
        f"{len(model.variables)} variables, {round(model.n_obs, 2):.10g} observations",
        *_loadings(model, order, hide),
        _by_factor(model),
    ]
    if (model.factor_correlations != np.eye(model.n_factors)).any():
        names = model.factor_names
        parts += ["Factor correlations", table(names, names, model.factor_correlations)]
    if se:
        parts += _standard_errors(model, order)
    parts += [_test_of_fit(model), *_indices(model), *_inference(model)]
    return Report.of([*parts, *_remarks(model)])
