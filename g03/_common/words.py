"""Naming columns and rows in a message."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np

MOST_PLACES = 20


def default_names(p: int) -> list[str]:
    return [f"x{j + 1}" for j in range(p)]


def listed(names: Sequence[Any], most: int = 200) -> str:
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(map(str, names[:most])) + more


def named(names: Sequence[Any], chosen: Any) -> str:
    """The names whose flag is set."""
    return listed([names[j] for j in np.flatnonzero(chosen).tolist()])


def placed(noun: str, places: Sequence[Any], count: int | None = None) -> str:
    """As "line 4" or "lines 4, 9 and 30 more". `count` is for when `places` has only the first."""
    count = count or len(places)
    first = list(itertools.islice(places, MOST_PLACES))
    more = f" and {count - len(first)} more" if count > len(first) else ""
    return f"{noun}{'s' * (count > 1)} {listed(first)}{more}"
