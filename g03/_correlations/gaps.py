"""What is said of missing values, and of the lack of rows or variance that they cause."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from g03._common.words import listed

FREQUENCIES = "Weights are frequencies, and n is their sum."
WIDE_WITH_GAPS = (
    "ML on data with no more rows than variables needs complete rows. With gaps, use "
    "missing='pairwise' with method='minres'."
)


def by_column(names: Sequence[Any], counts: NDArray[Any]) -> str:
    return listed([f"{names[j]}: {counts[j]}" for j in np.flatnonzero(counts).tolist()])


def missing_error(names: Sequence[Any], counts: NDArray[Any], is_wide: bool = False) -> ValueError:
    remedy = (
        "Use missing='listwise' to leave out those rows, or missing='pairwise' to use each pair of "
        "values that is there. For ML on Pearson's correlations, missing='fiml' uses every value."
    )
    remedy = WIDE_WITH_GAPS if is_wide else remedy
    return ValueError(f"data has missing values ({by_column(names, counts)}). {remedy}")


def worst_gaps(names: Sequence[Any], counts: NDArray[Any]) -> str:
    """Names the columns that cost the most rows, if any do."""
    if not counts.any():
        return ""
    order = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts >= counts.max() / 2)]
    worst = listed([f"{names[j]} ({counts[j]})" for j in order.tolist()], 10)
    return f"Most gaps are in {worst}. Leave out sparse columns, or use missing='pairwise'."


def unshared_pairs(names: Sequence[Any], pairs: NDArray[Any]) -> ValueError:
    listing = listed([f"{names[i]} with {names[j]}" for i, j in pairs[:200]], 20)
    return ValueError(
        f"too few rows have both values to correlate {listing}. Leave out one of each pair."
    )


def no_variance(names: str) -> str:
    return f"there is no variance in {names}. Leave out what is constant."


def too_few_rows(n: float, cause: str) -> ValueError:
    return ValueError(f"two or more complete observations are needed, not {n:g}. {cause}".strip())
