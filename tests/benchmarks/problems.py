"""The matrices that the sections share, and calls prepared on them."""

from functools import cache

import numpy as np
from benchmarks.harness import timed
from support import CORPUS, NINE, arguments, synthetic

# The R package, its data set, and the observations within that.
REAL = {
    "stocks": ("huge", "stockdata", "diff(log(stockdata$data))"),
    "musk": ("kernlab", "musk", "musk[, 1:166]"),
    "sonar": ("mlbench", "Sonar", "Sonar[, 1:60]"),
    "gasoline": ("pls", "gasoline", "unclass(gasoline$NIR)"),
}
FACTORS = {"stocks": (10, 20, 40), "musk": (5, 10, 20), "sonar": (5, 10, 20)}


def problem(p):
    """The matrix and number of factors for order p. Made up where the corpus is absent."""
    name, k = {9: (None, 3), 24: ("harman74", 4), 135: ("spi", 10)}.get(p, (None, 10))
    if p == 9:
        return NINE, k
    s = np.array(CORPUS[name]["corr"]) if name in CORPUS else synthetic(p, k)
    return (s + s.T) / 2, k


@cache
def real_data(r, name):
    return r.matrix(*REAL[name])


@cache
def real_correlations(r, name):
    s = np.corrcoef(real_data(r, name), rowvar=False)
    return (s + s.T) / 2


def prepared(routine, s, k, **changes):
    """A timer for one positional call, and the arguments that it writes to."""
    given = arguments(np.asfortranarray(s), k, **changes) | {"ifail": 0}
    return timed(routine, *given.values()), given
