"""Signs that some lines are part of a matrix, even a damaged one, and not observations."""

import itertools
from collections import Counter
from collections.abc import Sequence

import numpy as np

from g03._data.cells import MOST_LEVELS
from g03._files.matrix.heading import Heading
from g03._files.matrix.lines import Line, numbering
from g03._files.matrix.printing import rows_among
from g03._files.matrix.shape import is_one
from g03._kernel.arguments import Reals

_CORNER, _MOST_BESIDE = 5, 8
MOST_TABLES = 8  # with the same labels, in one file


def _is_labelled_both_ways(
    lines: Sequence[Line], rows: Sequence[Line], is_spaced: bool, length: int
) -> bool:
    named = [line for line in lines if numbering(line.name)[1]]
    texts = [line for line in lines if not len(line.values)][:8]
    for heading in (Heading(line, is_spaced) for line in texts):
        # Anyone may number both people and questions, so numbers need more support.
        is_numbered = heading.line and heading.line.is_heading
        below = [x for x in named if heading.line and x.number > heading.line.number]
        alike = [x for x in below if not is_numbered or _is_numbered_variable(x)]
        if heading.matches(alike) >= max(3, min(len(heading.names), len(rows)) / 2):
            # Answers in words can match a line of them too, but then each comes again and again.
            places = [place for line in alike if (place := heading.place(line)) is not None]
            n_repeats = sum(a == b for a, b in itertools.pairwise(places))
            if n_repeats <= 1 and length <= MOST_TABLES * (len(heading.names) + 2):
                return True
    return False


def _is_numbered_variable(line: Line) -> bool:
    is_titled = not line.words[0].isdecimal()
    return bool(
        line.entries.marks
        or _has_unit(line)
        or (is_titled and ((line.values % 0.5).any() or not len(line.values)))
    )


def _has_unit(line: Line) -> bool:
    """Whether the line is mostly fractions, with a 1 or a mark among them."""
    values = line.values
    fractions = np.count_nonzero((np.abs(values) < 1) & (values != 0))
    ones = int(is_one(values).sum())
    is_shown = 1 <= ones <= 1 + len(values) // 10 or bool(line.entries.marks)
    others = np.count_nonzero(np.abs(values) > 1)
    return is_shown and bool(
        fractions > others or line.entries.is_annotated or len(values) == ones == 1
    )


def _has_mirrored_corner(rows: Sequence[Line], is_tall: bool) -> bool:
    """A tall table may be a wrapped matrix, but that takes a unit diagonal or a large corner."""
    size = min(_CORNER, len(rows), max(1, *(len(line.values) for line in rows)))
    heads = [line.values[: _MOST_BESIDE + size].tolist() for line in rows]
    pairs = list(itertools.combinations(range(size), 2))
    for top in range(len(rows) - size + 1):
        corner = heads[top : top + size]
        for left in range(min(map(len, corner)) - size + 1):
            same = [v for i, j in pairs if (v := corner[i][left + j]) == corner[j][left + i]]
            if len(same) >= max(len(pairs) - size + 2, 2) and (
                len({v for v in same if v % 0.5}) >= 2 or len(set(same)) > 7
            ):
                block = np.array([row[left : left + size] for row in corner])
                is_bounded = (block**2 <= np.outer(np.diag(block), np.diag(block))).all()
                if (
                    not is_tall
                    or (size >= _CORNER - 1 and is_bounded)
                    or is_one(np.diag(block)).all()
                ):
                    return True
    return False


def _has_triangle(rows: Sequence[Line]) -> bool:
    """A staircase of fractions, or one whose edge holds the largest numbers, as variances are."""
    steps = [len(b.values) - len(a.values) for a, b in itertools.pairwise(rows)]
    for step, edge in ((1, -1), (-1, 0)):
        if steps.count(step) >= max(2, 0.5 * len(steps)):
            long = [line.values for line in rows if len(line.values) > 1] or [np.zeros(2)]
            values = np.concatenate(long)
            is_large = [v[edge] > 1.5 * np.abs(np.delete(v, edge)).mean() for v in long]
            is_varied = (values % 1 > 0).mean() > 0.5 or len(set(values.tolist())) > 20
            if is_varied and ((np.abs(values) <= 1).mean() > 0.98 or np.mean(is_large) > 0.7):
                return True
    return False


def _are_ratings(rows: Sequence[Line]) -> bool:
    """A few values, with no diagonal of the largest. Chance gives those mirrors and ones."""
    values = np.concatenate([line.values for line in rows])
    lengths = Counter(len(line.values) for line in rows)
    is_even = lengths.most_common(1)[0][1] > len(rows) / 2
    peaks = [int(np.argmax(line.values)) for line in rows if len(line.values)]
    has_diagonal = np.count_nonzero(np.diff(peaks) == 1) >= (len(peaks) - 1) / 2
    is_marked = any(line.entries.marks or line.entries.is_annotated for line in rows)
    has_few = len(np.unique(values)) <= min(2 * MOST_LEVELS, len(values) / 4)
    return has_few and is_even and not (has_diagonal or is_marked)


def resembles_a_matrix(lines: list[Line], is_spaced: bool, length: int) -> bool:
    """`lines` may be a sample from a table that has `length` rows."""
    rows = rows_among(lines)
    if len(rows) < 2:
        return False
    if _is_labelled_both_ways(lines, rows, is_spaced, length):
        return True
    if _are_ratings(rows):
        return False
    widest = max(max(len(line.values) for line in rows), len(rows[0].cells))
    with np.errstate(all="ignore"):
        if _has_mirrored_corner(rows, is_tall=length > MOST_TABLES * (widest + 2)):
            return True
        is_short, units = length <= widest + _MOST_BESIDE, sum(map(_has_unit, rows))
        if is_short and units >= max(3, min(0.7 * len(rows), len(rows) - 3)):
            return True
        return (is_short or length > len(lines)) and _has_triangle(rows)


def is_unlike_ratings(values: Reals, is_whole: bool) -> bool:
    """Whether a symmetric matrix without telling labels is too good to be an accident."""
    is_fine = bool((values % 0.5).any())
    if is_whole and len(values) > (2 if is_fine else 4):
        return True
    if not (np.diag(values) > 0).all():
        return False
    root = np.sqrt(np.diag(values))
    smallest = np.linalg.eigvalsh(values / root / root[:, None])[0]
    return bool(smallest > 1e-9 or (is_fine and is_one(np.diag(values)).all()))
