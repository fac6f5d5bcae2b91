"""The columns of pandas, polars, pyarrow, mappings, records and structured arrays, as cells.

No library is imported here. A frame that is one of theirs has brought its own.
"""

import decimal
import numbers
import sys
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from g03._common.notes import warn
from g03._common.words import listed, printable
from g03._data.table import Cells, Stored
from g03._kernel.arguments import Reals, as_reals

_NO_VALUE = {"NoneType", "NAType", "MaskedConstant"}


def library_of(value: Any) -> str:
    """Such as "pandas", for an instance of one of its classes or of a subclass."""
    roots = [kind.__module__.partition(".")[0] for kind in type(value).__mro__]
    return next((root for root in roots if root in ("pandas", "polars", "pyarrow")), "")


def _of_truths(values: Reals) -> Cells:
    return Cells(Stored.TRUTHS, values, ("FALSE", "TRUE"))


def _of_objects(items: list[Any]) -> Cells:
    absent = {kind for kind in set(map(type, items)) if kind.__name__ in _NO_VALUE}
    kinds = set(map(type, items)) - absent
    if np.timedelta64 in kinds or not all(
        issubclass(kind, (numbers.Real, decimal.Decimal, np.bool_)) for kind in kinds
    ):
        return Cells.of_text(items)
    try:
        values = np.array([np.nan if type(item) in absent else float(item) for item in items])
    except (OverflowError, ValueError):
        return Cells.of_text(items)
    if kinds & {bool, np.bool_} and np.isin(values[~np.isnan(values)], (0, 1)).all():
        return _of_truths(values)
    return Cells(Stored.NUMBERS, values, originals=lambda: items)


def _of_ordered(positions: NDArray[Any], categories: list[Any]) -> Cells:
    """`positions` are negative or NaN for a gap."""
    places, labels = np.where(positions >= 0, positions, np.nan), _of_objects(categories)
    if labels.stored is Stored.TEXT:
        return Cells(Stored.ORDERED, places.astype(float), list(map(str, categories)))
    values = np.append(labels.values, np.nan)[np.nan_to_num(places, nan=-1).astype(np.intp)]
    return Cells(Stored.NUMBERS, values)


def _of_pandas(series: Any) -> Cells:
    dtype = series.dtype
    if dtype.name == "category" and dtype.ordered:
        return _of_ordered(series.cat.codes.to_numpy(), dtype.categories.tolist())
    if dtype.kind == "b":
        return _of_truths(series.to_numpy(dtype=float, na_value=np.nan))
    if dtype.kind in "fiu":
        precision = np.float32 if dtype.name.lower() == "float32" else float
        values = series.to_numpy(dtype=precision, na_value=np.nan)
        return Cells(Stored.NUMBERS, values, originals=series.tolist)
    if dtype.name == "category" or dtype.kind != "O":
        return Cells.of_text(series.tolist())
    return _of_objects(series.tolist())


def _of_polars(series: Any) -> Cells:
    kind = series.dtype.base_type().__name__
    if kind == "Enum":
        return _of_ordered(series.to_physical().to_numpy(), series.dtype.categories.to_list())
    if kind == "Boolean":
        return _of_truths(series.cast(float).to_numpy())
    if series.dtype.is_numeric() or kind == "Null":
        values = (series if kind == "Float32" else series.cast(float)).to_numpy()
        return Cells(Stored.NUMBERS, values, originals=series.to_list)
    return (_of_objects if kind == "Object" else Cells.of_text)(series.to_list())


def _of_arrow(array: Any) -> Cells:
    types, kind = sys.modules["pyarrow"].types, array.type
    if types.is_dictionary(kind) and kind.ordered:
        array = array.combine_chunks() if hasattr(array, "chunks") else array
        return _of_ordered(_of_arrow(array.indices).values, array.dictionary.to_pylist())
    tests = types.is_integer, types.is_floating, types.is_decimal, types.is_boolean, types.is_null
    if not any(test(kind) for test in tests):
        if types.is_duration(kind):
            return Cells.of_text(np.asarray(array))
        is_time = types.is_date(kind) or types.is_timestamp(kind) or types.is_time(kind)
        # Python's own dates end at the year 9999, and its times at microseconds.
        return Cells.of_text((array.cast("string") if is_time else array).to_pylist())
    precision = "float32" if types.is_float32(kind) else "float64"
    values = np.asarray(array.cast(precision, safe=False), dtype=precision)
    if types.is_boolean(kind):
        return _of_truths(values)
    return Cells(Stored.NUMBERS, values, originals=array.to_pylist)


def cells_of(column: Any) -> Cells:
    """One column, of any library's."""
    readers = {"pandas": _of_pandas, "polars": _of_polars, "pyarrow": _of_arrow}
    if library := library_of(column):
        return readers[library](column)
    if isinstance(column, list | tuple) or np.asarray(column).dtype.kind == "O":
        return _of_objects(list(column))
    array = np.asanyarray(column)
    if array.dtype.kind not in "fiub" or array.ndim != 1:
        return Cells.of_text(array)
    values = as_reals(array)
    if array.dtype.kind == "b":
        return _of_truths(values)
    precision = np.float32 if array.dtype == np.float32 else float
    return Cells(Stored.NUMBERS, values.astype(precision, copy=False), originals=array.tolist)


def cells_in(column: Any, first: int, count: int) -> Cells:
    return cells_of(getattr(column, "iloc", column)[first : first + count])


@dataclass(frozen=True)
class Frame:
    names: list[Any]
    columns: Callable[[Sequence[int]], Sequence[Any]]
    index: Any = None
    """The names of the rows, if they have any."""
    plain_numbers: Callable[[list[int]], Reals | None] = lambda chosen: None
    """A quick way to those columns as one array, where there is one."""

    def equally_long(self, chosen: Sequence[int]) -> list[Any]:
        columns = list(self.columns(chosen))
        if len(lengths := sorted(set(map(len, columns)))) > 1:
            raise ValueError(f"data has columns of different lengths: {listed(lengths)}")
        return columns

    def batches(self, chosen: Sequence[int], size: int) -> Iterator[list[Cells]]:
        """As for a `TypedTable`."""
        columns = self.equally_long(chosen)
        for first in range(0, len(columns[0]), size):
            yield [cells_in(column, first, size) for column in columns]

    def positions(self, wanted: Sequence[Any]) -> list[int]:
        """A stored model has only the text of a name, so that matches too."""
        found: dict[Any, list[int]] = {}
        for j, name in enumerate(self.names):
            found.setdefault(name, []).append(j)
        found = {str(name): places for name, places in found.items()} | found
        if absent := [name for name in wanted if name not in found]:
            raise ValueError(f"data lacks the model's columns {listed(absent)}")
        if twice := [name for name in wanted if len(found[name]) > 1]:
            raise ValueError(f"data has duplicate columns called {listed(twice)}. Rename them.")
        return [found[name][0] for name in wanted]


def _as_sequence(column: Any) -> Any:
    """What has no order of its own is one cell of text, and so is refused."""
    if isinstance(column, Set | str) or not np.iterable(column):
        return [str(column)]
    can_be_sliced = isinstance(column, list | tuple | np.ndarray) or library_of(column)
    return column if can_be_sliced else list(column)


def _pandas_frame(frame: Any) -> Frame:
    def some(chosen: Sequence[int]) -> Any:
        return frame if list(chosen) == list(range(frame.shape[1])) else frame.iloc[:, chosen]

    def plain_numbers(chosen: list[int]) -> Any:
        part = some(chosen)
        is_plain = all(isinstance(d, np.dtype) and d.kind in "fiub" for d in part.dtypes)
        return part.to_numpy(dtype=float) if is_plain else None

    def columns(chosen: Sequence[int]) -> list[Any]:
        return [series for _, series in some(chosen).items()]

    return Frame(list(frame.columns), columns, frame.index, plain_numbers)


def _by_name(names: Sequence[Any], column: Callable[[Any], Any], index: Any = None) -> Frame:
    return Frame(list(names), lambda chosen: [column(names[j]) for j in chosen], index)


def _lazy_frame(query: Any) -> Frame:
    names = list(query.collect_schema() if hasattr(query, "collect_schema") else query.columns)
    nth = sys.modules["polars"].nth  # a name could be taken for a pattern
    return Frame(names, lambda chosen: query.select(nth(list(chosen))).collect().get_columns())


def index_columns(schema: Any) -> list[int]:
    """Where an Arrow table keeps the index of the pandas frame that it came from."""
    index = (schema.pandas_metadata or {}).get("index_columns", [])
    return [j for j, name in enumerate(schema.names) if name in index]


def _arrow_frame(table: Any, wanted: Collection[Any]) -> Frame:
    for method in ("read_all", "to_table", "read"):  # a stream, a data set, and a Parquet file
        table = getattr(table, method)() if hasattr(table, method) else table
    index = [j for j in index_columns(table.schema) if table.schema.names[j] not in wanted]
    kept = [j for j in range(table.num_columns) if j not in index]
    names, row_names = table.schema.names, None
    if len(index) == 1:
        row_names = np.asarray(table.column(index[0]))
    return Frame(
        [names[j] for j in kept], lambda chosen: [table.column(kept[j]) for j in chosen], row_names
    )


def _is_record(row: Any) -> bool:
    return isinstance(row, Mapping) or (library_of(row) == "pandas" and row.ndim == 1)


def _records_frame(rows: Sequence[Any]) -> Frame:
    def column(name: Any) -> list[Any]:
        for i, row in enumerate(rows):
            if name not in row:
                raise ValueError(f"row {i} of data lacks the column {printable(name)}")
        return [row[name] for row in rows]

    return _by_name(list(dict.fromkeys(name for row in rows for name in row.keys())), column)  # noqa: SIM118


def _mapping_frame(data: Mapping[Any, Any]) -> Frame:
    """Columns that have labels, as Series and mappings do, are aligned by them."""
    if any(library_of(column) == "pandas" for column in data.values()):
        return _pandas_frame(sys.modules["pandas"].DataFrame(dict(data)))
    labelled = [column for column in data.values() if isinstance(column, Mapping)]
    if not labelled:
        return _by_name(list(data), {k: _as_sequence(v) for k, v in data.items()}.__getitem__)
    if len(labelled) < len(data):
        raise ValueError("some columns of data are mappings and some are not, so no rows line up")
    index = list(dict.fromkeys(key for column in labelled for key in column))
    if all(isinstance(key, int) for key in data) and all(isinstance(key, str) for key in index):
        warn(
            "The keys of data are numbers, and were taken as columns. If they are rows, transpose."
        )
    return _by_name(list(data), lambda name: [data[name].get(key) for key in index], index)


def as_frame(data: Any, wanted: Collection[Any] = ()) -> Frame | None:
    """None for what has no names for its columns. An Arrow index is a column only if `wanted`."""
    if isinstance(data, np.ndarray):
        return _by_name(data.dtype.names, data.__getitem__) if data.dtype.names else None
    library = library_of(data)
    if library == "pandas" and hasattr(data, "columns"):
        return _pandas_frame(data)
    if library == "polars" and hasattr(data, "collect"):
        return _lazy_frame(data)
    if library == "pyarrow" and hasattr(data, "schema"):
        return _arrow_frame(data, wanted)
    if isinstance(data, list | tuple) and data and all(map(_is_record, data)):
        return _records_frame(data)
    if isinstance(data, Mapping):
        return _mapping_frame(data)
    return _by_name(list(data.columns), data.__getitem__) if hasattr(data, "columns") else None


def aligned(name: str, values: Any, index: Any) -> Any:
    """A pandas Series or a mapping in the order of `index`. Anything else goes by position."""
    if index is not None and hasattr(values, "divisions"):  # Dask's
        values = values.compute()
    is_series = library_of(values) == "pandas" and hasattr(values, "reindex")
    if index is None or not (is_series or isinstance(values, Mapping)):
        return values
    keys = values.index if is_series else values.keys()
    if is_series and (keys.equals(index) or (isinstance(index, list) and list(keys) == index)):
        return values
    if is_series and not keys.is_unique:
        raise ValueError(f"{name} cannot be aligned, because its index has duplicate labels")
    if absent := [label for label in index if label not in keys]:
        raise ValueError(
            f"{name} is aligned by its index, which lacks {listed(absent, 10)}. "
            "To go by position, give an array."
        )
    return values.reindex(index) if is_series else [values[label] for label in index]
