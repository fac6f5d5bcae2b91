"""An open drop-in for the NAG Library's factor analysis."""

from g03._call import NagError
from g03._estimators import g03caf
from g03._workflow import g03baf

__all__ = ["NagError", "g03baf", "g03caf"]
__version__ = "0.1.0"
