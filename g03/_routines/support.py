"""NAG's routines for output units, printing a matrix, and the machine precision."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from g03._kernel.arguments import Integers, integer, is_integer_output, letter, reals, why_unusable
from g03._kernel.call import Ifail, call
from g03._kernel.host import STANDARD_ERROR, STANDARD_OUTPUT, ffi, lib


def _exchange_unit(
    routine: Callable[[int, int], int], iflag: int, name: str, unit: int | Integers | None
) -> int:
    flag = integer("iflag", iflag)
    if flag == 1:
        number = integer(name, unit)
        if number >= 0 and number not in (STANDARD_ERROR, STANDARD_OUTPUT):
            raise ValueError(
                f"{name} = {number}, but from Python a unit is 6 (sys.stdout), 0 (sys.stderr) or "
                "negative (silence). To write to a file, use contextlib.redirect_stdout."
            )
        return routine(flag, max(number, -(2**31)))
    if flag != 0:
        raise ValueError(f"iflag must be 0 (get) or 1 (set), not {flag}")
    number = routine(flag, 0)
    if isinstance(unit, np.ndarray):
        if not is_integer_output(unit) or unit.size != 1:
            raise TypeError(why_unusable(name, unit))
        unit[...] = number
    return number


def x04aaf(iflag: int, nerr: int | Integers | None = None) -> int:
    """Gets (iflag = 0) or sets (1) the unit for error messages, and returns it."""
    return _exchange_unit(lib.x04aaf_run, iflag, "nerr", nerr)


def x04abf(iflag: int, nadv: int | Integers | None = None) -> int:
    """Gets (iflag = 0) or sets (1) the unit for monitoring and X04CAF, and returns it."""
    return _exchange_unit(lib.x04abf_run, iflag, "nadv", nadv)


def x04caf(
    matrix: str, diag: str | None, m: int, n: int, a: ArrayLike, lda: int, title: str, ifail: Ifail
) -> int:
    """Prints a general, lower or upper triangular matrix on the advisory unit. Returns IFAIL."""
    if not isinstance(title, str | bytes):
        raise TypeError(f"title must be a string, not {title!r}")
    text = title.encode(errors="replace") if isinstance(title, str) else title
    shape = letter(matrix), letter(diag), integer("m", m), integer("n", n)
    fields = *shape, reals(a), integer("lda", lda), ffi.new("char[]", text), len(text)
    return call(lib.x04caf_run, fields, locals())


def x02ajf() -> float:
    """The machine precision, 2**-53."""
    return float(lib.x02ajf_run())
