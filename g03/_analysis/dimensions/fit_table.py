"""Fits with each number of factors, side by side."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from g03._analysis.model.estimation import estimate
from g03._analysis.model.result import Model
from g03._analysis.model.solver import Settings, most_factors
from g03._analysis.report import Report, number
from g03._common.checks import whole_number
from g03._common.defaults import LOWER, MAX_ITERATIONS
from g03._correlations.intake import sample_from

_USUAL_MOST = 8  # factors


@dataclass(frozen=True, repr=False)
class FitTable:
    """Unrotated fits with each number of factors.

    Attributes
    ----------
    models : list of Model
    best_by_bic : Model
    """

    models: list[Model]

    @property
    def best_by_bic(self) -> Model:
        if any(math.isnan(model.bic) for model in self.models):
            raise ValueError(
                "BIC needs a test of fit, so Pearson's correlations and a positive definite matrix"
            )
        return min(self.models, key=lambda model: model.bic)

    def summary(self) -> Report:
        """The tests and indices of fit, as a table. Those that no fit has are left out."""
        rows = [["k", "Objective", "Chi-square", "df", "p", "RMSEA", "TLI", "BIC", "Heywood"]]
        for m in self.models:
            rows.append([
                f"{m.n_factors}{'' if m.converged else ' (not converged)'}", number(m.objective, 4),
                number(m.chi2, 2), str(m.df), number(m.p_value), number(m.rmsea), number(m.tli),
                number(m.bic, 1), str(m.heywood.sum()),
            ])  # fmt: skip
        columns = [cells for cells in zip(*rows, strict=True) if set(cells[1:]) != {"-"}]
        return Report.of([[list(row) for row in zip(*columns, strict=True)]])

    def __repr__(self) -> str:
        return str(self.summary())

    def _repr_html_(self) -> str:
        return self.summary()._repr_html_()


def fit_table(
    data: Any = None,
    n_factors: int | Iterable[int] | None = None,
    method: str = "ml",
    *,
    cov: Any = None,
    n_obs: float | None = None,
    weights: Any = None,
    missing: str = "raise",
    lower: float = LOWER,
    starts: int | str = "auto",
    seed: int = 0,
    correlation: str = "pearson",
) -> FitTable:
    """Fits several numbers of factors. The data are read once.

    Parameters
    ----------
    data : array_like or frame of shape (n, p), or Moments, optional
        As for `g03.fit`.
    n_factors : int or iterable of int, optional
        Each from 1 to this, or each of these. By default, as many as 8.
    method, cov, n_obs, weights, missing, lower, starts, seed, correlation
        As for `g03.fit`.

    Returns
    -------
    FitTable

    Raises
    ------
    ValueError
        On bad input, with the cause and the remedy.

    Examples
    --------
    >>> import numpy as np, g03
    >>> s = np.where(np.eye(6), 1, 0.5)
    >>> g03.fit_table(cov=s, n_obs=200).best_by_bic.n_factors
    1
    """
    sample = sample_from(data, cov, n_obs, weights, missing, correlation)
    if n_factors is None:
        n_factors = int(max(1, min(_USUAL_MOST, most_factors(sample.p), sample.n_rows - 2)))
    if not isinstance(n_factors, Iterable):
        n_factors = range(1, whole_number("n_factors", n_factors, 1) + 1)
    settings = [Settings.checked(k, method, lower, starts, seed, MAX_ITERATIONS) for k in n_factors]
    for each in settings:
        each.check_order(sample.p)
    return FitTable([estimate(sample, each) for each in settings])
