"""The result of `g03.fit`."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from g03._analysis.model import scores as scoring
from g03._analysis.model.indices import Inference
from g03._analysis.model.summary import MODEL_KEYS, model_report
from g03._analysis.report import Report, plain
from g03._common.checks import real_number
from g03._kernel.arguments import Reals


class Model(Inference):
    """A fitted factor model, on the correlation scale. A figure that is not defined is NaN.

    To keep results, store `to_dict()`. A pickled model is for the same version of g03.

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
    uniqueness_se : ndarray of shape (p,)
        For ML and GLS, where the uniqueness is identified and not at the bound.
    loadings_se, factor_correlations_se : ndarray of shapes (p, k) and (k, k)
        For ML, by normal theory, with the sampling error of the rotation. A variable at the bound
        has NaN, and a correlation that is fixed at 0 or 1 has 0.
    why_no_loadings_se : str
        The reason, if those are all NaN.
    variance_explained : ndarray of shape (k,)
        Each factor's share of the total variance.
    effective_factors : int
        The columns of loadings that are not zero.
    correlation, eigenvalues, residuals : ndarray
        The matrix that was fitted, its eigenvalues, and what the model leaves of it.
    objective, chi2, df, p_value : float
        As STAT of `g03caf` and its siblings. With `missing="fiml"`, chi2 is the likelihood ratio
        against the saturated model, and the objective is chi2 / n.
    rmsea : float
        sqrt(max(chi2 / df - 1, 0) / (n - 1)).
    tli : float
        Tucker and Lewis's index, against the ML fit of uncorrelated variables.
    cfi : float
        Bentler's comparative fit index. As in lavaan, it has no Bartlett's correction.
    srmr : float
        The root mean square of the residual correlations, with the diagonal.
    bic : float
        chi2 - df log n.
    log_likelihood : float
        Of the data on their own scale, for ML.
    converged, n_starts, n_minima
        How the search went.
    standard_objective, standard_start_was_best
        Where the first start ended.
    n_obs, mean, std
        Of the sample. A fit to a matrix has no `mean`.
    correlation_kind, missing : str
        "pearson" or "polychoric"; and "listwise" (or no gaps), "pairwise" or "fiml".
    notes : list of str
        What was left out, assumed or doubted.
    """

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

    def standardised(self, data: Any, mean: ArrayLike | None = None) -> Reals:
        """Rows standardised as the fitted data were.

        Parameters
        ----------
        data : array_like or frame of shape (n, p), or one row
            In any form that `g03.fit` takes rows. Columns are matched by name if both the data and
            the model have names, and otherwise by position.
        mean : array_like of shape (p,), optional
            A fit to a matrix knows no means. Without these, its rows are standardised by their own
            means and deviations. A Series is aligned by its index.

        Returns
        -------
        ndarray of shape (n, p)
            A row with a gap is all NaN, unless the fit was with `missing="fiml"`.

        Raises
        ------
        ValueError
            If a column is lacking, is not numbers, or holds an infinite value.
        """
        return np.concatenate(list(scoring.standardised_chunks(self, data, mean)))

    def scores(
        self, data: Any, method: str = "regression", *, mean: ArrayLike | None = None
    ) -> Reals:
        """Factor scores: `standardised` rows times `score_coefficients`.

        Parameters
        ----------
        data : array_like or frame of shape (n, p), or one row
            As for `standardised`.
        method : {"regression", "bartlett"}, default "regression"
        mean : array_like of shape (p,), optional
            As for `standardised`.

        Returns
        -------
        ndarray of shape (n, k)
            A row for each of the data's, in order. One with a gap is NaN, but after a fit with
            `missing="fiml"` it is scored from the values that it has.
        """
        weights = self.score_coefficients(method)
        chunks = scoring.standardised_chunks(self, data, mean)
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
        """The results as plain lists and numbers, with None for NaN: ready for JSON."""
        return {name: plain(getattr(self, name)) for name in MODEL_KEYS}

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
