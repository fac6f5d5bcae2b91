"""The names under which a pickled `Moments` refers to its classes. They must never change."""

from g03._data.moments import Moments
from g03._data.sums import _Complete, _Pairwise

__all__ = ["Moments", "_Complete", "_Pairwise"]
