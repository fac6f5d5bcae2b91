"""A delimited file as a covariance or correlation matrix, whole or as either triangle."""

import itertools
import re
from typing import NamedTuple

import numpy as np

from g03._data.checks import symmetric
from g03._data.files.cells import Row, is_number, is_text, to_number
from g03._data.files.delimited import Delimited
from g03._data.files.table import counts_up
from g03._data.files.text import FileError, quoted
from g03._kernel.arguments import Reals


class Matrix(NamedTuple):
    names: list[str] | None
    values: Reals


class _Line(NamedTuple):
    number: int
    label: str
    cells: list[str]  # those that are numbers


def _parse(row: Row) -> _Line:
    labels = list(itertools.takewhile(lambda cell: not is_number(cell), row.cells))
    rest = row.cells[len(labels) :]
    if stray := next(filter(is_text, rest), None):
        raise FileError(row.line, f"expected a number in the matrix, but found {quoted(stray)}")
    return _Line(row.line, " ".join(filter(is_text, labels)), list(filter(is_number, rest)))


def _is_heading(row: Row) -> bool:
    return not any(map(is_number, row.cells)) or is_text([*filter(None, row.cells)][-1])


def _without_remarks(rows: list[Row]) -> list[Row]:
    """Takes off a last column of text, if every row of numbers has one."""
    numeric = [cells for _, cells in rows if sum(map(is_number, cells)) > 1]
    if not (numeric and all(is_text(cells[-1]) for cells in numeric)):
        return rows
    return [Row(line, cells[:-1]) for line, cells in rows if any(cells[:-1])]


def _first_line(rows: list[Row]) -> int:
    """Titles may hold numbers too, so the last row says how far up the matrix should reach."""
    counts = [0 if _is_heading(row) else sum(map(is_number, row.cells)) for row in rows]
    if not any(counts):
        raise FileError(None, "there are no rows of numbers")
    first = next(i for i, count in enumerate(counts) if count)
    top = len(rows) - max(counts)
    titles = rows[first : max(top, first)]
    if all(
        is_text(row.cells[0]) and sum(map(is_number, row.cells)) < 3
        for row in titles
        if not _is_heading(row)
    ):
        first = max(first, top)
    return first


def _shapes(p: int) -> list[list[int]]:
    """The counts of numbers by row: whole, the lower triangle, and the upper."""
    return [[p] * p, list(range(1, p + 1)), list(range(p, 0, -1))]


def _fits(lines: list[_Line]) -> bool:
    return len(lines) > 1 and [len(line.cells) for line in lines] in _shapes(len(lines))


def _without_numbering(lines: list[_Line]) -> tuple[list[_Line], list[str]]:
    """Takes off a header and row labels that are numbers, where that leaves a matrix."""
    for skip in (0, 1):
        body, header = lines[skip:], lines[0].cells if skip else []
        if not counts_up(header):
            continue
        if len(body) > 1 and counts_up([line.cells[0] if line.cells else "" for line in body]):
            unnumbered = [_Line(n, label or cells[0], cells[1:]) for n, label, cells in body]
            if _fits(unnumbered):
                return unnumbered, header
        if _fits(body):
            return body, header
    return lines, []


def _misshapen(lines: list[_Line]) -> FileError:
    counts = [len(line.cells) for line in lines]
    shape = min(_shapes(len(lines)), key=lambda s: np.abs(np.subtract(s, counts)).sum())
    line, wanted = next(
        ((line, n) for line, n in zip(lines, shape, strict=True) if len(line.cells) != n),
        (lines[0], 2),
    )
    return FileError(
        line.number,
        f"expected {wanted} numbers, as there are {len(lines)} rows, but found "
        f"{len(line.cells)}. Give the whole matrix or one triangle, with its diagonal.",
    )


def read_matrix(file: Delimited) -> Matrix:
    file.read_all()
    rows = _without_remarks(file.first_rows)
    start = _first_line(rows)
    lines, header = _without_numbering([_parse(row) for row in rows[start:]])
    if not _fits(lines):
        raise _misshapen(lines)

    p, is_upper = len(lines), len(lines[-1].cells) == 1
    values = np.full((p, p), np.nan)
    for i, (number, _, cells) in enumerate(lines):
        first = i if is_upper else 0
        numbers = [to_number(cell, file.decimal, number, "the matrix") for cell in cells]
        values[i, first : first + len(cells)] = numbers
    is_triangle = bool(np.isnan(values).any())
    values = np.where(np.isnan(values), values.T, values)
    if is_triangle and np.abs(values).max() < 1 and np.linalg.eigvalsh(values)[0] < -1e-9:
        raise FileError(lines[0].number, "this triangle seems to lack its diagonal. Add it.")
    try:
        values = symmetric("the matrix", values)
    except ValueError:
        i, j = divmod(int(np.argmax(np.abs(values / 2 - values.T / 2))), p)
        raise FileError(
            lines[j].number,
            f"the matrix is not symmetric: row {j + 1}, column {i + 1} is {values[j, i]:g}, but "
            f"row {i + 1}, column {j + 1} is {values[i, j]:g}",
        ) from None

    header = header or [cell for cell in rows[start - 1].cells if cell and start > 0]
    labels = [line.label for line in lines]
    return Matrix(
        labels if all(labels) else header[-p:] if len(header) in (p, p + 1) else None, values
    )


def _resembles_a_matrix(rows: list[list[str]], decimal: str) -> bool:
    """For rows of numbers: a staircase, a symmetric corner, or a 1 in each row of fractions."""
    counts = [len(row) for row in rows]
    steps = [b - a for a, b in itertools.pairwise(counts)]
    if max(steps.count(1), steps.count(-1)) >= max(3, 0.6 * len(steps)):
        return True
    if len(rows) < 3 or not any(decimal in cell for row in rows[:9] for cell in row):
        return False
    corner = [row[:3] for row in rows[:3]]
    if len(set(corner[0])) == 3 and [list(cells) for cells in zip(*corner, strict=False)] == corner:
        return True
    fractions = all(re.fullmatch(r"[-+\u2212]?(0?[.,].*|0|1|1[.,]0*)", c) for r in rows for c in r)
    return fractions and sum(any(c.startswith("1") for c in row) for row in rows) >= len(rows) - 1


def holds_a_matrix(file: Delimited) -> bool:
    """Whether the file is a matrix, even a damaged one, and not observations."""
    rows = [cells for _, row in file.first_rows if (cells := list(filter(is_number, row)))]
    if len(rows) > max(map(len, rows), default=0) + 4:
        return False
    if _resembles_a_matrix(rows, file.decimal):
        return True
    try:
        return file.is_whole and bool(read_matrix(file))
    except FileError:
        return False
