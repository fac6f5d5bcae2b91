"""Finding rows that hold the means, sums or deviations of the others, whatever they are called."""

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
        columns = slice(None, None, -(-rows.shape[1] // _WITNESSES))
        self.rows, self._head = rows[:, columns], head[:20, columns]
        self.present = np.isfinite(self.rows)
        offsets = np.where(self.present, self.rows - body.origin[columns], 0)

        def running(
            start: Reals, terms: NDArray[np.generic], operation: np.ufunc = np.add
        ) -> Reals:
            return np.asarray(
                operation.accumulate(np.concatenate([start[None, columns], terms[:-1]]))
            )

        self.count, sums = running(body.count, self.present), running(body.sums, offsets)
        self.squares = running(body.squares, offsets**2) - sums**2 / self.count
        self.mean = body.origin[columns] + sums / self.count
        self.low = running(body.low, self.rows, np.fmin)
        self.high = running(body.high, self.rows, np.fmax)

    def _statistics(self) -> Reals:
        variances = self.squares / [self.count - 1, self.count]
        means = [self.mean, self.mean * self.count, self.count, np.sqrt(variances[0] / self.count)]
        return np.concatenate([means, variances, np.sqrt(variances)])

    def _agree(self, matches: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """A few columns may differ, such as one of identifiers."""
        return np.asarray(matches.sum(axis=-1) >= np.maximum(0.8 * self.present.sum(axis=-1), 2))

    def matches(self) -> NDArray[np.bool_]:
        """Element [t, r] says that row r is surely a summary of the rows before t."""
        steps, deviation = last_digit(self.rows), np.sqrt(self.squares / self.count)
        tolerance = 0.51 * steps + 1e-6 * np.abs(self.rows) + 1e-9 * deviation[0]
        spread = deviation[0] + np.abs(self.rows - self.mean[0])

        def evidence(usual_step: Reals | float) -> Reals:
            chance = np.minimum(1, 2 * tolerance / usual_step) * 2 * tolerance / spread
            return np.where(chance < _LIKELY, np.log(chance), 0)

        # Ratings would prove too little even if every column matched.
        if not (evidence(1).sum(axis=1) < np.log(_CERTAIN)).any():
            return np.zeros((len(self.rows),) * 2, dtype=bool)
        statistics = self._statistics()[:, :, None]
        equal = (statistics >= self.rows - tolerance) & (statistics <= self.rows + tolerance)
        agree = self._agree(equal)
        if agree.any():
            weights = evidence(np.maximum(resolution(self._head), 1e-300))
            agree &= np.einsum("strj,rj->str", equal, weights) < np.log(_CERTAIN)
        return np.triu(agree.any(axis=0))

    def is_central(self, t: int) -> bool:
        """Whether row t could be the medians."""
        reach = np.maximum(
            0.3 * np.sqrt(self.squares[t] / self.count[t]), 0.75 * resolution(self._head)
        )
        return not (np.abs(self.rows[t] - self.mean[t]) > reach).any()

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
        matched = edge.matches()
    if not matched.any():
        return Summaries(certain, doubtful)
    counts = matched.sum(axis=1)
    start = np.flatnonzero(counts == counts.max())[-1]
    first = int(np.argmax(matched[start]))
    extreme, blank = edge.are_extremes(first), np.asarray(~edge.present.any(axis=1))
    certain[first : np.flatnonzero(matched[start] | extreme)[-1] + 1] = True  # with any medians
    # One person may give all the lowest answers, but a row of minima comes with one of maxima.
    top = first
    while top > 0 and (extreme[top - 1] or blank[top - 1]):
        top -= 1
    if extreme[top:].sum() > 1 and extreme[top:].sum() % 2 == 0:
        certain[top:first] = extreme[top:first]
    with np.errstate(all="ignore"):
        if 0 < top <= start and edge.is_central(top - 1):
            doubtful[top - 1] = True
    doubtful[start:] = ~(certain | blank)[start:]
    return Summaries(certain, doubtful)
