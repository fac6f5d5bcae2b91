"""G03CAF against factanal, and against the LAPACK calls that it cannot do without."""

import numpy as np
from benchmarks.harness import medians, minima, ms, row, table, timed
from benchmarks.problems import FACTORS, prepared, problem, real_correlations
from scipy.linalg import lapack

import g03


def ml(r):
    headings = "p", "g03caf", "factanal", "Ratio", "F, ours less R's"
    table("G03CAF against factanal (medians)", *headings)
    for p in (9, 24, 135, 500, 1000):
        s, k = problem(p)
        (timer, out), factanal = prepared(g03.g03caf, s, k), r.factanal(s, k)
        ours, theirs = medians(timer, factanal, turns=15 if p < 100 else 5)
        difference = out["stat"][0] - factanal.value
        row(p, ms(ours), ms(theirs), f"{theirs / ours:.3g}x", f"{difference:.0e}")


def real(r):
    headings = "Matrix", "p", "k", "g03caf", "factanal", "Ratio", "Our F", "R's F", "Below 0.005"
    table("G03CAF against factanal on real matrices (medians)", *headings)
    for name, factors in FACTORS.items():
        s = real_correlations(r, name)
        for k in factors:
            (timer, out), factanal = prepared(g03.g03caf, s, k), r.factanal(s, k)
            ours, theirs = medians(timer, factanal, turns=5)
            times = ms(ours), ms(theirs), f"{theirs / ours:.3g}x"
            criteria = f"{out['stat'][0]:.6f}", f"{factanal.value:.6f}"
            row(name, len(s), k, *times, *criteria, np.sum(out["psi"] < 0.005))
    print("\nfactanal keeps each uniqueness at 0.005 or more. g03caf's default bound is far lower.")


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
