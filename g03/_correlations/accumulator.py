"""Means and covariances gathered a block at a time, and merged from anywhere."""

from __future__ import annotations

import copy
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from g03._common.checks import choice
from g03._common.words import default_names, listed
from g03._correlations.gaps import too_few_rows, unshared_pairs, worst_gaps
from g03._correlations.pearson import _Complete, _Pairwise
from g03._data.blocks import chunks, is_native, weights_of
from g03._data.source import Block
from g03._kernel.arguments import Reals
from g03._kernel.host import lib

_Self = TypeVar("_Self", bound="Accumulator")


class Accumulator:
    """Counts gaps, and leaves it to its user to refuse them. Its attributes are a stored format."""

    def __init__(self, missing: str) -> None:
        self.missing = choice("missing", missing, ("raise", "listwise", "pairwise"))
        self.n_rows = 0
        """Rows offered so far, whether or not they were complete."""
        self.missing_counts: NDArray[np.int64] = np.zeros(0, dtype=np.int64)
        self._labels: list[Any] | None = None
        self._sums: _Complete | _Pairwise | None = None

    @staticmethod
    def _empty(missing: str, labels: list[Any] | None, p: int) -> Accumulator:
        if p > lib.G03_LARGEST_ORDER:
            raise ValueError(f"{p} variables are past the limit of {lib.G03_LARGEST_ORDER}")
        part = Accumulator(missing)
        part._labels, part.missing_counts = labels, np.zeros(p, np.int64)
        part._sums = _Pairwise(p) if missing == "pairwise" else _Complete(p)
        return part

    def merge(self: _Self, other: Accumulator) -> _Self:
        """Takes in the rows that another has seen.

        Parameters
        ----------
        other : Moments
            With the same columns and the same `missing`. It is not changed.

        Returns
        -------
        Moments
            This one.
        """
        if not isinstance(other, Accumulator) or other.missing != self.missing:
            raise ValueError("only Moments with the same setting of `missing` can be merged")
        if other._sums is None:
            return self
        if self._sums is None:
            self._sums, self.missing_counts = copy.deepcopy((other._sums, other.missing_counts))
        elif len(other.variables) != len(self.variables) or (
            self._labels and other._labels and self._labels != other._labels
        ):
            ours, theirs = (listed(m.variables, 10) for m in (self, other))
            raise ValueError(f"the columns must stay the same, but were {ours} and are {theirs}")
        else:
            self._sums.merge(other._sums)
            self.missing_counts = self.missing_counts + other.missing_counts
        self._labels, self.n_rows = self._labels or other._labels, self.n_rows + other.n_rows
        return self

    @property
    def labels(self) -> list[Any] | None:
        """The names that the columns came with, if they had any."""
        return self._labels

    @property
    def variables(self) -> list[Any]:
        """The labels, or x1, x2, ..."""
        return self._labels or default_names(len(self.missing_counts))

    @property
    def n_obs(self) -> float:
        """The sum of the weights of the rows used. For pairs, its harmonic mean over them."""
        return self._sums.weight() if self._sums else 0.0

    def _pairwise_covariances(self) -> Reals | None:
        return self._sums.covariances() if isinstance(self._sums, _Pairwise) else None

    def summary(self) -> tuple[Reals, Reals, Reals]:
        """The means, standard deviations (divisor n - 1) and correlations, computed together."""
        if isinstance(self._sums, _Pairwise) and len(pairs := self._sums.undefined_pairs()):
            raise unshared_pairs(self.variables, pairs)
        if self._sums is None or self.n_obs <= 1:
            raise too_few_rows(self.n_obs, worst_gaps(self.variables, self.missing_counts))
        return self._sums.summary()


def accumulate(block: Block, labels: list[Any] | None, missing: str) -> Accumulator:
    p = block.values.shape[1]
    part = Accumulator._empty(missing, labels, p)
    part.n_rows = len(block.values)
    if isinstance(part._sums, _Complete) and is_native(block):
        if part._sums.try_add(block.values, block.weights):
            return part
        part._sums = _Complete(p)
    assert part._sums
    for chunk in chunks(block):
        weights = weights_of(chunk)
        part.missing_counts += (np.isnan(chunk.values) & (weights > 0)[:, None]).sum(axis=0)
        part._sums.add(chunk.values, weights)
    return part
