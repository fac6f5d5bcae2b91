"""The line that names a matrix's columns, and how it matches the labels of the rows."""

from collections.abc import Sequence
from dataclasses import replace

from g03._common.notes import FileError
from g03._files.matrix.lines import Line, consecutive, is_statistic, numbering


def _key(name: str) -> str:
    """R writes a name with spaces as a.b over a column, but as it is beside a row."""
    return name.casefold().replace(" ", ".")


class Heading:
    def __init__(self, line: Line | None, is_spaced: bool) -> None:
        self.line, self.is_spaced = line, is_spaced
        self.cells = [*line.label, *line.cells] if line else []
        self.names = [cell for cell in self.cells if cell and cell not in "|\\"]
        self._places: dict[str | int, int] = {}
        for j, cell in enumerate(self.cells):
            number, rest = numbering(cell)
            self._places[_key(cell)] = j
            if number is not None and not rest:
                self._places[number] = j
        self._places.pop("", None)

    @classmethod
    def among(cls, lines: Sequence[Line], body: Sequence[Line], is_spaced: bool) -> "Heading":
        """Of the last lines of text above the body, the one that best names its columns."""
        above = [x for x in lines if x.number < body[0].number and not len(x.values)][-4:]
        headings = [cls(line, is_spaced) for line in reversed(above)]
        return max(
            (heading for heading in headings if len(heading.names) >= max(len(body) - 1, 2)),
            key=lambda heading: heading.matches(body),
            default=cls(None, is_spaced),
        )

    def place(self, line: Line) -> int | None:
        """The column that has this row's name or number."""
        number, rest = numbering(line.name)
        words = [] if self.is_spaced else line.words[::-1]
        keys = [*map(_key, [line.name, rest, *words]), number]
        return next((self._places[key] for key in keys if key in self._places), None)

    def matches(self, body: Sequence[Line]) -> int:
        return len({self.place(line) for line in body} - {None})

    def confirms(self, body: Sequence[Line]) -> bool:
        """Whether the columns are called as the rows are, by more than their numbers."""
        is_named = all(numbering(line.name)[1] for line in body)
        return is_named and self.matches(body) >= max(len(body) - 1, 2)

    def beside(self, body: Sequence[Line]) -> tuple[list[str], list[str]]:
        """The names of other columns, to the left of the matrix and to its right."""
        if not self.cells:
            return [], []
        places = [place for line in body if (place := self.place(line)) is not None]
        if len(places) < max(len(body) - 1, 2) or self.place(body[0]) is None:
            places = [j for j, cell in enumerate(self.cells) if j and not is_statistic(cell)]
            places = places[-len(body) :] or [0]
        left, right = self.cells[: min(places)], self.cells[max(places) + 1 :]
        if self.is_spaced or not self.is_over(body):
            left = [cell for cell in left if is_statistic(cell)]
        else:
            left = left[len(body[-1].label) :]
        return [*filter(None, left)], [*filter(None, right)]

    def is_over(self, body: Sequence[Line]) -> bool:
        """R leaves out the corner, so that each name stands one place too far to the left."""
        return self.place(body[0]) != 0 and not (body[0].label and is_statistic(self.cells[0]))

    def labels(self, body: Sequence[Line], right: int) -> list[str] | None:
        """The variables' names, given how many other columns follow the matrix."""
        names = [self._own_name(line) for line in body]
        numbers, rests = zip(*map(numbering, names), strict=True)
        if consecutive(numbers) and all(rests) and len(set(rests)) == len(rests):
            return list(rests)
        if all(names) and any(rests):
            return names
        across = self.names[: len(self.names) - right]
        if 0 <= len(across) - len(body) <= 1 + len(self.beside(body)[0]):
            return across[-len(body) :]
        return names if all(names) else None

    def _own_name(self, line: Line) -> str:
        place = self.place(line)
        is_a_cell = place is not None and self.cells[place] in line.words
        if place is None or not is_a_cell or self.is_spaced or not numbering(self.cells[place])[1]:
            return line.name
        return self.cells[place]

    def in_order(self, body: list[Line]) -> list[Line] | None:
        """The rows with their cells in the order of their labels. None if they already are."""
        places = [place for line in body if (place := self.place(line)) is not None]
        if len(set(places)) < len(body) or places == sorted(places):
            return None
        if min(len(line.values) for line in body) < len(body) - 1:
            assert self.line
            raise FileError(
                self.line.number,
                "the columns are not in the order of the rows, so the whole matrix is needed",
            )
        width = max(j for j, cell in enumerate(self.cells) if cell) + 1
        filled = max(j for line in body for j, cell in enumerate(line.cells) if cell) + 1
        shift, ordered = filled - width, []
        if min(places) + shift < 0:
            return None
        for line in body:
            given = line.cells + [""] * filled
            cells = given[:filled]
            for target, source in zip(sorted(places), places, strict=True):
                cells[target + shift] = given[source + shift]
            ordered.append(replace(line, cells=cells))
        return ordered

    def with_empty_row(self, body: list[Line], lines: Sequence[Line]) -> list[Line]:
        """A triangle without a diagonal has nothing in one row, which may not be printed at all."""
        is_lower = len(body[0].values) < len(body[-1].values)
        end, other, step = (body[0], body[-1], -1) if is_lower else (body[-1], body[0], 1)
        place = self.place(end)
        if place is None or not len(end.values) or not 0 <= place + step < len(self.cells):
            return body
        name = self.cells[place + step]
        bare = [
            line
            for line in lines
            if line is not self.line and not len(line.values) and self.place(line) == place + step
        ]
        if bare and self.line and bare[-1].number > self.line.number:
            empty = bare[-1]
        elif (
            len(end.values) == 1
            and name
            and not is_statistic(name)
            and (
                self.place(other) is None or (not self.is_spaced and place + step >= len(end.label))
            )
            and len(other.values) > 1
            and end.values[0] != 1
            and self.matches(body) >= len(body) - 1
        ):
            empty = replace(end, label=[name], cells=[])
        else:
            return body
        return [empty, *body] if is_lower else [*body, empty]
