"""Places the numbers of some lines in a symmetric matrix, or says which line prevents it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from g03._common.notes import FileError
from g03._data.arrays import ASYMMETRY
from g03._files.matrix.lines import Line
from g03._kernel.arguments import Reals

_MOST_OTHER_COLUMNS = 12
_LARGEST_CORRELATION = 1.01  # rounded covariances may imply a little more than 1
LOWER, WHOLE, UPPER = 1, 0, -1  # how many more numbers a row has than the last


class Layout(NamedTuple):
    step: int
    has_diagonal: bool
    left: int
    right: int
    """How many columns of something else stand on each side."""

    def diagonal_at(self, row: int) -> int:
        return self.left + row * (self.step != UPPER)


@dataclass
class Placed:
    layout: Layout
    values: Reals
    """NaN where the file gives nothing."""

    @property
    def is_correlation(self) -> bool:
        return bool(is_one(np.diag(self.values)).all())


def is_one(values: Reals) -> np.ndarray[tuple[int, ...], np.dtype[np.bool_]]:
    return np.abs(values - 1) < 1e-6


def _off_diagonal(step: int, p: int) -> list[int]:
    return [{LOWER: i, WHOLE: p - 1, UPPER: p - 1 - i}[step] for i in range(p)]


def _outline(body: Sequence[Line]) -> tuple[int, int]:
    """The step, and how many numbers each row has besides those off the diagonal."""
    counts, p = np.array([len(line.values) for line in body]), len(body)
    votes = Counter(
        (step, int(spare))
        for step in (WHOLE, LOWER, UPPER)
        for spare in counts - _off_diagonal(step, p)
        if 0 <= spare <= _MOST_OTHER_COLUMNS
    )
    step, spare = max(votes, key=lambda key: (votes[key], key[1] == 1), default=(WHOLE, 1))
    is_marked = any(line.entries.marks for line in body)
    has_ones = all(is_one(line.values).any() for line in body[:-1])
    if step == WHOLE and not spare and has_ones and not is_marked:
        spare = 1  # a column is missing
    for line, count in zip(body, _off_diagonal(step, p), strict=True):
        if len(line.values) != count + spare:
            raise next(iter(line.entries.errors.values()), None) or FileError(
                line.number,
                f"expected {count + spare} numbers, as the matrix has {p} rows, but found "
                f"{len(line.values)}. Give the whole matrix or one triangle.",
            )
    return step, spare


def _fill(body: Sequence[Line], layout: Layout) -> Reals:
    p = len(body)
    values = np.full((p, p), np.nan)
    for i, line in enumerate(body):
        row = line.values[layout.left : len(line.values) - layout.right]
        if not layout.has_diagonal:
            row = np.insert(row, layout.diagonal_at(i) - layout.left, 1)
        first = i if layout.step == UPPER else 0
        values[i, first : first + len(row)] = row
    return values


def _correlations(values: Reals) -> Reals:
    root = np.sqrt(np.abs(np.diag(values)))
    root[~(root > 0)] = 1
    with np.errstate(over="ignore"):
        return np.clip(values / root / root[:, None], -1e300, 1e300)


def place(body: Sequence[Line], named: tuple[int, int]) -> Placed:
    """`named` is how many other columns the heading shows, on the left and on the right."""
    step, spare = _outline(body)

    def evidence(layout: Layout) -> tuple[float, ...]:
        at = [(line, layout.diagonal_at(i)) for i, line in enumerate(body)]
        if layout.has_diagonal:
            shown = int(is_one(np.array([line.values[j] for line, j in at])).sum())
        else:
            shown = sum(j in line.entries.marks for line, j in at)
        mirrored = 0
        if step == WHOLE:
            values = _fill(body, layout)
            mirrored = int((values == values.T).sum()) - len(body)
        return (
            shown * (2 * shown > len(body)),
            mirrored,
            (layout.left, layout.right) == named,
            layout.has_diagonal,
            layout.left,
        )

    layouts = [
        Layout(step, has_diagonal, left, spare - has_diagonal - left)
        for has_diagonal in (True, False)
        for left in range(spare - has_diagonal + 1)
    ]
    layout = max(layouts, key=evidence)
    return Placed(layout, _fill(body, layout))


def _check_symmetry(body: Sequence[Line], placed: Placed) -> None:
    values, p = placed.values, len(body)
    r = _correlations(values)
    differs = np.tril(np.abs(r - r.T) > ASYMMETRY)
    if not differs.any():
        return
    i, j = np.argwhere(differs)[0]
    problem = (
        f"the matrix is not symmetric: row {i + 1}, column {j + 1} is {values[i, j]:g}, but "
        f"row {j + 1}, column {i + 1}, on line {body[j].number}, is {values[j, i]:g}"
    )
    if placed.is_correlation and differs.sum() > max(p * (p - 1) / 4, 1):
        problem += ". The two triangles seem to hold different matrices; keep only one of them."
    raise FileError(body[i].number, problem)


def _check_sizes(body: Sequence[Line], placed: Placed, values: Reals) -> None:
    diagonal = np.diag(values)
    odd = np.flatnonzero(~is_one(diagonal) if is_one(diagonal).sum() >= 3 else [])
    if len(odd) == 1 or (odd := np.flatnonzero(diagonal < 0)).size:
        what = "a variance" if diagonal[odd[0]] < 0 else "1"
        raise FileError(
            body[odd[0]].number, f"expected {what} on the diagonal, but found {diagonal[odd[0]]:g}"
        )
    is_bare = placed.layout.step != WHOLE and np.abs(values).max() < 1
    if is_bare and np.linalg.eigvalsh(values)[0] < -1e-9:
        raise FileError(body[0].number, "this triangle seems to lack its diagonal. Add it.")
    r = np.abs(_correlations(values)) * ~np.isnan(placed.values)
    if r.max() > _LARGEST_CORRELATION:
        i, j = divmod(int(r.argmax()), len(r))
        raise FileError(
            body[i].number,
            f"{values[i, j]:g}, in column {j + 1} of the matrix, means a correlation beyond 1",
        )


def completed(body: Sequence[Line], placed: Placed, notes: list[str]) -> Reals:
    """The symmetric matrix, if it could be one of covariances."""
    layout, values = placed.layout, placed.values
    for line in body:
        for j, error in line.entries.errors.items():
            if layout.left <= j < len(line.values) - layout.right or not _is_column(body, line, j):
                raise error
    if layout.step == WHOLE and len(body) > 2:
        for half in (np.triu_indices_from(values, 1), np.tril_indices_from(values, -1)):
            if not values[half].any() and np.count_nonzero(values.T[half]) > 2:
                values[half] = np.nan
                notes.append("One triangle holds only zeros, so the other was used for both.")
    _check_symmetry(body, placed)
    values = np.where(np.isnan(values), values.T, values)
    values = np.where(values == values.T, values, values / 2 + values.T / 2)
    _check_sizes(body, placed, values)
    return values


def _is_column(body: Sequence[Line], line: Line, j: int) -> bool:
    """Whether text beside the matrix stands in a column that other rows fill too."""
    return j < len(line.values) - 1 or all(other.entries.errors for other in body)
