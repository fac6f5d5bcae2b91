"""Rows with gaps, reduced a block at a time to a few records for each pattern of gaps."""

from typing import Any

import numpy as np

from g03._data.blocks import chunks, weights_of
from g03._data.source import Block
from g03._kernel.arguments import Reals, output_pointer
from g03._kernel.call import run
from g03._kernel.host import ffi, lib

# EM carries some thirty matrices of this order, and inverts one in every sweep.
MOST_VARIABLES = 2000


class Patterns:
    """The records are those of methods/missing/patterns.h, one in each row, about `origin`."""

    def __init__(self, variables: list[Any]) -> None:
        self.variables, p = variables, len(variables)
        if p > MOST_VARIABLES:
            raise ValueError(
                f"{p} variables are past the limit of {MOST_VARIABLES} for missing='fiml'"
            )
        self.origin = np.full(p, np.nan)
        """Each column's first value, so that a large mean costs no accuracy."""
        self.n = 0.0
        """The weight of the rows that have any value."""
        self.n_blank = 0
        self._parts: list[Reals] = [np.empty((0, p + 1))]

    def add(self, block: Block) -> "Patterns":
        for chunk in chunks(block):
            weights = weights_of(chunk)
            counts = (weights > 0) & ~np.isnan(chunk.values).all(axis=1)
            self.n_blank += int(np.count_nonzero(weights) - counts.sum())
            if counts.any():
                self._add(chunk.values[counts], weights[counts])
        return self

    def _add(self, values: Reals, weights: Reals) -> None:
        first = values[np.isnan(values).argmin(axis=0), np.arange(len(self.origin))]
        self.origin = np.where(np.isnan(self.origin), first, self.origin)
        self.n += float(weights.sum())
        roots = np.sqrt(weights)[:, None]
        with np.errstate(all="ignore"):  # infinite values are refused once all are seen
            self._parts.append(np.hstack([roots, roots * (values - self.origin)]))
        if sum(map(len, self._parts)) > 2 * len(self._parts[0]):  # so a row is sorted few times
            self._condense()

    def _condense(self) -> None:
        records = np.concatenate(self._parts)
        records = records[np.lexsort(np.packbits(np.isnan(records), axis=1).T)]
        kept = ffi.new("isize *")
        run(lib.g03_condense_run, len(self.origin), len(records), output_pointer(records), kept)
        self._parts = [records[: kept[0]].copy()]

    def records(self) -> Reals:
        if len(self._parts) > 1:
            self._condense()
        return self._parts[0]
