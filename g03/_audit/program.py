"""The audit of a whole program: which files to read, how, and who has each routine in them."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from g03._audit.binary import read_binary
from g03._audit.c import read_c
from g03._audit.coverage import COVERED
from g03._audit.fortran import read_fortran, read_free_fortran
from g03._audit.lapack import standard_name
from g03._audit.matlab import read_matlab
from g03._audit.python import read_python
from g03._audit.reading import Reading
from g03._audit.symbols import is_binary
from g03._common.notes import FileError
from g03._common.words import MOST_PLACES, counted, listed
from g03._files.text import Lines

_C_SIGN = re.compile(r"(?m)[;{}][ \t]*$|^[ \t]*/[/*]")
_FORTRAN_SIGN = re.compile(
    r"(?im)^(?:[c*]\W|[ \t]*(?:!|(?:call|common|dimension|double precision|external|implicit"
    r"|integer|interface|parameter|real|subroutine|use)\b(?!.*;)))"
)
_PYTHON_SCRIPT = re.compile(rb"#!.*python")


def _read_include(text: str) -> Reading:
    """C and Fortran both use the suffixes .h and .inc, so the lines decide."""
    code = re.sub(r"(?s)/\*.*?\*/", "/**/", text)
    is_fortran = len(_FORTRAN_SIGN.findall(code)) > len(_C_SIGN.findall(code))
    return read_fortran(text) if is_fortran else read_c(text)


_SUFFIXES: dict[Callable[[str], Reading], str] = {
    read_fortran: ".f .for .ftn .f77 .fpp .fi .fh .ins .cmn",
    read_free_fortran: ".f90 .f95 .f03 .f08 .f18 .f23 .pyf",
    read_c: ".c .cc .cp .cpp .cxx .c++ .cu .hh .hpp .hxx .h++ .inl .ipp .tcc .tpp",
    _read_include: ".h .inc",
    read_matlab: ".m",
    read_python: ".py .pyw .pyx",
}
_READERS = {suffix: reader for reader, suffixes in _SUFFIXES.items() for suffix in suffixes.split()}


class Place(NamedTuple):
    path: Path
    line: int | None


@dataclass
class Audit:
    """The places where each routine is used, by the routine's name, in three groups."""

    covered: dict[str, list[Place]] = field(default_factory=dict)
    lapack: dict[str, list[Place]] = field(default_factory=dict)
    missing: dict[str, list[Place]] = field(default_factory=dict)
    files_read: int = 0
    unreadable: int = 0  # the sources and binaries in a folder that could not be read
    notes: list[str] = field(default_factory=list)


def _read(path: Path) -> Reading | None:
    """Return None for a file that is neither a source nor a binary."""
    if not path.is_file():
        return None
    with path.open("rb") as file:
        start = file.read(128)
    if is_binary(start):
        return read_binary(path.read_bytes())
    reader = read_python if _PYTHON_SCRIPT.match(start) else _READERS.get(path.suffix.lower())
    if reader is None:
        return None
    return reader("".join(line + "\n" for _, line in Lines(os.path.abspath(path))))


def _entries(path: Path, seen: set[str]) -> Iterator[Path]:
    """Yield each file once, and each folder that is not entered."""
    if (real := os.path.realpath(path)) in seen:
        return
    seen.add(real)
    if not path.is_dir():
        yield path
        return
    for entry in sorted(path.iterdir()):
        # Version control and Python's environments hold code that is not the program's.
        is_foreign = entry.name.startswith(".") or os.path.exists(entry / "pyvenv.cfg")
        if entry.is_dir() and (is_foreign or not os.access(entry, os.R_OK | os.X_OK)):
            yield entry
        else:
            yield from _entries(entry, seen)


def _readings(paths: Sequence[Path], result: Audit) -> dict[Path, Reading]:
    readings, passed_over, notes = {}, [], result.notes
    seen: set[str] = set()
    for path in paths:
        path.stat()  # a path that does not exist is an error
        for entry in _entries(path, seen):
            try:
                reading = _read(entry)
            except (FileError, OSError) as error:
                reason = error.strerror if isinstance(error, OSError) else error
                if entry in paths:
                    raise FileError(None, f"{entry}: {reason}") from None
                notes.append(f"{entry} could not be read: {reason}")
                result.unreadable += 1
                continue
            if reading is None:
                passed_over.append(entry)
            else:
                readings[entry] = reading
                notes += [f"{entry}: {note}." for note in reading.notes]
    if not readings:
        sentence = (
            "no source in Fortran, C, C++, MATLAB or Python, and no object file, library or "
            f"executable, was read in {listed(paths, MOST_PLACES)}. "
            "A source is known by its suffix."
        )
        raise FileError(None, " ".join([sentence, *notes]))
    if passed_over:
        count = counted(len(passed_over), "file or folder was", "files or folders were")
        notes.append(f"{count} not read: {listed(passed_over, MOST_PLACES)}.")
    return readings


def audit(paths: Sequence[Path]) -> Audit:
    """Find the NAG routines that these files and folders use, taken together as one program."""
    result = Audit()
    readings = _readings(paths, result)
    result.files_read = len(readings)
    defined_in = {
        (reading.interface, spelling): path
        for path, reading in readings.items()
        for spelling in reading.definitions
    }
    own = {}
    for path, reading in readings.items():
        for use in sorted(set(reading.uses), key=lambda use: use.line or 0):
            name = use.spelling.lower().rstrip("_")
            if home := defined_in.get((reading.interface, use.spelling)):
                own[name] = home
                continue
            if name in COVERED[reading.interface]:
                group = result.covered
            else:
                group = result.lapack if standard_name(name) else result.missing
            places = group.setdefault(name, [])
            if Place(path, use.line) not in places[-1:]:
                places.append(Place(path, use.line))
    if own:
        names = [f"{name} in {path}" for name, path in sorted(own.items())]
        result.notes.append(f"The program's own definitions are not listed: {listed(names)}.")
    return result
