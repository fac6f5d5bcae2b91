"""Lines of text from a user's file, in whatever encoding it was saved."""

import codecs
import contextlib
import gzip
import itertools
import sys
import weakref
import zlib
from collections.abc import Generator, Iterator
from typing import Any

from g03._common.notes import FileError
from g03._kernel.host import ffi, lib

LONGEST_LINE = 16 * 2**20
_PIECE = 2**18
GUESSED_ENCODING = "The text was read as Windows-1252. If names look wrong, give --encoding."


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return bytes(error.object[error.start : error.end]).decode("cp1252", "replace"), error.end


codecs.register_error("g03-windows-1252", _as_windows_1252)


def decoded(text: bytes) -> str:
    """UTF-8 where it is that, and Windows-1252 where it is not."""
    return text.decode(errors="g03-windows-1252")


def _marked_encoding(start: bytes) -> str | None:
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # Digits in UTF-16 without a mark have a zero in every other byte.
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > min(even, odd) * 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _pieces(path: str) -> Generator[bytes, None, None]:
    with contextlib.ExitStack() as stack:
        raw: Any = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
        if raw.peek(2).startswith(b"\x1f\x8b"):
            raw = stack.enter_context(gzip.GzipFile(fileobj=raw))
        try:
            yield from iter(lambda: raw.read(_PIECE), b"")
        except (EOFError, zlib.error, gzip.BadGzipFile):
            raise FileError(None, "this gzip file is damaged or incomplete") from None


def _as_utf_8(pieces: Iterator[bytes], encoding: str | None) -> Iterator[bytes]:
    """What names no encoding is passed on as it is, for `Lines.decode` to judge."""
    first = next(pieces, b"")
    errors, encoding = (
        "strict" if encoding else "replace",
        encoding or _marked_encoding(first[:512]),
    )
    pieces = itertools.chain([first.removeprefix(codecs.BOM_UTF8)], pieces)
    if not encoding:
        yield from pieces
        return
    try:
        for i, text in enumerate(codecs.iterdecode(pieces, encoding, errors)):
            yield (text if i else text.removeprefix("\ufeff")).encode()
    except UnicodeError:
        raise FileError(None, f"this is not {encoding} text. Give another --encoding.") from None


def _with_line_feeds(pieces: Iterator[bytes]) -> Iterator[bytes]:
    after_return, room = False, ffi.new("char[]", 0)
    for piece in pieces:
        if after_return:
            piece = piece.removeprefix(b"\n")
        after_return = piece.endswith(b"\r")
        if b"\r" in piece:
            if len(room) < len(piece):
                room = ffi.new("char[]", len(piece))
            piece = ffi.buffer(room, lib.g03_unify_line_endings(piece, len(piece), room))[:]
        yield piece.replace(b"\x1a", b"")  # DOS marks the end of a file so


class Lines:
    """Streams the numbered lines of a file, or of standard input for "-", without their endings.

    `text` holds whole lines as bytes, and the next starts at `offset`. Whoever reads some of them
    from there moves `offset` and `number` on.
    """

    def __init__(self, path: str, encoding: str | None = None) -> None:
        self._path, self._encoding = path, encoding
        source = _pieces(path)
        # Left in a cycle by an error, the file could be collected before its reader, and warn.
        weakref.finalize(self, source.close)
        self._pieces = _with_line_feeds(_as_utf_8(source, encoding))
        self._unfinished = b""
        self.text, self.offset, self.number = b"", 0, 0
        self.is_windows_1252 = False

    def has_more(self) -> bool:
        """Refills `text` if it is spent."""
        if self.offset < len(self.text):
            return True
        text, self.offset = self._unfinished, 0
        for piece in self._pieces:
            end = piece.rfind(b"\n") + 1
            if len(text) + (piece.find(b"\n") if end else len(piece)) > LONGEST_LINE:
                raise FileError(self.number + 1, "the line is longer than the limit of 16 MB")
            if end:
                self.text, self._unfinished = text + memoryview(piece)[:end], piece[end:]
                return True
            text += piece
        self.text, self._unfinished = text and text + b"\n", b""
        return bool(text)

    def decode(self, text: bytes) -> str:
        try:
            return text.decode()
        except UnicodeDecodeError:
            self.is_windows_1252 = True
            return decoded(text)

    def again_from(self, line: int) -> "Lines":
        """Another reader of the same file, which must be a regular one."""
        other = Lines(self._path, self._encoding)
        for _ in itertools.islice(other, line - 1):
            pass
        return other

    def __iter__(self) -> "Lines":
        return self

    def __next__(self) -> tuple[int, str]:
        if not self.has_more():
            raise StopIteration
        end = self.text.index(b"\n", self.offset)
        line = self.text[self.offset : end]
        self.offset, self.number = end + 1, self.number + 1
        if b"\0" in line:
            raise FileError(self.number, "this is not a text file; save it as text or CSV")
        return self.number, self.decode(line)
