"""Many rows, many variables and many fits."""

import tracemalloc
from functools import partial

import numpy as np
from benchmarks.harness import minima, ms, row, table, timed
from benchmarks.problems import problem
from scipy.linalg import blas, svd
from support import arguments, synthetic_data, watched

import g03


def extra_memory(work):
    tracemalloc.start()
    with watched() as kernel:
        work()
    python = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{(kernel.peak + python) / 1e6:.1f} MB"


def tall(_):
    headings = "Order", "Call", "Time", "dsyrk", "Ratio", "Extra", "Ten times the rows"
    table("200,000 x 100, k = 5 (minima)", *headings)
    rows = synthetic_data(100, 5, n=200_000)
    product = timed(blas.dsyrk, 1.0, rows.T, lower=1)
    for order in "CF":
        x, longer = np.asarray(rows, order=order), np.asarray(np.tile(rows, (10, 1)), order=order)
        calls = {
            "g03caf": lambda a: partial(g03.g03caf, **arguments(a, 5, "D", ifail=0)),
            "fit": lambda a: partial(g03.fit, a, 5),
        }
        for name, call in calls.items():
            ours, least, tenfold = minima(timed(call(x)), product, timed(call(longer)))
            ratios = f"{ours / least:.2f}", extra_memory(call(x)), f"{tenfold / ours:.1f}x"
            row(order, name, ms(ours), ms(least), *ratios)


def wide(r):
    table("Wide data, k = 5 (minima)", "Data", "n x p", "g03.fit", "Thin SVD", "Ratio", "Extra")
    gasoline = r.matrix("pls", "gasoline", "unclass(gasoline$NIR)")
    cases = {"simulated": synthetic_data(5000, 5, n=300), "gasoline": gasoline}
    for name, x in cases.items():
        ours, least = minima(timed(g03.fit, x, 5), timed(svd, x.T, False, check_finite=False))
        figures = ms(ours), ms(least), f"{ours / least:.2f}", extra_memory(partial(g03.fit, x, 5))
        row(name, f"{x.shape[0]:,} x {x.shape[1]:,}", *figures)


def many(_):
    """Medians of pairs: on a shared machine, one core alone is at times far faster than usual."""
    headings = "One thread", "Two", "Rate", "Range", "Identical"
    table("fit_many: 10,000 matrices, p = 24, k = 4 (medians)", *headings)
    rng, root = np.random.default_rng(0), np.linalg.cholesky(problem(24)[0])
    stack = np.array([np.cov(root @ rng.standard_normal((24, 145))) for _ in range(10_000)])
    runs = [partial(g03.fit_many, stack, 4, workers=count) for count in (1, 2)]
    one, two = np.transpose([[min(timed(run)(0.6)) for run in runs] for _ in range(9)])
    rates, same = one / two, np.array_equal(*(run().loadings for run in runs))
    spread = f"{rates.min():.2f} to {rates.max():.2f}"
    row(ms(np.median(one)), ms(np.median(two)), f"{np.median(rates):.2f}x", spread, same)
