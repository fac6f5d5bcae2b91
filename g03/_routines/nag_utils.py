"""The classes of `g03.naginterfaces.base.utils`. They are here for `g03.mv` to use."""

from __future__ import annotations

import itertools
import sys
from typing import Protocol

from g03._kernel.host import STANDARD_ERROR, STANDARD_OUTPUT

# Tracebacks and pickles name a class by its public home.
_UTILS = "g03.naginterfaces.base.utils"


class NagException(Exception):
    """Any failure. `errno` is the routine's IFAIL, or 1 for a wrong type or shape."""

    __module__ = _UTILS

    def __init__(self, message: str, errno: int = 0) -> None:
        super().__init__(message)
        self.errno = errno
        self.return_data = None


class NagValueError(NagException, ValueError):
    """An exit without results. `errno` is the routine's IFAIL."""

    __module__ = "g03.mv"


class NagShapeError(NagValueError):
    """An array has the wrong shape, or is too short."""

    __module__ = _UTILS


class NagTypeError(NagException, TypeError):
    """An argument, or an element of one, has the wrong type."""

    __module__ = _UTILS


# Some faults have always raised the other built-in class, and programs may catch them by it.
class NagTypeAndValueError(NagTypeError, NagValueError):
    """A wrong type, which `except NagValueError` catches too."""


class NagShapeAndTypeError(NagShapeError, NagTypeError):
    """A wrong shape, which `except TypeError` catches too."""


class NagWarning(UserWarning):
    """Any warning. `return_data` holds the call's results, and `errno` its IFAIL."""

    __module__ = _UTILS

    def __init__(self, message: str, errno: int = 0, return_data: object = None) -> None:
        super().__init__(message)
        self.errno = errno
        self.return_data = return_data


class NagAlgorithmicWarning(NagWarning):
    """An exit with usable results, which `return_data` also holds. `errno` is the IFAIL."""

    __module__ = "g03.mv"


class Writable(Protocol):
    def write(self, text: str, /) -> object: ...


_new_units = itertools.count(10)


class FileObjManager:
    """Takes the output of each call that is given it as `io_manager`.

    It never flushes or closes a file. An exception from a file's `write` ends the call.

    Parameters
    ----------
    locus_in_output : bool, default False
        Whether each line starts with the name of the function that printed it.

    Attributes
    ----------
    advunit, errunit : int
        The units for monitoring and for other messages: at first 6, which is `sys.stdout`, and 0,
        which is `sys.stderr`. A failure is raised, and not printed.

    Examples
    --------
    >>> import io
    >>> from g03.naginterfaces.base import utils
    >>> from g03.naginterfaces.library import mv
    >>> iom, log = utils.FileObjManager(locus_in_output=False), io.StringIO()
    >>> iom.register_to_advunit(log)
    >>> x = [[1, 0.5, 0.4], [0, 1, 0.3], [0, 0, 1]]
    >>> fit = mv.factor("C", 100, x, 3, [1] * 3, 1, [1, 1, 100, 3, 5], io_manager=iom)
    >>> log.getvalue().splitlines()[1]
    'Iterations performed = 0,   function evaluations = 1'
    """

    __module__ = _UTILS

    def __init__(self, locus_in_output: bool = False) -> None:
        self.locus_in_output = locus_in_output
        self.advunit = STANDARD_OUTPUT
        self.errunit = STANDARD_ERROR
        self._files: dict[int, Writable] = {}

    def unit_from_fileobj(self, fileobj: Writable) -> int:
        """The unit number of a text file, which is registered if it is new."""
        if not callable(getattr(fileobj, "write", None)):
            raise NagTypeError(f"fileobj must have a write method, but is {fileobj!r}", 1)
        for unit, known in self._files.copy().items():  # another thread may register one meanwhile
            if known is fileobj:
                return unit
        unit = next(_new_units)
        self._files[unit] = fileobj
        return unit

    def register_to_advunit(self, fileobj: Writable) -> None:
        """Sends monitoring to this text file."""
        self.advunit = self.unit_from_fileobj(fileobj)

    def register_to_errunit(self, fileobj: Writable) -> None:
        """Sends other messages to this text file."""
        self.errunit = self.unit_from_fileobj(fileobj)

    def deregister(self, fileobj: Writable) -> None:
        """Forgets a file. What went to it goes to `sys.stdout` or `sys.stderr` again."""
        unit = self.unit_from_fileobj(fileobj)
        if self.advunit == unit:
            self.advunit = STANDARD_OUTPUT
        if self.errunit == unit:
            self.errunit = STANDARD_ERROR
        self._files.pop(unit, None)

    def _write(self, locus: str, kernel_unit: int, line: str) -> None:
        unit = self.errunit if kernel_unit == STANDARD_ERROR else self.advunit
        stream = self._files.get(unit, sys.stderr if unit == STANDARD_ERROR else sys.stdout)
        if stream is not None:
            stream.write(f"{locus}: {line}" if self.locus_in_output else line)
