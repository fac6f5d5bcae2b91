"""What every source gives: blocks of rows in named columns, or a matrix."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from g03._common.notes import Notes
from g03._common.words import default_names, placed
from g03._kernel.arguments import Reals

Flags = NDArray[np.bool_]
# The words that a variable's answers came as, and the number that each counts for.
Levels = dict[str, float]

HEAVIEST_WEIGHT = 1e280  # so that a sum of weights stays finite
_CHUNK_VALUES = 2**19


@dataclass(frozen=True)
class Block:
    """Consecutive rows. None is taken out: one that is left out gets the weight 0."""

    values: NDArray[Any]
    """Real numbers of any type, with NaN for a gap or a stray."""
    weights: Reals | None
    places: range | NDArray[Any]
    """Each row's line in its file, or its position, in ascending order."""
    keys: Sequence[str] = ()
    """The text that names each row, if it was asked for."""
    strays: Mapping[int, ValueError] = field(default_factory=dict)
    """By place: what is amiss in a row, which is an error unless the row is a summary."""
    captions: Sequence[int] = ()
    """The places of rows that begin with a word such as Total."""

    def __len__(self) -> int:
        return len(self.values)

    @property
    def frequencies(self) -> Reals:
        return np.ones(len(self)) if self.weights is None else self.weights

    @property
    def n_counted(self) -> int:
        return len(self) if self.weights is None else int(np.count_nonzero(self.weights))

    @property
    def is_native(self) -> bool:
        """Whether the kernel can read the values where they lie."""
        return bool(self.values.dtype == np.float64 and self.values.flags.aligned)

    def part(self, first: int, end: int | None, step: int = 1) -> Block:
        """With the values, weights and places alone."""
        rows = slice(first, end, step)
        weights = None if self.weights is None else self.weights[rows]
        return Block(self.values[rows], weights, self.places[rows])

    def as_real(self) -> Block:
        return self if self.is_native else replace(self, values=self.values.astype(float))

    def chunks(self) -> Iterator[Block]:
        """The rows as float64, in pieces that are small enough to work on freely."""
        width = self.values.shape[1]
        step = max(_CHUNK_VALUES // width, min(width, 1024))
        for first in range(0, len(self), step):
            yield self.part(first, first + step).as_real()

    def counted_values(self) -> Reals:
        values = self.as_real().values
        return values if self.weights is None else values[self.weights > 0]

    def without(self, unwanted: Flags) -> Block:
        return replace(self, weights=self.frequencies * ~unwanted) if unwanted.any() else self

    def complete_rows(self) -> Block:
        """As float64, without the rows that have a gap."""
        gaps = [np.isnan(chunk.values).any(axis=1) for chunk in self.chunks()]
        return self.as_real().without(np.concatenate(gaps))


def joined(blocks: Sequence[Block]) -> Block:
    if len(blocks) == 1:
        return blocks[0]
    is_weighted = any(block.weights is not None for block in blocks)
    return Block(
        np.concatenate([block.values for block in blocks]),
        np.concatenate([block.frequencies for block in blocks]) if is_weighted else None,
        np.concatenate([np.asarray(block.places, dtype=np.int64) for block in blocks]),
    )


@dataclass(frozen=True)
class Rows:
    """Observations, in the columns that are to be analysed."""

    labels: list[Any] | None
    """The names that the columns came with, if they had any."""
    width: int
    blocks: Callable[[], Iterable[Block]]
    """Each call reads them from the first."""
    notes: Notes
    place: str = "row"
    """What a block's places count."""
    index: Any = None
    """The name for each place, if the rows have names."""
    levels: list[Levels | None] | None = None
    """For each column, if any came as words."""
    value_labels: Mapping[int, Mapping[float, str]] = field(default_factory=dict)
    """What a file says that the numbers of some columns mean."""
    may_leave_out: bool = False
    """Whether blank rows and summaries are left out. Otherwise they are only warned of."""
    are_vouched_for: bool = False
    """The user has said that no row is a summary."""

    @property
    def variables(self) -> list[Any]:
        return self.labels or default_names(self.width)

    def where(self, places: Sequence[int], count: int = 0) -> str:
        names = places if self.index is None else [self.index[i] for i in places]
        return placed(self.place, names, count)


@dataclass(frozen=True)
class Matrix:
    """A symmetric matrix of covariances or correlations."""

    labels: list[Any] | None
    values: Reals
    notes: list[str] = field(default_factory=list)
