"""An open drop-in for the NAG Library's factor analysis."""

import importlib
from typing import TYPE_CHECKING, Any

from g03 import correg, mv
from g03._kernel.call import NagError
from g03._routines.classify import g03_classify
from g03._routines.components import g03aaf
from g03._routines.correlation import g02bxf
from g03._routines.estimators import g03caf, g03caf_gls, g03caf_minres, g03caf_rao
from g03._routines.mintrace import g03_mintrace
from g03._routines.psicov import g03caf_psicov
from g03._routines.rotations import g03baf, g03bcf, g03bdf
from g03._routines.scores import g03ccf, g03zaf
from g03._routines.support import x02ajf, x04aaf, x04abf, x04caf

# These load on first use, so that a program which only calls the routines never pays for them.
if TYPE_CHECKING:
    from g03 import naginterfaces as naginterfaces, plot as plot, sklearn as sklearn, testing
    from g03._analysis import *  # noqa: F403
    from g03._analysis.reliability import reliability

__all__ = [
    "Adequacy",
    "Bound",
    "ConvergenceWarning",
    "DataWarning",
    "FitTable",
    "Fits",
    "Groups",
    "Intervals",
    "MapTest",
    "Model",
    "Moments",
    "NagError",
    "ParallelAnalysis",
    "Polychoric",
    "Reliability",
    "Sphericity",
    "bootstrap",
    "classify",
    "correg",
    "fit",
    "fit_many",
    "fit_table",
    "g02bxf",
    "g03_classify",
    "g03_mintrace",
    "g03aaf",
    "g03baf",
    "g03bcf",
    "g03bdf",
    "g03caf",
    "g03caf_gls",
    "g03caf_minres",
    "g03caf_psicov",
    "g03caf_rao",
    "g03ccf",
    "g03zaf",
    "glb",
    "kmo",
    "map_test",
    "mv",
    "parallel_analysis",
    "polychoric",
    "reliability",
    "screened",
    "sphericity",
    "testing",
    "x02ajf",
    "x04aaf",
    "x04abf",
    "x04caf",
]
__version__ = "0.1.0"

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        # `import *` omits plot and sklearn, which need extras, and naginterfaces, a name of NAG's.
        if name in ("naginterfaces", "plot", "sklearn", "testing"):
            return importlib.import_module(f"g03.{name}")
        if name not in __all__:
            raise AttributeError(f"module 'g03' has no attribute {name!r}")
        # In `_analysis`, the name of this one function is that of its package.
        home = "g03._analysis.reliability" if name == "reliability" else "g03._analysis"
        globals()[name] = getattr(importlib.import_module(home), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
