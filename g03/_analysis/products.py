"""Products that NumPy would otherwise hand to a routine which fails at large orders."""

from g03._kernel.arguments import Reals


def gram(a: Reals) -> Reals:
    """A A'. The copy keeps NumPy from OpenBLAS's dsyrk, which crashes from an order near 15,000."""
    return a @ a.T.copy()
