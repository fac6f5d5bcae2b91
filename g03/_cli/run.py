"""`g03 run`: a data file laid out as NAG's example in, and NAG's results layout out.

Each routine's function reads the rest of the file, prints the results and returns IFAIL.
"""

import argparse
import sys
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

import g03
from g03._common.notes import FileError
from g03._files.fortran import MOST_VALUES, ListReader, e_format, f_format
from g03._files.text import Lines
from g03._kernel.arguments import Integers, Reals
from g03._kernel.host import lib
from g03._routines.estimators import ENOUGH_WORKSPACE, Estimates

_WITH_ESTIMATES, _WITH_ROTATION = (0, 6, 7), (0, 3)  # IFAIL on exit
_NOISY_RETURN = -1  # IFAIL on entry: print the message, and come back


def _check_size(reader: ListReader, rows: int, width: int) -> None:
    if rows * width > MOST_VALUES:
        raise FileError(
            reader.line_number, f"{rows} x {width} values are past the limit of {MOST_VALUES:,}"
        )


def _warn_of_surplus(reader: ListReader, name: str, sizes: str) -> None:
    if reader.drops_a_number():
        print(
            f"g03: warning: line {reader.line_number}: {name} is complete before the numbers "
            f"end, and the rest is ignored. Check {sizes}.",
            file=sys.stderr,
        )


def _print_heading(routine: str) -> None:
    print(f" {routine.upper()} Example Program Results\n", flush=True)


def _print_fields(fields: Iterable[str], per_line: int, margin: int = 2) -> None:
    texts = list(fields)
    for first in range(0, len(texts), per_line):
        print(" " * margin + "".join(texts[first : first + per_line]))


def _print_matrix(title: str, a: Reals) -> None:
    rows, columns = a.shape
    g03.x04caf("G", " ", rows, columns, a, rows, title, _NOISY_RETURN)


@dataclass
class Problem:
    """G03CAF's input, but for NVAR and NFAC."""

    matrix: str
    weight: str
    n: int
    m: int
    x: Reals = field(default_factory=lambda: np.empty((0, 0)))
    wt: Reals | None = None
    isx: Integers = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    iop: Integers = field(default_factory=lambda: np.zeros(5, dtype=np.int64))

    @classmethod
    def read_start(cls, reader: ListReader) -> "Problem":
        matrix, weight = reader.character("MATRIX", "DSC"), reader.character("WEIGHT", "UW")
        return cls(matrix, weight, reader.integer("N"), reader.integer("M"))

    def read_arrays(self, reader: ListReader) -> bool:
        """False if the first line does not lay them out. The routine will then say why."""
        kind = self.matrix[:1].upper()
        weighted = kind != "C" and self.weight[:1].upper() == "W"
        rows, width = self.m if kind == "C" else self.n, self.m + weighted
        if rows < 1 or self.m < 1 or kind not in ("D", "S", "C"):
            return False
        _check_size(reader, rows, width)

        reader.begin_statement()
        table = np.empty((rows, width))
        for row in range(rows):
            # A matrix's lower triangle is not referenced, so it may be left as null values.
            table[row] = reader.reals(width, partial(self._element, row), row if kind == "C" else 0)
        _warn_of_surplus(reader, "X", "N, M and WEIGHT")
        self.x, self.wt = table[:, : self.m], table[:, self.m] if weighted else None
        reader.begin_statement()
        self.isx = reader.integers(self.m, lambda j: f"ISX({j + 1})")
        reader.begin_statement()
        self.iop = reader.integers(5, lambda j: f"IOP({j + 1})")
        return True

    def _element(self, row: int, col: int) -> str:
        return f"X({row + 1},{col + 1})" if col < self.m else f"WT({row + 1})"

    def fit(self, routine: str, nvar: int, nfac: int) -> tuple[Estimates, int]:
        out = Estimates.empty(nvar, nfac)
        ifail = getattr(g03, routine)(
            matrix=self.matrix,
            weight=self.weight,
            n=self.n,
            m=self.m,
            x=self.x,
            ldx=len(self.x),
            nvar=nvar,
            isx=self.isx,
            nfac=nfac,
            wt=self.wt,
            **out._asdict(),
            ldfl=nvar,
            iop=self.iop,
            iwk=None,
            wk=None,
            lwk=ENOUGH_WORKSPACE,
            ifail=_NOISY_RETURN,
        )
        return out, ifail


def _print_reals(values: Iterable[float]) -> None:
    _print_fields((f_format(value, 8, 3) for value in values), 9)


def _print_results(out: Estimates) -> None:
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


def _estimate(routine: str, reader: ListReader) -> int:
    problem = Problem.read_start(reader)
    nvar, nfac = reader.integer("NVAR"), reader.integer("NFAC")
    problem.read_arrays(reader)

    _print_heading(routine)
    out, ifail = problem.fit(routine, nvar, nfac)
    if ifail in _WITH_ESTIMATES:
        _print_results(out)
    return ifail


def _rotate(routine: str, reader: ListReader) -> int:
    """G03BAF's example."""
    nvar, k, g = reader.integer("NVAR"), reader.integer("K"), reader.real("G")
    stand, acc, maxit = reader.character("STAND", "SU"), reader.real("ACC"), reader.integer("MAXIT")
    # Nothing is read for sizes that the routine is going to refuse.
    rows, width = (nvar, k) if 2 <= k <= min(nvar, lib.G03_LARGEST_ORDER) else (0, 0)
    _check_size(reader, rows, width)
    reader.begin_statement()
    fl = reader.reals(rows * width, lambda i: f"FL({i // k + 1},{i % k + 1})").reshape(rows, width)
    # FL ends the file, so a size that is too small would otherwise drop rows unnoticed.
    if fl.size:
        reader.seek_more()
        _warn_of_surplus(reader, "FL", "NVAR and K")

    _print_heading(routine)
    flr, r = np.empty((rows, width), order="F"), np.empty((width, width), order="F")
    sweeps = np.empty(1, dtype=np.int64)
    ifail = g03.g03baf(
        stand, g, nvar, k, fl, nvar, flr, r, k, acc, maxit, sweeps, None, _NOISY_RETURN
    )
    if ifail in _WITH_ROTATION:
        _print_matrix("Rotated factor loadings", flr)
        print()
        _print_matrix("Rotated matrix", r)
    return ifail


def _score(routine: str, reader: ListReader) -> int:
    """G03CCF's example: a fit by G03CAF, and then the coefficients of its unrotated scores."""
    problem = Problem.read_start(reader)
    nfac = reader.integer("NFAC")
    _warn_of_surplus(reader, "MATRIX WEIGHT N M NFAC", "that there is no NVAR")
    nvar, method = problem.m, ""
    if problem.read_arrays(reader):
        nvar = int(np.count_nonzero(problem.isx > 0))
        reader.begin_statement()
        method = reader.character("METHOD", "RB")

    _print_heading(routine)
    out, fit_ifail = problem.fit("g03caf", nvar, nfac)
    if fit_ifail not in _WITH_ESTIMATES:
        return fit_ifail
    print("  Loadings, Communalities and PSI\n")
    for loadings, com, psi in zip(out.fl, out.com, out.psi, strict=True):
        _print_fields((f_format(value, 9, 3) for value in (*loadings, com, psi)), 8, margin=0)
    print(flush=True)

    fs = np.empty_like(out.fl)
    ifail = g03.g03ccf(
        method=method,
        rotate="U",
        nvar=nvar,
        nfac=nfac,
        fl=out.fl,
        ldfl=nvar,
        psi=out.psi,
        e=out.e,
        r=None,
        ldr=None,
        fs=fs,
        ldfs=nvar,
        wk=None,
        ifail=_NOISY_RETURN,
    )
    if ifail == 0:
        _print_matrix("Factor score coefficients", fs)
    return ifail or fit_ifail


ROUTINES = {
    **dict.fromkeys(("g03caf", "g03caf_gls", "g03caf_minres", "g03caf_rao"), _estimate),
    "g03baf": _rotate,
    "g03ccf": _score,
}
_DESCRIPTION = """\
Prints a routine's results as NAG's example program does. The file has a heading, and then:

  g03caf  MATRIX WEIGHT N M NVAR NFAC; X by rows; ISX; IOP (its siblings likewise)
  g03baf  NVAR K G STAND ACC MAXIT; FL by rows
  g03ccf  MATRIX WEIGHT N M NFAC; X by rows; ISX; IOP; METHOD

Each part starts a line. If WEIGHT is W, each row of raw data is followed by its weight."""


def execute(options: argparse.Namespace) -> int:
    reader = ListReader(Lines(options.file))
    reader.skip_line("a heading")
    return int(ROUTINES[options.routine](options.routine, reader) != 0)


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "run",
        help="run a routine on a data file laid out as NAG's example",
        description=_DESCRIPTION,
        epilog="example: g03 run g03caf examples/g03cafe.d",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("routine", type=str.lower, choices=ROUTINES)
    parser.add_argument("file", help="the data file, or - for standard input")
    parser.set_defaults(execute=execute)
