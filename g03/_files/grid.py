"""A delimited file as observations: its columns of numbers, and an account of every line."""

import itertools
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from g03._common.words import MOST_PLACES, listed, placed
from g03._data.cells import is_number
from g03._data.source import Block, Stray
from g03._files.codes import Codes, folded
from g03._files.columns import Kind, Kinds, advice_on_words, are_items, names_rows
from g03._files.delimited import Delimited
from g03._files.header import Layout
from g03._files.scanner import Batch, Form, Line, Scanner, rows_with_values
from g03._files.text import FileError

_SUMMARY_WORDS = ("total", "totals", "grand total", "sum", "mean", "means", "average")
_FOOT = 8  # rows, among which one with such a word is in doubt
_ENOUGH_CELLS = 20  # to judge a column that fills up late
_SKIPPED = {
    Line.BLANK: "as spacing",
    Line.EMPTY: "as empty",
    Line.COMMENT: "as comments",
    Line.HEADER: "as repeats of the header",
    Line.REMARK: "as text below the data",
}


def _distinct(headings: list[str]) -> list[str]:
    names: dict[str, None] = {}
    uses: Counter[str] = Counter()
    for j, heading in enumerate(headings):
        name = heading = heading or f"x{j + 1}"
        while name in names:
            uses[heading] += 1
            name = f"{heading} ({uses[heading] + 1})"
        names[name] = None
    return list(names)


def _part(batch: Batch, kept: NDArray[np.bool_]) -> Batch:
    labels = list(itertools.compress(batch.labels, kept.tolist()))
    return Batch(batch.values[kept], batch.lines[kept], batch.kinds[kept], labels, batch.faults)


def _joined(a: Batch, b: Batch) -> Batch:
    values, lines = np.concatenate([a.values, b.values]), np.concatenate([a.lines, b.lines])
    kinds = np.concatenate([a.kinds, b.kinds])
    return Batch(values, lines, kinds, a.labels + b.labels, a.faults + b.faults)


def _as_block(batch: Batch, foot: int) -> tuple[Block, list[str]]:
    """A row is in doubt as a summary only among the last `foot`."""
    rows = np.searchsorted(batch.lines, [fault.line for fault in batch.faults]).tolist()
    strays = [
        Stray(row, fault.column, fault.error)
        for row, fault in zip(rows, batch.faults, strict=True)
        if fault.column is not None or row >= len(batch.lines) - foot
    ]
    return Block(batch.values, None, batch.lines, strays), batch.labels


class DelimitedTable:
    """A `Table`. `doubts` are those of the column notes that should also be warnings."""

    place = "line"

    def __init__(self, file: Delimited, codes: Codes, has_header: bool | None = None) -> None:
        self._kinds = Kinds(codes)
        self._layout = layout = Layout(file, self._kinds, has_header)
        self.names, self.notes = _distinct(layout.headings), file.notes + layout.notes
        self.column_notes, self.doubts = list[str](), list[str]()
        header = [row.cells for row in layout.header_rows]
        form = Form(file, codes, self.names, 0, header, False, (), (), ())
        cells = self._sample_columns(form)
        found = list(map(self._kinds.of_column, cells))
        self._choose_columns(cells, found)
        present = [j for j, kind in enumerate(found) if layout.headings[j] or kind != Kind.MISSING]
        firsts = Counter(map(folded, cells[0])) if found[0] is Kind.TEXT else Counter()
        self._form = replace(
            form,
            least_width=max(present, default=0) + 1,
            has_labels_first=found[0] is Kind.TEXT,
            truths={j for j, kind in enumerate(found) if kind is Kind.TRUTH},
            marked={
                j
                for j, column in enumerate(cells)
                if any(file.decimal in cell and is_number(cell) for cell in column)
            },
            # A word that comes again and again is a category or a level.
            summary_words=[w for w in _SUMMARY_WORDS if firsts[w] < 3 and w not in codes.words],
        )

    def _sample_columns(self, form: Form) -> list[list[str]]:
        """Each column's first cells. One that is empty so far is followed down the file."""
        file, layout, width = form.file, self._layout, len(self.names)
        rows = [(c + [""] * width)[:width] for _, c in layout.body if c not in form.header]
        cells = [list(column) for column in zip(*rows or [[""] * width], strict=True)]
        empty = [j for j in range(width) if self._kinds.of_column(cells[j]) is Kind.MISSING]
        # A delimiter at the end of every line makes no column.
        if width - 1 in empty and form.header and not layout.headings[-1]:
            empty.pop()
        if file.is_whole or not empty:
            return cells
        wanted = dict.fromkeys(empty, _ENOUGH_CELLS)
        later = rows_with_values(form, layout.first_line, wanted)
        for _, row in later:
            for j in [j for j in wanted if j < len(row) and self._kinds[row[j]] != Kind.MISSING]:
                cells[j].append(row[j])
                wanted[j] -= 1
                if not wanted[j]:
                    del wanted[j]
        return cells

    def _choose_columns(self, cells: list[list[str]], found: list[Kind]) -> None:
        headings = self._layout.headings
        of = {kind: [j for j, each in enumerate(found) if each is kind] for kind in Kind}
        numbers, truths, texts = of[Kind.NUMBER], of[Kind.TRUTH], of[Kind.TEXT]
        # R and pandas write their row names under no heading.
        is_unnamed = not headings[0] and len(headings) > 1 and all(headings[j] for j in numbers[1:])
        if is_unnamed and numbers[:1] == [0] and self._layout.header_rows:
            names = [cell for cell in cells[0] if is_number(cell)]
            if all(map(str.isdigit, names)) and len(set(names)) > len(names) / 2:
                texts.insert(0, numbers.pop(0))
        flags = [] if are_items((cells[j] for j in truths), len(numbers)) else truths
        self.numeric = sorted({*numbers, *truths} - {*flags})
        self.label = next((j for j in texts if names_rows(cells[j])), min(texts, default=None))

        for columns, note in (
            (texts, "Left out as text or labels: {}."),
            ([j for j in of[Kind.MISSING] if headings[j]], "Left out as empty: {}."),
            (flags, "Left out as yes-or-no flags: {}. With --columns they are read as 1 and 0."),
            ([] if flags else truths, "Read true or yes as 1, and false or no as 0, in {}."),
        ):
            if columns:
                self.column_notes.append(note.format(listed([self.names[j] for j in columns])))
        advice, is_shared = advice_on_words({self.names[j]: cells[j] for j in texts})
        if advice:
            self.column_notes.append(advice)
        if is_shared:
            self.doubts.append(advice)

    def _is_double_spaced(self) -> bool:
        """With rows of delimiters, as a spreadsheet saves such a file."""
        lines = {row.line for row in self._form.file.blanks if len(row.cells) > 1}
        body = self._layout.body
        return len(body) > 3 and all(row.line - 1 in lines for row in body[1:])

    def _respondents(self, batches: Iterator[Batch], is_spaced: bool) -> Iterator[Batch]:
        """Takes out the lines that are no one's, and notes them. So are blank rows at the end."""
        skipped: dict[Line, list[int]] = {kind: [] for kind in _SKIPPED}
        counts: Counter[Line] = Counter()
        waiting: list[Batch] = []  # the lines since the last of data, without their values

        def without_skipped(batch: Batch, kinds: Iterable[Line]) -> Batch:
            kept = np.ones(len(batch.lines), bool)
            for kind in kinds:
                lines = batch.lines[batch.kinds == kind]
                skipped[kind] = skipped[kind][:MOST_PLACES] + lines[:MOST_PLACES].tolist()
                counts[kind] += len(lines)
                kept &= batch.kinds != kind
            return batch if kept.all() else _part(batch, kept)

        inside = [kind for kind in _SKIPPED if is_spaced or kind is not Line.BLANK]
        for batch in batches:
            if not waiting and not batch.kinds.any():
                yield batch
                continue
            data = batch.lines[batch.kinds == Line.DATA]
            is_above = batch.lines <= data.max(initial=0)
            if len(data):
                for part in (*waiting, _part(batch, is_above)):
                    yield without_skipped(part, inside)
                waiting.clear()
            if skipped[Line.REMARK]:
                problem = f"expected {self._form.least_width} cells of data, but found only text"
                raise FileError(skipped[Line.REMARK][0], problem)
            if not is_above.all():
                tail = _part(batch, ~is_above)
                waiting.append(
                    replace(tail, values=np.broadcast_to(np.nan, tail.values.shape), faults=[])
                )
        for part in waiting:
            without_skipped(part, (Line.COMMENT, Line.HEADER, Line.REMARK))
        self.notes += [
            f"Skipped {placed('line', skipped[kind], counts[kind])} {why}."
            for kind, why in _SKIPPED.items()
            if counts[kind]
        ]

    def read(
        self, columns: Sequence[int], label: int | None = None
    ) -> Iterator[tuple[Block, list[str]]]:
        batches = Scanner(self._form, columns, label).batches(self._layout.first_line)
        held = None  # so that the last rows of the file are known to be so
        for batch in self._respondents(batches, self._is_double_spaced()):
            if held and len(batch.lines) >= _FOOT:
                yield _as_block(held, 0)
            elif held:
                batch = _joined(held, batch)
            held = batch if len(batch.lines) else None
        if not held:
            raise FileError(None, "there are no rows of numbers")
        yield _as_block(held, _FOOT)
