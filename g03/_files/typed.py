"""A table from a format whose columns have names and types."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from g03._common.words import listed
from g03._data.cells import Row, is_number, to_number
from g03._data.source import Block, Stray
from g03._files.codes import Codes
from g03._files.text import FileError, quoted

NUMBERS, TEXT, DATES, INDEX, OTHER = "numbers", "text", "dates or times", "index", "other types"


@dataclass
class Stored:
    """What a format's library gives."""

    names: list[str]
    kinds: list[str]
    length: int | None
    batches: Callable[[Sequence[int]], Iterator[list[Any]]]
    """Those columns, some rows at a time: arrays of float64 for numbers, and otherwise lists."""
    notes: list[str] = field(default_factory=list)

    def as_rows(self) -> Iterator[Row]:
        """With the labels first, as in a printed table. The names stand on line 0."""
        order = sorted(range(len(self.names)), key=lambda j: self.kinds[j] == NUMBERS)
        yield Row(0, [self.names[j] for j in order])
        rows = (
            row for batch in self.batches(order) for row in zip(*map(_texts, batch), strict=True)
        )
        for number, cells in enumerate(rows, 1):
            yield Row(number, list(cells))


def _texts(column: Any) -> list[str]:
    if isinstance(column, np.ndarray):
        return ["" if math.isnan(v) else repr(v).removesuffix(".0") for v in column.tolist()]
    return ["" if value is None else str(value).strip() for value in column]


class TypedTable:
    place = "row"

    def __init__(self, stored: Stored, codes: Codes) -> None:
        self._stored, self._codes, self.notes = stored, codes, stored.notes
        self.names, seen = list[str](), Counter[str]()
        for j, name in enumerate(stored.names):
            seen[name] += 1
            self.names.append(f"{name} ({seen[name]})" if seen[name] > 1 else name or f"x{j + 1}")
        kinds = self._kinds_with_coded_words()
        self.numeric = [j for j, kind in enumerate(kinds) if kind == NUMBERS]
        self.label = next((kinds.index(kind) for kind in (INDEX, TEXT) if kind in kinds), None)
        self.column_notes = [
            f"Left out the {what}: {listed(names)}."
            for kind in (INDEX, TEXT, DATES, OTHER)
            for what in ["index" if kind == INDEX else f"columns of {kind}"]
            if (names := [name for name, its in zip(self.names, kinds, strict=True) if its == kind])
        ]
        if not self.numeric:
            raise FileError(
                None, "there are no columns of numbers. If the answers are words, give --levels."
            )

    def _kinds_with_coded_words(self) -> list[str]:
        kinds = list(self._stored.kinds)
        texts = [j for j, kind in enumerate(kinds) if kind == TEXT]
        first = next(self._stored.batches(texts), []) if texts else []
        for j, column in zip(texts, first, strict=False):
            values = [self._codes.value(cell) for cell in _texts(column[:2000])]
            known = sum(value is not None and not math.isnan(value) for value in values)
            if known > values.count(None):
                kinds[j] = NUMBERS
        return kinds

    def _number(self, cell: str, row: int, j: int) -> float:
        value = self._codes.value(cell)
        if value is not None:
            return value
        if is_number(cell):
            return to_number(cell, ".", 0, f"row {row} of column {quoted(self.names[j])}", False)
        raise FileError(
            None,
            f"row {row}: expected a number in column {quoted(self.names[j])}, "
            f"but found {quoted(cell)}",
        )

    def _block(self, batch: list[Any], columns: Sequence[int], start: int) -> Block:
        values, strays = np.full((len(batch[0]), len(columns)), np.nan), []
        for at, (j, column) in enumerate(zip(columns, batch, strict=False)):
            if isinstance(column, np.ndarray):
                values[:, at] = column
                continue
            for i, cell in enumerate(_texts(column)):
                try:
                    values[i, at] = self._number(cell, start + i, j)
                except FileError as error:
                    strays.append(Stray(i, at, error))
        self._codes.blank(values)
        return Block(values, None, range(start, start + len(values)), strays)

    def read(
        self, columns: Sequence[int], label: int | None = None
    ) -> Iterator[tuple[Block, list[str]]]:
        start = 1
        for batch in self._stored.batches([*columns, *([] if label is None else [label])]):
            yield self._block(batch, columns, start), [] if label is None else _texts(batch[-1])
            start += len(batch[0])
