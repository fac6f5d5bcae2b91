"""The lines of a grid into batches of numbers: in C where they are plain, and here where not."""

import enum
import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from g03._common.notes import FileError, Note
from g03._data.cells import MISSING_WORDS, Coding, Kind, Vocabulary, folded, is_number
from g03._files.delimited import Grid, Row, filled_length, is_comment
from g03._files.text import Lines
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

    grid: Grid
    vocabulary: Vocabulary
    lines: range
    width: int
    least_width: int = 0
    """Beyond this, cells may be absent."""
    spare: Collection[int] = ()
    """The columns that have no heading, and have been empty so far."""
    header: Collection[list[str]] = ()
    has_labels_first: bool = False
    captions: Collection[str] = ()


@dataclass
class Batch:
    """Has a place for every line. The values mean something only in data and blank rows."""

    values: Reals
    lines: NDArray[np.int64]
    kinds: NDArray[np.uint8]
    keys: list[str] = field(default_factory=list)
    strays: dict[int, ValueError] = field(default_factory=dict)
    captions: list[int] = field(default_factory=list)


class _Compiled:
    """The kernel's scanner, and the memory that it points to."""

    def __init__(self, form: Form, codings: Mapping[int, Coding], key: int | None) -> None:
        self._form, self._kept, self._labels = form, list[Any](), ffi.new("char[]", 0)
        self.scan = scan = ffi.new("g03_scan *")
        scan.delimiter, scan.label = form.grid.delimiter.encode(), -1 if key is None else key
        scan.width, scan.least_width, scan.n_read = form.width, form.least_width, len(codings)
        scan.columns = self._new("g03_column[]", form.width)
        scan.alarms, scan.n_alarms = self._words(dict.fromkeys(form.captions, 0.0))
        scan.words_first = any(map(is_number, form.vocabulary.words))

        gaps = dict.fromkeys(sorted(MISSING_WORDS), math.nan)
        self._gaps, codes = self._words(gaps), self._new("double[]", form.vocabulary.codes)
        shared: dict[int, tuple[Any, int]] = {}  # most columns have the very same words
        for target, (j, coding) in enumerate(codings.items()):
            if id(coding.words) not in shared:
                # C folds only ASCII letters, so it is also given the levels as they were typed.
                typed = {
                    w: v for w, v in form.vocabulary.levels.items() if folded(w) in coding.words
                }
                own = typed | coding.words
                shared[id(coding.words)] = self._words(own | gaps | own)
            column = scan.columns[j]
            column.role, column.target = lib.G03_COLUMN_READ, target
            column.words, column.n_words = shared[id(coding.words)]
            column.codes, column.n_codes = codes, len(coding.codes)

    def _new(self, kind: str, contents: Any) -> Any:
        self._kept.append(ffi.new(kind, contents))
        return self._kept[-1]

    def _words(self, values: Mapping[str, float]) -> tuple[Any, int]:
        texts = {word.encode(errors="surrogatepass").lower(): v for word, v in values.items()}
        words = [(self._new("char[]", text), len(text), value) for text, value in texts.items()]
        return self._new("g03_word[]", words), len(words)

    def watch(self, j: int, is_watched: bool = True) -> None:
        column = self.scan.columns[j]
        column.role = lib.G03_COLUMN_WATCH if is_watched else lib.G03_COLUMN_SKIP
        column.words, column.n_words = self._gaps

    def new_batch(self) -> Batch:
        scan = self.scan
        size = max(_BATCH_CELLS // max(scan.n_read, 4), _FEWEST_ROWS)
        values, lines = np.empty((size, scan.n_read)), np.empty(size, np.int64)
        self._batch = Batch(values, lines, np.empty(size, np.uint8))
        scan.values = ffi.from_buffer("double[]", values)
        scan.lines = ffi.from_buffer("isize[]", lines)
        scan.kinds = ffi.from_buffer("unsigned char[]", self._batch.kinds)
        scan.count = 0
        return self._batch

    def read(self, lines: Lines) -> None:
        """Goes on until the batch is full, or the next row is unusual or there is none."""
        scan, left = self.scan, self._form.lines.stop - 1 - lines.number
        scan.decimal = (self._form.grid.notation.decimal or "\0").encode()
        scan.capacity = min(len(self._batch.lines), scan.count + left)
        while scan.count < scan.capacity and lines.has_more():
            if scan.label >= 0 and len(self._labels) < len(lines.text):
                scan.labels = self._labels = ffi.new("char[]", len(lines.text))
            scan.offset, scan.line, scan.labels_size = lines.offset, lines.number, 0
            lib.g03_scan_rows(scan, lines.text, len(lines.text))
            lines.offset, lines.number = scan.offset, scan.line
            if scan.labels_size:
                text = lines.decode(ffi.buffer(self._labels, scan.labels_size - 1)[:])
                self._batch.keys += map(str.strip, text.split("\n"))
            if lines.offset < len(lines.text):
                return

    def next_row(self, rows: Iterator[Row], lines: Lines) -> Row | None:
        return next(rows, None) if lines.number + 1 < self._form.lines.stop else None


def first_values(form: Form, columns: Collection[int], count: int) -> dict[int, list[str]]:
    """That many of each column's cells that are not gaps. Rows with none are passed quickly."""
    compiled, found = _Compiled(form, {}, None), {j: list[str]() for j in columns}
    compiled.new_batch()
    watched, (rows, lines) = list(columns), form.grid.rows_from(form.lines.start)
    for j in watched:
        compiled.watch(j)
    while watched:
        compiled.scan.count = 0
        compiled.read(lines)
        if (row := compiled.next_row(rows, lines)) is None:
            break
        for j in watched if row.cells not in form.header else ():
            if j < len(row.cells) and form.vocabulary.kind(row.cells[j]) is not Kind.MISSING:
                found[j].append(row.cells[j])
                compiled.watch(j, len(found[j]) < count)
        watched = [j for j in watched if len(found[j]) < count]
    return found


class Scanner:
    def __init__(self, form: Form, codings: Mapping[int, Coding], key: int | None) -> None:
        self._form, self._codings, self._key = form, codings, key
        self._compiled = _Compiled(form, codings, key)
        self._spare = [j for j in form.spare if j not in codings]
        for j in self._spare:
            self._compiled.watch(j)
        self.jottings: list[int] = []
        """The lines that have a cell under no heading."""
        self.has_stray_numbers = False

    def _kind_without_values(self, row: Row, is_misshapen: bool, has_strays: bool) -> Line:
        form, length = self._form, filled_length(row.cells)
        if length == 0:
            return Line.BLANK if len(row.cells) > 1 else Line.EMPTY
        if is_comment(row) and (is_misshapen or has_strays or length == 1):
            return Line.COMMENT
        if has_strays and any(row.cells[:length] == h[: filled_length(h)] for h in form.header):
            return Line.HEADER
        is_words = not any(map(is_number, row.cells))
        is_words &= not row.cells[0] or form.vocabulary.kind(row.cells[0]) is Kind.TEXT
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
        cells = row.cells + [""] * (form.width - len(row.cells))
        extra = filter(None, [*(cells[j] for j in self._spare), *cells[form.width :]])
        beside = set(map(form.vocabulary.kind, extra)) - {Kind.MISSING}
        # A number beyond the last column may have slipped there. Text is only a remark.
        has_slipped = len(cells) > form.width and bool(beside - {Kind.TEXT})
        is_misshapen = len(row.cells) < form.least_width or has_slipped
        values, strays = [], []
        for j, coding in self._codings.items():
            try:
                values.append(coding.value(cells[j]))
            except FileError as error:
                values.append(math.nan)
                strays.append(FileError(row.line, Note(*error.args)))
        kind = Line.DATA
        if is_misshapen or all(map(math.isnan, values)):
            kind = self._kind_without_values(row, is_misshapen, bool(strays))
        if kind is Line.DATA:
            if strays:
                batch.strays[row.line] = strays[0]
            if folded(cells[0]) in form.captions:
                batch.captions.append(row.line)
            if beside:
                self.jottings.append(row.line)
                self.has_stray_numbers |= Kind.NUMBER in beside
            if sum(map(bool, cells)) == sum(bool(cells[j]) for j in self._spare):
                kind = Line.BLANK  # but for those
        batch.values[scan.count], batch.lines[scan.count] = values, row.line
        batch.kinds[scan.count] = kind
        if self._key is not None:
            batch.keys.append(cells[self._key])
        scan.count += 1

    def batches(self) -> Iterator[Batch]:
        compiled, scan = self._compiled, self._compiled.scan
        rows, lines = self._form.grid.rows_from(self._form.lines.start)
        while True:
            batch = compiled.new_batch()
            size = len(batch.lines)
            while scan.count < size:
                compiled.read(lines)
                if scan.count == size or (row := compiled.next_row(rows, lines)) is None:
                    break
                self._add(row, batch)
            count = scan.count
            batch.values, batch.lines = batch.values[:count], batch.lines[:count]
            batch.kinds = batch.kinds[:count]
            yield batch
            if count < size:
                return
