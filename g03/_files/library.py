"""Calling the libraries of the extra `files`, whose failures become plain messages."""

import contextlib
import importlib
import warnings
from collections.abc import Iterator
from typing import Any

from g03._files.text import FileError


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
