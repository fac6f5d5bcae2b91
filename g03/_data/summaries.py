"""Finding the rows at the edge of a table that are no observations, such as means and sums."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from g03._data.blocks import Block, Flags
from g03._kernel.arguments import Reals, output_pointer, reals
from g03._kernel.call import run
from g03._kernel.host import lib
from g03._kernel.threads import in_threads

_VALUES_FOR_THREADS, _PARTS = 2**22, 4
_POWERS = 10.0 ** np.arange(13)
_WITNESS_COLUMNS = 24
_SUM, _FIRST_SPREAD = 1, 3  # among the statistics
_MOST_UNKNOWN = 3  # rows such as quartiles, which may follow a caption in a footer
_REPEATING = 0.6  # a column with fewer different values than this share of its rows

# The chance that an observation would match a statistic so well, below which it is no observation.
_CERTAIN = 1e-5
# People answer alike along a row, so matches that are each as likely as this prove nothing.
_LIKELY = 0.1

# A cell is unlike its column if it is so many deviations from the mean, and beyond the other rows.
# Fewer rows show neither well, and fewer such cells in a row may be a skewed sample's.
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
    are_means: bool = False
    """The certain ones are means alone, as is a person whose gaps were filled with them."""


class Edge:
    """The `rows` at one edge of a table, ordered outward. `sums` are of all the others.

    `witnesses` are some of the others.

    Index t of a statistic is for the body with the edge's first t rows.
    """

    def __init__(self, rows: Reals, sums: ColumnSums, witnesses: Reals) -> None:
        columns = slice(None, None, -(-rows.shape[1] // _WITNESS_COLUMNS))
        self.rows = rows[:, columns]
        self._sample = witnesses[:, columns]
        self.present = np.isfinite(self.rows)
        is_whole = ~(self._sample > np.floor(self._sample)).any(axis=0)
        self._are_lone_fractions = is_whole & (self.rows > np.floor(self.rows))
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
        """The mean, sum and count, and then the spreads."""
        variances = self.squares / [self.count - 1, self.count]
        means = [self.mean, self.mean * self.count, self.count, np.sqrt(variances[0] / self.count)]
        return np.concatenate([means, variances, np.sqrt(variances)])

    def _agree(self, matches: Flags) -> Flags:
        """A few columns may differ, such as one of identifiers."""
        return np.asarray(matches.sum(axis=-1) >= np.maximum(0.8 * self.present.sum(axis=-1), 2))

    def _is_ordinary(self) -> Flags:
        """The cells that an observation could hold: rounded as the others are, and near them."""
        reach = self.high[0] - self.low[0]
        is_near = (self.rows >= self.low[0] - reach) & (self.rows <= self.high[0] + reach)
        return np.asarray(is_near & (_last_digit(self.rows) >= resolution(self._sample)))

    def _chances(self, tolerance: Reals) -> Reals:
        """That an observation's cell would be within the tolerance of each cell of the edge."""
        by_width = 2 * tolerance / (self.deviation[0] + np.abs(self.rows - self.mean[0]))
        by_width *= np.minimum(1, 2 * tolerance / np.maximum(resolution(self._sample), 1e-300))
        ordered = np.sort(self._sample, axis=0)
        n_values = 1 + np.count_nonzero(ordered[1:] > ordered[:-1], axis=0)
        shares = (np.abs(ordered[:, None] - self.rows) <= tolerance).sum(axis=0) / len(ordered)
        # Where values repeat, as ratings do, one that has not come yet may be as likely as any.
        least = np.where(n_values < _REPEATING * len(ordered), 1 / (n_values + 1), by_width)
        return np.asarray(np.where(self._is_ordinary(), np.maximum(shares, least), by_width))

    def _matches(self) -> Flags:
        """Element [s, t, r] says that row r is surely statistic s of the rows before t."""
        tolerance = 0.51 * _last_digit(self.rows) + 1e-6 * np.abs(self.rows)
        tolerance += 1e-9 * self.deviation[0]
        # Most ratings would prove too little even if every column matched.
        if (tolerance > _LIKELY * (self.deviation[0] + np.abs(self.rows - self.mean[0]))).all():
            return np.zeros(0, dtype=bool)
        statistics = self._statistics()[:, :, None]
        equal = (statistics >= self.rows - tolerance) & (statistics <= self.rows + tolerance)
        agree = self._agree(equal)
        if not agree.any():
            return np.asarray(agree)
        chances = self._chances(tolerance)
        evidence = np.where(chances < _LIKELY, np.log(chances), 0)
        # The lowest of skewed data all round to a small spread, so one digit of that shows nothing.
        equal[_FIRST_SPREAD:] &= (tolerance < _LIKELY * np.abs(self.rows)) | ~self._is_ordinary()
        is_sure = np.einsum("strj,rj->str", equal, evidence) < np.log(_CERTAIN)
        return np.asarray(np.triu(agree & is_sure))

    def _are_extremes(self, t: int) -> Flags:
        """The rows that are exactly the minima or the maxima of those before them, or before t."""
        before, gaps = np.minimum(np.arange(len(self.rows)), t), ~self.present
        are_minima = ((self.rows == self.low[before]) | gaps).all(axis=1)
        are_maxima = ((self.rows == self.high[before]) | gaps).all(axis=1)
        return np.asarray((are_minima | are_maxima) & self.present.any(axis=1))

    def _odd_cells(self, t: int | slice) -> NDArray[np.intp]:
        """How many of each row's cells are far from the rows before t, or the only fractions."""
        low, high = self.low[t], self.high[t]
        is_odd = np.abs(self.rows - self.mean[0]) > _FAR * self.deviation[0]
        is_odd &= (self.rows < low) | (self.rows > high + (high - low) / 2)  # most tails are upper
        return np.asarray((is_odd | self._are_lone_fractions).sum(axis=1))

    def _statistical(self, is_captioned: Flags) -> Summaries:
        certain, doubtful = np.zeros((2, len(self.rows)), dtype=bool)
        matches = self._matches()
        if not matches.any():
            return Summaries(certain, doubtful)
        # The statistics are of the rows before `start`, so those from there on are no observations.
        counts = matches.any(axis=0).sum(axis=1)
        start = int(np.flatnonzero(counts == counts.max())[-1])
        matched = np.asarray(matches[:, start].any(axis=0))
        first, extreme = int(np.argmax(matched)), self._are_extremes(start)
        are_means = not (matches[_SUM:, start].any() or is_captioned[first])
        if are_means:
            is_last = (extreme | ~self.present.any(axis=1))[first + 1 :].all()
            if not is_last or (self._sample == self.rows[first]).all(axis=1).any():
                return Summaries(certain, matched)
        certain[start:] = (matched | extreme)[start:]
        certain[first : np.flatnonzero(certain)[-1]] = True  # with any medians and quartiles
        # Two people may give all the lowest and all the highest answers, and change no statistic.
        pair = slice(max(start - 2, 0), start)
        is_below_a_pair = extreme[pair].all() and len(np.unique(self.rows[pair], axis=0)) == 2
        doubtful[start - 2 if is_below_a_pair else start :] = True
        return Summaries(certain, doubtful, are_means and not (certain & extreme).any())

    def summaries(self, is_captioned: Flags) -> Summaries:
        """A caption only adds to what the cells show, since a person may be called Max."""
        certain, doubtful, are_means = self._statistical(is_captioned)
        n_odd, n_present = self._odd_cells(0), self.present.sum(axis=1)
        half = np.maximum(n_present / 2, 1)
        certain |= is_captioned & (n_odd >= half)
        if is_captioned.sum() > 1:
            certain |= is_captioned & self._are_extremes(int(np.argmax(is_captioned)))

        needed = np.where(certain, np.inf, np.maximum(half, _FEWEST_ODD_CELLS))
        # The tail of sorted data is far from the body too, but is reached by small steps.
        has_leap = (n_odd >= needed).any() and (self._odd_cells(slice(None)) >= needed).any()
        if has_leap and self.count[0].min() >= _FEWEST_ROWS:
            first, last = np.flatnonzero(n_odd >= needed)[[0, -1]]
            blanks = np.flatnonzero(n_present[:first] == 0)  # which set off all that follows
            doubtful[slice(blanks[-1], None) if blanks.size else slice(first, last + 1)] = True
        is_person = ~(certain | doubtful | is_captioned) & (n_present > 0)
        is_near_the_end = np.cumsum(is_person[::-1])[::-1] <= _MOST_UNKNOWN
        doubtful |= np.logical_or.accumulate((is_captioned | certain) & is_near_the_end)
        return Summaries(certain, doubtful & ~certain & (n_present > 0), are_means)
