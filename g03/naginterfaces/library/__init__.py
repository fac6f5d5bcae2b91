"""The chapters of NAG's library that have a function here."""

from g03.naginterfaces.library import correg, mv

__all__ = ["correg", "mv"]
