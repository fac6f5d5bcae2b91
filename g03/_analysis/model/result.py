"""`g03.Model`. It is pickled, so its fields are a stored format, and a new one needs a default."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from g03._analysis.algebra import gram
from g03._analysis.model import errors, indices, scores as scoring, store
from g03._analysis.model.rotation import Criterion, Errors
from g03._analysis.model.solver import is_at_bound
from g03._analysis.model.store import Correction, Likelihoods
from g03._analysis.model.summary import model_report
from g03._analysis.report import Report
from g03._common.checks import real_number
from g03._common.words import default_names
from g03._data.blocks import Levels
from g03._kernel.arguments import Reals


@dataclass(eq=False, repr=False)
class Model:
    """A fitted factor model, on the correlation scale. A figure that is not defined is NaN.

    `to_dict` and `from_dict` are the lasting way to store one. Later releases load a pickle too.

    Attributes
    ----------
    variables : list
        The labels, or x1, x2, ...
    loadings, structure : ndarray of shape (p, k)
        The pattern, and the correlations of variables with factors.
    factor_correlations : ndarray of shape (k, k)
    unrotated_loadings, rotation_matrix : ndarray
        Their product is `loadings`.
    uniquenesses, communalities : ndarray of shape (p,)
    heywood : ndarray of shape (p,)
        True for each variable at the bound.
    inference : str
        "normal" or "robust": which gave the test, the indices of fit and the standard errors.
    uniqueness_se : ndarray of shape (p,)
        Where the uniqueness is identified and not at the bound. Minres has only robust ones.
    loadings_se, factor_correlations_se : ndarray of shapes (p, k) and (k, k)
        With the sampling error of the rotation. A variable at the bound has NaN, and a
        correlation that is fixed at 0 or 1 has 0.
    why_no_loadings_se : str
        The reason, if those are all NaN.
    variance_explained : ndarray of shape (k,)
        Each factor's share of the total variance.
    determinacy : ndarray of shape (k,)
        Each factor's correlation with its regression score. For ratings, that is a score from the
        variables behind them, and those of `scores` correlate less.
    effective_factors : int
        The columns of loadings that are not zero.
    correlation, eigenvalues, residuals : ndarray
        The matrix that was fitted, its eigenvalues, and what the model leaves of it.
    objective, chi2, df, p_value : float
        As STAT of `g03caf` and its siblings. With `missing="fiml"`, chi2 is the likelihood ratio
        against the saturated model, and the objective is chi2 / n. A robust chi2 is scaled and
        shifted. Components have no test, and their objective is the variance that they leave.
    rmsea : float
        sqrt(max(chi2 / df - 1, 0) / (n - 1)).
    rmsea_interval : pair of float
        Its 90% confidence interval, from the noncentral chi-square.
    tli : float
        Tucker and Lewis's index, against uncorrelated variables.
    cfi : float
        Bentler's comparative fit index. As in lavaan, it has no Bartlett's correction.
    srmr : float
        The root mean square of the residual correlations, with the diagonal.
    bic : float
        chi2 - df log n. For robust inference, with the statistic scaled but not shifted.
    log_likelihood : float
        Of the data on their own scale, for ML.
    converged, n_starts, n_minima
        How the search went.
    standard_objective, standard_start_was_best
        Where the first start ended.
    n_obs, mean, std
        Of the sample. A fit to a matrix has no `mean`.
    levels : list or None
        For each variable that came as words, the number that each word counts for.
    correlation_kind, missing : str
        "pearson", "polychoric" or "mixed"; and "listwise" (or no gaps), "pairwise" or "fiml".
    ordered : list of int or None
        For mixed correlations, the positions of the variables that were taken as ratings.
    notes : list of str
        What was left out, assumed or doubted.
    """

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
    levels: list[Levels | None] | None = None
    is_weighted: bool = False
    had_given_start: bool = False
    stored_coefficients: Reals | None = None
    """Of regression scores, for a model that was stored without the matrix that they need."""
    has_sampling_weights: bool = False
    ordered: list[int] | None = None
    inference: str = "normal"
    correction: Correction | None = None
    """For "robust"."""
    found_errors: Errors | None = None
    """Those that cannot be computed from the model alone, as they needed the rows or were read."""
    find_errors: Callable[[Model], Errors] | None = None
    """Gives those when they are first wanted. It holds the rows until then."""

    def _settled_errors(self) -> Errors | None:
        if find := self.find_errors:
            self.found_errors, self.find_errors = find(self), None
        return self.found_errors

    def __getstate__(self) -> dict[str, Any]:
        self._settled_errors()  # so that no rows are pickled
        return vars(self)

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
        return is_at_bound(self.uniquenesses, self.lower, self.method)

    @property
    def standard_start_was_best(self) -> bool:
        return self.standard_objective < self.objective + 5e-7

    def _matrix(self, what: str) -> Reals:
        if self.correlation is None:
            raise ValueError(
                f"this model has no {what}: it was fitted to wide data, or stored without its "
                "p x p matrix"
            )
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

    @cached_property
    def uniqueness_se(self) -> Reals:
        """NaN at the bound, if not identified, for wide data, and for minres by normal theory."""
        if (found := self._settled_errors()) and found.uniquenesses is not None:
            return found.uniquenesses
        return errors.normal_errors_of_uniquenesses(self)

    @cached_property
    def _errors(self) -> Errors:
        return self._settled_errors() or errors.normal_errors(self)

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
        return indices.srmr(self)

    @cached_property
    def cfi(self) -> float:
        return indices.cfi(self)

    @cached_property
    def tli(self) -> float:
        return indices.tli(self)

    @cached_property
    def log_likelihood(self) -> float:
        return indices.log_likelihood(self)

    @property
    def rmsea(self) -> float:
        if self.df <= 0 or math.isnan(self.chi2):
            return math.nan
        return math.sqrt(max(self.chi2 / self.df - 1, 0) / (self.n_obs - 1))

    @property
    def rmsea_interval(self) -> tuple[float, float]:
        """At 90%."""
        return indices.rmsea_interval(self)

    @property
    def determinacy(self) -> Reals:
        """Each factor's correlation with its regression score. NaN where that is improper."""
        return scoring.determinacy(self)

    @property
    def bic(self) -> float:
        """Relative to the saturated model: chi2 - df log n."""
        return indices.bic(self)

    def score_coefficients(self, method: str = "regression") -> Reals:
        """The matrix that takes standardised rows to factor scores.

        Parameters
        ----------
        method : {"regression", "bartlett"}, default "regression"

        Returns
        -------
        ndarray of shape (p, k)

        Warns
        -----
        DataWarning
            If regression scores would have a variance above 1, as minres's can.
        """
        return scoring.coefficients(self, method)

    def standardised(
        self, data: Any, mean: ArrayLike | None = None, std: ArrayLike | None = None
    ) -> Reals:
        """Rows standardised as the fitted data were.

        Parameters
        ----------
        data : array_like or frame of shape (n, p), or one row
            In any form that `g03.fit` takes rows. Columns are matched by name if both the data and
            the model have names, and otherwise by position.
            Words count as they did in the fit.
        mean, std : array_like of shape (p,), optional
            In place of the fitted data's. A fit to a matrix knows no means, and one to
            correlations no deviations. Without either, the rows are standardised by their own.
            A Series is aligned by its index.

        Returns
        -------
        ndarray of shape (n, p)
            A row with a gap is all NaN, unless the fit was with `missing="fiml"`.

        Raises
        ------
        ValueError
            If a column is lacking, is not numbers, or holds an infinite value or a new word.

        Warns
        -----
        DataWarning
            If `mean` is given after a fit to correlations, but `std` is not.
        """
        return np.concatenate(list(scoring.standardised_chunks(self, data, mean, std)))

    def scores(
        self,
        data: Any,
        method: str = "regression",
        *,
        mean: ArrayLike | None = None,
        std: ArrayLike | None = None,
    ) -> Reals:
        """Factor scores: `standardised` rows times `score_coefficients`.

        Parameters
        ----------
        data : array_like or frame of shape (n, p), or one row
            As for `standardised`.
        method : {"regression", "bartlett"}, default "regression"
        mean, std : array_like of shape (p,), optional
            As for `standardised`.

        Returns
        -------
        ndarray of shape (n, k)
            A row for each of the data's, in order. One with a gap is NaN, but after a fit with
            `missing="fiml"` it is scored from the values that it has.
        """
        weights = self.score_coefficients(method)
        chunks = scoring.standardised_chunks(self, data, mean, std)
        return np.concatenate([scoring.scores_of(self, z, method, weights) for z in chunks])

    def summary(self, *, sort: bool = False, hide: float = 0, se: bool = False) -> Report:
        """The results as text, which a notebook shows as tables.

        Parameters
        ----------
        sort : bool, default False
            Groups the variables by the factor of their largest loading, and then orders them by its
            size.
        hide : float, default 0
            Loadings of smaller size are left blank.
        se : bool, default False
            Adds the standard errors of the loadings and factor correlations.

        Returns
        -------
        str
        """
        return model_report(self, bool(sort), real_number("hide", hide, 0), bool(se))

    def to_dict(self) -> dict[str, Any]:
        """The model as plain lists and numbers, with None for NaN: ready for JSON."""
        return store.as_dict(self)

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> Model:
        """The model that `to_dict` or `g03 fit --json` gave, in this release or an earlier one.

        Parameters
        ----------
        stored : mapping
            One from before the key "format" has no means or deviations, and so scores as a fit to
            correlations does. Above 500 variables none has the matrix, nor so the residuals.

        Returns
        -------
        Model

        Raises
        ------
        ValueError
            If a key is lacking or malformed, or the format is a later release's.

        Examples
        --------
        >>> import json, numpy as np, g03
        >>> model = g03.fit(cov=np.where(np.eye(4), 1, 0.25), n_obs=100, n_factors=1)
        >>> text = json.dumps(model.to_dict())
        >>> g03.Model.from_dict(json.loads(text)).loadings[:, 0].round(4).tolist()
        [0.5, 0.5, 0.5, 0.5]
        """
        return store.restored(cls, stored)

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
