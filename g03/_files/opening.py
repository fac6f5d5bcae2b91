"""A user's file, known by its first bytes, as a matrix or as a table of observations."""

import contextlib
import os
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field

from g03._common.notes import FileError, Notes
from g03._data.blocks import Matrix
from g03._data.cells import Vocabulary
from g03._data.table import Stored, Table, TypedTable, distinct_names
from g03._files.delimited import Grid, Row, open_text
from g03._files.grid import GridTable
from g03._files.library import Typed
from g03._files.matrix import find_matrix
from g03._files.parquet import open_parquet
from g03._files.spss_stata import open_spss, open_stata
from g03._files.text import GUESSED_ENCODING

_SPSS = re.compile(rb"\$FL[23]@\(#\)")
_STATA = re.compile(rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01\x00")
_PARQUET = re.compile(rb"PAR1[\x00-\x08\x15-\x1f]")
_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MOST_BESIDE = 15  # rows or columns of other statistics, stored with a matrix


@dataclass(frozen=True)
class Conventions:
    """What the user has said of a file. None leaves it to be found."""

    vocabulary: Vocabulary = field(default_factory=Vocabulary)
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    has_header: bool | None = None
    rows: range | None = None
    is_matrix: bool | None = None


@contextlib.contextmanager
def cells_in(path: str, given: Conventions, notes: Notes) -> Iterator[Grid | Typed]:
    """A pipe is first copied, since its format, a late column and the scores each need a look."""
    with contextlib.ExitStack() as stack:

        def scratch() -> str:
            # Windows cannot open a NamedTemporaryFile again, nor delete a file that is open.
            return stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))

        if path == "-" or not (os.path.isfile(path) or os.path.isdir(path)):
            source = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
            with open(path := os.path.join(scratch(), "input"), "wb") as copy:
                shutil.copyfileobj(source, copy)
        start = b""
        if os.path.isfile(path):
            with open(path, "rb") as stream:
                start = stream.read(100)
        _check_format(start, given)

        if start.startswith(_ZIP):
            from g03._files.workbook import open_workbook  # whose imports a CSV file would feel

            yield open_workbook(path, given.sheet, given.decimal, notes, scratch())
        elif os.path.isdir(path) or _PARQUET.match(start):
            yield open_parquet(path)
        elif _SPSS.match(start):
            yield open_spss(path, given.encoding, notes)
        elif _STATA.match(start):
            yield open_stata(path, given.encoding, notes)
        else:
            grid = open_text(path, given.delimiter, given.decimal, given.encoding)
            if grid.lines and grid.lines.is_windows_1252:
                notes.add(GUESSED_ENCODING)
            yield grid


def _check_format(start: bytes, given: Conventions) -> None:
    if start.startswith(_OLD_OFFICE):
        raise FileError(
            None,
            "this is an old Excel workbook (.xls), or one with a password. "
            "Save it as .xlsx without a password, or as CSV.",
        )
    if start.startswith(_ZIP) and b"opendocument" in start:
        raise FileError(None, "this is an OpenDocument file. Save it as .xlsx or CSV.")
    if given.sheet is not None and not start.startswith(_ZIP):
        raise FileError(None, "--sheet is for a workbook, and this is none")


def _as_printed(file: Typed, insist: bool) -> Grid | None:
    """With the labels first and the names on line 0, unless it is far from square."""
    width = len(file.headings)
    if not (width and file.length) or file.length > width + _MOST_BESIDE:
        return None
    batches = list(file.batches(range(width), file.length))
    is_number = [cells.stored is Stored.NUMBERS for cells in batches[0]] if batches else []
    if not is_number or (not insist and sum(is_number) > file.length + _MOST_BESIDE):
        return None
    order = sorted(range(width), key=lambda j: is_number[j] and j not in file.row_names)
    rows = [[file.headings[j] for j in order]]
    for batch in batches:
        rows += map(list, zip(*(batch[j].texts() for j in order), strict=True))
    return Grid(map(Row, range(len(rows)), rows), "\t")


def contents_of(file: Grid | Typed, given: Conventions, notes: Notes) -> Matrix | Table:
    if given.is_matrix is not False:
        insist = bool(given.is_matrix)
        grid = file if isinstance(file, Grid) else _as_printed(file, insist)
        if grid and (matrix := find_matrix(grid, insist)):
            return matrix
        if insist:
            raise FileError(None, "this file holds observations, and no matrix")
    if given.rows is not None:
        last = "the end" if given.rows.stop == sys.maxsize else given.rows.stop - 1
        noun = "lines" if isinstance(file, Grid) else "rows"
        notes.add(f"Read only {noun} {given.rows.start} to {last}, as --rows says.")
    if isinstance(file, Grid):
        return GridTable(file, given.vocabulary, notes, given.has_header, given.rows)
    names = distinct_names(file.headings)
    table = TypedTable(
        names, file.batches, given.vocabulary, notes, decimal=given.decimal, rows=given.rows
    )
    table.row_names, table.own_weights = file.row_names, file.weights
    table.value_labels = file.value_labels
    return table
