"""Undoes what programs and journals do to a matrix in print, to leave a line for each variable."""

import itertools
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from g03._common.words import placed
from g03._data.cells import is_text
from g03._files.matrix.lines import Line, consecutive, numbering

_BENEATH = re.compile(
    r"(?:sig\w*\b.*|p|p.?val\w*|prob\w*|n|df|.*\bci\b.*|covarian\w+|sum of squares.*|)",
    re.IGNORECASE,
)


def spans(lines: Sequence[Line]) -> str:
    """Such as "lines 2-4, 9", or with their labels if they are few."""
    if len(lines) <= 4:
        return placed("line", lines)
    runs = itertools.groupby(enumerate(x.number for x in lines), lambda pair: pair[1] - pair[0])
    numbers = [[number for _, number in run] for _, run in runs]
    texts = [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in numbers]
    return "lines " + ", ".join(texts if len(texts) <= 12 else [*texts[:9], "...", texts[-1]])


def _without_remarks(lines: list[Line], notes: list[str]) -> list[Line]:
    """Takes off a last column of text, if every row of numbers has one."""
    rows = [line for line in lines if len(line.values) - len(line.entries.errors) > 1]
    if len(rows) < 2 or not all(len(x.values) - 1 in x.entries.errors for x in rows):
        return lines
    notes.append("Left out the last column, which holds text.")
    width = len(rows[0].label) + len(rows[0].cells)

    def shortened(line: Line) -> Line:
        if line.cells:
            return replace(line, cells=line.cells[:-1]) if is_text(line.cells[-1]) else line
        return replace(line, label=line.label[:-1]) if len(line.label) >= width - 1 else line

    return list(map(shortened, lines))


def _with_numbers_in_labels(lines: list[Line], is_spaced: bool) -> list[Line]:
    """Row numbers, and where spaces divide the cells, the 2 of "Time 2", belong to the label."""
    bare = [x for x in lines if not x.words and len(x.values)]
    firsts = [int(x.cells[0]) if re.fullmatch("[0-9]{1,9}", x.cells[0]) else None for x in bare]
    if len(bare) > 1 and consecutive(firsts) and (len(bare) > 2 or len(bare[-1].values) > 2):
        return [x.with_cells_in_label(1) if not x.words and len(x.values) else x for x in lines]
    if not is_spaced:
        return lines
    doubtful = [x for x in lines if x.words and len(x.values) and x.cells[0].isdecimal()]
    endings = defaultdict(set)
    for line in doubtful:
        endings[numbering(line.name)[1]].add(line.cells[0])
    numbered = {
        line.number
        for line in doubtful
        if len(endings[numbering(line.name)[1]]) > 1
        or (line.values[0] > 1 and line.cells[1:] and (np.abs(line.values[1:]) <= 1).all())
    }
    return [x.with_cells_in_label(1) if x.number in numbered else x for x in lines]


def _with_whole_names(lines: list[Line]) -> list[Line]:
    """Spaces have cut up a heading's names, but the labels of the rows show where each one ends."""
    names = {tuple(numbering(x.name)[1].split()) for x in lines}
    lengths = sorted({len(name) for name in names if 1 < len(name) < 12}, reverse=True)

    def regrouped(line: Line) -> Line:
        words, cells, at = (*line.label, *line.cells), [], 0
        while at < len(words):
            count = next(
                (n for n in lengths if n < len(line.label) and words[at : at + n] in names), 1
            )
            cells.append(" ".join(words[at : at + count]))
            at += count
        is_heading = sum(" " in cell for cell in cells) > 1
        return replace(line, label=cells, cells=[]) if is_heading else line

    return [regrouped(x) if len(x.label) > 2 and len(x.cells) < 4 else x for x in lines]


def _without_tests(lines: list[Line], is_spaced: bool, notes: list[str]) -> list[Line]:
    """Takes out the significance and the count that stand under each row of correlations."""

    def kind(line: Line) -> str:
        return line.name if is_spaced else "".join(line.words[-1:])

    counts = Counter(map(kind, lines))
    tests = {k for k, count in counts.items() if count > 1 and _BENEATH.fullmatch(k)}
    beneath = [x for x in lines if kind(x) in tests and not x.is_heading]
    rows = [x for x in lines if kind(x) not in tests and (len(x.values) or x.entries.marks)]
    between = [x for x in beneath if rows and rows[0].number < x.number < rows[-1].number]
    if len(between) < max(len(rows) / 2 - 1, 1):
        return lines
    notes.append(f"Left out the tests or counts under the correlations, on {spans(beneath)}.")
    # What every row says after its name, such as "Pearson Correlation", is no part of the name.
    ending = Counter("".join(x.words[-1:]) for x in rows).most_common(1)[0][0]
    alike = [x.words[::-1] for x in rows if x.words[-1:] == [ending]]
    differs = [len(set(words)) > 1 for words in zip(*alike, strict=False)]
    common = differs.index(True) if any(differs) else 0
    return [
        replace(x, label=x.words[:-common]) if common and x.words[-1:] == [ending] else x
        for x in lines
        if kind(x) not in tests or x.is_heading
    ]


def _unwrapped(lines: list[Line], notes: list[str]) -> list[Line]:
    """Joins blocks of columns that were printed one under another, each with the rows' labels."""
    joined: list[Line] = []
    rows: dict[str, int] = {}
    top, seen, is_continued, starts = None, set[str](), False, []
    for line, following in itertools.zip_longest(lines, lines[1:]):
        if is_continued and line.name in rows and (line.cells or not following):
            earlier = joined[rows[line.name]]
            joined[rows[line.name]] = replace(earlier, cells=earlier.cells + line.cells)
            continue
        if len(line.values) or line.entries.marks:
            rows[line.name] = len(joined)
        elif following and following.words and following.cells:
            names = [cell for cell in line.label + line.cells if cell and cell not in "|\\"]
            new = names[1:] if names and names[0] in seen else names
            is_continued = following.name in rows and bool(new) and seen.isdisjoint(new)
            if is_continued and top is not None and _continues(new, rows):
                heading = joined[top]
                cells = [*filter(None, heading.cells), *new]
                joined[top] = replace(heading, cells=cells, is_heading=True)
                seen.update(new)
                starts.append(line)
                continue
            if not rows or following.name in rows:
                top, seen, rows = len(joined), set(names), {}
            is_continued = False
        joined.append(line)
    if starts:
        notes.append(f"Joined the blocks of columns that start on {spans(starts)} to the first.")
    return joined


def _continues(names: list[str], rows: dict[str, int]) -> bool:
    """Whether these head more columns of a matrix: they are numbers, or rows' names cut short."""
    initials = {name[:1] for name in rows}
    return all(name[0] in initials or name.strip("[,]().").isdecimal() for name in names)


def as_one_table(lines: list[Line], is_spaced: bool, notes: list[str]) -> list[Line]:
    lines = _without_tests(lines, is_spaced, notes)
    lines = _with_numbers_in_labels(_without_remarks(lines, notes), is_spaced)
    return _unwrapped(_with_whole_names(lines) if is_spaced else lines, notes)


def rows_among(lines: list[Line]) -> list[Line]:
    """Those that may be rows of a matrix. A triangle's shortest may have only a dash or a label."""
    filled = [bool(len(x.values) or (x.words and x.entries.marks)) for x in lines]
    numbers = [numbering(x.name)[0] if x.words and not x.is_heading else None for x in lines]
    counted = {
        i + step
        for i, pair in enumerate(itertools.pairwise(numbers))
        for step in (0, 1)
        if consecutive(pair) and filled[i + 1 - step]
    }
    return [line for i, line in enumerate(lines) if filled[i] or i in counted]


def tables(rows: list[Line]) -> Iterator[list[Line]]:
    """Divides the rows where the labels start again, as for a matrix of p-values."""
    start, seen = 0, set[str]()
    for i, line in enumerate(rows):
        if {line.name, *line.words[-1:]} & seen:
            yield rows[start:i]
            start, seen = i, set()
        seen.update([line.name] * bool(line.name), line.words[-1:] * (i == start))
    yield rows[start:]
