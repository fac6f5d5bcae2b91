"""Where the observations of a grid begin, and what its columns are called."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator, Sequence

from g03._common.notes import FileError, Note, Notes
from g03._common.words import placed, quoted
from g03._data.cells import MOST_LEVELS, Kind, Vocabulary, is_number, is_text, signed
from g03._data.columns import advice_on_words
from g03._files.delimited import Grid, Row, filled_length, is_comment

_MOST_HEADER_LINES = 5
_ROWS_TO_COMPARE = 200  # with a line of numbers that may be a header
_LONG_RUN = 8  # so many consecutive numbers are no one's answers
_WHOLE = re.compile(r"\(?([0-9]{1,15})\)?")
_ITEM_NUMBER = re.compile(r"\(?([0-9]{1,15}(?:[.,][0-9]+)?)\)?")


def _item_numbers(cells: Sequence[str]) -> list[float]:
    """Such as 3, 1.2 or (4). Empty unless every cell is one."""
    matches = [match for cell in cells if (match := _ITEM_NUMBER.fullmatch(cell))]
    return [float(m[1].replace(",", ".")) for m in matches] if len(matches) == len(cells) else []


def _n_filled(row: Row) -> int:
    return sum(map(bool, row.cells))


def _usual_length(rows: list[list[str]]) -> int:
    return Counter(map(len, rows[::-1])).most_common(1)[0][0]


class Layout:
    """Judged from the first rows: `body` is those below the header, and `headings` may be empty.

    `given` are the lines that the user says hold observations.
    """

    def __init__(
        self,
        grid: Grid,
        vocabulary: Vocabulary,
        notes: Notes,
        has_header: bool | None,
        given: range | None,
    ) -> None:
        self._vocabulary, self._notes, self._is_spaced = vocabulary, notes, grid.delimiter == " "
        self._rows, self._groups = grid.first_rows, list[str]()
        if given is None:
            self._find_columns(self._rows)
            start, header = self._find_start(has_header)
            end = start
        else:
            start = self._take_given_rows(grid, given)
            end, header = self._header_before(start, has_header)
        top = self._top_of_header(header) if header is not None else end
        self.body, self.header_rows = self._rows[start:], self._rows[top:end]
        self.first_line = self._first_line(grid.blanks) if given is None else given.start
        if top:
            notes.add(f"Skipped the text on {placed('line', [r.line for r in self._rows[:top]])}.")
        self.headings = self._headings()
        if header is None and has_header is None and not given and self._counts_up(self.body[0]):
            notes.doubt(
                f"Line {self.body[0].line} counts up, so it may be a header. It was read as data: "
                "give --header or --no-header."
            )

    def _take_given_rows(self, grid: Grid, given: range) -> int:
        """Returns the index of the first."""
        rows, _ = grid.rows_from(given.start)
        above = [row for row in self._rows if row.line < given.start]
        first = Grid(_up_to(rows, given.stop - 1), grid.delimiter).first_rows
        if not first:
            raise FileError(None, "there is nothing on the lines that --rows gives")
        self._rows = above + first
        self._find_columns(first)
        return len(above)

    def _header_before(self, given: int, has_header: bool | None) -> tuple[int, int | None]:
        """The end of the header, and a line of it. Data may stand between it and `given`."""
        start = min(self._first_sound_row(), given)
        if has_header is False:
            return start, None
        if start + 1 == given and (self._header_above(start) is None or self._is_grouped(start)):
            return self._as_header(start)
        return start, self._header_above(start)

    def _first_line(self, blanks: list[Row]) -> int:
        """Only below a header can a blank row be the first respondent."""
        if not self.body:
            raise FileError(None, "there are no rows of numbers")
        first = self.body[0].line
        above = self.header_rows[-1].line if self.header_rows else first
        return min([first, *(row.line for row in blanks if row.line > above)])

    def _find_columns(self, rows: list[Row]) -> None:
        values, kind = {Kind.NUMBER, Kind.TRUTH}, self._vocabulary.kind
        valued = [
            cells for _, cells in rows if not values.isdisjoint(map(kind, filter(None, cells)))
        ]
        self.width = _usual_length(valued or [cells for _, cells in rows])
        columns = zip(*(cells for cells in valued if len(cells) == self.width), strict=True)
        found = list(map(self._vocabulary.kind_of_column, columns))
        self._numeric = [j for j, each in enumerate(found) if each in values]
        self._truths = {j for j in self._numeric if found[j] is Kind.TRUTH}
        # Numbers in a title or a few cells must not hide that the rest is words.
        if not self._numeric or len(valued) < 2 < len(rows) - 2:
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
            raise FileError(None, Note("there are no columns of numbers.", advice))

    def _count(self, row: Row) -> tuple[int, int]:
        """Its values and its texts, in the columns that should hold values."""
        cells = [
            (j, self._vocabulary.kind(row.cells[j])) for j in self._numeric if j < len(row.cells)
        ]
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

    def _first_sound_row(self) -> int:
        pairs = enumerate(zip(self._rows, self._rows[1:] + self._rows[-1:], strict=True))
        return next((i for i, (row, below) in pairs if self._is_data(row, below)), len(self._rows))

    def _over_values(self, row: Row) -> list[str]:
        return [row.cells[j] if j < len(row.cells) else "" for j in self._numeric]

    def _counts_up(self, row: Row) -> bool:
        """By ones, or by fives as years may."""
        cells = list(filter(None, self._over_values(row)))
        numbers = _item_numbers(cells) if all(map(_WHOLE.fullmatch, cells)) else []
        steps = {b - a for a, b in itertools.pairwise(numbers)}
        return len(steps) == 1 and min(steps) > 0 and len(numbers) >= (3 if 1 in steps else 4)

    def _values_below(self, i: int) -> set[str]:
        rows = self._rows[i + 1 : i + 1 + _ROWS_TO_COMPARE]
        cells = {cell for row in rows for cell in self._over_values(row)}
        return {cell for cell in cells if is_number(signed(cell))}

    def _is_unlike_ratings(self, i: int) -> bool:
        """Whether the rows below are ratings, and half of this one's numbers are none of theirs."""
        below, cells = self._values_below(i), self._over_values(self._rows[i])
        n_new = sum(cell not in below for cell in cells)
        has_rows = len(self._rows) - i > MOST_LEVELS
        return has_rows and len(below) <= MOST_LEVELS and 2 * n_new >= len(cells)

    def _is_numbered_header(self, i: int) -> bool:
        """Headings such as 0, 1, 2, years or item numbers, as far as they can be told from data."""
        numbers = _item_numbers(list(filter(None, self._over_values(self._rows[i]))))
        if len(numbers) < 3 or any(a >= b for a, b in itertools.pairwise(numbers)):
            return False
        if self._is_unlike_ratings(i):
            return True
        if not self._counts_up(self._rows[i]):
            return False
        below = self._values_below(i)
        whole = [int(cell) for cell in below if re.fullmatch("[0-9]{1,15}", cell)]
        if len(numbers) >= _LONG_RUN or len(whole) < len(below) or not whole:
            return i + 1 < len(self._rows)
        return not min(whole) <= numbers[0] <= numbers[-1] <= max(whole)

    def _is_grouped(self, i: int) -> bool:
        """Whether the line above has a name for each group of columns, as merged cells give."""
        if not i or len(self._rows[i - 1].cells) != self.width or self._count(self._rows[i - 1])[0]:
            return False
        names = self._over_values(self._rows[i - 1])
        return bool(names[0]) and not all(names)

    def _numbers_its_groups(self, i: int) -> bool:
        if not self._is_grouped(i):
            return False
        numbers = _item_numbers(self._over_values(self._rows[i]))
        names = self._over_values(self._rows[i - 1])
        steps = [
            (a, b, bool(name))
            for (a, b), name in zip(itertools.pairwise(numbers), names[1:], strict=False)
        ]
        if steps and all(b == a + 1 or (is_new and b == 1) for a, b, is_new in steps):
            return True
        return (
            bool(steps)
            and all(b > a or is_new for a, b, is_new in steps)
            and self._is_unlike_ratings(i)
        )

    def _as_header(self, i: int) -> tuple[int, int]:
        if self._is_grouped(i):
            self._groups = self._over_values(self._rows[i - 1])
        self._notes.add(f"Line {self._rows[i].line} was read as the header. --rows overrules that.")
        return i + 1, i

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
        rows, sound = self._rows, self._first_sound_row()
        # What is mostly numbers is never passed over: it is read as data, and refused if it is not.
        start = sound
        while start and 2 * self._count(rows[start - 1])[0] >= max(2, _n_filled(rows[start - 1])):
            start -= 1
        if has_header is not False:
            if start == sound < len(rows) and self._numbers_its_groups(start):
                return self._as_header(start)
            if (header := self._header_above(start)) is not None:
                return self._past_silent_rows(start, header), header
        if start == len(rows):
            raise FileError(None, "there are no rows of numbers")
        if has_header is False:
            return start, None
        if has_header or (start == sound and self._is_numbered_header(start)):
            return self._as_header(start)
        if start < sound and len(rows[start].cells) == self.width:
            raise FileError(
                rows[start].line,
                "this line mixes text and numbers. If it is the header, give --header; if it "
                f"is data, mend {quoted(next(filter(is_text, rows[start].cells[::-1]), ''))}.",
            )
        above = rows[start - 1]
        if not start or self._is_spaced or filled_length(above.cells) < 2 or is_comment(above):
            return start, None
        if len(above.cells) == self.width:  # it names few of the columns
            return start, start - 1
        raise FileError(
            above.line,
            f"this line has {len(above.cells)} cells but the data have {self.width}. Check the "
            "delimiter and the decimal mark; if it is a title, give --no-header.",
        )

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
        main = max(self.header_rows, key=lambda row: sum(map(bool, self._over_values(row))))
        others = [row.line for row in self.header_rows if row is not main]
        if others and not self._groups:
            self._notes.add(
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
        group = ""
        for j, name in zip(self._numeric, self._groups, strict=False):
            group = name or group
            given[j] = f"{group} {given[j]}"
        return given


def _up_to(rows: Iterator[Row], last: int) -> Iterator[Row]:
    """Never reads a line after the `last`, which need not be well formed."""
    for row in rows:
        if row.line <= last:
            yield row
        if row.line >= last:
            return
