"""Raw data with frequency weights and a column left out, fitted on the covariance scale.

`g03 run g03caf examples/weighted.d` does the same analysis.
"""

from pathlib import Path

import numpy as np

import g03

n, m, nvar, nfac = 60, 7, 6, 2
table = np.loadtxt(Path(__file__).with_name("weighted.d"), skiprows=2, max_rows=n)
x, wt = table[:, :m], table[:, m]
isx = [0, 1, 1, 1, 1, 1, 1]

e, com, psi = np.empty((3, nvar))
stat, res, fl = np.empty(4), np.empty(nvar * (nvar - 1) // 2), np.empty((nvar, nfac))
lwk = n * nvar + 7 * nvar + nvar * (nvar - 1) // 2

# The workspace is not used, so None will do. With IFAIL = -1 a failure is printed and returned.
# fmt: off
ifail = g03.g03caf("S", "W", n, m, x, n, nvar, isx, nfac, wt, e, stat, com, psi, res, fl, nvar,
                   [0] * 5, None, None, lwk, -1)
# fmt: on
if ifail != 0:
    raise SystemExit(1)

print(f"{wt.sum():.0f} observations. Chi-square {stat[1]:.3f}, significance {stat[3]:.3f}")
print("\nLoadings, common variance and unique variance")
for loadings, common, unique in zip(fl, com, psi, strict=True):
    print("".join(f"{value:8.3f}" for value in (*loadings, common, unique)))
