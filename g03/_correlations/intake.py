"""The door for Python's callers: whatever they hold becomes a source, and then a Sample."""

from typing import Any

import numpy as np

from g03._common.checks import choice, real_number
from g03._correlations.accumulator import Accumulator
from g03._correlations.gathering import (
    CORRELATIONS,
    MISSING,
    of_matrix,
    of_moments,
    of_rows,
    why_rows_are_needed,
)
from g03._correlations.sample import Sample
from g03._data import dask
from g03._data.arrays import matrix_in_memory, rows_in_memory
from g03._data.source import Rows


def rows_of(data: Any, weights: Any = None, wanted: list[Any] | None = None) -> Rows:
    """Of a frame, only the `wanted` columns are taken, in that order."""
    if isinstance(data, Accumulator):
        raise ValueError("this needs the rows themselves, which Moments does not keep")
    return (dask.rows_of if dask.is_collection(data) else rows_in_memory)(data, weights, wanted)


def _of_collection(data: Any, weights: Any, missing: str) -> Sample:
    reduction = dask.reduce(data, weights, missing)
    sample = of_moments(reduction.moments)
    sample.notes[:0] = reduction.notes
    for doubt in reduction.doubts:
        sample.doubt(doubt)
    return sample


def sample_from(
    data: Any,
    cov: Any,
    n_obs: Any,
    weights: Any,
    missing: str,
    correlation: str = "pearson",
    *,
    needs_n: bool = True,
) -> Sample:
    missing = choice("missing", missing, MISSING)
    correlation = choice("correlation", correlation, CORRELATIONS)
    if (data is None) == (cov is None):
        raise ValueError("give either data, or a matrix as cov= with n_obs=")
    if isinstance(data, Sample):
        return data
    if (cov is not None or isinstance(data, Accumulator)) and weights is not None:
        raise ValueError("weights go with rows of data; a matrix or Moments has them already")
    setting = why_rows_are_needed(missing, correlation)
    if setting and (cov is not None or isinstance(data, Accumulator)):
        raise ValueError(f"{setting} needs the rows themselves, and not a matrix or Moments")
    if cov is not None:
        if n_obs is None and needs_n:
            raise ValueError("cov= needs n_obs=, the number of observations behind the matrix")
        n = np.nan if n_obs is None else real_number("n_obs", n_obs, 2)
        return of_matrix(matrix_in_memory(cov), n)
    if n_obs is not None:
        raise ValueError("n_obs= goes with cov=. If this is a matrix, pass it as cov=")
    if isinstance(data, Accumulator):
        return of_moments(data)
    if dask.is_collection(data) and not setting:
        return _of_collection(data, weights, missing)
    return of_rows(rows_of(data, weights), missing, correlation=correlation)
