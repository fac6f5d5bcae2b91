"""The end of the way in: screened data, as the one matrix that every analysis of them shares."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from g03._common.notes import warn
from g03._common.words import default_names
from g03._correlations.accumulator import accumulate
from g03._correlations.fiml import Incomplete
from g03._correlations.polychoric import Ordinal
from g03._data.blocks import as_real, chunks, weights_of, without
from g03._data.source import Block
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
    ordinal: Ordinal | None = None
    """Set if the matrix is of polychoric correlations."""
    incomplete: Incomplete | None = None
    """Set for missing="fiml". The matrix is then the saturated model's, if that converged."""
    missing: str = "listwise"
    """What was done with gaps: that, "pairwise" or "fiml". The first if there were none to pair."""

    @property
    def is_wide(self) -> bool:
        return self.matrix is None

    @property
    def is_pairwise(self) -> bool:
        return self.missing == "pairwise"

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

    def require_saturated(self) -> None:
        """For what takes the matrix as the data's own."""
        if self.incomplete and not self.incomplete.saturated.converged:
            raise ValueError(f"{self.incomplete.why_unsaturated()} Try missing='pairwise'.")

    def covariance(self) -> Reals:
        if self.ordinal:  # of the variables behind the items
            return self.ordinal.corr
        self.require_saturated()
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
