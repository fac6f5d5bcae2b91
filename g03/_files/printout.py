"""Takes a program's printed output apart into lines of numbers and words."""

import functools
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

_EXPONENT = (
    r"[EeDd][+-][0-9]{2}(?=[0-9]*\.[0-9])"  # two digits, running into the next number
    r"|[EeDd][+-]?[0-9]{1,4}(?![0-9])"
    r"|[+-][1-3][0-9]{2}(?![0-9.])"  # three digits, for which Fortran drops the letter
)
_TOKEN = re.compile(
    rf"(?P<digits>[+-]?\.?[0-9][0-9.]*)(?P<exponent>{_EXPONENT})?|[^\W\d]\w*|\*+|\S"
)
_CHUNK = re.compile(r"\S+")
_REMEMBERED = 2**15  # enough for every number of four decimals between -1 and 1
_MESSAGE_LINE = re.compile(r"\s*\*\*(\s|$)")
_MESSAGE_END = re.compile(r"\s*\*\*\s+NAG\s+(soft|hard)\s+failure")


class Token(NamedTuple):
    """A number, a word or a mark. Only a number has a value."""

    text: str
    line: int
    column: int
    value: Decimal | None = None
    last_digit: Decimal = Decimal(0)  # its place value; 0 for an integer, which is exact


class PrintedLine(NamedTuple):
    """A line that is not blank."""

    number: int
    text: str
    tokens: list[Token]
    blanks_above: int


class _Piece(NamedTuple):
    """A token before its place in the output is known."""

    text: str
    offset: int
    value: Decimal | None = None
    last_digit: Decimal = Decimal(0)


def _number(digits: str, exponent: str, offset: int) -> _Piece:
    power = int(exponent.lstrip("EeDd") or 0)
    is_real = "." in digits or exponent
    place = Decimal(f"1e{power - len(digits.partition('.')[2])}" if is_real else 0)
    return _Piece(digits + exponent, offset, Decimal(f"{digits}e{power}"), place)


def _fields(digits: str) -> list[str] | None:
    """Splits 1234.5671234.567 into fields that all have the decimals of the last, if it can."""
    first, *middle, last = digits.split(".")
    shortest = len(last) + bool(first.strip("+-"))
    if not last or any(len(part) < shortest for part in middle):
        return None
    wholes = [first, *(part[len(last) :] for part in middle)]
    return [f"{a}.{b[: len(last)]}" for a, b in zip(wholes, [*middle, last], strict=True)]


def _numbers(digits: str, exponent: str, offset: int) -> Iterator[_Piece]:
    fields = _fields(digits) if digits.count(".") > 1 else [digits]
    if fields is None:  # a version or a date
        yield _Piece(digits + exponent, offset)
        return
    for field in fields[:-1]:
        yield _number(field, "", offset)
        offset += len(field)
    yield _number(fields[-1], exponent, offset)


@functools.lru_cache(maxsize=_REMEMBERED)
def _pieces(text: str) -> list[_Piece]:
    """Splits text that has no space in it."""
    pieces: list[_Piece] = []
    position = 0
    while match := _TOKEN.search(text, position):
        digits, exponent = match["digits"], match["exponent"] or ""
        if not digits:
            pieces.append(_Piece(match[0], match.start()))
            position = match.end()
            continue
        if exponent[:1] in "+-" and "." not in digits:
            exponent = ""  # 12-100 is two integers
        position = match.start() + len(digits) + len(exponent)
        if not exponent and digits.count(".") > 1 and digits.endswith("."):
            digits, position = digits[:-1], position - 1  # the full stop of a sentence
        pieces.extend(_numbers(digits, exponent, match.start()))
    return pieces


def _tokens(line: int, text: str) -> list[Token]:
    return [
        Token(piece.text, line, chunk.start() + piece.offset + 1, piece.value, piece.last_digit)
        for chunk in _CHUNK.finditer(unicodedata.normalize("NFC", text))
        for piece in _pieces(chunk[0])
    ]


def _drop_explanation(lines: list[PrintedLine]) -> None:
    """Keeps only the last two lines of the error message with which `lines` ends.

    NAG and g03 explain an error in different words, and then end with the same two lines.
    """
    while len(lines) > 2 and _MESSAGE_LINE.match(lines[-3].text):
        if _MESSAGE_END.match(lines[-3].text):
            return  # it ends an earlier message
        del lines[-3]


def printed_lines(
    numbered: Iterable[tuple[int, str]], ignore: Sequence[re.Pattern[str]]
) -> list[PrintedLine]:
    """Returns the lines that are to be compared, which omits those that `ignore` matches."""
    lines: list[PrintedLine] = []
    blanks = 0
    for number, text in numbered:
        if not text.strip():
            blanks += 1
            continue
        lines.append(PrintedLine(number, text, _tokens(number, text), blanks))
        blanks = 0
        if _MESSAGE_END.match(text) and len(lines) > 1 and _MESSAGE_LINE.match(lines[-2].text):
            _drop_explanation(lines)
    return [line for line in lines if not any(pattern.search(line.text) for pattern in ignore)]
