"""What `g03 fit`, `g03 explore` and `g03 glb` share: their file, its options, and their output."""

import argparse
import csv
import json
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from g03._analysis.report import plain
from g03._cli.progress import Progress
from g03._data.accumulator import MISSING
from g03._data.checks import real_number
from g03._data.files.cells import DELIMITERS, Row
from g03._data.files.delimited import Delimited, open_delimited
from g03._data.files.matrix import holds_a_matrix, read_matrix
from g03._data.files.table import Table
from g03._data.files.text import FileError, quoted
from g03._data.names import default_names, listed
from g03._data.sample import Sample, of_matrix, of_rows
from g03._data.source import Block, Matrix, Rows
from g03._kernel.arguments import Reals

_DECIMALS = {"point": ".", "comma": ","}


def add_file_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help="observations by rows, or a matrix; - for standard input")
    parser.add_argument("--json", action="store_true", help="print the results as JSON")
    group = parser.add_argument_group("the file")
    group.add_argument(
        "--n-obs", type=float, metavar="N", help="it is a matrix, from N observations"
    )
    group.add_argument(
        "--columns", metavar="LIST", help="names, or numbers from 1 and ranges: a,b,5-9"
    )
    group.add_argument("--weights", metavar="COLUMN", help="the column of frequencies")
    group.add_argument(
        "--missing", choices=MISSING, default="raise", help="default: raise an error"
    )
    group.add_argument("--delimiter", choices=DELIMITERS, help="default: found from the file")
    group.add_argument("--decimal", choices=_DECIMALS, help="default: found from the file")
    group.add_argument(
        "--header", action=argparse.BooleanOptionalAction, help="default: found from the file"
    )


def open_file(options: argparse.Namespace, path: str) -> Delimited:
    return open_delimited(path, DELIMITERS.get(options.delimiter), _DECIMALS.get(options.decimal))


def _index_of(names: list[str], name: str) -> int:
    if name in names:
        return names.index(name)
    if re.fullmatch("[0-9]{1,6}", name) and 1 <= int(name) <= len(names):
        return int(name) - 1
    raise FileError(None, f"there is no column {quoted(name)}; there are {listed(names, 30)}")


def _chosen(names: list[str], wanted: str) -> list[int]:
    chosen: list[int] = []
    for item in map(str.strip, next(csv.reader([wanted.replace("\n", " ")]))):
        if item not in names and (ends := re.fullmatch("([0-9]+)-([0-9]+)", item)):
            first, last = sorted(_index_of(names, end) for end in ends.groups())
            chosen += range(first, last + 1)
        else:
            chosen.append(_index_of(names, item))
    return list(dict.fromkeys(chosen))


@dataclass
class Observations:
    """A table, and which of its columns the options ask for."""

    table: Table
    variables: list[int]
    weights: int | None

    @classmethod
    def of(cls, file: Delimited, options: argparse.Namespace) -> "Observations":
        table = Table(file, options.header)
        weights = None if options.weights is None else _index_of(table.names, options.weights)
        chosen = _chosen(table.names, options.columns) if options.columns else table.variables
        if not options.columns and table.left_out:
            names = listed([table.names[j] for j in table.left_out])
            table.notes.append(f"Left out as text, labels or empty: {names}.")
        variables = [j for j in chosen if j != weights]
        if len(variables) < 2:
            raise FileError(
                None, f"two or more columns of numbers are needed, not {len(variables)}"
            )
        return cls(table, variables, weights)

    def chunks(self) -> Iterable[tuple[list[Row], Reals, Reals]]:
        if self.weights is None:
            for rows, values in self.table.chunks(self.variables):
                yield rows, values, np.ones(len(rows))
            return
        for rows, values in self.table.chunks([*self.variables, self.weights]):
            for i in np.flatnonzero(~((values[:, -1] >= 0) & (values[:, -1] < 1e280))).tolist():
                found = quoted(rows[i].cells[self.weights])
                raise FileError(rows[i].line, f"expected a weight of 0 or more, but found {found}")
            yield rows, values[:, :-1], values[:, -1]


def _read_observations(source: Observations, missing: str, progress: Progress) -> Sample:
    names = [source.table.names[j] for j in source.variables]

    def blocks() -> Iterator[Block]:
        for rows, values, weights in source.chunks():
            progress.stage = f"Reading: line {rows[-1].line:,}"
            yield Block(values, weights, [row.line for row in rows])

    return of_rows(Rows(names, len(names), blocks, "line", source.table.notes), missing)


def _read_matrix(file: Delimited, options: argparse.Namespace) -> Sample:
    if options.weights:
        raise FileError(None, "--weights goes with observations, but this is a matrix")
    names, values = read_matrix(file)
    names = names or default_names(len(values))
    chosen = _chosen(names, options.columns) if options.columns else range(len(names))
    if len(chosen) < 2:
        raise FileError(None, "two or more columns are needed")
    n = np.nan if options.n_obs is None else real_number("--n-obs", options.n_obs, 2)
    return of_matrix(Matrix([names[j] for j in chosen], values[np.ix_(chosen, chosen)]), n)


def read_sample(
    options: argparse.Namespace, path: str, progress: Progress, needs_n: bool = True
) -> Sample:
    file = open_file(options, path)
    if options.n_obs is not None:
        return _read_matrix(file, options)
    if holds_a_matrix(file):
        if needs_n:
            raise FileError(
                None, "this is a covariance or correlation matrix. Give --n-obs, its sample size."
            )
        return _read_matrix(file, options)
    source = Observations.of(file, options)
    return _read_observations(source, options.missing, progress)


def show(options: argparse.Namespace, figures: Callable[[], Any], text: Callable[[], str]) -> None:
    print(json.dumps(plain(figures()), allow_nan=False) if options.json else text())
