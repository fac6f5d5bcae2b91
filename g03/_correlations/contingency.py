"""Ordinal items, reduced a block at a time to a table of counts for each pair."""

from typing import Any

import numpy as np

from g03._common.words import named
from g03._data.blocks import chunks, weights_of
from g03._data.source import Block
from g03._kernel.arguments import Reals, output_pointer, pointer, reals
from g03._kernel.call import run
from g03._kernel.host import lib

MOST_LEVELS: int = lib.G03_MOST_LEVELS
_MOST_CELLS = 2**28  # which take 2 GB


class Tables:
    """As in methods/ordinal/contingency.h. They widen as more values arrive."""

    def __init__(self, variables: list[Any]) -> None:
        self.variables, p = variables, len(variables)
        if p < 2:
            raise ValueError("polychoric correlations need two or more items")
        self.levels = np.full((p, MOST_LEVELS), np.nan)
        self._counts: Reals = np.zeros((0, 0, 0))
        self._widen(1)

    def _widen(self, width: int) -> None:
        p, (_, old, _) = len(self.variables), self._counts.shape
        if width <= old:
            return
        pairs = p * (p - 1) // 2
        if pairs * width**2 > _MOST_CELLS or p > lib.G03_LARGEST_ORDER:
            raise ValueError(
                f"the tables of counts for {p} items are past the limit of 2 GB. "
                "Use fewer items, or Pearson's correlations."
            )
        counts = np.zeros((pairs, width, width))
        if old:
            counts[:, :old, :old] = self._counts
        self._counts = counts

    def stored(self) -> tuple[Any, ...]:
        """A g03_stored_tables."""
        shape = len(self.variables), self._counts.shape[1]
        return *shape, pointer(self.levels), output_pointer(self._counts)

    def add(self, block: Block) -> "Tables":
        for chunk in chunks(block):
            rows, p = chunk.values.shape
            weights = np.array(weights_of(chunk))
            codes, overflows = np.empty((p, rows), np.uint8), np.zeros(p, bool)
            shared = output_pointer(codes, "unsigned char[]")
            run(
                lib.g03_encode_run,
                rows,
                p,
                reals(chunk.values),
                pointer(weights),
                output_pointer(self.levels),
                shared,
                output_pointer(overflows, "bool[]"),
            )
            if overflows.any():
                raise ValueError(
                    f"there are more than {MOST_LEVELS} different values in "
                    f"{named(self.variables, overflows)}. Polychoric correlations are for ratings: "
                    "leave out what is not one, or use Pearson's correlations."
                )
            self._widen(int(codes.max()) + 1)
            run(lib.g03_count_run, self.stored(), rows, shared, pointer(weights))
        return self
