"""SciPy's BLAS and LAPACK, without the rest of scipy.linalg, which takes 0.3 s to import."""

import contextlib
import importlib
import importlib.util
import os
import sys
from importlib.machinery import PathFinder
from typing import Any

import scipy


def _exported_alone(name: str) -> dict[str, Any]:
    spec = PathFinder.find_spec(name, [os.path.join(folder, "linalg") for folder in scipy.__path__])
    if spec is None or spec.loader is None:
        raise ImportError(name)
    try:
        module = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
        return dict(module.__pyx_capi__)
    finally:
        # Cython lists the module itself. A later import would then not bind it to its package.
        if "scipy.linalg" not in sys.modules:
            sys.modules.pop(name, None)


def _exported(name: str) -> dict[str, Any]:
    if "scipy.linalg" not in sys.modules:
        with contextlib.suppress(ImportError):
            return _exported_alone(name)
    return dict(importlib.import_module(name).__pyx_capi__)


CAPSULES = _exported("scipy.linalg.cython_blas") | _exported("scipy.linalg.cython_lapack")
"""Each routine's address, by name."""
