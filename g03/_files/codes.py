"""What the user says that cells mean: codes for a missing value, and words that count 1, 2, ..."""

import math
from collections.abc import Sequence

import numpy as np

from g03._data.cells import is_missing, is_number, to_number
from g03._files.text import FileError, quoted
from g03._kernel.arguments import Reals

# Spreadsheets save a truth value in the language of their menus.
TRUTHS = {
    **dict.fromkeys(
        ("true", "yes", "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar"), 1.0
    ),
    **dict.fromkeys(("false", "no", "falsch", "faux", "falso", "onwaar"), 0.0),
}


def folded(cell: str) -> str:
    """Case and spacing do not tell words apart."""
    return " ".join(cell.casefold().split())


class Codes:
    def __init__(self, missing: Sequence[str] = (), levels: Sequence[str] = ()) -> None:
        self.missing, self.levels = list(missing), list(levels)
        self.missing_numbers = [
            to_number(code, "," if "," in code else ".", 0, "--na")
            for code in missing
            if is_number(code)
        ]
        self.words = {folded(code): math.nan for code in missing if not is_number(code)}
        for value, level in enumerate(levels, 1):
            if not level or folded(level) in self.words:
                raise FileError(None, f"{quoted(level)} in --levels is empty, repeated or in --na")
            self.words[folded(level)] = float(value)

    def value(self, cell: str, truths: bool = True) -> float | None:
        """That of a word, with NaN for a missing value. None if the cell is no known word."""
        word = folded(cell)
        if word in self.words:
            return self.words[word]
        return math.nan if is_missing(cell) else TRUTHS.get(word) if truths else None

    def blank(self, values: Reals) -> None:
        """Puts NaN for the numbers that mean missing."""
        for code in self.missing_numbers:
            values[values == code] = np.nan
