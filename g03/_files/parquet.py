"""Parquet files, through pyarrow."""

from collections.abc import Iterator, Sequence
from typing import Any

from g03._files.library import library, reading
from g03._files.text import FileError
from g03._files.typed import DATES, INDEX, NUMBERS, OTHER, TEXT, Stored

_KIND = "a Parquet file"
_BATCH_CELLS = 2**19


def _kind(types: Any, of: Any) -> str:
    of = of.value_type if types.is_dictionary(of) else of
    if any(
        is_a(of)
        for is_a in (types.is_integer, types.is_floating, types.is_decimal, types.is_boolean)
    ):
        return NUMBERS
    if "string" in str(of) and not types.is_nested(of):
        return TEXT
    return DATES if types.is_temporal(of) else OTHER


def open_parquet(path: str) -> Stored:
    arrow, parquet = library("pyarrow", _KIND), library("pyarrow.parquet", _KIND)
    with reading(_KIND), parquet.ParquetFile(path) as file:
        schema, length = file.schema_arrow, file.metadata.num_rows
        index = (schema.pandas_metadata or {}).get("index_columns", [])
        names = schema.names
        kinds = [INDEX if f.name in index else _kind(arrow.types, f.type) for f in schema]
    if len(set(names)) < len(names):
        raise FileError(None, "two columns have the same name, so they cannot be told apart")

    def converted(column: Any, kind: str) -> Any:
        if kind != NUMBERS:
            return column.to_pylist()
        if arrow.types.is_dictionary(column.type):
            column = column.dictionary_decode()
        return column.cast("float64", safe=False).to_numpy(zero_copy_only=False)

    def batches(columns: Sequence[int]) -> Iterator[list[Any]]:
        wanted = list(dict.fromkeys(names[j] for j in columns))
        with parquet.ParquetFile(path, pre_buffer=False) as file:
            stream = file.iter_batches(max(_BATCH_CELLS // len(wanted), 64), columns=wanted)
            while True:
                with reading(_KIND):
                    if (batch := next(stream, None)) is None:
                        return
                    values = [converted(batch.column(names[j]), kinds[j]) for j in columns]
                yield values

    shown = ["index" if name.startswith("__index_level_") else name for name in names]
    return Stored(shown, kinds, length, batches)
