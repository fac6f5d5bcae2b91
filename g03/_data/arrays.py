"""Sources that are in memory: arrays and frames, as rows or as a matrix."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from g03._common.checks import symmetric
from g03._common.words import listed
from g03._data.frames import Frame, aligned, as_frame, library_of, vector
from g03._data.source import Block, Matrix, Rows
from g03._kernel.arguments import Reals


def _checked_weights(weights: Any, rows: int) -> Reals:
    values = vector("weights", weights)
    if values.shape != (rows,):
        raise ValueError(f"weights must have one value for each of {rows} rows: {values.shape}")
    if rows and not (values.min() >= 0 and values.max() < 1e280):
        i = np.flatnonzero(~((values >= 0) & (values < 1e280)))[0]
        raise ValueError(
            f"weights must be finite and not negative, but weights[{i}] is {values[i]}"
        )
    return values


def _array_values(data: Any) -> NDArray[Any]:
    """A NumPy array of numbers is not copied or converted, since it may be larger than memory."""
    if isinstance(data, np.ndarray) and data.dtype.kind in "fiub" and not np.ma.isMA(data):
        return np.asarray(data)
    if isinstance(data, list | tuple) and all(hasattr(row, "__len__") for row in data):
        for i, row in enumerate(data):
            if len(row) != len(data[0]):
                raise ValueError(
                    f"row {i} of data has {len(row)} values, but the first has {len(data[0])}"
                )
    return vector("data", data)


def _chosen(frame: Frame, others: list[int], wanted: list[Any] | None) -> list[int]:
    if wanted is None or wanted == [frame.names[j] for j in others]:
        return others
    present = set(frame.names)
    if absent := [name for name in wanted if name not in present]:
        raise ValueError(f"data lacks the model's columns {listed(absent)}")
    if len(set(wanted)) < len(wanted):
        raise ValueError("the model has duplicate column names, so data must be in its order")
    return [frame.position(name) for name in wanted]


def rows_in_memory(data: Any, weights: Any = None, wanted: list[Any] | None = None) -> Rows:
    """`weights` may name a column. Of a frame, the `wanted` columns are taken, in that order."""
    frame, labels, index, notes = as_frame(data), None, None, list[str]()
    if isinstance(weights, str) and (frame is None or weights not in frame.names):
        raise ValueError(f"weights names a column, but data has none called {weights!r}")
    if frame is None:
        x = _array_values(data)
    else:
        others, index = list(range(len(frame.names))), frame.index
        if isinstance(weights, str):
            others.remove(position := frame.position(weights))
            chosen = _chosen(frame, others, wanted)
            table = frame.numbers([*chosen, position], notes)
            x, weights = table[:, :-1], table[:, -1]
        else:
            x = frame.numbers(chosen := _chosen(frame, others, wanted), notes)
        labels = [frame.names[j] for j in chosen]
    if x.ndim != 2 or x.shape[1] == 0 or labels == []:
        raise ValueError(f"data must have a row per observation, but has shape {x.shape}")
    if weights is not None:
        weights = _checked_weights(aligned("weights", weights, index), len(x))
    block = Block(x, weights, range(len(x)) if index is None else index)
    return Rows(labels, x.shape[1], lambda: iter([block]), notes=notes)


def as_table(data: Any, has_names: bool) -> Any:
    """A lone observation as a table of one row. Anything else is returned as it is."""
    if isinstance(data, Mapping):
        return data if any(np.ndim(value) for value in data.values()) else [data]
    if library_of(data) == "pandas" and data.ndim == 1 and has_names:
        return data.to_frame().T
    is_flat_list = isinstance(data, list | tuple) and not any(hasattr(v, "__len__") for v in data)
    is_plain = getattr(getattr(data, "dtype", None), "names", None) is None
    if is_flat_list or (len(getattr(data, "shape", ())) == 1 and is_plain):
        return vector("data", data)[None]
    return data


def matrix_in_memory(cov: Any) -> Matrix:
    frame = as_frame(cov)
    if frame is None:
        return Matrix(None, symmetric("cov", cov))
    values, names = frame.numbers(list(range(len(frame.names))), []), frame.names
    rows = [] if frame.index is None else list(frame.index)
    if len(rows) == len(set(names)) == len(names) and set(rows) == set(names):
        place = {name: i for i, name in enumerate(rows)}
        values = values[[place[name] for name in names]]
    return Matrix(names, symmetric("cov", values))
