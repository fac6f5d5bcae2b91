"""Why a matrix cannot be analysed."""

from g03._kernel.host import lib


def diagnosis(defect: float, smallest: float, involved: str) -> str:
    """Why a matrix cannot be fitted, and what to do."""
    if defect == lib.G03_CONSTANT:
        return f"there is no variance in {involved}. Leave out what is constant."
    if defect == lib.G03_DEPENDENT:
        return (
            f"the matrix is singular, because {involved} are linearly dependent. "
            "Leave out one or more of them, or use method='minres'."
        )
    if defect == lib.G03_INDEFINITE:
        return (
            f"the correlation matrix is indefinite: its smallest eigenvalue is {smallest:.6g}. "
            "Pairwise and tetrachoric correlations can be so. Use method='minres', which fits them."
        )
    return "it holds a value that is not finite, or values that differ by more than 1e307"
