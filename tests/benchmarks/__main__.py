"""Prints the tables of docs/performance.md. Name sections to run only those."""

import sys
import tracemalloc
from functools import partial

import numpy as np
from benchmarks.files import files
from benchmarks.harness import R, best_time, ms, problem, row, side_by_side, table
from scipy.linalg import blas, lapack, qr_update, svd
from support import arguments, minres_sweeps, synthetic, synthetic_data, watched

import g03


def timed(function, *positional, **keywords):
    return partial(best_time, partial(function, *positional, **keywords))


def prepared(routine, s, k, **changes):
    """A timer for one positional call, and the arguments that it writes to."""
    given = arguments(np.asfortranarray(s), k, **changes) | {"ifail": 0}
    return partial(best_time, partial(routine, *given.values())), given


def factanal(k):
    return f"factanal(covmat = s, factors = {k}, n.obs = 10000, rotation = 'none')$criteria[1]"


def against_r(p, timer, r, s, expression, our_value):
    ours, theirs = side_by_side(timer, partial(r.best_time, s, expression))
    row(p, ms(ours), ms(theirs), f"{theirs / ours:.3g}x", f"{our_value() - r.values[0]:.0e}")


def ml(r):
    table("G03CAF against factanal", "p", "g03caf", "factanal", "Ratio", "F, ours less R's")
    for p in (9, 24, 135, 500, 1000):
        s, k = problem(p)
        timer, out = prepared(g03.g03caf, s, k)
        against_r(p, timer, r, s, factanal(k), lambda out=out: out["stat"][0])


def lapack_floor(s):
    lapack.dtrtri(lapack.dpotrf(s, lower=1, clean=0)[0], lower=1, overwrite_c=1)
    lapack.dsyevd(s, compute_v=0, lower=1, lwork=80 * len(s))


def floor(_):
    table("Against dpotrf + dtrtri + dsyevd", "p", "LAPACK", "g03caf", "Ratio", "fit", "Ratio")
    for p in (1000, 2000):
        s, k = problem(p)
        s = np.asfortranarray(s)
        least, ours, short = side_by_side(
            timed(lapack_floor, s),
            prepared(g03.g03caf, s, k)[0],
            timed(g03.fit, cov=s, n_obs=5 * p, n_factors=k, starts=1),
        )
        row(p, ms(least), ms(ours), f"{ours / least:.2f}", ms(short), f"{short / least:.2f}")


def gls(_):
    table("GLS against G03CAF", "p", "g03caf_gls", "g03caf", "Ratio of times")
    for p in (9, 24, 135, 500):
        timers = (prepared(routine, *problem(p))[0] for routine in (g03.g03caf_gls, g03.g03caf))
        ours, reference = side_by_side(*timers)
        row(p, ms(ours), ms(reference), f"{ours / reference:.2f}")


def minres(r):
    table("Minres against psych::fa", "p", "g03caf_minres", "fa", "Ratio", "f(A), ours less R's")
    for p in (9, 24, 135, 500):
        s, k = problem(p)
        fa = (
            f"{{a <- psych::fa(s, {k}, n.obs = 10000, fm = 'minres', rotate = 'none')$loadings;"
            "d <- s - tcrossprod(a); diag(d) <- 0; sum(d^2)}"
        )
        timer, out = prepared(g03.g03caf_minres, s, k)
        against_r(p, timer, r, s, fa, lambda out=out: out["stat"][0])


def sweep(_):
    table("A minres row against Luk's QR update", "p", "k", "Whole row", "qr_update alone", "Ratio")
    for p, k in ((500, 10), (2000, 10), (2000, 40)):
        s = synthetic(p, k, n=2 * p)
        q, r = np.linalg.qr(s[:, :k])
        update = partial(qr_update, q.copy("F"), r, np.eye(p)[0], r[0], check_finite=False)
        ours, theirs = side_by_side(
            partial(best_time, partial(minres_sweeps, s, s[:, :k] / k, 10)),
            partial(best_time, update),
        )
        ours /= 10 * p
        row(p, k, ms(ours), ms(theirs), f"{theirs / ours:.0f}x")


def glb(r):
    table("The bound against psych::glb.algebraic", "p", "g03.glb", "R", "Ratio", "Ours less R's")
    for p in (9, 24, 135, 500):
        work = partial(g03.glb, problem(p)[0])
        expression = "psych::glb.algebraic(s)$glb"
        against_r(p, partial(best_time, work), r, *work.args, expression, lambda f=work: f().glb)


def search(r):
    table("The whole search against factanal", "p", "g03.fit", "Starts", "factanal", "Runs of it")
    for p in (9, 24):
        s, k = problem(p)
        work = partial(g03.fit, cov=s, n_obs=10000, n_factors=k)
        ours, theirs = side_by_side(timed(work), partial(r.best_time, s, factanal(k)))
        row(p, ms(ours), work().n_starts, ms(theirs), f"{ours / theirs:.1f}")


def extra_memory(work):
    tracemalloc.start()
    with watched() as kernel:
        work()
    python = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{(kernel.peak + python) / 1e6:.1f} MB"


def tall(_):
    table(
        "200,000 x 100, k = 5",
        "Order",
        "Call",
        "Time",
        "dsyrk",
        "Ratio",
        "Extra",
        "Ten times the rows",
    )
    rows = synthetic_data(100, 5, n=200_000)
    product = timed(blas.dsyrk, 1.0, rows.T, lower=1)
    for order in "CF":
        x, longer = np.asarray(rows, order=order), np.asarray(np.tile(rows, (10, 1)), order=order)
        calls = {
            "g03caf": lambda a: partial(g03.g03caf, **arguments(a, 5, "D", ifail=0)),
            "fit": lambda a: partial(g03.fit, a, 5),
        }
        for name, call in calls.items():
            ours, least, tenfold = side_by_side(timed(call(x)), product, timed(call(longer)))
            ratios = f"{ours / least:.2f}", extra_memory(call(x)), f"{tenfold / ours:.1f}x"
            row(order, name, ms(ours), ms(least), *ratios)


def wide(_):
    table("300 x 5,000, k = 5", "g03.fit", "Thin SVD", "Ratio", "Extra")
    x = synthetic_data(5000, 5, n=300)
    ours, least = side_by_side(timed(g03.fit, x, 5), timed(svd, x.T, False, check_finite=False))
    row(ms(ours), ms(least), f"{ours / least:.2f}", extra_memory(partial(g03.fit, x, 5)))


def many(_):
    """Medians of pairs: on a shared machine, one core alone is at times far faster than usual."""
    headings = "One thread", "Two", "Rate", "Range", "Identical"
    table("fit_many: 10,000 matrices, p = 24, k = 4", *headings)
    rng, root = np.random.default_rng(0), np.linalg.cholesky(problem(24)[0])
    stack = np.array([np.cov(root @ rng.standard_normal((24, 145))) for _ in range(10_000)])
    runs = [partial(g03.fit_many, stack, 4, workers=count) for count in (1, 2)]
    one, two = np.transpose([[best_time(run) for run in runs] for _ in range(9)])
    rates, same = one / two, np.array_equal(*(run().loadings for run in runs))
    spread = f"{rates.min():.2f} to {rates.max():.2f}"
    row(ms(np.median(one)), ms(np.median(two)), f"{np.median(rates):.2f}x", spread, same)


SECTIONS = {
    section.__name__: section
    for section in (ml, floor, gls, minres, sweep, glb, search, tall, wide, many, files)
}

if __name__ == "__main__":
    peer = R()
    for name in sys.argv[1:] or SECTIONS:
        SECTIONS[name](peer)
    peer.close()
