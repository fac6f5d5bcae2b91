"""The eigenvalues that parallel analysis compares, largest first."""

import numpy as np

from g03._analysis.algebra import gram
from g03._data.blocks import Block
from g03._kernel.arguments import Reals

COMPONENTS, FACTORS = KINDS = "components", "factors"


def _descending(matrix: Reals) -> Reals:
    return np.asarray(np.linalg.eigvalsh(matrix)[::-1], dtype=float)


def of_correlations(corr: Reals, kind: str) -> Reals:
    """Factors need a positive definite matrix. Any other raises LinAlgError, a ValueError."""
    if kind == COMPONENTS:
        return _descending(corr)
    np.linalg.cholesky(corr)
    return _descending(corr - np.diag(1 / np.linalg.inv(corr).diagonal()))


def of_root(root: Reals, kind: str, scale: Reals | None = None) -> Reals:
    """Of the correlations whose cross-products are root root', each times its `scale`."""
    root = root / np.linalg.norm(root, axis=1, keepdims=True)
    if scale is None and kind == COMPONENTS:
        return _descending(gram(root.T))  # which for wide data is the smaller matrix
    return of_correlations(gram(root) if scale is None else scale * gram(root), kind)


def of_wide_rows(rows: Block) -> Reals:
    values, weights = rows.counted_values(), rows.frequencies[rows.frequencies > 0]
    return of_root((values - np.average(values, 0, weights)).T * weights**0.5, COMPONENTS)
