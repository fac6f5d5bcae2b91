"""A line on a terminal that says what a long command or analysis is doing."""

import contextlib
import sys
import threading
import time
from collections.abc import Iterator
from contextvars import ContextVar

_TICK_SECONDS = 0.5
_BAR_WIDTH = 20

_open_line: ContextVar["Progress | None"] = ContextVar("open_line", default=None)


class Progress:
    """Shows `stage` and the time so far. Silent unless standard error is a terminal."""

    def __init__(self, stage: str = "Reading") -> None:
        self.stage = stage
        self.task = ""
        """While there is one, it takes the place of the stage, with a bar for `share`."""
        self.share = 0.0
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._show, daemon=True)

    def _words(self) -> str:
        if not self.task:
            return self.stage
        bar = "#" * round(self.share * _BAR_WIDTH)
        return f"{self.task} [{bar:{_BAR_WIDTH}}] {self.share:.0%}"

    def _show(self) -> None:
        begun, width = time.monotonic(), 0
        while not self._done.wait(_TICK_SECONDS):
            line = f"{self._words()} ({time.monotonic() - begun:.0f} s)"
            print("\r" + line.ljust(width), end="", file=sys.stderr, flush=True)
            width = max(width, len(line))
        if width:
            print("\r" + " " * width + "\r", end="", file=sys.stderr, flush=True)

    def __enter__(self) -> "Progress":
        self._token = _open_line.set(self)
        with contextlib.suppress(AttributeError, ValueError):  # a program may have no such stream
            if sys.stderr.isatty():
                self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        _open_line.reset(self._token)
        self._done.set()
        if self._thread.is_alive():
            self._thread.join()


@contextlib.contextmanager
def progress_bar(task: str) -> Iterator[Progress]:
    """On the line that is open, or else on one of its own."""
    with contextlib.ExitStack() as stack:
        line = _open_line.get() or stack.enter_context(Progress(task))
        line.task, line.share = task, 0
        try:
            yield line
        finally:
            line.task = ""
