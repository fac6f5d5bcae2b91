"""Means and covariances gathered a chunk at a time, and merged from anywhere."""

import copy
from typing import Any

import numpy as np
from numpy.typing import NDArray

from g03._data.arrays import MISSING, chunks, default_names, find_gaps, missing_error, unpack
from g03._data.checks import choice, listed
from g03._kernel.arguments import Reals, pointer, reals
from g03._kernel.call import run
from g03._kernel.host import lib


class _Complete:
    """The kernel's moments of complete rows."""

    def __init__(self, p: int) -> None:
        self.p, self.state = p, np.zeros(1 + 3 * p + p * p)

    def _call(self, *rest: Any, usable: tuple[int, ...] = ()) -> int:
        return run(lib.g03_moments_run, self.p, pointer(self.state), *rest, usable=usable)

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
        self._call(0, reals(None), reals(None), pointer(None), pointer(std), pointer(corr))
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

    def summary(self) -> tuple[Reals, Reals, Reals]:
        roots = np.sqrt(np.maximum(self.squares, 0))
        corr = np.clip(self.products / np.maximum(roots * roots.T, 1e-300), -1, 1)
        std = np.diag(roots) / np.sqrt(np.diag(self.weights) - 1)
        np.fill_diagonal(corr, std > 0)
        return self.origin + np.diag(self.means), std, (corr + corr.T) / 2


class Moments:
    """Accumulates rows in O(p^2) memory. `g03.fit` takes one in place of the data.

    `missing` is as for `g03.fit`. A chunk that is refused leaves the moments as they were.
    """

    def __init__(self, data: Any = None, weights: Any = None, *, missing: str = "raise") -> None:
        self.missing = choice("missing", missing, MISSING)
        self.n_rows = 0
        """Rows offered so far, whether or not they were complete."""
        self.missing_counts: NDArray[np.int64] = np.zeros(0, dtype=np.int64)
        self._labels: list[Any] | None = None
        self._sums: _Complete | _Pairwise | None = None
        if data is not None:
            self.update(data, weights)

    def update(self, data: Any, weights: Any = None) -> "Moments":
        """Adds rows, and returns self."""
        x, labels, frequencies = unpack(data, weights)
        return self._add_rows(x, frequencies, labels)

    def _add_rows(
        self, x: NDArray[Any], frequencies: Reals | None, labels: list[Any] | None
    ) -> "Moments":
        """`update`, for what `unpack` has checked."""
        p, part = x.shape[1], Moments(missing=self.missing)
        if p > lib.G03_LARGEST_ORDER:
            raise ValueError(f"{p} variables are past the limit of {lib.G03_LARGEST_ORDER}")
        part._labels, part.n_rows, part.missing_counts = labels, len(x), np.zeros(p, np.int64)
        part._sums = _Pairwise(p) if self.missing == "pairwise" else _Complete(p)
        if isinstance(part._sums, _Complete) and x.dtype == np.float64 and x.flags.aligned:
            if part._sums.try_add(x, frequencies):
                return self.merge(part)
            part._sums = _Complete(p)
        for rows, counts in chunks(x, frequencies):
            part.missing_counts += find_gaps(rows, counts, part.variables).sum(axis=0)
            part._sums.add(rows, counts)
        if self.missing == "raise" and part.missing_counts.any():
            raise missing_error(part.variables, part.missing_counts)
        return self.merge(part)

    def merge(self, other: "Moments") -> "Moments":
        """Takes in the rows that `other` has seen, and returns self."""
        if not isinstance(other, Moments) or other.missing != self.missing:
            raise ValueError("only Moments with the same setting of `missing` can be merged")
        if other._sums is None:
            return self
        if self._sums is None:
            self._sums, self.missing_counts = copy.deepcopy((other._sums, other.missing_counts))
        elif len(other.variables) != len(self.variables) or (
            self._labels and other._labels and self._labels != other._labels
        ):
            ours, theirs = (listed(list(map(str, m.variables)), 10) for m in (self, other))
            raise ValueError(f"the columns must stay the same, but were {ours} and are {theirs}")
        else:
            self._sums.merge(other._sums)
            self.missing_counts = self.missing_counts + other.missing_counts
        self._labels, self.n_rows = self._labels or other._labels, self.n_rows + other.n_rows
        return self

    def __add__(self, other: "Moments") -> "Moments":
        return copy.deepcopy(self).merge(other)

    @property
    def labels(self) -> list[Any] | None:
        """The names that the columns came with, if they had any."""
        return self._labels

    @property
    def variables(self) -> list[Any]:
        return self._labels or default_names(len(self.missing_counts))

    @property
    def n_obs(self) -> float:
        """The sum of the weights of the rows used. For pairs, its harmonic mean over them."""
        return self._sums.weight() if self._sums else 0.0

    def summary(self) -> tuple[Reals, Reals, Reals]:
        """The means, standard deviations (divisor n - 1) and correlations, computed together."""
        if isinstance(self._sums, _Pairwise) and len(pairs := self._sums.undefined_pairs()):
            names = [f"{self.variables[i]} with {self.variables[j]}" for i, j in pairs[:200]]
            raise ValueError(
                f"too few rows have both values to correlate {listed(names, 20)}. "
                "Leave out one of each pair."
            )
        if self._sums is None or self.n_obs <= 1:
            raise ValueError(f"two or more complete observations are needed, not {self.n_obs:g}")
        return self._sums.summary()

    @property
    def mean(self) -> Reals:
        return self.summary()[0]

    @property
    def std(self) -> Reals:
        return self.summary()[1]

    @property
    def corr(self) -> Reals:
        return self.summary()[2]

    @property
    def cov(self) -> Reals:
        _, std, corr = self.summary()
        return corr * np.outer(std, std)


for _stored in (Moments, _Complete, _Pairwise):
    _stored.__module__ = "g03._moments"
