"""Fortran's list-directed input, and its F and E output formats."""

import math
import re
import warnings
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from g03._common.notes import FileError
from g03._common.words import quoted
from g03._kernel.arguments import Reals

MOST_VALUES = 200_000_000

_ITEM = re.compile(
    r"""\s*(?:
        (?P<separator>[,;]) | (?P<slash>/) | (?P<comment>[!:].*) |
        (?:(?P<repeat>[0-9]{1,18})\*)?(?P<value>'(?:[^']|'')*'|"(?:[^"]|"")*"|[^\s,;/!:]*)
    )""",
    re.VERBOSE,
)
_REAL = re.compile(r"([+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+))(?:(?:[edq]|(?=[+-]))([+-]?[0-9]+))?")
_DECIMAL_COMMA = re.compile(r"[0-9],[0-9]+(?:[edqEDQ][+-]?[0-9]+)?\s*;|;\s*[+-]?[0-9]+,[0-9]")
_SPECIAL = re.compile(r"[+-]?(?:nan|inf|infinity)")
_INTEGER = re.compile(r"[+-]?[0-9]{1,18}")


def parse_real(text: str) -> float | None:
    text = text.lower()
    if match := _REAL.fullmatch(text):
        return float(f"{match[1]}e{match[2] or 0}")
    return float(text) if _SPECIAL.fullmatch(text) else None


class _Run(NamedTuple):
    """`times` copies of one item. A null value, which assigns nothing, has no text."""

    text: str
    times: int


class ListReader:
    """Reads as `READ (unit,*)` does: each statement starts a line, and drops the rest of its last.

    Beyond the standard, `!` or `:` starts a comment on any line, and `;` separates values as a
    comma does, which is how gfortran reads it.
    """

    def __init__(self, lines: Iterator[tuple[int, str]]) -> None:
        self._lines = lines
        self.line_number = 0
        self._has_warned = False
        self.begin_statement()

    def skip_line(self, expected: str) -> None:
        self._next_line(expected)
        self.begin_statement()

    def begin_statement(self) -> None:
        self._line, self._position = "", 0
        self._run = _Run("", 0)
        self._after_value = self._ended = False

    def _next_line(self, expected: str) -> None:
        entry = next(self._lines, None)
        if entry is None:
            raise FileError(max(self.line_number, 1), f"expected {expected}, but the file ends")
        (self.line_number, self._line), self._position = entry, 0

    def _next_run(self, expected: str) -> _Run:
        while not self._ended:
            item = _ITEM.match(self._line, self._position)
            assert item
            self._position = item.end()
            if item["slash"]:
                self._ended = True
            elif item["separator"]:
                if not self._after_value:
                    return _Run("", 1)
                self._after_value = False
            elif item["value"] or item["repeat"]:
                self._after_value = True
                if int(item["repeat"] or 1) == 0:
                    raise self._unexpected(expected, item[0].strip())
                return _Run(item["value"], int(item["repeat"] or 1))
            else:
                self._next_line(expected)
                self._warn_of_decimal_commas()
        return _Run("", MOST_VALUES)

    def _warn_of_decimal_commas(self) -> None:
        """A spreadsheet that puts `;` between values means `0,5` as one number."""
        if self._has_warned or ";" not in self._line:
            return
        if _DECIMAL_COMMA.search(re.split("[!:/]", self._line)[0]):
            self._has_warned = True
            warnings.warn(
                f"line {self.line_number}: a comma separates values, as `;` does, so 0,5 is read "
                "as 0 and 5. Write decimals with a point.",
                stacklevel=1,
            )

    def _take(self, expected: str, most: int = 1) -> _Run:
        text, times = self._run if self._run.times else self._next_run(expected)
        self._run = _Run(text, max(times - most, 0))
        return _Run(text, min(times, most))

    def _unexpected(self, expected: str, text: str) -> FileError:
        found = quoted(text) if text else "a slash" if self._ended else "an empty value"
        return FileError(self.line_number, f"expected {expected}, but found {found}")

    def character(self, name: str, letters: str) -> str:
        expected = f"{name} (one of {', '.join(letters)})"
        text = self._take(expected).text
        if len(text) > 1 and text[0] in "'\"" and text[-1] == text[0]:
            return text[1:-1]
        if not text[:1].isalpha():
            raise self._unexpected(expected, text)
        return text

    def integer(self, name: str) -> int:
        return int(self.integers(1, lambda _: name)[0])

    def integers(self, count: int, name: Callable[[int], str]) -> NDArray[np.int64]:
        values, done = np.empty(count, dtype=np.int64), 0
        while done < count:
            expected = f"an integer for {name(done)}"
            text, times = self._take(expected, count - done)
            if not _INTEGER.fullmatch(text):
                raise self._unexpected(expected, text)
            values[done : done + times] = int(text)
            done += times
        return values

    def real(self, name: str) -> float:
        return float(self.reals(1, lambda _: name)[0])

    def reals(self, count: int, name: Callable[[int], str], optional: int = 0) -> Reals:
        """The first `optional` values may be null, and are then NaN."""
        values, done = np.empty(count), 0
        while done < count:
            expected = f"a number for {name(done)}"
            text, times = self._take(expected, (optional if done < optional else count) - done)
            value = math.nan if not text and done < optional else parse_real(text)
            if value is None:
                raise self._unexpected(expected, text)
            values[done : done + times] = value
            done += times
        return values

    def seek_more(self) -> None:
        """Moves to the next line with anything on it, if this one holds no further number."""
        if not self.drops_a_number():
            filled = (entry for entry in self._lines if entry[1].strip())
            (self.line_number, self._line), self._position = next(filled, (self.line_number, "")), 0

    def drops_a_number(self) -> bool:
        """Whether ending the statement here would leave a number unread."""
        rest = self._line[self._position :].replace(",", " ").replace(";", " ").split(maxsplit=1)
        return bool(self._run.times or (rest and parse_real(rest[0]) is not None))


def f_format(value: float, width: int, decimals: int) -> str:
    """Fw.d, but a number that is too wide takes the room it needs, where Fortran prints stars."""
    text = "NaN" if math.isnan(value) else f"{value:.{decimals}f}"
    return text.rjust(width) if len(text) <= width else " " + text


def e_format(value: float, width: int, digits: int) -> str:
    """Ew.d, whose fraction starts at the first decimal."""
    if not math.isfinite(value):
        return f_format(value, width, 0)
    fraction, exponent = f"{abs(value):.{digits - 1}e}".split("e")
    power = int(exponent) + 1 if value else 0
    return f"{'-' if value < 0 else ''}0.{fraction.replace('.', '')}E{power:+03d}".rjust(width)
