"""GLS, minres and the greatest lower bound, each against its nearest peer."""

from functools import partial

import numpy as np
from benchmarks.harness import minima, ms, row, table, timed
from benchmarks.peer import Timer
from benchmarks.problems import prepared, problem
from scipy.linalg import qr_update
from support import minres_sweeps, synthetic

import g03


def against_r(p, timer, peer, our_value):
    ours, theirs = minima(timer, peer)
    row(p, ms(ours), ms(theirs), f"{theirs / ours:.3g}x", f"{our_value() - peer.value:.0e}")


def gls(_):
    headings = "p", "g03caf_gls", "g03caf", "Ratio of times"
    table("GLS against G03CAF (minima)", *headings)
    for p in (9, 24, 135, 500):
        timers = (prepared(routine, *problem(p))[0] for routine in (g03.g03caf_gls, g03.g03caf))
        ours, reference = minima(*timers)
        row(p, ms(ours), ms(reference), f"{ours / reference:.2f}")


def minres(r):
    headings = "p", "g03caf_minres", "fa", "Ratio", "f(A), ours less R's"
    table("Minres against psych::fa (minima)", *headings)
    for p in (9, 24, 135, 500):
        s, k = problem(p)
        fa = (
            f"{{a <- psych::fa(s, {k}, n.obs = 10000, fm = 'minres', rotate = 'none')$loadings;"
            "d <- s - tcrossprod(a); diag(d) <- 0; sum(d^2)}"
        )
        timer, out = prepared(g03.g03caf_minres, s, k)
        against_r(p, timer, Timer(r, s, fa), lambda out=out: out["stat"][0])


def sweep(_):
    headings = "p", "k", "Whole row", "qr_update alone", "Ratio"
    table("A minres row against Luk's QR update (minima)", *headings)
    for p, k in ((500, 10), (2000, 10), (2000, 40)):
        s = synthetic(p, k, n=2 * p)
        q, r = np.linalg.qr(s[:, :k])
        update = partial(qr_update, q.copy("F"), r, np.eye(p)[0], r[0], check_finite=False)
        ours, theirs = minima(
            timed(minres_sweeps, s, s[:, :k] / k, 10),
            timed(update),
        )
        ours /= 10 * p
        row(p, k, ms(ours), ms(theirs), f"{theirs / ours:.0f}x")


def glb(r):
    headings = "p", "g03.glb", "R", "Ratio", "Ours less R's"
    table("The bound against psych::glb.algebraic (minima)", *headings)
    for p in (9, 24, 135, 500):
        s = problem(p)[0]
        work, peer = partial(g03.glb, s), Timer(r, s, "psych::glb.algebraic(s)$glb")
        against_r(p, timed(work), peer, lambda f=work: f().glb)
