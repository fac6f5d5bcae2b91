"""Finding numbers such as -99 that stand for a missing answer."""

import itertools
import re

import numpy as np

from g03._data.tally import Tally
from g03._kernel.arguments import Reals

_MOST_AT_ONE_END = 3
_CUSTOMARY = re.compile(r"-[1-9]|[89]|-?([6-9])\1*[6-9]|-?99+\.9+")

# How far out a value must lie, in ranges of the rest of its column. The figures are empirical.
_FAR_IF_NEGATIVE, _FAR_IF_CUSTOMARY, _FAR_FROM_A_SCALE, _FAR = 0.25, 0.75, 4, 20
_MOST_LEVELS = 12


def _is_customary(value: float) -> bool:
    return bool(_CUSTOMARY.fullmatch(f"{value:.15g}"))


def _could_be_code(value: float) -> bool:
    return (value.is_integer() and abs(value) < 1e15) or _is_customary(value)


def _stand_apart(outer: list[float], rest: Reals) -> bool:
    """Whether the values at one end of a column are codes. `rest` is ascending and distinct."""
    if not outer:
        return True
    gap = max(rest[0] - outer[-1], outer[0] - rest[-1])
    if gap < max(2, 2 * np.diff(rest).max()) or not all(map(_could_be_code, outer)):
        return False
    if all(map(_is_customary, outer)):
        needed = _FAR_IF_NEGATIVE if outer[-1] < 0 <= rest[0] else _FAR_IF_CUSTOMARY
    else:
        is_scale = len(rest) <= _MOST_LEVELS and (np.diff(rest) == 1).all()
        needed = _FAR_FROM_A_SCALE if is_scale else _FAR
    return bool(gap >= needed * (rest[-1] - rest[0]))


def _codes_in(values: Reals) -> list[float]:
    levels, counts = np.unique(values[np.isfinite(values)], return_counts=True)
    if len(levels) < 3 or np.diff(levels).max() < 2:
        return []
    ends = itertools.product(range(_MOST_AT_ONE_END + 1), repeat=2)
    for below, above in sorted(ends, key=sum, reverse=True):
        end = len(levels) - above
        if end - below < 2 or counts[below:end].sum() < max(len(values) / 4, 5):
            continue
        low, rest, high = levels[:below].tolist(), levels[below:end], levels[end:].tolist()
        if _stand_apart(low, rest) and _stand_apart(high, rest):
            return [*low, *high]
    return []


def find_codes(head: Reals, tally: Tally, columns: list[int]) -> dict[float, list[int]]:
    """Each code, and its columns. The first rows show a column's range, and the tally its ends."""
    found: dict[float, list[int]] = {}
    lows, highs = tally.low.tolist(), tally.high.tolist()
    for j in columns:
        if _could_be_code(lows[j]) or _could_be_code(highs[j]):
            with np.errstate(over="ignore"):
                codes = _codes_in(np.append(head[~np.isnan(head[:, j]), j], [lows[j], highs[j]]))
            for code in codes:
                found.setdefault(code, []).append(j)
    return dict(sorted(found.items()))
