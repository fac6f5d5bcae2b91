"""Finding numbers such as -99 that stand for a missing answer."""

import itertools
import re
from collections.abc import Mapping

import numpy as np

from g03._data.cells import MOST_LEVELS
from g03._kernel.arguments import Reals

_MOST_AT_ONE_END = 3
_LEAST_GAP = 2  # between a code and the next value
_CUSTOMARY = re.compile(r"-[1-9]|9|-?([6-9])\1*[6-9]|-?99+\.9+")

# How far out a value must lie, in ranges of the rest of its column. The figures are empirical.
_FAR_IF_NEGATIVE, _FAR_IF_CUSTOMARY, _FAR_FROM_A_SCALE, _FAR = 0.25, 0.75, 4, 20

_NO_ANSWER = re.compile(
    r"^(?!.*\b(at all|a lot|a little|very|somewhat|fully)\b)"  # which are degrees of an answer
    r".*((n.?t|not) (know|say|choose|apply|remember)|prefer not|^(valid |legitimate )?skip$"
    r"|^(dk|n/?a|nap|iap)$|\b(n/a|(?-i:DK|NA|NAP|IAP))\b|refus|missing|skipped|declin|unknown"
    r"|\b(no|not) (answer|opinion|respon(?!si[bv])|appl|ask|sure|stated)|inappl"
    r"|wei(ss|\xdf) nicht|keine angabe|ne sai[st] pas|sans r.ponse|no sabe|no contesta)",
    re.IGNORECASE,
)


def _as_typed(value: float) -> float:
    """-99.9, if that was stored in single precision."""
    return (
        float(str(np.float32(value)))
        if abs(value) < 1e6 and float(np.float32(value)) == value
        else value
    )


def _is_customary(value: float) -> bool:
    return bool(_CUSTOMARY.fullmatch(f"{_as_typed(value):.15g}"))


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
        is_scale = len(rest) <= MOST_LEVELS and span == len(rest) - 1 and widest == 1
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


def find_codes(sample: Reals, ends: Reals) -> dict[float, list[int]]:
    """Each code, and its columns. `sample` is spread over the rows, and `ends` are of them all."""
    found: dict[float, list[int]] = {}
    with np.errstate(invalid="ignore", over="ignore"):
        could_be = np.isin(np.round(np.abs(ends) % 1, 4), (0, 0.9, 0.99, 0.999)).any(axis=0)
        chosen = np.flatnonzero(could_be)
        ordered = np.sort(np.vstack([sample[:, chosen], ends[:, chosen]]), axis=0)
        has_gap = (np.diff(ordered, axis=0) >= _LEAST_GAP).any(axis=0)
    for j in chosen[has_gap].tolist():
        for code in _codes_in(np.append(sample[~np.isnan(sample[:, j]), j], ends[:, j])):
            found.setdefault(_as_typed(code), []).append(j)
    return dict(sorted(found.items()))


def labelled_codes(labels: Mapping[float, str], values: Reals) -> list[float]:
    """Those of a column's `values` that are off the end of its scale, by their labels or a gap."""
    levels = np.unique(values[~np.isnan(values)]).tolist()
    answers = [v for v in levels if not _NO_ANSWER.search(labels.get(v, ""))]
    known = sorted({*answers, *(v for v in labels if not _NO_ANSWER.search(labels[v]))})
    runs = np.split(known, np.flatnonzero(np.diff(known) >= _LEAST_GAP) + 1)
    scale = max(runs, key=len).tolist()
    if len(scale) < max(3, len(known) - _MOST_AT_ONE_END):  # its values are not consecutive
        scale = known
    return [v for v in levels if v in labels and scale and not scale[0] <= v <= scale[-1]]
