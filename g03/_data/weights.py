"""What the weights of rows amount to, and whether they can be counts."""

import math
import sys
from dataclasses import dataclass

import numpy as np

from g03._common.notes import Note, in_command, in_python
from g03._kernel.arguments import Reals

# Where the patterns of values that could occur outnumber those that do by this factor, many occur
# once. Counts then have neither so large a mean, nor so small a share of ones. All are empirical.
_SPARSE, _LARGE_COUNT, _FEW_ONES = 10, 100, 0.05


@dataclass
class WeightSums:
    """Of the weights that are not zero."""

    count: int = 0
    total: float = 0
    root_of_squares: float = 0
    greatest: float = 0
    ones: int = 0
    has_fractions: bool = False

    def add(self, weights: Reals) -> None:
        weights = weights[weights > 0]
        if not weights.size:
            return
        unit = float(weights.max())  # so that no square overflows
        root_of_squares = unit * math.sqrt(np.sum((weights / unit) ** 2))
        self.count += len(weights)
        self.total += float(weights.sum())
        self.root_of_squares = math.hypot(self.root_of_squares, root_of_squares)
        self.greatest = max(self.greatest, unit)
        self.ones += int(np.count_nonzero(weights == 1))
        self.has_fractions |= bool((weights != np.floor(weights)).any())

    @property
    def mean(self) -> float:
        return self.total / self.count if self.count else 1

    @property
    def design_effect(self) -> float:
        """Kish's: how much unequal weights raise a variance, if they are unrelated to the data."""
        return self.count * (self.root_of_squares / self.total) ** 2 if self.count else 1

    def doubted_below(self, some_rows: Reals) -> float:
        """The number of rows below which such weights plainly are not counts."""
        if self.has_fractions:
            return math.inf
        if self.mean < _LARGE_COUNT or self.ones > _FEW_ONES * self.count:
            return 0
        levels = [len(np.unique(column[~np.isnan(column)])) for column in some_rows.T]
        return min(math.prod(levels), sys.maxsize) / _SPARSE


def why_not_counts(doubted_below: float, rows: int, total: float) -> str:
    """Empty if they may be."""
    # Parts of a table are judged one by one, and its heaviest may be unlike the whole.
    if rows >= doubted_below or (math.isfinite(doubted_below) and total < _LARGE_COUNT * rows):
        return ""
    oddity = "are too large for how varied the rows are"
    if math.isinf(doubted_below):
        oddity = "are not whole numbers"
    return Note(
        f"The weights were taken as counts, so that {rows} rows stand for {total:.6g} "
        f"observations, but they {oddity}. Tests and standard errors are wrong unless they are "
        "counts. If they are a survey's weights, give them as",
        in_python("sampling_weights=."),
        in_command("--sampling-weights."),
    )
