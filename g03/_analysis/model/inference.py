"""The choice of a test and standard errors that hold for the data, and giving them to a model."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from g03._analysis.algebra import gram
from g03._analysis.model import errors, indices
from g03._analysis.model.result import Model
from g03._analysis.model.rotation import Errors
from g03._analysis.model.sandwich import (
    CorrectedTest,
    corrected_test,
    covariance_root,
    has_deviations,
    why_too_large,
)
from g03._analysis.model.store import Correction
from g03._common.checks import choice
from g03._common.defaults import INFERENCES
from g03._common.notes import FIML, PAIRWISE, Advice, Note, Option
from g03._correlations.fiml import Incomplete
from g03._correlations.sample import Observed, Sample
from g03._kernel.arguments import Reals, pointer
from g03._kernel.host import lib

_NORMAL, _ROBUST = Option("inference", "normal"), Option("inference", "robust")
_LIKELIHOOD = "ml", "rao"
# Of FIML's observed information: about a minute.
_MOST_WORK = 1e12


def _obstacle_to_robust(sample: Sample, n_models: int) -> str:
    if not sample.reread:
        return "it needs the rows themselves, and not a matrix or Moments."
    if isinstance(sample, Incomplete):
        return Note(Advice("it does not go with {}. Use {}.", FIML, PAIRWISE))
    if sample.is_wide or sample.n <= sample.p:
        return "it needs more observations than variables."
    if size := why_too_large(sample, n_models):
        return f"{size}. Use fewer variables, or a random part of the rows, or g03.bootstrap."
    return ""


def _observed_errors(sample: Incomplete, model: Model) -> Errors:
    rows = sample.likelihood
    if obstacle := errors.obstacle_to_covariance(model):
        return errors.no_errors(model, obstacle)
    if rows.covariance_work(model.n_factors) > _MOST_WORK:
        return errors.no_errors(model, "the patterns of gaps are too many. Use g03.bootstrap")
    covariance = rows.estimate_covariance(
        mean=np.asarray(model.mean),
        std=model.std,
        loadings=model.unrotated_loadings,
        psi=model.uniquenesses,
        lower=model.lower,
    )
    return errors.errors_from(model, covariance)


@dataclass(eq=False)
class Inference:
    """For the models of one sample and one method, which share the costly parts."""

    sample: Sample
    is_robust: bool
    _baseline: CorrectedTest | None = None

    @classmethod
    def chosen(cls, sample: Sample, inference: str, method: str, n_models: int = 1) -> Inference:
        """Refuses, or adds a note to the sample's, where what was asked cannot be or is wrong."""
        inference, cause = choice("inference", inference, INFERENCES), sample.why_not_normal
        if method == "pca" and inference == "robust":
            problem = "{} is for factor models. Components have no test, and no standard errors."
            raise ValueError(Note(Advice(problem, _ROBUST)))
        if method == "pca" or not (cause or inference == "robust"):
            return cls(sample, is_robust=False)
        wrong = f"With {cause}, normal theory's test of fit and standard errors do not hold"
        wrong += ", and are not given." if sample.why_no_test else ": do not report them."
        if inference == "normal":
            sample.notes.add(Note(wrong, Advice("Leave out {} to correct them.", _NORMAL)))
            return cls(sample, is_robust=False)
        if not (obstacle := _obstacle_to_robust(sample, n_models)):
            return cls(sample, is_robust=True)
        if inference == "robust":
            raise ValueError(Note(Advice("{} cannot be given, as", _ROBUST), obstacle))
        note = Note(wrong, "There is no correction, as", obstacle)
        if sample.n <= sample.p:  # where there is no test to mislead anyone
            sample.notes.add(note)
        else:
            sample.notes.doubt(note)
        return cls(sample, is_robust=False)

    @cached_property
    def _root(self) -> Reals:
        assert isinstance(self.sample, Observed)
        return covariance_root(self.sample)

    def _residuals(self, model: Model, implied: Reals) -> Reals | None:
        """Without the diagonal, where ML's test depends on them. Otherwise None."""
        if model.method not in _LIKELIHOOD or not has_deviations(self.sample):
            return None
        return np.where(np.eye(self.sample.p), 0, np.asarray(model.correlation) - implied)

    def _test_of_baseline(self, model: Model, statistic: float) -> CorrectedTest:
        if not self._baseline:
            p, nothing = self.sample.p, pointer(None)
            self._baseline = corrected_test(
                task="Baseline",
                root=self._root,
                stored_model=(lib.G03_ML, p, 0, nothing, nothing, nothing, 0),
                statistic=statistic,
                df=indices.baseline_df(model),
                residuals=self._residuals(model, np.eye(p)),
            )
        return self._baseline

    def _correct(self, model: Model) -> None:
        n = model.n_obs if model.method in _LIKELIHOOD else model.n_obs - 1  # as is their custom
        statistic, of_baseline = indices.uncorrected_statistics(model, n)
        obstacle = errors.obstacle_to_covariance(model)
        covariance = None if obstacle else errors.room_for_covariance(model)
        test = corrected_test(
            task="Corrected test",
            root=self._root,
            stored_model=errors.stored_model(model),
            statistic=statistic,
            df=model.df,
            covariance=covariance,
            residuals=self._residuals(model, gram(model.unrotated_loadings)),
        )
        baseline = self._test_of_baseline(model, of_baseline)
        if model.method == "minres":  # whose criterion is on no chi-square's scale
            excesses = test.chi2 - model.df, baseline.chi2 - indices.baseline_df(model)
        else:
            excesses = statistic - test.null_mean, of_baseline - baseline.null_mean
        model.inference, model.chi2 = "robust", test.chi2
        model.p_value = lib.g03_chi_square_tail(test.chi2, model.df)
        model.correction = Correction(
            *excesses,
            baseline_chi2=baseline.chi2,
            mean_scaled=test.mean_scaled,
            baseline_mean_scaled=baseline.mean_scaled,
        )
        if covariance is None or not test.is_identified or math.isnan(test.null_mean):
            model.found_errors = errors.no_errors(model, obstacle or errors.UNIDENTIFIED)
        else:
            covariance /= n
            model.found_errors = errors.errors_from(model, covariance)

    def applied(self, model: Model) -> Model:
        """To a model that has had its rotation."""
        if self.is_robust:
            self._correct(model)
        elif isinstance(self.sample, Incomplete):
            model.found_errors = _observed_errors(self.sample, model)
        return model
