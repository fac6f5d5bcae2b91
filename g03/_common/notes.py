"""Warnings about data that can be analysed, but perhaps should not be."""

import inspect
import warnings


class DataWarning(UserWarning):
    """The data may not be what they were taken for. They were analysed as they are."""


def warn(text: str, kind: type[Warning] = DataWarning) -> None:
    """Blames the line that called g03, however deep the doubt arose."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "g03":
        frame, level = frame.f_back, level + 1
    warnings.warn(text, kind, stacklevel=level)
