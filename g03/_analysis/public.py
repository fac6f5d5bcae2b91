"""The names that `g03` takes from the analysis."""

from g03._analysis.dimensions.adequacy import Adequacy, Sphericity, kmo, sphericity
from g03._analysis.dimensions.average_partial import MapTest, map_test
from g03._analysis.dimensions.fit_table import FitTable, fit_table
from g03._analysis.dimensions.parallel import ParallelAnalysis, parallel_analysis
from g03._analysis.inference.bootstrap import Intervals, bootstrap
from g03._analysis.inference.classification import Groups, classify
from g03._analysis.model.fit import fit
from g03._analysis.model.many import Fits, fit_many
from g03._analysis.model.result import Model
from g03._analysis.polychoric import Polychoric, polychoric
from g03._analysis.reliability.bound import Bound, glb
from g03._common.checks import ConvergenceWarning
from g03._common.notes import DataWarning
from g03._correlations.moments import Moments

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
