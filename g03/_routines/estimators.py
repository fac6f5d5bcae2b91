"""G03CAF and its siblings, with Fortran's arguments in Fortran's order."""

from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from g03._kernel.arguments import Reals, integer, integers, letter, real_output, reals
from g03._kernel.call import Ifail, call
from g03._kernel.host import lib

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


# The signatures read best as NAG's manual sets them.
# fmt: off


class Estimator(Protocol):
    __name__: str

    def __call__(
        self, matrix: str, weight: str | None, n: int, m: int, x: ArrayLike, ldx: int, nvar: int,
        isx: ArrayLike, nfac: int, wt: ArrayLike | None, e: Reals, stat: Reals, com: Reals,
        psi: Reals, res: Reals, fl: Reals, ldfl: int, iop: ArrayLike, iwk: object, wk: object,
        lwk: int, ifail: Ifail,
    ) -> int: ...


def _estimator(name: str, method: str) -> Estimator:
    routine = getattr(lib, f"{name}_run")

    def estimate(
        matrix: str, weight: str | None, n: int, m: int, x: ArrayLike, ldx: int, nvar: int,
        isx: ArrayLike, nfac: int, wt: ArrayLike | None, e: Reals, stat: Reals, com: Reals,
        psi: Reals, res: Reals, fl: Reals, ldfl: int, iop: ArrayLike, iwk: object, wk: object,
        lwk: int, ifail: Ifail,
    ) -> int:
        given = locals()
        fields = (
            sample(given), integer("nfac", nfac), real_output(e), real_output(stat),
            real_output(com), real_output(psi), real_output(res), real_output(fl),
            integer("ldfl", ldfl), integers(iop), integer("lwk", lwk),
        )
        return call(routine, fields, given)

    estimate.__name__ = estimate.__qualname__ = name
    estimate.__doc__ = (
        f"Factor analysis by {method}. Writes e, stat, com, psi, res and fl; returns IFAIL."
    )
    return estimate


g03caf = _estimator("g03caf", "maximum likelihood")
g03caf_gls = _estimator("g03caf_gls", "generalised least squares")
g03caf_minres = _estimator("g03caf_minres", "minimum residuals")
g03caf_rao = _estimator("g03caf_rao", "Rao's iteration for maximum likelihood")


def g03caf_psicov(
    matrix: str, weight: str | None, n: int, m: int, x: ArrayLike, ldx: int, nvar: int,
    isx: ArrayLike, nfac: int, wt: ArrayLike | None, psi: ArrayLike, fl: ArrayLike, ldfl: int,
    iop: ArrayLike, cov: Reals, ldcov: int, ifail: Ifail,
) -> int:
    """The covariance matrix of psi, from the arguments of an ML or GLS fit. Returns IFAIL."""
    given = locals()
    fields = (
        sample(given), integer("nfac", nfac), reals(psi), reals(fl), integer("ldfl", ldfl),
        integers(iop), real_output(cov), integer("ldcov", ldcov),
    )
    return call(lib.g03caf_psicov_run, fields, given)
