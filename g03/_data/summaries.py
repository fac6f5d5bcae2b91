"""Finding the rows at the edge of a table that are no observations, such as means and sums."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from g03._data.blocks import Block, Flags
from g03._data.cells import MOST_LEVELS
from g03._kernel.arguments import Reals, output_pointer, reals
from g03._kernel.call import run
from g03._kernel.host import lib
from g03._kernel.threads import in_threads

_VALUES_FOR_THREADS, _PARTS = 2**22, 4
_POWERS = 10.0 ** np.arange(13)
_WITNESSES = 24  # columns
_HALF = 0.51  # of the rows lie on one side of a median, with room for those that are not at hand
_ROWS_FOR_SCALES = 500
_WITNESS_ROWS = 20  # which show how the values were rounded

# The chance that an observation would match a statistic so well, below which it is no observation.
_CERTAIN = 1e-5
# A rating can equal a rounded mean in every column. Matches as likely as this prove nothing.
_LIKELY = 0.2

# A cell is unlike its column if it is so many deviations from the mean, and half the range beyond
# the ends. Fewer rows show neither well, and fewer such cells in a row may be a skewed sample's.
_FAR, _FEWEST_ROWS, _FEWEST_ODD_CELLS = 4, 12, 3


class ColumnSums:
    """Of each column by itself, about `origin`, so that a large mean costs no accuracy.

    Weights only exclude.
    """

    def __init__(self, origin: Reals) -> None:
        self._state = np.zeros((6, len(origin)))
        self.origin, self.count, self.sums, self.squares, self.low, self.high = self._state
        self.origin[:], self.low[:], self.high[:] = origin, np.inf, -np.inf

    def add(self, block: Block) -> ColumnSums:
        if block.is_native and block.values.size > _VALUES_FOR_THREADS:
            return self._add_in_threads(block)
        return self._add(block)

    def _add(self, block: Block) -> ColumnSums:
        for piece in [block] if block.is_native else block.chunks():
            run(
                lib.g03_column_summary_run,
                *piece.values.shape,
                reals(piece.values),
                reals(piece.weights),
                output_pointer(self._state),
            )
        return self

    def _add_in_threads(self, block: Block) -> ColumnSums:
        """The time is all in waiting for memory. A fixed number of parts fixes the rounding."""
        step = -(-len(block) // _PARTS)
        pieces = [block.part(n * step, (n + 1) * step) for n in range(_PARTS)]
        for other in in_threads(lambda piece: ColumnSums(self.origin)._add(piece), pieces):
            self.count += other.count
            self.sums += other.sums
            self.squares += other.squares
            np.minimum(self.low, other.low, out=self.low)
            np.maximum(self.high, other.high, out=self.high)
        return self

    def copy(self) -> ColumnSums:
        other = ColumnSums(self.origin)
        other._state[:] = self._state
        return other


def _last_digit(values: Reals) -> Reals:
    """The place value of each number's last decimal: 1 for a whole one, and 0.01 for 2.87."""
    with np.errstate(all="ignore"):
        scaled = np.abs(values[..., None] * _POWERS)
        is_whole = np.abs(scaled - np.rint(scaled)) <= 1e-15 * scaled
    return np.where(is_whole.any(axis=-1), 1 / _POWERS[is_whole.argmax(axis=-1)], 0)


def resolution(rows: Reals) -> Reals:
    """The last decimal place that each column was saved with, as these rows show it."""
    return np.asarray(np.where(np.isfinite(rows), _last_digit(rows), 1).min(axis=0, initial=1))


class Summaries(NamedTuple):
    """A flag for each row of the edge."""

    certain: Flags
    doubtful: Flags
    could_be_people: bool = False
    """The certain ones are means alone, as is a person whose gaps were filled with them."""


class Edge:
    """The `rows` at one edge of a table, ordered outward. `sums` are of all the others.

    `body` is those of the others that are at hand.

    Index t of a statistic is for the body with the edge's first t rows.
    """

    def __init__(self, rows: Reals, sums: ColumnSums, body: Block) -> None:
        columns = slice(None, None, -(-rows.shape[1] // _WITNESSES))
        self.rows, self._body = rows[:, columns], replace(body, values=body.values[:, columns])
        self._sample = self._body.part(0, _WITNESS_ROWS).counted_values()
        self.present = np.isfinite(self.rows)
        offsets = np.where(self.present, self.rows - sums.origin[columns], 0)

        def running(start: Reals, terms: NDArray[np.generic], step: np.ufunc = np.add) -> Reals:
            return np.asarray(step.accumulate(np.concatenate([start[None, columns], terms[:-1]])))

        self.count, totals = running(sums.count, self.present), running(sums.sums, offsets)
        self.squares = running(sums.squares, offsets**2) - totals**2 / self.count
        self.deviation = np.sqrt(self.squares / self.count)
        self.mean = sums.origin[columns] + totals / self.count
        self.low = running(sums.low, self.rows, np.fmin)
        self.high = running(sums.high, self.rows, np.fmax)

    def _statistics(self) -> Reals:
        """The mean is the first."""
        variances = self.squares / [self.count - 1, self.count]
        means = [self.mean, self.mean * self.count, self.count, np.sqrt(variances[0] / self.count)]
        return np.concatenate([means, variances, np.sqrt(variances)])

    def _agree(self, matches: Flags) -> Flags:
        """A few columns may differ, such as one of identifiers."""
        return np.asarray(matches.sum(axis=-1) >= np.maximum(0.8 * self.present.sum(axis=-1), 2))

    def _are_answers(self) -> Flags:
        """The cells that are points of a rating scale, which anyone may choose all along a row."""
        ordered = np.sort(self._body.part(0, _ROWS_FOR_SCALES).counted_values(), axis=0)
        is_scale = np.count_nonzero(ordered[1:] > ordered[:-1], axis=0) < MOST_LEVELS
        points = np.unique(ordered[:, is_scale])
        if len(steps := np.diff(points[np.isfinite(points)])):  # the ends may not have been used
            points = points[:, None] + steps.min() * np.arange(-4, 5)
        return np.asarray(is_scale & np.isin(self.rows.round(9), points.round(9)))

    def _matches(self) -> Flags:
        """Element [s, t, r] says that row r is surely statistic s of the rows before t."""
        tolerance = 0.51 * _last_digit(self.rows) + 1e-6 * np.abs(self.rows)
        tolerance += 1e-9 * self.deviation[0]
        spread = self.deviation[0] + np.abs(self.rows - self.mean[0])

        def evidence(usual_step: Reals | float) -> Reals:
            chance = np.minimum(1, 2 * tolerance / usual_step) * 2 * tolerance / spread
            return np.where(chance < _LIKELY, np.log(chance), 0)

        # Ratings would prove too little even if every column matched.
        if not (evidence(1).sum(axis=1) < np.log(_CERTAIN)).any():
            return np.zeros((1, len(self.rows), len(self.rows)), dtype=bool)
        statistics = self._statistics()[:, :, None]
        equal = (statistics >= self.rows - tolerance) & (statistics <= self.rows + tolerance)
        agree = self._agree(equal)
        if not agree.any():
            return np.asarray(agree)
        weights = evidence(np.maximum(resolution(self._sample), 1e-300)) * ~self._are_answers()
        return np.asarray(
            np.triu(agree & (np.einsum("strj,rj->str", equal, weights) < np.log(_CERTAIN)))
        )

    def _is_central(self, t: int) -> bool:
        """Whether row t could be the medians."""
        parts, row = (self._body.values, self.rows[:t]), self.rows[t]
        below = sum((values < row).sum(axis=0) for values in parts)
        above = sum((values > row).sum(axis=0) for values in parts)
        return bool((np.maximum(below, above) <= _HALF * (len(self._body) + t)).all())

    def _has_twin(self, t: int) -> bool:
        """Whether row t comes twice."""
        twins = (
            (rows == self.rows[t]).all(axis=1).sum() for rows in (self._body.values, self.rows)
        )
        return bool(sum(twins) > 1)

    def _are_extremes(self, first: int) -> Flags:
        """The rows that are the minima or maxima of those before them, or before `first`."""
        before = np.minimum(np.arange(len(self.rows)), first)
        are_minima = self._agree(self.rows == self.low[before])
        return are_minima | self._agree(self.rows == self.high[before])

    def _odd_cells(self) -> NDArray[np.intp]:
        """How many of each row's cells are far from their columns, or fractions among integers."""
        low, high, reach = self.low[0], self.high[0], (self.high[0] - self.low[0]) / 2
        is_far = np.abs(self.rows - self.mean[0]) > _FAR * self.deviation[0]
        is_far &= (self.rows < low - reach) | (self.rows > high + reach)
        is_whole = ~(self._sample > np.floor(self._sample)).any(axis=0)
        is_odd = is_far | (is_whole & (self.rows > np.floor(self.rows)))
        return np.asarray(is_odd.sum(axis=1))

    def _statistical(self, is_captioned: Flags) -> Summaries:
        certain, doubtful = np.zeros((2, len(self.rows)), dtype=bool)
        matches = self._matches()
        if not matches.any():
            return Summaries(certain, doubtful)
        counts = matches.any(axis=0).sum(axis=1)
        start = np.flatnonzero(counts == counts.max())[-1]
        matched, are_means = np.asarray(matches[:, start].any(axis=0)), not matches[1:, start].any()
        first = int(np.argmax(matched))
        extreme, blank = self._are_extremes(first), np.asarray(~self.present.any(axis=1))
        could_be_people = are_means and not is_captioned[first]
        if could_be_people and (
            self._has_twin(first) or not (matched | extreme | blank)[first:].all()
        ):
            return Summaries(certain, matched)

        last = first if are_means and not could_be_people else np.flatnonzero(matched | extreme)[-1]
        certain[first : last + 1] = True  # with any medians
        # One person may give all the lowest answers, but a row of minima comes with one of maxima.
        top = first
        while top > 0 and (extreme[top - 1] or blank[top - 1]):
            top -= 1
        if extreme[top:].sum() > 1 and extreme[top:].sum() % 2 == 0:
            certain[top:] |= extreme[top:]
        if 0 < top <= start and self._is_central(top - 1):
            doubtful[top - 1] = True
        doubtful[start:] = ~(certain | blank)[start:]
        return Summaries(certain, doubtful, could_be_people)

    def summaries(self, is_captioned: Flags) -> Summaries:
        """A caption, such as Total, only adds to what the cells show."""
        found = self._statistical(is_captioned)
        n_odd, n_present = self._odd_cells(), self.present.sum(axis=1)
        is_odd = n_odd >= np.maximum(n_present / 2, 1)
        certain, doubtful = found.certain | (is_odd & is_captioned), found.doubtful
        is_odd &= (n_odd >= _FEWEST_ODD_CELLS) & ~certain & (self.count[0].min() >= _FEWEST_ROWS)
        if is_odd.any():  # and so is all that is set off with them by a blank row
            first, last = np.flatnonzero(is_odd)[[0, -1]]
            blanks = np.flatnonzero(n_present[:first] == 0)
            doubtful[blanks[-1] if blanks.size else first : None if blanks.size else last + 1] = (
                True
            )
        return Summaries(certain, doubtful & ~certain & (n_present > 0), found.could_be_people)
