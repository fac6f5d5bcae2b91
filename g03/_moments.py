"""The names under which a pickled `Moments` refers to its classes. They must never change."""

from g03._correlations.moments import Moments
from g03._correlations.pairwise import _Pairwise
from g03._correlations.pearson import _Complete

__all__ = ["Moments", "_Complete", "_Pairwise"]
