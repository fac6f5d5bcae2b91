"""The kernel's calls behind `fit`: estimation with its search, and errors of uniquenesses."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from g03._common.checks import choice, fraction, whole_number
from g03._common.notes import ML, Advice, Note, in_command, in_python
from g03._data.arrays import real_array
from g03._kernel.arguments import Reals, output_pointer, pointer, reals
from g03._kernel.call import run
from g03._kernel.host import ffi, lib
from g03._kernel.threads import usable_threads

METHODS = {
    "ml": lib.G03_ML,
    "gls": lib.G03_GLS,
    "minres": lib.G03_MINRES,
    "rao": lib.G03_RAO,
    "pca": lib.G03_PCA,
}
# Unweighted least squares and principal axis factoring have the solution of minres.
OTHER_NAMES = {"uls": "minres", "pa": "minres"}

# A factor that explains less variance than this is left from rounding and the stopping rule.
_EMPTY_FACTOR = 1e-9
# A sum of loadings this small is zero to the accuracy of a fit, so its sign decides nothing.
_BALANCED = 1e-5

_FIGURES = np.dtype([(name, float) for name, _ in ffi.typeof("g03_fit_figures").fields])


def most_factors(p: int) -> int:
    """The largest k with (p - k)^2 >= p + k."""
    return int((2 * p + 1 - (8 * p + 1) ** 0.5) / 2 + 1e-9)


def is_at_bound(psi: Reals, lower: float, method: str = "ml") -> NDArray[np.bool_]:
    """The kernel's g03_is_at_bound, for each uniqueness. Components have no bound."""
    if method == "pca":
        return np.zeros(psi.shape, dtype=bool)
    return np.asarray(psi <= lower * (1 + lib.G03_BOUND_MARGIN))


@dataclass(frozen=True)
class Settings:
    k: int
    method: str
    lower: float
    starts: int  # 0 leaves it to the kernel
    seed: int
    max_iterations: int
    start: Reals | None = None

    @classmethod
    def checked(
        cls, k: Any, method: Any, lower: Any, starts: Any, seed: Any, max_iterations: Any
    ) -> "Settings":
        method = choice("method", method, [*METHODS, *OTHER_NAMES])
        method = OTHER_NAMES.get(method, method)
        automatic = isinstance(starts, str) and choice("starts", starts, ["auto"])
        count = 0 if automatic else whole_number("starts", starts, 1)
        if method == "rao" and count > 1:
            remedy = Advice("For a search, use {}.", ML)
            raise ValueError(Note("Rao's method has one start of its own.", remedy))
        return cls(
            whole_number("n_factors", k, 1),
            method,
            max(fraction("lower", lower, zero=True), lib.x02ajf_run()),
            count,
            whole_number("seed", seed, 0),
            whole_number("max_iterations", max_iterations, 1),
        )

    @property
    def needs_inverse(self) -> bool:
        """Of the correlations, which must then be positive definite."""
        return self.method not in ("minres", "pca")

    def most_factors(self, p: int) -> int:
        return p if self.method == "pca" else most_factors(p)

    def starting_at(self, start: Any, p: int) -> "Settings":
        """With these uniquenesses as the first start, and the only one unless more were asked."""
        psi = np.ascontiguousarray(real_array("start", start))
        if self.method == "rao":
            raise ValueError("Rao's method has a start of its own. With start=, use method='ml'.")
        if self.method == "pca":
            raise ValueError("principal components need no start. Leave out start=.")
        if psi.shape != (p,):
            raise ValueError(
                f"start must have one uniqueness for each of {p} variables: {psi.shape}"
            )
        if (outside := np.flatnonzero(~((psi >= 0) & (psi <= 1 + 1e-6)))).size:
            i = outside[0]
            raise ValueError(
                f"start[{i}] is {psi[i]:g}, but a uniqueness is from 0 to 1. If these are on the "
                "covariance scale, divide them by the variances."
            )
        return replace(self, start=psi, starts=self.starts or 1)

    def too_many_factors(self, problem: str) -> Note:
        return Note(in_python(f"n_factors = {self.k}"), in_command(f"-k {self.k}"), problem)

    def check_order(self, p: int) -> None:
        if self.k > p and self.method == "pca":
            raise ValueError(self.too_many_factors(f"is more components than the {p} variables"))
        if self.k > self.most_factors(p):
            raise ValueError(
                self.too_many_factors(
                    f"leaves negative degrees of freedom: with {p} variables the largest possible "
                    f"number of factors is {most_factors(p)}"
                    + ("" if p > 2 else ". One factor needs three variables")
                )
            )


class Described:
    """Room for what the kernel learns of one sample."""

    def __init__(self, p: int, with_matrix: bool) -> None:
        self.mean, self.std = np.empty((2, p))
        self.correlation = np.empty((p, p)) if with_matrix else None
        self.involved = np.zeros(p, dtype=bool)


class Solutions:
    """Room for `count` solutions, NaN until they are found."""

    def __init__(self, count: int, p: int, k: int) -> None:
        self.figures = np.full(count, np.nan, dtype=_FIGURES)
        self.transposed_loadings = np.full((count, k, p), np.nan)
        self.psi, self.communalities = np.full((2, count, p), np.nan)

    def find(
        self,
        part: slice,
        source: int,
        x: Reals,
        weights: Reals | None,
        n: float,
        settings: Settings,
        described: Described | None = None,
    ) -> None:
        figures, extras = self.figures[part], []
        if described:
            extras = [
                output_pointer(a) for a in (described.mean, described.std, described.correlation)
            ]
            extras.append(output_pointer(described.involved, "bool[]"))
        # Only a large search has a use for threads, and a tiny fit would feel the asking.
        is_large = x.shape[1] >= lib.G03_SMALLEST_LARGE_ORDER
        outputs = self.transposed_loadings, self.psi, self.communalities
        run(
            lib.g03_fit_run,
            source,
            len(figures),
            len(x) // len(figures),
            x.shape[1],
            reals(x),
            reals(weights),
            n,
            METHODS[settings.method],
            settings.k,
            settings.lower,
            settings.starts,
            settings.seed,
            settings.max_iterations,
            pointer(settings.start),
            usable_threads() if is_large else 1,
            output_pointer(figures.view(float), "g03_fit_figures[]"),
            *(output_pointer(a[part]) for a in outputs),
            *extras,
        )


def tidy(loadings: Reals) -> Reals:
    """Makes empty factors exactly zero, and a lone factor mostly positive. Takes a stack too."""
    kept = ~(np.sum(loadings**2, axis=-2, keepdims=True) < _EMPTY_FACTOR)
    is_alone = kept.sum(axis=-1, keepdims=True) == 1
    flipped = is_alone & (loadings.sum(axis=-2, keepdims=True) < -_BALANCED)
    return np.ascontiguousarray(np.where(kept, np.where(flipped, -loadings, loadings), 0))


def standard_errors(loadings: Reals, psi: Reals, lower: float, n: float) -> Reals:
    errors = np.empty(len(psi))
    solution = pointer(np.ascontiguousarray(loadings.T)), pointer(np.ascontiguousarray(psi))
    run(lib.g03_errors_run, *loadings.shape, *solution, lower, n, output_pointer(errors))
    return errors
