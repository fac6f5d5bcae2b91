"""`g03.fit`: from data or a matrix to the best solution."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from g03._analysis.model.estimation import estimate
from g03._analysis.model.inference import Inference
from g03._analysis.model.result import Model
from g03._analysis.model.rotation import ROTATIONS, Criterion, checked_target, rotate, warn_of_ones
from g03._analysis.model.solver import Settings
from g03._common.checks import checked_workers, choice, real_number, whole_number
from g03._common.defaults import INFERENCES, LOWER, MAX_ITERATIONS
from g03._common.notes import ConvergenceWarning, Note, in_command, in_python, warn
from g03._correlations.intake import sample_from
from g03._data.frames import aligned
from g03._kernel.arguments import Reals
from g03._kernel.threads import limited_to


def _embedded(part: Reals, order: Any, k: int) -> Reals:
    whole = np.eye(k)
    whole[: len(part), : len(part)] = part
    return np.asarray(whole[np.argsort(order)])


def _rotate(model: Model, criterion: Criterion) -> None:
    """Empty factors take no part, and come last."""
    k, used = model.n_factors, model.unrotated_loadings.any(axis=0)
    model.rotation = criterion.kind
    if criterion.target is not None and not used.all():
        raise ValueError(
            f"target has {k} factors, but the data are fitted exactly by {used.sum()}. "
            "Use fewer factors."
        )
    if criterion.target is None and used.sum() < 2:
        return
    factors, converged = rotate(model.unrotated_loadings[:, used], criterion)
    model.criterion = criterion
    model.rotation_matrix = _embedded(factors.rotation, np.argsort(~used, kind="stable"), k)
    model.factor_correlations = _embedded(factors.correlations, range(k), k)
    if not converged:
        model.converged = False
        warn("the rotation did not converge", ConvergenceWarning)


def _unconverged() -> Note:
    return Note(
        "the fit did not converge.",
        in_python("Raise max_iterations, or use fewer factors."),
        in_command("Use fewer factors."),
    )


def fit(
    data: Any = None,
    n_factors: int | None = None,
    method: str = "ml",
    rotation: str | None = None,
    lower: float = LOWER,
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
    correlation: str = "pearson",
    target: Any = None,
    workers: int | None = None,
    inference: str = "auto",
    sampling_weights: Any = None,
    ordered: Any = None,
) -> Model:
    """Fits a factor model on the correlation scale, and searches for its lowest minimum.

    Parameters
    ----------
    data : array_like or frame of shape (n, p), or Moments, optional
        A row for each observation: an array or a list of rows; a pandas, polars, pyarrow or Dask
        table; or a mapping of columns. NaN, None and masked values are missing. Every column is
        analysed, unless the data are passed through `g03.screened`.
    n_factors : int
        At most the number that leaves zero degrees of freedom. For components, at most p.
    method : {"ml", "gls", "minres", "rao", "pca"}, default "ml"
        "uls" and "pa" are names for "minres". "pca" gives principal components as loadings, with no
        test and no standard errors.
    rotation : str, optional
        "varimax", "quartimax", "equamax", "promax", "oblimin", "geomin" or "target".
    lower : float, default 0.005
        The bound on the uniquenesses. It may be 0.
    starts : int or "auto", default "auto"
        "auto" suits the search to the problem, and 1 makes the standard start alone.
    seed : int, default 0
        For the starts of the search and of the rotation.
    cov : array_like or frame of shape (p, p), optional
        A covariance or correlation matrix, in place of `data`.
    n_obs : float, optional
        The number of observations behind `cov`.
    weights : array_like of shape (n,) or str, optional
        A frequency for each row, or the name of a column of them. A Series is aligned by its index.
    missing : {"raise", "listwise", "pairwise", "fiml"}, default "raise"
        "listwise" leaves out incomplete rows. "pairwise" uses each pair of values that is there,
        with the harmonic mean of the pairs' counts as `n_obs`. "fiml" is maximum likelihood from
        all the values that are there, tested against the saturated model. Nothing is smoothed.
    normalize : bool, default False
        Kaiser's normalisation while rotating.
    power : float, default 4
        Of promax.
    rotation_starts : int, default 20
        The identity, and then random rotations.
    max_iterations : int, default 20000
        Evaluations or sweeps, for one start. Rao's method may take as many again to finish.
    start : array_like of shape (p,), optional
        Uniquenesses on the correlation scale, in place of the standard start. There is then no
        search, unless `starts` is a number above 1.
    correlation : {"pearson", "polychoric", "mixed"}, default "pearson"
        "polychoric" is for ratings, as in `g03.polychoric`. "mixed" is polychoric, polyserial or
        Pearson's, pair by pair.
    target : array_like or frame of shape (p, k), optional
        For `rotation="target"`, which is oblique: the loadings to come nearest to, with NaN where
        one is free. Each column needs k - 1 cells that are not. The factors keep its order and
        signs. A pandas DataFrame, or a mapping of variables to rows, is aligned by label.
    workers : int, optional
        The most threads to use, beside those of BLAS. The default obeys OMP_NUM_THREADS and
        threadpoolctl, and there are never more than the cores that the process may use. The
        results do not depend on it.
    inference : {"auto", "normal", "robust"}, default "auto"
        "robust" gives a scaled and shifted test, corrected indices of fit and sandwich errors,
        which do not assume normal data. It needs the rows, and does not go with "fiml". "auto" is
        "robust" for polychoric or mixed correlations, pairwise gaps and sampling weights, or warns
        that it cannot be. Otherwise it is "normal".
    sampling_weights : array_like of shape (n,) or str, optional
        A survey's weights, in place of `weights`. Their scale means nothing, and `n_obs` is the
        number of rows.
    ordered : list of names or positions, optional
        For "mixed", the variables that are ratings. By default, those that have few values.

    Returns
    -------
    Model

    Raises
    ------
    ValueError
        On bad input, with the cause and the remedy.

    Warns
    -----
    DataWarning
        Of what looks like an identifier, a summary row or a code for missing, and of columns that
        are all but dependent. Nothing is left out for that. Also of weights that are not counts,
        and of a test that does not hold and cannot be corrected.
    ConvergenceWarning
        If the fit or the rotation does not converge.

    Examples
    --------
    One factor with loadings of 0.9, 0.8 and 0.7 gives these correlations.

    >>> import g03
    >>> s = [[1, 0.72, 0.63], [0.72, 1, 0.56], [0.63, 0.56, 1]]
    >>> g03.fit(cov=s, n_obs=100, n_factors=1).loadings.round(3).tolist()
    [[0.9], [0.8], [0.7]]
    """
    settings = Settings.checked(n_factors, method, lower, starts, seed, max_iterations)
    kind = "none" if rotation is None else choice("rotation", rotation, ["none", *ROTATIONS])
    choice("inference", inference, INFERENCES)
    if real_number("power", power, 1) == 1:
        raise ValueError("power must be above 1")
    if (kind == "target") != (target is not None):
        raise ValueError("rotation='target' and target= go together: give both, or neither")
    rotation_starts = whole_number("rotation_starts", rotation_starts, 1)
    criterion = Criterion(kind, bool(normalize), float(power), rotation_starts, settings.seed)
    with limited_to(checked_workers(workers)):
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
        if target is not None:
            target = checked_target(target, sample.labels, sample.p, settings.k)
            criterion = replace(criterion, target=target)
            warn_of_ones(criterion, sample.notes)
        if start is not None:
            settings = settings.starting_at(aligned("start", start, sample.labels), sample.p)
        chosen = Inference.chosen(sample, inference, settings.method)
        model = estimate(sample, settings)
    if start is not None:
        model.notes.append("The given start took the place of the standard one.")
    if not model.converged:
        warn(_unconverged(), ConvergenceWarning)
    if kind != "none":
        _rotate(model, criterion)
    return chosen.applied(model)
