"""Lines of text from a user's file, in whatever encoding it was saved."""

import codecs
import contextlib
import io
import sys
from collections.abc import Iterator
from typing import Any

LONGEST_LINE = 16 * 2**20


class FileError(ValueError):
    """Something wrong in a user's file, at a line if that is known."""

    def __init__(self, line: int | None, problem: str) -> None:
        super().__init__(f"line {line}: {problem}" if line else problem)


def quoted(text: str) -> str:
    """A piece of the file, short and safe enough for a message."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return bytes(error.object[error.start : error.end]).decode("cp1252", "replace"), error.end


codecs.register_error("g03-windows-1252", _as_windows_1252)


def _encoding(start: bytes) -> tuple[str, str]:
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32", "replace"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16", "replace"
    # Digits in UTF-16 without a mark have a zero in every other byte.
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > min(even, odd) * 4:
        return "utf-16-le" if odd > even else "utf-16-be", "replace"
    return "utf-8-sig", "g03-windows-1252"


def numbered_lines(path: str) -> Iterator[tuple[int, str]]:
    """Streams the lines of a file, or of standard input for "-", without their endings."""
    with contextlib.ExitStack() as stack:
        raw: Any = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
        text = io.TextIOWrapper(raw, *_encoding(raw.peek(512)[:512]))
        stack.callback(text.detach)
        for number, line in enumerate(iter(lambda: text.readline(LONGEST_LINE + 2), ""), 1):
            line = line.rstrip("\n")
            if len(line) > LONGEST_LINE:
                raise FileError(number, "the line is longer than the limit of 16 MB")
            if "\0" in line:
                raise FileError(number, "this is not a text file; save it as text or CSV")
            yield number, line.rstrip("\x1a")  # DOS marks the end of a file so
