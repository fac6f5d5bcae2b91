"""Polyserial correlations of items with continuous variables, by a few passes over the rows."""

from typing import Any

import numpy as np

from g03._correlations.sample import PairMoments
from g03._correlations.tables import Tables
from g03._kernel.arguments import Reals, output_pointer, pointer, reals
from g03._kernel.call import run
from g03._kernel.host import lib

_MOST_BYTES = 2**31  # as for the tables of counts


class Polyserials:
    """As in methods/ordinal/polyserial.h. The results have a row for each item."""

    def __init__(self, tables: Tables, moments: PairMoments) -> None:
        self._tables = tables
        own = moments.means, moments.deviations, moments.weights
        self._moments = [np.diag(matrix).copy() for matrix in own]
        shape = len(tables.variables), len(moments.means)
        size = shape[0] * shape[1] * lib.g03_polyserial_pair_size()
        if size > _MOST_BYTES:
            raise ValueError(
                f"the polyserial correlations of {shape[0]} items with {shape[1]} other variables "
                "are past the limit of 2 GB. Use fewer, or Pearson's correlations."
            )
        self._pairs = np.zeros(size, np.uint8)
        self.correlations, self.pair_counts = np.empty(shape), np.empty(shape)

    def _stored(self) -> tuple[Any, ...]:
        return (
            self._tables.stored(),
            self.correlations.shape[1],
            *map(pointer, self._moments),
            output_pointer(self._pairs, "unsigned char[]"),
        )

    def add(self, ratings: Reals, measures: Reals, weights: Reals) -> None:
        codes = self._tables.codes_of(ratings, weights)
        rows = len(ratings), pointer(codes, "unsigned char[]"), reals(measures)
        run(lib.g03_polyserial_add_run, self._stored(), rows, pointer(np.array(weights)))

    def step(self) -> bool:
        """Ends a pass, and returns whether another is needed."""
        goes_on = np.zeros(1, bool)
        run(
            lib.g03_polyserial_step_run,
            self._stored(),
            output_pointer(self.correlations),
            output_pointer(self.pair_counts),
            output_pointer(goes_on, "bool[]"),
        )
        return bool(goes_on[0])

    def influences(self, ratings: Reals, measures: Reals) -> Reals:
        codes = self._tables.codes_of(ratings, np.ones(len(ratings)))
        rows = len(ratings), pointer(codes, "unsigned char[]"), reals(measures)
        found = np.empty((len(ratings), self.correlations.size))
        run(lib.g03_polyserial_influence_run, self._stored(), rows, output_pointer(found))
        return found
