"""A process that holds one build of g03 and times it, and the handle on that process.

The present code runs in one too, so that it and an earlier commit are timed alike.
"""

import os
import pickle
import subprocess
import sys
import time
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np
from benchmarks.harness import PAUSE
from benchmarks.works import Outcome

import g03

IDLE = 1e-3  # seconds: other threads that took less in a turn were asleep


class Timing(NamedTuple):
    seconds: float
    outcome: Outcome


class Worker:
    """With a `folder`, the g03 that is installed there. Otherwise the present one."""

    def __init__(self, folder=None):
        self.process = subprocess.Popen(
            [sys.executable, "-c", "from benchmarks.worker import serve; serve()"],
            cwd=Path(__file__).parents[1],
            env=os.environ | {"PYTHONPATH": str(folder)} if folder else None,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        loaded = self._reply()
        if folder and not loaded.is_relative_to(folder):
            raise SystemExit(f"Python took g03 from {loaded}, and not from {folder}.")

    def _reply(self):
        try:
            return pickle.load(self.process.stdout)
        except EOFError:
            raise SystemExit("The process that times g03 stopped.") from None

    def turn(self, prepare, seconds):
        """The median run of the Work that `prepare()` gives."""
        pickle.dump((prepare, seconds), self.process.stdin)
        self.process.stdin.flush()
        return self._reply()

    def close(self):
        self.process.communicate()


def median_of_turns(timings):
    return Timing(np.median([timing.seconds for timing in timings]), timings[-1].outcome)


def in_order(workers, turn):
    """Each goes first in every other turn, in case the place matters."""
    return workers[::-1] if turn % 2 else workers


def _time_in_other_threads():
    return time.process_time() - time.thread_time()


def _turn(prepare, seconds):
    before, work = _time_in_other_threads(), prepare()
    times, begun = [], time.perf_counter()
    while not times or time.perf_counter() - begun < seconds:
        start = time.perf_counter()
        result = work.call()
        times.append(time.perf_counter() - start)
    if _time_in_other_threads() - before > IDLE:  # they may spin on into another's turn
        time.sleep(PAUSE)
    return Timing(np.median(times), work.outcome(result))


def serve():
    warnings.simplefilter("ignore")
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # so that nothing which g03 prints is taken for a reply

    def reply(value):
        pickle.dump(value, replies)
        replies.flush()

    reply(Path(g03.__file__))
    while sys.stdin.buffer.peek():
        reply(_turn(*pickle.load(sys.stdin.buffer)))
