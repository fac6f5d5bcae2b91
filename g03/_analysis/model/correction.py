"""Gives a model the corrected test, its indices of fit, and the sandwich errors."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from g03._analysis.algebra import gram
from g03._analysis.model import errors, indices
from g03._analysis.model.result import Model
from g03._analysis.model.sandwich import NullDistribution, covariance_root, null_distribution
from g03._analysis.model.store import Correction
from g03._common.notes import MINRES, Advice, Note, worded
from g03._correlations.sample import Observed
from g03._kernel.arguments import Reals, pointer
from g03._kernel.host import lib

_LIKELIHOOD = "ml", "rao"
# Of `_drift`. Empirical: at 0.5, the 5% test already rejects about 10% of true models.
_MOST_DRIFT = 0.3
# The noise of a covariance matrix is skewed, which cancels most of the drift. Empirical: that test
# rejects 10% at 8, which is 150 rows of 50 variables.
_MOST_DRIFT_OF_COVARIANCES = 6
# Of the fall from ML's statistic to its quadratic part, over what noise gives on average.
# Empirical: a larger one usually shows a real misfit, but noise passes it in some 5% of samples.
_MOST_FALL = 3

_QUADRATIC = (
    "These correlations are too noisy for ML's own criterion to be tested. So the test is of its "
    "quadratic part, which is Browne's reweighted least squares. That can miss a misfit in a few "
    "pairs, so look at the residuals. The noise lowers CFI and TLI, and the test of no factors "
    "rejects too often."
)
_DRIFT_LEFT = (
    "These correlations are so noisy that ML's test may reject a true model. Check it by minres."
)
_NOISY_WEIGHTS = Note(
    "These correlations are too noisy to weight GLS, whose test then accepts too often and whose "
    "intervals are too narrow.",
    Advice("Use {}.", MINRES),
)
OWN_NOTES = _QUADRATIC, _DRIFT_LEFT, _NOISY_WEIGHTS
"""Those that may hold for one model of a sample, and not for another."""


def _drift(model: Model, null: NullDistribution) -> float:
    """About how many standard deviations the terms past the quadratic add to ML's statistic.

    It is n / 2 times the sum of 2 (x - log(1 + x)) over the p - k eigenvalues x of the weighted
    residuals. Where noise gives them the mean square v, that is the sum of x^2 times about 1 + v.
    """
    return _mean_square(model, null) * math.sqrt(model.df / 2)


def _mean_square(model: Model, null: NullDistribution) -> float:
    return 2 * null.mean / model.n_obs / (len(model.uniquenesses) - model.n_factors)


def _quadratic_statistic(model: Model) -> float:
    implied = gram(model.unrotated_loadings) + np.diag(model.uniquenesses)
    weighted = np.linalg.solve(implied, np.asarray(model.correlation) - implied)
    return model.n_obs * float(np.sum(weighted * weighted.T)) / 2


@dataclass(eq=False)
class Corrector:
    """For the models of one sample and one method, which share the root and the baseline."""

    sample: Observed
    _baseline: NullDistribution | None = None

    @cached_property
    def _root(self) -> Reals:
        return covariance_root(self.sample)

    def _residuals(self, model: Model, implied: Reals) -> Reals | None:
        """Without the diagonal, where ML's test depends on them. Otherwise None."""
        if model.method not in _LIKELIHOOD or not self.sample.is_of_covariances:
            return None
        return np.where(np.eye(self.sample.p), 0, np.asarray(model.correlation) - implied)

    def _null_of_baseline(self, model: Model) -> NullDistribution:
        if not self._baseline:
            p, nothing = self.sample.p, pointer(None)
            self._baseline = null_distribution(
                task="Baseline",
                root=self._root,
                stored_model=(lib.G03_ML, p, 0, nothing, nothing, nothing, 0),
                df=indices.baseline_df(model),
                residuals=self._residuals(model, np.eye(p)),
            )
        return self._baseline

    def _without_drift(self, model: Model, null: NullDistribution, statistic: float) -> float:
        """ML's statistic, or its quadratic part where noise explains why that is smaller."""
        most = _MOST_DRIFT_OF_COVARIANCES if self.sample.is_of_covariances else _MOST_DRIFT
        if model.method not in _LIKELIHOOD or not _drift(model, null) > most:
            return statistic
        quadratic = _quadratic_statistic(model)
        expected_fall = _mean_square(model, null) * null.mean
        if not quadratic < statistic:
            return statistic
        if statistic - quadratic > _MOST_FALL * expected_fall:
            model.notes.append(_DRIFT_LEFT)
            return statistic
        model.notes.append(_QUADRATIC)
        return quadratic

    def _test(self, model: Model, null: NullDistribution, n: float) -> None:
        # CFI, TLI and BIC compare statistics, so they keep to the method's own.
        own, of_baseline = indices.uncorrected_statistics(model, n)
        statistic = self._without_drift(model, null, own)
        if model.method == "gls" and _drift(model, null) > _MOST_DRIFT:
            model.notes.append(worded(_NOISY_WEIGHTS, self.sample.notes.caller))
        baseline = self._null_of_baseline(model)
        chi2, baseline_chi2 = (
            null.scaled_and_shifted(statistic),
            baseline.scaled_and_shifted(of_baseline),
        )
        if model.method == "minres":  # whose criterion is on no chi-square's scale
            excess, baseline_excess = chi2 - null.df, baseline_chi2 - baseline.df
        else:
            excess, baseline_excess = own - null.mean, of_baseline - baseline.mean
        model.chi2, model.p_value = chi2, lib.g03_chi_square_tail(chi2, model.df)
        model.correction = Correction(
            excess=excess,
            baseline_excess=baseline_excess,
            baseline_chi2=baseline_chi2,
            mean_scaled=null.mean_scaled(own),
            baseline_mean_scaled=baseline.mean_scaled(of_baseline),
        )

    def correct(self, model: Model) -> None:
        n = model.n_obs if model.method in _LIKELIHOOD else model.n_obs - 1  # as is their custom
        obstacle = errors.obstacle_to_covariance(model)
        covariance = None if obstacle else errors.room_for_covariance(model)
        null = null_distribution(
            task="Corrected test",
            root=self._root,
            stored_model=errors.stored_model(model),
            df=model.df,
            covariance=covariance,
            residuals=self._residuals(model, gram(model.unrotated_loadings)),
        )
        model.inference = "robust"
        self._test(model, null, n)
        if covariance is None or not null.is_identified or math.isnan(null.mean):
            model.found_errors = errors.no_errors(model, obstacle or errors.UNIDENTIFIED)
        else:
            covariance /= n
            model.found_errors = errors.errors_from(model, covariance)
