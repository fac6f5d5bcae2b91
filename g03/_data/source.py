"""What every source of data gives: labelled blocks of rows, or a matrix."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from numpy.typing import NDArray

from g03._kernel.arguments import Reals


class Stray(NamedTuple):
    """Something amiss in a row, which is an error only if the cell or the row is then used."""

    row: int
    """From the start of its block."""
    column: int | None
    """None if the whole row is in doubt."""
    error: ValueError


@dataclass(frozen=True)
class Block:
    """Consecutive rows of a source. None is ever left out: a blank respondent is a row of gaps."""

    values: NDArray[Any]
    """Real numbers of any type, with NaN for a gap or a stray."""
    weights: Reals | None
    places: Sequence[int] | NDArray[Any]
    """The number by which the user knows each row: its line in a file, or its position."""
    strays: Sequence[Stray] = ()


@dataclass(frozen=True)
class Rows:
    """A source of observations."""

    labels: list[Any] | None
    """The names that the columns came with, if they had any."""
    width: int
    blocks: Callable[[], Iterator[Block]]
    """Is called once."""
    place: str = "row"
    """What a block's places count."""
    notes: list[str] = field(default_factory=list)
    """What the source left out or assumed. It may add to these until its last block."""


@dataclass(frozen=True)
class Matrix:
    """A symmetric matrix of covariances or correlations."""

    labels: list[Any] | None
    values: Reals
    notes: list[str] = field(default_factory=list)
