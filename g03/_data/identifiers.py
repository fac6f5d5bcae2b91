"""Among columns of numbers, finding those that number or describe the rows, and measure nothing.

A name can raise a suspicion. Only the cells can confirm it.
"""

import enum
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from g03._data.blocks import Flags
from g03._data.cells import MOST_LEVELS
from g03._kernel.arguments import Reals

# These shares are empirical. Each leaves room for a few repeats, gaps or summary rows.
_MOSTLY, _NEARLY_ALL, _MAJORITY = 0.8, 0.9, 0.6
_FEWEST_SHUFFLED = 30  # fewer distinct numbers may fill their range by chance
_FEWEST_IN_A_RUN = 8  # a shorter run of consecutive numbers may be chance
_FOOT, _FEWEST_ABOVE_IT = 12, 16  # the last rows may be summaries, and are not looked at

_WORD, _HUMP = re.compile(r"[^\W_]+"), re.compile(r"(?<=[a-z])(?=[A-Z])")
_ID_WORDS = {"id", "ids", "identifier", "uuid", "seqn", "rowname", "rownames"}
_JOINED_ID = re.compile(r"(p|s|u|row|case|user|sub|subj|resp)id")
_PEOPLE = "respondent|participant|subject|subj|person|patient|pupil|student|employee|customer|user"
_THINGS = "response|case|record|row|obs|observation|serial"
_NUMBERS = "id|no|nr|num|number|code"
_ROW_NAME = re.compile(rf"({_PEOPLE})|({_PEOPLE}|{_THINGS}) ?({_NUMBERS})|unnamed 0|")
_VAGUE_NAME = re.compile(f"{_THINGS}|{_NUMBERS}|index")  # which a measurement may have too
# What survey sites record beside the answers: names that only they use, and common ones.
_SITE_NAMES = {"duration in seconds", "location latitude", "location longitude", "collector id"}
_COMMON_NAMES = {
    "status", "progress", "finished", "duration", "recaptcha score", "seed",
    "q recaptcha score", "lastpage", "last page", "interviewtime", "time sum", "maxpage",
}  # fmt: skip
_POSITIONS = {"latitude", "longitude", "position"}  # which show nothing by themselves


class Role(enum.Enum):
    IDENTIFIER = "an identifier"
    COUNT = "a count of the rows"
    RECORD = "a survey site's own record"
    OFF_SCALE = "a measure on a wider scale, which would swamp the sum of the ratings"


class Finding(NamedTuple):
    column: int
    role: Role
    is_certain: bool


def _words(label: Any) -> str:
    return " ".join(_WORD.findall(_HUMP.sub(" ", str(label)))).lower()


def is_called_id(label: Any) -> bool:
    words = _words(label)
    first, last = words.partition(" ")[0], words.rpartition(" ")[2]
    return bool({first, last} & _ID_WORDS or _JOINED_ID.fullmatch(words))


def _is_a_name_for_rows(label: Any) -> bool:
    return label is not None and bool(is_called_id(label) or _ROW_NAME.fullmatch(_words(label)))


def _by_ones(steps: Reals) -> bool:
    return bool(np.count_nonzero(steps == 1) >= _MOSTLY * len(steps))


class _Numbers:
    """The first rows of the columns, with what is known of those that hold whole numbers."""

    def __init__(self, head: Reals) -> None:
        foot = min(_FOOT, max(len(head) - _FEWEST_ABOVE_IT, 0) // 2)
        self.rows = rows = head[: len(head) - foot]
        # Two rows rule out nearly every column of measurements, at no cost.
        middle = rows[len(rows) // 2 :][:2]
        chosen = np.flatnonzero(~(middle > np.floor(middle)).any(axis=0))
        ordered = np.sort(rows[:, chosen], axis=0)
        present = np.isfinite(ordered)
        n_whole = np.count_nonzero(present & (ordered == np.floor(ordered)), axis=0)
        self.is_whole: Flags = np.zeros(rows.shape[1], dtype=bool)
        self.is_whole[chosen] = n_whole >= np.maximum(_MOSTLY * present.sum(axis=0), 1)
        self.n_levels = np.zeros(rows.shape[1], dtype=int)
        self.n_levels[chosen] = 1 + np.count_nonzero(ordered[1:] > ordered[:-1], axis=0)
        self.is_rating = self.is_whole & (self.n_levels <= min(MOST_LEVELS, len(rows) / 2))

    def of(self, j: int) -> Reals:
        return np.asarray(self.rows[np.isfinite(self.rows[:, j]), j])

    def are_ratings(self, columns: Flags) -> bool:
        return bool(self.is_rating[columns].sum() >= max(3, _MAJORITY * columns.sum()))

    def has_a_peer(self, j: int, others: Flags) -> bool:
        """Whether one of the others holds as many different whole numbers, over a like range."""
        own = self.of(j)
        is_as_varied = self.is_whole & (self.n_levels >= _MOSTLY * self.n_levels[j])
        for other in np.flatnonzero(others & is_as_varied):
            values = self.of(int(other))
            shared = min(own.max(), values.max()) - max(own.min(), values.min())
            spanned = max(own.max(), values.max()) - min(own.min(), values.min())
            if other != j and shared > spanned / 2:
                return True
        return False

    def is_unlike(self, j: int, others: Flags) -> bool:
        """Whether the column hardly varies where the others do, or lies mostly outside them."""
        own, rest = self.of(j), self.rows[:, others]
        rest = rest[np.isfinite(rest)]
        if not (len(own) and len(rest)):
            return False
        counts = np.unique(own, return_counts=True)[1]
        is_flat = len(counts) <= 2 or counts.max() >= _NEARLY_ALL * len(own)
        n_others = len(np.unique(rest))
        is_flat |= n_others > 2 * MOST_LEVELS and counts.max() >= _MAJORITY * len(own)
        if len(counts) == 1 or (is_flat and n_others > 3):
            return True
        return bool(np.mean((own < rest.min()) | (own > rest.max())) >= 0.5)


def _site_records(numbers: _Numbers, labels: Sequence[Any], others: Flags) -> list[Finding]:
    """Such a column could be a measurement, but hardly with two of the signs below."""
    words, names = list(map(_words, labels)), _SITE_NAMES | _COMMON_NAMES | _POSITIONS
    is_named = np.array([name in names for name in words])
    others = others & ~is_named
    named = np.flatnonzero(is_named).tolist()
    unlike = [j for j in named if numbers.is_unlike(j, others)]
    telling = {words[j] for j in unlike} - _POSITIONS
    signs = [len(telling) > 1, bool(telling & _SITE_NAMES), numbers.are_ratings(others)]
    is_export = sum(signs) >= 2
    if is_export or not _SITE_NAMES.isdisjoint(words):
        return [Finding(j, Role.RECORD, is_export and j in unlike) for j in named]
    is_suspect = bool(telling & {"status", "progress", "finished"})
    return [Finding(j, Role.RECORD, False) for j in unlike if is_suspect]


def _judge(numbers: _Numbers, j: int, label: Any, others: Flags) -> Finding | None:
    """For a column of whole numbers. `others` are those whose names raise no suspicion."""
    values = numbers.of(j)
    values = values[values == np.floor(values)]
    levels, steps, among_ratings = np.unique(values), np.diff(values), numbers.are_ratings(others)
    is_distinct = len(levels) >= max(_NEARLY_ALL * len(values), 3)
    is_varied, is_long = len(levels) >= _FEWEST_IN_A_RUN, len(levels) > MOST_LEVELS
    is_sorted = bool((steps >= 0).all() or (steps <= 0).all())
    counts_rows = (_by_ones(steps) or _by_ones(-steps)) and (is_distinct or is_long)
    is_dense = len(levels) > max(_MAJORITY * (levels[-1] - levels[0]), _FEWEST_SHUFFLED)
    is_a_list = len(levels) == len(values) and is_long and (is_sorted or is_dense)

    if _is_a_name_for_rows(label):
        is_apart = not numbers.has_a_peer(j, others)
        is_in_order = counts_rows or (is_sorted and (is_distinct or is_varied))
        if is_in_order or (is_apart and (is_distinct or (is_long and among_ratings))):
            return Finding(j, Role.IDENTIFIER, True)
        is_like_the_rest = is_long and not (is_apart or is_distinct)
        return None if is_like_the_rest else Finding(j, Role.IDENTIFIER, False)
    is_vague = label is not None and bool(_VAGUE_NAME.fullmatch(_words(label)))
    if counts_rows and ((is_distinct and is_varied) or is_vague):
        return Finding(j, Role.COUNT, True)
    if is_a_list and (among_ratings or is_vague or (is_sorted and j == 0)):
        is_certain = among_ratings and (is_vague or (j == 0 and levels[0] >= 0))
        return Finding(j, Role.IDENTIFIER, bool(is_certain))
    if is_distinct and is_long and among_ratings:
        return Finding(j, Role.OFF_SCALE, False)
    if is_vague and (
        (is_sorted and is_varied) or (is_distinct and not numbers.has_a_peer(j, others))
    ):
        return Finding(j, Role.IDENTIFIER, False)
    return None


def find_identifiers(head: Reals, labels: Sequence[Any] | None) -> list[Finding]:
    """Judges from the first rows. The findings are in the order of the columns."""
    numbers, found = _Numbers(head), dict[int, Finding]()
    whole, others = np.flatnonzero(numbers.is_whole).tolist(), np.ones(head.shape[1], dtype=bool)
    if labels is not None:
        others[whole] = [not _is_a_name_for_rows(labels[j]) for j in whole]
        found = {finding.column: finding for finding in _site_records(numbers, labels, others)}
        others[list(found)] = False
    for j in np.flatnonzero(numbers.is_whole & ~(others & numbers.is_rating)).tolist():
        if j not in found and (finding := _judge(numbers, j, labels and labels[j], others)):
            found[j] = finding
    return [found[j] for j in sorted(found)]
