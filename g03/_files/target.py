"""The file of `--target`: a row for each variable, with or without its name and a header."""

from collections.abc import Sequence
from typing import Any

from g03._common.notes import FileError, Notes
from g03._common.words import listed, quoted
from g03._data.cells import Notation, is_text, to_number
from g03._files.delimited import Grid, Row
from g03._files.opening import Conventions, cells_in


def _rows(path: str, encoding: str | None) -> tuple[list[Row], Notation]:
    """A row of empty cells counts: its variable is free on every factor."""
    with cells_in(path, Conventions(encoding=encoding), Notes()) as grid:
        if not isinstance(grid, Grid):
            raise FileError(None, "a target must be delimited text or a workbook")
        grid.read_all()
    return sorted(
        grid.first_rows + [row for row in grid.blanks if len(row.cells) > 1]
    ), grid.notation


def _by_name(rows: Sequence[Row], names: Sequence[str]) -> list[Row]:
    found: dict[str, Row] = {}
    for line, (name, *cells) in rows:
        if name in found and name in names:
            raise FileError(line, f"{quoted(name)} has two rows")
        found[name] = Row(line, cells)
    if absent := [name for name in names if name not in found]:
        raise FileError(None, f"there is no row for {listed(absent, 10)}")
    return [found[name] for name in names]


def read_target(
    path: str, variables: Sequence[Any], k: int, encoding: str | None
) -> list[list[float]]:
    """In the order of `variables`, with NaN for an empty cell or a word for missing."""
    rows, notation = _rows(path, encoding)
    names = list(map(str, variables))
    if any(is_text(row.cells[0]) for row in rows[1:]) or (
        len(rows[-1].cells) == k + 1 and rows[-1].cells[0] in names
    ):
        rows = _by_name(rows, names)
    elif any(map(is_text, rows[0].cells)):
        del rows[0]
    if len(rows) != len(names):
        raise FileError(None, f"expected a row for each of {len(names)} variables, not {len(rows)}")
    for line, cells in rows:
        if len(cells) != k:
            raise FileError(line, f"expected a cell for each of {k} factors, not {len(cells)}")
    return [
        [to_number(cell, notation.mark_for(cell, line), line, "the target") for cell in cells]
        for line, cells in rows
    ]
