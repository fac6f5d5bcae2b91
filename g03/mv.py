"""For code written against `naginterfaces.library.mv`: use `from g03 import mv` instead.

Inputs are never changed. `io_manager` is accepted and not used: monitoring goes to sys.stdout.
"""

import warnings
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from g03._kernel.arguments import Reals, as_reals, integer
from g03._kernel.call import Silent
from g03._routines.estimators import ENOUGH_WORKSPACE, Estimates, g03caf
from g03._routines.workflow import g03baf, g03bcf, g03bdf, g03ccf

__all__ = [
    "NagAlgorithmicWarning",
    "NagValueError",
    "factor",
    "factor_score",
    "rot_orthomax",
    "rot_procrustes",
    "rot_promax",
]

_Result = TypeVar("_Result")


class NagValueError(ValueError):
    """An exit without results. `errno` is the routine's IFAIL."""

    def __init__(self, message: str, errno: int = 0) -> None:
        super().__init__(message)
        self.errno = errno


class NagAlgorithmicWarning(UserWarning):
    """An exit with usable results, which `return_data` also holds. `errno` is the IFAIL."""

    def __init__(self, message: str, errno: int = 0, return_data: object = None) -> None:
        super().__init__(message)
        self.errno = errno
        self.return_data = return_data


class Orthomax(NamedTuple):
    fl: Reals
    flr: Reals
    r: Reals
    itera: int


class Procrustes(NamedTuple):
    x: Reals
    y: Reals
    yhat: Reals
    r: Reals
    alpha: float
    rss: float
    res: Reals


class Promax(NamedTuple):
    fp: Reals
    r: Reals
    phi: Reals
    fs: Reals


def _matrix(name: str, value: ArrayLike, shape: tuple[int, ...] | None = None) -> Reals:
    a = as_reals(value)
    if a.ndim != 2 or a.shape != (shape or a.shape):
        wanted = f"shape {shape}" if shape else "two dimensions"
        raise NagValueError(f"{name} must have {wanted}, but has shape {a.shape}", 1)
    return a


def _new(rows: int, cols: int) -> Reals:
    return np.empty((rows, cols), order="F")


def _square(like: Reals) -> Reals:
    """Empty where the routine is going to refuse more columns than rows."""
    order = like.shape[1] if like.shape[1] <= len(like) else 0
    return _new(order, order)


def _finish(
    name: str, ifail: int, entry: Silent, result: _Result, usable: tuple[int, ...] = ()
) -> _Result:
    message = f"mv.{name}, errno {ifail}: {' '.join(entry.message.splitlines())}"
    if ifail in usable:
        warnings.warn(NagAlgorithmicWarning(message, ifail, result), stacklevel=3)
    elif ifail:
        raise NagValueError(message, ifail)
    return result


# fmt: off


def factor(
    matrix: str, n: int, x: ArrayLike, nvar: int, isx: ArrayLike, nfac: int, iop: ArrayLike,
    wt: ArrayLike | None = None, io_manager: object = None,
) -> Estimates:
    """G03CAF. Returns e, stat, com, psi, res, fl."""
    x, entry = _matrix("x", x), Silent()
    out = Estimates.empty(integer("nvar", nvar), integer("nfac", nfac))
    weight = "U" if wt is None or np.size(wt) == 0 else "W"
    ifail = g03caf(matrix, weight, n, x.shape[1], x, len(x), nvar, isx, nfac, wt, *out, nvar, iop,
                   None, None, ENOUGH_WORKSPACE, entry)
    return _finish("factor", ifail, entry, out, usable=(6, 7))


def rot_orthomax(
    stand: str, g: float, fl: ArrayLike, acc: float = 1e-5, maxit: int = 30
) -> Orthomax:
    """G03BAF. Returns fl, flr, r, itera."""
    fl, entry = _matrix("fl", fl).copy("F"), Silent()
    (p, k), sweeps = fl.shape, np.zeros(1, dtype=np.int64)
    flr, r = _new(p, k), _square(fl)
    ifail = g03baf(stand, g, p, k, fl, p, flr, r, k, acc, maxit, sweeps, None, entry)
    return _finish("rot_orthomax", ifail, entry, Orthomax(fl, flr, r, int(sweeps[0])), usable=(3,))


def factor_score(
    method: str, rotate: str, fl: ArrayLike, psi: ArrayLike, e: ArrayLike,
    r: ArrayLike | None = None,
) -> Reals:
    """G03CCF. Returns fs."""
    fl, entry = _matrix("fl", fl), Silent()
    (p, k), fs = fl.shape, np.empty(fl.shape, order="F")
    ifail = g03ccf(method, rotate, p, k, fl, p, psi, e, r, k, fs, p, None, entry)
    return _finish("factor_score", ifail, entry, fs)


def rot_procrustes(stand: str, pscale: str, x: ArrayLike, y: ArrayLike) -> Procrustes:
    """G03BCF. Returns x, y, yhat, r, alpha, rss, res."""
    x, entry = _matrix("x", x).copy("F"), Silent()
    y, (n, m) = _matrix("y", y, x.shape).copy("F"), x.shape
    yhat, r, alpha, rss, res = _new(n, m), _square(x), np.empty(1), np.empty(1), np.empty(n)
    ifail = g03bcf(stand, pscale, n, m, x, n, y, n, yhat, r, m, alpha, rss, res, None, entry)
    result = Procrustes(x, y, yhat, r, float(alpha[0]), float(rss[0]), res)
    return _finish("rot_procrustes", ifail, entry, result)


def rot_promax(
    stand: str, x: ArrayLike, ro: ArrayLike, power: float, io_manager: object = None
) -> Promax:
    """G03BDF. Returns fp, r, phi, fs."""
    x, entry = _matrix("x", x), Silent()
    n, m = x.shape
    out = Promax(_new(n, m), _square(x), _square(x), _new(n, m))
    ifail = g03bdf(stand, n, m, x, n, ro, m, power, out.fp, n, out.r, m, out.phi, m, out.fs, n,
                   entry)
    return _finish("rot_promax", ifail, entry, out)
