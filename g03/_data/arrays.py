"""What Python's callers hold in memory, as rows or as a matrix.

They have chosen their columns, so none is left out, unless they ask for that with `screened`.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from g03._common.notes import Notes, warn
from g03._common.words import default_names, listed, printable
from g03._data.blocks import HEAVIEST_WEIGHT, Block, Levels, Matrix, Rows
from g03._data.cells import MISSING_WORDS, Vocabulary, coding_by_levels, folded, is_number
from g03._data.columns import Classifier, note_levels, question_columns
from g03._data.frames import Frame, aligned, as_frame, cells_in, cells_of, library_of
from g03._data.table import Cells, Stored, TypedTable, text_of
from g03._kernel.arguments import Reals, as_reals

# Two triangles rounded separately to three decimals differ by no more, as correlations.
ASYMMETRY = 1.001e-3
_GLANCE = 100  # rows, which show most columns of text without the cost of reading them


def real_array(name: str, value: Any) -> Reals:
    if isinstance(value, Screened):
        raise ValueError(
            f"{name} cannot be screened, which is for the data of g03.fit and its like"
        )
    if library_of(value) and hasattr(value, "__len__") and not hasattr(value, "columns"):
        cells = cells_of(value)
        if cells.stored is Stored.TEXT:
            raise ValueError(f"{name} must be real numbers, not text or dates")
        return _in_numbers(name, cells, None)[0]
    try:
        return as_reals(value)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} must be an array of real numbers: {error}") from None


def symmetric(name: str, value: Any) -> Reals:
    """A finite square matrix, with any asymmetry from rounding averaged away."""
    s = real_array(name, value)
    if s.ndim != 2 or s.shape[0] != s.shape[1] or len(s) < 2:
        raise ValueError(
            f"{name} must be a square matrix of two or more variables, but has shape {s.shape}"
        )
    if not np.isfinite(s).all():
        i, j = np.argwhere(~np.isfinite(s))[0]
        raise ValueError(f"{name}[{i}, {j}] is {s[i, j]}; every element must be finite")
    if (s == s.T).all():
        return s
    root = np.sqrt(np.abs(np.diag(s)))
    excess = np.abs(s / 2 - s.T / 2) - ASYMMETRY / 2 * np.outer(root, root)
    if excess.max() > 0:
        i, j = np.unravel_index(np.argmax(excess), s.shape)
        raise ValueError(
            f"{name} is not symmetric: [{i}, {j}] is {s[i, j]:g} but [{j}, {i}] is {s[j, i]:g}. "
            "Fill in both triangles."
        )
    return s / 2 + s.T / 2


def _in_numbers(name: Any, cells: Cells, known: Levels | None) -> tuple[Reals, Levels | None]:
    """With the levels that its words were counted by: those that are `known`, or else its own."""
    if cells.stored in (Stored.NUMBERS, Stored.TRUTHS):
        return cells.values.astype(float, copy=False), None
    own = {word: float(value) for value, word in enumerate(cells.words, 1)}
    levels = known or own
    coding = coding_by_levels(name, levels)
    is_renamed = len(own) == len(levels) and coding.words.keys().isdisjoint(map(folded, own))
    if cells.stored is Stored.ORDERED and is_renamed:
        warn(f"The categories of {printable(name)} have other names, and were matched by order.")
        coding = coding_by_levels(name, own)
    if cells.stored is Stored.TEXT:  # a category may be called None, but such text is a gap
        coding.words = dict.fromkeys(MISSING_WORDS, np.nan) | coding.words
    values, strays = cells.numbers(coding)
    if strays:
        raise ValueError(*strays[min(strays)].args)
    return values, levels


def _refuse_text(name: str, columns: Iterable[tuple[Any, Cells, Levels | None]]) -> None:
    if refused := [label for label, c, levels in columns if c.stored is Stored.TEXT and not levels]:
        remedy = ", as g03.screened(data) does" if name == "data" else ""
        raise ValueError(
            f"{name} has columns that are not numbers: {listed(refused)}. Text, dates and "
            "categories without an order cannot be analysed. Convert them, or leave them "
            f"out{remedy}."
        )


def numbers_in(
    name: str, frame: Frame, chosen: list[int], known: Sequence[Levels | None] = ()
) -> tuple[Reals, list[Levels | None] | None]:
    """Those columns, and the levels of each if any came as words. `known` are the first ones'."""
    if (plain := frame.plain_numbers(chosen)) is not None:
        return plain, None
    names, given = [frame.names[j] for j in chosen], [*known, *[None] * len(chosen)]
    whole = frame.equally_long(chosen)
    if whole and len(whole[0]) > 10 * _GLANCE:
        _refuse_text(
            name, zip(names, (cells_in(c, 0, _GLANCE) for c in whole), given, strict=False)
        )
    columns = list(zip(names, map(cells_of, whole), given, strict=False))
    _refuse_text(name, columns)
    values, levels = zip(*itertools.starmap(_in_numbers, columns), strict=True)
    return np.array(values, ndmin=2).T, list(levels) if any(levels) else None


def _question_numbers(rows: Rows, known: list[Levels | None]) -> None:
    """Where a fit counted the word 5 as 1, the number 5 may be meant either way."""
    as_words = rows.levels or [None] * rows.width
    if doubted := [
        name
        for name, levels, words in zip(rows.variables, known, as_words, strict=False)
        if levels and not words and any(is_number(w) and w != f"{v:g}" for w, v in levels.items())
    ]:
        rows.notes.doubt(
            f"The numbers in {listed(doubted, 20)} were taken as they are, though the fit counted "
            "its levels 1, 2, ... If these are those levels, pass g03.screened(data)."
        )


def matrix_in_memory(name: str, value: Any) -> Matrix:
    """A frame's rows are matched to its columns by label."""
    frame = as_frame(value)
    if frame is None:
        return Matrix(None, symmetric(name, value))
    values = numbers_in(name, frame, list(range(len(frame.names))))[0]
    order = label_order(frame.index, frame.names)
    return Matrix(frame.names, symmetric(name, values if order is None else values[order]))


def label_order(labels: Iterable[Any] | None, wanted: Sequence[Any] | None) -> list[int] | None:
    """Where each of `wanted` stands among `labels`. None unless they are the same, each once."""
    if labels is None or wanted is None:
        return None
    given = list(labels)
    place = {label: i for i, label in enumerate(given)}
    if len(given) == len(place) == len(wanted) and place.keys() == set(wanted):
        return [place[label] for label in wanted]
    return None


@dataclass
class Screened:
    """The result of `g03.screened`."""

    data: Any = field(repr=False)
    vocabulary: Vocabulary = field(repr=False)
    notes: list[str] = field(default_factory=list, repr=False)


def screened(data: Any, *, na: Iterable[Any] = (), levels: Iterable[str] = ()) -> Screened:
    """Marks a table to be read as the commands read a file, in place of taking every column.

    Text, flags, identifiers, empty columns, blank rows and summary rows are then left out, each
    with a note. The result serves as `data` wherever rows do.

    Parameters
    ----------
    data : array_like or frame of shape (n, m)
        In memory, in any form that `g03.fit` takes rows.
    na : iterable of numbers or str, optional
        What means a missing value, as `--na`.
    levels : iterable of str, optional
        Words that count 1, 2, ... in their order, as `--levels`.

    Returns
    -------
    Screened
        Once it has been used, its `notes` say what was left out. A model's notes do too.

    Examples
    --------
    >>> import g03
    >>> table = {"who": list("abcde"), "x": [1, 2, 3, 5, -99], "y": [2, 1, 4, 4, 3]}
    >>> moments = g03.Moments(g03.screened(table, na=[-99]), missing="listwise")
    >>> moments.variables, moments.n_obs
    (['x', 'y'], 4.0)
    """
    if any(isinstance(v, str | Mapping) or not isinstance(v, Iterable) for v in (na, levels)):
        raise ValueError("na and levels must be lists, which apply to every column")
    return Screened(data, Vocabulary(list(map(text_of, na)), list(map(text_of, levels))))


@dataclass(frozen=True)
class Expected:
    """The columns of a fit, or of the first of several chunks, which other rows must match."""

    labels: list[Any] | None
    levels: list[Levels | None] | None


def _checked_weights(weights: Any, index: Any, rows: int) -> Reals:
    values = real_array("weights", aligned("weights", weights, index))
    if values.shape != (rows,):
        raise ValueError(f"weights must have one value for each of {rows} rows: {values.shape}")
    if rows and not (values.min() >= 0 and values.max() < HEAVIEST_WEIGHT):
        i = np.flatnonzero(~((values >= 0) & (values < HEAVIEST_WEIGHT)))[0]
        raise ValueError(
            f"weights must be finite and not negative, but weights[{i}] is {values[i]}"
        )
    return values


def _array_values(data: Any) -> NDArray[Any]:
    """A NumPy array of numbers is not copied or converted, since it may be larger than memory."""
    if isinstance(data, np.ndarray) and data.dtype.kind in "fiub" and not np.ma.isMA(data):
        values = np.asarray(data)
    else:
        if isinstance(data, list | tuple) and all(hasattr(row, "__len__") for row in data):
            for i, row in enumerate(data):
                if len(row) != len(data[0]):
                    raise ValueError(
                        f"row {i} of data has {len(row)} values, but the first has {len(data[0])}"
                    )
        values = real_array("data", data)
    if values.ndim != 2 or values.shape[1] == 0:
        raise ValueError(f"data must have a row per observation, but has shape {values.shape}")
    return values


def _weights_column(frame: Frame | None, weights: Any) -> int | None:
    if not isinstance(weights, str):
        return None
    if frame is None or weights not in frame.names:
        raise ValueError(f"weights names a column, but data has none called {weights!r}")
    return frame.positions([weights])[0]


def _chosen(frame: Frame, weights: int | None, wanted: list[Any] | None) -> list[int]:
    others = [j for j in range(len(frame.names)) if j != weights]
    if wanted is None or wanted == [frame.names[j] for j in others]:
        if not others:
            raise ValueError("data must have a row per observation, but has no columns")
        return others
    if len(set(wanted)) < len(wanted):
        raise ValueError("the model has duplicate column names, so data must be in its order")
    return frame.positions(wanted)


def _screened_rows(source: Screened, weights: Any, notes: Notes, expected: Expected | None) -> Rows:
    frame = as_frame(source.data)
    if frame is None:
        x = _array_values(source.data)
        frame = Frame(default_names(x.shape[1]), lambda chosen: [x[:, j] for j in chosen])
    column = _weights_column(frame, weights)
    table = TypedTable(frame.names, frame.batches, source.vocabulary, notes, first_place=0)
    table.index, classifier = frame.index, Classifier(table)
    chosen = _chosen(frame, column, expected.labels) if expected and expected.labels else None
    selection = classifier.select(chosen, column)
    for j, levels in zip(selection.items, (expected and expected.levels) or (), strict=False):
        if levels:
            coding = coding_by_levels(frame.names[j], levels, source.vocabulary)
            selection.items[j] = replace(coding, is_closed=bool(table.head[j].order))
    rows = selection.rows()
    if weights is not None and column is None:
        given = _checked_weights(weights, frame.index, len(frame.columns([0])[0]))
        read = rows.blocks
        rows = replace(rows, blocks=lambda: (replace(b, weights=given[b.places]) for b in read()))

    source.notes = notes.all  # which grows as the rows are read
    return rows


def rows_in_memory(
    data: Any,
    weights: Any,
    notes: Notes,
    expected: Expected | None = None,
    are_chosen: bool = False,
) -> Rows:
    """`weights` may name a column. Columns are questioned unless they `are_chosen` by a model."""
    if isinstance(data, Screened):
        return _screened_rows(data, weights, notes, expected)
    wanted = (expected and expected.labels) or []
    frame = as_frame(data, [*wanted, weights] if isinstance(weights, str) else wanted)
    labels, levels, index = None, None, None
    column = _weights_column(frame, weights)
    if frame is None:
        x = _array_values(data)
    else:
        chosen, index = _chosen(frame, column, expected.labels if expected else None), frame.index
        x, levels = numbers_in("data", frame, chosen, (expected and expected.levels) or ())
        labels = [frame.names[j] for j in chosen]
        if column is not None:
            weights = numbers_in("weights", frame, [column])[0][:, 0]
        note_levels(notes, labels, levels)
    if weights is not None:
        weights = _checked_weights(weights, index, len(x))
    block = Block(x, weights, range(len(x)))
    if not are_chosen:
        question_columns(block, labels, notes)
    rows = Rows(labels, x.shape[1], lambda: [block], notes, index=index, levels=levels)
    if expected and expected.levels:
        _question_numbers(rows, expected.levels)
    return rows


def as_table(data: Any, has_names: bool) -> Any:
    """A lone observation as a table of one row. Anything else is returned as it is."""
    if isinstance(data, Mapping):
        is_table = any(isinstance(value, Mapping) or np.ndim(value) for value in data.values())
        return data if is_table else [data]
    if library_of(data) == "pandas" and data.ndim == 1 and has_names:
        return data.to_frame().T
    is_flat_list = isinstance(data, list | tuple) and not any(hasattr(v, "__len__") for v in data)
    is_plain = getattr(getattr(data, "dtype", None), "names", None) is None
    if is_flat_list or (len(getattr(data, "shape", ())) == 1 and is_plain):
        return real_array("data", data)[None]
    return data
