"""Assertions for proving a port: printed output against NAG's, and loadings against loadings."""

from __future__ import annotations

import decimal
import itertools
import math
import os
import re
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
from numpy.typing import ArrayLike

from g03._common.notes import FileError
from g03._common.words import quoted
from g03._files.printout import Token, tables, tokenise
from g03._files.text import Lines
from g03._kernel.arguments import Reals, as_reals

__all__ = [
    "Comparison",
    "align_loadings",
    "assert_loadings_match",
    "assert_output_matches",
    "compare_output",
]

Output = str | os.PathLike[str]

_MOST_LISTED = 20
_ARITHMETIC = decimal.Context(prec=60, Emax=decimal.MAX_EMAX, Emin=decimal.MIN_EMIN)


@dataclass(frozen=True)
class Comparison:
    """The result of `compare_output`. It is true if the outputs agree, and prints as a report.

    Attributes
    ----------
    numbers : int
        How many numbers the expected output has.
    differences : list of str
        Each difference, with its line, its column and both values.
    notes : list of str
        What else should be known, such as a column whose sign is reversed.
    """

    numbers: int
    differences: list[str]
    notes: list[str]

    def __bool__(self) -> bool:
        return not self.differences

    def __str__(self) -> str:
        lines = [*self.notes, *self.differences[:_MOST_LISTED]]
        if len(self.differences) > _MOST_LISTED:
            lines.append(f"... and {len(self.differences) - _MOST_LISTED} more")
        verdict = (
            f"The outputs agree: {self.numbers} numbers compared."
            if self
            else "The outputs differ."
        )
        return "\n".join([*lines, verdict])


def _read(output: Output) -> list[Token]:
    if isinstance(output, str):
        return tokenise(enumerate(re.split(r"\r\n?|\n", output.removeprefix("\ufeff")), 1))
    try:
        return tokenise(Lines(os.fspath(output)))
    except FileError as error:
        raise FileError(None, f"{os.fspath(output)}: {error}") from None


@dataclass(frozen=True)
class _Tolerance:
    units: Decimal
    atol: Decimal
    rtol: Decimal

    def allows(self, expected: Token, actual: Token, reverse: bool = False) -> bool:
        if expected.value is None or actual.value is None:
            return expected.text == actual.text
        if not expected.last_digit:
            return expected.value == actual.value
        slack = max(self.units * expected.last_digit, self.atol + self.rtol * abs(expected.value))
        found = actual.value.copy_negate() if reverse else actual.value
        return abs(expected.value - found) <= slack


def _difference(expected: Token | None, actual: Token | None) -> str:
    def place(token: Token) -> str:
        return f"line {token.line}, column {token.column}"

    if expected and actual:
        there = "" if place(expected) == place(actual) else f" at {place(actual)}"
        found = quoted(actual.text) + there
        return f"{place(expected)}: expected {quoted(expected.text)}, found {found}"
    if expected:
        return f"{place(expected)}: expected {quoted(expected.text)}, found the end of the output"
    assert actual
    return f"{place(actual)} of the actual output: expected the end, found {quoted(actual.text)}"


def compare_output(
    expected: Output,
    actual: Output,
    *,
    units: float = 1,
    atol: float = 0,
    rtol: float = 0,
    strict_signs: bool = False,
) -> Comparison:
    """Compares two printed outputs number by number. Integers and words must be the same.

    Parameters
    ----------
    expected, actual : str or path-like
        A str is the text itself, and a Path is a file.
    units : float, optional
        A real number may differ by this many units in the last digit that `expected` prints.
    atol, rtol : float, optional
        Or by ``atol + rtol * abs(expected)``, if that is more.
    strict_signs : bool, optional
        Refuses a whole column of a table with its sign reversed, which otherwise gets a note.

    Returns
    -------
    Comparison
        True if the outputs agree.

    Raises
    ------
    OSError, ValueError
        If a file cannot be read as text, or a tolerance is negative or not finite.

    Examples
    --------
    >>> from g03.testing import compare_output
    >>> bool(compare_output("Chi-square = 7.149", "Chi-square = 7.150"))
    True
    >>> compare_output("Chi-square = 7.149", "Chi-square = 7.151").differences
    ["line 1, column 14: expected '7.149', found '7.151'"]
    """
    if not all(0 <= limit < math.inf for limit in (units, atol, rtol)):
        raise ValueError("units, atol and rtol must be finite and not negative")
    tolerance = _Tolerance(*(Decimal(str(float(limit))) for limit in (units, atol, rtol)))
    old, new = _read(expected), _read(actual)
    shared, notes = min(len(old), len(new)), []
    with decimal.localcontext(_ARITHMETIC):
        wrong = {i for i in range(shared) if not tolerance.allows(old[i], new[i])}
        for table in () if strict_signs else tables(old):
            for number, column in enumerate(zip(*table, strict=True), 1):
                if wrong.intersection(column) and all(
                    i < shared and tolerance.allows(old[i], new[i], reverse=True) for i in column
                ):
                    wrong.difference_update(column)
                    lines = f"lines {old[column[0]].line} to {old[column[-1]].line}"
                    notes.append(f"{lines}: column {number} of the table has its sign reversed")

    differences = [_difference(old[i], new[i]) for i in sorted(wrong)]
    if len(old) != len(new):
        differences.append(_difference(*next(itertools.zip_longest(old[shared:], new[shared:]))))
        notes.append(f"expected {len(old)} numbers and words in all, found {len(new)}")
    return Comparison(sum(token.value is not None for token in old), differences, notes)


def assert_output_matches(
    expected: Output,
    actual: Output,
    *,
    units: float = 1,
    atol: float = 0,
    rtol: float = 0,
    strict_signs: bool = False,
) -> Comparison:
    """Asserts that two printed outputs agree.

    Parameters
    ----------
    expected, actual, units, atol, rtol, strict_signs
        As for `compare_output`.

    Returns
    -------
    Comparison
        With the notes on what was allowed.

    Raises
    ------
    AssertionError
        With the differences.
    OSError, ValueError
        If a file cannot be read as text, or a tolerance is negative or not finite.

    Examples
    --------
    >>> from g03.testing import assert_output_matches
    >>> print(assert_output_matches("0.1597E+02 -0.000", "15.97 0.000"))
    The outputs agree: 2 numbers compared.
    """
    __tracebackhide__ = True
    result = compare_output(
        expected, actual, units=units, atol=atol, rtol=rtol, strict_signs=strict_signs
    )
    if not result:
        raise AssertionError(str(result))
    return result


def align_loadings(expected: ArrayLike, actual: ArrayLike) -> Reals:
    """Puts the columns of `actual` in the order, and with the signs, that best match `expected`.

    Parameters
    ----------
    expected, actual : array_like (p, k)
        Two matrices of loadings.

    Returns
    -------
    ndarray (p, k)
        The columns of `actual`, so arranged.

    Raises
    ------
    ValueError
        If the shapes differ, or a loading is not finite.

    Examples
    --------
    >>> from g03.testing import align_loadings
    >>> align_loadings([[0.8, 0.1], [0.2, 0.7]], [[-0.1, 0.8], [-0.7, 0.2]])
    array([[0.8, 0.1],
           [0.2, 0.7]])
    """
    from scipy.optimize import linear_sum_assignment  # slow to import

    target, loadings = as_reals(expected), as_reals(actual)
    if target.ndim != 2 or target.shape != loadings.shape:
        raise ValueError(f"expected loadings of shape {target.shape}, found {loadings.shape}")
    if not (np.isfinite(target).all() and np.isfinite(loadings).all()):
        raise ValueError("the loadings hold NaN or infinity")
    products = target.T @ loadings
    rows, order = linear_sum_assignment(-np.abs(products))
    return np.asarray(loadings[:, order] * np.where(products[rows, order] < 0, -1, 1))


def assert_loadings_match(expected: ArrayLike, actual: ArrayLike, atol: float = 1e-3) -> None:
    """Asserts that loadings agree up to the sign and order of their columns.

    Parameters
    ----------
    expected, actual : array_like (p, k)
        Two matrices of loadings.
    atol : float, optional
        The largest difference allowed.

    Raises
    ------
    AssertionError
        With the worst element, or if the shapes differ or a loading is not finite.

    Examples
    --------
    >>> from g03.testing import assert_loadings_match
    >>> assert_loadings_match([[0.8, 0.1], [0.2, 0.7]], [[-0.1, 0.8], [-0.7, 0.2]])
    """
    __tracebackhide__ = True
    try:
        aligned, target = align_loadings(expected, actual), as_reals(expected)
    except ValueError as error:
        raise AssertionError(str(error)) from None
    error_sizes = np.abs(aligned - target)
    if not (error_sizes <= atol).all():
        i, j = np.unravel_index(np.argmax(error_sizes), target.shape)
        raise AssertionError(
            f"row {i + 1}, column {j + 1}: expected {target[i, j]:.6g}, found {aligned[i, j]:.6g} "
            f"after matching the columns; the tolerance is {atol:g}"
        )
