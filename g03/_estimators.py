"""The name under which an old pickle of `mv.factor`'s result refers to its class."""

from g03._routines.estimators import Estimates

__all__ = ["Estimates"]
