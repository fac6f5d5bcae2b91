"""From the options of `g03 fit`, `g03 explore` and `g03 glb` to a sample, and on to the screen."""

import argparse
import contextlib
import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from g03._analysis.report import plain
from g03._cli.options import DECIMALS, columns_in, items_of
from g03._common.notes import Advice, Caller, FileError, Note, Notes
from g03._common.progress import Progress
from g03._common.words import default_names, listed, quoted
from g03._correlations.intake import Request, of_matrix, of_rows
from g03._correlations.sample import Sample
from g03._data.blocks import Block, Matrix
from g03._data.cells import Vocabulary
from g03._data.columns import Classifier, Selection
from g03._data.screen import Screen
from g03._data.table import Table
from g03._files.delimited import DELIMITERS
from g03._files.opening import Conventions, cells_in, contents_of


@dataclass(frozen=True)
class Reading:
    """A sample, and the file's columns that it came from."""

    sample: Sample
    names: list[str]
    """Of all the file's columns, used or not."""
    columns: Sequence[int]
    selection: Selection | None = None
    screen: Screen | None = None
    """These two are None for a matrix."""

    def variables_in(self, option: str, wanted: str) -> list[int]:
        """The sample's variables in a list as for --columns, whose numbers are the file's."""
        return _variables_in(option, wanted, self.names, self.columns, self.sample.notes)


def _variables_in(
    option: str, wanted: str, names: list[str], columns: Sequence[int], notes: Notes
) -> list[int]:
    try:
        chosen = columns_in(names, items_of(wanted), notes)
    except FileError as error:
        raise FileError(None, f"{option}: {error}") from None
    place = {column: j for j, column in enumerate(columns)}
    variables = [names[j] for j in columns]
    if unused := [f"{quoted(names[j])} (column {j + 1})" for j in chosen if j not in place]:
        raise FileError(
            None,
            f"{option} names {listed(unused, 30)}, but the variables analysed are "
            f"{listed(variables, 30)}. Numbers count all the columns of the file.",
        )
    return [place[column] for column in chosen]


def _request(options: argparse.Namespace) -> Request:
    """With the ordered variables as they were typed."""
    if options.sampling_weights is not None and options.weights not in (None, "none"):
        raise FileError(None, "give --weights for counts, or --sampling-weights, but not both")
    try:
        return Request(
            missing=options.missing,
            correlation=options.correlation,
            ordered=options.ordered,
            has_sampling_weights=options.sampling_weights is not None,
        )
    except ValueError as error:
        raise FileError(None, *error.args) from None


def _is_matrix(options: argparse.Namespace) -> bool | None:
    """As the options say. None if they do not."""
    says_matrix = options.matrix or options.n_obs is not None
    says_rows = options.observations or options.rows is not None
    if says_matrix and says_rows:
        problem = "--n-obs and --matrix go with a matrix, but --observations and --rows do not"
        raise FileError(None, problem)
    return says_matrix if says_matrix or says_rows else None


def _one_column(table: Table, option: str, name: str) -> int:
    found = columns_in(table.names, [name], table.notes)
    if len(found) != 1:
        raise FileError(None, f"{option} takes one column, not {quoted(name)}")
    return found[0]


def _weights(table: Table, options: argparse.Namespace) -> int | None:
    if options.sampling_weights is not None:
        return _one_column(table, "--sampling-weights", options.sampling_weights)
    name = options.weights
    if name is None and table.own_weights is not None:
        own = quoted(table.names[table.own_weights])
        table.notes.add(
            f"As the file declares, {own} weights the rows. --weights none overrules that."
        )
        return table.own_weights
    if name is None or (name in ("", "none") and name not in table.names):
        return None
    return _one_column(table, "--weights", name)


def _read_observations(table: Table, options: argparse.Namespace, progress: Progress) -> Reading:
    request = _request(options)
    selection = Classifier(table).select(
        chosen=columns_in(table.names, items_of(options.columns), table.notes)
        if options.columns
        else None,
        weights=_weights(table, options),
        key=None if options.id is None else _one_column(table, "--id", options.id),
    )
    rows, columns = selection.rows(), list(selection.items)
    if selection.weights is not None and table.own_weights in selection.items:
        own = quoted(table.names[table.own_weights])
        table.notes.doubt(
            f"The file declares {own} as its weights, but it was analysed as a variable. --columns "
            "says which to analyse."
        )
    if options.ordered is not None:
        wanted = ",".join(filter(None, options.ordered))
        chosen = _variables_in("--ordered", wanted, table.names, columns, table.notes)
        request = replace(request, ordered=[rows.variables[j] for j in chosen])

    def blocks() -> Iterator[Block]:
        count = 0
        for block in rows.blocks():
            count += len(block)
            progress.stage = f"Reading: {count:,} rows"
            yield block

    screen = Screen(replace(rows, blocks=blocks))
    return Reading(of_rows(screen, request), table.names, columns, selection, screen)


def _read_matrix(matrix: Matrix, options: argparse.Namespace, notes: Notes) -> Reading:
    problem = "goes with observations, but this is a matrix. If it is not, give --observations."
    for name in ("weights", "sampling_weights", "scores", "id"):
        if getattr(options, name, None):
            raise FileError(None, f"--{name.replace('_', '-')} {problem}")
    if setting := _request(options).setting_that_needs_rows:
        raise FileError(None, Note(Advice("{}", setting), problem))
    names = matrix.labels or default_names(len(matrix.values))
    chosen = (
        columns_in(names, items_of(options.columns), notes)
        if options.columns
        else range(len(names))
    )
    if len(chosen) < 2:
        raise FileError(None, "two or more columns are needed")
    part = replace(
        matrix, labels=[names[j] for j in chosen], values=matrix.values[np.ix_(chosen, chosen)]
    )
    return Reading(of_matrix(part, options.n_obs or math.nan, notes), names, chosen)


@contextlib.contextmanager
def read(
    options: argparse.Namespace, progress: Progress, needs_n: bool = True
) -> Iterator[Reading]:
    """The file can be read again until this ends."""
    notes = Notes(caller=Caller.COMMAND)
    given = Conventions(
        vocabulary=Vocabulary(options.na, options.levels),
        encoding=options.encoding,
        delimiter=DELIMITERS.get(options.delimiter),
        decimal=DECIMALS.get(options.decimal),
        sheet=options.sheet,
        has_header=options.header,
        rows=options.rows,
        is_matrix=_is_matrix(options),
    )
    with cells_in(options.file, given, notes) as file:
        contents = contents_of(file, given, notes)
        if not isinstance(contents, Matrix):
            yield _read_observations(contents, options, progress)
        elif needs_n and options.n_obs is None:
            problem = "this is a covariance or correlation matrix. Give --n-obs, its sample size"
            raise FileError(None, f"{problem}; or if it is not, --observations.")
        else:
            yield _read_matrix(contents, options, notes)


def as_json(figures: dict[str, Any]) -> str:
    return json.dumps(plain(figures), allow_nan=False)
