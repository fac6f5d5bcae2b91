"""A routine of the kernel, called with its Python wrapper's arguments by name."""

import ctypes
import struct
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np

from g03._kernel.arguments import (
    integer,
    integer_output,
    integers,
    letter,
    real,
    real_output,
    reals,
)
from g03._kernel.call import conclude, entry_ifail
from g03._kernel.host import ffi, lib, pending

_Field = tuple[str, int, int]  # a name, a kind and an offset

_SCALAR_KINDS = {
    ffi.typeof("int"): lib.G03_LETTER,
    ffi.typeof("isize"): lib.G03_INTEGER,
    ffi.typeof("double"): lib.G03_REAL,
}
_ARRAY, _SAMPLE = ffi.typeof("g03_array"), ffi.typeof("g03_sample")
_ARRAY_DESCRIBERS = {
    lib.G03_REALS: reals,
    lib.G03_INTEGERS: integers,
    lib.G03_REAL_OUTPUT: real_output,
    lib.G03_INTEGER_OUTPUT: integer_output,
}
_SUCCESS = ffi.new("g03_outcome *")


def _address(name: str) -> int:
    return int(ffi.cast("uintptr_t", ffi.addressof(lib, name)))


# Unlike cffi, ctypes can hold the GIL through a call and take a Python object back.
_plain_call = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.py_object)(_address("g03_new_plain_call"))(
    np.ndarray
)


def _convert(name: str, kind: int, value: Any) -> tuple[bytes, object]:
    """The bytes of a field whose value is not plain, and what keeps its data alive."""
    if kind in _ARRAY_DESCRIBERS:
        array = _ARRAY_DESCRIBERS[kind](value)
        return ffi.buffer(ffi.new("g03_array *", array))[:], array
    if kind == lib.G03_INTEGER:
        return struct.pack("q", integer(name, value)), None
    if kind == lib.G03_REAL:
        return struct.pack("d", real(name, value)), None
    return struct.pack("i", letter(value)), None


class Routine:
    """The arguments are the fields of its struct in csrc/routines/calls.h, under the same names.

    An array is an input of reals, unless it is among the names in one of the three strings.
    """

    def __init__(
        self, name: str, *, outputs: str, integer_inputs: str = "", integer_outputs: str = ""
    ) -> None:
        self._run, self._address = getattr(lib, f"{name}_run"), _address(f"{name}_run")
        self._array_kinds = (
            dict.fromkeys(outputs.split(), lib.G03_REAL_OUTPUT)
            | dict.fromkeys(integer_inputs.split(), lib.G03_INTEGERS)
            | dict.fromkeys(integer_outputs.split(), lib.G03_INTEGER_OUTPUT)
        )
        call = ffi.typeof(self._run).args[0].item
        self._size, self._fields = ffi.sizeof(call), tuple(self._lay_out(call))

    def _lay_out(self, ctype: Any, start: int = 0) -> Iterator[_Field]:
        for name, field in ctype.fields:
            if field.type is _SAMPLE:
                yield from self._lay_out(_SAMPLE, start + field.offset)
            else:
                yield sys.intern(name), self._kind(name, field.type), start + field.offset

    def _kind(self, name: str, ctype: Any) -> int:
        is_array = ctype is _ARRAY
        return int(self._array_kinds.get(name, lib.G03_REALS) if is_array else _SCALAR_KINDS[ctype])

    def run(self, given: dict[str, Any]) -> int:
        """Returns the exit IFAIL. The work is done in csrc/python/plain_call.h."""
        ifail = given["ifail"]
        report = _plain_call(
            self._address, self._size, self._fields, given, _convert, entry_ifail(ifail)
        )
        if not (report or pending) and type(ifail) is int:
            return 0
        outcome = ffi.from_buffer("g03_outcome *", report) if report else _SUCCESS
        return conclude(self._run, outcome, given)
