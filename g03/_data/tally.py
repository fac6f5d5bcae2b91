"""Each column by itself: how many values it has, their sums and their extremes."""

import numpy as np
from numpy.typing import NDArray

from g03._data.blocks import chunks, is_native, part
from g03._data.source import Block
from g03._kernel.arguments import Reals, output_pointer, reals
from g03._kernel.call import run
from g03._kernel.host import lib
from g03._kernel.threads import in_threads

_VALUES_FOR_THREADS, _PARTS = 2**22, 4
_POWERS = 10.0 ** np.arange(13)


class Tally:
    """Sums are about `origin`, so that a large mean costs no accuracy. Weights only exclude."""

    def __init__(self, origin: Reals) -> None:
        self._state = np.zeros((6, len(origin)))
        self.origin, self.count, self.sums, self.squares, self.low, self.high = self._state
        self.origin[:], self.low[:], self.high[:] = origin, np.inf, -np.inf

    def add(self, block: Block) -> "Tally":
        if is_native(block) and block.values.size > _VALUES_FOR_THREADS:
            return self._add_in_threads(block)
        return self._add(block)

    def _add(self, block: Block) -> "Tally":
        for piece in [block] if is_native(block) else chunks(block):
            shape, arrays = piece.values.shape, (reals(piece.values), reals(piece.weights))
            run(lib.g03_column_summary_run, *shape, *arrays, output_pointer(self._state))
        return self

    def _add_in_threads(self, block: Block) -> "Tally":
        """The time is all in waiting for memory. A fixed number of parts fixes the rounding."""
        step = -(-len(block.values) // _PARTS)
        pieces = [part(block, n * step, (n + 1) * step) for n in range(_PARTS)]
        for other in in_threads(lambda piece: Tally(self.origin)._add(piece), pieces):
            self.count += other.count
            self.sums += other.sums
            self.squares += other.squares
            np.minimum(self.low, other.low, out=self.low)
            np.maximum(self.high, other.high, out=self.high)
        return self

    def copy(self) -> "Tally":
        other = Tally(self.origin)
        other._state[:] = self._state
        return other


def last_digit(values: NDArray[np.float64]) -> Reals:
    """The place value of each number's last decimal: 1 for a whole one, and 0.01 for 2.87."""
    with np.errstate(all="ignore"):
        scaled = np.abs(values[..., None] * _POWERS)
        is_whole = np.abs(scaled - np.rint(scaled)) <= 1e-15 * scaled
    return np.where(is_whole.any(axis=-1), 1 / _POWERS[is_whole.argmax(axis=-1)], 0)


def resolution(rows: Reals) -> Reals:
    """The last decimal place that each column was saved with, as these rows show it."""
    return np.asarray(np.where(np.isfinite(rows), last_digit(rows), 1).min(axis=0, initial=1))
