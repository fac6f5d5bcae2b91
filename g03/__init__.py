"""An open drop-in for the NAG Library's factor analysis."""

from g03 import mv, testing
from g03._call import NagError
from g03._estimators import g03caf, g03caf_gls, g03caf_minres, g03caf_psicov, g03caf_rao
from g03._support_routines import x02ajf, x04aaf, x04abf, x04caf
from g03._workflow import g02bxf, g03baf, g03bcf, g03bdf, g03ccf, g03zaf

__all__ = [
    "NagError",
    "g02bxf",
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
    "mv",
    "testing",
    "x02ajf",
    "x04aaf",
    "x04abf",
    "x04caf",
]
__version__ = "0.1.0"
