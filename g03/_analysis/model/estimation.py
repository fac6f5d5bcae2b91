"""From a sample to its unrotated model."""

import math
from dataclasses import replace

import numpy as np

from g03._analysis.model.result import Model
from g03._analysis.model.solver import Described, Settings, Solutions, tidy
from g03._analysis.model.store import Likelihoods
from g03._common.notes import FIML, LISTWISE, PAIRWISE, Advice, Note, Option
from g03._correlations.fiml import Incomplete, Likelihood, Maximum
from g03._correlations.gaps import FREQUENCIES, too_few_rows
from g03._correlations.sample import Defect, Sample
from g03._kernel.host import lib

# Past this trace of its inverse, the matrix has lost digits that a QR of the rows would keep.
_NEEDS_ROWS = 1e6
# A guard against two minima that each rank the other first.
_MOST_SEARCHES = 4


def estimate(sample: Sample, settings: Settings) -> Model:
    if isinstance(sample, Incomplete):
        return _by_full_information(sample, settings)
    return _from_moments(sample, settings)


def _choose_source(sample: Sample, settings: Settings) -> int:
    if sample.is_wide and sample.n <= 1:
        raise too_few_rows(sample.n, FREQUENCIES)
    if sample.is_wide and settings.method == "ml":
        if settings.k > sample.n_rows - 2:
            problem = settings.too_many_factors(
                f"is too many for {sample.n_rows} rows: the largest possible number of "
                f"factors is {sample.n_rows - 2}."
            )
            raise ValueError(Note(problem, sample.shortage))
        return int(lib.G03_FROM_WIDE_DATA)
    if settings.needs_inverse:
        sample.require_enough_rows(is_for_a_fit=True)
    if sample.p > lib.G03_LARGEST_ORDER:
        raise ValueError(f"{sample.p} variables are past the limit of {lib.G03_LARGEST_ORDER}")
    return int(lib.G03_FROM_DATA if sample.is_wide else lib.G03_FROM_MATRICES)


def _from_moments(sample: Sample, settings: Settings) -> Model:
    settings.check_order(sample.p)
    source, whole = _choose_source(sample, settings), slice(None)
    found = Solutions(1, sample.p, settings.k)
    described = Described(sample.p, with_matrix=source != lib.G03_FROM_WIDE_DATA)
    found.find(whole, source, sample.values, sample.weights, sample.n, settings, described)
    first = found.figures[0]
    is_ill = first["defect"] > lib.G03_CONSTANT or first["inverse_trace"] > _NEEDS_ROWS
    if is_ill and sample.rows and not sample.is_wide and settings.needs_inverse:
        rows = sample.rows.complete_rows()
        found.find(
            whole, lib.G03_FROM_DATA, rows.values, rows.weights, sample.n, settings, described
        )

    figures = dict(zip(found.figures.dtype.names or (), found.figures[0].item(), strict=True))
    defect = Defect(
        int(figures["defect"]), figures["smallest"], described.involved, figures["inverse_trace"]
    )
    if defect.kind != lib.G03_SOUND:
        raise ValueError(sample.describe(defect))
    if not sample.is_wide and settings.method != "pca":
        sample.warn_if_nearly_singular(defect.inverse_trace)

    lower = max(settings.lower, lib.G03_LEADING_FLOOR if described.correlation is None else 0)
    model = Model(
        labels=sample.labels,
        n_obs=int(sample.n) if sample.n == int(sample.n) else sample.n,
        method=settings.method,
        lower=lower,
        rotation=None,
        unrotated_loadings=tidy(found.transposed_loadings[0].T),
        rotation_matrix=np.eye(settings.k),
        factor_correlations=np.eye(settings.k),
        uniquenesses=found.psi[0],
        communalities=found.communalities[0],
        objective=figures["value"],
        chi2=figures["chi_square"],
        df=int(figures["df"]),
        p_value=figures["significance"],
        converged=figures["status"] == lib.G03_CONVERGED,
        n_starts=int(figures["starts"]),
        n_minima=int(figures["minima"]),
        standard_objective=figures["standard_value"],
        correlation=described.correlation,
        log_determinant=figures["log_det"],
        mean=described.mean if sample.is_wide else sample.mean,
        std=described.std if sample.std is None else sample.std,
        notes=sample.notes.texts(),
        correlation_kind=sample.correlation_kind,
        missing=sample.missing,
        levels=sample.levels,
        is_weighted=sample.is_weighted,
        had_given_start=settings.start is not None,
        has_sampling_weights=sample.has_sampling_weights,
        ordered=sample.ordered,
    )
    if sample.why_no_test:
        model.chi2 = model.p_value = math.nan
    return model


def _fit_to(sample: Sample, moments: Maximum, settings: Settings) -> Model:
    complete = replace(sample, values=moments.corr, mean=moments.mean, std=moments.std)
    return _from_moments(complete, settings)


def _maximise(sample: Sample, rows: Likelihood, settings: Settings) -> tuple[Maximum, Model]:
    """The search is made on complete moments, and EM goes on from its best. Where there are several
    minima, the model's own moments may rank them otherwise, so the search is then made again.
    """
    best = rows.start
    searched = _fit_to(sample, best, settings)
    psi = searched.uniquenesses
    for _ in range(_MOST_SEARCHES):
        best = rows.maximise(best.state, settings.k, psi, settings.lower, settings.max_iterations)
        if searched.n_minima == 1 and searched.standard_start_was_best:
            break
        again = _fit_to(sample, best, replace(settings, start=best.psi))
        if again.standard_start_was_best:
            break
        psi = again.uniquenesses
    return best, searched


def _with_test(model: Model, rows: Likelihood, best: Maximum) -> Model:
    """Against the saturated model, less the correlations of which the rows say nothing."""
    saturated, p, unseen = rows.saturated, len(rows.variables), len(rows.unseen_pairs)
    highest = saturated.log_likelihood if saturated.converged else math.nan
    chi2 = 2 * (highest - best.log_likelihood)
    chi2, df = 0.0 if chi2 < 0 else chi2, model.df - unseen
    likelihoods = Likelihoods(
        fitted=best.log_likelihood,
        saturated=highest,
        independent=rows.independent_log_likelihood,
        independent_df=p * (p - 1) // 2 - unseen,
        saturated_mean=rows.start.mean,
        saturated_std=rows.start.std,
    )
    return replace(
        model,
        objective=chi2 / rows.n,
        chi2=chi2,
        df=df,
        p_value=lib.g03_chi_square_tail(chi2, df),
        likelihoods=likelihoods,
        correlation=saturated.corr if saturated.converged else best.corr,
    )


def _by_full_information(sample: Incomplete, settings: Settings) -> Model:
    if settings.method != "ml":
        remedy = "{} is maximum likelihood. For {}, use {} or {}."
        method = Option("method", settings.method)
        raise ValueError(Note(Advice(remedy, FIML, method, PAIRWISE, LISTWISE)))
    sample.require_enough_rows(is_for_a_fit=True)
    rows = sample.likelihood
    best, searched = _maximise(sample, rows, settings)
    # With no gaps and an exact fit, the search has dropped the spare factors, and so must this.
    starts = 1 if searched.effective_factors == settings.k else settings.starts
    model = _fit_to(sample, best, replace(settings, start=best.psi, starts=starts))
    model = _with_test(model, rows, best)
    model.converged &= best.converged
    model.had_given_start = settings.start is not None
    model.n_starts, model.n_minima = searched.n_starts, searched.n_minima
    model.standard_objective = model.objective + searched.standard_objective - searched.objective
    if rows.unseen_pairs and model.df < 0:
        doubt = "The pairs that are seen are too few to identify this many factors."
        sample.notes.doubt(doubt)
        model.notes.append(doubt)
    return model
