"""Errors of rotated loadings: their speed against lavaan, and how often their intervals cover.

The population has 12 variables and 3 factors that correlate 0.3, with loadings from 0.5 to 0.8 and
a cross-loading on each factor. A loading's true value is that of the population's own rotation.
"""

from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import numpy as np
from benchmarks.harness import minima, ms, row, table, timed
from benchmarks.peer import LONG, Timer
from support import aligned

import g03

ROWS, NORMAL_QUANTILE = 500, 1.959964


def population():
    pattern = np.kron(np.eye(3), [[0.8], [0.7], [0.6], [0.5]])
    pattern[[3, 7, 11], [1, 2, 0]] = 0.3, -0.2, 0.25
    return np.where(np.eye(12), 1, pattern @ np.where(np.eye(3), 1, 0.3) @ pattern.T)


def coverage(rotation, samples, replicates):
    """For each loading, the share of 95% intervals that cover: normal, then bootstrap."""
    sigma, rng = population(), np.random.default_rng(0)
    truth = g03.fit(cov=sigma, n_obs=ROWS, n_factors=3, rotation=rotation).loadings
    covered = np.zeros((2, *truth.shape))
    for seed in range(samples):
        x = rng.standard_normal((ROWS, len(sigma))) @ np.linalg.cholesky(sigma).T
        model = g03.fit(x, 3, rotation=rotation)
        wanted, found = (
            aligned(truth, model.loadings),
            g03.bootstrap(model, x, replicates, seed=seed),
        )
        hits = [
            np.abs(model.loadings - wanted) < NORMAL_QUANTILE * model.loadings_se,
            (found.lower < wanted) & (wanted < found.upper),
        ]
        covered += np.array(hits) @ np.abs(np.linalg.lstsq(wanted, truth, rcond=None)[0].round())
    return covered / samples


def _speed(r):
    table("Fit, oblimin and standard errors (minima)", "Data", "g03", "lavaan's efa", "Ratio")
    items = "na.omit(bfi[, 1:25])"
    x = r.matrix("psych", "bfi", items)
    options = "rotation = 'oblimin', rotation.args = list(row.weights = 'none'), output = 'lavaan'"
    efa = f"lavaan::standardizedSolution(lavaan::efa({items}, 5, {options}))$se[1]"
    ours = timed(lambda: g03.fit(x, 5, rotation="oblimin").loadings_se)
    own, theirs = minima(ours, Timer(r, np.eye(1), efa, LONG))
    row(f"bfi, {len(x)} x 25, 5 factors", ms(own), ms(theirs), f"{theirs / own:.0f}x")


def errors(r):
    _speed(r)
    title = f"Coverage of 95% intervals for 36 loadings, in 500 samples of {ROWS} rows"
    table(title, "Rotation", "Interval", "Mean", "Least", "Most")
    rotations, kinds = ("varimax", "oblimin"), ("1.96 standard errors", "Bootstrap, 400 replicates")
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        found = list(pool.map(partial(coverage, samples=500, replicates=400), rotations))
    for rotation, both in zip(rotations, found, strict=True):
        for kind, shares in zip(kinds, both, strict=True):
            row(rotation, kind, *(f"{f(shares):.1%}" for f in (np.mean, np.min, np.max)))
