"""A row of a file as a line of a printed matrix: a label, numbers, and marks for a diagonal."""

import contextlib
import itertools
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from g03._common.notes import FileError
from g03._common.words import quoted
from g03._data.cells import is_missing, is_number, to_number
from g03._files.delimited import Row, split_rows
from g03._kernel.arguments import Reals

_DASHES = "\\-\u2010-\u2015\u2212"
_STARS = "*\u2217\u204e\u2020\u2021\u1d43\u1d47\u1d9c"
_FIGURE = r"[0-9]*[.,]?[0-9]+"
_R_COLUMN = r"\[,[0-9]+\]"
_MARK = re.compile(rf"[{_DASHES}]+|(?!{_R_COLUMN})[(\[] ?[{_DASHES}]?{_FIGURE} ?[)\]][{_STARS}]*")
_FILLER = re.compile(rf"[{_STARS}|+\\]+|\([{_STARS}]+\)|[{_DASHES}+=_]{{4,}}|n\.?s\.?")
_DRESSED = re.compile(
    rf"(?P<minus>[{_DASHES}] ?)?(?P<figure>{_FIGURE})"
    rf"(?P<notes>(?: ?(?:[{_STARS}+]+|\([{_STARS}]+\)|n\.?s\.?|[(\[][^()\[\]]*[)\]]))*)"
    r"(?P<letter>(?<=[.,][0-9]{2})[abc]|(?<=[.,][0-9]{3})[abc])?"
)
_NUMBERING = re.compile(r"[(\[]?,?([0-9]{1,5})(?:[.):\]]+|,\]|(?=\s)|$)(?![0-9])\s*(.*)", re.DOTALL)
_NOT_PLAIN = re.compile(r"[^0-9eE.+\-\t]")
_STATISTIC = re.compile(
    r"(?:m|means?|average|s\.? ?d\.?|s\.?e\.?|st(?:d|andard)?[. _]*(?:dev\w*\.?|error)?|variances?"
    r"|n|median|mdn|min\w{0,4}|max\w{0,4}|range|skew\w*|kurt\w*|ave|cr|reliabilit\w+|mw|mittelwert"
    r"|(?:cronbach.?s? )?(?:alpha|\u03b1)|omega|\u03c9)(?: ?\(.*\))?:?",
    re.IGNORECASE,
)


def is_statistic(name: str) -> bool:
    """Whether this names something that is often printed beside a matrix."""
    return bool(_STATISTIC.fullmatch(name))


def numbering(name: str) -> tuple[int | None, str]:
    """The number and the rest of a label such as "2. Rested"."""
    match = _NUMBERING.fullmatch(name)
    return (int(match[1]), match[2]) if match else (None, name)


def consecutive(numbers: Sequence[float | None]) -> bool:
    return all(a is not None and b == a + 1 for a, b in itertools.pairwise(numbers))


@dataclass
class Entries:
    values: Reals
    """NaN for a cell that should have been a number."""
    marks: set[int] = field(default_factory=set)
    """For each dash or bracket, how many values stand before it."""
    errors: dict[int, FileError] = field(default_factory=dict)
    is_annotated: bool = False


@dataclass(frozen=True)
class Line:
    number: int
    label: list[str]
    cells: list[str]
    """Those after the label."""
    decimal: str
    is_heading: bool = False
    """Its numbers only count the columns."""

    @cached_property
    def words(self) -> list[str]:
        return [cell for cell in self.label if cell and not _FILLER.fullmatch(cell)]

    @property
    def name(self) -> str:
        return " ".join(self.words)

    @property
    def values(self) -> Reals:
        return self.entries.values

    @cached_property
    def entries(self) -> Entries:
        cells = [] if self.is_heading else [*filter(None, self.cells)]
        text = "\t".join(cells)
        if self.decimal == ",":
            text = text.replace(".", "?").replace(",", ".")
        if not _NOT_PLAIN.search(text):
            with contextlib.suppress(ValueError):
                if np.isfinite(plain := np.array(text.split("\t"), dtype=float)).all():
                    return Entries(plain)
        found, values = Entries(np.empty(0)), list[float]()
        for cell in cells:
            if _MARK.fullmatch(cell) or cell in ("x", "X"):
                found.marks.add(len(values))
            elif _FILLER.fullmatch(cell):
                found.is_annotated |= cell != "|"
            elif not is_missing(cell):
                if dressed := _DRESSED.fullmatch(cell):
                    cell = ("-" if dressed["minus"] else "") + dressed["figure"]
                    found.is_annotated |= bool(dressed["notes"] or dressed["letter"])
                try:
                    values.append(to_number(cell, self.decimal, self.number, "the matrix"))
                except FileError as error:
                    found.errors[len(values)] = error
                    values.append(math.nan)
        found.values = np.array(values)
        return found

    def with_cells_in_label(self, count: int) -> "Line":
        return replace(self, label=self.label + self.cells[:count], cells=self.cells[count:])

    def __str__(self) -> str:
        return f"{self.number} ({quoted(self.name)})" if self.name else str(self.number)


def _is_figure(cell: str) -> bool:
    return bool(is_number(cell) or _DRESSED.fullmatch(cell) or re.match(r"< ?0?[.,]0", cell))


def _is_word(cell: str) -> bool:
    return bool(cell) and not (_is_figure(cell) or _MARK.fullmatch(cell) or _FILLER.fullmatch(cell))


def _label_length(cells: list[str], is_spaced: bool) -> int:
    length = 0
    for j, cell in enumerate(cells):
        if is_spaced and length and re.match(rf"[{_DASHES}]?[0-9]*[.,][0-9]", cell):
            break  # a number, though it may be mistyped
        if _is_word(cell):
            # A variable may be called None, but NA after a name is a gap.
            length = length if is_missing(cell) and (j or cell in cells[1:2]) else j + 1
        elif _is_figure(cell):
            is_numbering = j == 0 and len(cells) > 2 and _is_word(cells[1])
            if not ((is_spaced or is_numbering) and re.fullmatch("[0-9]+[.]?", cell)) or j > 20:
                break
    return length


def _counts_columns(line: Line) -> bool:
    """Whether this is a heading such as "Variable, M, SD, 1, 2, 3"."""
    cells = (cell for cell in line.cells if cell and not _is_word(cell))
    numbers: list[int] = []
    for cell in cells:
        number, rest = numbering(cell)
        if number is None or rest or not consecutive([*numbers[-1:], number]):
            return False
        numbers.append(number)
    return len(numbers) > 2 or (len(numbers) == 2 and bool(line.label or not line.cells[0]))


def despite_stars(rows: list[Row], delimiter: str, decimal: str) -> tuple[list[Row], str, str]:
    """Starred numbers had no say in the delimiter and the decimal mark, and may overrule them."""
    sample = [row.cells[:60] for row in rows[:60]]
    if not any("*" in cell for cells in sample for cell in cells):
        return rows, delimiter, decimal
    for other in ";," if delimiter == " " else "":
        uncut = [[c for c in row if other in c and c[0] != "[" and _is_word(c)] for row in sample]
        if sum(map(bool, uncut)) >= max(len(sample) / 2, 2):
            rows = list(split_rows(((line, " ".join(cells)) for line, cells in rows), other))
            return despite_stars(rows, other, decimal)
    figures = "".join(m["figure"] for row in sample for c in row if (m := _DRESSED.fullmatch(c)))
    return rows, delimiter, "," if figures.count(",") > 2 * figures.count(".") else decimal


def parse(rows: Iterable[Row], decimal: str, is_spaced: bool) -> list[Line]:
    lines = []
    for row in rows:
        if all(_FILLER.fullmatch(cell) for cell in row.cells if cell):
            continue  # a rule across the table
        line = Line(row.line, [], row.cells, decimal)
        lines.append(line.with_cells_in_label(_label_length(row.cells, is_spaced)))
    return [
        replace(line, is_heading=True) if line is not lines[-1] and _counts_columns(line) else line
        for line in lines
    ]
