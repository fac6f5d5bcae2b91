"""The names under which a pickled `Moments` refers to its classes. They must never change."""

from g03._correlations.moments import Moments
from g03._correlations.pearson import _Complete, _Pairwise

__all__ = ["Moments", "_Complete", "_Pairwise"]
