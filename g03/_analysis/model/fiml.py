"""A factor model by full-information maximum likelihood."""

import math
from dataclasses import replace

from g03._analysis.model.moment_fit import estimate_from_moments
from g03._analysis.model.result import Model
from g03._analysis.model.solution import Likelihoods
from g03._analysis.model.solver import Settings
from g03._correlations.defects import require_enough_rows
from g03._correlations.fiml import Incomplete, Maximum
from g03._correlations.sample import Sample
from g03._kernel.host import lib

# A guard against two minima that each rank the other first.
_MOST_SEARCHES = 4


def _fit_to(sample: Sample, moments: Maximum, settings: Settings) -> Model:
    complete = replace(sample, matrix=moments.corr, mean=moments.mean, std=moments.std)
    return estimate_from_moments(complete, settings)


def _maximise(sample: Sample, rows: Incomplete, settings: Settings) -> tuple[Maximum, Model]:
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


def _with_test(model: Model, rows: Incomplete, best: Maximum) -> Model:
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


def estimate_from_patterns(sample: Sample, rows: Incomplete, settings: Settings) -> Model:
    if settings.method != "ml":
        raise ValueError(
            f"missing='fiml' is maximum likelihood. For method='{settings.method}', use "
            "missing='pairwise' or missing='listwise'."
        )
    require_enough_rows(sample, "Use missing='pairwise' with method='minres'.")
    best, searched = _maximise(sample, rows, settings)
    # With no gaps and an exact fit, the search has dropped the spare factors, and so must this.
    starts = 1 if searched.effective_factors == settings.k else settings.starts
    model = _fit_to(sample, best, replace(settings, start=best.psi, starts=starts))
    model = _with_test(model, rows, best)
    model.converged &= best.converged
    model.n_starts, model.n_minima = searched.n_starts, searched.n_minima
    model.standard_objective = model.objective + searched.standard_objective - searched.objective
    if rows.unseen_pairs and model.df < 0:
        sample.doubt("The pairs that are seen are too few to identify this many factors.")
        model.notes.append(sample.notes[-1])
    model.notes.append("Standard errors with missing='fiml' come from g03.bootstrap alone.")
    return model
