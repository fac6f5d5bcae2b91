"""What a fit found, and what follows from that by algebra alone."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from g03._analysis.model.rotation import Criterion
from g03._analysis.model.solver import is_at_bound
from g03._analysis.products import gram
from g03._common.words import default_names
from g03._kernel.arguments import Reals


@dataclass(frozen=True, eq=False)
class Likelihoods:
    """The log-likelihoods of rows with gaps, and what else judges a fit to them."""

    fitted: float
    saturated: float
    """NaN if that model has no maximum."""
    independent: float
    independent_df: int
    saturated_mean: Reals
    saturated_std: Reals


@dataclass(eq=False, repr=False)
class Solution:
    """On the correlation scale. What costs more than O(pk) is computed when first asked for."""

    labels: list[Any] | None
    """The names that the variables came with, if they had any."""
    n_obs: float
    method: str
    lower: float
    rotation: str | None
    unrotated_loadings: Reals
    rotation_matrix: Reals
    """`loadings` is `unrotated_loadings @ rotation_matrix`."""
    factor_correlations: Reals
    uniquenesses: Reals
    communalities: Reals
    objective: float
    chi2: float
    df: int
    p_value: float
    converged: bool
    n_starts: int
    n_minima: int
    standard_objective: float
    """Where the first start ended. G03CAF takes another route from it, and may end elsewhere."""
    correlation: Reals | None
    """The matrix that was fitted. None for wide data."""
    log_determinant: float
    mean: Reals | None
    """None if the fit was to a matrix."""
    std: Reals
    notes: list[str]
    correlation_kind: str = "pearson"
    missing: str = "listwise"
    """What was done with gaps: that, "pairwise" or "fiml"."""
    likelihoods: Likelihoods | None = None
    """For "fiml", where `correlation` is the saturated model's."""
    criterion: Criterion = field(default_factory=Criterion)
    """What gave `rotation_matrix`."""

    @property
    def has_normal_theory(self) -> bool:
        """Whether the matrix can be taken to vary as that of `n_obs` normal rows does."""
        return self.correlation_kind == "pearson" and self.missing != "fiml"

    @property
    def variables(self) -> list[Any]:
        return self.labels or default_names(len(self.uniquenesses))

    @property
    def n_factors(self) -> int:
        return len(self.rotation_matrix)

    @property
    def factor_names(self) -> list[str]:
        return [f"F{j + 1}" for j in range(self.n_factors)]

    @property
    def effective_factors(self) -> int:
        """The columns of loadings that are not zero."""
        return int(self.unrotated_loadings.any(axis=0).sum())

    @property
    def loadings(self) -> Reals:
        """The pattern."""
        return self.unrotated_loadings @ self.rotation_matrix

    @property
    def structure(self) -> Reals:
        """Correlations of variables with factors."""
        return self.loadings @ self.factor_correlations

    @property
    def variance_explained(self) -> Reals:
        """Each factor's share of the total variance."""
        return np.asarray(np.mean(self.loadings * self.structure, axis=0))

    @property
    def heywood(self) -> NDArray[np.bool_]:
        return is_at_bound(self.uniquenesses, self.lower)

    @property
    def standard_start_was_best(self) -> bool:
        return self.standard_objective < self.objective + 5e-7

    def _matrix(self, what: str) -> Reals:
        if self.correlation is None:
            raise ValueError(f"wide data have no {what}, which would need a p x p matrix")
        return self.correlation

    @cached_property
    def residuals(self) -> Reals:
        """The correlations less those that the model implies."""
        s, common = self._matrix("residuals"), self.unrotated_loadings
        return s - gram(common) - np.diag(self.uniquenesses)

    @cached_property
    def eigenvalues(self) -> Reals:
        """Of the correlation matrix, descending."""
        return np.asarray(np.linalg.eigvalsh(self._matrix("eigenvalues"))[::-1], dtype=float)
