"""Where the observations of a delimited file begin, and what its columns are called."""

import itertools
import re
from collections import Counter
from collections.abc import Sequence

from g03._common.words import placed
from g03._data.cells import Row, filled_length, is_comment, is_number, is_text
from g03._files.columns import Kind, Kinds, advice_on_words
from g03._files.delimited import Delimited
from g03._files.text import FileError, quoted

_MOST_HEADER_LINES = 5


def _are_consecutive(cells: Sequence[str]) -> bool:
    return all(re.fullmatch("[0-9]{1,15}", cell) for cell in cells) and all(
        int(b) == int(a) + 1 for a, b in itertools.pairwise(cells)
    )


def _n_filled(row: Row) -> int:
    return sum(map(bool, row.cells))


class Layout:
    """Judged from the first rows: `body` is those below the header, and `headings` may be empty."""

    def __init__(self, file: Delimited, kinds: Kinds, has_header: bool | None) -> None:
        self._rows, self._kinds, self._is_spaced = file.first_rows, kinds, file.delimiter == " "
        self.notes: list[str] = []
        self._find_columns()
        start, header = self._find_start(has_header)
        top = self._top_of_header(header) if header is not None else start
        self.body = self._rows[start:]
        self.header_rows = self._rows[top:start]
        self.first_line = self._first_line(file.blanks)
        if top:
            self.notes.append(f"Skipped the text on {placed('line', self._lines(0, top))}.")
        self.headings = self._headings()
        if header is None and has_header is None and self._counts_up(self.body[0]):
            self.notes.append(
                f"Line {self.body[0].line} counts up, so it may be a header. It was read as data: "
                "give --header or --no-header."
            )

    def _lines(self, start: int, end: int) -> list[int]:
        return [row.line for row in self._rows[start:end]]

    def _first_line(self, blanks: list[Row]) -> int:
        """Only below a header can a blank row be the first respondent."""
        if not self.body:
            raise FileError(None, "there are no rows of numbers")
        first = self.body[0].line
        above = self.header_rows[-1].line if self.header_rows else first
        return min([first, *(row.line for row in blanks if row.line > above)])

    def _find_columns(self) -> None:
        values = {Kind.NUMBER, Kind.TRUTH}
        kind = self._kinds.__getitem__
        valued = [cells for _, cells in self._rows if not values.isdisjoint(map(kind, cells))]
        self.width = _usual_length(valued or [cells for _, cells in self._rows])
        columns = zip(*(cells for cells in valued if len(cells) == self.width), strict=True)
        found = list(map(self._kinds.of_column, columns))
        self._numeric = [j for j, each in enumerate(found) if each in values]
        self._truths = {j for j in self._numeric if found[j] is Kind.TRUTH}
        # Numbers in a title or a few cells must not hide that the rest is words.
        if not self._numeric or len(valued) < 2 < len(self._rows) - 2:
            self._refuse_words()
        if not self._numeric:
            raise FileError(None, f"there are no {'columns' if valued else 'rows'} of numbers")
        self._used = max(j for j, each in enumerate(found) if each is not Kind.MISSING) + 1

    def _refuse_words(self) -> None:
        width = _usual_length([cells for _, cells in self._rows])
        rows = [cells for _, cells in self._rows if len(cells) == width]
        # Which lines are the header is not known, but a heading does not come twice.
        columns: dict[str, Sequence[str]] = {}
        for cells in zip(*rows, strict=True):
            uses = Counter(cells)
            top = next((i for i, cell in enumerate(cells[:3]) if uses[cell] > 1), 1)
            name = cells[0] if top else f"x{len(columns) + 1}"
            columns[name] = cells[top:]
        if advice := advice_on_words(columns)[0]:
            raise FileError(None, f"there are no columns of numbers. {advice}")

    def _count(self, row: Row) -> tuple[int, int]:
        """Its values and its texts, in the columns that should hold values."""
        cells = [(j, self._kinds[row.cells[j]]) for j in self._numeric if j < len(row.cells)]
        filled = [(j, kind) for j, kind in cells if kind is not Kind.MISSING]
        values = sum(k is Kind.NUMBER or (k is Kind.TRUTH and j in self._truths) for j, k in filled)
        return values, len(filled) - values

    def _is_data(self, row: Row, below: Row) -> bool:
        values, texts = self._count(row)
        if len(row.cells) != self.width or texts or values:
            return len(row.cells) == self.width and not texts
        # With no values, it is a title, more of the header, or someone who gave no answers.
        is_title = filled_length(row.cells) == 1 and is_text(row.cells[0])
        is_more_header = not row.cells[0] and below.cells[0] and any(map(is_text, row.cells))
        return not (is_title or is_more_header or is_comment(row))

    def _counts_up(self, row: Row) -> bool:
        cells = [row.cells[j] for j in self._numeric if j < len(row.cells) and row.cells[j]]
        return len(cells) >= 3 and _are_consecutive(cells)

    def _is_numbered_header(self, row: Row, rest: list[Row]) -> bool:
        """Headings such as 0, 1, 2 or years, as far as they can be told from data."""
        if not self._counts_up(row):
            return False
        numbers = [int(row.cells[j]) for j in self._numeric if row.cells[j]]
        others = {c[j] for _, c in rest[:200] if len(c) == self.width for j in self._numeric}
        whole = [int(cell) for cell in others if re.fullmatch("[0-9]{1,15}", cell)]
        if len(numbers) >= 8 or len(whole) < sum(map(is_number, others)) or not whole:
            return bool(rest)
        return not min(whole) <= numbers[0] <= numbers[-1] <= max(whole)

    def _fits(self, row: Row) -> bool:
        return filled_length(row.cells) <= self.width and len(row.cells) >= self._numeric[-1]

    def _could_be_header(self, row: Row) -> bool:
        return self._fits(row) and _n_filled(row) >= max(2, len(self._numeric) / 2)

    def _header_above(self, start: int) -> int | None:
        """The nearest, past comments and lines that add a word to a few of its columns."""
        for i in range(start - 1, max(start - _MOST_HEADER_LINES, 0) - 1, -1):
            row = self._rows[i]
            if self._could_be_header(row):
                return i
            if not (is_comment(row) or (len(row.cells) == self.width and not self._is_spaced)):
                break
        return None

    def _find_start(self, has_header: bool | None) -> tuple[int, int | None]:
        """The first row of data, and a line of the header above it."""
        rows = self._rows
        pairs = enumerate(zip(rows, rows[1:] + rows[-1:], strict=True))
        sound = next((i for i, (row, below) in pairs if self._is_data(row, below)), len(rows))
        # What is mostly numbers is never passed over: it is read as data, and refused if it is not.
        start = sound
        while start > 0 and 2 * self._count(rows[start - 1])[0] >= max(
            2, _n_filled(rows[start - 1])
        ):
            start -= 1
        if has_header is not False and (header := self._header_above(start)) is not None:
            return self._past_silent_rows(start, header), header
        if start == len(rows):
            raise FileError(None, "there are no rows of numbers")
        if has_header is False:
            return start, None
        if has_header or (
            start == sound and self._is_numbered_header(rows[start], rows[start + 1 :])
        ):
            self.notes.append(f"Line {rows[start].line} was read as the header.")
            return start + 1, start
        if start < sound and len(rows[start].cells) == self.width:
            raise FileError(
                rows[start].line,
                "this line mixes text and numbers. If it is the header, give --header; if it "
                f"is data, mend {quoted(next(filter(is_text, rows[start].cells[::-1]), ''))}.",
            )
        above = rows[start - 1]
        if (
            start
            and not self._is_spaced
            and filled_length(above.cells) > 1
            and not is_comment(above)
        ):
            raise FileError(
                above.line,
                f"this line has {len(above.cells)} cells but the data have {self.width}. Check the "
                "delimiter and the decimal mark; if it is a title, give --no-header.",
            )
        return start, None

    def _past_silent_rows(self, start: int, header: int) -> int:
        """Below a header, a lone label or a comment is no title, and belongs to the body."""
        while start - 1 > header and (
            filled_length(self._rows[start - 1].cells) == 1 or is_comment(self._rows[start - 1])
        ):
            start -= 1
        return start

    def _top_of_header(self, header: int) -> int:
        """Surveys are exported with the questions, and more, on lines below the names."""
        top, length = header, len(self._rows[header].cells)
        while top > max(header - _MOST_HEADER_LINES, 0) and not self._is_spaced:
            row = self._rows[top - 1]
            if len(row.cells) != length or _n_filled(row) < 2 or is_comment(row):
                break
            top -= 1
        return top

    def _headings(self) -> list[str]:
        if not self.header_rows:
            return [""] * self.width

        def n_named(row: Row) -> int:
            return sum(bool(row.cells[j]) for j in self._numeric if j < len(row.cells))

        main = max(self.header_rows, key=n_named)
        if others := [row.line for row in self.header_rows if row is not main]:
            self.notes.append(
                f"The names are from line {main.line}. Skipped {placed('line', others)} as more of "
                "the header."
            )
        given = list(main.cells)
        if filled_length(given) == self._used - 1 and len(given) < self.width and given[0]:
            given.insert(0, "")  # R gives its row names no heading
        given = (given + [""] * self.width)[: self.width]
        for _, cells in self.header_rows:
            if len(cells) == self.width:
                given = [name or cell for name, cell in zip(given, cells, strict=True)]
        return given


def _usual_length(rows: list[list[str]]) -> int:
    return Counter(map(len, rows[::-1])).most_common(1)[0][0]
