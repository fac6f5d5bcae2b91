"""The whole search of `g03.fit`, against one run of factanal. Both keep psi at 0.005 or more."""

from functools import partial

import numpy as np
from benchmarks.cases import cases_of
from benchmarks.harness import medians, minima, ms, once, row, table, timed
from benchmarks.problems import problem

import g03

SEEDS = range(8)
TOLERANCE = 1e-6  # in F
# The least F that 500 starts found.
LOWEST_KNOWN = {("stocks", 10): 118.987571, ("stocks", 20): 105.041102, ("stocks", 40): 86.531233}


def search(r):
    headings = "p", "g03.fit", "Starts", "factanal", "Runs of it"
    table("The whole search against factanal (minima)", *headings)
    for p in (9, 24):
        s, k = problem(p)
        work = partial(g03.fit, cov=s, n_obs=10000, n_factors=k)
        ours, theirs = minima(timed(work), r.factanal(s, k))
        row(p, ms(ours), work().n_starts, ms(theirs), f"{ours / theirs:.1f}")


def lowest(r):
    headings = "Matrix", "k", "g03.fit", "factanal", "Runs of it", "Our F", "R's F"
    counts = "Not above R's", "Lowest known", "Reach it"
    table(f"The search on real matrices (medians over {len(SEEDS)} seeds)", *headings, *counts)
    for name in ("stocks", "musk", "sonar"):
        for case in cases_of(r, name):
            s, k = case.s, case.k
            factanal = r.factanal(s, k)
            times, found = [], []
            for seed in SEEDS:
                (theirs,) = medians(factanal, turns=1)
                ours, model = once(g03.fit, cov=s, n_obs=case.n, n_factors=k, seed=seed)
                times.append((ours, theirs))
                found.append(model.objective)
            ours, theirs = np.median(times, axis=0)
            speed = ms(ours), ms(theirs), f"{ours / theirs:.2f}"
            known = LOWEST_KNOWN.get((name, k))
            record = (f"{known:.6f}", reaching(known, found)) if known else ("", "")
            against_r = f"{factanal.value:.6f}", reaching(factanal.value, found)
            row(name, k, *speed, span(found), *against_r, *record)


def reaching(goal, found):
    return f"{sum(f <= goal + TOLERANCE for f in found)} of {len(found)}"


def span(found):
    least, most = f"{min(found):.6f}", f"{max(found):.6f}"
    return least if least == most else f"{least} to {most}"
