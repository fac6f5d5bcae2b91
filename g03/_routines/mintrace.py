"""Minimum trace factor analysis, in G03CAF's calling style."""

from numpy.typing import ArrayLike

from g03._kernel.arguments import (
    Integers,
    Reals,
    integer,
    integer_output,
    letter,
    real,
    real_output,
)
from g03._kernel.call import Ifail, call
from g03._kernel.host import lib
from g03._routines.estimators import sample


# fmt: off
def g03_mintrace(
    matrix: str, weight: str | None, n: int, m: int, x: ArrayLike, ldx: int, nvar: int,
    isx: ArrayLike, wt: ArrayLike | None, constr: str, acc: float, maxit: int, seed: int,
    irank: int, theta: Reals, stat: Reals, nfac: Integers, fl: Reals, ldfl: int, ifail: Ifail,
) -> int:
    """Minimum trace factor analysis. Writes theta, stat, nfac and fl; returns IFAIL."""
    given = locals()
    fields = (
        sample(given), letter(constr), real("acc", acc), integer("maxit", maxit),
        integer("seed", seed), integer("irank", irank), real_output(theta), real_output(stat),
        integer_output(nfac), real_output(fl), integer("ldfl", ldfl),
    )
    return call(lib.g03_mintrace_run, fields, given)
# fmt: on
