"""An Excel workbook as rows of cells, so that it is read by the rules for a delimited file."""

import contextlib
import io
import itertools
from collections.abc import Iterator
from typing import Any

from g03._common.words import listed
from g03._data.cells import Row, is_number
from g03._files.delimited import Delimited, from_cells
from g03._files.library import library, reading
from g03._files.text import FileError, quoted

_KIND = "an Excel workbook"
_BATCH = 200  # rows
_MOST_ROWS = 2**20  # Excel's own limit


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, bool):
        return str(value).upper()
    if cell.data_type == "e":
        return "#N/A"
    return "" if value is None else str(value).strip()


def _batches(sheet: Any) -> Iterator[list[list[str]]]:
    sheet.reset_dimensions()  # some programs declare too small a size, which would lose rows
    with contextlib.closing(sheet.iter_rows()) as rows:
        while True:
            with reading(_KIND):
                batch = [[*map(_text, row)] for row in itertools.islice(rows, _BATCH)]
            if not batch:
                return
            yield batch


def _rows(sheet: Any) -> Iterator[Row]:
    """A row's empty cells at the end are not stored, so it is filled out to the width so far."""
    width, number = 0, itertools.count(1)
    for done, batch in enumerate(_batches(sheet)):
        # A damaged row number stands for any number of blank rows before it.
        if done * _BATCH + len(batch) > _MOST_ROWS:
            raise FileError(None, f"this workbook is damaged: a sheet has over {_MOST_ROWS:,} rows")
        for cells in batch:
            while cells and not cells[-1]:
                cells.pop()
        width = max(width, *map(len, batch))
        for cells in batch:
            yield Row(next(number), cells + [""] * (width - len(cells)))


def _has_numbers(sheet: Any) -> bool:
    """Whether it starts with a table: a cover sheet may hold a date or a count."""
    rows = itertools.islice(_rows(sheet), _BATCH)
    return sum(any(map(is_number, row.cells)) and sum(map(bool, row.cells)) > 1 for row in rows) > 1


def _check_formulas(openpyxl: Any, stream: Any, title: str, file: Delimited) -> None:
    """A program that writes formulas may store no results, and those cells would pass for gaps."""
    rows = {row.line: row.cells for row in [*file.first_rows, *file.blanks] if row.line <= _BATCH}
    if all(map(all, rows.values())) and not file.blanks:
        return
    with reading(_KIND):
        formulas = openpyxl.load_workbook(stream, read_only=True)[title]
        cells = [cell for row in formulas.iter_rows(max_row=_BATCH) for cell in row]
        empty = [
            cell.coordinate
            for cell in cells
            if cell.data_type == "f" and not any(rows.get(cell.row, [])[cell.column - 1 :][:1])
        ]
    if empty:
        file.notes.append(
            f"The formulas in {listed(empty, 5)} have no stored result, and were read as missing. "
            "If they should have one, open the workbook in a spreadsheet program and save it."
        )


def open_workbook(path: str) -> Delimited:
    openpyxl = library("openpyxl", _KIND)
    # Given a path, openpyxl would judge the file by its name. Compressed, it is small to hold.
    with open(path, "rb") as source:
        stream = io.BytesIO(source.read())
    with reading(_KIND):
        sheets = openpyxl.load_workbook(stream, read_only=True, data_only=True).worksheets
    shown = [sheet for sheet in sheets if sheet.sheet_state == "visible"]
    filled = (sheet for sheet in shown if any(any(row.cells) for row in _rows(sheet)))
    sheet = next(filter(_has_numbers, shown), None) or next(filled, None)
    if sheet is None:
        raise FileError(None, "the workbook is empty")
    file = from_cells(_rows(sheet))
    others = [quoted(other.title) for other in sheets if other is not sheet]
    unread = f", and not {listed(others, 20)}" if others else ""
    file.notes.append(f"Read the sheet {quoted(sheet.title)}{unread}.")
    _check_formulas(openpyxl, stream, sheet.title, file)
    return file
