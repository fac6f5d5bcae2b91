"""`g03 run`: a data file laid out as NAG's example in, and NAG's results layout out."""

import argparse
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

import g03
from g03._arguments import Integers, Reals
from g03._estimators import ENOUGH_WORKSPACE, Estimates
from g03._files.fortran import MOST_VALUES, ListReader, e_format, f_format
from g03._files.text import FileError, numbered_lines

ROUTINES = ("g03caf", "g03caf_gls", "g03caf_minres", "g03caf_rao")
_WITH_RESULTS = (0, 6, 7)


@dataclass
class Problem:
    matrix: str
    weight: str
    n: int
    m: int
    nvar: int
    nfac: int
    x: Reals
    wt: Reals | None
    isx: Integers
    iop: Integers


def _element(row: int, m: int, col: int) -> str:
    return f"X({row + 1},{col + 1})" if col < m else f"WT({row + 1})"


def read_problem(lines: Iterator[tuple[int, str]]) -> Problem:
    reader = ListReader(lines)
    reader.skip_line("a heading")
    matrix, weight = reader.character("MATRIX", "DSC"), reader.character("WEIGHT", "UW")
    n, m, nvar, nfac = map(reader.integer, ("N", "M", "NVAR", "NFAC"))
    is_matrix = matrix[:1].upper() == "C"
    weighted = matrix[:1].upper() in ("D", "S") and weight[:1].upper() == "W"
    rows, width = m if is_matrix else n, m + weighted
    if rows < 1 or m < 1 or matrix[:1].upper() not in ("D", "S", "C"):
        # The rest cannot be laid out, and the routine will say what is wrong with this line.
        nothing = np.zeros(5, dtype=np.int64)
        return Problem(matrix, weight, n, m, nvar, nfac, np.empty((0, 0)), None, nothing, nothing)
    if rows * width > MOST_VALUES:
        raise FileError(
            reader.line_number, f"{rows} x {width} values are past the limit of {MOST_VALUES:,}"
        )

    reader.begin_statement()
    table = np.empty((rows, width))
    for row in range(rows):
        # A matrix's lower triangle is not referenced, so it may be left as null values.
        table[row] = reader.reals(width, partial(_element, row, m), row if is_matrix else 0)
    if reader.drops_a_number():
        print(
            f"g03: warning: line {reader.line_number}: X is complete before the end of the line, "
            "and the rest is ignored. Check N, M and WEIGHT.",
            file=sys.stderr,
        )
    reader.begin_statement()
    isx = reader.integers(m, lambda j: f"ISX({j + 1})")
    reader.begin_statement()
    iop = reader.integers(5, lambda j: f"IOP({j + 1})")
    wt = table[:, m] if weighted else None
    return Problem(matrix, weight, n, m, nvar, nfac, table[:, :m], wt, isx, iop)


def _print_fields(fields: Iterable[str], per_line: int) -> None:
    texts = list(fields)
    for first in range(0, len(texts), per_line):
        print("  " + "".join(texts[first : first + per_line]))


def _print_reals(values: Iterable[float]) -> None:
    _print_fields((f_format(value, 8, 3) for value in values), 9)


def print_results(out: Estimates) -> None:
    print("  Eigenvalues\n")
    _print_fields((e_format(value, 12, 4) for value in out.e), 6)
    print()
    labels = ("Test Statistic", "df", "Significance level")
    for label, value in zip(labels, out.stat[1:], strict=True):
        print(f"{label:>19} = {f_format(value, 6, 3).lstrip():>6}")
    print("\n  Residuals\n")
    for j in range(1, len(out.e)):
        _print_reals(out.res[j * (j - 1) // 2 :][:j])
    print("\n  Loadings, Communalities and PSI\n")
    for loadings, com, psi in zip(out.fl, out.com, out.psi, strict=True):
        _print_reals([*loadings, com, psi])


def execute(options: argparse.Namespace) -> int:
    given = read_problem(numbered_lines(options.file))
    out = Estimates.empty(given.nvar, given.nfac)
    print(f" {options.routine.upper()} Example Program Results\n", flush=True)
    ifail = getattr(g03, options.routine)(
        *(given.matrix, given.weight, given.n, given.m, given.x, len(given.x), given.nvar),
        *(given.isx, given.nfac, given.wt, *out, given.nvar, given.iop),
        *(None, None, ENOUGH_WORKSPACE, -1),
    )
    if ifail in _WITH_RESULTS:
        print_results(out)
    return int(ifail != 0)


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "run",
        help="run a routine on a data file laid out as NAG's example",
        description="Reads a heading; MATRIX WEIGHT N M NVAR NFAC; X by rows, each followed by its "
        "weight if WEIGHT is W; ISX; and IOP. Prints the results as NAG's example program does.",
        epilog="example: g03 run g03caf examples/g03cafe.d",
    )
    parser.add_argument("routine", type=str.lower, choices=ROUTINES)
    parser.add_argument("file", help="the data file, or - for standard input")
    parser.set_defaults(execute=execute)
