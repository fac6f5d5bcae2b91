"""The end of the way in: screened data, as the one matrix that every analysis of them shares."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from g03._data.accumulator import Accumulator, accumulate
from g03._data.blocks import as_real, chunks, joined, weights_of, without
from g03._data.doubts import warn
from g03._data.gaps import (
    FREQUENCIES,
    WIDE_WITH_GAPS,
    by_column,
    missing_error,
    too_few_rows,
    worst_gaps,
)
from g03._data.names import default_names
from g03._data.screen import SEEN_WHOLE, Screen
from g03._data.source import Block, Matrix, Rows
from g03._kernel.arguments import Reals


@dataclass(eq=False)
class Sample:
    labels: list[Any] | None
    n: float
    """NaN for a matrix whose number of observations was not given."""
    matrix: Reals | None = None
    """Correlations, or a matrix as it was given. None for wide data."""
    mean: Reals | None = None
    std: Reals | None = None
    """Set if the matrix came from observations."""
    rows: Block | None = None
    """The observations, if they are at hand. Incomplete ones are not meant to count."""
    head: Reals | None = None
    """A few of them, which show how they were rounded."""
    pairwise_covariances: Reals | None = None
    """Set if there are gaps, and each pair used the rows that have both."""
    shortage: str = ""
    """What to say if the observations turn out to be too few."""
    notes: list[str] = field(default_factory=list)
    identifiers: list[int] = field(default_factory=list)
    """The source's columns that were left out as such."""
    summaries: list[Any] = field(default_factory=list)
    """The places of the rows that were left out as such."""

    @property
    def is_wide(self) -> bool:
        return self.matrix is None

    @property
    def is_pairwise(self) -> bool:
        return self.pairwise_covariances is not None

    @property
    def values(self) -> Reals:
        """The matrix, or else the rows."""
        if self.matrix is not None:
            return self.matrix
        assert self.rows
        return self.rows.values

    @property
    def p(self) -> int:
        return int(self.values.shape[1])

    @property
    def variables(self) -> list[Any]:
        return self.labels or default_names(self.p)

    @property
    def rows_used(self) -> int:
        """Of wide data."""
        assert self.rows
        return int(np.count_nonzero(weights_of(self.rows)))

    def doubt(self, text: str) -> None:
        """Notes it and warns of it, once."""
        if text not in self.notes:
            self.notes.append(text)
            warn(text)

    def covariance(self) -> Reals:
        if self.pairwise_covariances is not None:
            return self.pairwise_covariances
        matrix, std = self.matrix, self.std
        if matrix is None:
            assert self.rows
            _, std, matrix = accumulate(self.rows, self.labels, "listwise").summary()
        if std is not None and std.any() and not 1e-150 < std.max() < 1e150:
            raise ValueError("the variances are outside the range of real numbers. Rescale them.")
        return matrix if std is None else matrix * np.outer(std, std)


def complete_rows(block: Block) -> Block:
    """As float64, with the weight 0 for each row that has a gap."""
    gaps = [np.isnan(chunk.values).any(axis=1) for chunk in chunks(block)]
    return without(as_real(block), np.concatenate(gaps))


def of_matrix(matrix: Matrix, n: float) -> Sample:
    return Sample(matrix.labels, n, matrix.values, notes=list(matrix.notes))


def _gap_note(moments: Accumulator) -> str:
    gaps = by_column(moments.variables, moments.missing_counts)
    if moments.missing == "pairwise":
        return f"Values are missing ({gaps}). Each pair uses the rows that have both."
    return f"Left out the rows with missing values ({gaps})."


def of_moments(moments: Accumulator) -> Sample:
    counts = moments.missing_counts
    if moments.missing == "raise" and counts.any():
        raise missing_error(moments.variables, counts)
    mean, std, corr = moments.summary()
    sample = Sample(moments.labels, moments.n_obs, corr, mean, std)
    if counts.any():
        sample.pairwise_covariances = moments._pairwise_covariances()
        sample.notes.append(_gap_note(moments))
        sample.shortage = "" if sample.is_pairwise else worst_gaps(moments.variables, counts)
    return sample


def _gathered(screen: Screen, missing: str) -> tuple[Accumulator | None, Block | None]:
    """The rows if they are few or may be wide data, and otherwise their moments."""
    moments, kept, size = None, list[Block](), 0
    for block in screen.blocks():
        # The last block stays, in case it is the only one.
        usable = screen.n_rows - (0 if missing == "pairwise" else screen.incomplete.count)
        if moments or (size > SEEN_WHOLE and usable > len(screen.columns)):
            moments = moments or Accumulator(missing)
            for earlier in (*kept, block):
                moments.merge(accumulate(earlier, screen.labels, missing))
            kept.clear()
        else:
            kept.append(block)
            size += block.values.size
    return moments, joined(kept) if kept else None


def _shortage(screen: Screen, missing: str, is_weighted: bool) -> str:
    if screen.incomplete.count and screen.n_rows <= len(screen.columns):
        return WIDE_WITH_GAPS
    if screen.incomplete.count and missing == "listwise":
        names = screen.labels or default_names(len(screen.columns))
        return worst_gaps(names, screen.gaps[screen.columns])
    return FREQUENCIES if is_weighted else ""


def of_rows(rows: Rows, missing: str, leave_out: Collection[str] = ()) -> Sample:
    """`leave_out` is as for `Screen`. To allow only "rows" says that the user chose the columns."""
    screen = Screen(rows, leave_out, chosen=bool(leave_out) and "columns" not in leave_out)
    moments, kept = _gathered(screen, missing)
    p, incomplete, gaps = len(screen.columns), screen.incomplete, screen.gaps[screen.columns]
    names = screen.labels or default_names(p)
    for doubt in screen.doubts:
        warn(doubt)
    if incomplete.count and missing == "raise":
        raise missing_error(names, gaps, is_wide=screen.n_rows <= p)

    by_pairs = bool(incomplete.count) and missing == "pairwise"
    usable = screen.n_rows - (0 if by_pairs else incomplete.count)
    is_weighted = kept is not None and kept.weights is not None and (kept.weights % 1).any()
    shortage = _shortage(screen, missing, bool(is_weighted))
    if usable < 2:
        raise too_few_rows(usable, shortage)
    if kept and usable <= p and not by_pairs:
        kept = complete_rows(kept) if incomplete.count else as_real(kept)
        sample = Sample(screen.labels, float(weights_of(kept).sum()))
    else:
        if kept:
            moments = accumulate(kept, screen.labels, "pairwise" if by_pairs else "listwise")
        assert moments
        if moments.n_obs <= 1 and not by_pairs:
            raise too_few_rows(moments.n_obs, FREQUENCIES)
        sample = of_moments(moments)

    if incomplete.count and not by_pairs:
        count = f"{incomplete.count} row{'s' * (incomplete.count > 1)}"
        where = incomplete.text(rows.place)
        sample.notes = [
            f"Left out {count} with missing values ({by_column(names, gaps)}): {where}."
        ]
    sample.notes = [*rows.notes, *screen.notes, *screen.doubts, *sample.notes]
    sample.rows, sample.head = None if by_pairs else kept, screen.head[:50, screen.columns]
    sample.shortage = shortage
    sample.identifiers, sample.summaries = screen.identifiers, screen.summaries
    if sample.is_wide and screen.n_rows > p:
        sample.doubt(f"Only {usable} of {screen.n_rows} rows are complete. {shortage}")
    return sample
