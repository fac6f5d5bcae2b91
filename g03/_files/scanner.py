"""The lines of a table into batches of numbers: in C where they are plain, and here where not."""

import enum
import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from g03._data.cells import (
    MISSING_WORDS,
    Row,
    filled_length,
    is_comment,
    is_number,
    to_number,
)
from g03._files.codes import TRUTHS, Codes, folded
from g03._files.delimited import Delimited
from g03._files.text import FileError, Lines, quoted
from g03._kernel.arguments import Reals
from g03._kernel.host import ffi, lib

_BATCH_CELLS, _FEWEST_ROWS = 2**17, 8


class Line(enum.IntEnum):
    DATA = lib.G03_LINE_DATA
    BLANK = lib.G03_LINE_BLANK
    EMPTY = lib.G03_LINE_EMPTY
    COMMENT = enum.auto()
    HEADER = enum.auto()
    REMARK = enum.auto()
    """Text alone, which may stand only below the data."""


@dataclass(frozen=True)
class Form:
    """What the rows of a table should be like."""

    file: Delimited
    codes: Codes
    names: list[str]
    least_width: int
    """Beyond this, cells are empty or absent."""
    header: list[list[str]]
    has_labels_first: bool
    truths: Collection[int]
    marked: Collection[int]
    """The columns that have shown a decimal mark."""
    summary_words: Collection[str]


class Fault(NamedTuple):
    line: int
    column: int | None
    error: FileError


@dataclass
class Batch:
    """Has a place for every line. The values mean something only in data and blank rows."""

    values: Reals
    lines: NDArray[np.int64]
    kinds: NDArray[np.uint8]
    labels: list[str]
    faults: list[Fault]


class _Compiled:
    """The kernel's scanner, and the memory that it points to."""

    def __init__(self, form: Form, roles: list[int], columns: Sequence[int], label: int) -> None:
        codes, self._kept = form.codes, list[Any]()
        targets = [0] * len(roles)
        for target, j in enumerate(columns):
            targets[j] = target
        # C folds only ASCII letters, so it is also given the other letters as they were typed.
        known = dict.fromkeys([*codes.levels, *codes.words, *sorted(MISSING_WORDS), *TRUTHS])
        words = [
            self._word(word, value, codes.value(word, truths=False) is None)
            for word in known
            if (value := codes.value(word)) is not None
        ]
        alarms = [self._word(word, 0, False) for word in form.summary_words]
        self.scan = ffi.new("g03_scan *", {
            "delimiter": form.file.delimiter.encode(),
            "width": len(roles), "least_width": form.least_width, "label": label,
            "roles": self._new("unsigned char[]", roles),
            "targets": self._new("isize[]", targets), "n_read": len(columns),
            "words": self._new("g03_word[]", words), "n_words": len(words),
            "alarms": self._new("g03_word[]", alarms), "n_alarms": len(alarms),
            "words_first": any(map(is_number, codes.words)),
        })  # fmt: skip
        self._labels, self._file = ffi.new("char[]", 0), form.file

    def _new(self, kind: str, contents: Any) -> Any:
        self._kept.append(ffi.new(kind, contents))
        return self._kept[-1]

    def _word(self, word: str, value: float, is_truth: bool) -> tuple[Any, int, float, bool]:
        text = word.encode(errors="surrogatepass").lower()
        return self._new("char[]", text), len(text), value, is_truth

    def new_batch(self) -> Batch:
        scan = self.scan
        size = max(_BATCH_CELLS // max(scan.n_read, 4), _FEWEST_ROWS)
        values, lines = np.empty((size, scan.n_read)), np.empty(size, np.int64)
        self._batch = Batch(values, lines, np.empty(size, np.uint8), [], [])
        scan.values = ffi.from_buffer("double[]", values)
        scan.lines = ffi.from_buffer("isize[]", lines)
        scan.kinds = ffi.from_buffer("unsigned char[]", self._batch.kinds)
        scan.count, scan.capacity = 0, size
        return self._batch

    def read(self, lines: Lines) -> None:
        """Goes on until the batch is full, or the next row is unusual or there is none."""
        scan = self.scan
        scan.decimal = self._file.decimal.encode() if self._file.knows_decimal else b"\0"
        while lines.has_more():
            if scan.label >= 0 and len(self._labels) < len(lines.text):
                scan.labels = self._labels = ffi.new("char[]", len(lines.text))
            scan.offset, scan.line, scan.labels_size = lines.offset, lines.number, 0
            lib.g03_scan_rows(scan, lines.text, len(lines.text))
            lines.offset, lines.number = scan.offset, scan.line
            if scan.labels_size:
                text = lines.decode(ffi.buffer(self._labels, scan.labels_size - 1)[:])
                self._batch.labels += map(str.strip, text.split("\n"))
            if lines.offset < len(lines.text):
                return


def rows_with_values(form: Form, first_line: int, watched: Collection[int]) -> Iterator[Row]:
    """Passes quickly over the rows that have nothing in those columns, which may dwindle."""
    compiled = _Compiled(form, [lib.G03_COLUMN_SKIP] * len(form.names), [], -1)
    compiled.new_batch()
    rows, lines = form.file.rows_from(first_line)
    marked: set[int] = set()
    while watched:
        if len(marked) != len(watched):
            for j in marked.symmetric_difference(watched):
                compiled.scan.roles[j] = lib.G03_COLUMN_WATCH if j in watched else 0
            marked = set(watched)
        compiled.scan.count = 0
        if lines:
            compiled.read(lines)
        if (row := next(rows, None)) is None:
            return
        yield row


class Scanner:
    def __init__(self, form: Form, columns: Sequence[int], label: int | None) -> None:
        self._form, self._columns, self._label = form, columns, label
        roles = [lib.G03_COLUMN_SKIP] * form.least_width
        roles += [lib.G03_COLUMN_WATCH] * (len(form.names) - form.least_width)
        for j in columns:
            roles[j] = lib.G03_COLUMN_TRUTH if j in form.truths else lib.G03_COLUMN_NUMBER
        self._compiled = _Compiled(form, roles, columns, -1 if label is None else label)
        self._places = [f"column {quoted(form.names[j])}" for j in columns]

    def _value(self, row: Row, target: int) -> float:
        form, j = self._form, self._columns[target]
        cell = row.cells[j]
        if (value := form.codes.value(cell, truths=j in form.truths)) is not None:
            return value
        try:
            return to_number(
                cell, form.file.decimal, row.line, self._places[target], j not in form.marked
            )
        except FileError as error:
            if is_number(cell):
                raise
            remedy = "Mend it, or give it in --na if it means missing, or in --levels"
            raise FileError(None, f"{error}. {remedy}.") from None

    def _kind_without_values(self, row: Row, is_misshapen: bool, has_faults: bool) -> Line:
        form, length = self._form, filled_length(row.cells)
        if length == 0:
            return Line.BLANK if len(row.cells) > 1 else Line.EMPTY
        if is_comment(row) and (is_misshapen or has_faults or length == 1):
            return Line.COMMENT
        if has_faults and any(row.cells[:length] == h[: filled_length(h)] for h in form.header):
            return Line.HEADER
        is_words = not any(map(is_number, row.cells)) and form.codes.value(row.cells[0]) is None
        if is_words and (is_misshapen or (length == 1 and not form.has_labels_first)):
            return Line.REMARK
        if is_misshapen:
            raise FileError(
                row.line, f"expected {form.least_width} cells, but found {len(row.cells)}"
            )
        return Line.DATA

    def _add(self, row: Row, batch: Batch) -> None:
        """The careful way."""
        form, scan = self._form, self._compiled.scan
        whole = Row(row.line, row.cells + [""] * (len(form.names) - len(row.cells)))
        is_misshapen = len(row.cells) < form.least_width or any(
            cell and not math.isnan(form.codes.value(cell) or 0) and j not in self._columns
            for j, cell in enumerate(row.cells[form.least_width :], form.least_width)
        )
        is_misshapen |= filled_length(row.cells) > len(form.names)
        if not (form.file.knows_decimal or is_misshapen):
            form.file.settle_decimal([Row(row.line, [whole.cells[j] for j in self._columns])])
        values, faults = [math.nan] * len(self._columns), []
        for target in range(len(values)):
            try:
                values[target] = self._value(whole, target)
            except FileError as error:
                faults.append(Fault(row.line, target, error))
        kind = Line.DATA
        if is_misshapen or all(map(math.isnan, values)):
            kind = self._kind_without_values(row, is_misshapen, bool(faults))
        if kind is Line.DATA:
            batch.faults += faults
            if folded(row.cells[0]) in form.summary_words:
                problem = "this last row looks like a summary of the others. Remove it."
                batch.faults.append(Fault(row.line, None, FileError(row.line, problem)))
        batch.values[scan.count], batch.lines[scan.count] = values, row.line
        batch.kinds[scan.count] = kind
        if self._label is not None:
            batch.labels.append(whole.cells[self._label])
        scan.count += 1

    def batches(self, first_line: int) -> Iterator[Batch]:
        (rows, lines), scan = self._form.file.rows_from(first_line), self._compiled.scan
        while True:
            batch = self._compiled.new_batch()
            while scan.count < scan.capacity:
                if lines:
                    self._compiled.read(lines)
                if scan.count == scan.capacity or (row := next(rows, None)) is None:
                    break
                self._add(row, batch)
            count = scan.count
            self._form.codes.blank(batch.values[:count])
            yield Batch(
                batch.values[:count], batch.lines[:count], batch.kinds[:count], batch.labels,
                batch.faults,
            )  # fmt: skip
            if count < scan.capacity:
                return
