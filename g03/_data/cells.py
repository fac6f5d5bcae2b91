"""Lines into cells, and cells into numbers, by the conventions that a file's first lines show."""

import csv
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from g03._files.text import FileError, quoted

MOST_COLUMNS = 100_000
DELIMITERS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "space": " "}

MISSING_WORDS = {
    "", "na", "n/a", "n.a.", "#n/a", "#na", "<na>", "nan", "-nan", "null", "none", "nil", "missing",
    ".", "..", "-", "--", "\u2013", "\u2014", "?", "#null!", "#div/0!", "#value!", "#num!", "\\n",
}  # fmt: skip
_MOST_LINES_IN_A_CELL = 100
_ENOUGH_VOTES = 2000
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
    return cell.lower() in MISSING_WORDS


def is_number(cell: str) -> bool:
    return bool(_NUMBER["."].fullmatch(cell) or _NUMBER[","].fullmatch(cell))


def is_text(cell: str) -> bool:
    return not (is_missing(cell) or is_number(cell))


def filled_length(cells: Sequence[str]) -> int:
    """The length without the empty cells at the end."""
    return next((i for i in range(len(cells), 0, -1) if cells[i - 1]), 0)


def is_comment(row: Row) -> bool:
    return row.cells[0].startswith("#") and not is_missing(row.cells[0])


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


def find_decimal_mark(rows: Iterable[Row], delimiter: str) -> str | None:
    """None if no number has a point or a comma."""
    votes: Counter[str] = Counter()
    doubtful: dict[str, tuple[int, str]] = {}
    for line, cells in rows:
        for cell in cells:
            if "." not in cell and "," not in cell:
                continue
            marks = [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(cell)]
            if len(marks) == 1:
                votes[marks[0]] += 1
            elif marks and is_ambiguous(cell):
                doubtful.setdefault(cell[-4], (line, cell))
        if votes.total() > _ENOUGH_VOTES:
            break
    if votes:
        return votes.most_common(1)[0][0]
    # Files with semicolons come from places where a point may separate thousands.
    if doubt := doubtful.get(",") or (delimiter == ";" and doubtful.get(".")):
        raise FileError(
            doubt[0],
            f"{quoted(doubt[1])} could have a decimal mark or a thousands separator. "
            "Give --decimal point or --decimal comma.",
        )
    return "." if doubtful else None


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
    """Never reads beyond the row that it gives."""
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
        yield Row(line, list(map(str.strip, cells)))


def _records(lines: Sequence[tuple[int, str]]) -> Iterator[str]:
    """Lines that are not blank, joined where a quotation spans a few of them."""
    texts, i = [text for _, text in lines if text.strip()], 0
    is_odd = [text.count('"') % 2 for text in texts]
    while i < len(texts):
        end = is_odd.index(1, i + 1) + 1 if is_odd[i] and 1 in is_odd[i + 1 : i + 6] else i + 1
        yield " ".join(texts[i:end])[:5000]
        i = end


class _Merit(NamedTuple):
    digits: int
    """In cells that are numbers."""
    rows_of_numbers: int
    even_rows: int
    length: int


def _merit(sample: list[str], delimiter: str) -> _Merit:
    rows = [cells for text in sample if len(cells := _split(text, delimiter) or []) > 1]
    numbers = [list(filter(is_number, map(str.strip, cells))) for cells in rows]
    digits = sum(map(str.isdigit, "".join(map("".join, numbers))))
    length, even_rows = (Counter(map(len, rows)).most_common(1) or [(0, 0)])[0]
    return _Merit(digits, sum(len(cells) > 1 for cells in numbers), even_rows, length)


def find_delimiter(lines: Sequence[tuple[int, str]]) -> str:
    """The one that puts most digits into cells that are numbers, and then gives rows one length."""
    sample = list(_records(lines))[-40:]
    merits = {delimiter: _merit(sample, delimiter) for delimiter in DELIMITERS.values()}
    most_even = max(merit.even_rows for merit in merits.values())
    most_numeric = max(merit.rows_of_numbers for merit in merits.values())
    if 3 * most_numeric < most_even:  # the cells are words
        even = [d for d, merit in merits.items() if merit.even_rows >= 0.8 * most_even]
        return max(even, key=lambda d: (d != " ", merits[d].length))
    best_rows = most_even, most_numeric
    most_digits = max(merit.digits for merit in merits.values())
    close = [
        delimiter
        for delimiter, merit in merits.items()
        if merit.digits >= 0.8 * most_digits
        # These are never part of a number, so spaces can gain only the digits of labels.
        or (delimiter in "\t;|" and (merit.even_rows, merit.rows_of_numbers) == best_rows)
    ]
    return max(close, key=lambda d: merits[d].even_rows)
