"""Ratings, reduced a block at a time to a table of counts for each pair of items."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from g03._common.notes import MIXED, Advice, Note
from g03._common.words import named
from g03._data.blocks import Block, Flags
from g03._data.cells import MOST_LEVELS
from g03._kernel.arguments import Reals, output_pointer, pointer, reals
from g03._kernel.call import run
from g03._kernel.host import lib

_MOST_CELLS = 2**28  # which take 2 GB


class Encoded(NamedTuple):
    codes: NDArray[np.uint8]
    """A row for each item."""
    overflows: Flags
    """The items that have more values than there are codes."""


def no_levels(p: int) -> Reals:
    return np.full((p, MOST_LEVELS), np.nan)


def encode(values: Reals, weights: Reals, levels: Reals) -> Encoded:
    """Adds the values that are new to `levels`."""
    rows, p = values.shape
    codes, overflows = np.empty((p, rows), np.uint8), np.zeros(p, bool)
    run(
        lib.g03_encode_run,
        rows,
        p,
        reals(values),
        pointer(np.array(weights)),
        output_pointer(levels),
        output_pointer(codes, "unsigned char[]"),
        output_pointer(overflows, "bool[]"),
    )
    return Encoded(codes, overflows)


class Tables:
    """As in methods/ordinal/contingency.h. They widen as more values arrive."""

    def __init__(self, variables: list[Any]) -> None:
        self.variables, p = variables, len(variables)
        self.levels = no_levels(p)
        self.counts: Reals = np.zeros((0, 0, 0))
        self._totals = np.zeros((p, MOST_LEVELS + 1))
        self._widen(1)

    def _widen(self, width: int) -> None:
        p, (_, old, _) = len(self.variables), self.counts.shape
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
            counts[:, :old, :old] = self.counts
        self.counts = counts

    def stored(self, cells: Reals | None = None) -> tuple[Any, ...]:
        """A g03_stored_tables, with these cells in place of the counts."""
        return (
            len(self.variables),
            self.counts.shape[1],
            pointer(self.levels),
            output_pointer(self.counts if cells is None else cells),
            output_pointer(self._totals),
        )

    def add(self, block: Block) -> Tables:
        for chunk in block.chunks():
            weights = np.array(chunk.frequencies)
            codes, overflows = encode(chunk.values, weights, self.levels)
            if overflows.any():
                raise ValueError(
                    Note(
                        f"there are more than {MOST_LEVELS} different values in "
                        f"{named(self.variables, overflows)}.",
                        "Polychoric correlations are for ratings:",
                        Advice("leave out what is not one, or use {}.", MIXED),
                    )
                )
            self._widen(int(codes.max()) + 1)
            shared = pointer(codes, "unsigned char[]")
            run(lib.g03_count_run, self.stored(), len(chunk), shared, pointer(weights))
        return self

    def codes_of(self, values: Reals, weights: Reals) -> NDArray[np.uint8]:
        """For rows that were counted."""
        levels = self.levels.copy()
        codes, overflows = encode(values, weights, levels)
        is_new = overflows | (np.isnan(levels) != np.isnan(self.levels)).any(axis=1)
        if is_new.any():
            raise ValueError(
                f"{named(self.variables, is_new)} had other values when the data were first read. "
                "The data must not change during an analysis."
            )
        return codes

    def look_up(self, values: Reals, cells: Reals) -> Reals:
        """For each row and pair, its element of `cells`, which has the shape of the counts."""
        rows = len(values)
        codes = pointer(self.codes_of(values, np.ones(rows)), "unsigned char[]")
        found = np.empty((rows, len(cells)))
        run(lib.g03_look_up_run, self.stored(cells), rows, codes, output_pointer(found))
        return found
