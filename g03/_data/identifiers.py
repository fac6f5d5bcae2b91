"""Finding the columns that number or describe the rows, and measure nothing."""

import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from g03._kernel.arguments import Reals

_MOST_LEVELS = 12  # of a rating scale
_FEWEST_IN_A_RUN = 8

_ID_WORDS = {"id", "ids", "identifier", "uuid", "serial", "seqn", "rowname", "rownames"}
_JOINED_ID = re.compile(r"(p|s|u|row|case|user|sub|subj|resp)id")
_PEOPLE = (
    "respondent|response|participant|subject|subj|case|record|row|obs|observation|person|patient|"
    "pupil|student|employee|customer|user"
)
_ROW_NAME = re.compile(
    rf"({_PEOPLE})( ?(id|no|nr|num|number|code))?|index|no|nr|num|number|code|unnamed 0|"
)
# What survey sites record beside the answers.
_EXPORT_FIELDS = {
    "status", "progress", "finished", "duration", "duration in seconds", "location latitude",
    "location longitude", "latitude", "longitude", "position", "collector id", "recaptcha score",
    "q recaptcha score", "lastpage", "last page", "seed", "interviewtime", "time sum", "maxpage",
}  # fmt: skip
_SURE_EXPORT_FIELDS = {"duration in seconds", "location latitude", "location longitude"}


class Finding(NamedTuple):
    column: int
    kind: str
    """What the column is, as a phrase."""
    certain: bool
    identifies: bool = True


def _words(label: Any) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(label))
    return " ".join(re.findall(r"[^\W_]+", spaced)).lower()


def _is_called_id(words: str) -> bool:
    first, last = words.partition(" ")[0], words.rpartition(" ")[2]
    return bool({first, last} & _ID_WORDS or _JOINED_ID.fullmatch(words))


def _is_a_name_for_rows(words: str | None) -> bool:
    return words is not None and bool(_is_called_id(words) or _ROW_NAME.fullmatch(words))


def _mostly_by_ones(steps: Reals) -> bool:
    return bool(np.count_nonzero(steps == 1) >= 0.8 * len(steps))


def _judge(j: int, values: Reals, words: str | None, among_ratings: bool) -> Finding | None:
    """For the whole numbers of one column, without its gaps."""
    levels, steps = np.unique(values), np.diff(values)
    count, is_distinct = len(values), len(levels) >= 0.9 * len(values)
    if words is not None and _is_a_name_for_rows(words):
        is_long = len(levels) > _MOST_LEVELS
        if (is_distinct and count >= 3) or (is_long and _is_called_id(words)):
            return Finding(j, "an identifier", True)
        if is_long or (words.rpartition(" ")[2] in _ID_WORDS and len(levels) > 1):
            return Finding(j, "an identifier", False)
    if count < _FEWEST_IN_A_RUN or not is_distinct:
        return None
    if _mostly_by_ones(steps) or _mostly_by_ones(-steps):
        return Finding(j, "a count of the rows", True)
    if count <= _MOST_LEVELS:
        return None
    is_ordered = (steps > 0).all() or (steps < 0).all()
    if among_ratings and (is_ordered or _mostly_by_ones(np.diff(levels))):
        return Finding(j, "an identifier", bool(levels[0] >= 0 and j == 0))
    return Finding(j, "an identifier", False) if among_ratings or (is_ordered and j == 0) else None


def _export_fields(words: Sequence[str]) -> Iterator[Finding]:
    """One such name could be a measurement's. Several together are not."""
    found = [j for j, name in enumerate(words) if name in _EXPORT_FIELDS]
    names = {words[j] for j in found} - {"latitude", "longitude", "position"}
    certain = len(names) >= 2 or bool(names & _SURE_EXPORT_FIELDS)
    for j in found if certain or names & {"status", "progress", "finished"} else ():
        yield Finding(j, "a survey site's own record", certain, identifies=False)


def find_identifiers(head: Reals, labels: Sequence[Any] | None) -> list[Finding]:
    """Judges from the first rows, in the order of the columns."""
    words = None if labels is None else [_words(label) for label in labels]
    found = {finding.column: finding for finding in _export_fields(words or ())}
    # Two rows rule out nearly every column of measurements, at no cost.
    chosen = np.flatnonzero(~(head[:2] > np.floor(head[:2])).any(axis=0))
    ordered = np.sort(head[:, chosen], axis=0)
    is_whole = ~(ordered > np.floor(ordered)).any(axis=0) & np.isfinite(ordered[:1]).any(axis=0)
    is_rating = np.count_nonzero(ordered[1:] > ordered[:-1], axis=0) < min(
        _MOST_LEVELS, len(head) / 2
    )
    among_ratings = np.count_nonzero(is_whole & is_rating) >= max(3, 0.6 * head.shape[1])
    for j, few in zip(chosen[is_whole].tolist(), is_rating[is_whole].tolist(), strict=True):
        name = words[j] if words else None
        if j not in found and (not few or _is_a_name_for_rows(name)):
            values = head[np.isfinite(head[:, j]), j]
            if finding := _judge(j, values, name, bool(among_ratings)):
                found[j] = finding
    return [found[j] for j in sorted(found)]
