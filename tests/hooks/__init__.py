"""The ways into the kernel that probe.h declares. Every build links them into build/hooks."""

import functools
import os
import re
from pathlib import Path

import cffi
import numpy as np
import pytest

from g03._kernel import host

_ROOT = Path(__file__).resolve().parents[2]
_LIBRARY = _ROOT / "build" / "hooks" / ("probe.dll" if os.name == "nt" else "probe.so")
_HOST = host.ffi.cast("void *", host.ffi.addressof(host.lib, "g03_host"))

ffi = cffi.FFI()
for header in "csrc/support/size.h", "tests/hooks/probe.h":
    ffi.cdef(re.sub(r"(?m)^#.*$", "", (_ROOT / header).read_text(encoding="utf-8")))


@functools.cache
def _library():
    if not _LIBRARY.exists():
        pytest.skip("needs build/hooks, which a build in this folder makes")
    return ffi.dlopen(str(_LIBRARY))


def probe(name, *arguments):
    """Calls g03_probe_`name`. Arrays must be contiguous, and go by address."""
    _library().g03_probe_follow(_HOST, host.lib.g03_kernels_in_use())
    given = [ffi.from_buffer("double[]", a) if isinstance(a, np.ndarray) else a for a in arguments]
    return getattr(_library(), f"g03_probe_{name}")(*given)


def derivatives(criterion, s, k, psi, before=None, chosen=None):
    """The value, gradient and Hessian of ML (0) or GLS (1), after a visit to the point `before`."""
    p, before = len(s), psi if before is None else before
    chosen = [int(i) for i in (range(p) if chosen is None else chosen)]
    gradient, hessian = np.empty(p), np.empty((len(chosen), len(chosen)))
    point = before, psi, len(chosen), chosen
    return probe("derivatives", criterion, p, k, s, *point, gradient, hessian), gradient, hessian
