"""The result of `g03.fit`. What costs more than O(pk) is computed when it is first asked for."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from g03._analysis import engine, report
from g03._analysis.model_report import MODEL_KEYS, model_report
from g03._data.arrays import default_names, find_gaps, labels_of, unpack
from g03._data.checks import choice, listed, real_array
from g03._data.moments import Moments
from g03._kernel.arguments import Reals


@dataclass(eq=False, repr=False)
class Model:
    """A fitted factor model, on the correlation scale. A figure that is not defined is NaN."""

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
        return self.uniquenesses <= self.lower * (1 + 1e-9)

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
        return s - common @ common.T - np.diag(self.uniquenesses)

    @cached_property
    def eigenvalues(self) -> Reals:
        """Of the correlation matrix, descending."""
        return np.asarray(np.linalg.eigvalsh(self._matrix("eigenvalues"))[::-1], dtype=float)

    @cached_property
    def uniqueness_se(self) -> Reals:
        """NaN at the bound, where not identified, for minres, and for wide data."""
        if self.method == "minres" or self.correlation is None:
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
        return (null - self.chi2 / self.df) / (null - 1) if self.df > 0 and null > 1 else math.nan

    @property
    def bic(self) -> float:
        """Relative to the saturated model: chi2 - df log n."""
        return self.chi2 - self.df * math.log(self.n_obs)

    @property
    def log_likelihood(self) -> float:
        """The normal log-likelihood of the data on their own scale, for ML fits."""
        if self.method not in ("ml", "rao"):
            return math.nan
        p, n = len(self.uniquenesses), self.n_obs
        misfit = self.objective + (0 if self.correlation is None else self.log_determinant)
        constant = p * (1 + math.log(2 * math.pi * (n - 1) / n))
        return -n / 2 * (misfit + constant + 2 * float(np.log(self.std).sum()))

    def score_coefficients(self, method: str = "regression") -> Reals:
        """W, for which standardised rows times W are the scores: "regression" or "bartlett"."""
        regression = choice("method", method, ("regression", "bartlett")) == "regression"
        common, root = self.unrotated_loadings, np.sqrt(self.uniquenesses)[:, None]
        # At an ML solution the fitted matrix gives the same as S, and is better conditioned.
        if regression and self.method in ("gls", "minres") and math.isfinite(self.log_determinant):
            unrotated = np.linalg.solve(self._matrix("matrix"), common)
        else:
            design = np.vstack([common / root, regression * np.eye(self.n_factors)])
            unrotated = np.linalg.pinv(design).T[: len(common)] / root
        return np.asarray(np.linalg.solve(self.rotation_matrix, unrotated.T).T, dtype=float)

    def _rows_in_order(self, data: Any) -> Reals:
        """The model's columns of `data`: by name if both have names, and otherwise by position."""
        labels = labels_of(data)
        if labels is not None and self.labels is not None and labels != self.labels:
            if absent := [str(name) for name in self.labels if name not in labels]:
                raise ValueError(f"data lacks the model's columns {listed(absent)}")
            data = data[self.labels]
        elif labels is None and np.ndim(data) == 1:
            has_names = self.labels is not None and hasattr(data, "reindex")
            data = real_array("data", data.reindex(self.labels) if has_names else data)[None]
        x = real_array("data", unpack(data, None)[0])
        if x.shape[1] != len(self.variables):
            raise ValueError(f"data must have {len(self.variables)} columns, but has {x.shape[1]}")
        return x

    def standardised(self, data: Any, mean: ArrayLike | None = None) -> Reals:
        """Rows standardised as the fitted data were. A fit to a matrix knows no means: give `mean`,
        or else the rows are standardised by their own means and deviations.
        """
        x, std = self._rows_in_order(data), self.std
        gaps = np.asarray(find_gaps(x, np.ones(len(x)), self.variables).any(axis=1))
        centre = self.mean if mean is None else real_array("mean", mean)
        if centre is None:
            if len(x) - gaps.sum() < 2 or not (own := Moments(x[~gaps])).std.all():
                raise ValueError(
                    "this model was fitted to a matrix, and these rows are too few or too alike to "
                    "standardise by themselves. Give mean=."
                )
            centre, std = own.mean, own.std
        return np.where(gaps[:, None], np.nan, (x - centre) / std)

    def scores(
        self, data: Any, method: str = "regression", *, mean: ArrayLike | None = None
    ) -> Reals:
        """Factor scores of the `standardised` rows. A row with a missing value gets NaN."""
        return self.standardised(data, mean) @ self.score_coefficients(method)

    def summary(self) -> report.Report:
        """The results as text, which a notebook shows as tables."""
        return model_report(self)

    def to_dict(self) -> dict[str, Any]:
        """The results as plain lists and numbers, with None for NaN: ready for JSON."""
        return report.plain({name: getattr(self, name) for name in MODEL_KEYS})  # type: ignore[no-any-return]

    def to_frame(self) -> Any:
        """Loadings, communalities and uniquenesses as a pandas DataFrame."""
        import pandas

        frame = pandas.DataFrame(self.loadings, self.variables, self.factor_names)
        return frame.assign(communality=self.communalities, uniqueness=self.uniquenesses)

    def __str__(self) -> str:
        return str(self.summary())

    def __repr__(self) -> str:
        return (
            f"<g03.Model: {len(self.variables)} variables, {self.n_factors} factors, "
            f"method={self.method!r}, rotation={self.rotation!r}, objective={self.objective:.6g}>"
        )

    def _repr_html_(self) -> str:
        return self.summary()._repr_html_()
