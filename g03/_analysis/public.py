"""The names that `g03` takes from the analysis."""

from g03._analysis.adequacy import Adequacy, Sphericity, kmo, sphericity
from g03._analysis.average_partial import MapTest, map_test
from g03._analysis.bootstrap import Intervals, bootstrap
from g03._analysis.classification import Groups, classify
from g03._analysis.fit import fit
from g03._analysis.fit_table import FitTable, fit_table
from g03._analysis.many import Fits, fit_many
from g03._analysis.model import Model
from g03._analysis.parallel import ParallelAnalysis, parallel_analysis
from g03._analysis.polychoric import Polychoric, polychoric
from g03._analysis.reliability import Bound, glb
from g03._data.checks import ConvergenceWarning
from g03._data.doubts import DataWarning
from g03._data.moments import Moments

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
    "ParallelAnalysis",
    "Polychoric",
    "Sphericity",
    "bootstrap",
    "classify",
    "fit",
    "fit_many",
    "fit_table",
    "glb",
    "kmo",
    "map_test",
    "parallel_analysis",
    "polychoric",
    "sphericity",
]
