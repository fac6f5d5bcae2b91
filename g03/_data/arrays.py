"""Rows of observations as people hold them: arrays and data frames, with weights and gaps."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from g03._data.checks import listed, real_array
from g03._kernel.arguments import Reals

MISSING = ("raise", "listwise", "pairwise")
_CHUNK_VALUES = 2**19


def default_names(p: int) -> list[str]:
    return [f"x{j + 1}" for j in range(p)]


def labels_of(table: Any) -> list[Any] | None:
    return list(table.columns) if hasattr(table, "columns") else None


def _frame_values(frame: Any) -> Reals:
    kinds = [getattr(dtype, "kind", "f") for dtype in frame.dtypes]
    if text := [str(c) for c, kind in zip(frame.columns, kinds, strict=True) if kind not in "fiub"]:
        raise ValueError(f"data has columns that are not numbers: {listed(text)}. Leave them out.")
    try:
        return real_array("data", frame.to_numpy(dtype=float, na_value=np.nan))
    except TypeError:  # a frame that is not pandas's
        return real_array("data", frame)


def unpack(data: Any, weights: Any) -> tuple[NDArray[Any], list[Any] | None, Reals | None]:
    """The values, their labels if they have any, and the weights, which may name a column.

    A NumPy array of numbers is not copied or converted, since it may be larger than memory.
    """
    labels = labels_of(data)
    if isinstance(weights, str):
        if weights not in (labels or ()):
            raise ValueError(f"weights names a column, but data has none called {weights!r}")
        labels = [label for label in labels or () if label != weights]
        data, weights = data[labels], data[weights]
    if labels is not None:
        x: NDArray[Any] = _frame_values(data)
    elif isinstance(data, np.ndarray) and data.dtype.kind in "fiub" and not np.ma.isMA(data):
        x = np.asarray(data)
    else:
        x = real_array("data", data)
    if x.ndim != 2 or x.shape[1] == 0:
        raise ValueError(f"data must have a row per observation, but has shape {x.shape}")
    return x, labels, None if weights is None else _checked_weights(weights, len(x))


def _checked_weights(weights: Any, rows: int) -> Reals:
    values = real_array("weights", weights)
    if values.shape != (rows,):
        raise ValueError(f"weights must have one value for each of {rows} rows: {values.shape}")
    if rows and not (values.min() >= 0 and values.max() < 1e280):
        i = np.flatnonzero(~((values >= 0) & (values < 1e280)))[0]
        raise ValueError(
            f"weights must be finite and not negative, but weights[{i}] is {values[i]}"
        )
    return values


def chunks(x: NDArray[Any], weights: Reals | None) -> Iterator[tuple[Reals, Reals]]:
    """Blocks of rows as float64, with their weights, small enough to work on freely."""
    step = max(_CHUNK_VALUES // x.shape[1], min(x.shape[1], 1024))
    for first in range(0, len(x), step):
        rows = real_array("data", x[first : first + step])
        yield rows, np.ones(len(rows)) if weights is None else weights[first : first + step]


def find_gaps(rows: Reals, weights: Reals, names: Sequence[Any]) -> NDArray[np.bool_]:
    """Where values are missing, in rows that count. Infinity is not missing, but wrong."""
    counted = (weights > 0)[:, None]
    if (infinite := (np.isinf(rows) & counted).any(axis=0)).any():
        raise ValueError(f"data has infinite values in {named(names, infinite)}")
    return np.asarray(np.isnan(rows) & counted)


def named(names: Sequence[Any], chosen: Any) -> str:
    return listed([str(names[j]) for j in np.flatnonzero(chosen).tolist()])


def missing_error(names: Sequence[Any], counts: NDArray[Any]) -> ValueError:
    by_column = listed([f"{names[j]}: {counts[j]}" for j in np.flatnonzero(counts).tolist()])
    return ValueError(
        f"data has missing values ({by_column}). Use missing='listwise' to leave out those rows, "
        "or missing='pairwise' to use each pair of values that is there."
    )
