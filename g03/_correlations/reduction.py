"""Part of a table, screened by itself and reduced to moments that merge with the other parts'."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from g03._correlations.accumulator import Accumulator, accumulate
from g03._data.arrays import rows_in_memory
from g03._data.screen import Screen
from g03._data.source import Block


@dataclass
class Reduction:
    moments: Accumulator
    notes: list[str]
    doubts: list[str]


def reduced(data: Any, weights: Any, missing: str) -> Reduction:
    rows = rows_in_memory(data, weights)
    screen, moments = (
        Screen(rows),
        accumulate(Block(np.empty((0, rows.width)), None, ()), rows.labels, missing),
    )
    for block in screen.blocks():
        moments.merge(accumulate(block, rows.labels, missing))
    return Reduction(moments, rows.notes, screen.doubts)


def merged(parts: list[Reduction]) -> Reduction:
    total = Accumulator(parts[0].moments.missing)
    for part in parts:
        total.merge(part.moments)
    return Reduction(
        total,
        list(dict.fromkeys(text for part in parts for text in part.notes)),
        list(dict.fromkeys(text for part in parts for text in part.doubts)),
    )
