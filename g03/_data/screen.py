"""The one look that rows get on their way in. It accounts for each row and each column.

What is certain may be left out, with a note. What is doubtful is kept, and warned of.
"""

import itertools
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from g03._common.words import MOST_PLACES, default_names, listed, named, placed
from g03._data.blocks import as_real, chunks, joined, part, weights_of, without
from g03._data.codes import find_codes
from g03._data.identifiers import find_identifiers
from g03._data.source import Block, Rows
from g03._data.summaries import find_summaries
from g03._data.tally import Tally
from g03._kernel.arguments import Reals

_HEAD_ROWS = 500  # from which columns are judged
_EDGE_ROWS = 12  # at each end, among which summaries are sought

# A table of up to this many values is seen whole, and a longer one as a stream.
SEEN_WHOLE = 2**20


@dataclass
class Places:
    """A count of some rows, and where the first few of them are."""

    count: int = 0
    first: list[Any] = field(default_factory=list)

    def add(self, block: Block, flags: NDArray[np.bool_]) -> None:
        rows = np.flatnonzero(flags)
        self.count += len(rows)
        self.first += [block.places[i] for i in rows[: MOST_PLACES - len(self.first)].tolist()]

    def text(self, noun: str) -> str:
        return placed(noun, self.first, self.count)


class Screen:
    """`leave_out` says which of "rows" and "columns" may be left out.

    Columns are not questioned if the user has chosen them. The attributes are complete once the
    last of `blocks()` has been taken, but the columns are settled by the first.
    """

    def __init__(self, rows: Rows, leave_out: Collection[str] = (), chosen: bool = False) -> None:
        self._rows, self._leave_out, self._chosen = rows, leave_out, chosen
        self._names = rows.labels or default_names(rows.width)
        self.columns = list(range(rows.width))
        """Those that are used."""
        self.identifiers: list[int] = []
        self.summaries: list[Any] = []
        self.notes: list[str] = []
        self.doubts: list[str] = []
        self.head: Reals = np.empty((0, rows.width))
        self.n_rows = 0
        """Those that count, whether or not they are complete."""
        self.incomplete = Places()
        self.gaps = np.zeros(rows.width, dtype=np.int64)
        """For each of the source's columns."""
        self._blank, self._weightless = Places(), Places()
        self._questioned: set[int] = set()

    @property
    def labels(self) -> list[Any] | None:
        if self._rows.labels is None and len(self.columns) == self._rows.width:
            return None
        return self.variables

    @property
    def variables(self) -> list[Any]:
        return [self._names[j] for j in self.columns]

    def blocks(self) -> Iterator[Block]:
        """Every row, in order and in the used columns. One that is left out has the weight 0."""
        source = (block for block in self._rows.blocks() if len(block.values))
        opening, size = [], 0
        for block in source:
            opening.append(block)
            size += block.values.size
            if size > SEEN_WHOLE and size > _HEAD_ROWS * self._rows.width:
                break
        if not opening:
            return
        held, is_whole = joined(opening), True
        del opening
        tally = self._begin(held)
        for block in source:
            if is_whole:
                self._judge_columns()
                is_whole = False
            if len(block.values) < _EDGE_ROWS:
                cut = max(len(held.values) - _EDGE_ROWS, 0)
                held, block = part(held, 0, cut), joined([part(held, cut, len(held.values)), block])
            yield self._passed(held, self._has_gaps(tally, held))
            held = block
        yield self._last(held, tally, is_whole)
        self._conclude(tally)

    def _begin(self, block: Block) -> Tally:
        first = as_real(part(block, 0, _HEAD_ROWS))
        self.head = first.values if first.weights is None else first.values[first.weights > 0]
        middle = self.head[len(self.head) // 2 :][:1]
        return Tally(np.where(np.isfinite(middle), middle, 0).sum(axis=0))

    def _has_gaps(self, tally: Tally, block: Block) -> bool:
        """Adds the block to the tally, which shows that without another pass."""
        before = tally.count.sum()
        rows = len(block.values) if block.weights is None else np.count_nonzero(block.weights)
        return bool(tally.add(block).count.sum() - before < rows * self._rows.width)

    def _last(self, block: Block, tally: Tally, is_whole: bool) -> Block:
        count = len(block.values)
        size = min(_EDGE_ROWS, max((count - 3) // 2, 0) if is_whole else count)
        top = size if is_whole else 0
        ends = [part(block, 0, top), part(block, count - size, count)]
        has_gaps = self._has_gaps(tally, part(block, top, count - size))
        found = []
        for side, outward in ((1, 1), (0, -1)):
            edge = as_real(ends[side])
            body = tally.copy().add(ends[1 - side])
            flags = find_summaries(edge.values[::outward], body, self.head)
            certain, doubtful = (flag[::outward] for flag in flags)
            self._remark_on_summaries(edge, certain, doubtful)
            found += (np.flatnonzero(certain) + side * (count - size)).tolist()
            ends[side] = without(edge, certain)
        for edge in ends:
            has_gaps |= self._has_gaps(tally, edge)

        if found:
            has_gaps, is_summary = True, np.isin(np.arange(count), found)
            first = as_real(part(without(block, is_summary), 0, _HEAD_ROWS))
            self.head = first.values[weights_of(first) > 0] if is_whole else self.head
        if is_whole:
            self._judge_columns()
            self._question_symmetry(block.values)
        if not (found and "rows" in self._leave_out):
            return self._passed(block, has_gaps)
        self.summaries = [block.places[i] for i in sorted(found)]
        return self._passed(block, has_gaps, is_summary)

    def _remark_on_summaries(
        self, edge: Block, certain: NDArray[np.bool_], doubtful: NDArray[np.bool_]
    ) -> None:
        def where(flags: NDArray[np.bool_]) -> str:
            return placed(
                self._rows.place, [edge.places[i] for i in np.flatnonzero(flags).tolist()]
            )

        what = "a summary of the other rows, such as their means, sums or deviations"
        if certain.any() and "rows" in self._leave_out:
            self.notes.append(f"Left out {where(certain)}: {what}.")
        elif certain.any():
            self.doubts.append(f"The data hold {what}, in {where(certain)}. Leave that out.")
        if doubtful.any():
            self.doubts.append(
                f"Read as data, though standing among summary rows: {where(doubtful)}. "
                "Remove what is no observation."
            )

    def _judge_columns(self) -> None:
        findings = [] if self._chosen else find_identifiers(self.head, self._rows.labels)
        self._questioned = {finding.column for finding in findings}
        unwanted = [f for f in findings if f.certain and "columns" in self._leave_out]
        if self._rows.width - len(unwanted) < 2:
            unwanted = []
        self.identifiers = [finding.column for finding in unwanted if finding.identifies]
        self.columns = sorted(set(self.columns) - {finding.column for finding in unwanted})
        for (is_out, kind), group in itertools.groupby(findings, lambda f: (f in unwanted, f.kind)):
            names = listed([self._names[finding.column] for finding in group])
            if is_out:
                self.notes.append(f"Left out {names}: {kind}.")
            else:
                self.doubts.append(
                    f"Analysed as data, though it looks like {kind}: {names}. "
                    "Leave out what is no measurement."
                )

    def _question_symmetry(self, x: NDArray[Any]) -> None:
        if 1 < len(x) == x.shape[1] and np.allclose(x[0], x[:, 0]) and np.allclose(x, x.T):
            self.doubts.append(
                "The data are square and symmetric, but were read as observations. If they are a "
                "covariance or correlation matrix, pass it as cov= with n_obs=."
            )

    def _passed(
        self, block: Block, has_gaps: bool, is_summary: NDArray[np.bool_] | None = None
    ) -> Block:
        """The block as it is to be used."""
        for stray in block.strays:
            if (is_summary is None or not is_summary[stray.row]) and (
                stray.column is None or stray.column in self.columns
            ):
                raise stray.error
        if block.weights is not None:
            weightless = block.weights == 0
            self._weightless.add(
                block, weightless if is_summary is None else weightless & ~is_summary
            )
        if len(self.columns) < self._rows.width:
            block = replace(block, values=block.values.take(self.columns, axis=1))
        block = replace(block if is_summary is None else without(block, is_summary), strays=())
        if has_gaps:
            block = without(block, np.concatenate([self._count_gaps(c) for c in chunks(block)]))
        self.n_rows += (
            len(block.values) if block.weights is None else int(np.count_nonzero(block.weights))
        )
        return block

    def _count_gaps(self, chunk: Block) -> NDArray[np.bool_]:
        """Returns the rows that are left out as blank."""
        gaps = np.isnan(chunk.values) & (weights_of(chunk) > 0)[:, None]
        blank = gaps.all(axis=1) & ("rows" in self._leave_out)
        gaps[blank] = False
        self._blank.add(chunk, blank)
        self.incomplete.add(chunk, gaps.any(axis=1))
        self.gaps[self.columns] += gaps.sum(axis=0)
        return np.asarray(blank)

    def _conclude(self, tally: Tally) -> None:
        infinite = ((tally.low == -np.inf) | (tally.high == np.inf))[self.columns]
        if infinite.any():
            raise ValueError(f"data has infinite values in {named(self.variables, infinite)}")
        for places, why in ((self._blank, "no values"), (self._weightless, "a weight of 0")):
            if places.count:
                self.notes.append(f"Left out {places.text(self._rows.place)}, with {why}.")
        measured = [j for j in self.columns if j not in self._questioned]
        for code, columns in find_codes(self.head, tally, measured).items():
            remedy = f"give --na {code:.15g}" if self._leave_out else "make it NaN"
            self.doubts.append(
                f"{code:.15g} stands far outside the other values of "
                f"{listed([self._names[j] for j in columns], 20)}, and was analysed as a number. "
                f"If it means a missing value, {remedy}."
            )
