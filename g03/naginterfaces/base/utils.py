"""The errors and warnings of the library's functions, their integers, and their output's manager.

`EngineIntNumPyType` and `EngineIntCType` are the kernel's 64-bit integer, as a type of NumPy and of
ctypes. The functions take arrays of either, and of any other integer type.
"""

import ctypes

import numpy as np

from g03._routines.nag_utils import (
    FileObjManager,
    NagAlgorithmicWarning,
    NagException,
    NagShapeError,
    NagTypeError,
    NagValueError,
    NagWarning,
)

EngineIntCType = ctypes.c_int64
EngineIntNumPyType = np.int64

__all__ = [
    "EngineIntCType",
    "EngineIntNumPyType",
    "FileObjManager",
    "NagAlgorithmicWarning",
    "NagException",
    "NagShapeError",
    "NagTypeError",
    "NagValueError",
    "NagWarning",
]
