"""What the weights of rows amount to, and whether they can be counts."""

import math
from dataclasses import dataclass

import numpy as np

from g03._common.notes import Note, in_command, in_python
from g03._kernel.arguments import Reals

# Where the patterns of values that could occur outnumber those that do by this factor, many occur
# once, and the mean count is nowhere near the second figure. Both are empirical.
_SPARSE, _LARGE_COUNT = 10, 20


@dataclass
class WeightSums:
    """Of the weights that are not zero."""

    count: int = 0
    total: float = 0
    root_of_squares: float = 0
    least: float = math.inf
    has_fractions: bool = False

    def add(self, weights: Reals) -> None:
        if (weights := weights[weights > 0]).size:
            unit = float(weights.max())  # so that no square overflows
            self.merge(
                WeightSums(
                    count=len(weights),
                    total=float(weights.sum()),
                    root_of_squares=unit * math.sqrt(np.sum((weights / unit) ** 2)),
                    least=float(weights.min()),
                    has_fractions=bool((weights != np.floor(weights)).any()),
                )
            )

    def merge(self, other: "WeightSums") -> None:
        self.count += other.count
        self.total += other.total
        self.root_of_squares = math.hypot(self.root_of_squares, other.root_of_squares)
        self.least = min(self.least, other.least)
        self.has_fractions |= other.has_fractions

    @property
    def mean(self) -> float:
        return self.total / self.count if self.count else 1

    @property
    def design_effect(self) -> float:
        """Kish's: how much unequal weights raise a variance, if they are unrelated to the data."""
        return self.count * (self.root_of_squares / self.total) ** 2 if self.count else 1

    def _are_too_large(self, some_rows: Reals) -> bool:
        if self.least <= 1 or self.mean < _LARGE_COUNT:
            return False
        levels = [len(np.unique(column[~np.isnan(column)])) for column in some_rows.T]
        return math.prod(levels) > _SPARSE * self.count

    def why_not_counts(self, some_rows: Reals | None) -> str:
        """Empty unless they plainly are not."""
        if self.has_fractions:
            seen = "are not whole numbers"
        elif some_rows is not None and self._are_too_large(some_rows):
            seen = "are too large for how varied the rows are"
        else:
            return ""
        return Note(
            f"The weights were taken as counts, so that {self.count} rows stand for "
            f"{self.total:.6g} observations, but they {seen}. Tests and standard errors are wrong "
            "unless they are counts. If they are a survey's weights, give them as",
            in_python("sampling_weights=."),
            in_command("--sampling-weights."),
        )
