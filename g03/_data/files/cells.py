"""Lines into cells, and cells into numbers, by the conventions that a file's first lines show."""

import csv
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from g03._data.files.text import FileError, quoted

MOST_COLUMNS = 100_000
DELIMITERS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "space": " "}

_MISSING = {
    "", "na", "n/a", "n.a.", "#n/a", "#na", "<na>", "nan", "-nan", "null", "none", "nil", "missing",
    ".", "..", "-", "--", "\u2013", "\u2014", "?", "#null!", "#div/0!", "#value!", "#num!", "\\n",
}  # fmt: skip
_MOST_LINES_IN_A_CELL = 100
_SPACED_CELL = re.compile(r'"((?:[^"]|"")*)"(?!\S)|([^ \t]+)')
_GROUPING = " '\u2019\xa0\u202f"
_TO_ASCII = str.maketrans("\u2212dD", "-ee")


def _number_pattern(mark: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?:[{other}{_GROUPING}][0-9]{{3}})+"
    whole = rf"(?:(?P<grouped>{grouped})|[0-9]+)(?:[{mark}][0-9]*)?"
    return re.compile(rf"[+\-\u2212]?(?:{whole}|[{mark}][0-9]+)(?:[eEdD][+-]?[0-9]+)?")


_NUMBER = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}


class Row(NamedTuple):
    line: int
    cells: list[str]


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def is_number(cell: str) -> bool:
    return bool(_NUMBER["."].fullmatch(cell) or _NUMBER[","].fullmatch(cell))


def is_text(cell: str) -> bool:
    return not (is_missing(cell) or is_number(cell))


def to_number(cell: str, decimal: str, line: int, where: str, grouping: bool = True) -> float:
    """NaN for a missing value. Without `grouping`, 1,234 is too doubtful to read as thousands."""
    if is_missing(cell):
        return math.nan
    match = _NUMBER[decimal].fullmatch(cell)
    if not match or (match["grouped"] and not grouping and is_ambiguous(cell)):
        why = f"a number with {decimal!r} as its decimal mark" if is_number(cell) else "a number"
        raise FileError(line, f"expected {why} in {where}, but found {quoted(cell)}")
    if match["grouped"]:
        cell = cell.replace(match["grouped"], re.sub("[^0-9]", "", match["grouped"]), 1)
    value = float(cell.translate(_TO_ASCII).replace(",", "."))
    if math.isinf(value):
        raise FileError(line, f"{quoted(cell)} in {where} is too large a number")
    return value


def is_ambiguous(cell: str) -> bool:
    return bool(re.fullmatch(r"[+\-\u2212]?[1-9][0-9]{0,2}[.,][0-9]{3}", cell))


def find_decimal_mark(rows: Iterable[Row], delimiter: str) -> str:
    votes: Counter[str] = Counter()
    doubtful: dict[str, tuple[int, str]] = {}
    for line, cells in rows:
        for cell in cells:
            marks = [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(cell)]
            if len(marks) == 1:
                votes[marks[0]] += 1
            elif marks and is_ambiguous(cell):
                doubtful.setdefault(cell[-4], (line, cell))
    if votes:
        return votes.most_common(1)[0][0]
    # Files with semicolons come from places where a point may separate thousands.
    if doubt := doubtful.get(",") or (delimiter == ";" and doubtful.get(".")):
        raise FileError(
            doubt[0],
            f"{quoted(doubt[1])} could have a decimal mark or a thousands separator. "
            "Give --decimal point or --decimal comma.",
        )
    return "."


def _split(text: str, delimiter: str) -> list[str] | None:
    """None if a quotation is still open at the end."""
    if delimiter == " ":
        return [bare or inside.replace('""', '"') for inside, bare in _SPACED_CELL.findall(text)]
    if '"' not in text:
        return text.split(delimiter)
    # The sentinel comes back as a cell of its own unless a quotation swallows it.
    reader = csv.reader([text + delimiter + "end"], delimiter=delimiter, skipinitialspace=True)
    *cells, sentinel = next(reader)
    return cells if sentinel == "end" else None


def split_rows(lines: Iterable[tuple[int, str]], delimiter: str) -> Iterator[Row]:
    """Skips rows that are blank, or hold nothing but delimiters."""
    remaining = iter(lines)
    for line, text in remaining:
        if text.count(delimiter) >= MOST_COLUMNS and (
            len(text.split(None if delimiter == " " else delimiter, MOST_COLUMNS)) > MOST_COLUMNS
        ):
            raise FileError(line, f"there are more columns than the limit of {MOST_COLUMNS:,}")
        try:
            for _ in range(_MOST_LINES_IN_A_CELL):
                if (cells := _split(text, delimiter)) is not None:
                    break
                text += "\n" + next(remaining)[1]
            if cells is None:
                raise StopIteration
        except StopIteration:
            raise FileError(line, "a quotation mark opens here and is not closed") from None
        except csv.Error:
            raise FileError(line, "a quoted cell that starts here is too long") from None
        cells = [cell.strip() for cell in cells]
        if any(cells):
            yield Row(line, cells)


def find_delimiter(lines: Sequence[tuple[int, str]]) -> str:
    """The one that puts most digits into cells that are numbers, and then gives rows one length."""
    sample = [text[:5000] for _, text in lines if text.strip()][:200][-40:]

    def merit(delimiter: str) -> tuple[float, int]:
        rows = [[cell.strip() for cell in _split(text, delimiter) or []] for text in sample]
        numbers = (cell for row in rows if len(row) > 1 for cell in row if is_number(cell))
        digits = sum(c.isdigit() for text in sample for c in text)
        share = sum(c.isdigit() for cell in numbers for c in cell) / max(digits, 1)
        return share, max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)

    merits = {delimiter: merit(delimiter) for delimiter in DELIMITERS.values()}
    best = max(share for share, _ in merits.values())
    close = [delimiter for delimiter, (share, _) in merits.items() if share >= 0.8 * best]
    return max(close, key=lambda delimiter: merits[delimiter][1])
