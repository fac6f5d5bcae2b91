"""What the text of a cell means: a number, a gap, or a word that counts as a number."""

import enum
import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from g03._common.notes import FileError, Note, in_command, in_python
from g03._common.words import listed, printable, quoted
from g03._data.blocks import Levels
from g03._kernel.host import lib

MOST_LEVELS: int = lib.G03_MOST_LEVELS  # of a rating scale

MISSING_WORDS = {
    "", "na", "n/a", "n.a.", "#n/a", "#na", "<na>", "nan", "-nan", "null", "none", "nil", "missing",
    ".", "..", "-", "--", "\u2013", "\u2014", "?", "#null!", "#div/0!", "#value!", "#num!", "#ref!",
    "#name?", "\\n",
}  # fmt: skip
# Spreadsheets save a truth value in the language of their menus.
TRUTH_PAIRS = [
    ("false", "true"), ("no", "yes"), ("falsch", "wahr"), ("faux", "vrai"), ("onwaar", "waar"),
    ("falso", "verdadero"), ("falso", "verdadeiro"), ("falso", "vero"),
]  # fmt: skip
TRUTHS = {word: float(value) for pair in TRUTH_PAIRS for value, word in enumerate(pair)}

_ENOUGH_VOTES = 2000  # for a decimal mark
_GLANCE = 50  # cells, spread over a column, that show it to be numbers
_PLAIN = re.compile(r"-?[0-9]{1,30}(\.[0-9]*)?")
_GROUPING = " '\u2019\xa0\u202f"
_TO_ASCII = str.maketrans("\u2212dD", "-ee")
_FULL_WIDTH = {0xFEE0 + ord(c): c for c in "0123456789+-.,"}
_ACCOUNTANTS_MINUS = re.compile(r"\(([0-9.,][^()]*)\)|([0-9.,].*)[\-\u2212]")
_AMBIGUOUS = re.compile(r"[+\-\u2212]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_GIVE_DECIMAL = in_command("Give --decimal point or --decimal comma.")


def _number_pattern(mark: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?:[{other}{_GROUPING}][0-9]{{3}})+"
    whole = rf"(?:(?P<grouped>{grouped})|[0-9]+)(?:[{mark}][0-9]*)?"
    return re.compile(rf"[+\-\u2212]?(?:{whole}|[{mark}][0-9]+)(?:[eEdD][+-]?[0-9]+)?")


_NUMBER = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}


def folded(cell: str) -> str:
    """Case and spacing do not tell words apart."""
    return " ".join(cell.casefold().split())


def is_missing(cell: str) -> bool:
    return cell.lower() in MISSING_WORDS


def is_number(cell: str) -> bool:
    return bool(_NUMBER["."].fullmatch(cell) or _NUMBER[","].fullmatch(cell))


def is_text(cell: str) -> bool:
    return not (is_missing(cell) or is_number(cell))


def is_ambiguous(cell: str) -> bool:
    """As 1,234, whose comma may be a decimal mark or separate thousands."""
    return bool(_AMBIGUOUS.fullmatch(cell))


def signed(cell: str) -> str:
    """-5 for an accountant's (5) or 5-, and in ASCII if it was typed at full width."""
    cell = cell if cell.isascii() else cell.translate(_FULL_WIDTH)
    match = _ACCOUNTANTS_MINUS.fullmatch(cell)
    return "-" + (match[1] or match[2]) if match else cell


def decimal_mark(cells: Iterable[str]) -> str | None:
    """That of most numbers that can have only one. None if there is no such number."""
    votes: Counter[str] = Counter()
    for cell in cells:
        if "." in cell or "," in cell:
            marks = [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(signed(cell))]
            if len(marks) == 1:
                votes[marks[0]] += 1
            if votes.total() > _ENOUGH_VOTES:
                break
    return votes.most_common(1)[0][0] if votes else None


def to_number(cell: str, decimal: str, line: int | None, where: str) -> float:
    """NaN for a missing value."""
    if is_missing(cell):
        return math.nan
    match = _NUMBER[decimal].fullmatch(cell)
    if not match:
        why = f"a number with {decimal!r} as its decimal mark" if is_number(cell) else "a number"
        raise FileError(line, f"expected {why} in {where}, but found {quoted(cell)}")
    if match["grouped"]:
        cell = cell.replace(match["grouped"], re.sub("[^0-9]", "", match["grouped"]), 1)
    value = float(cell.translate(_TO_ASCII).replace(",", "."))
    if math.isinf(value):
        raise FileError(line, f"{quoted(cell)} in {where} is too large a number")
    return value


@dataclass
class Notation:
    """How a table writes its numbers."""

    decimal: str | None = None
    """None until the user or a number has shown it."""
    is_given: bool = False
    doubts_points: bool = False
    """Files with semicolons come from places where a point may separate thousands."""

    def mark_for(self, cell: str, line: int | None = None) -> str:
        """The decimal mark, which this cell may be the first to show."""
        self.decimal = self.decimal or decimal_mark([cell])
        if self.decimal is None and is_ambiguous(cell):
            if "," in cell or self.doubts_points:
                problem = f"{quoted(cell)} could have a decimal mark or a thousands separator."
                raise FileError(line, Note(problem, _GIVE_DECIMAL))
            self.decimal = "."
        return self.decimal or "."


class Kind(enum.Enum):
    MISSING = enum.auto()
    NUMBER = enum.auto()
    """Or one of the levels."""
    TRUTH = enum.auto()
    TEXT = enum.auto()


def _code(number: str) -> float:
    return to_number(number, "," if "," in number else ".", None, "the codes for missing")


class Vocabulary:
    """What the user says that cells mean: codes for a gap, and words that count 1, 2, ..."""

    def __init__(self, missing: Sequence[str] = (), levels: Sequence[str] = ()) -> None:
        self.codes = [_code(code) for code in missing if is_number(code)]
        self.words = {folded(code): math.nan for code in missing if not is_number(code)}
        self.levels: Levels = {}
        for value, level in enumerate(levels, 1):
            if not level or folded(level) in self.words:
                problem = f"the level {quoted(level)} is empty, repeated, or a code for missing"
                raise FileError(None, problem)
            self.levels[level] = self.words[folded(level)] = float(value)
        self.words_and_truths = TRUTHS | self.words
        self._kinds: dict[str, Kind] = {}

    def means_missing(self, cell: str) -> bool:
        """By the user's word alone: a category may be called None."""
        if self.codes and is_number(cell):
            return _code(cell) in self.codes
        return math.isnan(self.words.get(folded(cell), 0))

    def kind(self, cell: str) -> Kind:
        if cell not in self._kinds:
            self._kinds[cell] = self._find_kind(cell)
        return self._kinds[cell]

    def _find_kind(self, cell: str) -> Kind:
        if is_number(cell) or is_number(signed(cell)):
            return Kind.NUMBER
        if (word := folded(cell)) in self.words:
            return Kind.MISSING if math.isnan(self.words[word]) else Kind.NUMBER
        if is_missing(cell):
            return Kind.MISSING
        return Kind.TRUTH if word in TRUTHS else Kind.TEXT

    def kind_of_column(self, cells: Sequence[str]) -> Kind:
        """A little text does not change the kind: it is refused where it stands."""
        if not any(cells):
            return Kind.MISSING
        if all(self.kind(cell) is Kind.NUMBER for cell in cells[:: len(cells) // _GLANCE + 1]):
            return Kind.NUMBER
        counts = Counter(map(self.kind, cells))
        numbers, truths, texts = counts[Kind.NUMBER], counts[Kind.TRUTH], counts[Kind.TEXT]
        if numbers + truths + texts == 0:
            return Kind.MISSING
        if truths > numbers and 10 * texts <= truths:
            return Kind.TRUTH
        # Some remarks are numbers, but they are sparse, and an item's stray words are few.
        are_remarks = 2 * counts[Kind.MISSING] > len(cells) and 10 * texts > numbers
        return Kind.NUMBER if numbers >= texts + truths and not are_remarks else Kind.TEXT


@dataclass
class Coding:
    """How the cells of one column become numbers. csrc/python/scan.c has the quick way."""

    name: str
    notation: Notation = field(default_factory=Notation)
    words: dict[str, float] = field(default_factory=dict)
    """By their folded spelling, with NaN for those that mean missing."""
    codes: Sequence[float] = ()
    """Numbers that mean missing where they are written, but not where a word counts for them."""
    levels: Levels = field(default_factory=dict)
    """Those of `words` that the column is known to hold, as they are spelt."""
    is_closed: bool = False
    """Whether a cell that is none of its words or codes is a stray, even None or a number."""
    takes_thousands: bool = True
    """Whether 1,234 may be read so. Beside 2.5 or 6, it is more likely to be a slip."""
    assumptions: set[str] = field(default_factory=set)
    """What has been assumed so far, each as a phrase."""

    def value(self, cell: str) -> float:
        """NaN for a gap. The error for a stray cell does not say which row it is in."""
        if self.codes and cell in self.words and is_number(cell) and _code(cell) in self.codes:
            return math.nan
        if cell in self.levels:
            return self.levels[cell]
        if (word := folded(cell)) in self.words:
            return self.words[word]
        if self.is_closed and cell and not (is_number(cell) and _code(cell) in self.codes):
            raise FileError(
                None,
                f"{quoted(cell)} in {self.name} is none of the levels that were first met: "
                f"{listed(list(self.levels), 20)}. Give all the data the same ordered categories.",
            )
        if is_missing(cell):
            return math.nan
        value = self._number(cell)
        return math.nan if value in self.codes else value

    def _number(self, cell: str) -> float:
        if (plain := _PLAIN.fullmatch(cell)) and (not plain[1] or self.notation.decimal == "."):
            return float(cell)
        where, number = f"column {quoted(self.name)}", signed(cell)
        if not is_number(number):
            raise FileError(
                None,
                Note(
                    f"expected a number in {where}, but found {quoted(cell)}.",
                    in_command("Mend it, or give it in --na if it means missing, or in --levels."),
                    in_command("--columns can leave out its column."),
                    in_python("Mend it, or make it NaN."),
                ),
            )
        decimal = self.notation.mark_for(number)
        if _ACCOUNTANTS_MINUS.fullmatch(cell):
            self.assumptions.add("brackets, or a minus after a number, as its sign")
        if is_ambiguous(number) and decimal not in number and not self.notation.is_given:
            if not self.takes_thousands:
                problem = (
                    f"expected a number with {decimal!r} as its decimal mark in {where}, but found "
                    f"{quoted(cell)}."
                )
                raise FileError(None, Note(problem, _GIVE_DECIMAL))
            self.assumptions.add(f"{number[-4]!r} as separating thousands")
        return to_number(number, decimal, None, where)


def coding_by_levels(name: object, levels: Levels, gaps: Vocabulary | None = None) -> Coding:
    """For words whose numbers are settled, by the order of their categories or by a fit."""
    gaps = gaps or Vocabulary()
    levels = {word: value for word, value in levels.items() if not gaps.means_missing(word)}
    words = gaps.words | {folded(word): value for word, value in levels.items()}
    return Coding(printable(name), words=words, codes=gaps.codes, levels=levels, is_closed=True)
