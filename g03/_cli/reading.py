"""What `g03 fit`, `g03 explore` and `g03 glb` share: their file, its options, and their output."""

import argparse
import contextlib
import csv
import io
import json
import os
import re
import shlex
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from g03._analysis.report import plain
from g03._cli.progress import Progress
from g03._common.checks import real_number
from g03._common.notes import warn
from g03._common.words import default_names, listed
from g03._correlations.gathering import (
    CORRELATIONS,
    MISSING,
    of_matrix,
    of_rows,
    why_rows_are_needed,
)
from g03._correlations.sample import Sample
from g03._data.cells import DELIMITERS
from g03._data.source import Block, Matrix, Rows
from g03._files.codes import Codes
from g03._files.delimited import Delimited, open_delimited
from g03._files.formats import open_format
from g03._files.grid import DelimitedTable
from g03._files.matrix import find_matrix
from g03._files.observations import Observations
from g03._files.protocol import Table
from g03._files.text import FileError, quoted

_DECIMALS = {"point": ".", "comma": ","}
_LISTS = ("--na", "--levels")


def _items(text: str) -> list[str]:
    items = next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True), [])
    return [item.strip() for item in items]


def as_list(names: Sequence[str]) -> str:
    """As it would be typed at a shell, for an option that takes a list."""
    line = io.StringIO()
    csv.writer(line, lineterminator="").writerow(names)
    return shlex.quote(line.getvalue())


def encoding(name: str) -> str:
    try:
        "".encode(name)
    except LookupError:
        raise ValueError(name) from None
    return name


def with_lists_attached(words: Sequence[str]) -> list[str]:
    """argparse would take the -99,-98 of "--na -99,-98" for an option."""
    attached: list[str] = []
    for word in words:
        if attached and attached[-1] in _LISTS and re.match(r"-(?!-?[A-Za-z])", word):
            attached[-1] += "=" + word
        else:
            attached.append(word)
    return attached


def add_file_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help="observations by rows, or a matrix; - for standard input")
    parser.add_argument("--json", action="store_true", help="print the results as JSON")
    add, found = parser.add_argument_group("the file").add_argument, "default: found from the file"
    add("--n-obs", type=float, metavar="N", help="it is a matrix, from N observations")
    add("--columns", metavar="LIST", help="names, or numbers from 1 and ranges: a,b,5-9")
    add("--weights", metavar="COLUMN", help="the column of frequencies")
    add("--missing", choices=MISSING, default="raise", help="default: raise an error")
    add(
        "--correlation",
        type=str.lower,
        choices=CORRELATIONS,
        default="pearson",
        help="default: pearson; polychoric is for ratings",
    )
    for option, meaning in zip(
        _LISTS,
        ("codes that mean missing: -99,Refused", "words that count 1, 2, ...: Never,Often,Always"),
        strict=True,
    ):
        add(option, type=_items, action="extend", default=[], metavar="LIST", help=meaning)
    add("--delimiter", choices=DELIMITERS, help=found)
    add("--decimal", choices=_DECIMALS, help=found)
    add("--header", action=argparse.BooleanOptionalAction, help=found)
    add("--encoding", type=encoding, metavar="NAME", help=f"such as cp1251 or shift_jis; {found}")


@contextlib.contextmanager
def regular_file(path: str) -> Iterator[str]:
    """A pipe is copied, since its format, a late column and the scores each need another look."""
    if path != "-" and os.path.isfile(path):
        yield path
        return
    # Windows cannot open a NamedTemporaryFile a second time, nor delete a file that is open.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        with open(os.path.join(folder, "input"), "wb") as copy, contextlib.ExitStack() as stack:
            source = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
            shutil.copyfileobj(source, copy)
        yield copy.name


def _open(options: argparse.Namespace, path: str) -> Delimited | Table:
    conventions = DELIMITERS.get(options.delimiter), _DECIMALS.get(options.decimal)
    stored = open_format(path, _codes(options))
    return stored or open_delimited(path, *conventions, options.encoding)


def _codes(options: argparse.Namespace) -> Codes:
    return Codes(options.na, options.levels)


def _as_table(file: Delimited | Table, options: argparse.Namespace) -> Table:
    if isinstance(file, Delimited):
        return DelimitedTable(file, _codes(options), options.header)
    return file


def open_table(options: argparse.Namespace, path: str) -> Table:
    return _as_table(_open(options, path), options)


def _index_of(names: list[str], name: str) -> int:
    if name in names:
        return names.index(name)
    if re.fullmatch("[0-9]{1,6}", name) and 1 <= int(name) <= len(names):
        return int(name) - 1
    raise FileError(None, f"there is no column {quoted(name)}; there are {listed(names, 30)}")


def _chosen(names: list[str], wanted: str) -> list[int]:
    chosen: list[int] = []
    for item in _items(wanted):
        if item not in names and (ends := re.fullmatch("([0-9]+)-([0-9]+)", item)):
            first, last = sorted(_index_of(names, end) for end in ends.groups())
            chosen += range(first, last + 1)
        else:
            chosen.append(_index_of(names, item))
    return list(dict.fromkeys(chosen))


@dataclass(frozen=True)
class Reading:
    """A sample, and the file's columns that it came from."""

    sample: Sample
    names: list[str]
    """Of all the file's columns, used or not."""
    columns: Sequence[int]
    label: int | None = None

    def variables_in(self, option: str, wanted: str) -> list[int]:
        """The sample's variables in a list as for --columns, whose numbers are the file's."""
        try:
            chosen = _chosen(self.names, wanted)
        except FileError as error:
            raise FileError(None, f"{option}: {error}") from None
        place = {column: j for j, column in enumerate(self.columns)}
        if unused := [
            f"{quoted(self.names[j])} (column {j + 1})" for j in chosen if j not in place
        ]:
            raise FileError(
                None,
                f"{option} names {listed(unused, 30)}, but the variables analysed are "
                f"{listed(self.sample.variables, 30)}. Numbers count all the columns of the file.",
            )
        return [place[column] for column in chosen]


def _select(table: Table, options: argparse.Namespace) -> tuple[Observations, list[str]]:
    """The columns that the options ask for, and notes on the others."""
    weights = None if options.weights is None else _index_of(table.names, options.weights)
    if options.columns:
        chosen, notes = _chosen(table.names, options.columns), []
    else:
        chosen, notes = table.numeric, list(table.column_notes)
    variables = [j for j in chosen if j != weights]
    if len(variables) < 2:
        problem = f"two or more columns of numbers are needed, not {len(variables)}."
        raise FileError(None, " ".join([problem, *notes]))
    if not options.columns and isinstance(table, DelimitedTable):
        for doubt in table.doubts:
            warn(doubt)
    return Observations(table, variables, weights), notes


def _read_observations(table: Table, options: argparse.Namespace, progress: Progress) -> Reading:
    source, notes = _select(table, options)

    def blocks() -> Iterator[Block]:
        count = 0
        for block in source.blocks():
            count += len(block.values)
            progress.stage = f"Reading: {count:,} rows"
            yield block
        notes[:0] = table.notes

    names = [table.names[j] for j in source.variables]
    leave_out = ("rows",) if options.columns else ("rows", "columns")
    sample = of_rows(
        Rows(names, len(names), blocks, table.place, notes),
        options.missing,
        leave_out,
        options.correlation,
    )
    index = dict(zip(names, source.variables, strict=True))
    labels = [table.label, *(source.variables[j] for j in sample.identifiers[:1])]
    label = min((j for j in labels if j is not None), default=None)
    return Reading(sample, table.names, [index[name] for name in sample.variables], label)


def _read_matrix(matrix: Matrix, options: argparse.Namespace) -> Reading:
    for name in ("weights", "scores"):
        if getattr(options, name, None):
            raise FileError(None, f"--{name} goes with observations, but this is a matrix")
    if setting := why_rows_are_needed(options.missing, options.correlation):
        raise FileError(None, f"{setting} goes with observations, but this is a matrix")
    names = matrix.labels or default_names(len(matrix.values))
    chosen = _chosen(names, options.columns) if options.columns else range(len(names))
    if len(chosen) < 2:
        raise FileError(None, "two or more columns are needed")
    n = np.nan if options.n_obs is None else real_number("--n-obs", options.n_obs, 2)
    labels, values = [names[j] for j in chosen], matrix.values[np.ix_(chosen, chosen)]
    return Reading(of_matrix(replace(matrix, labels=labels, values=values), n), names, chosen)


def read(
    options: argparse.Namespace, path: str, progress: Progress, needs_n: bool = True
) -> Reading:
    with regular_file(path) as regular:
        file, has_n = _open(options, regular), options.n_obs is not None
        if isinstance(file, Delimited) and (matrix := find_matrix(file, insist=has_n)):
            matrix.notes[:0] = file.notes
            if needs_n and not has_n:
                raise FileError(
                    None,
                    "this is a covariance or correlation matrix. Give --n-obs, its sample size.",
                )
            return _read_matrix(matrix, options)
        if has_n:
            raise FileError(None, "--n-obs goes with a matrix, but this file holds observations")
        return _read_observations(_as_table(file, options), options, progress)


def show(options: argparse.Namespace, figures: Callable[[], Any], text: Callable[[], str]) -> None:
    print(json.dumps(plain(figures()), allow_nan=False) if options.json else text())
