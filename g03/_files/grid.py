"""The one reader of grids: text or a sheet as a table, with an account of every line."""

import itertools
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from g03._common.notes import FileError, Notes
from g03._common.words import MOST_PLACES, placed
from g03._data.blocks import Block, Flags
from g03._data.cells import Coding, Kind, Vocabulary
from g03._data.table import LATE_CELLS, Column, Table, distinct_names, head_rows
from g03._files.delimited import Grid
from g03._files.header import Layout
from g03._files.scanner import Batch, Form, Line, Scanner, first_values

_SKIPPED = {
    Line.BLANK: "as spacing",
    Line.EMPTY: "as empty",
    Line.COMMENT: "as comments",
    Line.HEADER: "as repeats of the header",
    Line.REMARK: "as text below the data",
}
# Under no heading, a column with less than this share of its cells holds only jottings.
_JOTTINGS = 0.1


def _part(batch: Batch, kept: Flags) -> Batch:
    keys = list(itertools.compress(batch.keys, kept.tolist()))
    values, lines, kinds = batch.values[kept], batch.lines[kept], batch.kinds[kept]
    return replace(batch, values=values, lines=lines, kinds=kinds, keys=keys)


class _Skipped:
    """The lines that are no one's."""

    def __init__(self) -> None:
        self.first: dict[Line, list[int]] = {kind: [] for kind in _SKIPPED}
        self.counts: Counter[Line] = Counter()

    def taken_from(self, batch: Batch, kinds: Iterable[Line]) -> Batch:
        kept = np.ones(len(batch.lines), bool)
        for kind in kinds:
            lines = batch.lines[batch.kinds == kind]
            self.first[kind] = self.first[kind][:MOST_PLACES] + lines[:MOST_PLACES].tolist()
            self.counts[kind] += len(lines)
            kept &= batch.kinds != kind
        return batch if kept.all() else _part(batch, kept)

    def note(self, notes: Notes) -> None:
        for kind, why in _SKIPPED.items():
            if self.counts[kind]:
                notes.add(f"Skipped {placed('line', self.first[kind], self.counts[kind])} {why}.")


class GridTable(Table):
    place = "line"

    def __init__(
        self,
        grid: Grid,
        vocabulary: Vocabulary,
        notes: Notes,
        has_header: bool | None = None,
        rows: range | None = None,
    ) -> None:
        self.vocabulary, self.notation, self.notes = vocabulary, grid.notation, notes
        self._layout = layout = Layout(grid, vocabulary, notes, has_header, rows)
        headings, self.has_given_rows = layout.headings, rows is not None
        self.names = distinct_names(headings)
        if layout.header_rows:
            self.unnamed = {j for j, heading in enumerate(headings) if not heading}
        form = Form(
            grid=grid,
            vocabulary=vocabulary,
            lines=range(layout.first_line, sys.maxsize) if rows is None else rows,
            width=layout.width,
            header=[row.cells for row in layout.header_rows] if rows is None else (),
        )
        self.head = self._first_cells(form)
        kinds = [vocabulary.kind_of_column(column.cells) for column in self.head]
        spare = {j for j, kind in enumerate(kinds) if kind is Kind.MISSING and not headings[j]}
        self._form = replace(
            form,
            least_width=max(set(range(layout.width)) - spare, default=0) + 1,
            spare=sorted(spare),
            has_labels_first=kinds[0] is Kind.TEXT,
            captions=self.caption_words(),
        )

    def _first_cells(self, form: Form) -> list[Column]:
        """A column that is all but empty is followed down the file, if it has a heading."""
        width, wanted = form.width, head_rows(form.width)
        body = (cells for _, cells in self._layout.body if cells not in form.header)
        rows = [(cells + [""] * width)[:width] for cells in itertools.islice(body, wanted)]
        head = [Column(cells) for cells in zip(*rows or [[""] * width], strict=True)]
        for j in self.unnamed:
            if sum(map(bool, head[j].cells)) < _JOTTINGS * len(rows):
                head[j] = Column([""] * len(rows))
        named = (j for j in range(width) if j not in self.unnamed)
        empty = [j for j in named if self.is_all_but_empty(head[j])]
        if empty and not (form.grid.is_whole and len(rows) < wanted):
            for j, cells in first_values(form, empty, LATE_CELLS).items():
                head[j] = Column([*head[j].cells, *cells], fills_late=bool(cells))
        return head

    def _is_double_spaced(self) -> bool:
        """With rows of delimiters, as a spreadsheet saves such a file."""
        lines = {row.line for row in self._form.grid.blanks if len(row.cells) > 1}
        body = self._layout.body
        return len(body) > 3 and all(row.line - 1 in lines for row in body[1:])

    def _respondents(self, batches: Iterator[Batch], skipped: _Skipped) -> Iterator[Batch]:
        """Takes out the lines that are no one's. So are blank rows at the end."""
        is_spaced = self._is_double_spaced()
        inside = [kind for kind in _SKIPPED if is_spaced or kind is not Line.BLANK]
        waiting: list[Batch] = []  # the lines since the last of data, without their values
        for batch in batches:
            if not waiting and not batch.kinds.any():
                yield batch
                continue
            data = batch.lines[batch.kinds == Line.DATA]
            is_above = batch.lines <= data.max(initial=0)
            if len(data):
                for part in (*waiting, _part(batch, is_above)):
                    yield skipped.taken_from(part, inside)
                waiting.clear()
            if remarks := skipped.first[Line.REMARK]:
                problem = f"expected {self._form.least_width} cells of data, but found only text"
                raise FileError(remarks[0], f"{problem}. --rows says which lines to read.")
            if not is_above.all():
                tail = _part(batch, ~is_above)
                gaps = np.broadcast_to(np.nan, tail.values.shape)
                waiting.append(Batch(gaps, tail.lines, tail.kinds, tail.keys))
        for part in waiting:
            skipped.taken_from(part, (Line.COMMENT, Line.HEADER, Line.REMARK))

    def read(
        self, codings: Mapping[int, Coding], notes: Notes, key: int | None = None
    ) -> Iterator[Block]:
        scanner, skipped = Scanner(self._form, codings, key), _Skipped()
        for batch in self._respondents(scanner.batches(), skipped):
            if len(batch.lines):
                yield Block(
                    batch.values, None, batch.lines, batch.keys, batch.strays, batch.captions
                )
        skipped.note(notes)
        if scanner.jottings:
            where = placed("line", scanner.jottings)
            say = notes.doubt if scanner.has_stray_numbers else notes.add
            say(f"Left out the stray cells that stand under no heading, on {where}.")
