"""Finding rows that hold the means, sums or deviations of the others, whatever they are called."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from g03._data.tally import Tally, last_digit, resolution
from g03._kernel.arguments import Reals

_WITNESSES = 24  # columns

# The chance that an observation would match a statistic so well, below which it is no observation.
_CERTAIN = 1e-5

# A rating can equal a rounded mean in every column. Matches as likely as this prove nothing.
_LIKELY = 0.2


class Summaries(NamedTuple):
    """A flag for each row of the edge."""

    certain: NDArray[np.bool_]
    doubtful: NDArray[np.bool_]


class _Edge:
    """Index t of a statistic is for the body with the edge's first t rows."""

    def __init__(self, rows: Reals, body: Tally, head: Reals) -> None:
        columns = np.unique(np.linspace(0, rows.shape[1] - 1, _WITNESSES).astype(int))
        self.rows, self._head = rows[:, columns], head[:50, columns]
        self.present = np.isfinite(self.rows)
        offsets = np.where(self.present, self.rows - body.origin[columns], 0)

        def running(
            start: Reals, terms: NDArray[np.generic], operation: np.ufunc = np.add
        ) -> Reals:
            return np.asarray(operation.accumulate(np.vstack([start[columns], terms[:-1]])))

        self.count, sums = running(body.count, self.present), running(body.sums, offsets)
        self.squares = running(body.squares, offsets**2) - sums**2 / self.count
        self.mean = body.origin[columns] + sums / self.count
        self.low = running(body.low, self.rows, np.fmin)
        self.high = running(body.high, self.rows, np.fmax)

    def _statistics(self) -> Iterator[Reals]:
        yield from (self.mean, self.mean * self.count, self.count)
        for divisor in (self.count - 1, self.count):
            yield self.squares / divisor
            yield np.sqrt(self.squares / divisor)
        yield np.sqrt(self.squares / (self.count - 1) / self.count)

    def _agree(self, matches: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """A few columns may differ, such as one of identifiers."""
        return np.asarray(matches.sum(axis=-1) >= np.maximum(0.8 * self.present.sum(axis=-1), 2))

    def errors(self) -> Reals:
        """Element [t, r] is below 1 if row r is surely a summary of the rows before t."""
        steps, deviation = last_digit(self.rows), np.sqrt(self.squares / self.count)
        tolerance = 0.51 * steps + 1e-6 * np.abs(self.rows) + 1e-9 * deviation[0]
        finer = np.minimum(1, tolerance * 2 / np.maximum(resolution(self._head), 1e-300))
        chance = finer * 2 * tolerance / (deviation[0] + np.abs(self.rows - self.mean[0]))
        evidence = np.where(chance < _LIKELY, np.log(chance), 0)
        best = np.full((len(self.rows),) * 2, np.inf)
        for statistic in self._statistics():
            errors = np.abs(self.rows - statistic[:, None]) / tolerance
            matches = errors <= 1
            if (agree := np.triu(self._agree(matches))).any():
                agree &= np.sum(matches * evidence, axis=-1) < np.log(_CERTAIN)
                mean_error = np.where(matches, errors, 0).sum(axis=-1) / matches.sum(axis=-1)
                best = np.where(agree, np.fmin(best, mean_error), best)
        return best

    def are_extremes(self, first: int) -> NDArray[np.bool_]:
        """The rows that are the minima or maxima of those before them, or before `first`."""
        before = np.minimum(np.arange(len(self.rows)), first)
        return self._agree(self.rows == self.low[before]) | self._agree(
            self.rows == self.high[before]
        )


def find_summaries(rows: Reals, body: Tally, head: Reals) -> Summaries:
    """Looks among the `rows` at one edge of a table, ordered outward. `body` is of the others."""
    certain, doubtful = np.zeros((2, len(rows)), dtype=bool)
    if not len(rows):
        return Summaries(certain, doubtful)
    with np.errstate(all="ignore"):
        edge = _Edge(rows, body, head)
        errors = edge.errors()
    matched = np.isfinite(errors)
    if not matched.any():
        return Summaries(certain, doubtful)
    start = int(np.lexsort((np.where(matched, errors, 0).sum(axis=1), -matched.sum(axis=1)))[0])
    first, last = np.flatnonzero(matched[start])[[0, -1]]
    extreme, blank = edge.are_extremes(first), np.asarray(~edge.present.any(axis=1))
    certain[first : last + 1] = True
    certain[last:] |= extreme[last:]
    # One person may give all the lowest answers, but a row of minima comes with one of maxima.
    top = first
    while top > 0 and (extreme[top - 1] or blank[top - 1]):
        top -= 1
    if extreme[top:].sum() > 1 and extreme[top:].sum() % 2 == 0:
        certain[top:first] = extreme[top:first]
    doubtful[start:] = ~(certain | blank)[start:]
    return Summaries(certain, doubtful)
