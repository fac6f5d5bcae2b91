"""Times g03 and its peers in turn, so that both see the same state of the machine."""

import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from support import CORPUS, NINE, synthetic

ROUNDS = 3
SECONDS = 0.6  # for each side in each round


def problem(p):
    """The matrix and number of factors for order p. Made up where the corpus is absent."""
    name, k = {9: (None, 3), 24: ("harman74", 4), 135: ("spi", 10)}.get(p, (None, 10))
    if p == 9:
        return NINE, k
    s = np.array(CORPUS[name]["corr"]) if name in CORPUS else synthetic(p, k)
    return (s + s.T) / 2, k


def best_time(work):
    """The shortest single run in SECONDS, as peer.R takes it."""
    time.sleep(0.2)  # lets the other side's BLAS threads stop spinning
    best, begun = np.inf, time.perf_counter()
    while best == np.inf or time.perf_counter() - begun < SECONDS:
        start = time.perf_counter()
        work()
        best = min(best, time.perf_counter() - start)
    return best


def side_by_side(*timers):
    return np.min([[timer() for timer in timers] for _ in range(ROUNDS)], axis=0)


class R:
    """One R process for the whole run. `values` is what the last expression returned."""

    def __init__(self):
        self.folder = tempfile.TemporaryDirectory()
        self.process = subprocess.Popen(
            ["Rscript", Path(__file__).with_name("peer.R")],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        self.values = []

    def best_time(self, s, expression):
        time.sleep(0.2)
        path = Path(self.folder.name) / "s"
        s.tofile(path)
        print(path, len(s), SECONDS, expression, sep="\t", file=self.process.stdin, flush=True)
        seconds, *self.values = map(float, self.process.stdout.readline().split())
        return seconds

    def close(self):
        self.process.communicate()
        self.folder.cleanup()


def table(title, *headings):
    print(f"\n{title}\n\n| " + " | ".join(headings) + " |\n" + "|---" * len(headings) + "|")


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def ms(seconds):
    return f"{seconds * 1e3:.3g} ms" if seconds < 1 else f"{seconds:.3g} s"
