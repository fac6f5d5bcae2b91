"""The one classifier: which of a table's columns are items, which names the rows, and how to read.

Every format and frame comes through here, so a table has one result however it was saved.
"""

import contextlib
import itertools
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from g03._common.notes import FileError, Note, Notes, in_command, in_python
from g03._common.words import default_names, listed, quoted
from g03._data.blocks import HEAVIEST_WEIGHT, Block, Levels, Rows
from g03._data.cells import (
    MOST_LEVELS,
    TRUTH_PAIRS,
    TRUTHS,
    Coding,
    Kind,
    coding_by_levels,
    folded,
    is_ambiguous,
    is_missing,
    is_number,
    is_text,
)
from g03._data.identifiers import Finding, Role, find_identifiers, is_called_id
from g03._data.table import MOST_HEAD_ROWS, Table
from g03._kernel.arguments import Reals

_LONGEST_LEVEL = 60  # characters; anything longer is a remark
_DATE_OR_TIME = re.compile(r"\d+[-/.]\w+[-/.]\d+|\d:\d\d")
_SMALL_NUMBER = re.compile(r"[+\-]?[0-9]{1,2}|[+\-]?[0-9]{0,3}[.,]([0-9]{1,2}|[0-9]{4,})")
_EXACT_DIGITS = 15  # a float holds so many
_CHOOSE_COLUMNS = in_command("--columns says which to analyse.")


def _scale_words(cells: Sequence[str]) -> dict[str, str]:
    """Its words as first spelt, by their folded form, if it looks like answers on a scale."""
    counts = Counter(filter(None, cells))
    words = {folded(cell): cell for cell in reversed(counts)}
    is_scale = (
        1 < len(words) <= MOST_LEVELS
        and len(words) < counts.total()
        and not any(len(word) > _LONGEST_LEVEL or _DATE_OR_TIME.search(word) for word in words)
    )
    return words if is_scale else {}


def advice_on_words(columns: Mapping[Any, Sequence[str]]) -> tuple[str, bool]:
    """For columns of text: a note if any hold a few words, and whether several share them."""
    scales = {name: words for name, cells in columns.items() if (words := _scale_words(cells))}
    uses = Counter(word for words in scales.values() for word in words if not is_missing(word))
    shared = {name: words for name, words in scales.items() if any(uses[w] > 1 for w in words)}
    if not (scales := shared or scales):
        return "", False
    spelt = {word: cell for words in scales.values() for word, cell in words.items()}
    note = Note(
        f"The words in {listed(list(scales), 12)} are "
        f"{listed([quoted(spelt[word]) for word in sorted(spelt)], 30)}.",
        "To analyse them, list them from lowest to highest",
        in_command("with --levels."),
        in_python("with levels=."),
    )
    return note, bool(shared)


def note_levels(
    notes: Notes, labels: Sequence[Any], levels: Sequence[Levels | None] | None
) -> None:
    """Of the columns whose categories were stored in an order."""
    alike: dict[str, list[Any]] = {}
    for name, its_levels in zip(labels, levels or (), strict=False):
        if its_levels:
            alike.setdefault(listed(list(its_levels), 20), []).append(name)
    for words, names in alike.items():
        notes.add(f"Counted as 1, 2, ... in {listed(names, 20)}: {words}.")


def _doubt(findings: Sequence[Finding], names: Sequence[Any], notes: Notes) -> None:
    for role, group in itertools.groupby(findings, lambda finding: finding.role):
        doubted = [names[finding.column] for finding in group]
        notes.doubt(
            Note(
                f"Analysed as data, though it looks like {role.value}: {listed(doubted)}.",
                in_python("Leave out what is no measurement."),
                _CHOOSE_COLUMNS,
                columns=doubted,
            )
        )


def question_columns(block: Block, labels: list[Any] | None, notes: Notes) -> None:
    """For a caller who has chosen the columns: what a command would leave out is warned of."""
    head = block.part(0, MOST_HEAD_ROWS).counted_values()
    if findings := find_identifiers(head, labels):
        _doubt(findings, labels or default_names(head.shape[1]), notes)


@dataclass(frozen=True)
class Selection:
    table: Table
    items: dict[int, Coding]
    """By their positions in the table."""
    weights: int | None
    key: int | None
    """The column that names the rows, if one does."""

    def rows(self) -> Rows:
        table, codings = self.table, self.items.values()
        has_levels = any(coding.levels for coding in codings)
        labels = table.value_labels
        return Rows(
            labels=[table.names[j] for j in self.items],
            width=len(self.items),
            blocks=self._blocks,
            notes=table.notes,
            place=table.place,
            index=table.index,
            levels=[coding.levels or None for coding in codings] if has_levels else None,
            value_labels={at: labels[j] for at, j in enumerate(self.items) if j in labels},
            may_leave_out=True,
            are_vouched_for=table.has_given_rows,
        )

    def _blocks(self) -> Iterator[Block]:
        table = self.table
        if self.weights is None:
            yield from table.read(self.items, table.notes)
        else:
            plain = Coding(str(table.names[self.weights]), table.notation)  # no code is a weight's
            yield from map(
                self._weighted, table.read(self.items | {self.weights: plain}, table.notes)
            )
        for assumption in sorted({a for coding in self.items.values() for a in coding.assumptions}):
            names = [table.names[j] for j, c in self.items.items() if assumption in c.assumptions]
            overruled = in_command("--decimal overrules that." if "thousands" in assumption else "")
            table.notes.add(Note(f"Read {assumption} in {listed(names, 20)}.", overruled))

    def _weighted(self, block: Block) -> Block:
        """A bad weight is an error only if its row is used: a summary or a blank row has none."""
        weights, is_blank = block.values[:, -1], np.isnan(block.values).all(axis=1)
        is_bad = ~((weights >= 0) & (weights < HEAVIEST_WEIGHT) | is_blank)
        strays = dict(block.strays)
        for i in np.flatnonzero(is_bad).tolist():
            found, place = "none" if np.isnan(weights[i]) else f"{weights[i]:g}", block.places[i]
            problem = (
                f"{self.table.place} {place}: expected a weight of 0 or more, but found {found}"
            )
            strays.setdefault(int(place), FileError(None, problem))
        return replace(
            block,
            values=np.ascontiguousarray(block.values[:, :-1]),
            weights=np.where(is_blank, 1, np.where(is_bad, 0, weights)),
            strays=strays,
        )


class Classifier:
    def __init__(self, table: Table) -> None:
        self._table, self._head = table, table.head
        self._kinds = [table.vocabulary.kind_of_column(column.cells) for column in table.head]
        for j in self._ordered_items():
            self._kinds[j] = Kind.NUMBER
        self._codings: dict[int, Coding] = {}

    def _ordered_items(self) -> list[int]:
        """Those whose order is shared, or that are the rule. A lone one may be an age group."""
        orders = {j: tuple(c.order) for j, c in enumerate(self._head) if c.order and any(c.cells)}
        uses, are_the_rule = Counter(orders.values()), len(orders) >= self._kinds.count(Kind.NUMBER)
        return [j for j, order in orders.items() if are_the_rule or uses[order] > 1]

    def _own_levels(self, j: int) -> Levels:
        """Its categories in their stored order, unless the user's levels name them."""
        vocabulary = self._table.vocabulary
        words = [word for word in self._head[j].order if not vocabulary.means_missing(word)]
        if all(folded(word) in vocabulary.words for word in words):
            return {}
        return {word: float(value) for value, word in enumerate(words, 1)}

    def coding(self, j: int) -> Coding:
        if j not in self._codings:
            self._codings[j] = self._new_coding(j)
        return self._codings[j]

    def _new_coding(self, j: int) -> Coding:
        table, vocabulary, cells = self._table, self._table.vocabulary, set(self._head[j].cells)
        if own := self._own_levels(j):
            return coding_by_levels(table.names[j], own, vocabulary)
        words, levels = vocabulary.words, Levels()
        if self._kinds[j] is Kind.TRUTH:
            words, seen = vocabulary.words_and_truths, {folded(cell) for cell in cells}
            seen.update(*(pair for pair in TRUTH_PAIRS if not seen.isdisjoint(pair)))
            levels = {w: words[w] for w in TRUTHS if w in seen and not math.isnan(words[w])}
        elif vocabulary.levels and any(words.get(folded(cell), 0) > 0 for cell in cells):
            levels = vocabulary.levels
        return Coding(
            name=str(table.names[j]),
            notation=table.notation,
            words=words,
            codes=vocabulary.codes,
            levels=levels,
            takes_thousands=self._could_be_thousands(j),
        )

    def _could_be_thousands(self, j: int) -> bool:
        """Not if its other numbers have decimals, or are mostly below 100."""
        cells = [cell for cell in self._head[j].cells if cell not in ("", "0")]
        if not any(map(is_ambiguous, cells)):
            cells = cells[:MOST_LEVELS]  # enough to judge a late one by
        others = [cell for cell in cells if not is_ambiguous(cell) and is_number(cell)]
        mark = self._table.notation.decimal or "."
        has_decimals = any(mark in cell and is_number(cell) for cell in cells)
        n_small = sum(bool(_SMALL_NUMBER.fullmatch(cell)) for cell in others)
        return not has_decimals and 2 * n_small <= len(others)

    def _numbers(self, j: int) -> Reals:
        """Its first cells, as evidence alone. A long whole number keeps its last digits."""
        cells, coding = self._head[j].cells[-MOST_HEAD_ROWS:], self.coding(j)
        if not (coding.codes or coding.levels or coding.notation.decimal == ","):
            with contextlib.suppress(ValueError):
                values = np.array(cells, dtype=float)
                if not (np.abs(values) >= 10**_EXACT_DIGITS).any():
                    return values
        coding = replace(coding, notation=replace(coding.notation), assumptions=set())
        meanings = dict.fromkeys(cells, math.nan)
        for cell in meanings:
            with contextlib.suppress(FileError):
                is_long = len(cell) > _EXACT_DIGITS and cell.isdecimal()
                meanings[cell] = (
                    float("1" + cell[-_EXACT_DIGITS:]) if is_long else coding.value(cell)
                )
        return np.array([meanings[cell] for cell in cells])

    def _findings(self, columns: list[int]) -> list[Finding]:
        """By the columns' positions in the table."""
        columns = [j for j in columns if not self._head[j].fills_late]
        if not columns:
            return []
        labels = ["" if j in self._table.unnamed else self._table.names[j] for j in columns]
        head = np.column_stack([self._numbers(j) for j in columns])
        return [f._replace(column=columns[f.column]) for f in find_identifiers(head, labels)]

    def _varying(self, truths: list[int]) -> list[int]:
        """One that is constant in the first rows is followed down the table."""
        seen = {j: set(self._numbers(j).tolist()) & {0, 1} for j in truths}
        codings = {j: self.coding(j) for j in truths if len(seen[j]) < 2}
        for block in self._table.read(codings, Notes(is_quiet=True)) if codings else ():
            for j, column in zip(codings, block.values.T, strict=True):
                seen[j].update(value for value in (0, 1) if (column == value).any())
            if all(len(values) == 2 for values in seen.values()):
                break
        return [j for j in truths if len(seen[j]) == 2]

    def _truth_items(self, truths: list[int], n_numeric: int) -> list[int]:
        """A few columns of yes and no are flags, such as consent. Those of TRUE are answers."""

        def are_enough(columns: list[int]) -> bool:
            n_true_or_false = sum("yes" not in self.coding(j).levels for j in columns)
            return len(columns) >= max(n_numeric, 1) or n_true_or_false > 1

        if not are_enough(truths):
            return []
        varying = self._varying(truths)
        return varying if are_enough(varying) else []

    def _key(
        self, texts: list[int], identifiers: list[int], doubted: list[int], chosen: Sequence[int]
    ) -> int | None:
        """By preference what names each row and is called an identifier, then either, then text."""

        def names_rows(j: int) -> bool:
            cells = self._head[j].cells
            filled = list(filter(None, cells))
            return len(set(filled)) > 0.9 * len(cells) and not _DATE_OR_TIME.search(filled[0])

        distinct = [*identifiers, *filter(names_rows, texts)]
        suspects = sorted(texts + identifiers + doubted)
        called = [j for j in suspects if is_called_id(self._table.names[j])]
        ranked = [*(j for j in called if j in distinct), *distinct, *called, *texts]
        return next((j for j in ranked if j not in chosen), None)

    def select(
        self,
        chosen: Sequence[int] | None = None,
        weights: int | None = None,
        key: int | None = None,
    ) -> Selection:
        """`chosen` and `key` are the user's, and overrule the guesses."""
        table, left_out = self._table, Notes(is_quiet=True)
        of: dict[Kind, list[int]] = {kind: [] for kind in Kind}
        for j, kind in enumerate(self._kinds):
            if j not in (weights, key, *table.row_names):
                of[kind].append(j)
        valued = sorted(of[Kind.NUMBER] + of[Kind.TRUTH])
        findings = self._findings(valued)
        unwanted = {finding.column: finding.role for finding in findings if finding.is_certain}
        if len(valued) - len(unwanted) < 2:
            unwanted = {}
        if key is None:
            identifiers = [j for j, role in unwanted.items() if role is not Role.RECORD]
            doubted = [finding.column for finding in findings if finding.role is Role.IDENTIFIER]
            key = self._key(of[Kind.TEXT], [*table.row_names, *identifiers], doubted, chosen or ())
        if chosen is None:
            of = {kind: [j for j in columns if j not in unwanted] for kind, columns in of.items()}
            truths = self._truth_items(of[Kind.TRUTH], len(of[Kind.NUMBER]))
            chosen = sorted(of[Kind.NUMBER] + truths)
            self._explain(left_out, of, truths, unwanted)
            self._question_text(left_out, of[Kind.TEXT], of[Kind.NUMBER])
            _doubt([f for f in findings if f.column in chosen], table.names, left_out)
        items = {j: self.coding(j) for j in chosen if j != weights}
        if len(items) < 2:
            problem = f"two or more columns of numbers are needed, not {len(items)}."
            raise FileError(None, Note(problem, *left_out.all))
        table.notes.extend(left_out)
        note_levels(table.notes, [table.names[j] for j in items], [*map(self._own_levels, items)])
        return Selection(table, items, weights, key)

    def _names(self, columns: Iterable[int]) -> str:
        return listed([self._table.names[j] for j in columns])

    def _explain(
        self,
        notes: Notes,
        of: Mapping[Kind, list[int]],
        truths: list[int],
        unwanted: Mapping[int, Role],
    ) -> None:
        if texts := sorted([*self._table.row_names, *of[Kind.TEXT]]):
            notes.add(f"Left out as text or labels: {self._names(texts)}.")
        if empty := [j for j in of[Kind.MISSING] if j not in self._table.unnamed]:
            notes.add(f"Left out as empty: {self._names(empty)}.")
        if flags := [j for j in of[Kind.TRUTH] if j not in truths]:
            advice = in_command("With --columns they are read as 1 and 0.")
            notes.add(Note(f"Left out as yes-or-no flags: {self._names(flags)}.", advice))
        if truths:
            notes.add(f"Read true or yes as 1, and false or no as 0, in {self._names(truths)}.")
        for role, group in itertools.groupby(unwanted, unwanted.__getitem__):
            notes.add(Note(f"Left out {self._names(group)}: {role.value}.", _CHOOSE_COLUMNS))

    def _question_text(self, notes: Notes, texts: list[int], numbers: list[int]) -> None:
        """Text that may be answers, and numbers that may be text."""
        table, cells = self._table, [column.cells for column in self._head]
        words = {j: {cell for cell in cells[j] if is_text(cell)} for j in texts}
        figures = {j: list(filter(is_number, cells[j])) for j in texts}
        mixed = [j for j in texts if len(set(figures[j])) > 2 and len(figures[j]) >= len(words[j])]
        if mixed:
            said = listed(sorted({quoted(word) for j in mixed for word in words[j]}), 10)
            seen = f"There are numbers too in {self._names(mixed)}. If {said} means missing,"
            notes.doubt(Note(seen, in_command("give it in --na."), in_python("give it in na=.")))
        scales = {table.names[j]: cells[j] for j in texts if j not in mixed}
        advice, are_shared = advice_on_words(scales)
        if advice:
            (notes.doubt if are_shared else notes.add)(advice)
        has_commas = [j for j in numbers if "," in "".join(cells[j])]
        if len(has_commas) == 1 and table.notation.decimal == "," and not table.notation.is_given:
            seen = f"Only {self._names(has_commas)} has commas, which were read as decimal marks."
            notes.doubt(Note(seen, "If they list several choices, leave it out.", _CHOOSE_COLUMNS))
