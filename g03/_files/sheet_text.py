"""Saves a sheet as tab-separated text. It runs as a program of its own, and uses nothing of g03.

python-calamine ends the whole process when memory runs out, as a damaged workbook can make it do.
Its argument is JSON: the workbook, the sheet, the file to write, the decimal mark, and for each row
that empty ones were cut out above, how many those were.
"""

import contextlib
import json
import sys
from typing import Any

MOST_MEMORY = 1800 * 2**20
# A spreadsheet shows and saves 15 digits, which are also quick to write. A larger number keeps all.
_LONG = 1e15


def _limit_memory() -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):  # not every system has the limit
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_AS)
        if soft == resource.RLIM_INFINITY or soft > MOST_MEMORY:
            resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, hard))


def _text(value: Any, decimal: str) -> str:
    """Only text is quoted. A row stays on one line, so that the two have the same number."""
    if isinstance(value, float):
        return f"{value:.15g}".replace(".", decimal) if abs(value) < _LONG else f"{value:.0f}"
    if isinstance(value, str):
        one_line = " ".join(value.replace("\0", "").splitlines())
        return '"' + one_line.replace('"', '""') + '"' if one_line else ""
    return str(value).upper()


def save(workbook: str, sheet: str, path: str, decimal: str, cuts: dict[str, int]) -> None:
    from python_calamine import CalamineWorkbook

    with open(workbook, "rb") as stream:  # given a path, it would judge the file by its name
        cells = CalamineWorkbook.from_filelike(stream).get_sheet_by_name(sheet)
    if cells.start is None:
        raise ValueError("the sheet has no cells")
    margin = "\t" * cells.start[1]  # the empty rows above are given, but not the columns
    is_point = decimal == "."
    with open(path, "w", encoding="utf-8", errors="replace", newline="") as out:
        for number, row in enumerate(cells.iter_rows(), 1):
            out.write("\n" * cuts.get(str(number), 0))
            texts = [  # the first case is the usual one, and saves a call
                f"{v:.15g}"
                if is_point and type(v) is float and -_LONG < v < _LONG
                else _text(v, decimal)
                for v in row
            ]
            out.write(margin + "\t".join(texts) + "\n")


if __name__ == "__main__":
    _limit_memory()
    try:
        save(**json.loads(sys.argv[1]))
    except BaseException as error:  # a panic in the library is no Exception
        sys.exit(str(error) or type(error).__name__)
