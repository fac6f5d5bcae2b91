"""A matrix for each size that the sections share, and calls prepared on them."""

import numpy as np
from benchmarks.harness import timed
from support import CORPUS, NINE, arguments, synthetic


def problem(p):
    """The matrix and number of factors for order p. Made up where the corpus is absent."""
    name, k = {9: (None, 3), 24: ("harman74", 4), 135: ("spi", 10)}.get(p, (None, 10))
    if p == 9:
        return NINE, k
    s = np.array(CORPUS[name]["corr"]) if name in CORPUS else synthetic(p, k)
    return (s + s.T) / 2, k


def prepared(routine, s, k, **changes):
    """A timer for one positional call, and the arguments that it writes to."""
    given = arguments(np.asfortranarray(s), k, **changes) | {"ifail": 0}
    return timed(routine, *given.values()), given
