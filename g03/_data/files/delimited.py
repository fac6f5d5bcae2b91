"""Opens a delimited file: its conventions, its first rows, and a stream of the rest."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass

from g03._data.files.cells import DELIMITERS, Row, find_decimal_mark, find_delimiter, split_rows
from g03._data.files.text import FileError, numbered_lines

# The layout is judged from this much of the file.
_FIRST_LINES, _FIRST_CHARACTERS, _FIRST_CELLS, _FEWEST_ROWS = 200, 2**21, 100_000, 12


@dataclass
class Delimited:
    delimiter: str
    decimal: str
    first_rows: list[Row]
    later_rows: Iterator[Row]
    is_whole: bool
    """There are no later rows."""

    def read_all(self) -> None:
        self.first_rows.extend(self.later_rows)
        self.is_whole = True


def open_delimited(
    path: str, delimiter: str | None = None, decimal: str | None = None
) -> Delimited:
    lines, first, size = numbered_lines(path), [], 0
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

    return from_cells(split_rows(itertools.chain(first, lines), delimiter), decimal, delimiter)


def from_cells(rows: Iterator[Row], decimal: str | None = ".", delimiter: str = "\t") -> Delimited:
    """Cells are stripped. A sheet gives every row at its full width, the blank ones too."""
    rows, first_rows, cells = (row for row in rows if any(row.cells)), [], 0
    for row in rows:
        first_rows.append(row)
        cells += len(row.cells)
        if cells > _FIRST_CELLS and len(first_rows) >= _FEWEST_ROWS:
            break
    if not first_rows:
        raise FileError(None, "the file is empty")
    is_whole = cells <= _FIRST_CELLS or len(first_rows) < _FEWEST_ROWS
    decimal = decimal or find_decimal_mark(first_rows, delimiter)
    return Delimited(delimiter, decimal, first_rows, rows, is_whole)
