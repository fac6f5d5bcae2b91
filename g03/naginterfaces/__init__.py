"""The layout of NAG's package for Python: put `g03.` before each import of `naginterfaces`."""

from g03.naginterfaces import base, library

__all__ = ["base", "library"]
