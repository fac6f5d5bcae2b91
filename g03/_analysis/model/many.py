"""Many fits at once, on every core."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from g03._analysis.model.solver import Settings, Solutions, is_at_bound, tidy
from g03._analysis.report import brief
from g03._common.checks import checked_workers, real_number
from g03._common.defaults import LOWER, MAX_ITERATIONS
from g03._common.notes import ConvergenceWarning, warn
from g03._correlations.sample import diagnosis
from g03._data.arrays import label_order, real_array, symmetric
from g03._data.frames import as_frame
from g03._kernel.arguments import Reals
from g03._kernel.host import lib
from g03._kernel.threads import in_threads, limited_to, usable_threads

_VALUES_IN_A_TASK, _TASKS_FOR_A_THREAD = 2**15, 4


@dataclass(frozen=True, eq=False)
class Fits:
    """The unrotated fits from `fit_many`, on the correlation scale. One that failed is all NaN.

    Attributes
    ----------
    loadings : ndarray (count, p, k)
    uniquenesses, communalities : ndarray (count, p)
    heywood : ndarray of bool (count, p)
        Whether each uniqueness is at its lower bound.
    objective : ndarray (count,)
        The method's criterion.
    chi2, p_value : ndarray (count,)
        The test that k factors suffice. NaN without `n_obs`.
    df : int
        Its degrees of freedom.
    converged : ndarray of bool (count,)
    errors : dict of int to str
        Why each matrix that could not be fitted was refused, by its index.
    variables : list or None
        Their labels, if the matrices were frames that all have the same.
    """

    loadings: Reals
    uniquenesses: Reals
    communalities: Reals
    heywood: NDArray[np.bool_]
    objective: Reals
    chi2: Reals
    df: int
    p_value: Reals
    converged: NDArray[np.bool_]
    errors: dict[int, str]
    variables: list[Any] | None = None

    __repr__ = brief


def slices(count: int, most: int) -> list[slice]:
    """Several for each thread, so that all end at about the same time."""
    step = max(1, min(most, count // (_TASKS_FOR_A_THREAD * usable_threads())))
    return [slice(i, i + step) for i in range(0, count, step)]


def fit_stack(stack: Reals, n: float, settings: Settings) -> Fits:
    count, p, _ = stack.shape
    found, errors = Solutions(count, p, settings.k), {}

    def work(part: slice) -> None:
        matrices = np.array(stack[part], order="C")
        for i in np.flatnonzero(
            (matrices != matrices.transpose(0, 2, 1)).any(axis=(1, 2))
        ).tolist():
            if not np.abs(matrices[i] - matrices[i].T).max() < 1e-12 * matrices[i].diagonal().min():
                try:
                    matrices[i] = symmetric("the matrix", matrices[i])
                except ValueError as error:
                    errors[part.start + i], matrices[i] = str(error), np.nan
        found.find(part, lib.G03_FROM_MATRICES, matrices.reshape(-1, p), None, n, settings)

    in_threads(work, slices(count, _VALUES_IN_A_TASK // (p * p)))

    figures = found.figures
    for i in np.flatnonzero(figures["defect"]).tolist():
        errors.setdefault(
            i, diagnosis(figures["defect"][i], figures["smallest"][i], "some variables")
        )
    return Fits(
        loadings=tidy(found.transposed_loadings.transpose(0, 2, 1)),
        uniquenesses=found.psi,
        communalities=found.communalities,
        heywood=is_at_bound(found.psi, settings.lower, settings.method),
        objective=figures["value"].copy(),
        chi2=figures["chi_square"].copy(),
        df=((p - settings.k) ** 2 - p - settings.k) // 2,
        p_value=figures["significance"].copy(),
        converged=figures["status"] == lib.G03_CONVERGED,
        errors=dict(sorted(errors.items())),
    )


def _in_one_order(matrices: Any) -> tuple[Reals, list[Any] | None]:
    """The stack, and the labels that its matrices share."""
    frames = list(map(as_frame, matrices)) if isinstance(matrices, list | tuple) else []
    stack = real_array("matrices", matrices)  # which is a copy, if they are frames
    first = next((frame.names for frame in frames if frame), None)
    if first is None or stack.shape[1:] != (len(first),) * 2:
        return stack, None
    labels: list[Any] | None = first
    for matrix, frame in zip(stack, frames, strict=True):
        if frame and (rows := label_order(frame.index, frame.names)):
            matrix[:] = matrix[rows]
        if frame and (order := label_order(frame.names, first)):
            matrix[:] = matrix[np.ix_(order, order)]
        elif not (frame and frame.names == first):
            labels = None
    return stack, labels


def fit_many(
    matrices: ArrayLike,
    n_factors: int,
    n_obs: float | None = None,
    *,
    method: str = "ml",
    lower: float = LOWER,
    starts: int | str = 1,
    seed: int = 0,
    workers: int | None = None,
    max_iterations: int = MAX_ITERATIONS,
) -> Fits:
    """Fits each of a stack of covariance or correlation matrices, on every core.

    Each result is that of `g03.fit` with the same settings, whatever the number of workers.

    Parameters
    ----------
    matrices : array_like (count, p, p)
        The symmetric matrices. The rows and columns of frames are put in the order of the first
        one's columns, where they have the same labels.
    n_factors : int
        The number of factors, k.
    n_obs : float, optional
        The observations behind each matrix. Without it there is no chi-square.
    method : {'ml', 'gls', 'minres', 'rao'}, optional
        The estimator.
    lower : float, optional
        The least uniqueness, on the correlation scale.
    starts : int or 'auto', optional
        The starts for each matrix. Unlike `g03.fit`, it makes only one by default.
    seed : int, optional
        The seed of the further starts.
    workers : int, optional
        The most threads to use, as in `g03.fit`.
    max_iterations : int, optional
        The limit on the effort of each fit.

    Returns
    -------
    Fits
        Arrays with the matrix as their first index.

    Raises
    ------
    ValueError
        If the stack has the wrong shape, or a setting is out of range.

    Warns
    -----
    ConvergenceWarning
        Once, if any matrix could not be fitted or did not converge. The others are not affected.

    Examples
    --------
    Where every correlation is r, every loading is its square root.

    >>> import numpy as np, g03
    >>> stack = [r + (1 - r) * np.eye(4) for r in (0.25, 0.64)]
    >>> g03.fit_many(stack, 1, n_obs=100).loadings[:, :, 0].round(4)
    array([[0.5, 0.5, 0.5, 0.5],
           [0.8, 0.8, 0.8, 0.8]])
    """
    settings = Settings.checked(n_factors, method, lower, starts, seed, max_iterations)
    stack, labels = _in_one_order(matrices)
    if stack.ndim != 3 or stack.shape[1] != stack.shape[2]:
        raise ValueError(f"matrices must have shape (count, p, p), not {stack.shape}")
    settings.check_order(stack.shape[1])
    least = stack.shape[1] + 1 if settings.needs_inverse else 2
    n = math.nan if n_obs is None else real_number("n_obs", n_obs, least)
    with limited_to(checked_workers(workers)):
        fits = replace(fit_stack(stack, n, settings), variables=labels)
    if not fits.converged.all():
        first = next((f" Matrix {i}: {why}" for i, why in fits.errors.items()), "")
        warn(
            f"{np.sum(~fits.converged)} of {len(stack)} fits failed or did not converge.{first}",
            ConvergenceWarning,
        )
    return fits
