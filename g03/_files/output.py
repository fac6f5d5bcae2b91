"""Writing files: whole or not at all, and with text that stays text."""

import contextlib
import os
import re
import secrets
import shutil
import stat
import sys
from collections.abc import Iterable, Iterator, Sequence
from typing import IO, Any, BinaryIO

import numpy as np

from g03._kernel.arguments import Reals
from g03._kernel.host import ffi, lib

_DESCRIPTOR = re.compile(r"/dev/fd/|/proc/\w+/fd/")
_NEEDS_QUOTES = re.compile(r'[",\r\n]')
_NEEDS_CARE = re.compile(r'[",\r\n]|\0[\s=+\-@]')


def identity(path: str, standard: IO[Any]) -> object:
    """Is equal for two names of one regular file. "-" is the `standard` stream."""
    try:
        found = os.fstat(standard.fileno()) if path == "-" else os.stat(path)
    except (OSError, ValueError):  # it does not exist yet, or the stream is no file
        return standard if path == "-" else os.path.realpath(path)
    return (found.st_dev, found.st_ino) if stat.S_ISREG(found.st_mode) else (path, standard)


@contextlib.contextmanager
def replacing(path: str) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only once it is complete.

    What is open already is only added to: "-", a pipe, a device, or the log behind /dev/stdout.
    """
    for standard in (sys.stdout, sys.stderr):
        if path == "-" or identity(path, standard) == identity("-", standard):
            standard.flush()
            yield standard.buffer
            standard.buffer.flush()
            return
    if (os.path.exists(path) and not os.path.isfile(path)) or _DESCRIPTOR.match(path):
        with open(path, "ab") as stream:
            yield stream
        return
    target = os.path.realpath(path)
    partial = os.path.join(os.path.dirname(target), f".g03-{secrets.token_hex(6)}.part")
    try:
        with open(partial, "xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if os.path.exists(target):
            shutil.copymode(target, partial)
        os.replace(partial, target)
    except OSError as error:
        if error.filename in (None, partial):
            error.filename = path
        raise
    finally:
        with contextlib.suppress(OSError):
            os.remove(partial)


def spreadsheet_text(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the cell as a formula."""
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _csv_cell(text: str) -> str:
    text = spreadsheet_text(text)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def csv_line(cells: Iterable[str]) -> bytes:
    return (",".join(map(_csv_cell, cells)) + "\n").encode()


def csv_rows(values: Reals, labels: Sequence[str]) -> bytes:
    """Ten significant digits, and nothing for NaN. Each row has its label, if there are any."""
    values = np.ascontiguousarray(values, dtype=np.float64)
    room = ffi.new("char[]", values.size * lib.G03_LONGEST_CELL)
    size = lib.g03_format_rows(*values.shape, ffi.from_buffer("double[]", values), room)
    text: bytes = ffi.buffer(room, size)[:]
    if not labels:
        # A reader would skip an empty line, and give every later row the wrong score.
        return re.sub(rb"(?m)^\n", b'""\n', text) if values.shape[1] == 1 else text
    if _NEEDS_CARE.search("\0" + "\0".join(labels)):
        labels = list(map(_csv_cell, labels))
    rows = zip(labels, text.decode().splitlines(), strict=True)
    return ("\n".join(map(",".join, rows)) + "\n").encode()
