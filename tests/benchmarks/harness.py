"""Times g03 and its peers in turn, so that both see the same state of the machine.

A timer takes a number of seconds, repeats its work for that long, and returns each run's time.
"""

import time
from functools import partial

import numpy as np

PAUSE = 0.2  # seconds, which let the other side's BLAS threads stop spinning


def run_times(work, seconds):
    time.sleep(PAUSE)
    times, begun = [], time.perf_counter()
    while not times or time.perf_counter() - begun < seconds:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return times


def timed(function, *positional, **keywords):
    return partial(run_times, partial(function, *positional, **keywords))


def once(function, *positional, **keywords):
    """The time of one call, and its result."""
    time.sleep(PAUSE)
    start = time.perf_counter()
    result = function(*positional, **keywords)
    return time.perf_counter() - start, result


def minima(*timers):
    """Each timer's shortest run in three turns."""
    return np.min([[min(timer(0.6)) for timer in timers] for _ in range(3)], axis=0)


def medians(*timers, turns=9):
    """Each timer's median over short turns, of its median run in the turn."""
    return np.median([[np.median(timer(0.15)) for timer in timers] for _ in range(turns)], axis=0)


def table(title, *headings):
    print(f"\n{title}\n\n| " + " | ".join(headings) + " |\n" + "|---" * len(headings) + "|")


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def ms(seconds):
    return f"{seconds * 1e3:.3g} ms" if seconds < 1 else f"{seconds:.3g} s"
