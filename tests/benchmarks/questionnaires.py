"""Polychoric correlations and FIML against lavaan, on the 25 items of psych's bfi."""

from functools import partial

import numpy as np
from benchmarks.harness import medians, ms, row, table, timed
from benchmarks.peer import LONG, Timer

import g03


def questionnaires(r):
    headings = "Work", "g03", "lavaan", "Ratio", "Largest difference"
    table("Against lavaan on bfi (medians)", *headings)
    x = r.matrix("psych", "bfi", "bfi[, 1:25]")
    r.run("{loadNamespace('lavaan'); items <<- bfi[, 1:25]; 0}", np.eye(1), 0)

    def compare(name, work, expression, difference):
        peer = Timer(r, np.eye(1), expression, 2 * LONG)
        ours, theirs = medians(timed(work), peer, turns=5)
        row(name, ms(ours), ms(theirs), f"{theirs / ours:.0f}x", difference(work(), peer.values))

    for missing in ("listwise", "pairwise"):
        compare(
            f"Polychoric, {missing}",
            partial(g03.polychoric, x, missing=missing),
            "lavaan::lavCor(items, ordered = names(items), zero.add = c(0, 0), "
            f"missing = '{missing}')",
            lambda ours, theirs: f"{np.abs(ours.corr.ravel() - theirs).max():.0e}",
        )
    compare(
        "FIML, k = 5, geomin",
        partial(g03.fit, x, 5, rotation="geomin", missing="fiml"),
        "{f <- lavaan::efa(items, nfactors = 5, missing = 'ml')[[1]]; "
        "c(f@loglik$loglik, diag(lavaan::lavInspect(f, 'std')$theta))}",
        lambda ours, theirs: (
            f"{abs(ours.log_likelihood - theirs[0]):.0e} in log-likelihood, "
            f"{np.abs(ours.uniquenesses - theirs[1:]).max():.0e} in uniquenesses"
        ),
    )
