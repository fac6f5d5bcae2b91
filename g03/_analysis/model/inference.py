"""The choice of a test and standard errors that hold for the data, and giving them to a model."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np

from g03._analysis.model import errors
from g03._analysis.model.correction import Corrector
from g03._analysis.model.result import Model
from g03._analysis.model.rotation import Errors
from g03._analysis.model.sandwich import why_too_large
from g03._common.checks import choice
from g03._common.defaults import INFERENCES
from g03._common.notes import FIML, PAIRWISE, Advice, Note, Option
from g03._common.progress import Progress
from g03._correlations.fiml import Incomplete, Likelihood
from g03._correlations.sample import Observed, Sample

_AUTO, _ROBUST = Option("inference", "auto"), Option("inference", "robust")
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


def _observed_errors(rows: Likelihood, model: Model) -> Errors:
    if obstacle := errors.obstacle_to_covariance(model):
        return errors.no_errors(model, obstacle)
    if rows.covariance_work(model.n_factors) > _MOST_WORK:
        return errors.no_errors(model, "the patterns of gaps are too many. Use g03.bootstrap")
    with Progress("Standard errors"):
        covariance = rows.estimate_covariance(
            mean=np.asarray(model.mean),
            std=model.std,
            loadings=model.unrotated_loadings,
            psi=model.uniquenesses,
            lower=model.lower,
        )
    return errors.errors_from(model, covariance)


@dataclass(frozen=True)
class Inference:
    """For the models of one sample and one method."""

    sample: Sample
    corrector: Corrector | None = None
    """None for normal theory."""

    @classmethod
    def chosen(cls, sample: Sample, inference: str, method: str, n_models: int = 1) -> Inference:
        """Refuses, or adds a note to the sample's, where what was asked cannot be or is wrong."""
        inference, cause = choice("inference", inference, INFERENCES), sample.why_not_normal
        if method == "pca" and inference == "robust":
            problem = "{} is for factor models. Components have no test, and no standard errors."
            raise ValueError(Note(Advice(problem, _ROBUST)))
        if method == "pca" or not (cause or inference == "robust"):
            return cls(sample)
        wrong = f"With {cause}, normal theory's test of fit and standard errors do not hold"
        wrong += ", and are not given." if sample.why_no_test else ": do not report them."
        if inference == "normal":
            sample.notes.add(Note(wrong, Advice("{} corrects them.", _AUTO)))
            return cls(sample)
        if not (obstacle := _obstacle_to_robust(sample, n_models)):
            assert isinstance(sample, Observed)
            sample.question_correction()
            return cls(sample, Corrector(sample))
        if inference == "robust":
            raise ValueError(Note(Advice("{} cannot be given, as", _ROBUST), obstacle))
        note = Note(wrong, "There is no correction, as", obstacle)
        if sample.n <= sample.p:  # where there is no test to mislead anyone
            sample.notes.add(note)
        else:
            sample.notes.doubt(note)
        return cls(sample)

    def applied(self, model: Model) -> Model:
        """To a model that has had its rotation."""
        if self.corrector:
            self.corrector.correct(model)
        elif isinstance(self.sample, Incomplete):
            model.find_errors = partial(_observed_errors, self.sample.likelihood)
        return model
