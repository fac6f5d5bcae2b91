"""G03CAF on large simulated matrices: against factanal, and the LAPACK calls that it needs."""

import numpy as np
from benchmarks.harness import medians, minima, ms, row, table, timed
from benchmarks.problems import prepared, problem
from scipy.linalg import lapack

import g03


def ml(r):
    headings = "p", "g03caf", "factanal", "Ratio", "F, ours less R's"
    table("G03CAF against factanal on simulated matrices (medians)", *headings)
    for p in (500, 1000):
        s, k = problem(p)
        (timer, out), factanal = prepared(g03.g03caf, s, k), r.factanal(s, k)
        ours, theirs = medians(timer, factanal, turns=5)
        difference = out["stat"][0] - factanal.value
        row(p, ms(ours), ms(theirs), f"{theirs / ours:.3g}x", f"{difference:.0e}")


def lapack_floor(s):
    lapack.dtrtri(lapack.dpotrf(s, lower=1, clean=0)[0], lower=1, overwrite_c=1)
    lapack.dsyevd(s, compute_v=0, lower=1, lwork=80 * len(s))


def floor(_):
    headings = "p", "LAPACK", "g03caf", "Ratio", "fit", "Ratio"
    table("Against dpotrf + dtrtri + dsyevd (minima)", *headings)
    for p in (1000, 2000):
        s, k = problem(p)
        s = np.asfortranarray(s)
        least, ours, short = minima(
            timed(lapack_floor, s),
            prepared(g03.g03caf, s, k)[0],
            timed(g03.fit, cov=s, n_obs=5 * p, n_factors=k, starts=1),
        )
        row(p, ms(least), ms(ours), f"{ours / least:.2f}", ms(short), f"{short / least:.2f}")
