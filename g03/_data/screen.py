"""The one look that rows get on their way in. It accounts for each of them.

What is certain may be left out, with a note. What is doubtful is kept, and warned of.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from g03._common.notes import Note, Notes, in_command, in_python
from g03._common.words import MOST_PLACES, listed, named, quoted
from g03._data.blocks import Block, Flags, Rows, joined
from g03._data.codes import find_codes, labelled_codes
from g03._data.summaries import ColumnSums, Edge
from g03._data.weights import WeightSums
from g03._kernel.arguments import Reals

# A table of up to this many values is seen whole, and a longer one as a stream.
SEEN_WHOLE = 2**20

_EDGE_ROWS = 12  # at each end, among which summaries are sought
_WITNESS_ROWS = 2000  # show how likely an observation is to look like one
_SAMPLE_ROWS = 500  # at the top, and about as many from below, show each column's values

_SUMMARY = "a summary of the other rows, such as their means, sums or deviations"
_CHOOSE_ROWS = in_command("--rows FIRST-LAST says which hold observations.")


@dataclass
class Places:
    """A count of some rows, and where the first few of them are."""

    count: int = 0
    first: list[int] = field(default_factory=list)

    def add(self, block: Block, flags: Flags) -> None:
        rows = np.flatnonzero(flags)
        self.count += len(rows)
        self.first += [int(block.places[i]) for i in rows[: MOST_PLACES - len(self.first)]]


class Screen:
    """The attributes are complete once the last of `blocks()` has been taken."""

    def __init__(self, rows: Rows, weight_unit: float = 1) -> None:
        self.rows = rows
        self.weight_unit = weight_unit
        """The weight that is to count as 1."""
        self.weights = WeightSums()
        """Of the rows that count, if they have weights."""
        self.n_offered = 0
        self.n_rows = 0
        """Those that count, whether or not they are complete."""
        self.is_weighted = False
        self.incomplete = Places()
        self.gaps = np.zeros(rows.width, dtype=np.int64)
        self.summaries: list[int] = []
        """The places of those that were left out."""
        self.could_be_someone = False
        """Whether those are only means, as a person's filled gaps would be."""
        self.sample: Reals = np.empty((0, rows.width))
        """The first rows, and others from all over the table."""
        self._step = 0  # between those rows
        self._blank, self._weightless = Places(), Places()
        self._strays: dict[int, ValueError] = {}
        self._captions: set[int] = set()
        self._doubted: list[int] = []

    def _arrivals(self) -> Iterator[Block]:
        for block in filter(len, self.rows.blocks()):
            self.n_offered += len(block)
            self.is_weighted |= block.weights is not None
            self._strays.update(block.strays)
            self._captions.update(block.captions)
            if self.weight_unit == 1:
                yield block
            else:
                yield replace(block, weights=block.frequencies / self.weight_unit)

    def again(self) -> Iterator[Block]:
        """The same as `blocks`, at any time and in silence."""
        return Screen(replace(self.rows, notes=Notes(is_quiet=True)), self.weight_unit).blocks()

    def blocks(self) -> Iterator[Block]:
        """Every row, in order. One that is left out has the weight 0."""
        source, opening, size = self._arrivals(), [], 0
        for block in source:
            opening.append(block)
            size += block.values.size
            if size > SEEN_WHOLE:
                break
        if not opening:
            return
        held, is_whole = joined(opening), True
        del opening
        middle = held.part(len(held) // 2, len(held) // 2 + 1).counted_values()
        self._sums = ColumnSums(np.where(np.isfinite(middle), middle, 0).sum(axis=0))
        for block in source:
            is_whole = False
            if len(block) < 2 * _EDGE_ROWS:  # the last must hold the foot, and rows to judge it by
                cut = max(len(held) - 2 * _EDGE_ROWS, 0)
                held, block = held.part(0, cut), joined([held.part(cut, None), block])
            if len(held):
                yield self._passed(held, self._has_gaps(held))
            held = block
        yield self._last(held, is_whole)
        self._conclude()

    def _has_gaps(self, block: Block) -> bool:
        """Adds the block to the sums, which show that without another pass."""
        sums, before = self._sums, self._sums.count.sum()
        sums.add(block)
        if (infinite := (sums.low == -np.inf) | (sums.high == np.inf)).any():
            raise ValueError(f"data has infinite values in {named(self.rows.variables, infinite)}")
        return bool(sums.count.sum() - before < block.n_counted * self.rows.width)

    def _last(self, block: Block, is_whole: bool) -> Block:
        """Its foot may hold summaries, and so may its top if it is the whole table."""
        count = len(block)
        size = min(_EDGE_ROWS, max((count - 3) // 2, 0) if is_whole else count - 1)
        if self.rows.are_vouched_for:
            size = 0
        top = size if is_whole else 0
        head, body, foot = (
            block.part(0, top),
            block.part(top, count - size),
            block.part(count - size, None),
        )
        has_gaps = self._has_gaps(body)
        at_foot = self._find_summaries(foot, body, head)
        foot = foot.without(at_foot)
        at_top = self._find_summaries(head.part(top, None, -1), body, foot)[::-1]
        for edge in (head.without(at_top), foot):
            has_gaps |= self._has_gaps(edge)
        if is_whole:
            self._question_symmetry(block)
        if not (at_top.any() or at_foot.any()):
            return self._passed(block, has_gaps)

        is_summary = np.concatenate([at_top, np.zeros(len(body), dtype=bool), at_foot])
        found = [int(block.places[i]) for i in np.flatnonzero(is_summary)]
        where = self.rows.where(found)
        if self.rows.may_leave_out:
            self.summaries = found
            self.rows.notes.add(Note(f"Left out {where}: {_SUMMARY}.", _CHOOSE_ROWS))
        else:
            self.rows.notes.doubt(f"The data hold {_SUMMARY}, in {where}. Leave that out.")
        return self._passed(block, True, is_summary)

    def _find_summaries(self, edge: Block, body: Block, opposite: Block) -> Flags:
        """`edge` runs outward. The sums so far lack only its rows and the `opposite` edge's."""
        if not len(edge):
            return np.zeros(0, dtype=bool)
        is_captioned = np.array([place in self._captions for place in edge.places])
        witnesses = body.part(-_WITNESS_ROWS, None)
        if witnesses.n_counted < min(body.n_counted, _WITNESS_ROWS):  # some have no weight
            witnesses = body.part(int(np.flatnonzero(body.frequencies)[-_WITNESS_ROWS:][0]), None)
        if len(body) < _EDGE_ROWS:
            witnesses = joined([witnesses, opposite])
        with np.errstate(all="ignore"):
            sums = self._sums.copy().add(opposite)
            found = Edge(edge.as_real().values, sums, witnesses.counted_values()).summaries(
                is_captioned
            )
        self._doubted += [int(edge.places[i]) for i in np.flatnonzero(found.doubtful)]
        self.could_be_someone |= found.are_means
        return found.certain

    def _question_symmetry(self, block: Block) -> None:
        x = block.values
        if 1 < len(x) == x.shape[1] and np.allclose(x[0], x[:, 0]) and np.allclose(x, x.T):
            self.rows.notes.doubt(
                Note(
                    "The data are square and symmetric, but were read as observations.",
                    "If they are a covariance or correlation matrix,",
                    in_python("pass it as cov= with n_obs=."),
                    in_command("give --matrix."),
                )
            )

    def _passed(self, block: Block, has_gaps: bool, is_summary: Flags | None = None) -> Block:
        """The block as it is to be used."""
        strays = [p for p in self._strays if p <= block.places[-1] and p not in self.summaries]
        if strays:
            raise self._strays[min(strays)]
        observations = block if is_summary is None else block.without(is_summary)
        self._add_to_sample(observations)
        if block.weights is not None:
            is_weightless = block.weights == 0
            self._weightless.add(
                block, is_weightless if is_summary is None else is_weightless & ~is_summary
            )
        if self.summaries:
            block = observations
        if has_gaps:
            block = block.without(np.concatenate([self._count_gaps(c) for c in block.chunks()]))
        self.n_rows += block.n_counted
        if self.is_weighted:
            self.weights.add(block.frequencies)
        return block

    def _add_to_sample(self, block: Block) -> None:
        first = 0
        if not self._step:
            first, self._step = _SAMPLE_ROWS, max(len(block) // _SAMPLE_ROWS, 1)
            self.sample = block.part(0, first).counted_values()
        if first < len(block):
            rows = block.part(first, None, self._step).counted_values()
            self.sample = np.concatenate([self.sample, rows])
        if len(self.sample) > 3 * _SAMPLE_ROWS:
            opening, later = np.split(self.sample, [_SAMPLE_ROWS])
            self.sample, self._step = np.concatenate([opening, later[::2]]), 2 * self._step

    def _count_gaps(self, chunk: Block) -> Flags:
        """Returns the rows that are left out as blank."""
        gaps = np.isnan(chunk.values) & (chunk.frequencies > 0)[:, None]
        blank = gaps.all(axis=1) & self.rows.may_leave_out
        gaps[blank] = False
        self._blank.add(chunk, blank)
        self.incomplete.add(chunk, gaps.any(axis=1))
        self.gaps += gaps.sum(axis=0)
        return np.asarray(blank)

    def _conclude(self) -> None:
        rows = self.rows
        for places, why in ((self._blank, "no values"), (self._weightless, "a weight of 0")):
            if places.count:
                rows.notes.add(f"Left out {rows.where(places.first, places.count)}, with {why}.")
        if doubted := sorted(self._doubted):
            seen = f"Read as data, though it may be a heading or a summary: {rows.where(doubted)}."
            remedy = in_python("Leave out what is no observation.")
            rows.notes.doubt(Note(seen, remedy, _CHOOSE_ROWS))
        self._question_codes()

    def _question_codes(self) -> None:
        rows, ends = self.rows, np.array([self._sums.low, self._sums.high])
        variables, doubted = rows.variables, rows.notes.doubted_columns
        labelled: dict[tuple[float, str], list[int]] = {}
        for j, labels in rows.value_labels.items():
            for code in labelled_codes(labels, np.append(self.sample[:, j], ends[:, j])):
                labelled.setdefault((code, labels[code]), []).append(j)
        for (code, label), columns in labelled.items():
            self._doubt_code(code, f"({quoted(label)}) is off the end of the scale of", columns)
        explained = {(code, j) for (code, _), columns in labelled.items() for j in columns}
        for code, columns in find_codes(self.sample, ends).items():
            columns = [
                j for j in columns if (code, j) not in explained and variables[j] not in doubted
            ]
            self._doubt_code(code, "stands far outside the other values of", columns)

    def _doubt_code(self, code: float, seen: str, columns: list[int]) -> None:
        variables = self.rows.variables
        if names := [variables[j] for j in columns]:
            self.rows.notes.doubt(
                Note(
                    f"{code:.15g} {seen} {listed(names, 20)}, and was analysed as a number.",
                    "If it means a missing value,",
                    in_python("make it NaN."),
                    in_command(f"give --na {code:.15g}."),
                    columns=names,
                )
            )
