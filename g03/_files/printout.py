"""Takes a program's printed output apart into numbers and words, and finds its tables."""

import itertools
import re
import unicodedata
from collections.abc import Iterable, Iterator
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


class Token(NamedTuple):
    text: str
    line: int
    column: int
    value: Decimal | None = None
    last_digit: Decimal = Decimal(0)  # its place value; 0 for an integer, which is exact


def _number(digits: str, exponent: str, line: int, column: int) -> Token:
    power = int(exponent.lstrip("EeDd") or 0)
    is_real = "." in digits or exponent
    place = Decimal(f"1e{power - len(digits.partition('.')[2])}" if is_real else 0)
    return Token(digits + exponent, line, column, Decimal(f"{digits}e{power}"), place)


def _fields(digits: str) -> list[str] | None:
    """Splits 1234.5671234.567 into fields that all have the decimals of the last, if it can."""
    first, *middle, last = digits.split(".")
    shortest = len(last) + bool(first.strip("+-"))
    if not last or any(len(part) < shortest for part in middle):
        return None
    wholes = [first, *(part[len(last) :] for part in middle)]
    return [f"{a}.{b[: len(last)]}" for a, b in zip(wholes, [*middle, last], strict=True)]


def _numbers(digits: str, exponent: str, line: int, column: int) -> Iterator[Token]:
    fields = _fields(digits) if digits.count(".") > 1 else [digits]
    if fields is None:  # a version or a date
        yield Token(digits + exponent, line, column)
        return
    for field in fields[:-1]:
        yield _number(field, "", line, column)
        column += len(field)
    yield _number(fields[-1], exponent, line, column)


def tokenise(lines: Iterable[tuple[int, str]]) -> list[Token]:
    tokens: list[Token] = []
    for line, text in lines:
        position, text = 0, unicodedata.normalize("NFC", text)
        while match := _TOKEN.search(text, position):
            digits, exponent = match["digits"], match["exponent"] or ""
            if not digits:
                tokens.append(Token(match[0], line, match.start() + 1))
                position = match.end()
                continue
            if exponent[:1] in "+-" and "." not in digits:
                exponent = ""  # 12-100 is two integers
            position = match.start() + len(digits) + len(exponent)
            if not exponent and digits.count(".") > 1 and digits.endswith("."):
                digits, position = digits[:-1], position - 1  # the full stop of a sentence
            tokens.extend(_numbers(digits, exponent, line, match.start() + 1))
    return tokens


def _blocks(tokens: list[Token]) -> Iterator[list[list[int]]]:
    """Runs of adjacent lines that could be rows of a table, each as the indices of its reals."""
    lines = [
        (number, list(indices))
        for number, indices in itertools.groupby(range(len(tokens)), lambda i: tokens[i].line)
    ]
    spacing = min((b[0] - a[0] for a, b in itertools.pairwise(lines)), default=1)
    block: list[list[int]] = []
    previous = 0
    for number, indices in lines:
        is_row = not any(tokens[i].text == "=" for i in indices)
        reals = [i for i in indices if tokens[i].last_digit and is_row]
        if block and (not reals or number - previous > spacing):
            yield block
            block = []
        if reals:
            block.append(reals)
        previous = number
    if block:
        yield block


def tables(tokens: list[Token]) -> Iterator[list[list[int]]]:
    """Each rectangular table of two or more rows. A triangle is not one."""
    for block in _blocks(tokens):
        lengths = [len(row) for row in block]
        # A long row wraps, so that full lines and a shorter one repeat.
        wrap = next((i + 1 for i, n in enumerate(lengths) if n < lengths[0]), len(block))
        if wrap < len(block) and lengths == lengths[:wrap] * (len(block) // wrap):
            yield [list(itertools.chain(*block[i : i + wrap])) for i in range(0, len(block), wrap)]
            continue
        runs = [list(rows) for _, rows in itertools.groupby(block, len)]
        if len(runs) <= 3:  # a table, perhaps with a line of something else above or below
            yield from (rows for rows in runs if len(rows) > 1)
