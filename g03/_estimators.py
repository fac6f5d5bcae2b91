"""G03CAF, with Fortran's arguments in Fortran's order."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from g03._arguments import Reals, integer, integers, letter, real_output, reals
from g03._call import Ifail, call
from g03._host import lib

ENOUGH_WORKSPACE = 2**63 - 1


class Estimates(NamedTuple):
    """G03CAF's outputs, in its order."""

    e: Reals
    stat: Reals
    com: Reals
    psi: Reals
    res: Reals
    fl: Reals

    @classmethod
    def empty(cls, nvar: int, nfac: int) -> "Estimates":
        """Arrays for these sizes; or none, for sizes that the routine is going to refuse."""
        p, k = (nvar, nfac) if 1 <= nfac <= nvar <= lib.G03_LARGEST_ORDER else (0, 0)
        vectors = (np.empty(size) for size in (p, 4, p, p, p * (p - 1) // 2))
        return cls._make((*vectors, np.empty((p, k), order="F")))


def sample(given: dict[str, Any]) -> tuple[Any, ...]:
    """The arguments with which G03CAF and its kin describe their input."""
    return (
        letter(given["matrix"]),
        letter(given["weight"]),
        integer("n", given["n"]),
        integer("m", given["m"]),
        reals(given["x"]),
        integer("ldx", given["ldx"]),
        integer("nvar", given["nvar"]),
        integers(given["isx"]),
        reals(given["wt"]),
    )


def _estimate(routine: Callable[..., None], given: dict[str, Any]) -> int:
    fields = (
        sample(given),
        integer("nfac", given["nfac"]),
        real_output(given["e"]),
        real_output(given["stat"]),
        real_output(given["com"]),
        real_output(given["psi"]),
        real_output(given["res"]),
        real_output(given["fl"]),
        integer("ldfl", given["ldfl"]),
        integers(given["iop"]),
        integer("lwk", given["lwk"]),
    )
    return call(routine, fields, given)


# fmt: off
def g03caf(
    matrix: str, weight: str | None, n: int, m: int, x: ArrayLike, ldx: int, nvar: int,
    isx: ArrayLike, nfac: int, wt: ArrayLike | None, e: Reals, stat: Reals, com: Reals, psi: Reals,
    res: Reals, fl: Reals, ldfl: int, iop: ArrayLike, iwk: object, wk: object, lwk: int,
    ifail: Ifail,
) -> int:
    """Maximum likelihood factor analysis. Writes e, stat, com, psi, res and fl; returns IFAIL."""
    return _estimate(lib.g03caf_run, locals())
# fmt: on
