"""The sums from which correlations come, for complete rows and for pairs.

These classes are pickled inside `Moments`, so their names and attributes are a stored format.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from g03._kernel.arguments import Reals, output_pointer, pointer, reals
from g03._kernel.call import run
from g03._kernel.host import lib


class _Complete:
    """The kernel's moments of complete rows."""

    def __init__(self, p: int) -> None:
        self.p, self.state = p, np.zeros(1 + 3 * p + p * p)

    def _call(self, *rest: Any, usable: tuple[int, ...] = ()) -> int:
        if not (self.state.flags.writeable and self.state.flags.owndata):
            self.state = np.array(self.state)  # unpickling may have mapped it from a file
        return run(lib.g03_moments_run, self.p, output_pointer(self.state), *rest, usable=usable)

    def try_add(self, rows: Reals, weights: Reals | None) -> bool:
        """False on a value that is not finite, which spoils the state."""
        return not self._call(len(rows), reals(rows), reals(weights), usable=(1,))

    def add(self, rows: Reals, weights: Reals) -> None:
        if not self.try_add(rows, weights * ~np.isnan(rows).any(axis=1)):
            raise ValueError("data has values that differ by more than 1e307. Rescale them.")

    def merge(self, other: Any) -> None:
        self._call(0, reals(None), reals(None), pointer(other.state.copy()))

    def weight(self) -> float:
        return float(self.state[0])

    def summary(self) -> tuple[Reals, Reals, Reals]:
        origin, offset = self.state[1 : 1 + 2 * self.p].reshape(2, -1)
        std, corr = np.empty(self.p), np.empty((self.p, self.p))
        self._call(
            0, reals(None), reals(None), pointer(None), output_pointer(std), output_pointer(corr)
        )
        return origin + offset, std, corr


class _Pairwise:
    """Element [i, j] describes variable i over the rows where j is present too.

    Means are measured from a value of the variable, so that a large one costs no accuracy.
    """

    def __init__(self, p: int) -> None:
        self.origin = np.full(p, np.nan)
        self.weights, self.means, self.squares, self.products = np.zeros((4, p, p))

    def add(self, rows: Reals, weights: Reals) -> None:
        part, present = _Pairwise(rows.shape[1]), ~np.isnan(rows) & (weights > 0)[:, None]
        sizes = np.abs(np.where(present, rows, 0)).max(axis=0)
        if ((sizes > 1e100) | ((sizes > 0) & (sizes < 1e-100))).any() or weights.max() > 1e50:
            raise ValueError(
                "pairwise moments need columns of sizes from 1e-100 to 1e100, and weights up to "
                "1e50. Rescale them."
            )
        first = rows[np.argmax(present, axis=0), np.arange(rows.shape[1])]
        part.origin = np.where(present.any(axis=0), first, np.nan)
        values, counted = np.where(present, rows - part.origin, 0), present * weights[:, None]
        centre = np.sum(values * counted, axis=0) / np.maximum(counted.sum(axis=0), 1e-300)
        values = np.where(present, values - centre, 0)
        part.weights, sums = counted.T @ present, values.T @ counted
        means = sums / np.maximum(part.weights, 1e-300)
        part.squares = (values**2).T @ counted - sums * means
        part.products = values.T @ (values * counted) - sums * means.T
        part.means = means + centre[:, None]
        self.merge(part)

    def merge(self, other: Any) -> None:
        self.origin = np.where(np.isnan(self.origin), other.origin, self.origin)
        apart = other.means + np.nan_to_num(other.origin - self.origin)[:, None] - self.means
        share = other.weights / np.maximum(self.weights + other.weights, 1e-300)
        self.squares = self.squares + other.squares + self.weights * share * apart**2
        self.products = self.products + other.products + self.weights * share * apart * apart.T
        self.means = self.means + share * apart
        self.weights = self.weights + other.weights

    def weight(self) -> float:
        """The harmonic mean over pairs, which gives the correlations' mean sampling variance."""
        pairs = self.weights[np.triu_indices(len(self.weights), 1 if len(self.weights) > 1 else 0)]
        return float(pairs.min() and pairs.min() / np.mean(pairs.min() / pairs))

    def undefined_pairs(self) -> NDArray[np.intp]:
        own = np.diag(self.squares)
        flat = (self.squares <= 1e-13 * own[:, None]) & np.outer(own > 0, own > 0)
        return np.argwhere(np.triu(flat | flat.T | (self.weights <= 1), 1))

    def covariances(self) -> Reals:
        """Each from its own rows, which is not the correlation times the two deviations."""
        products = self.products / 2 + self.products.T / 2
        return np.asarray(products / (self.weights - 1))

    def summary(self) -> tuple[Reals, Reals, Reals]:
        roots = np.sqrt(np.maximum(self.squares, 0))
        corr = np.clip(self.products / np.maximum(roots * roots.T, 1e-300), -1, 1)
        std = np.diag(roots) / np.sqrt(np.diag(self.weights) - 1)
        np.fill_diagonal(corr, std > 0)
        return self.origin + np.diag(self.means), std, (corr + corr.T) / 2


_Complete.__module__ = _Pairwise.__module__ = "g03._moments"
