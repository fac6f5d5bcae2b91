"""Assertions for proving a port: printed output against NAG's, and loadings against loadings."""

from __future__ import annotations

import itertools
import math
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from g03._common.notes import FileError
from g03._common.words import counted, printable
from g03._compare.outputs import Rules, compare_lines
from g03._files.printout import PrintedLine, printed_lines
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
Patterns = str | re.Pattern[str] | Iterable[str | re.Pattern[str]]

_MOST_LISTED = 20  # so that a failed assertion fits on a screen
_LONGEST_LINE_SHOWN = 132  # a line printer's width


@dataclass(frozen=True)
class Comparison:
    """The result of `compare_output`. It is true if the outputs agree, and prints as a report.

    Attributes
    ----------
    numbers : int
        How many numbers the expected output has.
    differences : list of str
        One entry for each changed, extra or missing line, with its place and both values. For
        folders, there is one entry for each file that differs or has no partner.
    notes : list of str
        What else should be known, such as a column whose sign is reversed.
    lines : tuple of str
        The text of the line that each difference is in, where there is one.
    files : int
        How many files the two folders have, with a pair counted once. It is 0 for single outputs.
    """

    numbers: int
    differences: list[str]
    notes: list[str]
    lines: tuple[str, ...] = ()
    files: int = 0

    def __bool__(self) -> bool:
        return not self.differences

    def __str__(self) -> str:
        return self.report(_MOST_LISTED)

    def report(self, most: int | None = None) -> str:
        """Returns the notes, the differences and the verdict as text.

        Parameters
        ----------
        most : int, optional
            The most differences to list. By default, all are listed.
        """
        report = self.notes[:]
        listed = self.differences[:most]
        for difference, line in itertools.zip_longest(listed, self.lines[:most]):
            report.append(difference)
            if line:
                report.append("    " + printable(line.expandtabs().strip()[:_LONGEST_LINE_SHOWN]))
        if len(listed) < len(self.differences):
            report.append(f"... and {len(self.differences) - len(listed)} more")
        if self.files:
            agreeing = self.files - len(self.differences)
            report.append(f"Files that agree: {agreeing} of {self.files}.")
        if self:
            report.append(f"The outputs agree: {self.numbers} numbers compared.")
        else:
            report.append("The outputs differ.")
        return "\n".join(report)


def _patterns(ignore: Patterns) -> list[re.Pattern[str]]:
    patterns = []
    for pattern in [ignore] if isinstance(ignore, str | re.Pattern) else ignore:
        try:
            patterns.append(re.compile(pattern))
        except re.error as error:
            raise FileError(None, f"{pattern!r} is not a regular expression: {error}") from None
    return patterns


def _read(output: Output, ignore: Sequence[re.Pattern[str]]) -> list[PrintedLine]:
    if isinstance(output, str):
        texts = re.split(r"\r\n?|\n", output.removeprefix("\ufeff"))
        return printed_lines(enumerate(texts, 1), ignore)
    try:
        return printed_lines(Lines(os.fspath(output)), ignore)
    except FileError as error:
        raise FileError(None, f"{os.fspath(output)}: {error}") from None


def _compare_pair(
    expected: Output, actual: Output, ignore: Sequence[re.Pattern[str]], rules: Rules
) -> Comparison:
    old = _read(expected, ignore)
    if not any(character.isalnum() for line in old for character in line.text):
        name = "the expected output" if isinstance(expected, str) else os.fspath(expected)
        where = " outside the ignored lines" if ignore else ""
        raise FileError(None, f"{name} has no number and no word to compare{where}")
    differences, notes = compare_lines(old, _read(actual, ignore), rules)
    return Comparison(
        numbers=sum(token.value is not None for line in old for token in line.tokens),
        differences=[difference.description for difference in differences],
        notes=notes,
        lines=tuple(difference.line_text for difference in differences),
    )


def _is_folder(output: Output) -> bool:
    return not isinstance(output, str) and os.fspath(output) != "-" and os.path.isdir(output)


def _files(folder: Path, above: tuple[Path, ...] = ()) -> Iterator[Path]:
    """Yields the relative path of each file below `folder`, following links that do not loop."""
    if folder.resolve() in above:
        return
    for path in folder.iterdir():
        if path.is_dir():
            yield from (path.name / file for file in _files(path, (*above, folder.resolve())))
        elif not path.is_fifo():  # reading it would wait for ever
            yield Path(path.name)


def _compare_folders(
    expected: Path, actual: Path, ignore: Sequence[re.Pattern[str]], rules: Rules
) -> Comparison:
    old_files, new_files = set(_files(expected)), set(_files(actual))
    if not old_files:
        raise FileError(None, f"the folder {expected} has no file to compare")
    faults: dict[Path, str] = {}
    numbers = with_notes = 0
    for file in sorted(old_files | new_files):
        if file not in old_files or file not in new_files:
            faults[file] = f"it has no partner in {actual if file in old_files else expected}"
            continue
        try:
            pair = _compare_pair(expected / file, actual / file, ignore, rules)
        except (OSError, FileError) as error:
            faults[file] = f"it cannot be compared: {error}"
            continue
        numbers += pair.numbers
        if not pair:
            faults[file] = f"{counted(len(pair.differences), 'difference')}: {pair.differences[0]}"
        elif pair.notes:
            with_notes += 1
    notes = []
    if with_notes:
        notes.append(f"Files that agree only with factors reversed: {with_notes}.")
    differences = [printable(f"{file}: {fault}") for file, fault in faults.items()]
    return Comparison(numbers, differences, notes, files=len(old_files | new_files))


def compare_output(
    expected: Output,
    actual: Output,
    *,
    units: float = 1,
    atol: float = 0,
    rtol: float = 0,
    strict_signs: bool = False,
    same_signs: bool = False,
    ignore: Patterns = (),
) -> Comparison:
    """Compares two printed outputs, or two folders of them, number by number.

    Integers and words must be the same. The signs of factors are arbitrary, so a table whose signs
    follow from reversed factors agrees, with a note. Of an error message in NAG's form, only the
    last two lines are compared.

    Parameters
    ----------
    expected, actual : str or path-like
        A str is the text itself, and a Path is a file or a folder. The files of two folders are
        paired by their relative paths.
    units : float, optional
        A real number may differ by this many units in the last digit that `expected` prints.
    atol, rtol : float, optional
        Or by ``atol + rtol * abs(expected)``, if that is more.
    strict_signs : bool, optional
        If true, a reversed factor is a difference.
    same_signs : bool, optional
        If true, each output holds one analysis, so every table must reverse the same factors.
    ignore : str or re.Pattern, or a list of them, optional
        Lines in which one of these regular expressions is found are left out of both outputs.

    Returns
    -------
    Comparison
        True if the outputs agree.

    Raises
    ------
    OSError, ValueError
        If a file cannot be read as text, `expected` holds nothing to compare, only one of the two
        is a folder, a tolerance is negative or not finite, or a regular expression is malformed.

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
    rules = Rules(
        units=Decimal(str(float(units))),
        atol=Decimal(str(float(atol))),
        rtol=Decimal(str(float(rtol))),
        strict_signs=strict_signs,
        same_signs=same_signs,
    )
    if _is_folder(expected) and _is_folder(actual):
        return _compare_folders(Path(expected), Path(actual), _patterns(ignore), rules)
    for folder, other in ((expected, actual), (actual, expected)):
        if _is_folder(folder):
            name = "the other output" if isinstance(other, str) else os.fspath(other)
            raise FileError(None, f"{os.fspath(folder)} is a folder, but {name} is not")
    return _compare_pair(expected, actual, _patterns(ignore), rules)


def assert_output_matches(
    expected: Output,
    actual: Output,
    *,
    units: float = 1,
    atol: float = 0,
    rtol: float = 0,
    strict_signs: bool = False,
    same_signs: bool = False,
    ignore: Patterns = (),
) -> Comparison:
    """Asserts that two printed outputs, or two folders of them, agree.

    Parameters
    ----------
    expected, actual, units, atol, rtol, strict_signs, same_signs, ignore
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
        As for `compare_output`.

    Examples
    --------
    >>> from g03.testing import assert_output_matches
    >>> print(assert_output_matches("0.1597E+02 -0.000", "15.97 0.000"))
    The outputs agree: 2 numbers compared.
    """
    __tracebackhide__ = True
    result = compare_output(
        expected,
        actual,
        units=units,
        atol=atol,
        rtol=rtol,
        strict_signs=strict_signs,
        same_signs=same_signs,
        ignore=ignore,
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
