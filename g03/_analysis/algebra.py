"""Matrices that several analyses need."""

import numpy as np

from g03._kernel.arguments import Reals


def gram(a: Reals) -> Reals:
    """A A'. The copy keeps NumPy from OpenBLAS's dsyrk, which crashes from an order near 15,000."""
    return a @ a.T.copy()


def wishart_root(rng: np.random.Generator, p: int, n: float) -> Reals:
    """A, for which A A' is the cross-products of n independent standard normal rows, centred."""
    if n <= p:
        return rng.standard_normal((p, max(round(n) - 1, 1)))
    root = np.tril(rng.standard_normal((p, p)), -1)  # Bartlett's decomposition
    np.fill_diagonal(root, np.sqrt(rng.chisquare(n - 1 - np.arange(p))))
    return root
