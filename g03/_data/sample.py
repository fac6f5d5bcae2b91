"""Whatever `fit` and its helpers are given, as rows for the kernel or as a matrix."""

import warnings
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from g03._data import dask
from g03._data.arrays import (
    MISSING,
    chunks,
    default_names,
    find_gaps,
    labels_of,
    missing_error,
    named,
    unpack,
)
from g03._data.checks import choice, real_array, real_number, symmetric
from g03._data.defects import diagnosis
from g03._data.moments import Moments
from g03._kernel.arguments import Reals
from g03._kernel.host import lib

# Rows of another type than float64 are converted whole up to this many values, and in chunks above.
_CONVERTED_WHOLE = 2**20


@dataclass(frozen=True)
class Sample:
    """Either `rows` or `matrix` is set. Rows may still have gaps, until `without_gaps`."""

    labels: list[Any] | None
    n: float
    rows: Reals | None = None
    weights: Reals | None = None
    missing: str = "raise"
    matrix: Reals | None = None
    mean: Reals | None = None
    std: Reals | None = None
    notes: list[str] = field(default_factory=list)

    @property
    def values(self) -> Reals:
        values = self.matrix if self.rows is None else self.rows
        assert values is not None
        return values

    @property
    def p(self) -> int:
        return int(self.values.shape[1])

    @property
    def variables(self) -> list[Any]:
        return self.labels or default_names(self.p)

    @property
    def rows_used(self) -> int:
        return len(self.values) if self.weights is None else int(np.count_nonzero(self.weights))

    @property
    def is_wide(self) -> bool:
        return self.rows is not None and self.rows_used <= self.p

    def without_gaps(self) -> "Sample":
        """Gives rows with missing values the weight 0, if that was asked for."""
        if self.rows is None:
            return self
        counts, kept = np.zeros(self.p, dtype=np.int64), [np.empty(0)]
        for rows, weights in chunks(self.rows, self.weights):
            gaps = find_gaps(rows, weights, self.variables)
            counts += gaps.sum(axis=0)
            kept.append(weights * ~gaps.any(axis=1))
        if not counts.any():
            return self
        if self.missing == "raise":
            raise missing_error(self.variables, counts)
        weights = np.concatenate(kept)
        note = f"Left out {self.rows_used - np.count_nonzero(weights)} rows with missing values."
        return replace(self, weights=weights, n=float(weights.sum()), notes=[*self.notes, note])

    def as_matrix(self) -> "Sample":
        if self.rows is None:
            return self
        result = _through_moments(self.rows, self.weights, self.labels, self.missing)
        return replace(result, notes=self.notes + result.notes)

    def as_correlation(self) -> "Sample":
        """The same sample with a correlation matrix, and no constant variable."""
        result = self.as_matrix()
        scale = np.sqrt(np.maximum(np.diag(result.values), 0))
        if not scale.all():
            raise ValueError(diagnosis(lib.G03_CONSTANT, 0, named(self.variables, scale == 0)))
        std = scale if result.std is None else result.std
        return replace(result, matrix=result.values / scale / scale[:, None], std=std)


def from_moments(moments: Moments) -> Sample:
    mean, std, corr = moments.summary()
    notes = []
    if moments.missing_counts.any():
        how = (
            "Each pair uses the rows that have both"
            if moments.missing == "pairwise"
            else "Their rows were left out"
        )
        notes.append(f"{moments.missing_counts.sum()} values are missing. {how}.")
    return Sample(moments.labels, moments.n_obs, matrix=corr, mean=mean, std=std, notes=notes)


def from_lenient_moments(moments: Moments, missing: str) -> Sample:
    """For moments gathered with `lenient(missing)`, so that an error can count every gap."""
    if missing == "raise" and moments.missing_counts.any():
        raise missing_error(moments.variables, moments.missing_counts)
    return from_moments(moments)


def lenient(missing: str) -> str:
    return "listwise" if missing == "raise" else missing


def _through_moments(
    x: NDArray[Any], weights: Reals | None, labels: list[Any] | None, missing: str
) -> Sample:
    return from_lenient_moments(
        Moments(missing=lenient(missing))._add_rows(x, weights, labels), missing
    )


def from_rows(
    x: NDArray[Any], weights: Reals | None, labels: list[Any] | None, missing: str
) -> Sample:
    if 1 < len(x) == x.shape[1] and np.allclose(x[0], x[:, 0]) and np.allclose(x, x.T):
        warnings.warn(
            "data is square and symmetric. If it is a covariance or correlation matrix, pass it "
            "as cov= with n_obs=. It is being read as observations.",
            stacklevel=4,
        )
    is_large = x.size > _CONVERTED_WHOLE and len(x) > x.shape[1]
    by_pairs = missing == "pairwise" and any(np.isnan(rows).any() for rows, _ in chunks(x, None))
    if by_pairs or (is_large and not (x.dtype == np.float64 and x.flags.aligned)):
        return _through_moments(x, weights, labels, missing)
    n = len(x) if weights is None else float(weights.sum())
    return Sample(labels, n, real_array("data", x), weights, missing)


def sample_from(
    data: Any, cov: Any, n_obs: Any, weights: Any, missing: str, *, needs_n: bool = True
) -> Sample:
    missing = choice("missing", missing, MISSING)
    if (data is None) == (cov is None):
        raise ValueError("give either data, or a matrix as cov= with n_obs=")
    if isinstance(data, Sample):
        return data
    if (cov is not None or isinstance(data, Moments)) and weights is not None:
        raise ValueError("weights go with rows of data; a matrix or Moments has them already")
    if cov is not None:
        if n_obs is None and needs_n:
            raise ValueError("cov= needs n_obs=, the number of observations behind the matrix")
        n = np.nan if n_obs is None else real_number("n_obs", n_obs, 2)
        labels = labels_of(cov)
        return Sample(labels, n, matrix=symmetric("cov", cov))
    if n_obs is not None:
        raise ValueError("n_obs= goes with cov=. If this is a matrix, pass it as cov=")
    if isinstance(data, Moments):
        return from_moments(data)
    if dask.is_collection(data):
        return from_lenient_moments(dask.reduce(data, weights, lenient(missing)), missing)
    x, labels, weights = unpack(data, weights)
    return from_rows(x, weights, labels, missing)
