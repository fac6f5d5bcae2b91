"""An open drop-in for the NAG Library's factor analysis."""

from g03 import mv, testing
from g03._adequacy import (
    Adequacy,
    FitTable,
    ParallelAnalysis,
    Sphericity,
    fit_table,
    kmo,
    parallel_analysis,
    sphericity,
)
from g03._call import NagError
from g03._classification import Groups, classify, g03_classify
from g03._estimators import g03caf, g03caf_gls, g03caf_minres, g03caf_psicov, g03caf_rao
from g03._fit import fit
from g03._inputs import ConvergenceWarning
from g03._many import Fits, Intervals, bootstrap, fit_many
from g03._model import Model
from g03._moments import Moments
from g03._reliability import Bound, g03_mintrace, glb
from g03._support_routines import x02ajf, x04aaf, x04abf, x04caf
from g03._workflow import g02bxf, g03baf, g03bcf, g03bdf, g03ccf, g03zaf

__all__ = [
    "Adequacy",
    "Bound",
    "ConvergenceWarning",
    "FitTable",
    "Fits",
    "Groups",
    "Intervals",
    "Model",
    "Moments",
    "NagError",
    "ParallelAnalysis",
    "Sphericity",
    "bootstrap",
    "classify",
    "fit",
    "fit_many",
    "fit_table",
    "g02bxf",
    "g03_classify",
    "g03_mintrace",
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
    "mv",
    "parallel_analysis",
    "sphericity",
    "testing",
    "x02ajf",
    "x04aaf",
    "x04abf",
    "x04caf",
]
__version__ = "0.1.0"
