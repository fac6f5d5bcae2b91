"""A table of cells, from a file or a frame, before any of its columns has been judged."""

from __future__ import annotations

import abc
import enum
import itertools
import math
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from g03._common.notes import FileError, Note, Notes
from g03._data.blocks import Block
from g03._data.cells import Coding, Kind, Notation, Vocabulary, decimal_mark, folded, is_number
from g03._kernel.arguments import Reals

# Columns are judged from the same first rows in every format: enough cells to be quick to look at.
_HEAD_CELLS, _FEWEST_HEAD_ROWS, MOST_HEAD_ROWS = 50_000, 12, 400
_FEWEST_CELLS, LATE_CELLS = 5, 20  # a column with fewer is judged by so many from further down

_CAPTIONS = (
    "total", "totals", "grand total", "sum", "count", "mean", "means", "average", "median", "mode",
    "min", "minimum", "max", "maximum", "sd", "std", "stdev", "variance",
)  # fmt: skip
_TIMES_A_CATEGORY = 3  # a word that comes so often is no caption
_BATCH_CELLS, _FEWEST_BATCH_ROWS = 2**19, 64
_LONGEST_WHOLE = 1e22  # larger numbers are written with an exponent


def head_rows(width: int) -> int:
    return min(max(_HEAD_CELLS // width, _FEWEST_HEAD_ROWS), MOST_HEAD_ROWS)


def distinct_names(headings: Sequence[str]) -> list[str]:
    names: dict[str, None] = {}
    uses: Counter[str] = Counter()
    for j, heading in enumerate(headings):
        name = heading = " ".join(heading.splitlines()) or f"x{j + 1}"
        while name in names:
            uses[heading] += 1
            name = f"{heading} ({uses[heading] + 1})"
        names[name] = None
    return list(names)


@dataclass(frozen=True)
class Column:
    """What a column is judged by."""

    cells: Sequence[str]
    """Its first. If those are nearly all gaps, the first few that are not come after them."""
    order: Sequence[str] = ()
    """Its categories, if they are stored in an order."""
    fills_late: bool = False


class Table(abc.ABC):
    names: list[Any]
    head: list[Column]
    vocabulary: Vocabulary
    notation: Notation
    notes: Notes
    place = "row"
    """What a block's places count."""
    index: Any = None
    """The name for each place, if the rows have names."""
    unnamed: Collection[int] = ()
    """The columns that a header passes over."""
    row_names: Sequence[int] = ()
    """The columns that the file declares to be its index."""
    own_weights: int | None = None
    """The column that the file declares to be its weights."""
    value_labels: Mapping[int, Mapping[float, str]] = {}
    has_given_rows = False

    @abc.abstractmethod
    def read(
        self, codings: Mapping[int, Coding], notes: Notes, key: int | None = None
    ) -> Iterator[Block]:
        """Streams those columns as float64, with no weights, and the text of the column `key`."""

    def is_all_but_empty(self, column: Column) -> bool:
        values = (c for c in column.cells if self.vocabulary.kind(c) is not Kind.MISSING)
        return len(list(itertools.islice(values, _FEWEST_CELLS))) < _FEWEST_CELLS

    def caption_words(self) -> list[str]:
        """Those that, in the first column, would suggest a summary."""
        uses = Counter(map(folded, self.head[0].cells))
        own = self.vocabulary.words.keys() | map(folded, self.head[0].order)
        return [word for word in _CAPTIONS if uses[word] < _TIMES_A_CATEGORY and word not in own]


def text_of(value: Any) -> str:
    """As the cell would be saved in a text file, with every digit of a whole number."""
    if value is None or type(value).__name__ in ("NAType", "MaskedConstant"):
        return ""
    if isinstance(value, bool | np.bool_):
        return str(value).upper()
    if isinstance(value, float) and math.isnan(value):
        return ""
    if isinstance(value, float) and value.is_integer() and abs(value) < _LONGEST_WHOLE:
        return str(int(value))
    return "" if (text := str(value).strip()) == "NaT" else text


class Stored(enum.Enum):
    NUMBERS = enum.auto()
    TRUTHS = enum.auto()
    ORDERED = enum.auto()
    TEXT = enum.auto()
    """Or anything else, such as dates."""


@dataclass(frozen=True)
class Cells:
    """Some rows of a column that has a type."""

    stored: Stored
    values: NDArray[np.floating[Any]]
    """The numbers, in their own precision, or else positions in `words`. NaN for a gap."""
    words: Sequence[str] = ()
    originals: Callable[[], list[Any]] | None = None
    """The numbers as they are stored, since a float does not hold every digit of a long one."""

    @classmethod
    def of_text(cls, values: Iterable[Any]) -> Cells:
        seen: dict[str, int] = {}
        positions = [seen.setdefault(text_of(value), len(seen)) for value in values]
        return cls(Stored.TEXT, np.array(positions, dtype=float), list(seen))

    def _positions(self) -> NDArray[np.intp]:
        """-1 for a gap."""
        return np.where(np.isnan(self.values), -1, self.values).astype(np.intp)

    def texts(self, most: int | None = None) -> list[str]:
        if self.stored is not Stored.NUMBERS:
            words = [*self.words, ""]
            return [words[i] for i in self._positions()[:most].tolist()]
        if self.originals and (np.abs(self.values[:most]) >= 2.0**53).any():
            return list(map(text_of, self.originals()[:most]))
        return list(map(text_of, self.values[:most].tolist()))

    def numbers(self, coding: Coding) -> tuple[Reals, dict[int, ValueError]]:
        """With the error for each row whose cell is a stray."""
        if self.stored is Stored.NUMBERS:
            if any(map(is_number, coding.words)):  # as --levels 5,4,3
                distinct, positions = np.unique(self.values, return_inverse=True)
                words = list(map(text_of, distinct.tolist()))
                return Cells(Stored.TEXT, positions.astype(float), words).numbers(coding)
            with np.errstate(over="ignore"):  # a code is matched in the column's own precision
                is_code = np.isin(self.values, np.array(coding.codes, self.values.dtype))
            return np.where(is_code, np.nan, self.values).astype(float, copy=False), {}
        meanings, errors = np.full(len(self.words) + 1, np.nan), {}
        for i, word in enumerate(self.words):
            try:
                meanings[i] = coding.value(word)
            except FileError as error:
                errors[i] = error
        positions = self._positions()
        strays = np.flatnonzero(np.isin(positions, list(errors))).tolist()
        return meanings[positions], {row: errors[int(positions[row])] for row in strays}


# Those columns, about that many rows at a time.
Batches = Callable[[Sequence[int], int], Iterator[list[Cells]]]


class TypedTable(Table):
    """A frame, or a file whose columns have names and types. `rows` counts from `first_place`."""

    def __init__(
        self,
        names: list[Any],
        batches: Batches,
        vocabulary: Vocabulary,
        notes: Notes,
        *,
        decimal: str | None = None,
        rows: range | None = None,
        first_place: int = 1,
    ) -> None:
        self.names, self.vocabulary, self.notes = names, vocabulary, notes
        self._batches, self._rows, self._first_place = batches, rows, first_place
        self.has_given_rows = rows is not None
        if not names:
            raise FileError(None, "there are no columns")
        self.head = self._first_cells()
        self._follow_empty_columns()
        self.notation = Notation(decimal or self._decimal_mark(), is_given=bool(decimal))

    def _placed(self, columns: Sequence[int], size: int = 0) -> Iterator[tuple[range, list[Cells]]]:
        """The batches, cut to the rows that were asked for, and with their places."""
        size = size or max(_BATCH_CELLS // len(columns), _FEWEST_BATCH_ROWS)
        end = self._first_place
        for batch in self._batches(columns, size):
            start, end = end, end + len(batch[0].values)
            places = range(start, end)
            if self._rows is not None:
                places = range(max(start, self._rows.start), min(end, self._rows.stop))
                batch = [_cut(cells, places.start - start, len(places)) for cells in batch]
            if places:
                yield places, batch
            if self._rows is not None and end >= self._rows.stop:
                return

    def _first_cells(self) -> list[Column]:
        wanted, columns = head_rows(len(self.names)), range(len(self.names))
        texts: list[list[str]] = [[] for _ in columns]
        for _, batch in self._placed(columns, 0 if self.has_given_rows else wanted):
            for text, cells in zip(texts, batch, strict=True):
                text += cells.texts(wanted - len(text))
            if len(texts[0]) == wanted:
                break
        if not texts[0]:
            raise FileError(None, "there are no rows")
        self._is_text = [cells.stored is Stored.TEXT for cells in batch]
        orders = [cells.words if cells.stored is Stored.ORDERED else () for cells in batch]
        return list(map(Column, texts, orders))

    def _follow_empty_columns(self) -> None:
        kind = self.vocabulary.kind
        late: dict[int, list[str]] = {
            j: [] for j, column in enumerate(self.head) if self.is_all_but_empty(column)
        }
        if not late or len(self.head[0].cells) < head_rows(len(self.names)):
            return
        for _, batch in self._placed(list(late)):
            for found, cells in zip(late.values(), batch, strict=True):
                if len(found) < LATE_CELLS and not np.isnan(cells.values).all():
                    found += [cell for cell in cells.texts() if kind(cell) is not Kind.MISSING]
            if all(len(found) >= LATE_CELLS for found in late.values()):
                break
        for j, found in late.items():
            texts = [*self.head[j].cells, *found[:LATE_CELLS]]
            self.head[j] = replace(self.head[j], cells=texts, fills_late=bool(found))

    def _decimal_mark(self) -> str | None:
        """Stored numbers have no mark, but would be saved with a point unless the text has none."""
        texts = (
            column for column, is_text in zip(self.head, self._is_text, strict=True) if is_text
        )
        return decimal_mark(cell for column in texts for cell in column.cells) or decimal_mark(
            cell for column in self.head for cell in column.cells
        )

    def read(
        self, codings: Mapping[int, Coding], notes: Notes, key: int | None = None
    ) -> Iterator[Block]:
        captions = self.caption_words() if self._is_text[0] else []
        needed = [*codings, key, 0 if captions else None]
        columns = [j for j in dict.fromkeys(needed) if j is not None]
        for places, batch in self._placed(columns):
            cells = dict(zip(columns, batch, strict=True))
            values, strays = np.empty((len(places), len(codings))), dict[int, ValueError]()
            for target, (j, coding) in enumerate(codings.items()):
                values[:, target], errors = cells[j].numbers(coding)
                for row, error in errors.items():
                    name = places[row] if self.index is None else self.index[places[row]]
                    problem = Note(f"row {name}:", *error.args)
                    strays.setdefault(places[row], FileError(None, problem))
            yield Block(
                values,
                None,
                places,
                keys=[] if key is None else cells[key].texts(),
                strays=strays,
                captions=[places[i] for i in _rows_with(cells[0], captions)] if captions else [],
            )


def _cut(cells: Cells, first: int, count: int) -> Cells:
    rows, whole = slice(first, first + count), cells.originals
    originals = (lambda: whole()[rows]) if whole else None
    return replace(cells, values=cells.values[rows], originals=originals)


def _rows_with(cells: Cells, words: Collection[str]) -> list[int]:
    positions = [i for i, word in enumerate(cells.words) if folded(word) in words]
    return list(np.flatnonzero(np.isin(cells.values, positions)).tolist())
