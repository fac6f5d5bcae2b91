"""Reduces a Dask array or DataFrame to `Moments`, on whichever scheduler is in force."""

from typing import Any

from g03._data.arrays import unpack
from g03._data.moments import Moments

_FAN_IN = 8


def is_collection(data: Any) -> bool:
    return hasattr(data, "__dask_graph__") and hasattr(data, "to_delayed")


def _of_block(rows: Any, weights: Any, missing: str) -> Moments:
    return Moments(rows, weights, missing=missing)


def _merged(parts: list[Moments]) -> Moments:
    total = Moments(missing=parts[0].missing)
    for part in parts:
        total.merge(part)
    return total


def _blocks(data: Any, weights: Any) -> list[tuple[Any, Any]]:
    import dask.array

    if isinstance(data, dask.array.Array):
        if data.ndim != 2:
            raise ValueError(f"data must have a row per observation, but has shape {data.shape}")
        if data.numblocks[1] > 1:
            data = data.rechunk({0: "auto", 1: -1})
        blocks = list(data.to_delayed().ravel())
        if weights is not None and not isinstance(weights, str):
            weights = dask.array.asarray(weights)
            if weights.shape != data.shape[:1]:
                raise ValueError("weights must have one value for each row, of a known number")
            return list(zip(blocks, weights.rechunk(data.chunks[:1]).to_delayed(), strict=True))
    else:
        if not (weights is None or isinstance(weights, str)):
            raise ValueError("for a Dask DataFrame, weights must be the name of a column")
        unpack(data._meta, weights)  # reports a text column here, not from a worker
        blocks = data.to_delayed()
    return [(block, weights) for block in blocks]


def reduce(data: Any, weights: Any, missing: str) -> Moments:
    """Only p x p matrices travel between workers."""
    from dask.delayed import delayed

    parts = [delayed(_of_block)(*block, missing) for block in _blocks(data, weights)]
    while len(parts) > 1:
        parts = [delayed(_merged)(parts[i : i + _FAN_IN]) for i in range(0, len(parts), _FAN_IN)]
    moments: Moments = parts[0].compute()
    return moments
