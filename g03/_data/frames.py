"""Tables with named columns: pandas, polars, pyarrow, mappings, records and structured arrays.

No library is imported here. A frame that is one of theirs has brought its own.
"""

import decimal
import numbers
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from g03._common.checks import real_array
from g03._common.words import listed
from g03._kernel.arguments import Reals

_NO_VALUE = {"NoneType", "NAType", "MaskedConstant"}


class _NotNumbers(Exception):
    pass


@dataclass(frozen=True)
class Column:
    values: Reals
    levels: Sequence[Any] = ()
    """The ordered words that were counted as 1, 2, ..."""


def library_of(value: Any) -> str:
    """Such as "pandas", for an instance of one of its classes or of a subclass."""
    roots = [kind.__module__.partition(".")[0] for kind in type(value).__mro__]
    return next((root for root in roots if root in ("pandas", "polars", "pyarrow")), "")


def _of_objects(items: Sequence[Any]) -> Reals:
    kinds = set(map(type, items))
    absent = {kind for kind in kinds if kind.__name__ in _NO_VALUE}
    if np.timedelta64 in kinds or not all(
        issubclass(kind, (numbers.Real, decimal.Decimal, np.bool_)) for kind in kinds - absent
    ):
        raise _NotNumbers
    try:
        return np.array([np.nan if type(item) in absent else float(item) for item in items])
    except (OverflowError, ValueError):
        raise _NotNumbers from None


def _of_ordered(codes: Reals, levels: Sequence[Any]) -> Column:
    """`codes` index the levels, and are negative or NaN for a gap."""
    places = np.where(codes >= 0, codes, -1).astype(np.intp)
    try:
        return Column(np.append(_of_objects(levels), np.nan)[places])
    except _NotNumbers:
        return Column(np.where(places < 0, np.nan, places + 1), levels)


def _of_pandas(series: Any) -> Column:
    dtype = series.dtype
    if dtype.name == "category" and dtype.ordered:
        return _of_ordered(series.cat.codes.to_numpy(), dtype.categories.tolist())
    if dtype.kind in "fiub":
        return Column(series.to_numpy(dtype=float, na_value=np.nan))
    if dtype.name == "category" or dtype.kind != "O":
        raise _NotNumbers
    return Column(_of_objects(series.tolist()))


def _of_polars(series: Any) -> Column:
    kind = series.dtype.base_type().__name__
    if kind == "Enum":
        return _of_ordered(series.to_physical().to_numpy(), series.dtype.categories.to_list())
    if series.dtype.is_numeric() or kind in ("Boolean", "Null"):
        return Column(series.cast(float).to_numpy())
    if kind != "Object":
        raise _NotNumbers
    return Column(_of_objects(series.to_list()))


def _of_arrow(array: Any) -> Column:
    types, kind = sys.modules["pyarrow"].types, array.type
    if types.is_dictionary(kind) and kind.ordered:
        array = array.combine_chunks() if hasattr(array, "chunks") else array
        return _of_ordered(_of_arrow(array.indices).values, array.dictionary.to_pylist())
    tests = types.is_integer, types.is_floating, types.is_decimal, types.is_boolean, types.is_null
    if not any(test(kind) for test in tests):
        raise _NotNumbers
    return Column(np.asarray(array.cast("float64", safe=False), dtype=float))


def _of_any(values: Any) -> Column:
    readers = {"pandas": _of_pandas, "polars": _of_polars, "pyarrow": _of_arrow}
    if library := library_of(values):
        return readers[library](values)
    if isinstance(values, list | tuple) or np.asarray(values).dtype.kind == "O":
        return Column(_of_objects(list(values)))
    if np.asarray(values).dtype.kind not in "fiub" or np.ndim(values) != 1:
        raise _NotNumbers
    return Column(real_array("data", values))


def vector(name: str, values: Any) -> Reals:
    """One column of numbers, of any library's."""
    if not library_of(values) or hasattr(values, "columns") or not hasattr(values, "__len__"):
        return real_array(name, values)
    try:
        return _of_any(values).values
    except _NotNumbers:
        raise ValueError(f"{name} must be real numbers, not text or dates") from None


@dataclass(frozen=True)
class Frame:
    names: list[Any]
    take: Callable[[list[int]], Any]
    """Those columns, as a sequence of them or else as one 2-D array."""
    index: Any = None
    """pandas's."""

    def position(self, name: Any) -> int:
        if self.names.count(name) > 1:
            raise ValueError(f"data has duplicate columns called {name}. Rename them.")
        return self.names.index(name)

    def numbers(self, chosen: list[int], notes: list[str]) -> Reals:
        taken = self.take(chosen)
        if isinstance(taken, np.ndarray):
            return taken
        columns, refused, counted = [], [], dict[str, list[Any]]()
        for j, values in zip(chosen, taken, strict=True):
            try:
                columns.append(column := _of_any(values))
            except _NotNumbers:
                refused.append(self.names[j])
                continue
            if column.levels:
                counted.setdefault(listed(column.levels, 20), []).append(self.names[j])
        if refused:
            raise ValueError(
                f"data has columns that are not numbers: {listed(refused)}. Text, dates and "
                "categories without an order cannot be analysed. Convert them, or leave them out."
            )
        if len(lengths := sorted({len(column.values) for column in columns})) > 1:
            raise ValueError(f"data has columns of different lengths: {listed(lengths)}")
        for levels, names in counted.items():
            notes.append(f"Counted as 1, 2, ... in {listed(names, 20)}: {levels}.")
        return np.array([column.values for column in columns], dtype=float, ndmin=2).T


def _pandas_frame(frame: Any) -> Frame:
    def take(chosen: list[int]) -> Any:
        some = frame if chosen == list(range(frame.shape[1])) else frame.iloc[:, chosen]
        if all(isinstance(dtype, np.dtype) and dtype.kind in "fiub" for dtype in some.dtypes):
            return some.to_numpy(dtype=float)
        return [series for _, series in some.items()]

    return Frame(list(frame.columns), take, frame.index)


def _by_name(names: Sequence[Any], column: Callable[[Any], Any]) -> Frame:
    return Frame(list(names), lambda chosen: [column(names[j]) for j in chosen])


def _lazy_frame(query: Any) -> Frame:
    names = list(query.collect_schema() if hasattr(query, "collect_schema") else query.columns)
    nth = sys.modules["polars"].nth  # a name could be taken for a pattern
    return Frame(names, lambda chosen: query.select(nth(chosen)).collect().get_columns())


def _is_record(row: Any) -> bool:
    return isinstance(row, Mapping) or (library_of(row) == "pandas" and row.ndim == 1)


def _records_frame(rows: Sequence[Any]) -> Frame:
    def column(name: Any) -> list[Any]:
        for i, row in enumerate(rows):
            if name not in row:
                raise ValueError(f"row {i} of data lacks the column {name}")
        return [row[name] for row in rows]

    return _by_name(list(dict.fromkeys(name for row in rows for name in row.keys())), column)  # noqa: SIM118


def as_frame(data: Any) -> Frame | None:
    """None for what has no names for its columns."""
    library = library_of(data)
    if library == "pandas" and hasattr(data, "columns"):
        return _pandas_frame(data)
    if library == "polars" and hasattr(data, "collect"):
        return _lazy_frame(data)
    if library == "pyarrow" and hasattr(data, "schema"):
        for method in ("read_all", "to_table"):  # a stream, and a data set
            data = getattr(data, method)() if hasattr(data, method) else data
        return Frame(data.schema.names, lambda chosen: [data.column(j) for j in chosen])
    if isinstance(data, np.ndarray):
        return _by_name(data.dtype.names, data.__getitem__) if data.dtype.names else None
    if isinstance(data, list | tuple) and data and all(map(_is_record, data)):
        return _records_frame(data)
    if isinstance(data, Mapping):
        if any(library_of(column) == "pandas" for column in data.values()):
            return _pandas_frame(sys.modules["pandas"].DataFrame(dict(data)))  # aligns them
        return _by_name(list(data), data.__getitem__)
    return _by_name(list(data.columns), data.__getitem__) if hasattr(data, "columns") else None


def aligned(name: str, values: Any, index: Any) -> Any:
    """A pandas Series or a mapping in the order of `index`. Anything else goes by position."""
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
