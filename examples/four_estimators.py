"""Emmett's nine tests by all four estimators, with standard errors. Only the name changes."""

from pathlib import Path

import numpy as np

import g03

n, p, k = 211, 9, 3
s = np.loadtxt(Path(__file__).with_name("g03cafe.d"), skiprows=2, max_rows=p)
sample = ("C", "U", n, p, s, p, p, [1] * p, k, None)  # MATRIX to WT
iop, lwk = [0] * 5, (5 * p * p + 33 * p - 4) // 2

uniquenesses, loadings = [], []
for routine in (g03.g03caf, g03.g03caf_gls, g03.g03caf_minres, g03.g03caf_rao):
    e, com, psi = np.empty((3, p))
    stat, res, fl = np.empty(4), np.empty(p * (p - 1) // 2), np.empty((p, k))
    routine(*sample, e, stat, com, psi, res, fl, p, iop, None, None, lwk, 0)
    print(f"{routine.__name__:14} criterion {stat[0]:.6f}, chi-square {stat[1]:.3f}")
    uniquenesses.append(psi)
    loadings.append(fl)

cov = np.empty((p, p))
g03.g03caf_psicov(*sample, uniquenesses[0], loadings[0], p, iop, cov, p, 0)

print("\nUniquenesses\n      ML     GLS  minres     Rao   SE ML")
for row in zip(*uniquenesses, np.sqrt(np.diag(cov)), strict=True):
    print("".join(f"{value:8.3f}" for value in row))
