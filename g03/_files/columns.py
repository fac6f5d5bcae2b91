"""What each column of cells holds, and what to tell the user of those that are left out."""

import enum
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from g03._common.words import listed
from g03._data.cells import is_missing, is_number
from g03._files.codes import TRUTHS, Codes, folded
from g03._files.text import quoted

_MOST_LEVELS, _LONGEST_LEVEL = 12, 60
_GLANCE = 50  # cells, spread over a column, that show it to be numbers
_DATE_OR_TIME = re.compile(r"\d+[-/.]\w+[-/.]\d+|\d:\d\d")


class Kind(enum.Enum):
    MISSING = enum.auto()
    NUMBER = enum.auto()
    """Or one of the levels."""
    TRUTH = enum.auto()
    TEXT = enum.auto()


class Kinds(dict[str, Kind]):
    """The kind of any cell, worked out once."""

    def __init__(self, codes: Codes) -> None:
        self._codes = codes

    def __missing__(self, cell: str) -> Kind:
        if is_number(cell):
            kind = Kind.NUMBER
        elif (word := folded(cell)) in self._codes.words:
            kind = Kind.NUMBER if self._codes.words[word] > 0 else Kind.MISSING
        else:
            kind = Kind.MISSING if is_missing(cell) else Kind.TRUTH if word in TRUTHS else Kind.TEXT
        self[cell] = kind
        return kind

    def of_column(self, cells: Sequence[str]) -> Kind:
        """A little text does not change the kind: it is refused where it stands."""
        some = cells[:: len(cells) // _GLANCE + 1]
        if all(self[cell] is Kind.NUMBER for cell in some):
            return Kind.NUMBER
        kinds = list(map(self.__getitem__, cells))
        numbers, truths, texts = map(kinds.count, (Kind.NUMBER, Kind.TRUTH, Kind.TEXT))
        if numbers + truths + texts == 0:
            return Kind.MISSING
        if truths > numbers and 10 * texts <= truths:
            return Kind.TRUTH
        return Kind.NUMBER if numbers >= texts + truths else Kind.TEXT


def are_items(truths: Iterable[Sequence[str]], n_numeric: int) -> bool:
    """Whether columns of truth values are variables, rather than flags such as consent."""
    words = [{folded(cell) for cell in cells} & TRUTHS.keys() for cells in truths]
    varied = [each for each in words if len(each) > 1]
    return len(varied) >= max(n_numeric, 1) or sum("yes" not in each for each in varied) > 1


def names_rows(cells: Sequence[str]) -> bool:
    filled = list(filter(None, cells))
    return len(set(filled)) > 0.9 * len(cells) and not _DATE_OR_TIME.search(filled[0])


def _levels_of(cells: Sequence[str]) -> dict[str, str]:
    """Its words as first spelt, by their folded form, if it looks like answers on a scale."""
    counts = Counter(filter(None, cells))
    words = {folded(cell): cell for cell in reversed(counts)}
    is_scale = (
        1 < len(words) <= _MOST_LEVELS
        and len(words) < counts.total()
        and not any(len(word) > _LONGEST_LEVEL or _DATE_OR_TIME.search(word) for word in words)
    )
    return words if is_scale else {}


def advice_on_words(columns: Mapping[str, Sequence[str]]) -> tuple[str, bool]:
    """For columns of text: a message if any hold a few words, and whether several share them."""
    scales = {name: words for name, cells in columns.items() if (words := _levels_of(cells))}
    uses = Counter(word for words in scales.values() for word in words if not is_missing(word))
    shared = {name: words for name, words in scales.items() if any(uses[w] > 1 for w in words)}
    if not (scales := shared or scales):
        return "", False
    spelt = {word: cell for words in scales.values() for word, cell in words.items()}
    message = (
        f"The words in {listed(list(scales), 12)} are "
        f"{listed([quoted(spelt[word]) for word in sorted(spelt)], 30)}. "
        "To analyse them, list them from lowest to highest with --levels."
    )
    return message, bool(shared)
