"""`g03.Moments`: the sums behind Pearson's correlations, gathered in parts and merged."""

from __future__ import annotations

import copy
import functools
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from g03._common.checks import choice
from g03._common.notes import Notes
from g03._common.words import default_names, listed
from g03._correlations.gaps import missing_error, note_on_gaps, worst_gaps
from g03._correlations.pearson import Sums, of_sums, sums_of
from g03._correlations.sample import Observed
from g03._data import dask
from g03._data.arrays import Expected, rows_in_memory
from g03._data.blocks import Block, Levels
from g03._data.screen import Screen
from g03._data.weights import why_not_counts
from g03._kernel.arguments import Reals
from g03._kernel.threads import limited_to


class Moments:
    """Means and covariances, gathered a chunk at a time in O(p^2) memory.

    `g03.fit` takes one in place of the data. It can be pickled, and later releases will load it.

    Parameters
    ----------
    data : array_like or frame of shape (n, p), optional
        The first rows, in any form that `g03.fit` takes, Dask included.
    weights : array_like of shape (n,) or str, optional
        A frequency for each row, or the name of a column of them.
    missing : {"raise", "listwise", "pairwise"}, default "raise"
        As for `g03.fit`.

    Attributes
    ----------
    n_obs, mean, std, cov, corr, variables
        Of the rows so far.
    n_rows : int
        The rows offered, whether or not they were complete.
    missing_counts : ndarray of shape (p,)
        The gaps in each column.

    Raises
    ------
    ValueError
        If a chunk cannot be used. The moments are then as they were.

    Examples
    --------
    >>> import g03
    >>> moments = g03.Moments([[1, 2]]) + g03.Moments([[2, 1], [3, 6]])
    >>> moments.n_obs, moments.mean.tolist()
    (3.0, [2.0, 3.0])
    """

    __module__ = "g03._moments"  # the name under which it is pickled; its attributes are a format

    # Older pickles lack these.
    _levels: list[Levels | None] | None = None
    _is_weighted = False
    _doubted_below = 0.0

    def __init__(self, data: Any = None, weights: Any = None, *, missing: str = "raise") -> None:
        self.missing = choice("missing", missing, ("raise", "listwise", "pairwise"))
        self.n_rows = 0
        self.missing_counts: NDArray[np.int64] = np.zeros(0, dtype=np.int64)
        self._labels: list[Any] | None = None
        self._sums: Sums | None = None
        if data is not None:
            self.update(data, weights)

    def update(self, data: Any, weights: Any = None) -> Moments:
        """Adds rows.

        Parameters
        ----------
        data : array_like or frame of shape (n, p)
            With the same columns as before. Ordered words count as they did in the first rows.
        weights : array_like of shape (n,) or str, optional
            A frequency for each row, or the name of a column of them.

        Returns
        -------
        Moments
            This one.
        """
        notes = Notes(is_quiet=True)
        new = reduced(data, weights, self.missing, notes, self._levels)
        if self.missing == "raise" and new.missing_counts.any():
            raise missing_error(new.variables, new.missing_counts)
        Notes().extend(notes)
        return self.merge(new)

    def merge(self, other: Moments) -> Moments:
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
        if not isinstance(other, Moments) or other.missing != self.missing:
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
        elif self._levels and other._levels and self._levels != other._levels:
            raise ValueError(
                "the parts of the data have different ordered categories, so their words would "
                "count differently. Give every part the same categories."
            )
        else:
            self._sums.merge(other._sums)
            self.missing_counts = self.missing_counts + other.missing_counts
        self._labels, self.n_rows = self._labels or other._labels, self.n_rows + other.n_rows
        self._levels = self._levels or other._levels
        self._is_weighted |= other._is_weighted
        self._doubted_below = max(self._doubted_below, other._doubted_below)
        return self

    def __add__(self, other: Moments) -> Moments:
        return copy.deepcopy(self).merge(other)

    def __repr__(self) -> str:
        size = f"{len(self.missing_counts)} variables, {self.n_rows} rows"
        return f"<g03.Moments: {size}, missing={self.missing!r}>"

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

    def _sample(self) -> Observed:
        names, counts = self.variables, self.missing_counts
        sample = of_sums(self._sums, names, bool(counts.any()), worst_gaps(names, counts))
        sample.labels, sample.levels = self._labels, self._levels
        sample.is_weighted = self._is_weighted
        return sample

    def summary(self) -> tuple[Reals, Reals, Reals]:
        """The means, standard deviations (divisor n - 1) and correlations, computed together."""
        sample = self._sample()
        return np.asarray(sample.mean), np.asarray(sample.std), sample.values

    @property
    def mean(self) -> Reals:
        """Of each column."""
        return self.summary()[0]

    @property
    def std(self) -> Reals:
        """The standard deviations, with divisor n - 1."""
        return self.summary()[1]

    @property
    def corr(self) -> Reals:
        """The correlation matrix."""
        return self.summary()[2]

    @property
    def cov(self) -> Reals:
        """The covariance matrix, with divisor n - 1. If pairwise, each pair's from its own rows."""
        return self._sample().covariance()


class _Part(NamedTuple):
    moments: Moments
    notes: Notes


def _of_part(data: Any, weights: Any, missing: str, levels: list[Levels | None] | None) -> _Part:
    part = _Part(Moments(missing=missing), Notes(is_quiet=True))
    rows = rows_in_memory(data, weights, part.notes, Expected(None, levels) if levels else None)
    screen, moments = Screen(rows), part.moments
    for block in screen.blocks():
        moments._sums = sums_of(block, missing, moments._sums)
    moments._sums = moments._sums or sums_of(
        Block(np.empty((0, rows.width)), None, range(0)), missing
    )
    moments.n_rows, moments.missing_counts = screen.n_offered, screen.gaps
    moments._labels, moments._is_weighted = rows.labels, screen.is_weighted
    moments._doubted_below = screen.weights.doubted_below(screen.sample)
    moments._levels = rows.levels if screen.n_offered else None
    return part


def _of_partition(data: Any, weights: Any, **settings: Any) -> _Part:
    """The scheduler has shared out the cores already."""
    with limited_to(1):
        return _of_part(data, weights, **settings)


def _merged(parts: list[_Part]) -> _Part:
    whole = _Part(Moments(missing=parts[0].moments.missing), Notes(is_quiet=True))
    for part in parts:
        whole.moments.merge(part.moments)
        whole.notes.extend(part.notes)
    return whole


def reduced(
    data: Any, weights: Any, missing: str, notes: Notes, levels: list[Levels | None] | None = None
) -> Moments:
    """Gaps are counted and not refused. Each of Dask's partitions is screened by itself."""
    if dask.is_collection(data):
        levels = levels or dask.first_levels(data, weights)
        reduce = functools.partial(_of_partition, missing=missing, levels=levels)
        whole = dask.reduced(data, weights, reduce, _merged)
    else:
        whole = _of_part(data, weights, missing, levels)
    notes.extend(whole.notes)
    return whole.moments


def of_moments(moments: Moments, notes: Notes) -> Observed:
    names, counts = moments.variables, moments.missing_counts
    if moments.missing == "raise" and counts.any():
        raise missing_error(names, counts)
    sample = moments._sample()
    sample.notes = notes
    sample.why_not_counts = why_not_counts(moments._doubted_below, moments.n_rows, sample.n)
    if counts.any():
        notes.add(note_on_gaps(names, counts, sample.missing))
        sample.shortage = worst_gaps(names, counts) if sample.missing == "listwise" else ""
    return sample
