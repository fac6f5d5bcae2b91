"""NAG's routines for output units, printing a matrix, and the machine precision."""

from __future__ import annotations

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
    """Gets or sets the unit for error messages, for the whole process: NAG's X04AAF.

    Parameters
    ----------
    iflag : {0, 1}, in
        0 gets the unit, and 1 sets it.
    nerr : int, or integer ndarray (1,), in/out, optional
        The unit to set: 6 for sys.stdout, 0 for sys.stderr, or negative for silence. When getting,
        an array receives the unit.

    Returns
    -------
    int
        The unit now in use. It starts as 0.

    Raises
    ------
    ValueError
        For any other flag or unit. To write to a file, redirect the stream with `contextlib`.

    Examples
    --------
    >>> import g03
    >>> usual = g03.x04aaf(0)
    >>> g03.x04aaf(1, -1)
    -1
    >>> g03.x04aaf(1, usual)
    0
    """
    return _exchange_unit(lib.x04aaf_run, iflag, "nerr", nerr)


def x04abf(iflag: int, nadv: int | Integers | None = None) -> int:
    """Gets or sets the unit for monitoring and `x04caf`, for the whole process: NAG's X04ABF.

    Parameters
    ----------
    iflag : {0, 1}, in
        0 gets the unit, and 1 sets it.
    nadv : int, or integer ndarray (1,), in/out, optional
        The unit to set: 6 for sys.stdout, 0 for sys.stderr, or negative for silence. When getting,
        an array receives the unit.

    Returns
    -------
    int
        The unit now in use. It starts as 6.

    Raises
    ------
    ValueError
        For any other flag or unit. To write to a file, redirect the stream with `contextlib`.

    Examples
    --------
    >>> import g03
    >>> usual = g03.x04abf(0)
    >>> g03.x04abf(1, -1)
    -1
    >>> g03.x04abf(1, usual)
    6
    """
    return _exchange_unit(lib.x04abf_run, iflag, "nadv", nadv)


def x04caf(
    matrix: str, diag: str | None, m: int, n: int, a: ArrayLike, lda: int, title: str, ifail: Ifail
) -> int:
    """Prints a matrix on the unit that `x04abf` holds, within 80 columns: NAG's X04CAF.

    The format is F8.4 if every size but 0 is from 0.001 to 1, F11.4 if up to 9999.9999, and
    otherwise 1PE13.4.

    Parameters
    ----------
    matrix : {'G', 'L', 'U'}, in
        The whole matrix, its lower triangle, or its upper triangle.
    diag : {'B', 'U', 'N'}, in
        The diagonal of a triangle is blank, ones, or as stored. Not referenced for 'G'.
    m, n : int, in
        The numbers of rows and of columns.
    a : array_like (lda, n), in
        The matrix.
    lda : int, in
        At least m.
    title : str, in
        A heading.
    ifail : int, or integer ndarray (1,), in/out
        On a failure, 1 returns the code, -1 prints a message first, and 0 prints it and raises.

    Returns
    -------
    int
        IFAIL: 0 on success, -999 if memory ran out, or

        - 1: `matrix` is wrong; or, after the matrix is printed, an element is not finite.
        - 2: `diag` is wrong.
        - 3: lda < m.

    Raises
    ------
    NagError
        In place of a nonzero IFAIL, unless `ifail` was 1 or -1.
    TypeError, ValueError
        If an array cannot be used, or is too small, whatever `ifail` was.

    Examples
    --------
    A table from NAG's published example of partial correlations.

    >>> import g03
    >>> g03.x04caf("U", "U", 2, 2, [[1, -0.7381], [0, 1]], 2, "Partial Correlation matrix", 0)
     Partial Correlation matrix
              1       2
     1   1.0000 -0.7381
     2           1.0000
    0
    """
    if not isinstance(title, str | bytes):
        raise TypeError(f"title must be a string, not {title!r}")
    text = title.encode(errors="replace") if isinstance(title, str) else title
    shape = letter(matrix), letter(diag), integer("m", m), integer("n", n)
    fields = *shape, reals(a), integer("lda", lda), ffi.new("char[]", text), len(text)
    return call(lib.x04caf_run, fields, locals())


def x02ajf() -> float:
    """The machine precision: NAG's X02AJF.

    Returns
    -------
    float
        The unit roundoff, which is half of NumPy's eps.

    Examples
    --------
    >>> import g03
    >>> g03.x02ajf() == 2**-53
    True
    """
    return float(lib.x02ajf_run())
