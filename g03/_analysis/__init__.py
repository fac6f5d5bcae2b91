"""The analyses, a folder for each question, and the names that `g03` takes from them."""

import sys

from g03._analysis.dimensions.adequacy import (
    Adequacy as Adequacy,
    Sphericity as Sphericity,
    kmo as kmo,
    sphericity as sphericity,
)
from g03._analysis.dimensions.average_partial import MapTest as MapTest, map_test as map_test
from g03._analysis.dimensions.fit_table import FitTable as FitTable, fit_table as fit_table
from g03._analysis.dimensions.parallel import (
    ParallelAnalysis as ParallelAnalysis,
    parallel_analysis as parallel_analysis,
)
from g03._analysis.inference.bootstrap import Intervals as Intervals, bootstrap as bootstrap
from g03._analysis.inference.classification import Groups as Groups, classify as classify
from g03._analysis.model.fit import fit as fit
from g03._analysis.model.many import Fits as Fits, fit_many as fit_many
from g03._analysis.model.result import Model as Model
from g03._analysis.polychoric import Polychoric as Polychoric, polychoric as polychoric
from g03._analysis.reliability.bound import Bound as Bound, glb as glb
from g03._analysis.reliability.scale import Reliability as Reliability
from g03._common.notes import ConvergenceWarning as ConvergenceWarning, DataWarning as DataWarning
from g03._correlations.moments import Moments as Moments
from g03._data.arrays import screened as screened

# A pickle names the modules of its classes. These are the names that older ones have, and where
# their classes are now. The packages `model` and `reliability` answer for themselves.
_MOVED = {
    "adequacy": "dimensions.adequacy",
    "average_partial": "dimensions.average_partial",
    "bootstrap": "inference.bootstrap",
    "classification": "inference.classification",
    "fit": "model.fit",
    "fit_table": "dimensions.fit_table",
    "items": "reliability.items",
    "many": "model.many",
    "parallel": "dimensions.parallel",
    "rotation": "model.rotation",
    "solution": "model.store",
}
for _old, _new in _MOVED.items():
    sys.modules[f"{__name__}.{_old}"] = sys.modules[f"{__name__}.{_new}"]
