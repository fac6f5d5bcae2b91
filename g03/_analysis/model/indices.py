"""Standard errors and indices of fit. A figure that is not defined is NaN."""

import math
from functools import cached_property

import numpy as np

from g03._analysis.model import solver as engine
from g03._analysis.model.rotation import Errors, Factors, errors_of
from g03._analysis.model.solution import Solution
from g03._analysis.products import gram
from g03._kernel.arguments import Reals

# The errors of loadings take O(p k^4 + k^6) operations. These limits keep that to seconds.
_MOST_FACTORS, _MOST_WORK = 50, 3e9


class Inference(Solution):
    """A solution, with what it says of the population."""

    @cached_property
    def uniqueness_se(self) -> Reals:
        """NaN at the bound, if not identified, and for minres, wide data, polychoric or FIML."""
        if self.method == "minres" or self.correlation is None or not self.has_normal_theory:
            return np.full(len(self.uniquenesses), np.nan)
        solution = self.unrotated_loadings, self.uniquenesses
        return engine.standard_errors(*solution, self.lower, self.n_obs)

    def _obstacle_to_errors(self) -> str:
        p, k = self.unrotated_loadings.shape
        most = min(_MOST_FACTORS, int((_MOST_WORK / p) ** 0.25))
        if self.method not in ("ml", "rao"):
            return "they are for maximum likelihood. g03.bootstrap gives intervals"
        if not self.has_normal_theory:
            return "normal theory does not hold. g03.bootstrap gives intervals"
        if self.correlation is None:
            return "they need more rows than variables"
        if not self.converged:
            return "the fit did not converge"
        if k > most:
            return f"with {p} variables the limit is {most} factors. g03.bootstrap has no limit"
        return ""

    @cached_property
    def _errors(self) -> Errors:
        if obstacle := self._obstacle_to_errors():
            p, k = self.unrotated_loadings.shape
            return Errors(np.full((p, k), np.nan), np.full((k, k), np.nan), obstacle)
        factors = Factors(self.unrotated_loadings, self.rotation_matrix, self.factor_correlations)
        return errors_of(factors, self.criterion, self.uniquenesses, self.lower, self.n_obs)

    @property
    def loadings_se(self) -> Reals:
        """With the rotation's own error. NaN in the row of a variable at the bound."""
        return self._errors.loadings

    @property
    def factor_correlations_se(self) -> Reals:
        """Zero on the diagonal, and for factors that are orthogonal by construction."""
        return self._errors.correlations

    @property
    def why_no_loadings_se(self) -> str:
        """Empty, unless `loadings_se` is all NaN."""
        return self._errors.why_none

    @cached_property
    def srmr(self) -> float:
        """Over the lower triangle with its diagonal, and for FIML the means too, as in lavaan."""
        if self.correlation is None:
            return math.nan
        p, found = len(self.uniquenesses), self.likelihoods
        if found and (math.isnan(found.saturated) or found.independent_df < p * (p - 1) // 2):
            return math.nan  # some observed correlations are not defined
        scale = self.std / found.saturated_std if found else np.ones(p)
        residuals = self.correlation - gram(self.unrotated_loadings * scale[:, None])
        residuals[np.diag_indices(p)] -= self.uniquenesses * scale**2
        squares = (np.vdot(residuals, residuals) + np.sum(residuals.diagonal() ** 2)) / 2
        if not found:
            return math.sqrt(squares / (p * (p + 1) / 2))
        squares += np.sum(
            ((np.asarray(self.mean) - found.saturated_mean) / found.saturated_std) ** 2
        )
        return math.sqrt(squares / (p * (p + 3) / 2))

    @property
    def _bartlett_multiplier(self) -> float:
        return self.n_obs - 1 - (2 * len(self.uniquenesses) + 5) / 6 - 2 * self.n_factors / 3

    def _uncorrected_tests(self) -> tuple[float, float]:
        """The chi-squares of this model and of uncorrelated variables, as lavaan has them."""
        if found := self.likelihoods:
            return self.chi2, 2 * (found.saturated - found.independent)
        if self.method != "gls":
            n = self.n_obs
            return n * self.chi2 / self._bartlett_multiplier, -n * self.log_determinant
        inverse = np.linalg.inv(self._matrix("inverse"))
        weights = inverse / np.sqrt(np.outer(inverse.diagonal(), inverse.diagonal()))
        variances = np.linalg.solve(weights**2, weights.diagonal())
        return self.chi2, (self.n_obs - 1) * float(len(inverse) - variances.sum()) / 2

    @cached_property
    def cfi(self) -> float:
        """Bentler's comparative fit index, without Bartlett's multiplier."""
        if math.isnan(self.chi2):
            return math.nan
        p, (chi2, null) = len(self.uniquenesses), self._uncorrected_tests()
        null_df = self.likelihoods.independent_df if self.likelihoods else p * (p - 1) / 2
        excess = chi2 - self.df
        return 1 - excess / max(excess, null - null_df) if excess > 0 else 1.0

    @property
    def rmsea(self) -> float:
        if self.df <= 0 or math.isnan(self.chi2):
            return math.nan
        return math.sqrt(max(self.chi2 / self.df - 1, 0) / (self.n_obs - 1))

    @property
    def tli(self) -> float:
        """Tucker and Lewis's index, with Bartlett's multiplier as they gave it."""
        p = len(self.uniquenesses)
        null = -self._bartlett_multiplier * self.log_determinant / (p * (p - 1) / 2)
        if found := self.likelihoods:
            null = 2 * (found.saturated - found.independent) / max(found.independent_df, 1)
        return (null - self.chi2 / self.df) / (null - 1) if self.df > 0 and null > 1 else math.nan

    @property
    def bic(self) -> float:
        """Relative to the saturated model: chi2 - df log n."""
        return self.chi2 - self.df * math.log(self.n_obs)

    @property
    def log_likelihood(self) -> float:
        """The normal log-likelihood of the data on their own scale, for ML fits."""
        if self.likelihoods:
            return self.likelihoods.fitted
        if self.method not in ("ml", "rao") or self.correlation_kind != "pearson":
            return math.nan
        p, n = len(self.uniquenesses), self.n_obs
        misfit = self.objective + (0 if self.correlation is None else self.log_determinant)
        constant = p * (1 + math.log(2 * math.pi * (n - 1) / n))
        return -n / 2 * (misfit + constant + 2 * float(np.log(self.std).sum()))
