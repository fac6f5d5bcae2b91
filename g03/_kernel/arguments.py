"""Describes Python values to the kernel, as the fields of the structs in csrc/routines/calls.h.

An array that is of no use is not refused here. NAG's own checks come first, and the routine may
never refer to it, so the kernel is told that it is unusable and says if that matters.
"""

import operator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from g03._kernel.host import ffi, lib

Array = tuple[Any, ...]
Reals = NDArray[np.float64]
Integers = NDArray[np.int32] | NDArray[np.int64]

_FLAT, _GRID = lib.G03_FLAT, lib.G03_GRID
_REAL, _INTEGER_TYPES = np.dtype(np.float64), {np.dtype(np.int32), np.dtype(np.int64)}
_NARROW: dict[str, np.dtype[Any]] = {
    "bool[]": np.dtype(bool),
    "unsigned char[]": np.dtype(np.uint8),
}
_UNUSABLE: Array = (ffi.NULL, lib.G03_UNUSABLE)
_BYTES = ffi.typeof("char[]")
_LARGEST = 2**63 - 1
_from_buffer = ffi.from_buffer


def _describe(a: NDArray[Any]) -> Array:
    size = a.itemsize
    if a.ndim > 2:
        return _UNUSABLE
    flags = a.flags
    if flags.forc:
        if a.ndim < 2:
            return _from_buffer(_BYTES, a), _FLAT, a.size, 1, 1, 0, size
        rows, cols = a.shape
        if flags.f_contiguous:
            return _from_buffer(_BYTES, a.T), _GRID, rows, cols, 1, rows, size
        return _from_buffer(_BYTES, a), _GRID, rows, cols, cols, 1, size
    # The pointer holds on to the array, which may be a temporary.
    pointer = ffi.gc(ffi.cast("void *", a.ctypes.data), lambda _: a)
    if a.ndim == 1:
        return pointer, _FLAT, a.size, 1, a.strides[0] // size, 0, size
    return pointer, _GRID, *a.shape, a.strides[0] // size, a.strides[1] // size, size


def as_reals(value: Any) -> Reals:
    """Any array-like of real numbers as float64, not copied if it is that already."""
    if isinstance(value, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(value), np.nan, as_reals(value.data))
    if isinstance(value, list | tuple) and any(map(np.ma.isMA, value)):
        return np.array([as_reals(row) for row in value])  # asarray would drop their masks
    a = np.asarray(value)
    if a.dtype.kind == "O" and not any(isinstance(item, str | bytes) for item in a.flat):
        a = a.astype(np.float64)
    if a.dtype.kind not in "fiub":
        raise TypeError(f"its elements are {a.dtype}, not real numbers")
    return a if a.dtype == _REAL and a.flags.aligned else a.astype(np.float64)


def reals(value: Any) -> Array:
    if type(value) is np.ndarray and value.dtype is _REAL and value.flags.aligned:
        return _describe(value)
    if value is None:
        return _UNUSABLE
    try:
        return _describe(as_reals(value))
    except (TypeError, ValueError, OverflowError):
        return _UNUSABLE


def integers(value: Any) -> Array:
    if type(value) is np.ndarray and value.dtype in _INTEGER_TYPES and value.flags.aligned:
        return _describe(value)
    try:
        a = np.asarray(value)
        if a.dtype.kind not in "ib":
            a = as_reals(a)
            if not (a == np.floor(a)).all():
                return _UNUSABLE
            a = np.clip(a, -(2.0**62), 2.0**62)
        return _describe(np.array(a, dtype=np.int64))
    except (TypeError, ValueError, OverflowError):
        return _UNUSABLE


def _overlaps_itself(a: NDArray[Any]) -> bool:
    reach = a.itemsize
    for stride, length in sorted(zip(map(abs, a.strides), a.shape, strict=True)):
        if length > 1 and stride < reach:
            return True
        reach += stride * (length - 1)
    return False


def real_output(value: Any) -> Array:
    if isinstance(value, np.ndarray) and (value.dtype is _REAL or value.dtype == _REAL):
        flags = value.flags
        if flags.carray and value.ndim == 1:
            return _from_buffer(_BYTES, value), _FLAT, len(value), 1, 1
        if flags.behaved and (flags.forc or not _overlaps_itself(value)):
            return _describe(value)
    return _UNUSABLE


def is_integer_output(value: Any) -> bool:
    return (
        isinstance(value, np.ndarray)
        and value.dtype in _INTEGER_TYPES
        and value.flags.behaved
        and not _overlaps_itself(value)
    )


def integer_output(value: Any) -> Array:
    return _describe(value) if is_integer_output(value) else _UNUSABLE


def _scalar(value: Any) -> Any:
    is_boxed = isinstance(value, np.ndarray | np.generic) and value.size == 1
    return value.item() if is_boxed else value


def integer(name: str, value: Any) -> int:
    """Whole floats pass, since a port of `(5*p*p + 33*p - 4)/2` gives one."""
    if type(value) is int and -_LARGEST <= value <= _LARGEST:
        return value
    value = _scalar(value)
    try:
        whole = (
            int(value) if isinstance(value, float) and value.is_integer() else operator.index(value)
        )
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {value!r}") from None
    return max(-_LARGEST, min(whole, _LARGEST))


def real(name: str, value: Any) -> float:
    value = _scalar(value)
    if not isinstance(value, str | bytes):
        try:
            return float(value)
        except (TypeError, OverflowError):
            pass
    raise TypeError(f"{name} must be a real number, not {value!r}")


def letter(value: Any) -> int:
    """The first character. What has none gets one that no routine accepts."""
    if type(value) is not str:
        value = _scalar(value)
        value = value.decode("latin-1") if isinstance(value, bytes) else value
    return ord(value[:1] or " ") if isinstance(value, str) else ord("?")


def why_unusable(name: str, value: Any) -> str:
    if isinstance(value, np.ndarray):
        found = f"a {value.ndim}-dimensional array of {value.dtype}"
        if not value.flags.writeable:
            found += " that is read-only"
        elif not value.flags.aligned or _overlaps_itself(value):
            found += " whose elements overlap or are not aligned"
    else:
        found = "None" if value is None else f"a {type(value).__name__}"
    return (
        f"{name} cannot be used: it is {found}. An array has one or two dimensions. An input holds "
        "real numbers (whole ones for an integer argument). An output is a writable NumPy array "
        "of float64 (int32 or int64 for an integer argument)."
    )


def pointer(a: NDArray[Any] | None, kind: str = "double[]") -> Any:
    """An array that C only reads, as a bare pointer: to bytes, doubles or structs of them."""
    if a is None:
        return ffi.NULL
    dtype = _NARROW.get(kind, _REAL)
    flags = a.flags
    if not (flags.c_contiguous and flags.aligned and (a.dtype is dtype or a.dtype == dtype)):
        raise TypeError(
            f"the kernel needs a contiguous and aligned array of {dtype}, not one of {a.dtype} "
            f"with contiguous={flags.c_contiguous} and aligned={flags.aligned}"
        )
    return _from_buffer(kind, a)


def output_pointer(a: NDArray[Any] | None, kind: str = "double[]") -> Any:
    """An array that C writes. Were it mapped read-only, the first write would end the process."""
    if a is not None and not a.flags.writeable:
        raise TypeError("the kernel cannot write to an array that is read-only")
    return pointer(a, kind)
