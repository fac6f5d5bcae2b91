"""The classes of `g03.naginterfaces.base.utils`. They are here for `g03.mv` to use."""

from __future__ import annotations

import itertools
import sys
from collections.abc import Iterable
from typing import Protocol, runtime_checkable

import numpy as np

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


@runtime_checkable
class Writable(Protocol):
    def write(self, text: str, /) -> object: ...


_new_units = itertools.count(10)


def _listed_files(fileobjs: Iterable[Writable] | Writable | None) -> Iterable[Writable]:
    if fileobjs is None:
        return []
    if isinstance(fileobjs, Writable):  # a file is iterable too, but that would read it
        return [fileobjs]
    if isinstance(fileobjs, str | bytes) or not isinstance(fileobjs, Iterable):
        raise NagTypeError(f"fileobjs must be an open file or a list of them, not {fileobjs!r}", 1)
    return fileobjs


class FileObjManager:
    """Takes the output of each call that is given it as `io_manager`.

    It never flushes or closes a file. An exception from a file's `write` ends the call.

    Parameters
    ----------
    fileobjs : iterable of text files, optional
        Files to register, or a single file. A registered file has a unit number, and gets output
        once `advunit` or `errunit` is that number. A bool in this place is `locus_in_output`.
    locus_in_output : bool, default True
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

    def __init__(
        self,
        fileobjs: Iterable[Writable] | Writable | bool | None = None,
        locus_in_output: bool = True,
    ) -> None:
        if isinstance(fileobjs, int | np.bool_):  # a release had locus_in_output in the first place
            fileobjs, locus_in_output = None, bool(fileobjs)
        self.locus_in_output = locus_in_output
        self.advunit = STANDARD_OUTPUT
        self.errunit = STANDARD_ERROR
        self._files: dict[int, Writable] = {}
        for fileobj in _listed_files(fileobjs):
            self.register(fileobj)

    def register(self, fileobj: Writable) -> int:
        """Gives a text file a unit number, unless it has one already, and returns that number."""
        if not callable(getattr(fileobj, "write", None)):
            raise NagTypeError(f"fileobj must have a write method, but is {fileobj!r}", 1)
        for unit, known in self._files.copy().items():  # another thread may register one meanwhile
            if known is fileobj:
                return unit
        unit = next(_new_units)
        self._files[unit] = fileobj
        return unit

    def unit_from_fileobj(self, fileobj: Writable) -> int:
        """Returns the unit number of a text file, which is registered if it is new."""
        return self.register(fileobj)

    def register_to_advunit(self, fileobj: Writable) -> None:
        """Sends monitoring to this text file."""
        self.advunit = self.register(fileobj)

    def register_to_errunit(self, fileobj: Writable) -> None:
        """Sends other messages to this text file."""
        self.errunit = self.register(fileobj)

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
