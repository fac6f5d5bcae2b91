"""Cutting and joining blocks of rows."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from g03._common.checks import real_array
from g03._data.source import Block
from g03._kernel.arguments import Reals

_CHUNK_VALUES = 2**19


def weights_of(block: Block) -> Reals:
    return np.ones(len(block.values)) if block.weights is None else block.weights


def is_native(block: Block) -> bool:
    """Whether the kernel can read the values where they lie."""
    return bool(block.values.dtype == np.float64 and block.values.flags.aligned)


def part(block: Block, first: int, end: int) -> Block:
    return Block(
        block.values[first:end],
        None if block.weights is None else block.weights[first:end],
        block.places[first:end],
        [s._replace(row=s.row - first) for s in block.strays if first <= s.row < end],
    )


def as_real(block: Block) -> Block:
    return replace(block, values=real_array("data", block.values))


def chunks(block: Block) -> Iterator[Block]:
    """The rows as float64, in pieces that are small enough to work on freely."""
    count, width = block.values.shape
    step = max(_CHUNK_VALUES // width, min(width, 1024))
    for first in range(0, count, step):
        yield as_real(part(block, first, first + step))


def joined(blocks: Sequence[Block]) -> Block:
    if len(blocks) == 1:
        return blocks[0]
    starts = itertools.accumulate((len(block.values) for block in blocks), initial=0)
    is_weighted = any(block.weights is not None for block in blocks)
    return Block(
        np.concatenate([block.values for block in blocks]),
        np.concatenate([weights_of(block) for block in blocks]) if is_weighted else None,
        np.concatenate([np.asarray(block.places) for block in blocks]),
        [
            stray._replace(row=stray.row + start)
            for block, start in zip(blocks, starts, strict=False)
            for stray in block.strays
        ],
    )


def without(block: Block, unwanted: NDArray[np.bool_]) -> Block:
    """With the weight 0 for the flagged rows."""
    return replace(block, weights=weights_of(block) * ~unwanted) if unwanted.any() else block
