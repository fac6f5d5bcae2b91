"""A delimited file as observations: its header, its columns of numbers, and a stream of rows."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from g03._data.files.cells import Row, is_missing, is_number, is_text, to_number
from g03._data.files.delimited import Delimited
from g03._data.files.text import FileError, quoted
from g03._kernel.arguments import Reals

_CHUNK_CELLS = 2**15
_NOT_PLAIN = re.compile(r"[^0-9eE.+\- ]")
_LABEL_NAMES = {"id", "index", "row", "rowname", "rownames", "case", "obs", "subject", "unnamed: 0"}
_SUMMARY_NAMES = {"total", "totals", "grand total", "sum", "mean", "average"}


def counts_up(cells: Sequence[str]) -> bool:
    """Whether these are consecutive whole numbers."""
    return all(re.fullmatch("[0-9]{1,15}", cell) for cell in cells) and all(
        int(b) == int(a) + 1 for a, b in itertools.pairwise(cells)
    )


def _filled(cells: Sequence[str]) -> int:
    """The length without the empty cells at the end."""
    return next((i for i in range(len(cells), 0, -1) if cells[i - 1]), 0)


class Table:
    """Among all the `names`, `variables` index those to analyse, and `label` names the rows."""

    def __init__(self, file: Delimited, has_header: bool | None = None) -> None:
        self.file, self.notes = file, list[str]()
        rows = file.first_rows
        numeric_rows = [row for row in rows if any(map(is_number, row.cells))]
        if not numeric_rows:
            raise FileError(None, "there are no rows of numbers")
        self.width = Counter(len(row.cells) for row in numeric_rows[::-1]).most_common(1)[0][0]
        self._find_numeric_columns([r.cells for r in numeric_rows if len(r.cells) == self.width])
        start, header = self._find_start(has_header)
        self._body = rows[start:]
        self._name_columns(header)
        self._leave_out_labels()
        self._marked = {
            j
            for _, cells in self._body
            for j, cell in enumerate(cells)
            if file.decimal in cell and is_number(cell)
        }

    def _find_numeric_columns(self, rows: list[list[str]]) -> None:
        self._numeric, self._empty = [], set()
        for j, cells in enumerate(zip(*rows, strict=True)):
            numbers, texts = sum(map(is_number, cells)), sum(map(is_text, cells))
            if numbers == texts == 0:
                self._empty.add(j)
            elif numbers >= texts:
                self._numeric.append(j)
        if not self._numeric:
            raise FileError(None, "there are no columns of numbers")

    def _count(self, row: Row) -> tuple[int, int]:
        """Its numbers and its texts, in the columns that should hold numbers."""
        cells = [row.cells[j] for j in self._numeric if j < len(row.cells)]
        return sum(map(is_number, cells)), sum(map(is_text, cells))

    def _is_data(self, row: Row) -> bool:
        is_title = _filled(row.cells) == 1 and is_text(row.cells[0])
        return len(row.cells) == self.width and self._count(row)[1] == 0 and not is_title

    def _is_numbered_header(self, row: Row, rest: list[Row]) -> bool:
        """Headings such as 0, 1, 2 or years, as far as they can be told from data."""
        cells = [row.cells[j] for j in self._numeric if row.cells[j]]
        if len(cells) < 3 or not counts_up(cells):
            return False
        others = {c[j] for _, c in rest[:200] if len(c) == self.width for j in self._numeric}
        whole = [int(cell) for cell in others if re.fullmatch("[0-9]{1,15}", cell)]
        if len(cells) >= 8 or len(whole) < sum(map(is_number, others)):
            return True
        return bool(whole) and not min(whole) <= int(cells[0]) <= int(cells[-1]) <= max(whole)

    def _could_be_header(self, row: Row) -> bool:
        fits = _filled(row.cells) <= self.width and len(row.cells) >= self._numeric[-1]
        return fits and sum(map(bool, row.cells)) >= max(2, len(self._numeric) / 2)

    def _find_start(self, has_header: bool | None) -> tuple[int, Row | None]:
        """The first row of data, and the header above it."""
        rows = self.file.first_rows
        start = next((i for i, row in enumerate(rows) if self._is_data(row)), len(rows))
        # What is mostly numbers is never passed over: it is read as data, and refused if it is not.
        damaged = start
        while damaged > 0 and 2 * self._count(rows[damaged - 1])[0] >= max(
            2, sum(map(bool, rows[damaged - 1].cells))
        ):
            damaged -= 1
        header = None
        if has_header is not False:
            if damaged > 0 and self._could_be_header(rows[damaged - 1]):
                start, header = damaged, rows[damaged - 1]
            elif has_header or (
                damaged == start < len(rows)
                and self._is_numbered_header(rows[start], rows[start + 1 :])
            ):
                start, header = damaged + 1, rows[min(damaged, len(rows) - 1)]
                self.notes.append(f"Line {header.line} was read as the header.")
            elif damaged < start and len(rows[damaged].cells) == self.width:
                raise FileError(
                    rows[damaged].line,
                    "this line mixes text and numbers. If it is the header, give --header; if it "
                    f"is data, mend {quoted(next(filter(is_text, rows[damaged].cells[::-1])))}.",
                )
            elif (
                damaged > 0 and self.file.delimiter != " " and _filled(rows[damaged - 1].cells) > 1
            ):
                line, cells = rows[damaged - 1]
                raise FileError(
                    line,
                    f"this line has {len(cells)} cells but the data have {self.width}. Check the "
                    "delimiter and the decimal mark; if it is a title, give --no-header.",
                )
        start = start if header else damaged
        if above := start - (header is not None):
            self.notes.append(f"Skipped the text down to line {rows[above - 1].line}.")
        return start, header

    def _name_columns(self, header: Row | None) -> None:
        given = list(header.cells) if header else []
        used = max(j for j in range(self.width) if j not in self._empty) + 1
        if header and _filled(given) == used - 1 and len(given) < self.width and given[0]:
            given.insert(0, "")  # R gives its row names no heading
        self._given = (given + [""] * self.width)[: self.width]
        self._has_header = header is not None
        self.names = [name or f"x{j + 1}" for j, name in enumerate(self._given)]
        seen: Counter[str] = Counter()
        for j, name in enumerate(self.names):
            seen[name] += 1
            self.names[j] = name if seen[name] == 1 else f"{name} ({seen[name]})"

    def _is_row_label(self, j: int) -> bool:
        cells = [row.cells[j] for row in self._body if len(row.cells) > j]
        heading = self._given[j].lower()
        if self._has_header and (heading in _LABEL_NAMES or (j == 0 and not heading)):
            return len(set(cells)) == len(cells) and all(cell.isdigit() for cell in cells)
        return len(cells) >= 8 and cells[0] in ("0", "1") and counts_up(cells)

    def _leave_out_labels(self) -> None:
        # A column that is empty so far may fill up further down, if it has a name.
        later = {j for j in self._empty if self._given[j] and not self.file.is_whole}
        candidates = {*self._numeric, *later}
        self.variables = [j for j in sorted(candidates) if not self._is_row_label(j)]
        unused = set(range(self.width)) - set(self.variables)
        self.label = min(unused - self._empty, default=None)
        self.left_out = [j for j in sorted(unused) if self._given[j] or j not in self._empty]

    def _rows(self) -> Iterator[Row]:
        used = max(j for j in range(self.width) if j not in self._empty or self._given[j]) + 1
        row = None
        for row in itertools.chain(self._body, self.file.later_rows):
            if len(row.cells) != used and (len(row.cells) < used or _filled(row.cells) > used):
                if row.cells[0].startswith("#") and not is_missing(row.cells[0]):
                    continue
                raise FileError(row.line, f"expected {used} cells, but found {len(row.cells)}")
            row.cells.extend([""] * (self.width - len(row.cells)))
            yield row
        if row and any(cell.lower() in _SUMMARY_NAMES for cell in row.cells[:1]):
            raise FileError(
                row.line, "this last row looks like a summary of the others. Remove it."
            )

    def _convert(self, rows: list[Row], columns: Sequence[int]) -> Reals:
        cells = [row.cells[j] for row in rows for j in columns]
        text = "\t".join(cells)
        if self.file.decimal == "," and "." not in text:
            text = text.replace(",", ".")
        elif self.file.decimal == ",":
            text = "?"
        if not _NOT_PLAIN.search(text.replace("\t", " ")):
            try:
                values = np.array(text.split("\t"), dtype=float).reshape(len(rows), len(columns))
                if np.isfinite(values).all():
                    return values
            except ValueError:
                pass
        places = [(j, f"column {quoted(self.names[j])}", j not in self._marked) for j in columns]
        return np.array([
            [to_number(cells[j], self.file.decimal, line, at, free) for j, at, free in places]
            for line, cells in rows
        ])  # fmt: skip

    def chunks(self, columns: Sequence[int]) -> Iterator[tuple[list[Row], Reals]]:
        """Streams the rows, with the numbers in those columns. A missing value is NaN."""
        rows = self._rows()
        while chunk := list(itertools.islice(rows, max(_CHUNK_CELLS // self.width, 8))):
            yield chunk, self._convert(chunk, columns)
