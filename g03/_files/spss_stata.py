"""The data files of SPSS and Stata, through pyreadstat."""

import itertools
import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from g03._common.words import listed
from g03._files.library import library, reading
from g03._files.typed import DATES, NUMBERS, TEXT, Stored

# The library finds a row by passing over all those before it, so batches are large.
_BATCH_CELLS = 2**22
_DATE_FORMAT = re.compile(r"[AEJS]?DATE|[DM]?TIME|YMDHMS|QYR|MOYR|WKYR|%-?(?:t[cCdwmqhyb]|d)")


def _declared(ranges: list[dict[str, Any]]) -> str:
    def shown(value: Any) -> str:
        return repr(value) if isinstance(value, str) else f"{value:g}"

    return " and ".join(
        " to ".join(dict.fromkeys([shown(ends["lo"]), shown(ends["hi"])])) for ends in ranges
    )


def _notes(meta: Any) -> list[str]:
    alike: dict[str, list[str]] = {}
    for name, ranges in meta.missing_ranges.items():
        alike.setdefault(_declared(ranges), []).append(name)
    notes = [
        f"As the file declares, {codes} means missing in {listed(names)}."
        for codes, names in alike.items()
    ]
    if labelled := list(meta.variable_value_labels):
        notes.append(f"Labelled values were read as their numbers in {listed(labelled, 20)}.")
    return notes


def _open(path: str, kind: str, function: str) -> Stored:
    reader = getattr(library("pyreadstat", kind), function)

    def read(**options: Any) -> Any:
        with reading(kind):
            return reader(path, output_format="dict", **options)

    meta = read(metadataonly=True, user_missing=True)[1]
    names = list(meta.column_names)

    def kind_of(name: str) -> str:
        if meta.readstat_variable_types[name] == "string":
            return TEXT
        return DATES if _DATE_FORMAT.match(meta.original_variable_types[name] or "") else NUMBERS

    kinds = list(map(kind_of, names))

    def batches(columns: Sequence[int]) -> Iterator[list[Any]]:
        """Without user_missing, declared codes and Stata's .a to .z come as gaps."""
        wanted = list(dict.fromkeys(names[j] for j in columns))
        size = max(_BATCH_CELLS // len(wanted), 64)
        for start in itertools.count(0, size):
            data = read(usecols=wanted, row_offset=start, row_limit=size)[0]
            if count := len(data.get(wanted[0], [])):
                yield [
                    np.array(data[names[j]], float) if kinds[j] == NUMBERS else list(data[names[j]])
                    for j in columns
                ]
            if count < size or start + count == meta.number_rows:
                return

    return Stored(names, kinds, meta.number_rows, batches, _notes(meta))


def open_spss(path: str) -> Stored:
    return _open(path, "an SPSS data file", "read_sav")


def open_stata(path: str) -> Stored:
    return _open(path, "a Stata data file", "read_dta")
