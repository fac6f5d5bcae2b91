"""The file of `--target`: a row for each variable, with or without its name and a header."""

from collections.abc import Sequence
from typing import Any

from g03._cli.reading import regular_file
from g03._common.words import listed
from g03._data.cells import Row, is_text, to_number
from g03._files.codes import Codes
from g03._files.delimited import Delimited, open_delimited
from g03._files.formats import open_format
from g03._files.text import FileError, quoted


def _rows(path: str, encoding: str | None) -> tuple[list[Row], str]:
    """With the decimal mark. A row of empty cells counts: its variable is free on every factor."""
    with regular_file(path) as regular:
        file = open_format(regular, Codes()) or open_delimited(regular, encoding=encoding)
        if not isinstance(file, Delimited):
            raise FileError(None, "a target must be delimited text or a workbook")
        file.read_all()
    rows = sorted(file.first_rows + [row for row in file.blanks if len(row.cells) > 1])
    return rows, file.decimal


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
    rows, decimal = _rows(path, encoding)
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
        [to_number(cell, decimal, line, "the target", grouping=False) for cell in cells]
        for line, cells in rows
    ]
