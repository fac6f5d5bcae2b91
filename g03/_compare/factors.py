"""Decides which parts of a printed table can change sign when a factor is reversed.

A column of positive numbers could be loadings, which may reverse, or uniquenesses, which may not.
The table's heading can tell them apart, and so can the identities that variances satisfy.
"""

import enum
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from g03._compare.tables import Table
from g03._kernel.arguments import Reals

# Each named group is a quantity. Only the first changes sign with a factor.
_QUANTITY = re.compile(
    r"(?P<signed>loading|pattern|structure|coefficient|score|eigenvector|rotat|factor *\d"
    r"|\b(?:flr?|fs|fp|f\d+)\b)"
    r"|(?P<eigenvalue>eigen *value|latent root)"
    r"|(?P<communality>comm?unalit|\b(?:comm?|h2)\b)"
    r"|(?P<uniqueness>unique|specific|error varian|\b(?:psi|u2)\b)"
    r"|(?P<residual>residual|\bres\b)"
    r"|(?P<mean>\bmeans?\b)"
    r"|(?P<deviation>deviation)",
    re.IGNORECASE,
)
_TARGET = re.compile(r"target|fitted|procrustes|yhat", re.IGNORECASE)

# An identity holds to this share of a variance, which allows for two decimals or a loose `acc`.
_IDENTITY_TOLERANCE = 0.015
_FEWEST_ROWS = 3  # an identity could hold by chance in fewer
_ROUNDED_ROTATION = 0.05  # the most that R'R differs from I, if R is printed to two decimals


class Form(enum.Enum):
    """How a diagonal matrix of signs D acts on a table A."""

    BOTH = "D A D"  # a rotation, or factor correlations
    COLUMNS = "A D"  # loadings, score coefficients or scores
    ROWS = "D A"  # a rotation to a fixed target


class FactorTable(NamedTuple):
    """The columns of a table that may belong to factors, and the forms their signs may take."""

    table: Table
    columns: list[int]
    forms: list[Form]
    is_named: bool  # its heading says that it holds loadings or the like
    is_target: bool  # its heading says that it is a target, or was fitted to one


def _quantities(heading: Sequence[str]) -> list[str]:
    """Lists what a heading names, in order, from the last line that names a signed quantity."""
    named: list[str] = []
    for text in reversed(heading):
        named = [str(match.lastgroup) for match in _QUANTITY.finditer(text)] + named
        if "signed" in named:
            break
    return list(dict.fromkeys(named))


def _named_variances(named: list[str], width: int) -> list[int]:
    """Returns the columns that a heading such as "Loadings, Communalities and PSI" sets apart."""
    if "signed" not in named:
        return []
    before = named.index("signed")
    after = len(named) - before - 1
    return [j for j in range(width) if j < before or j >= width - after]


def _sum_to_one(first: Reals, second: Reals) -> bool:
    error = np.abs(first + second - 1).max()
    return len(first) >= _FEWEST_ROWS and bool(error < _IDENTITY_TOLERANCE)


def _is_variance(values: Reals, communalities: Reals) -> bool:
    """Tells whether `values` are these communalities, or the uniquenesses that go with them."""
    if len(values) != len(communalities) or len(values) < _FEWEST_ROWS:
        return False
    error = np.abs(values - communalities).max() / communalities.max()
    return bool(error < _IDENTITY_TOLERANCE) or _sum_to_one(values, communalities)


def _computed_variances(values: Reals) -> list[int]:
    """Returns the one or two columns at an edge that follow from the loadings beside them."""
    every = list(range(values.shape[1]))
    for edge in (every[-2:], every[:2], every[-1:], every[:1]):
        communalities = (np.delete(values, edge, axis=1) ** 2).sum(axis=1)
        if len(edge) == 2 and _sum_to_one(*values[:, edge].T):
            return edge
        if communalities.any() and any(_is_variance(values[:, j], communalities) for j in edge):
            return edge
    return []


def _is_list_of_variances(values: Reals, neighbours: Sequence[Table]) -> bool:
    """Recognises eigenvalues by their order, and the variances of a neighbouring table's rows."""
    if len(values) >= _FEWEST_ROWS and values[0] > 1 and (np.diff(values) <= 0).all():
        return True
    return any(_is_variance(values, (other.values**2).sum(axis=1)) for other in neighbours)


def _is_orthogonal(values: Reals) -> bool:
    rows, columns = values.shape
    return rows == columns and np.allclose(values.T @ values, np.eye(rows), 0, _ROUNDED_ROTATION)


def _factor_columns(table: Table, named: list[str], neighbours: Sequence[Table]) -> list[int]:
    values, width = table.values, table.values.shape[1]
    variances = set(_named_variances(named, width))
    if not _is_orthogonal(values):
        variances.update(_computed_variances(values))
    if "signed" not in named:
        if named or _is_list_of_variances(values.ravel(), neighbours):
            return []
        variances.update(j for j in range(width) if _is_list_of_variances(values[:, j], neighbours))
    elif len(variances) == width:
        variances = set(_named_variances(named, width))  # the heading promises some loadings
    # Whatever the heading says, a column that has both signs holds no variances.
    variances -= {j for j in variances if values[:, j].min() < 0 < values[:, j].max()}
    return [j for j in range(width) if j not in variances]


def _square_forms(values: Reals, neighbours: Sequence[Table]) -> list[Form]:
    order = len(values)
    if _is_orthogonal(values):
        return [Form.BOTH, Form.ROWS, Form.COLUMNS]
    if not np.array_equal(values, values.T):
        return [Form.BOTH, Form.COLUMNS]
    # The only symmetric result that reverses is PHI. The correlations of the variables have a unit
    # diagonal too, but they have as many rows as the loadings have.
    shapes = [other.values.shape for other in neighbours]
    is_of_variables = any(rows == order > columns for rows, columns in shapes)
    is_of_factors = any(rows > columns == order for rows, columns in shapes)
    if (values.diagonal() == 1).all() and (is_of_factors or not is_of_variables):
        return [Form.BOTH]
    return []


def factor_table(table: Table, neighbours: Sequence[Table]) -> FactorTable | None:
    """Returns what may reverse in `table`, or None if nothing may."""
    named = _quantities(table.heading)
    with np.errstate(all="ignore"):  # a printed number may be of any size
        columns = _factor_columns(table, named, neighbours)
        forms = [Form.COLUMNS]
        if len(columns) == len(table.rows):
            forms = _square_forms(table.values[:, columns], neighbours)
    if not columns or not forms:
        return None
    is_target = any(map(_TARGET.search, table.heading))
    return FactorTable(table, columns, forms, "signed" in named, is_target)
