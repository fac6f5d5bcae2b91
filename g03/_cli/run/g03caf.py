"""The example of G03CAF and its siblings. G03CCF's starts with the same fit."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

import g03
from g03._cli.run import layout
from g03._files.fortran import ListReader, e_format, f_format
from g03._kernel.arguments import Integers, Reals
from g03._routines.estimators import ENOUGH_WORKSPACE, Estimates

WITH_RESULTS = (0, 6, 7)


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
        layout.check_size(reader, rows, width)

        reader.begin_statement()
        table = np.empty((rows, width))
        for row in range(rows):
            # A matrix's lower triangle is not referenced, so it may be left as null values.
            table[row] = reader.reals(width, partial(self._element, row), row if kind == "C" else 0)
        layout.warn_of_surplus(reader, "X", "N, M and WEIGHT")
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
            ifail=layout.NOISY_RETURN,
        )
        return out, ifail


def _print_reals(values: Iterable[float]) -> None:
    layout.print_fields((f_format(value, 8, 3) for value in values), 9)


def _print_results(out: Estimates) -> None:
    print("  Eigenvalues\n")
    layout.print_fields((e_format(value, 12, 4) for value in out.e), 6)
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


def run(routine: str, reader: ListReader) -> int:
    problem = Problem.read_start(reader)
    nvar, nfac = reader.integer("NVAR"), reader.integer("NFAC")
    problem.read_arrays(reader)

    layout.print_heading(routine)
    out, ifail = problem.fit(routine, nvar, nfac)
    if ifail in WITH_RESULTS:
        _print_results(out)
    return ifail
