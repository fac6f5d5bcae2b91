"""Prints the tables of docs/performance.md. Name sections to run only those."""

import sys
from functools import partial

import numpy as np
from benchmarks.harness import R, best_time, ms, problem, row, side_by_side, table
from scipy.linalg import lapack
from support import arguments

import g03


def prepared(routine, s, k, **changes):
    """A timer for one positional call, and the arguments that it writes to."""
    given = arguments(np.asfortranarray(s), k, **changes) | {"ifail": 0}
    return partial(best_time, partial(routine, *given.values())), given


def factanal(k):
    return f"factanal(covmat = s, factors = {k}, n.obs = 10000, rotation = 'none')$criteria[1]"


def ml(r):
    table("G03CAF against factanal", "p", "k", "g03caf", "factanal", "Ratio", "F, ours less R's")
    for p in (9, 24, 135, 500, 1000):
        s, k = problem(p)
        timer, out = prepared(g03.g03caf, s, k)
        ours, theirs = side_by_side(timer, partial(r.best_time, s, factanal(k)))
        difference = out["stat"][0] - r.values[0]
        row(p, k, ms(ours), ms(theirs), f"{theirs / ours:.0f}x", f"{difference:.0e}")


def lapack_floor(s):
    lapack.dtrtri(lapack.dpotrf(s, lower=1, clean=0)[0], lower=1, overwrite_c=1)
    lapack.dsyevd(s, compute_v=0, lower=1, lwork=80 * len(s))


def floor(_):
    table("Against dpotrf + dtrtri + dsyevd", "p", "LAPACK", "g03caf", "Ratio")
    for p in (1000, 2000):
        s, k = problem(p)
        s = np.asfortranarray(s)
        least, ours = side_by_side(
            partial(best_time, partial(lapack_floor, s)), prepared(g03.g03caf, s, k)[0]
        )
        row(p, ms(least), ms(ours), f"{ours / least:.2f}")


SECTIONS = {section.__name__: section for section in (ml, floor)}

if __name__ == "__main__":
    peer = R()
    for name in sys.argv[1:] or SECTIONS:
        SECTIONS[name](peer)
    peer.close()
