"""What the examples' data files and results have in common."""

import sys
from collections.abc import Iterable

import g03
from g03._common.notes import FileError
from g03._files.fortran import MOST_VALUES, ListReader
from g03._kernel.arguments import Reals

NOISY_RETURN = -1  # IFAIL on entry: print the message, and come back


def check_size(reader: ListReader, rows: int, width: int) -> None:
    if rows * width > MOST_VALUES:
        raise FileError(
            reader.line_number, f"{rows} x {width} values are past the limit of {MOST_VALUES:,}"
        )


def warn_of_surplus(reader: ListReader, name: str, sizes: str) -> None:
    if reader.drops_a_number():
        print(
            f"g03: warning: line {reader.line_number}: {name} is complete before the numbers "
            f"end, and the rest is ignored. Check {sizes}.",
            file=sys.stderr,
        )


def print_heading(routine: str) -> None:
    print(f" {routine.upper()} Example Program Results\n", flush=True)


def print_fields(fields: Iterable[str], per_line: int, margin: int = 2) -> None:
    texts = list(fields)
    for first in range(0, len(texts), per_line):
        print(" " * margin + "".join(texts[first : first + per_line]))


def print_matrix(title: str, a: Reals) -> None:
    rows, columns = a.shape
    g03.x04caf("G", " ", rows, columns, a, rows, title, NOISY_RETURN)
