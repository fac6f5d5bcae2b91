"""Help before the fit: whether to factor at all, and how many factors to take.

Each function takes its data, or its matrix, as `g03.fit` does.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from g03._analysis.engine import MAX_ITERATIONS, Settings, most_factors
from g03._analysis.fit import estimate
from g03._analysis.model import Model
from g03._analysis.report import Report, number
from g03._data.checks import fraction, whole_number
from g03._data.sample import Sample, sample_from
from g03._kernel.arguments import Reals
from g03._kernel.host import lib


class Adequacy(NamedTuple):
    overall: float
    per_variable: Reals


class Sphericity(NamedTuple):
    chi2: float
    df: int
    p_value: float


class ParallelAnalysis(NamedTuple):
    n_factors: int
    """The leading eigenvalues that are above their thresholds."""
    eigenvalues: Reals
    thresholds: Reals


@dataclass(frozen=True, repr=False)
class FitTable:
    """Unrotated fits with each number of factors."""

    models: list[Model]

    @property
    def best_by_bic(self) -> Model:
        if any(math.isnan(model.bic) for model in self.models):
            raise ValueError("BIC needs a positive definite matrix")
        return min(self.models, key=lambda model: model.bic)

    def summary(self) -> Report:
        rows = [["k", "Objective", "Chi-square", "df", "p", "RMSEA", "TLI", "BIC", "Heywood"]]
        for m in self.models:
            rows.append([
                f"{m.n_factors}{'' if m.converged else ' (not converged)'}", number(m.objective, 4),
                number(m.chi2, 2), str(m.df), number(m.p_value), number(m.rmsea), number(m.tli),
                number(m.bic, 1), str(m.heywood.sum()),
            ])  # fmt: skip
        return Report.of([rows])

    def __repr__(self) -> str:
        return str(self.summary())

    def _repr_html_(self) -> str:
        return self.summary()._repr_html_()


def _spectrum_if_definite(sample: Sample, purpose: str) -> tuple[Reals, Reals, float]:
    if sample.is_wide:
        raise ValueError(f"{purpose} needs more observations than variables")
    sample = sample.as_correlation()
    values, vectors = np.linalg.eigh(sample.values)
    if values[0] <= sample.p * values[-1] * 1e-15:
        raise ValueError(
            f"{purpose} needs a positive definite matrix, but the smallest eigenvalue of the "
            f"correlations is {values[0]:.6g}. Leave out dependent variables."
        )
    return np.asarray(values, dtype=float), np.asarray(vectors, dtype=float), sample.n


def kmo(
    data: Any = None, *, cov: Any = None, weights: Any = None, missing: str = "raise"
) -> Adequacy:
    """Kaiser, Meyer and Olkin's measure: near 1 where partial correlations are small."""
    sample = sample_from(data, cov, None, weights, missing, needs_n=False)
    values, vectors, _ = _spectrum_if_definite(sample, "KMO")
    inverse = vectors / values @ vectors.T
    partial = inverse / np.sqrt(np.outer(np.diag(inverse), np.diag(inverse)))
    off_diagonal = 1 - np.eye(len(values))
    whole, rest = (
        np.sum(a**2 * off_diagonal, axis=0) for a in (vectors * values @ vectors.T, partial)
    )
    with np.errstate(invalid="ignore"):  # a variable that correlates with nothing has none
        return Adequacy(float(whole.sum() / (whole + rest).sum()), whole / (whole + rest))


def sphericity(
    data: Any = None,
    *,
    cov: Any = None,
    n_obs: float | None = None,
    weights: Any = None,
    missing: str = "raise",
) -> Sphericity:
    """Bartlett's test that the variables are uncorrelated."""
    values, _, n = _spectrum_if_definite(
        sample_from(data, cov, n_obs, weights, missing), "The test"
    )
    p = len(values)
    if n <= p:
        raise ValueError("The test needs more observations than variables")
    chi2, df = -(n - 1 - (2 * p + 5) / 6) * float(np.log(values).sum()), p * (p - 1) // 2
    return Sphericity(chi2, df, lib.g03_chi_square_tail(chi2, df))


def wishart_root(rng: np.random.Generator, p: int, n: float) -> Reals:
    """A, for which A A' is the cross-products of n independent standard normal rows, centred."""
    if n <= p:
        return rng.standard_normal((p, max(round(n) - 1, 1)))
    root = np.tril(rng.standard_normal((p, p)), -1)  # Bartlett's decomposition
    np.fill_diagonal(root, np.sqrt(rng.chisquare(n - 1 - np.arange(p))))
    return root


def _correlation_eigenvalues(root: Reals) -> Reals:
    root = root / np.linalg.norm(root, axis=1, keepdims=True)
    return np.asarray(np.linalg.eigvalsh(root.T @ root)[::-1], dtype=float)


def _observed_eigenvalues(sample: Sample) -> tuple[Reals, float]:
    if not sample.is_wide:
        sample = sample.as_correlation()
        return np.asarray(np.linalg.eigvalsh(sample.values)[::-1], dtype=float), sample.n
    sample = sample.without_gaps()
    weights = np.ones(len(sample.values)) if sample.weights is None else sample.weights
    rows, weights = sample.values[weights > 0], weights[weights > 0]
    if len(rows) < 2 or (rows == rows[0]).all(axis=0).any():
        raise ValueError("a variable has no variance. Leave out what is constant.")
    return _correlation_eigenvalues(
        (rows - np.average(rows, 0, weights)).T * weights**0.5
    ), sample.n


def parallel_analysis(
    data: Any = None,
    *,
    cov: Any = None,
    n_obs: float | None = None,
    weights: Any = None,
    missing: str = "raise",
    n_simulations: int = 200,
    quantile: float = 0.95,
    seed: int = 0,
) -> ParallelAnalysis:
    """Horn's method: the correlations' eigenvalues against those of independent normal data."""
    sample = sample_from(data, cov, n_obs, weights, missing)
    count, level = whole_number("n_simulations", n_simulations, 1), fraction("quantile", quantile)
    observed, n = _observed_eigenvalues(sample)
    rng = np.random.default_rng(whole_number("seed", seed, 0))
    simulated = [_correlation_eigenvalues(wishart_root(rng, sample.p, n)) for _ in range(count)]
    size = min(len(observed), len(simulated[0]))
    observed, thresholds = observed[:size], np.quantile(simulated, level, axis=0)[:size]
    return ParallelAnalysis(int(np.cumprod(observed > thresholds).sum()), observed, thresholds)


def fit_table(
    data: Any = None,
    n_factors: int | Iterable[int] | None = None,
    method: str = "ml",
    *,
    cov: Any = None,
    n_obs: float | None = None,
    weights: Any = None,
    missing: str = "raise",
    lower: float = 0.005,
    starts: int | str = "auto",
    seed: int = 0,
) -> FitTable:
    """Fits 1 to `n_factors` factors, or each of a list. By default, as many as 8."""
    sample = sample_from(data, cov, n_obs, weights, missing)
    if n_factors is None:
        n_factors = max(1, min(8, most_factors(sample.p), sample.rows_used - 2))
    if not isinstance(n_factors, Iterable):
        n_factors = range(1, whole_number("n_factors", n_factors, 1) + 1)
    settings = [Settings.checked(k, method, lower, starts, seed, MAX_ITERATIONS) for k in n_factors]
    for each in settings:
        each.check_order(sample.p)
    return FitTable([estimate(sample, each) for each in settings])
