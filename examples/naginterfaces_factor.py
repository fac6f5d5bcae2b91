"""Emmett's nine tests (Lawley and Maxwell 1971), as a program for NAG's Python package.

The port is the `g03.` before each import of `naginterfaces`.
"""

import io
import warnings
from pathlib import Path

import numpy as np

from g03.naginterfaces.base import utils
from g03.naginterfaces.library import mv

x = np.loadtxt(Path(__file__).with_name("g03cafe.d"), skiprows=2, max_rows=9)
n, nvar, isx = 211, 9, np.ones(9, dtype=utils.EngineIntNumPyType)

# iop asks for monitoring at each iteration, which the manager sends to a file object.
log = io.StringIO()
iom = utils.FileObjManager(locus_in_output=False)
iom.register_to_advunit(log)
e, stat, com, psi, res, fl = mv.factor("C", n, x, nvar, isx, 3, [1, 1, 500, 2, 5], io_manager=iom)

print(f"Chi-square {stat[1]:.3f} on {stat[2]:.0f} degrees of freedom, significance {stat[3]:.3f}")
print("\nLoadings, communalities and PSI")
for i in range(nvar):
    print("".join(f"{value:8.3f}" for value in (*fl[i], com[i], psi[i])))
print(f"\nThe log has {log.getvalue().count('Iterations performed')} reports")

# An error: more factors than variables.
try:
    mv.factor("C", n, x, nvar, isx, 12, [0] * 5)
except utils.NagValueError as error:
    print(f"\nError {error.errno}: {error}")

# A warning, made an exception: two evaluations are too few. The results come with it.
warnings.simplefilter("error", utils.NagAlgorithmicWarning)
try:
    mv.factor("C", n, x, nvar, isx, 3, [1, -1, 2, 5, 5])
except utils.NagAlgorithmicWarning as warning:
    print(f"\nWarning {warning.errno}: chi-square had reached {warning.return_data.stat[1]:.3f}")
