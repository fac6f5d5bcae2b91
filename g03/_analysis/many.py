"""Many fits at once, on every core."""

import math
import os
import threading
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from g03._analysis.engine import MAX_ITERATIONS, Settings, Solutions, tidy
from g03._data.checks import (
    ConvergenceWarning,
    real_array,
    real_number,
    symmetric,
    whole_number,
)
from g03._data.defects import diagnosis
from g03._kernel.arguments import Reals
from g03._kernel.host import lib, pending

_VALUES_IN_A_TASK = 2**15


@dataclass(frozen=True, eq=False)
class Fits:
    """Unrotated fits, with the matrix as the first index. One that failed is all NaN."""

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
    """Why each matrix that could not be fitted was refused."""


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _in_threads(work: Callable[[slice], None], parts: Sequence[slice], workers: int) -> None:
    """The kernel runs without Python's lock. On Ctrl-C, calls in progress are told to stop."""
    if workers == 1 or len(parts) < 2:
        for part in parts:
            work(part)
        return
    threads: list[int] = []
    pool = ThreadPoolExecutor(workers, initializer=lambda: threads.append(threading.get_ident()))
    try:
        list(pool.map(work, parts))
    except BaseException:
        pool.shutdown(wait=False, cancel_futures=True)
        pending.update(dict.fromkeys(threads, CancelledError()))
        raise
    finally:
        pool.shutdown()
        for thread in threads:
            pending.pop(thread, None)


def fit_stack(stack: Reals, n: float, settings: Settings, workers: int | None) -> Fits:
    count, p, _ = stack.shape
    # More threads than cores gain nothing, and each holds the workspace of a fit.
    workers = _cores() if workers is None else min(whole_number("workers", workers, 1), _cores())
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

    step = max(1, min(_VALUES_IN_A_TASK // (p * p), count // (4 * workers)))
    _in_threads(work, [slice(i, i + step) for i in range(0, count, step)], workers)

    figures = found.figures
    for i in np.flatnonzero(figures["defect"]).tolist():
        errors.setdefault(
            i, diagnosis(figures["defect"][i], figures["smallest"][i], "some variables")
        )
    return Fits(
        loadings=tidy(found.transposed_loadings.transpose(0, 2, 1)),
        uniquenesses=found.psi,
        communalities=found.communalities,
        heywood=found.psi <= settings.lower,
        objective=figures["value"].copy(),
        chi2=figures["chi_square"].copy(),
        df=((p - settings.k) ** 2 - p - settings.k) // 2,
        p_value=figures["significance"].copy(),
        converged=figures["status"] == lib.G03_CONVERGED,
        errors=dict(sorted(errors.items())),
    )


def fit_many(
    matrices: ArrayLike,
    n_factors: int,
    n_obs: float | None = None,
    *,
    method: str = "ml",
    lower: float = 0.005,
    starts: int | str = 1,
    seed: int = 0,
    workers: int | None = None,
    max_iterations: int = MAX_ITERATIONS,
) -> Fits:
    """Fits each of a stack of covariance or correlation matrices, shaped (count, p, p).

    Each result is that of `g03.fit` with the same settings, whatever the number of `workers`, which
    is by default that of the cores. Without `n_obs` there is no chi-square.
    """
    settings = Settings.checked(n_factors, method, lower, starts, seed, max_iterations)
    stack = real_array("matrices", matrices)
    if stack.ndim != 3 or stack.shape[1] != stack.shape[2]:
        raise ValueError(f"matrices must have shape (count, p, p), not {stack.shape}")
    settings.check_order(stack.shape[1])
    least = 2 if settings.method == "minres" else stack.shape[1] + 1
    n = math.nan if n_obs is None else real_number("n_obs", n_obs, least)
    fits = fit_stack(stack, n, settings, workers)
    if not fits.converged.all():
        first = next((f" Matrix {i}: {why}" for i, why in fits.errors.items()), "")
        warnings.warn(
            f"{np.sum(~fits.converged)} of {len(stack)} fits failed or did not converge.{first}",
            ConvergenceWarning,
            stacklevel=2,
        )
    return fits
