"""A Dask array or DataFrame as a source, on whichever scheduler is in force."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from g03._correlations.reduction import Reduction, merged, reduced
from g03._data.arrays import rows_in_memory
from g03._data.source import Block, Rows
from g03._kernel.threads import limited_to, usable_threads, workers_in_force

_FAN_IN = 8
_WEIGHTS = "__weights__"


def is_collection(data: Any) -> bool:
    return hasattr(data, "__dask_graph__") and hasattr(data, "to_delayed")


@dataclass(frozen=True)
class _Partitions:
    empty: Rows
    """With the columns, and no rows."""
    tasks: list[tuple[Any, Any]]
    """Each partition's rows and its weights, delayed."""


def _local_workers() -> int:
    """For Dask's schedulers in this machine. Its own setting gives way only to `workers`."""
    from dask.config import get

    configured = int(get("num_workers", None) or 0)
    if not configured:
        return usable_threads()
    return min(configured, workers_in_force() or configured)


def _computed(*tasks: Any) -> Any:
    from dask import multiprocessing, threaded
    from dask.base import compute, get_scheduler

    # A cluster, or a caller's own executor, has its workers already and takes no number.
    if get_scheduler() in (None, threaded.get, multiprocessing.get):
        return compute(*tasks, num_workers=_local_workers())
    return compute(*tasks)


def _with_known_chunks(array: Any) -> Any:
    import dask.config

    with dask.config.set(num_workers=_local_workers()):
        return array.copy().compute_chunk_sizes()


def _reduced_alone(rows: Any, weights: Any, missing: str) -> Reduction:
    """The scheduler has shared out the cores already."""
    with limited_to(1):
        return reduced(rows, weights, missing)


def _side_by_side(*pieces: Any) -> Any:
    return np.ma.hstack(pieces) if any(map(np.ma.isMA, pieces)) else np.hstack(pieces)


def _of_array(data: Any, weights: Any) -> _Partitions:
    import dask.array
    from dask.delayed import delayed

    if data.ndim != 2:
        raise ValueError(f"data must have a row per observation, but has shape {data.shape}")
    if math.isnan(data.shape[1]) or (weights is not None and math.isnan(data.shape[0])):
        data = _with_known_chunks(data)
    if data.numblocks[1] > 1 and not math.isnan(data.shape[0]):
        data = data.rechunk({0: "auto", 1: -1})
    is_name = isinstance(weights, str)
    empty = rows_in_memory(np.empty((0, data.shape[1]), data.dtype), weights if is_name else None)
    rows = [row[0] if len(row) == 1 else delayed(_side_by_side)(*row) for row in data.to_delayed()]
    if weights is None:
        return _Partitions(empty, [(piece, None) for piece in rows])
    weights = dask.array.asarray(weights)
    if any(map(math.isnan, weights.shape)):
        weights = _with_known_chunks(weights)
    if weights.shape != data.shape[:1]:
        raise ValueError(
            f"weights must have one value for each of {len(data)} rows: {weights.shape}"
        )
    pieces = weights.rechunk(data.chunks[:1]).to_delayed()
    return _Partitions(empty, list(zip(rows, pieces, strict=True)))


def _of_frame(data: Any, weights: Any, wanted: list[Any] | None) -> _Partitions:
    if data.ndim != 2:
        raise ValueError("data must have a row per observation, but is one column")
    if is_collection(weights) and hasattr(weights, "index"):
        data, weights = data.assign(**{_WEIGHTS: weights}), _WEIGHTS
    if not (weights is None or isinstance(weights, str)):
        raise ValueError("for a Dask DataFrame, weights must be a column's name or a Dask Series")
    # This reports a text column here, and not from a worker.
    meta = data._meta
    if text := [name for name, dtype in meta.dtypes.items() if dtype.name in ("string", "str")]:
        meta = meta.astype(dict.fromkeys(text, "category"))
    empty = rows_in_memory(meta, weights, wanted)
    return _Partitions(empty, [(piece, weights) for piece in data.to_delayed()])


def _partitions(data: Any, weights: Any, wanted: list[Any] | None) -> _Partitions:
    is_frame = hasattr(data, "divisions")
    return _of_frame(data, weights, wanted) if is_frame else _of_array(data, weights)


def rows_of(data: Any, weights: Any, wanted: list[Any] | None) -> Rows:
    """The rows themselves, fetched a few partitions at a time."""
    partitions = _partitions(data, weights, wanted)

    def blocks() -> Iterator[Block]:
        done = 0
        for first in range(0, len(partitions.tasks), _FAN_IN):
            for rows, frequencies in _computed(*partitions.tasks[first : first + _FAN_IN]):
                for block in rows_in_memory(rows, frequencies, wanted).blocks():
                    yield replace(block, places=range(done, done := done + len(block.values)))

    return replace(partitions.empty, blocks=blocks)


def reduce(data: Any, weights: Any, missing: str) -> Reduction:
    """Each partition is screened where it lies, and only p x p matrices travel."""
    from dask.delayed import delayed

    tasks = _partitions(data, weights, None).tasks
    parts = [delayed(_reduced_alone)(*task, missing) for task in tasks]
    while len(parts) > 1:
        parts = [delayed(merged)(parts[i : i + _FAN_IN]) for i in range(0, len(parts), _FAN_IN)]
    reduction: Reduction = _computed(parts[0])[0]
    return reduction
