"""Finds the tables in a printed output from its layout alone."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from g03._files.printout import PrintedLine, Token
from g03._kernel.arguments import Reals

Rows = list[list[Token]]

_HEADING_LINES = 3  # a title, and two lines of column headings
_MOST_RUNS = 3  # a table, with a line of something else above it and below it
# What stands between the blocks of a wide matrix: column numbers, or "Columns 8 through 10".
_BETWEEN_BLOCKS = re.compile(r"(?:[\W\d]|Columns?|through|and)*")


@dataclass(frozen=True)
class Table:
    """A rectangle of real numbers. `heading` has the lines of text above it, the nearest last."""

    rows: Rows
    heading: list[str]

    @cached_property
    def values(self) -> Reals:
        return np.array([[token.value for token in row] for row in self.rows], dtype=float)

    @property
    def place(self) -> str:
        return f"lines {self.rows[0][0].line} to {self.rows[-1][-1].line}"

    def joined(self, lines: int) -> "Table":
        """Returns the table that has a row for every `lines` rows of this one."""
        return Table(_joined(self.rows, lines), self.heading)


def _joined(rows: Rows, lines: int) -> Rows:
    return [list(itertools.chain(*rows[i : i + lines])) for i in range(0, len(rows), lines)]


def _reals(line: PrintedLine) -> list[Token]:
    """Returns the real numbers of a line that could be a row, which an equation could not."""
    return [] if "=" in line.text else [token for token in line.tokens if token.last_digit]


def _shared_label(lines: Sequence[PrintedLine]) -> str:
    """Returns the words that all the labelled rows have, as in "PSI(1)" and "PSI(2)"."""
    labels = [[t.text for t in line.tokens if t.text.isalpha()] for line in lines]
    labels = [label for label in labels if label] or [[]]
    return " ".join(word for word in labels[0] if all(word in label for label in labels))


def _continues(rows: Rows, between: Sequence[str]) -> bool:
    """Tells whether the text below `rows` heads their next columns, as X04CAF prints them."""
    next_column = str(max(map(len, rows)) + 1)
    is_numbered = any(re.findall(r"\d+", text)[:1] == [next_column] for text in between)
    return is_numbered and all(map(_BETWEEN_BLOCKS.fullmatch, between))


def _side_by_side(left: Rows, right: Rows) -> Rows:
    # The later columns of a lower triangle start further down, and those of an upper one end so.
    lowered: Rows = [[] for _ in range(len(left) - len(right))] + right
    return [[*a, *b] for a, b in itertools.zip_longest(left, lowered, fillvalue=())]


def _runs(lines: Sequence[PrintedLine]) -> list[tuple[list[str], list[PrintedLine]]]:
    """Returns each run of lines of real numbers, after the lines of text above it."""
    runs: list[tuple[list[str], list[PrintedLine]]] = []
    above: list[str] = []
    for line, below in itertools.zip_longest(lines, lines[1:]):
        if not _reals(line):
            # An equation such as "Largest residual = 0.029" is a result, and heads nothing.
            is_equation = any(token.last_digit for token in line.tokens)
            above = [""] if is_equation else [*above, line.text]
            continue
        run = runs[-1][1] if runs and not above else []
        is_last = not (below and _reals(below) and below.blanks_above == 0)
        is_double_spaced = is_last and all(row.blanks_above for row in run[1:][-1:])
        if run and (line.blanks_above == 0 or is_double_spaced):
            run.append(line)
        else:
            runs.append((above, [line]))
        above = []
    return runs


def _blocks(lines: Sequence[PrintedLine]) -> list[tuple[Rows, list[str]]]:
    """Returns the real numbers of each run with its heading, and rejoins a split matrix."""
    blocks: list[tuple[Rows, list[str]]] = []
    for above, run in _runs(lines):
        rows = [_reals(line) for line in run]
        if blocks and _continues(blocks[-1][0], above):
            earlier, heading = blocks.pop()
            blocks.append((_side_by_side(earlier, rows), heading))
        else:
            blocks.append((rows, [*above[-_HEADING_LINES:], _shared_label(run)]))
    return blocks


def _rectangles(rows: Rows) -> list[Rows]:
    """Returns the rectangles in a block. A triangle is mirrored into a symmetric matrix."""
    lengths, order = [len(row) for row in rows], range(len(rows))
    if lengths == [i + 1 for i in order]:
        return [[[rows[max(i, j)][min(i, j)] for j in order] for i in order]]
    if lengths == [i + 1 for i in reversed(order)]:
        return [[[rows[min(i, j)][abs(i - j)] for j in order] for i in order]]
    # A long row wraps, so that full lines and a shorter one repeat.
    lines = next((i + 1 for i in order if lengths[i] < lengths[0]), len(rows))
    if lines < len(rows) and lengths == lengths[:lines] * (len(rows) // lines):
        return [_joined(rows, lines)]
    runs = [list(run) for _, run in itertools.groupby(rows, len)]
    return runs if len(runs) <= _MOST_RUNS else []


def _is_rotation_of_one_factor(rows: Rows, heading: Sequence[str]) -> bool:
    *title, label = heading
    return any(title) and not label and [[t.value for t in row] for row in rows] in ([[1]], [[-1]])


def find_tables(lines: Sequence[PrintedLine]) -> list[Table]:
    """Returns every table of two or more rows, and each 1.0 or -1.0 that has a title to itself."""
    return [
        Table(rectangle, heading)
        for rows, heading in _blocks(lines)
        for rectangle in _rectangles(rows)
        if len(rectangle) > 1 or _is_rotation_of_one_factor(rows, heading)
    ]
