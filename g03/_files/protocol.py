"""What a file of observations offers, whatever its format."""

from collections.abc import Iterator, Sequence
from typing import Protocol

from g03._data.source import Block


class Table(Protocol):
    """Is made with the `Codes` of the command, and applies them to every cell that it reads."""

    names: list[str]
    """Of every column, all different."""
    numeric: list[int]
    """The columns that hold numbers, or words that the codes turn into numbers."""
    label: int | None
    """The column of text that names the rows, if there is one."""
    place: str
    """What a block's places count."""
    notes: list[str]
    """What was left out or assumed, but for the columns. Complete once `read` has ended."""
    column_notes: list[str]
    """Why the columns that are not numeric are left out. Shown unless the user chose columns."""

    def read(
        self, columns: Sequence[int], label: int | None = None
    ) -> Iterator[tuple[Block, list[str]]]:
        """Streams those columns as float64, in blocks without weights. Is called once.

        Beside each block is the text of its cells in the column `label`, which may be any column,
        or an empty list. A stray's column is an index into `columns`.
        """
