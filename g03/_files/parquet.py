"""A Parquet file, or a folder of them, through pyarrow."""

import os
from collections.abc import Iterator, Sequence
from typing import Any

from g03._common.notes import FileError
from g03._data.frames import cells_of, index_columns
from g03._data.table import Cells
from g03._files.library import Typed, library, reading

_KIND = "a Parquet file"


def open_parquet(path: str) -> Typed:
    parquet, dataset = library("pyarrow.parquet", _KIND), library("pyarrow.dataset", _KIND)
    with reading(_KIND):
        folder = dataset.dataset(path, partitioning="hive") if os.path.isdir(path) else None
        if folder is not None and not folder.files:
            raise FileError(None, "this is a folder, and it holds no Parquet files")
        if folder is None:
            with parquet.ParquetFile(path) as file:
                schema, length = file.schema_arrow, file.metadata.num_rows
        else:
            schema, length = folder.schema, folder.count_rows()
            if unread := _columns_of_later_files(folder):
                raise FileError(None, f"the files of this folder differ: not all have {unread!r}")
        names, index = schema.names, index_columns(schema)
    if len(set(names)) < len(names):
        raise FileError(None, "two columns have the same name, so they cannot be told apart")

    def stream(wanted: list[str], size: int) -> Iterator[Any]:
        if folder is not None:
            yield from folder.to_batches(
                columns=wanted, batch_size=size, batch_readahead=1, fragment_readahead=1
            )
            return
        with parquet.ParquetFile(path, pre_buffer=False) as file:
            yield from file.iter_batches(size, columns=wanted)

    def batches(columns: Sequence[int], size: int) -> Iterator[list[Cells]]:
        source = stream([names[j] for j in columns], size)
        while True:
            with reading(_KIND):
                if (batch := next(source, None)) is None:
                    return
                cells = [cells_of(batch.column(names[j])) for j in columns]
            yield cells

    headings = ["index" if name.startswith("__index_level_") else name for name in names]
    return Typed(headings, length, batches, row_names=index)


def _columns_of_later_files(folder: Any) -> list[str]:
    """pyarrow takes the columns from the first file, and passes over any others."""
    names = {name for part in folder.get_fragments() for name in part.physical_schema.names}
    return sorted(names - set(folder.schema.names))
