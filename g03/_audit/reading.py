"""What NAG's names look like, and what the readers of all the languages share."""

import bisect
import enum
import re
from dataclasses import dataclass, field
from typing import NamedTuple

# These are recalled, and include withdrawn chapters and the graphics of J06.
_CHAPTER = (
    "(?:a0[02]|c0[2569]|d0[1-6]|e0[1245]|f0[1-8]|f1[0-26]|g0[1-578]|g1[0-3]|g22|h0[1-35]|j06|m01"
    "|p01|s0[179]|s1[013-57-9]|s2[0-2]|s30|x0[1-7]|x10)"
)
# The first five characters of a short name. They are the whole name in MATLAB.
STEM = _CHAPTER + "[a-z]{2}"
# A documented routine ends in F, in C for the C Library, in A if it is a thread-safe twin, or in E
# for single precision. Algorithmic differentiation has endings such as _a1w_f. The other
# alternatives are the routines that only g03 has.
DOCUMENTED = (
    rf"(?:{STEM}(?:[acef]|_(?:[apt]\d)+w_f)"
    "|g03caf_(?:gls|minres|rao|psicov)|g03_mintrace|g03_classify)"
)
# An auxiliary routine, such as E04UDM, ends in any letter. So do variables such as X01MAX, and
# a reader therefore wants more evidence for such a name.
SHORT = f"(?:{DOCUMENTED}|{STEM}[a-z])"
LONG = r"nagf?_[a-z]\w*"
# What a C compiler's caller may put after a short name: Fortran's underscores, or g03's endings.
SYMBOL_ENDING = "(?:_64|_alias)?_{0,2}"


class Interface(enum.Enum):
    """The way in which a program reaches NAG. Each has its own set of names."""

    LIBRARY = enum.auto()
    TOOLBOX = enum.auto()
    PYTHON = enum.auto()


class Use(NamedTuple):
    spelling: str
    line: int | None = None  # a binary has no lines


@dataclass
class Reading:
    """What one file uses, and the routines with names like NAG's that it defines for itself.

    A definition satisfies the uses that are spelt exactly as it is, since a C function g03caf may
    well be a wrapper of NAG's g03caf_. Fortran's names are therefore given their underscore.
    """

    interface: Interface
    uses: list[Use] = field(default_factory=list)
    definitions: set[str] = field(default_factory=set)
    notes: list[str] = field(default_factory=list)


class LineNumbers:
    """Finds the line of a position in a text."""

    def __init__(self, text: str) -> None:
        self._ends = [end.start() for end in re.finditer("\n", text)]

    def at(self, position: int) -> int:
        return bisect.bisect_left(self._ends, position) + 1


def blanked(text: str) -> str:
    """Return spaces in place of the text, so that all else keeps its line and position."""
    return "\n".join(" " * len(line) for line in text.split("\n"))


def without_disabled_lines(lines: list[str]) -> list[str]:
    """Empty the lines under `#if 0`, which is the preprocessor's way to write a comment."""
    kept = []
    depth = 0  # of conditionals, counted from the one that disables them
    for line in lines:
        if not depth:
            depth = 1 if re.match(r"\s*#\s*if\s+0\s*($|/[/*])", line) else 0
        elif re.match(r"\s*#\s*if", line):
            depth += 1
        elif re.match(r"\s*#\s*endif", line) or (depth == 1 and re.match(r"\s*#\s*el", line)):
            depth -= 1
        kept.append(blanked(line) if depth else line)
    return kept
