"""Opens a delimited file: its conventions, its first rows, and a stream of the rest."""

import heapq
import itertools
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from g03._data.cells import DELIMITERS, Row, find_decimal_mark, find_delimiter, split_rows
from g03._files.text import FileError, Lines

# The layout is judged from this much of the file.
_FIRST_LINES, _FIRST_CHARACTERS, _FIRST_CELLS, _FEWEST_ROWS = 200, 2**21, 100_000, 12
_TALL = 500  # with more rows, a quarter of those cells is enough


@dataclass
class Delimited:
    delimiter: str
    decimal: str
    rest: Iterator[Row]
    """The rows after the first ones, blank or not."""
    lines: Lines | None = None
    """What `rest` reads from, if the file is text."""
    first_rows: list[Row] = field(default_factory=list)
    """None of these is blank."""
    blanks: list[Row] = field(default_factory=list)
    """The blank rows among the first."""
    is_whole: bool = False
    """There are no later rows."""
    notes: list[str] = field(default_factory=list)
    knows_decimal: bool = False
    """Until then, `decimal` is only a default."""

    def settle_decimal(self, rows: Iterable[Row], given: str | None = None) -> None:
        if mark := given or find_decimal_mark(rows, self.delimiter):
            self.decimal, self.knows_decimal = mark, True

    def rows_from(self, line: int) -> tuple[Iterator[Row], Lines | None]:
        """Every row from that line on, afresh, and for text the lines that they are read from."""
        if self.lines:
            lines = self.lines.again_from(line)
            return split_rows(lines, self.delimiter), lines
        self.read_all()
        return (row for row in heapq.merge(self.first_rows, self.blanks) if row.line >= line), None

    def _keep(self, row: Row) -> None:
        (self.first_rows if any(row.cells) else self.blanks).append(row)

    def read_first(self) -> None:
        cells = 0
        for row in self.rest:
            self._keep(row)
            cells += len(row.cells)
            count = len(self.first_rows)
            if count >= _FEWEST_ROWS and cells > _FIRST_CELLS // (4 if count > _TALL else 1):
                return
        self.is_whole = True
        if not self.first_rows:
            raise FileError(None, "the file is empty")

    def read_all(self) -> None:
        for row in self.rest:
            self._keep(row)
        self.is_whole = True


def open_delimited(
    path: str, delimiter: str | None = None, decimal: str | None = None, encoding: str | None = None
) -> Delimited:
    lines, first, size = Lines(path, encoding), [], 0
    for line in lines:
        first.append(line)
        size += len(line[1])
        if len(first) == _FIRST_LINES or (size > _FIRST_CHARACTERS and len(first) > 3):
            break
    # Excel's way for a file to name its own delimiter.
    if first and (hint := re.fullmatch(r'"?sep=(.)"?\W*', first[0][1], re.IGNORECASE)):
        del first[0]
        delimiter = delimiter or (hint[1] if hint[1] in DELIMITERS.values() else None)
    delimiter = delimiter or find_delimiter(first)

    file = Delimited(delimiter, ".", split_rows(itertools.chain(first, lines), delimiter), lines)
    file.read_first()
    file.settle_decimal(file.first_rows, decimal)
    if lines.is_windows_1252:
        file.notes.append(
            "The text was read as Windows-1252. If names look wrong, give --encoding."
        )
    return file


def from_cells(rows: Iterator[Row], decimal: str | None = ".") -> Delimited:
    """Cells are stripped. A sheet gives every row at its full width, the blank ones too."""
    file = Delimited("\t", ".", rows)
    file.read_first()
    file.settle_decimal(file.first_rows, decimal)
    return file
