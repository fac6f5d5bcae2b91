"""A routine of the kernel, called with its Python wrapper's arguments by name."""

import ctypes
import sys
from collections.abc import Callable, Iterator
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
from g03._kernel.call import call, conclude, entry_ifail
from g03._kernel.host import ffi, lib, pending

_Field = tuple[str, int, int]  # a name, a kind and an offset

_SCALAR_KINDS = {
    ffi.typeof("int"): lib.G03_LETTER,
    ffi.typeof("isize"): lib.G03_INTEGER,
    ffi.typeof("double"): lib.G03_REAL,
}
_ARRAY, _SAMPLE = ffi.typeof("g03_array"), ffi.typeof("g03_sample")
_SAMPLE_FIELDS = len(_SAMPLE.fields)
_NUMBERS = {lib.G03_INTEGER: integer, lib.G03_REAL: real}
_OTHERS: dict[int, Callable[[Any], Any]] = {
    lib.G03_LETTER: letter,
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
        struct = ffi.typeof(self._run).args[0].item
        self._size, self._fields = ffi.sizeof(struct), tuple(self._lay_out(struct))
        self._has_sample = struct.fields[0][1].type is _SAMPLE

    def _lay_out(self, struct: Any) -> Iterator[_Field]:
        for name, field in struct.fields:
            if field.type is _SAMPLE:
                yield from self._lay_out(_SAMPLE)  # which comes first, so its offsets hold
            else:
                yield sys.intern(name), self._kind(name, field.type), field.offset

    def _kind(self, name: str, ctype: Any) -> int:
        is_array = ctype is _ARRAY
        return int(self._array_kinds.get(name, lib.G03_REALS) if is_array else _SCALAR_KINDS[ctype])

    def _describe(self, given: dict[str, Any]) -> tuple[Any, ...]:
        values = [
            _NUMBERS[kind](name, given[name]) if kind in _NUMBERS else _OTHERS[kind](given[name])
            for name, kind, _ in self._fields
        ]
        if self._has_sample:
            return values[:_SAMPLE_FIELDS], *values[_SAMPLE_FIELDS:]
        return tuple(values)

    def run(self, given: dict[str, Any]) -> int:
        """Returns the exit IFAIL. Plain arguments go straight to csrc/python/plain_call.h."""
        ifail = given["ifail"]
        outcome = _plain_call(self._address, self._size, self._fields, given, entry_ifail(ifail))
        if outcome is None:
            return call(self._run, self._describe(given), given)
        if not (outcome or pending) and type(ifail) is int:
            return 0
        return conclude(
            self._run, ffi.from_buffer("g03_outcome *", outcome) if outcome else _SUCCESS, given
        )
