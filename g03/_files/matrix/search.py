"""Chooses the lines that make up a matrix, and accounts for all that stands around it."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from g03._common.notes import FileError
from g03._common.words import quoted
from g03._data.blocks import Matrix
from g03._data.cells import is_text
from g03._files.matrix.evidence import is_unlike_ratings
from g03._files.matrix.heading import Heading
from g03._files.matrix.lines import Line, consecutive, is_statistic, numbering
from g03._files.matrix.printing import spans
from g03._files.matrix.shape import WHOLE, Placed, completed, is_one, place

_MOST_AROUND = 10  # lines with numbers, above a matrix or below it


@dataclass
class Reading:
    matrix: Matrix
    is_sure: bool
    """Its labels or its diagonal show it to be a matrix."""
    is_likely: bool


def _is_prose(line: Line) -> bool:
    """Numbers with the wrong decimal mark cannot be read either, but they are no prose."""
    errors = len(line.entries.errors)
    texts = errors and min(errors, sum(map(is_text, line.cells)))
    return texts >= max(len(line.values) / 3, 1) and len(line.words) > 0


def _is_aside(line: Line, heading: Heading) -> bool:
    """Whether the line is plainly no row of the matrix."""
    if heading.line and line.number < heading.line.number:
        return True
    is_numbered = numbering(line.name)[0] is not None
    is_note = line.name.lower().startswith(("note", "table", "*", "#", "(")) or "=" in line.name
    is_other = is_statistic(line.name) or is_note or (_is_prose(line) and not is_numbered)
    return is_other and (heading.place(line) is None or is_statistic(line.name))


def _may_leave_out(line: Line, body: Sequence[Line], heading: Heading, placed: Placed) -> bool:
    """A damaged first or last row must not pass for a row of means."""
    if _is_aside(line, heading):
        is_variable = heading.place(line) is not None and is_one(line.values).any()
        return not is_variable or bool(heading.line and line.number < heading.line.number)
    if not line.words or heading.place(line) is not None or numbering(line.name)[0] is not None:
        return False
    left, right = heading.beside(body)
    has_ones = is_one(line.values).any() or bool(line.entries.marks)
    beyond = np.count_nonzero(np.abs(line.values) > 1) - placed.layout.left - placed.layout.right
    if placed.is_correlation and not has_ones and beyond > len(body) / 2:
        return True
    if not placed.layout.has_diagonal and placed.layout.step != WHOLE:
        return False  # it may be the variable whose empty column was not printed
    is_exact = (placed.layout.left, placed.layout.right) == (len(left), len(right))
    if heading.matches(body) == len(body) and is_exact and all(map(is_statistic, right)):
        return not has_ones
    return len(line.values) < 3 and not body[0].words


def _other_columns(body: Sequence[Line], heading: Heading, placed: Placed) -> list[str]:
    """Names the columns beside the matrix. One that may be a variable without a row is refused."""
    layout, (left, right) = placed.layout, heading.beside(body)
    names = []
    for count, given, side in ((layout.left, left, "left"), (layout.right, right, "right")):
        given = given[-count:] if side == "left" else given[:count]
        if not count:
            continue
        nearest = np.array([x.values[count - 1 if side == "left" else -count] for x in body])
        name = given[-1 if side == "left" else 0] if given else ""
        is_variable = numbering(name)[0] is not None or (
            not is_statistic(name)
            and (
                (np.abs(nearest) <= 1).all()
                if placed.is_correlation
                else not consecutive(nearest.tolist())
            )
            and not (len(given) > 1 and heading.confirms(body))
        )
        if is_variable:
            raise FileError(
                body[0 if side == "left" else -1].number,
                f"the matrix has {len(body)} rows, but more columns. A row is missing or damaged, "
                f"or the column on the {side} is no part of it and should be removed.",
            )
        unnamed = [f"{count} on the {side}"]
        names += [quoted(name) for name in given] if len(given) == count else unnamed
    return names


def _check_ends(body: Sequence[Line], heading: Heading, placed: Placed) -> None:
    """No variable that the labels promise may be absent, and no row of alphas may pass for one."""
    if not placed.layout.has_diagonal:
        for line in (body[0], body[-1]):
            if is_statistic(line.name) and not line.entries.marks and heading.place(line) is None:
                raise FileError(line.number, f"{quoted(line.name)} seems not to be a variable")
    places = [heading.place(line) for line in body]
    if places[-1] is not None and consecutive(places) and not placed.layout.right:
        for name in heading.beside(body)[1][:1]:
            if not is_statistic(name):
                raise FileError(body[-1].number, f"the matrix ends with no row for {quoted(name)}")


def _assumptions(body: Sequence[Line], placed: Placed) -> Iterator[str]:
    diagonal = np.diag(placed.values)
    if not placed.layout.has_diagonal:
        yield "The diagonal is blank, or holds dashes or brackets. It was taken to be 1."
    elif (
        not placed.is_correlation and np.nanmax(np.abs(placed.values)) <= 1 and diagonal.min() > 0.3
    ):
        yield (
            "The diagonal was read as variances, though nothing exceeds 1. If these are "
            "correlations, put 1 on the diagonal, or its reliabilities in brackets."
        )
    if starred := [line for line in body if line.entries.is_annotated]:
        yield f"Ignored the stars or notes beside the numbers on {spans(starred)}."


def _read(lines: list[Line], body: list[Line], around: list[Line], is_spaced: bool) -> Reading:
    heading, notes = Heading.among(lines, body, is_spaced), list[str]()
    body = heading.with_empty_row(body, lines)
    if len(body) < 2:
        raise FileError(body[0].number, "a matrix needs two or more rows")
    left, right = heading.beside(body)
    if ordered := heading.in_order(body):
        body = ordered
        notes.append("The columns are in another order than the rows, and were matched by name.")
    placed = place(body, (len(left), len(right)))
    for line in around:
        if not _may_leave_out(line, body, heading, placed):
            raise FileError(line.number, "this line has numbers, but does not fit the matrix")
    values = completed(body, placed, notes)
    _check_ends(body, heading, placed)
    if columns := _other_columns(body, heading, placed):
        notes.append(f"Left out the columns beside the matrix: {', '.join(columns)}.")
    used = {line.number for line in [*body, heading.line] if line}
    if unused := [line for line in lines if line.number not in used]:
        where = f"lines {body[0].number}-{body[-1].number}"
        notes.append(f"The matrix is on {where}. Left out {spans(unused)}.")
    notes.extend(_assumptions(body, placed))

    is_fine = bool((values % 0.5).any())
    is_shown = placed.layout.has_diagonal or body[1].entries.marks or heading.matches(body) > 1
    is_unit = bool(placed.is_correlation and is_shown and is_fine and len(body) > 2)
    is_sure = is_unit or heading.confirms(body)
    is_alone = not columns and (placed.layout.has_diagonal or is_fine)
    is_likely = is_sure or (is_alone and is_unlike_ratings(values, placed.layout.step == WHOLE))
    labels = heading.labels(body, placed.layout.right)
    if labels is None and 0 < len(unnamed := [x for x in body if not x.words]) < len(body):
        notes.append(f"The variables are numbered, since there is no label on {spans(unnamed)}.")
    return Reading(Matrix(labels, values, notes), is_sure, is_likely)


def read_table(lines: list[Line], rows: list[Line], is_spaced: bool) -> Reading:
    """The matrix in `rows`, with as few as possible left out at each end.

    If there is none, the error is that of the rows which are not plainly something else.
    """
    widest = max(rows, key=lambda line: len(line.values) - 3 * len(line.entries.errors))
    above = [x for x in lines if x.number < widest.number and not len(x.values)]
    heading = max(
        (Heading(line, is_spaced) for line in above[-6:]),
        key=lambda heading: heading.matches(rows) * (heading.matches(rows) > 1),
        default=Heading(None, is_spaced),
    )
    heading = heading if heading.matches(rows) > 1 else Heading(None, is_spaced)

    def count(ends: Sequence[Line], doubtful: bool) -> int:
        def is_spare(line: Line) -> bool:
            is_unmatched = bool(line.words) and heading.place(line) is None
            is_large = bool(heading.line and len(line.values) and (line.values > 1).all())
            return _is_aside(line, heading) or (is_unmatched and (doubtful or is_large))

        return len(list(itertools.takewhile(is_spare, ends)))

    plain = count(rows, False), count(rows[::-1], False)
    tops, bottoms = (
        sorted({*range(min(count(ends, True), _MOST_AROUND) + 1), aside})
        for ends, aside in zip((rows, rows[::-1]), plain, strict=True)
    )
    errors = {}
    for top, bottom in sorted(itertools.product(tops, bottoms), key=sum):
        end = len(rows) - bottom
        if top < end and not (heading.line and rows[top].number < heading.line.number):
            try:
                return _read(lines, rows[top:end], rows[:top] + rows[end:], is_spaced)
            except FileError as error:
                errors[top, bottom] = error
    raise errors.get(plain) or next(
        iter(errors.values()), FileError(rows[0].number, "there is no matrix here")
    )
