"""Tested classification of variables, in G03CAF's calling style."""

from numpy.typing import ArrayLike

from g03._kernel.arguments import (
    Integers,
    Reals,
    integer,
    integer_output,
    letter,
    real,
    real_output,
    reals,
)
from g03._kernel.call import Ifail, call
from g03._kernel.host import lib
from g03._routines.estimators import sample


# fmt: off
def g03_classify(
    matrix: str, weight: str | None, n: int, m: int, x: ArrayLike, ldx: int, nvar: int,
    isx: ArrayLike, nfac: int, wt: ArrayLike | None, fl: ArrayLike, ldfl: int, cut: float,
    alpha: float, adjust: str, ifac: Integers, ngroup: Integers, ibrdg: Integers, psi: Reals,
    rsq: Reals, sigr: Reals, sigp: Reals, ldsigp: int, stat: Reals, ifail: Ifail,
) -> int:
    """Groups variables by their loadings and tests the groups. Returns IFAIL."""
    given = locals()
    fields = (
        sample(given), integer("nfac", nfac), reals(fl), integer("ldfl", ldfl), real("cut", cut),
        real("alpha", alpha), letter(adjust), integer_output(ifac), integer_output(ngroup),
        integer_output(ibrdg), real_output(psi), real_output(rsq), real_output(sigr),
        real_output(sigp), integer("ldsigp", ldsigp), real_output(stat),
    )
    return call(lib.g03_classify_run, fields, given)
# fmt: on
