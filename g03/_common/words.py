"""Naming columns, rows and cells in a message."""

import csv
import io
import shlex
from collections.abc import Sequence
from typing import Any

import numpy as np

MOST_PLACES = 20
_LONGEST_QUOTATION = 40


def default_names(p: int) -> list[str]:
    return [f"x{j + 1}" for j in range(p)]


def printable(value: object) -> str:
    """With control characters escaped, so that a name or a cell cannot steer a terminal."""
    text = str(value)
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def quoted(text: str) -> str:
    is_short = len(text) <= _LONGEST_QUOTATION
    return repr(text if is_short else text[: _LONGEST_QUOTATION - 3] + "...")


def listed(names: Sequence[Any], most: int = 200, count: int = 0) -> str:
    """`count` is how many there are, if `names` has only the first."""
    shown = names[:most]
    more = (count or len(names)) - len(shown)
    return ", ".join(map(printable, shown)) + (f" and {more} more" if more else "")


def named(names: Sequence[Any], chosen: Any) -> str:
    """The names whose flag is set."""
    return listed([names[j] for j in np.flatnonzero(chosen).tolist()])


def as_list(names: Sequence[str]) -> str:
    """As it would be typed at a shell, for an option that takes a list."""
    line = io.StringIO()
    csv.writer(line, lineterminator="").writerow(names)
    return shlex.quote(line.getvalue())


def placed(noun: str, places: Sequence[Any], count: int = 0) -> str:
    """As "line 4" or "lines 4, 9 and 30 more"."""
    plural = "s" if (count or len(places)) > 1 else ""
    return f"{noun}{plural} {listed(places, MOST_PLACES, count)}"


def counted(count: float, singular: str, plural: str = "") -> str:
    return f"{count:.10g} {singular if count == 1 else plural or singular + 's'}"
