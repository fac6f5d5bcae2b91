"""Loads the kernel, and gives it what it needs from Python: LAPACK, output and Ctrl-C."""

import ctypes
import importlib.util
import os
import re
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from importlib.machinery import PathFinder
from types import ModuleType, TracebackType

from g03._kernel.scipy_lapack import CAPSULES

__all__ = ["STANDARD_ERROR", "STANDARD_OUTPUT", "ffi", "lib", "pending", "writing_to"]

STANDARD_ERROR, STANDARD_OUTPUT = 0, 6


def _load_kernel() -> ModuleType:
    """In a clone's root the source hides the installed package, so the kernel may be that one's."""
    name = "g03._kernel._compiled"
    installed = [os.path.join(entry, "g03", "_kernel") for entry in map(str, sys.path)]
    spec = importlib.util.find_spec(name) or PathFinder.find_spec(name, installed)
    if spec is None or spec.loader is None:
        raise ModuleNotFoundError(
            "g03's kernel is not built for this Python. Run `pip install .` in the clone.",
            name=name,
        )
    sys.modules[name] = kernel = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(kernel)
    return kernel


_compiled = _load_kernel()
ffi, lib = _compiled.ffi, _compiled.lib

_capsule_name = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(
    ("PyCapsule_GetName", ctypes.pythonapi)
)
_capsule_pointer = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)


def has_wide_integers(dpotrf_signature: str) -> bool:
    """Reads the width of LAPACK's integers from the C signature that SciPy gives dpotrf."""
    order = dpotrf_signature.split(",")[1].strip(" *")
    if re.fullmatch(r"int|(npy_)?int32(_t)?", order):
        return False
    if re.fullmatch(r"long long|(npy_)?int64(_t)?", order):
        return True
    # A typedef hides the width, so ask dpotrf: it writes 0 over as many bytes as INFO has.
    capsule = CAPSULES["dpotrf"]
    address = _capsule_pointer(capsule, _capsule_name(capsule))
    dpotrf = ffi.cast("void (*)(char *, int64_t *, double *, int64_t *, int64_t *)", address)
    one, info = ffi.new("int64_t *", 1), ffi.new("int64_t *", -1)
    dpotrf(b"L", one, ffi.new("double *", 1.0), one, info)
    return bool(info[0] == 0)


def _link_lapack() -> None:
    table = lib.g03_host.lapack
    table.wide_integers = has_wide_integers(_capsule_name(CAPSULES["dpotrf"]).decode())
    for name, field in ffi.typeof(table).fields:
        if field.type.kind == "function":
            address = _capsule_pointer(CAPSULES[name], _capsule_name(CAPSULES[name]))
            setattr(table, name, ffi.cast("g03_any_function", address))


# An exception cannot pass through C, so it waits here, by thread, until the call returns.
pending: dict[int, BaseException] = {}


def _hold(kind: type, error: BaseException, traceback: TracebackType | None) -> None:
    pending.setdefault(threading.get_ident(), error)


def _write_standard(unit: int, line: str) -> None:
    stream = sys.stderr if unit == STANDARD_ERROR else sys.stdout
    if stream is not None:
        stream.write(line)


_writer: ContextVar[Callable[[int, str], None]] = ContextVar("writer", default=_write_standard)


@contextmanager
def writing_to(writer: Callable[[int, str], None]) -> Iterator[None]:
    """Meanwhile `writer` takes the unit and the text of each line that this thread prints."""
    token = _writer.set(writer)
    try:
        yield
    finally:
        _writer.reset(token)


def _write_line(unit: int, line: object) -> None:
    writer = _writer.get()
    with writing_to(_write_standard):  # a call that the writer itself makes is not part of this one
        writer(unit, ffi.string(line).decode(errors="replace") + "\n")


def _interrupted() -> bool:
    """Merely running Python code lets a signal handler raise, and `_hold` then catches it."""
    return threading.get_ident() in pending


_link_lapack()
ffi.def_extern("write_line", onerror=_hold)(_write_line)
ffi.def_extern("interrupted", error=1, onerror=_hold)(_interrupted)
lib.g03_host.write_line = lib.write_line
lib.g03_host.interrupted = lib.interrupted
