"""The one door: whatever a caller holds becomes a Sample, by the estimator that was asked for."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from g03._common.checks import choice, real_number
from g03._common.defaults import CORRELATIONS, EMPTY_CELL, MISSING
from g03._common.notes import FIML, Advice, Note, Notes, Option, in_command, in_python
from g03._correlations.fiml import full_information
from g03._correlations.gaps import usable_rows
from g03._correlations.mixed import mixed
from g03._correlations.moments import Moments, of_moments, reduced
from g03._correlations.pearson import pearson
from g03._correlations.polychoric import polychoric
from g03._correlations.sample import Observed, Sample
from g03._data import dask
from g03._data.arrays import Expected, matrix_in_memory, rows_in_memory
from g03._data.blocks import Block, Matrix, Rows
from g03._data.screen import Screen
from g03._data.weights import WeightSums, why_not_counts

_ROWS_TO_SHOW_ROUNDING = 50


@dataclass(frozen=True)
class Request:
    """How rows are to become correlations."""

    missing: str
    correlation: str
    ordered: Any = None
    """For mixed correlations: names or positions."""
    empty: float = EMPTY_CELL
    has_sampling_weights: bool = False

    def __post_init__(self) -> None:
        if self.ordered is not None and self.correlation != "mixed":
            seen = in_python("ordered="), in_command("--ordered")
            raise ValueError(Note(*seen, Advice("goes with {}", Option("correlation", "mixed"))))

    @property
    def setting_that_needs_rows(self) -> Option | None:
        """The one that a matrix or moments cannot serve, if there is one."""
        if self.correlation != "pearson":
            return Option("correlation", self.correlation)
        return FIML if self.missing == "fiml" else None


def of_matrix(matrix: Matrix, n: float, notes: Notes) -> Sample:
    for note in matrix.notes:
        notes.add(note)
    return Sample(labels=matrix.labels, n=n, values=matrix.values, notes=notes)


def _rows_that_count(screen: Screen, missing: str) -> Iterator[Block]:
    for block in screen.again():
        for chunk in block.chunks():
            gaps = np.isnan(chunk.values)
            is_lost = gaps.any(axis=1) if missing == "listwise" else gaps.all(axis=1)
            kept = np.flatnonzero((chunk.frequencies > 0) & ~is_lost)
            if len(kept) == len(chunk):
                yield chunk
            elif len(kept):
                weights = None if chunk.weights is None else chunk.weights[kept]
                yield Block(chunk.values[kept], weights, np.asarray(chunk.places)[kept])


def _estimated(screen: Screen, request: Request) -> Observed:
    if request.correlation == "polychoric":
        return polychoric(screen, request.missing, request.empty)
    if request.correlation == "mixed":
        return mixed(screen, request.missing, request.ordered, request.empty)
    if request.missing == "fiml":
        return full_information(screen)
    return pearson(screen, request.missing)


def _with_sampling_weights(screen: Screen, request: Request) -> Observed:
    """A first pass finds their mean, so that the estimator sees them as counts of that size."""
    weights = WeightSums()
    for chunk in _rows_that_count(screen, request.missing):
        weights.add(chunk.frequencies)
    screen.weight_unit = weights.mean
    sample = _estimated(screen, request)
    sample.has_sampling_weights, sample.design_effect = True, weights.design_effect
    sample.heaviest = weights.greatest / weights.mean
    if sample.missing != "pairwise":
        sample.n = weights.count  # which their sum is, but for rounding
    return sample


def of_rows(screen: Screen, request: Request) -> Observed:
    if request.has_sampling_weights:
        sample = _with_sampling_weights(screen, request)
    else:
        sample = _estimated(screen, request)
        sample.why_not_counts = why_not_counts(
            screen.weights.doubted_below(screen.sample), screen.weights.count, screen.weights.total
        )
    sample.labels, sample.levels = screen.rows.labels, screen.rows.levels
    sample.notes, sample.is_weighted = screen.rows.notes, screen.is_weighted
    sample.some_rows = screen.sample[:_ROWS_TO_SHOW_ROUNDING]
    sample.reread = lambda: _rows_that_count(screen, request.missing)
    sample.n_reread = usable_rows(screen, request.missing)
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


def _reduced_by_dask(data: Any, weights: Any, missing: str) -> Sample:
    """The rows travel only if they are wanted again."""

    def reread() -> Iterator[Block]:
        rows = dask.rows_of(data, weights, Notes(is_quiet=True), None, are_chosen=True)
        return _rows_that_count(Screen(rows), missing)

    notes = Notes()
    moments = reduced(data, weights, missing, notes)
    sample = of_moments(moments, notes)
    sample.reread, sample.n_reread = reread, moments.n_rows
    return sample


def _of_given_matrix(cov: Any, n_obs: Any, needs_n: bool) -> Sample:
    if n_obs is None and needs_n:
        raise ValueError("cov= needs n_obs=, the number of observations behind the matrix")
    n = np.nan if n_obs is None else real_number("n_obs", n_obs, 2)
    return of_matrix(matrix_in_memory("cov", cov), n, Notes())


def _of_data(data: Any, weights: Any, request: Request) -> Sample:
    if isinstance(data, Sample):
        return data
    if isinstance(data, Moments):
        return _of_given_moments(data, request.missing)
    is_reducible = not (request.setting_that_needs_rows or request.has_sampling_weights)
    if dask.is_collection(data) and is_reducible:
        return _reduced_by_dask(data, weights, request.missing)
    return of_rows(Screen(rows_of(data, weights)), request)


def _refuse_what_needs_rows(weights: Any, request: Request) -> None:
    if request.has_sampling_weights:
        raise ValueError("sampling_weights= needs the rows themselves, and not a matrix or Moments")
    if weights is not None:
        raise ValueError("weights go with rows of data; a matrix or Moments has them already")
    if setting := request.setting_that_needs_rows:
        problem = "{} needs the rows themselves, and not a matrix or Moments"
        raise ValueError(Note(Advice(problem, setting)))


def sample_from(
    data: Any,
    cov: Any,
    n_obs: Any,
    weights: Any,
    missing: str,
    correlation: str,
    *,
    needs_n: bool = True,
    sampling_weights: Any = None,
    ordered: Any = None,
    empty: float = EMPTY_CELL,
) -> Sample:
    request = Request(
        missing=choice("missing", missing, MISSING),
        correlation=choice("correlation", correlation, CORRELATIONS),
        ordered=ordered,
        empty=empty,
        has_sampling_weights=sampling_weights is not None,
    )
    if (data is None) == (cov is None):
        raise ValueError("give either data, or a matrix as cov= with n_obs=")
    if weights is not None and sampling_weights is not None:
        raise ValueError("give weights= for counts, or sampling_weights=, but not both")
    if cov is not None or isinstance(data, Moments):
        _refuse_what_needs_rows(weights, request)
    if cov is not None:
        return _of_given_matrix(cov, n_obs, needs_n)
    if n_obs is not None:
        raise ValueError("n_obs= goes with cov=. If this is a matrix, pass it as cov=")
    sample = _of_data(data, sampling_weights if weights is None else weights, request)
    if needs_n:
        sample.question_n()
    return sample
