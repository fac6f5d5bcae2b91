"""The columns of a table that are to be analysed, as a source of rows."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from g03._data.source import Block, Stray
from g03._files.protocol import Table
from g03._files.text import FileError

_HEAVIEST = 1e280


@dataclass(frozen=True)
class Observations:
    table: Table
    variables: list[int]
    weights: int | None

    def blocks(self) -> Iterator[Block]:
        if self.weights is None:
            return (block for block, _ in self.table.read(self.variables))
        columns = [*self.variables, self.weights]
        return (self._weighted(block) for block, _ in self.table.read(columns))

    def _weighted(self, block: Block) -> Block:
        """A bad weight is an error only if its row is used: a summary or a blank row has none."""
        values, weights = block.values[:, :-1], block.values[:, -1]
        strays = [
            stray._replace(column=None) if stray.column == len(self.variables) else stray
            for stray in block.strays
        ]
        is_blank = np.isnan(block.values).all(axis=1)
        is_bad = ~((weights >= 0) & (weights < _HEAVIEST) | is_blank)
        for i in np.flatnonzero(is_bad).tolist():
            found = "none" if np.isnan(weights[i]) else f"{weights[i]:g}"
            where = f"{self.table.place} {block.places[i]}"
            error = FileError(None, f"{where}: expected a weight of 0 or more, but found {found}")
            strays.append(Stray(i, None, error))
        return replace(
            block,
            values=np.ascontiguousarray(values),
            weights=np.where(is_blank, 1, np.where(is_bad, 0, weights)),
            strays=sorted(strays, key=lambda stray: stray.row),
        )
