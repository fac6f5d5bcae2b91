"""Checks of the settings that a caller gives. Each error has a cause and a remedy."""

import math
import numbers
from collections.abc import Collection, Hashable, Iterable, Sequence
from typing import Any

from g03._common.words import listed


def whole_number(name: str, value: Any, least: int) -> int:
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not (is_number and least <= value < 2**63 and value == math.floor(value)):
        raise ValueError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(value)


def checked_workers(workers: Any) -> int | None:
    return None if workers is None else whole_number("workers", workers, 1)


def real_number(name: str, value: Any, least: float) -> float:
    if not (isinstance(value, numbers.Real) and least <= float(value) < 1e300):
        raise ValueError(f"{name} must be a number of at least {least:g}, not {value!r}")
    return float(value)


def fraction(name: str, value: Any, *, zero: bool = False) -> float:
    if not (isinstance(value, numbers.Real) and (0 < float(value) < 1 or (zero and value == 0))):
        allowed = "0, or between 0 and 1" if zero else "between 0 and 1"
        raise ValueError(f"{name} must be {allowed}, not {value!r}")
    return float(value)


def positions_of(name: str, wanted: Any, variables: Sequence[Any]) -> list[int]:
    """Of variables that are given by name or by position from 0. A name comes first."""
    is_one = isinstance(wanted, str) or not isinstance(wanted, Iterable)
    found: list[int] = []
    for item in [wanted] if is_one else wanted:
        is_flag = isinstance(item, bool) or getattr(item, "dtype", None) == "bool"
        if isinstance(item, Hashable) and not is_flag and item in variables:
            found += [j for j, variable in enumerate(variables) if variable == item]
        elif isinstance(item, numbers.Integral) and not is_flag and 0 <= int(item) < len(variables):
            found.append(int(item))
        else:
            raise ValueError(
                f"{name} takes names, or positions from 0 to {len(variables) - 1}, but has "
                f"{item!r}. The variables are {listed(variables, 30)}."
            )
    return sorted(set(found))


def choice(name: str, value: Any, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value.lower() not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")
    return value.lower()
