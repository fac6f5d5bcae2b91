"""Fits with each number of factors, side by side."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from g03._analysis.model.correction import OWN_NOTES
from g03._analysis.model.estimation import estimate
from g03._analysis.model.indices import baseline_bic, baseline_chi2, baseline_df
from g03._analysis.model.inference import Inference
from g03._analysis.model.result import Model
from g03._analysis.model.solver import Settings, most_factors
from g03._analysis.report import Part, Report, number
from g03._common.checks import whole_number
from g03._common.defaults import LOWER, MAX_ITERATIONS
from g03._common.words import listed
from g03._correlations.intake import sample_from
from g03._kernel.host import lib

_USUAL_MOST = 8  # factors
_CORRECTED = (
    "The tests are scaled and shifted (Asparouhov and Muthen, 2010), so that they do not assume "
    "normal data. RMSEA and TLI are corrected with them, and BIC has the statistic scaled alone."
)


class Baseline(NamedTuple):
    """The fit of no factors, which is that of uncorrelated variables."""

    chi2: float
    df: int
    p_value: float
    bic: float


@dataclass(frozen=True, repr=False)
class FitTable:
    """Unrotated fits with each number of factors.

    Attributes
    ----------
    models : list of Model
    baseline : named tuple
        The `chi2`, `df`, `p_value` and `bic` of no factors, by the same test as the models'.
    best_by_bic : Model
        Among `models`.
    n_factors_by_bic : int
        That model's number of factors, or 0 if the baseline has a lower BIC and is not GLS's.
    """

    models: list[Model]

    @property
    def baseline(self) -> Baseline:
        model = self.models[0]
        chi2, df = baseline_chi2(model), baseline_df(model)
        return Baseline(chi2, df, lib.g03_chi_square_tail(chi2, df), baseline_bic(model))

    @property
    def best_by_bic(self) -> Model:
        tested = [model for model in self.models if not math.isnan(model.bic)]
        if not tested:
            raise ValueError("BIC needs a test of fit, which these models do not have")
        return min(tested, key=lambda model: model.bic)

    @property
    def n_factors_by_bic(self) -> int:
        best = self.best_by_bic
        # GLS's criterion stays small however strong the correlations, so its baseline is no rival.
        return 0 if best.method != "gls" and self.baseline.bic < best.bic else best.n_factors

    def summary(self) -> Report:
        """The tests and indices of fit, as a table. Those that no fit has are left out."""
        notes = self.models[-1].notes if self.models else []
        return Report.of([*tabulated(self), *(note for note in notes if note not in OWN_NOTES)])

    def __repr__(self) -> str:
        return str(self.summary())

    def _repr_html_(self) -> str:
        return self.summary()._repr_html_()


def notes_on_some(fits: FitTable) -> list[str]:
    """Those that need not hold for every model, with the numbers of factors that they concern."""
    notes = []
    for note in OWN_NOTES:
        if concerned := [model.n_factors for model in fits.models if note in model.notes]:
            notes.append(f"For k = {listed(concerned)}: {note}")
    return notes


def tabulated(fits: FitTable) -> list[Part]:
    if not fits.models:
        return []
    rows = [["k", "Objective", "Chi-square", "df", "p", "RMSEA", "TLI", "BIC", "Heywood"]]
    if not math.isnan((none := fits.baseline).chi2):
        test = number(none.chi2, 2), str(none.df), number(none.p_value)
        rows.append(["0", "-", *test, "-", "-", number(none.bic, 1), "-"])
    for m in fits.models:
        rows.append([
            f"{m.n_factors}{'' if m.converged else ' (not converged)'}", number(m.objective, 4),
            number(m.chi2, 2), str(m.df), number(m.p_value), number(m.rmsea), number(m.tli),
            number(m.bic, 1), str(m.heywood.sum()),
        ])  # fmt: skip
    columns = [cells for cells in zip(*rows, strict=True) if set(cells[1:]) != {"-"}]
    table = [list(row) for row in zip(*columns, strict=True)]
    corrected = [_CORRECTED] if fits.models[0].inference == "robust" else []
    return [table, *corrected, *notes_on_some(fits)]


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
    sampling_weights: Any = None,
    ordered: Any = None,
    inference: str = "auto",
) -> FitTable:
    """Fits several numbers of factors. They share one matrix, and most of any correction.

    Parameters
    ----------
    data : array_like or frame of shape (n, p), or Moments, optional
        As for `g03.fit`.
    n_factors : int or iterable of int, optional
        Each from 1 to this, or each of these. By default, as many as 8.
    method, cov, n_obs, weights, missing, lower, starts, seed, correlation
        As for `g03.fit`.
    sampling_weights, ordered, inference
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
    sample = sample_from(
        data,
        cov,
        n_obs,
        weights,
        missing,
        correlation,
        sampling_weights=sampling_weights,
        ordered=ordered,
    )
    if n_factors is None:
        n_factors = int(max(1, min(_USUAL_MOST, most_factors(sample.p), sample.n_rows - 2)))
    if not isinstance(n_factors, Iterable):
        n_factors = range(1, whole_number("n_factors", n_factors, 1) + 1)
    settings = [Settings.checked(k, method, lower, starts, seed, MAX_ITERATIONS) for k in n_factors]
    if not settings:
        return FitTable([])
    for each in settings:
        each.check_order(sample.p)
    chosen = Inference.chosen(sample, inference, settings[0].method, len(settings))
    return FitTable([chosen.applied(estimate(sample, each)) for each in settings])
