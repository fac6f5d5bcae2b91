"""Delimited text as a grid of cells, by the conventions that its first lines show."""

import csv
import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from g03._common.notes import FileError
from g03._data.cells import Notation, decimal_mark, is_missing, is_number, signed
from g03._files.text import Lines

MOST_COLUMNS = 100_000
DELIMITERS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "space": " "}

_MOST_LINES_IN_A_CELL = 100
_SPACED_CELL = re.compile(r'"((?:[^"]|"")*)"(?!\S)|([^ \t]+)')

# The delimiter is judged from this much of the file.
_FIRST_LINES, _FIRST_CHARACTERS = 200, 2**21
# And the layout from this much, which holds a header and the rows that columns are judged by.
_FIRST_CELLS, _FEWEST_ROWS = 100_000, 20
_TALL = 500  # with more rows, a quarter of those cells is enough


class Row(NamedTuple):
    line: int
    cells: list[str]


def filled_length(cells: Sequence[str]) -> int:
    """The length without the empty cells at the end."""
    return next((i for i in range(len(cells), 0, -1) if cells[i - 1]), 0)


def is_comment(row: Row) -> bool:
    return row.cells[0].startswith("#") and not is_missing(row.cells[0])


def _split(text: str, delimiter: str) -> list[str] | None:
    """None if a quotation is still open at the end."""
    if delimiter == " ":
        return [bare or inside.replace('""', '"') for inside, bare in _SPACED_CELL.findall(text)]
    if '"' not in text:
        return text.split(delimiter)
    # The sentinel comes back as a cell of its own unless a quotation swallows it.
    reader = csv.reader([text + delimiter + "end"], delimiter=delimiter, skipinitialspace=True)
    *cells, sentinel = next(reader)
    return cells if sentinel == "end" else None


def split_rows(lines: Iterable[tuple[int, str]], delimiter: str) -> Iterator[Row]:
    """Never reads beyond the row that it gives."""
    remaining = iter(lines)
    for line, text in remaining:
        if text.count(delimiter) >= MOST_COLUMNS and (
            len(text.split(None if delimiter == " " else delimiter, MOST_COLUMNS)) > MOST_COLUMNS
        ):
            raise FileError(line, f"there are more columns than the limit of {MOST_COLUMNS:,}")
        try:
            for _ in range(_MOST_LINES_IN_A_CELL):
                if (cells := _split(text, delimiter)) is not None:
                    break
                text += "\n" + next(remaining)[1]
            if cells is None:
                raise StopIteration
        except StopIteration:
            raise FileError(line, "a quotation mark opens here and is not closed") from None
        except csv.Error:
            raise FileError(line, "a quoted cell that starts here is too long") from None
        yield Row(line, list(map(str.strip, cells)))


def _records(lines: Sequence[tuple[int, str]]) -> Iterator[str]:
    """Lines that are not blank, joined where a quotation spans a few of them."""
    texts, i = [text for _, text in lines if text.strip()], 0
    is_odd = [text.count('"') % 2 for text in texts]
    while i < len(texts):
        end = is_odd.index(1, i + 1) + 1 if is_odd[i] and 1 in is_odd[i + 1 : i + 6] else i + 1
        yield " ".join(texts[i:end])[:5000]
        i = end


class _Merit(NamedTuple):
    digits: int
    """In cells that are numbers."""
    rows_of_numbers: int
    even_rows: int
    length: int


def _merit(sample: list[str], delimiter: str) -> _Merit:
    rows = [cells for text in sample if len(cells := _split(text, delimiter) or []) > 1]
    numbers = [list(filter(is_number, (signed(c.strip()) for c in cells))) for cells in rows]
    digits = sum(map(str.isdigit, "".join(map("".join, numbers))))
    length, even_rows = (Counter(map(len, rows)).most_common(1) or [(0, 0)])[0]
    return _Merit(digits, sum(len(cells) > 1 for cells in numbers), even_rows, length)


def find_delimiter(lines: Sequence[tuple[int, str]]) -> str:
    """The one that puts most digits into cells that are numbers, and then gives rows one length."""
    sample = list(_records(lines))[-40:]
    merits = {delimiter: _merit(sample, delimiter) for delimiter in DELIMITERS.values()}
    most_even = max(merit.even_rows for merit in merits.values())
    most_numeric = max(merit.rows_of_numbers for merit in merits.values())
    if 3 * most_numeric < most_even:  # the cells are words
        even = [d for d, merit in merits.items() if merit.even_rows >= 0.8 * most_even]
        return max(even, key=lambda d: (d != " ", merits[d].length))
    best_rows = most_even, most_numeric
    most_digits = max(merit.digits for merit in merits.values())
    close = [
        delimiter
        for delimiter, merit in merits.items()
        if merit.digits >= 0.8 * most_digits
        # These are never part of a number, so spaces can gain only the digits of labels.
        or (delimiter in "\t;|" and (merit.even_rows, merit.rows_of_numbers) == best_rows)
    ]
    return max(close, key=lambda d: merits[d].even_rows)


class Grid:
    """The first rows of some cells, and a way to the rest."""

    def __init__(self, rows: Iterator[Row], delimiter: str, lines: Lines | None = None) -> None:
        self.delimiter, self.lines, self._rest = delimiter, lines, rows
        self.notation = Notation(doubts_points=delimiter == ";")
        self.first_rows: list[Row] = []
        """None of these is blank."""
        self.blanks: list[Row] = []
        """The blank rows among the first."""
        self.is_whole = self._read_first()
        """Whether there are no later rows."""

    def _keep(self, row: Row) -> None:
        (self.first_rows if any(row.cells) else self.blanks).append(row)

    def _read_first(self) -> bool:
        cells = 0
        for row in self._rest:
            self._keep(row)
            cells += len(row.cells)
            count = len(self.first_rows)
            if count >= _FEWEST_ROWS and cells > _FIRST_CELLS // (4 if count > _TALL else 1):
                return False
        return True

    def read_all(self) -> None:
        for row in self._rest:
            self._keep(row)
        self.is_whole = True

    def rows_from(self, line: int) -> tuple[Iterator[Row], Lines]:
        """Every row of a file from that line on, afresh, and the lines that they are read from."""
        assert self.lines
        lines = self.lines.again_from(line)
        return split_rows(lines, self.delimiter), lines


def open_text(
    path: str, delimiter: str | None = None, decimal: str | None = None, encoding: str | None = None
) -> Grid:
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

    grid = Grid(split_rows(itertools.chain(first, lines), delimiter), delimiter, lines)
    if not grid.first_rows:
        raise FileError(None, "the file is empty")
    cells = (cell for row in grid.first_rows for cell in row.cells)
    grid.notation.decimal, grid.notation.is_given = decimal or decimal_mark(cells), bool(decimal)
    return grid
