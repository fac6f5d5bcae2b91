"""Finding numbers such as -99 that stand for a missing answer."""

import itertools
import re

import numpy as np

from g03._data.tally import Tally
from g03._kernel.arguments import Reals

_MOST_AT_ONE_END = 3
_LEAST_GAP = 2  # between a code and the next value
_CUSTOMARY = re.compile(r"-[1-9]|9|-?([6-9])\1*[6-9]|-?99+\.9+")

# How far out a value must lie, in ranges of the rest of its column. The figures are empirical.
_FAR_IF_NEGATIVE, _FAR_IF_CUSTOMARY, _FAR_FROM_A_SCALE, _FAR = 0.25, 0.75, 4, 20
_MOST_LEVELS = 12


def _is_customary(value: float) -> bool:
    return bool(_CUSTOMARY.fullmatch(f"{value:.15g}"))


def _stand_apart(outer: list[float], rest: list[float]) -> bool:
    """Whether the values at one end of a column are codes. `rest` is ascending and distinct."""
    if not outer:
        return True
    gap, span = max(rest[0] - outer[-1], outer[0] - rest[-1]), rest[-1] - rest[0]
    if gap < _FAR_IF_NEGATIVE * span:
        return False
    widest = max(b - a for a, b in itertools.pairwise(rest))
    if all(_is_customary(value) or (value in (7, 8) and 9 in outer) for value in outer):
        needed = _FAR_IF_NEGATIVE if outer[-1] < 0 <= rest[0] else _FAR_IF_CUSTOMARY
    elif all(value.is_integer() and abs(value) < 1e15 for value in outer):
        is_scale = len(rest) <= _MOST_LEVELS and span == len(rest) - 1 and widest == 1
        needed = _FAR_FROM_A_SCALE if is_scale else _FAR
    else:
        return False
    return gap >= max(2 * widest, needed * span)


def _codes_in(values: Reals) -> list[float]:
    distinct, counts = np.unique(values, return_counts=True)
    levels = distinct.tolist()
    inner = range(1, min(_MOST_AT_ONE_END + 1, len(levels)))
    at_bottom = [0, *(n for n in inner if levels[n] - levels[n - 1] >= _LEAST_GAP)]
    at_top = [0, *(n for n in inner if levels[-n] - levels[-n - 1] >= _LEAST_GAP)]
    for below, above in sorted(itertools.product(at_bottom, at_top), key=sum)[:0:-1]:
        end = len(levels) - above
        low, rest, high = levels[:below], levels[below:end], levels[end:]
        if (
            len(rest) > 1
            and _stand_apart(low, rest)
            and _stand_apart(high, rest)
            and counts[below:end].sum() >= max(len(values) / 4, 5)
        ):
            return [*low, *high]
    return []


def find_codes(head: Reals, tally: Tally, columns: list[int]) -> dict[float, list[int]]:
    """Each code, and its columns. The first rows show a column's range, and the tally its ends."""
    found: dict[float, list[int]] = {}
    ends = np.array([tally.low, tally.high])
    with np.errstate(invalid="ignore", over="ignore"):
        could_be = np.isin(np.round(np.abs(ends) % 1, 9), (0, 0.9, 0.99, 0.999)).any(axis=0)
        chosen = np.intersect1d(np.flatnonzero(could_be), columns).astype(int)
        ordered = np.sort(np.vstack([head[:, chosen], ends[:, chosen]]), axis=0)
        has_gap = (np.diff(ordered, axis=0) >= _LEAST_GAP).any(axis=0)
    for j in chosen[has_gap].tolist():
        for code in _codes_in(np.append(head[~np.isnan(head[:, j]), j], ends[:, j])):
            found.setdefault(code, []).append(j)
    return dict(sorted(found.items()))
