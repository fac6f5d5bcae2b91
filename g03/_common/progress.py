"""A line on a terminal that says what a long command is doing."""

import sys
import threading
import time

_TICK_SECONDS = 0.5


class Progress:
    """Shows `stage` and the time so far. Silent unless standard error is a terminal."""

    def __init__(self) -> None:
        self.stage = "Reading"
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._show, daemon=True)

    def _show(self) -> None:
        begun, width = time.monotonic(), 0
        while not self._done.wait(_TICK_SECONDS):
            line = f"{self.stage} ({time.monotonic() - begun:.0f} s)"
            print("\r" + line.ljust(width), end="", file=sys.stderr, flush=True)
            width = max(width, len(line))
        if width:
            print("\r" + " " * width + "\r", end="", file=sys.stderr, flush=True)

    def __enter__(self) -> "Progress":
        if sys.stderr.isatty():
            self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        if self._thread.is_alive():
            self._thread.join()
