"""Parallel analysis: its time against one fit, and its thresholds against 200 simulations."""

import numpy as np
from benchmarks.harness import medians, ms, once, row, table, timed
from support import synthetic_data

import g03


def parallel(_):
    headings = "parallel_analysis", "fit", "Ratio", "200 simulations", "Largest difference"
    table("Parallel analysis of 5,000 x 1,000 (medians)", *headings)
    x = synthetic_data(1000, 10, n=5000)
    ours, fit = medians(timed(g03.parallel_analysis, x), timed(g03.fit, x, 10, starts=1), turns=5)
    seconds, plain = once(g03.parallel_analysis, x, n_simulations=200)
    difference = np.abs(g03.parallel_analysis(x).thresholds / plain.thresholds - 1).max()
    row(ms(ours), ms(fit), f"{ours / fit:.1f}", ms(seconds), f"{difference:.2%}")
