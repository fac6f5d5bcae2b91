"""Correlation: the function of `g03.correg`."""

from g03.correg import corrmat

__all__ = ["corrmat"]
