"""The routines around G03CAF, with Fortran's arguments in Fortran's order."""

from numpy.typing import ArrayLike

from g03._kernel.arguments import (
    Integers,
    Reals,
    integer,
    integer_output,
    integers,
    letter,
    real,
    real_output,
    reals,
)
from g03._kernel.call import Ifail, call
from g03._kernel.host import lib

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


def g03ccf(
    method: str, rotate: str, nvar: int, nfac: int, fl: ArrayLike, ldfl: int, psi: ArrayLike,
    e: ArrayLike, r: ArrayLike | None, ldr: int | None, fs: Reals, ldfs: int, wk: object,
    ifail: Ifail,
) -> int:
    """Factor score coefficients from G03CAF's results. Writes fs; returns IFAIL."""
    fields = (
        letter(method), letter(rotate), integer("nvar", nvar), integer("nfac", nfac), reals(fl),
        integer("ldfl", ldfl), reals(psi), reals(e), reals(r),
        0 if ldr is None else integer("ldr", ldr), real_output(fs), integer("ldfs", ldfs),
    )
    return call(lib.g03ccf_run, fields, locals())


def g03bcf(
    stand: str, pscale: str, n: int, m: int, x: Reals, ldx: int, y: Reals, ldy: int, yhat: Reals,
    r: Reals, ldr: int, alpha: Reals | None, rss: Reals, res: Reals, wk: object, ifail: Ifail,
) -> int:
    """Procrustes rotation of x to y. Writes x, y, yhat, r, alpha, rss and res; returns IFAIL."""
    fields = (
        letter(stand), letter(pscale), integer("n", n), integer("m", m), real_output(x),
        integer("ldx", ldx), real_output(y), integer("ldy", ldy), real_output(yhat),
        real_output(r), integer("ldr", ldr), real_output(alpha), real_output(rss), real_output(res),
    )
    return call(lib.g03bcf_run, fields, locals())


def g03bdf(
    stand: str, n: int, m: int, x: ArrayLike, ldx: int, ro: ArrayLike, ldro: int, power: float,
    fp: Reals, ldfp: int, r: Reals, ldr: int, phi: Reals, ldphi: int, fs: Reals, ldfs: int,
    ifail: Ifail,
) -> int:
    """Promax rotation of G03BAF's results. Writes fp, r, phi and fs; returns IFAIL."""
    fields = (
        letter(stand), integer("n", n), integer("m", m), reals(x), integer("ldx", ldx), reals(ro),
        integer("ldro", ldro), real("power", power), real_output(fp), integer("ldfp", ldfp),
        real_output(r), integer("ldr", ldr), real_output(phi), integer("ldphi", ldphi),
        real_output(fs), integer("ldfs", ldfs),
    )
    return call(lib.g03bdf_run, fields, locals())


def g02bxf(
    weight: str, n: int, m: int, x: ArrayLike, ldx: int, wt: ArrayLike | None, xbar: Reals,
    std: Reals, v: Reals, ldv: int, r: Reals, ifail: Ifail,
) -> int:
    """Means, standard deviations, covariances and correlations. Returns IFAIL."""
    fields = (
        letter(weight), integer("n", n), integer("m", m), reals(x), integer("ldx", ldx), reals(wt),
        real_output(xbar), real_output(std), real_output(v), integer("ldv", ldv), real_output(r),
    )
    return call(lib.g02bxf_run, fields, locals())


def g03zaf(
    n: int, m: int, x: ArrayLike, ldx: int, nvar: int, isx: ArrayLike, s: ArrayLike, e: ArrayLike,
    z: Reals, ldz: int, ifail: Ifail,
) -> int:
    """z = (x - e) / s, for the columns that isx chooses. Returns IFAIL."""
    fields = (
        integer("n", n), integer("m", m), reals(x), integer("ldx", ldx), integer("nvar", nvar),
        integers(isx), reals(s), reals(e), real_output(z), integer("ldz", ldz),
    )
    return call(lib.g03zaf_run, fields, locals())
