"""The routines around G03CAF, with Fortran's arguments in Fortran's order."""

from numpy.typing import ArrayLike

from g03._arguments import (
    Integers,
    Reals,
    integer,
    integer_output,
    letter,
    real,
    real_output,
    reals,
)
from g03._call import Ifail, call
from g03._host import lib

# The signatures are NAG's, and read best as NAG's manual sets them.
# fmt: off


def g03baf(
    stand: str, g: float, nvar: int, k: int, fl: ArrayLike, ldfl: int, flr: Reals, r: Reals,
    ldr: int, acc: float, maxit: int, iter: Integers, wk: object, ifail: Ifail,
) -> int:
    """Orthomax rotation; g = 1 is varimax. Writes flr, r and iter; returns IFAIL."""
    fields = (
        letter(stand), real("g", g), integer("nvar", nvar), integer("k", k), reals(fl),
        integer("ldfl", ldfl), real_output(flr), real_output(r), integer("ldr", ldr),
        real("acc", acc), integer("maxit", maxit), integer_output(iter),
    )
    return call(lib.g03baf_run, fields, locals())
