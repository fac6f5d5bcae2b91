"""The data files of SPSS and Stata, through pyreadstat."""

import itertools
import struct
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from g03._common.notes import FileError, Notes
from g03._common.words import listed
from g03._data.frames import cells_of
from g03._data.table import Cells, Stored, text_of
from g03._files.library import Typed, library, reading
from g03._files.text import GUESSED_ENCODING, decoded

# The library finds a row by passing over all those before it, so later batches are larger.
_BATCH_GROWTH = 8
# Latin-1 has a character for every byte, so text that is read so can be decoded again by Python.
_ANY_BYTES = "latin1"
_SPSS_WEIGHT_AT, _SPSS_HEADER_SIZE = 76, 176


class _Source:
    """Reads by the encoding that is given or declared, or else as text files are read."""

    def __init__(
        self, path: str, kind: str, function: str, encoding: str | None, notes: Notes
    ) -> None:
        self._reader = getattr(library("pyreadstat", kind), function)
        self._path, self._kind, self._encoding, self._notes = path, kind, encoding, notes
        self._is_raw = bool(encoding)

    def read(self, columns: Sequence[int] | None = None, **options: Any) -> Any:
        with reading(self._kind):
            try:
                return self._read(columns, options)
            except Exception as error:
                is_of_text = isinstance(error, UnicodeError) or "encoding" in str(error)
                if self._is_raw or not is_of_text:
                    raise
            self._is_raw = True
            self._notes.add(GUESSED_ENCODING)
            return self._read(columns, options)

    def _read(self, columns: Sequence[int] | None, options: dict[str, Any]) -> Any:
        """The description of the file, or else those columns as lists."""
        common = {"output_format": "dict", "encoding": _ANY_BYTES if self._is_raw else None}
        meta = self._reader(self._path, metadataonly=True, user_missing=True, **common)[1]
        if columns is None:
            return meta
        # Without user_missing, declared codes and Stata's .a to .z come as gaps.
        names = [meta.column_names[j] for j in columns]
        data = self._reader(self._path, usecols=names, **common, **options)[0]
        return [data.get(name, []) for name in names]

    def text(self, value: Any) -> Any:
        if not (self._is_raw and isinstance(value, str)):
            return value
        raw = value.encode(_ANY_BYTES)
        try:
            return raw.decode(self._encoding) if self._encoding else decoded(raw)
        except UnicodeError:
            problem = f"this is not {self._encoding} text. Give another --encoding."
            raise FileError(None, problem) from None


def _note_declarations(meta: Any, source: _Source, notes: Notes) -> None:
    def shown(value: Any) -> str:
        return repr(source.text(value)) if isinstance(value, str) else text_of(value)

    alike: dict[str, list[str]] = {}
    for name, ranges in meta.missing_ranges.items():
        spans = (dict.fromkeys([shown(ends["lo"]), shown(ends["hi"])]) for ends in ranges)
        alike.setdefault(" and ".join(map(" to ".join, spans)), []).append(source.text(name))
    for codes, names in alike.items():
        notes.add(f"As the file declares, {codes} means missing in {listed(names)}.")
    if labelled := list(map(source.text, meta.variable_value_labels)):
        notes.add(f"Labelled values were read as their numbers in {listed(labelled, 20)}.")


def _open(source: _Source, notes: Notes) -> tuple[Typed, list[str]]:
    """With the type of each column."""
    meta = source.read()
    types = [meta.readstat_variable_types[name] for name in meta.column_names]
    _note_declarations(meta, source, notes)

    def cells(values: Any, j: int) -> Cells:
        if types[j] == "string":
            return Cells.of_text(map(source.text, values))
        found = cells_of(values)  # dates have become objects
        if found.stored is Stored.NUMBERS and types[j] == "float":
            return Cells(Stored.NUMBERS, found.values.astype(np.float32))
        return found

    def batches(columns: Sequence[int], size: int) -> Iterator[list[Cells]]:
        start = 0
        for wanted in itertools.chain([size], itertools.repeat(_BATCH_GROWTH * size)):
            data = source.read(columns, row_offset=start, row_limit=wanted)
            if count := len(data[0]):
                yield list(map(cells, data, columns))
            start += count
            if count < wanted or start == meta.number_rows:
                return

    value_labels = {
        j: {v: source.text(label) for v, label in labels.items() if isinstance(v, int | float)}
        for j, name in enumerate(meta.column_names)
        if (labels := meta.variable_value_labels.get(name))
    }
    headings = [source.text(name) or "" for name in meta.column_names]
    return Typed(headings, meta.number_rows, batches, value_labels=value_labels), types


def _weight_among_numbers(path: str) -> int | None:
    """Which of the numeric variables WEIGHT BY names. pyreadstat does not say.

    The header counts records, of which a string has one for every 8 bytes.
    """
    with open(path, "rb") as file:
        header = file.read(_SPSS_HEADER_SIZE)
        order = "<" if header[64] else ">"  # of the layout code, 2 or 3
        (position,) = struct.unpack_from(order + "i", header, _SPSS_WEIGHT_AT)
        widths: list[int] = []
        while len(widths) < position:
            record, width, has_label, n_missing = struct.unpack(order + "4i16x", file.read(32))
            if record != 2:
                raise FileError(None, "this file is damaged: its weight is no variable")
            length = struct.unpack(order + "I", file.read(4))[0] if has_label else 0
            file.seek(-(-length // 4) * 4 + 8 * abs(n_missing), 1)
            widths.append(width)
    return widths.count(0) - 1 if widths and widths[-1] == 0 else None


def open_spss(path: str, encoding: str | None, notes: Notes) -> Typed:
    kind = "an SPSS data file"
    typed, types = _open(_Source(path, kind, "read_sav", encoding, notes), notes)
    with reading(kind):
        if (position := _weight_among_numbers(path)) is not None:
            typed.weights = [j for j, its in enumerate(types) if its != "string"][position]
    return typed


def open_stata(path: str, encoding: str | None, notes: Notes) -> Typed:
    return _open(_Source(path, "a Stata data file", "read_dta", encoding, notes), notes)[0]
