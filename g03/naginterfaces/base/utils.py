"""The errors and warnings of the library's functions, and the manager of their output."""

from g03._routines.nag_utils import (
    FileObjManager,
    NagAlgorithmicWarning,
    NagException,
    NagShapeError,
    NagTypeError,
    NagValueError,
    NagWarning,
)

__all__ = [
    "FileObjManager",
    "NagAlgorithmicWarning",
    "NagException",
    "NagShapeError",
    "NagTypeError",
    "NagValueError",
    "NagWarning",
]
