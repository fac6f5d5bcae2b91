"""The one door: whatever a caller holds becomes a Sample, by the estimator that was asked for."""

from typing import Any

import numpy as np

from g03._common.checks import choice, real_number
from g03._common.defaults import CORRELATIONS, MISSING
from g03._common.notes import FIML, POLYCHORIC, Advice, Note, Notes, Option
from g03._correlations.fiml import full_information
from g03._correlations.moments import Moments, of_moments, reduced
from g03._correlations.pearson import pearson
from g03._correlations.polychoric import polychoric
from g03._correlations.sample import Observed, Sample
from g03._data import dask
from g03._data.arrays import Expected, matrix_in_memory, rows_in_memory
from g03._data.blocks import Matrix, Rows
from g03._data.screen import Screen

_ROWS_TO_SHOW_ROUNDING = 50


def setting_that_needs_rows(missing: str, correlation: str) -> Option | None:
    """The one that a matrix or moments cannot serve, if there is one."""
    if correlation == "polychoric":
        return POLYCHORIC
    return FIML if missing == "fiml" else None


def of_matrix(matrix: Matrix, n: float, notes: Notes) -> Sample:
    for note in matrix.notes:
        notes.add(note)
    return Sample(labels=matrix.labels, n=n, values=matrix.values, notes=notes)


def of_rows(screen: Screen, missing: str, correlation: str) -> Observed:
    sample: Observed
    if correlation == "polychoric":
        sample = polychoric(screen, missing)
    else:
        sample = full_information(screen) if missing == "fiml" else pearson(screen, missing)
    sample.labels, sample.levels = screen.rows.labels, screen.rows.levels
    sample.notes, sample.is_weighted = screen.rows.notes, screen.is_weighted
    sample.some_rows = screen.sample[:_ROWS_TO_SHOW_ROUNDING]
    return sample


def rows_of(data: Any, weights: Any = None, expected: Expected | None = None) -> Rows:
    """Of a frame, only the columns that are `expected` are taken, in that order."""
    if isinstance(data, Moments):
        raise ValueError("this needs the rows themselves, which Moments does not keep")
    read = dask.rows_of if dask.is_collection(data) else rows_in_memory
    return read(data, weights, Notes(), expected, expected is not None)


def _of_given_moments(moments: Moments, missing: str) -> Sample:
    if missing not in ("raise", moments.missing) and moments.missing_counts.any():
        raise ValueError(
            f"these Moments treated their gaps by missing={moments.missing!r}, and keep no rows "
            f"to treat them otherwise. Gather them with missing={missing!r}."
        )
    return of_moments(moments, Notes())


def sample_from(
    data: Any,
    cov: Any,
    n_obs: Any,
    weights: Any,
    missing: str,
    correlation: str,
    *,
    needs_n: bool = True,
) -> Sample:
    missing = choice("missing", missing, MISSING)
    correlation = choice("correlation", correlation, CORRELATIONS)
    if (data is None) == (cov is None):
        raise ValueError("give either data, or a matrix as cov= with n_obs=")
    if isinstance(data, Sample):
        return data
    setting = setting_that_needs_rows(missing, correlation)
    if cov is not None or isinstance(data, Moments):
        if weights is not None:
            raise ValueError("weights go with rows of data; a matrix or Moments has them already")
        if setting:
            problem = "{} needs the rows themselves, and not a matrix or Moments"
            raise ValueError(Note(Advice(problem, setting)))
    if cov is not None:
        if n_obs is None and needs_n:
            raise ValueError("cov= needs n_obs=, the number of observations behind the matrix")
        n = np.nan if n_obs is None else real_number("n_obs", n_obs, 2)
        return of_matrix(matrix_in_memory("cov", cov), n, Notes())
    if n_obs is not None:
        raise ValueError("n_obs= goes with cov=. If this is a matrix, pass it as cov=")
    if isinstance(data, Moments):
        return _of_given_moments(data, missing)
    if dask.is_collection(data) and not setting:
        notes = Notes()
        return of_moments(reduced(data, weights, missing, notes), notes)
    return of_rows(Screen(rows_of(data, weights)), missing, correlation)
