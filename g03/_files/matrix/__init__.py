"""A covariance or correlation matrix in a file, found by what it is wherever it stands."""

from dataclasses import replace

from g03._common.notes import FileError
from g03._data.blocks import Matrix
from g03._files.delimited import Grid, Row
from g03._files.matrix.evidence import MOST_TABLES, resembles_a_matrix
from g03._files.matrix.lines import Line, despite_stars, parse
from g03._files.matrix.printing import as_one_table, rows_among, tables
from g03._files.matrix.search import Reading, read_table

_SAMPLE = 60  # rows; a longer file is searched only if those at an end resemble a matrix


def _lines(rows: list[Row], file: Grid, notes: list[str]) -> tuple[list[Line], bool]:
    """With whether spaces divide the cells."""
    rows, delimiter, decimal = despite_stars(rows, file.delimiter, file.notation.decimal or ".")
    is_spaced = delimiter == " "
    return as_one_table(parse(rows, decimal, is_spaced), is_spaced, notes), is_spaced


def _is_worth_searching(file: Grid) -> bool:
    rows = file.first_rows
    if file.is_whole and len(rows) <= _SAMPLE:
        return True
    for sample in [rows[:_SAMPLE], rows[-_SAMPLE:]][: 1 + file.is_whole]:
        lines, is_spaced = _lines(sample, file, [])
        if resembles_a_matrix(lines, is_spaced, len(rows)):
            return True
    return False


def _best_reading(lines: list[Line], is_spaced: bool) -> Reading:
    rows = rows_among(lines)
    if not rows:
        raise FileError(None, "there are no rows of numbers")
    parts = list(tables(rows))
    if 1 < len(parts) <= MOST_TABLES:
        # Only a table as large as any may be the matrix: a repeated label may have cut it in two.
        largest = max(
            len(line.values) for line in rows if not line.entries.errors or line is rows[0]
        )
        failure = None
        for part in parts:
            try:
                reading = read_table(lines, part, is_spaced)
            except FileError as error:
                if resembles_a_matrix(part, is_spaced, len(part)):
                    failure = error
                    break
                continue
            if reading.is_sure and max(len(line.values) for line in part) >= largest - 1:
                return reading
        try:
            return read_table(lines, rows, is_spaced)
        except FileError as error:
            raise failure or error from None
    return read_table(lines, rows, is_spaced)


def find_matrix(file: Grid, insist: bool) -> Matrix | None:
    """None if the file holds observations, which is an error if the caller must `insist`.

    A damaged matrix is always an error, which names the line at fault.
    """
    if not (insist or _is_worth_searching(file)):
        return None
    file.read_all()
    notes = list[str]()
    lines, is_spaced = _lines(file.first_rows, file, notes)
    try:
        reading = _best_reading(lines, is_spaced)
    except FileError as error:
        length = sum(len(line.values) > 0 for line in lines)
        ends = lines[:_SAMPLE], lines[-_SAMPLE:]
        if insist:
            raise
        if any(resembles_a_matrix(end, is_spaced, length) for end in ends):
            remedy = "This looks like a damaged matrix. If it is not one, give --observations."
            raise FileError(None, f"{str(error).rstrip('.')}. {remedy}") from None
        return None
    if not (insist or reading.is_likely):
        return None
    for line, cells in file.first_rows if file.notation.decimal is None else ():
        for cell in cells:
            file.notation.mark_for(cell, line)  # which refuses a number that may have either
    return replace(reading.matrix, notes=notes + reading.matrix.notes)
