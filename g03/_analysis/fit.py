"""`g03.fit`: from data or a matrix to the best solution."""

import warnings
from typing import Any

import numpy as np

from g03._analysis import engine
from g03._analysis.engine import MAX_ITERATIONS, ROTATIONS, Settings, Solutions, tidy
from g03._analysis.model import Model
from g03._data.arrays import named
from g03._data.checks import ConvergenceWarning, choice, real_number, whole_number
from g03._data.defects import diagnosis
from g03._data.sample import Sample, sample_from
from g03._kernel.arguments import Reals
from g03._kernel.host import lib


def _choose_source(sample: Sample, settings: Settings) -> int:
    p, n, method = sample.p, sample.n, settings.method
    if n <= 1 or (sample.rows is not None and sample.rows_used < 2):
        hint = "" if sample.weights is None else ". Weights are frequencies, and n is their sum"
        raise ValueError(f"two or more complete observations are needed, not {n:g}{hint}")
    if sample.is_wide and method == "ml":
        if settings.k > sample.rows_used - 2:
            raise ValueError(
                f"n_factors = {settings.k} is too many for {sample.rows_used} rows: the largest "
                f"possible number of factors is {sample.rows_used - 2}"
            )
        return int(lib.G03_FROM_WIDE_DATA)
    if method != "minres" and (n <= p or sample.is_wide):
        raise ValueError(
            f"{min(n, sample.rows_used) if sample.is_wide else n:g} observations are too few for "
            f"the matrix of {p} variables. Use method='minres', or method='ml' on the rows."
        )
    if p > lib.G03_LARGEST_ORDER:
        raise ValueError(f"{p} variables are past the limit of {lib.G03_LARGEST_ORDER}")
    return int(lib.G03_FROM_MATRICES if sample.rows is None else lib.G03_FROM_DATA)


def estimate(sample: Sample, settings: Settings) -> Model:
    """The unrotated model."""
    settings.check_order(sample.p)
    p, source = sample.p, _choose_source(sample, settings)
    found, involved = Solutions(1, p, settings.k), np.zeros(p, dtype=bool)
    mean, std = np.empty((2, p))
    corr = None if source == lib.G03_FROM_WIDE_DATA else np.empty((p, p))
    extras = mean, std, corr, involved
    found.find(slice(None), source, sample.values, sample.weights, sample.n, settings, extras)

    figures = dict(zip(found.figures.dtype.names or (), found.figures[0].item(), strict=True))
    # Looking for gaps only now spares complete data a second pass.
    if (
        figures["defect"] == lib.G03_NOT_FINITE
        and (complete := sample.without_gaps()) is not sample
    ):
        return estimate(complete, settings)
    if figures["defect"]:
        names = named(sample.variables, involved)
        raise ValueError(diagnosis(figures["defect"], figures["smallest"], names))

    lower = max(settings.lower, lib.G03_STRUCTURED_FLOOR if corr is None else 0)
    return Model(
        labels=sample.labels,
        n_obs=int(sample.n) if sample.n == int(sample.n) else sample.n,
        method=settings.method,
        lower=lower,
        rotation=None,
        unrotated_loadings=tidy(found.transposed_loadings[0].T),
        rotation_matrix=np.eye(settings.k),
        factor_correlations=np.eye(settings.k),
        uniquenesses=found.psi[0],
        communalities=found.communalities[0],
        objective=figures["value"],
        chi2=figures["chi_square"],
        df=int(figures["df"]),
        p_value=figures["significance"],
        converged=figures["status"] == lib.G03_CONVERGED,
        n_starts=int(figures["starts"]),
        n_minima=int(figures["minima"]),
        standard_objective=figures["standard_value"],
        correlation=corr,
        log_determinant=figures["log_det"],
        mean=sample.mean if sample.rows is None else mean,
        std=std if sample.std is None else sample.std,
        notes=list(sample.notes),
    )


def _embedded(part: Reals, order: Any, k: int) -> Reals:
    whole = np.eye(k)
    whole[: len(part), : len(part)] = part
    return np.asarray(whole[np.argsort(order)])


def fit(
    data: Any = None,
    n_factors: int | None = None,
    method: str = "ml",
    rotation: str | None = None,
    lower: float = 0.005,
    starts: int | str = "auto",
    seed: int = 0,
    *,
    cov: Any = None,
    n_obs: float | None = None,
    weights: Any = None,
    missing: str = "raise",
    normalize: bool = False,
    power: float = 4,
    rotation_starts: int = 20,
    max_iterations: int = MAX_ITERATIONS,
    start: Any = None,
) -> Model:
    """Fits a factor model, on the correlation scale. docs/fit.md has the details.

    data        rows of observations: an array, a DataFrame, `Moments`, or a Dask collection
    cov, n_obs  or else a covariance or correlation matrix, and its number of observations
    method      "ml", "gls", "minres" or "rao"
    rotation    None, "varimax", "quartimax", "equamax", "promax", "oblimin" or "geomin"
    lower       the bound on the uniquenesses
    starts      "auto" searches for the lowest minimum; 1 makes the standard start alone
    start       uniquenesses to start from instead; there is then no search, unless `starts` is set
    weights     a frequency for each row, or the name of a column of them
    missing     "raise", "listwise" or "pairwise"
    normalize   Kaiser's normalisation while rotating
    power       of promax
    """
    settings = Settings.checked(n_factors, method, lower, starts, seed, max_iterations)
    if rotation is not None:
        rotation = choice("rotation", rotation, ["none", *ROTATIONS])
    if real_number("power", power, 1) == 1:
        raise ValueError("power must be above 1")
    rotation_starts = whole_number("rotation_starts", rotation_starts, 1)
    sample = sample_from(data, cov, n_obs, weights, missing)
    if start is not None:
        settings = settings.starting_at(start, sample.p)
    model = estimate(sample, settings)
    if start is not None:
        model.notes.append("The given start took the place of the standard one.")
    if not model.converged:
        slow = " Rao's method is slow: method='ml' has the same solution." * (
            settings.method == "rao"
        )
        warnings.warn(
            f"the fit did not converge. Raise max_iterations, or use fewer factors.{slow}",
            ConvergenceWarning,
            stacklevel=2,
        )
    if rotation in (None, "none"):
        return model

    model.rotation, used = rotation, model.unrotated_loadings.any(axis=0)
    if used.sum() > 1:
        turn, phi, converged = engine.rotate(
            model.unrotated_loadings[:, used],
            *(rotation, bool(normalize), float(power), rotation_starts, settings.seed),
        )
        model.rotation_matrix = _embedded(turn, np.argsort(~used, kind="stable"), settings.k)
        model.factor_correlations = _embedded(phi, range(settings.k), settings.k)
        if not converged:
            model.converged = False
            warnings.warn("the rotation did not converge", ConvergenceWarning, stacklevel=2)
    return model
