"""Standard errors and indices of fit. A figure that is not defined is NaN."""

import math
from functools import cached_property

import numpy as np

from g03._analysis import engine
from g03._analysis.solution import Solution
from g03._kernel.arguments import Reals


class Inference(Solution):
    """A solution, with what it says of the population."""

    @cached_property
    def uniqueness_se(self) -> Reals:
        """NaN at the bound, if not identified, and for minres, wide data, polychoric or FIML."""
        if self.method == "minres" or self.correlation is None or not self.has_normal_theory:
            return np.full(len(self.uniquenesses), np.nan)
        solution = self.unrotated_loadings, self.uniquenesses
        return engine.standard_errors(*solution, self.lower, self.n_obs)

    @property
    def rmsea(self) -> float:
        if self.df <= 0 or math.isnan(self.chi2):
            return math.nan
        return math.sqrt(max(self.chi2 / self.df - 1, 0) / (self.n_obs - 1))

    @property
    def tli(self) -> float:
        """Tucker and Lewis's index, with Bartlett's multiplier as they gave it."""
        p = len(self.uniquenesses)
        multiplier = self.n_obs - 1 - (2 * p + 5) / 6 - 2 * self.n_factors / 3
        null = -multiplier * self.log_determinant / (p * (p - 1) / 2)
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
