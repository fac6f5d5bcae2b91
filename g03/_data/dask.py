"""A Dask array or DataFrame as a source, on whichever scheduler is in force."""

import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from g03._common.notes import Notes
from g03._data.arrays import Expected, rows_in_memory
from g03._data.blocks import Block, Levels, Rows
from g03._kernel.threads import usable_threads, workers_in_force

Part = TypeVar("Part")
# A partition's rows and its weights, delayed.
Task = tuple[Any, Any]

_FAN_IN = 8


def is_collection(data: Any) -> bool:
    return hasattr(data, "__dask_graph__") and hasattr(data, "to_delayed")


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


def _side_by_side(*pieces: Any) -> Any:
    return np.ma.hstack(pieces) if any(map(np.ma.isMA, pieces)) else np.hstack(pieces)


def _of_array(data: Any, weights: Any) -> list[Task]:
    import dask.array
    from dask.delayed import delayed

    if math.isnan(data.shape[1]) or (weights is not None and math.isnan(data.shape[0])):
        data = _with_known_chunks(data)
    if data.numblocks[1] > 1 and not math.isnan(data.shape[0]):
        data = data.rechunk({0: "auto", 1: -1})
    rows = [row[0] if len(row) == 1 else delayed(_side_by_side)(*row) for row in data.to_delayed()]
    if weights is None or isinstance(weights, str):
        return [(piece, weights) for piece in rows]
    weights = dask.array.asarray(weights)
    if any(map(math.isnan, weights.shape)):
        weights = _with_known_chunks(weights)
    if weights.shape != data.shape[:1]:
        raise ValueError(
            f"weights must have one value for each of {len(data)} rows: {weights.shape}"
        )
    return list(zip(rows, weights.rechunk(data.chunks[:1]).to_delayed(), strict=True))


def _matching(rows: Any, beside: Any, whole: Any) -> Any:
    """The weights in which a partition's labels are to be sought."""
    if beside is None:
        return whole
    # Files that are read side by side each count their rows from 0.
    holds_them = beside.index.is_unique and rows.index.isin(beside.index).all()
    return beside if holds_them or beside.index.equals(rows.index) else whole


def _of_frame(data: Any, weights: Any) -> list[Task]:
    """A Series is aligned by its index. Dask's own alignment would trust the partitions."""
    from dask.delayed import delayed

    rows = data.to_delayed()
    if weights is None or isinstance(weights, str):
        return [(piece, weights) for piece in rows]
    if not (is_collection(weights) and hasattr(weights, "index")):
        raise ValueError("for a Dask DataFrame, weights must be a column's name or a Dask Series")
    if data.known_divisions and data.divisions == weights.divisions:
        return list(zip(rows, weights.to_delayed(), strict=True))
    (whole,) = weights.repartition(npartitions=1).to_delayed()
    pairs = zip(rows, itertools.chain(weights.to_delayed(), itertools.repeat(None)), strict=False)
    return [(piece, delayed(_matching)(piece, beside, whole)) for piece, beside in pairs]


def _tasks(data: Any, weights: Any) -> list[Task]:
    if data.ndim != 2:
        raise ValueError(f"data must have a row per observation, but has {data.ndim} dimensions")
    return _of_frame(data, weights) if hasattr(data, "divisions") else _of_array(data, weights)


def rows_of(
    data: Any, weights: Any, notes: Notes, expected: Expected | None, are_chosen: bool
) -> Rows:
    """The rows themselves, fetched a few partitions at a time. The first settles the levels."""
    tasks = _tasks(data, weights)
    part, its_weights = _computed(*tasks[0])
    first = rows_in_memory(part, its_weights, notes, expected, are_chosen)
    settled = Expected(first.labels, first.levels)

    def blocks() -> Iterator[Block]:
        groups = (tasks[start : start + _FAN_IN] for start in range(1, len(tasks), _FAN_IN))
        partitions = (partition for group in groups for partition in _computed(*group))
        others = (rows_in_memory(x, w, notes, settled, are_chosen=True) for x, w in partitions)
        done = 0
        for rows in itertools.chain([first], others):
            for block in rows.blocks():
                yield replace(block, places=range(done, done + len(block)))
                done += len(block)

    return replace(first, blocks=blocks, index=None)


def first_levels(data: Any, weights: Any) -> list[Levels | None] | None:
    """Those of the first partition, by which all count their words."""
    if not any(getattr(dtype, "ordered", False) for dtype in getattr(data, "dtypes", ())):
        return None
    first = _computed(*_tasks(data, weights)[0])
    return rows_in_memory(first[0], first[1], Notes(is_quiet=True), are_chosen=True).levels


def reduced(
    data: Any,
    weights: Any,
    reduce: Callable[[Any, Any], Part],
    merge: Callable[[list[Part]], Part],
) -> Part:
    """Each partition's rows and weights are reduced where they lie, and only the results travel."""
    from dask.delayed import delayed

    parts = [delayed(reduce)(*task) for task in _tasks(data, weights)]
    while len(parts) > 1:
        parts = [delayed(merge)(parts[i : i + _FAN_IN]) for i in range(0, len(parts), _FAN_IN)]
    whole: Part = _computed(parts[0])[0]
    return whole
