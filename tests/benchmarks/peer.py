"""One R process for the whole run, which times the peers and reads the data of R's packages."""

import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from benchmarks.harness import PAUSE

LONG = 2  # seconds: a run of factanal that takes longer is made only once


class R:
    def __init__(self):
        self.folder = tempfile.TemporaryDirectory()
        self.process = subprocess.Popen(
            ["Rscript", Path(__file__).with_name("peer.R")],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        self.factanals = {}

    def run(self, expression, s, seconds):
        """The time of each run, and the numbers in the last one's value. R calls the matrix `s`."""
        path = Path(self.folder.name) / "s"
        s.tofile(path)
        print(path, len(s), seconds, expression, sep="\t", file=self.process.stdin, flush=True)
        times, values = (self.process.stdout.readline().split() for _ in range(2))
        if not times:
            raise SystemExit(f"R stopped at: {expression}")
        return np.array(times, dtype=float), np.array(values, dtype=float)

    def matrix(self, package, dataset, expression):
        load = f"data({dataset}, package = '{package}'); x <- as.matrix({expression})"
        values = self.run(f"{{{load}; c(nrow(x), x)}}", np.eye(1), 0)[1]
        return values[1:].reshape(int(values[0]), -1, order="F")

    def factanal(self, s, k):
        """Its timer, which all sections share. The value is F, or NaN where factanal fails."""
        patient = "control = list(opt = list(maxit = 10000))"  # with the default, it fails on musk
        options = f"factors = {k}, n.obs = 10000, rotation = 'none', {patient}"
        criterion = f"factanal(covmat = s, {options})$criteria[1]"
        expression = f"tryCatch({criterion}, error = function(e) NA)"
        return self.factanals.setdefault((s.tobytes(), k), Timer(self, s, expression, LONG))

    def close(self):
        self.process.communicate()
        self.folder.cleanup()


class Timer:
    """Times an expression in R, and keeps its `values`. A run over `long` is not repeated."""

    def __init__(self, r, s, expression, long=np.inf):
        self.r, self.s, self.expression, self.long = r, s, expression, long
        self.times, self.values = [0], []

    def __call__(self, seconds, pause=PAUSE):
        if min(self.times) <= self.long:
            time.sleep(pause)
            self.times, self.values = self.r.run(self.expression, self.s, seconds)
        return self.times

    @property
    def value(self):
        (only,) = self.values
        return only
