"""What is said of missing values, and of the lack of rows or variance that they cause."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from g03._common.notes import FIML, LISTWISE, MINRES, PAIRWISE, Advice, Note
from g03._common.words import counted, listed
from g03._data.screen import Screen

FREQUENCIES = "Weights are frequencies, and n is their sum."
WIDE_WITH_GAPS = Note(
    "ML on data with no more rows than variables needs complete rows.",
    Advice("With gaps, use {} with {}.", PAIRWISE, MINRES),
)
_TREATMENTS = Advice(
    "Use {} to leave out those rows, or {} to use each pair of values that is there. For ML on "
    "Pearson's correlations, {} uses every value.",
    LISTWISE,
    PAIRWISE,
    FIML,
)
_NOTES = {
    "listwise": "Left out the rows with missing values ({}).",
    "pairwise": "Values are missing ({}). Each pair uses the rows that have both.",
    "fiml": "Values are missing ({}). The likelihood uses all the others, and takes the gaps to be "
    "missing at random.",
}


def _by_column(names: Sequence[Any], counts: NDArray[Any]) -> str:
    return listed([f"{names[j]}: {counts[j]}" for j in np.flatnonzero(counts).tolist()])


def missing_error(names: Sequence[Any], counts: NDArray[Any], is_wide: bool = False) -> ValueError:
    seen = f"data has missing values ({_by_column(names, counts)})."
    return ValueError(Note(seen, WIDE_WITH_GAPS if is_wide else _TREATMENTS))


def note_on_gaps(names: Sequence[Any], counts: NDArray[Any], missing: str) -> str:
    return _NOTES[missing].format(_by_column(names, counts))


def worst_gaps(names: Sequence[Any], counts: NDArray[Any]) -> str:
    """Names the columns that cost the most rows, if any do."""
    if not counts.any():
        return ""
    order = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts >= counts.max() / 2)]
    worst = listed([f"{names[j]} ({counts[j]})" for j in order.tolist()], 10)
    return Note(
        f"Most gaps are in {worst}.", Advice("Leave out sparse columns, or use {}.", PAIRWISE)
    )


def usable_rows(screen: Screen, missing: str) -> int:
    return screen.n_rows - (screen.incomplete.count if missing in ("raise", "listwise") else 0)


def account_for_gaps(screen: Screen, missing: str) -> str:
    """Once the last row is seen: notes or refuses them. Returns why the rows may be too few."""
    rows, incomplete, shortage = screen.rows, screen.incomplete, ""
    is_wide = screen.n_rows <= rows.width
    if incomplete.count and missing == "raise":
        raise missing_error(rows.variables, screen.gaps, is_wide)
    if incomplete.count and missing == "listwise":
        rows.notes.add(
            f"Left out {counted(incomplete.count, 'row')} with missing values "
            f"({_by_column(rows.variables, screen.gaps)}): "
            f"{rows.where(incomplete.first, incomplete.count)}."
        )
        shortage = worst_gaps(rows.variables, screen.gaps)
    elif incomplete.count:
        rows.notes.add(note_on_gaps(rows.variables, screen.gaps, missing))
    if incomplete.count and is_wide:
        shortage = WIDE_WITH_GAPS
    if (usable := usable_rows(screen, missing)) < 2:
        raise too_few_rows(usable, shortage)
    return shortage


def unshared_pairs(names: Sequence[Any], pairs: NDArray[Any]) -> ValueError:
    listing = listed([f"{names[i]} with {names[j]}" for i, j in pairs[:200]], 20)
    return ValueError(
        f"too few rows have both values to correlate {listing}. Leave out one of each pair."
    )


def no_variance(names: str) -> str:
    return f"there is no variance in {names}. Leave out what is constant."


def too_few_rows(n: float, cause: str) -> ValueError:
    return ValueError(Note(f"two or more complete observations are needed, not {n:g}.", cause))
