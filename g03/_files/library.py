"""What the formats that need the extra `files` share. A library's failures become messages."""

import contextlib
import importlib
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from g03._common.notes import FileError
from g03._data.table import Batches


@dataclass
class Typed:
    """What a file of named columns holds and declares."""

    headings: list[str]
    length: int | None
    batches: Batches
    row_names: Sequence[int] = ()
    weights: int | None = None
    value_labels: Mapping[int, Mapping[float, str]] = field(default_factory=dict)


def library(name: str, kind: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError:
        package = name.partition(".")[0]
        raise FileError(
            None,
            f"this is {kind}, which needs the extra `files`. Install g03 with that extra, or add "
            f"the library alone (pip install {package}), or save the data as CSV.",
        ) from None


@contextlib.contextmanager
def reading(kind: str) -> Iterator[None]:
    """A damaged file makes a library raise almost anything."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions, which hold no data
            yield
    except (FileError, MemoryError):
        raise
    except Exception as error:
        cause = str(error).partition("\n")[0][:200] or type(error).__name__
        raise FileError(
            None, f"this is not a text file, nor readable as {kind}. It may be damaged: {cause!r}"
        ) from None
