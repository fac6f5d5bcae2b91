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

# Each named group is a quantity. Only loadings, and what is like them, reverse by columns.
_QUANTITY = re.compile(
    r"(?P<loadings>loading|lambda|pattern|structure|coefficient|score|eigenvector"
    r"|factor *(?:\d|matrix)|rotated (?:factor|component)|\b(?:flr?|fs|fp|f\d+)\b)"
    r"|(?P<eigenvalue>eigen *value|latent root)"
    r"|(?P<communality>comm?unalit|\b(?:comm?|h2)\b)"
    r"|(?P<variance>unique|specific|\bvariance|\b(?:psi|u2)\b)"
    r"|(?P<residual>residual|\bres\b)"
    r"|(?P<mean>\bmeans?\b)"
    r"|(?P<deviation>deviation)",
    re.IGNORECASE,
)
_ROTATION = re.compile(r"rotation|rotated matrix|transform", re.IGNORECASE)
# G03AAF's loadings are square and orthogonal, so only their title tells them from a rotation.
_NOT_A_ROTATION = re.compile(r"loading|eigenvector", re.IGNORECASE)
_FACTOR_CORRELATIONS = re.compile(r"\bphi\b|factor.correl|correl.*factors", re.IGNORECASE)
_TARGET = re.compile(r"target|fitted|procrustes|yhat", re.IGNORECASE)

# An identity holds to this share of a variance, which allows for two decimals or a loose `acc`.
_IDENTITY_TOLERANCE = 0.015
_FEWEST_ROWS = 3  # an identity could hold by chance in fewer
_SHORTEST_FULL_LINE = 4  # no format wraps a row after fewer numbers
_MOST_LINES_IN_A_ROW = 4  # 32 numbers, in the format of NAG's example
_MOST_FOOTERS = 3  # sums of squares, their proportions and the cumulative proportions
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
    is_loadings: bool  # its heading names loadings, scores or the like
    is_rotation: bool  # it is square, and its heading names a rotation
    is_target: bool  # its heading names a target, or what was fitted to one


def _says(table: Table, pattern: re.Pattern[str]) -> bool:
    return any(map(pattern.search, table.heading))


def _quantities(heading: Sequence[str]) -> list[str]:
    """Lists, in order, the quantities in the nearest line of a heading that names any."""
    for text in reversed(heading):
        if named := [str(match.lastgroup) for match in _QUANTITY.finditer(text)]:
            return list(dict.fromkeys(named))
    return []


def _named_variances(named: list[str], width: int) -> set[int]:
    """Returns the columns that a heading such as "Loadings, Communalities and PSI" sets apart."""
    before = named.index("loadings") if "loadings" in named else 0
    after = len(named) - before - named.count("loadings")
    return {j for j in range(width) if j < before or j >= width - after}


def _sum_to_one(first: Reals, second: Reals) -> bool:
    error = np.abs(first + second - 1).max()
    return len(first) >= _FEWEST_ROWS and bool(error < _IDENTITY_TOLERANCE)


def _is_variance(values: Reals, communalities: Reals) -> bool:
    """Tells whether `values` are these communalities, or the uniquenesses that go with them."""
    if len(values) != len(communalities) or len(values) < _FEWEST_ROWS:
        return False
    error = np.abs(values - communalities).max() / communalities.max()
    return bool(error < _IDENTITY_TOLERANCE) or _sum_to_one(values, communalities)


def _is_orthogonal(values: Reals) -> bool:
    rows, columns = values.shape
    return rows == columns and np.allclose(values.T @ values, np.eye(rows), 0, _ROUNDED_ROTATION)


def _computed_variances(values: Reals) -> set[int]:
    """Returns the one or two columns at an edge that follow from the loadings beside them."""
    if _is_orthogonal(values) or np.array_equal(values, values.T):
        return set()  # a rotation or a correlation matrix has no variances beside it
    every = list(range(values.shape[1]))
    for edge in (every[-2:], every[:2], every[-1:], every[:1]):
        communalities = (np.delete(values, edge, axis=1) ** 2).sum(axis=1)
        if len(edge) == 2 and _sum_to_one(*values[:, edge].T):
            return set(edge)
        if communalities.any() and any(_is_variance(values[:, j], communalities) for j in edge):
            return set(edge)
    return set()


def _unwrapped(table: Table) -> Table:
    """Rejoins rows that wrap and fill their last line, which only their variances can show."""
    height, width = table.values.shape
    if width < _SHORTEST_FULL_LINE or _computed_variances(table.values):
        return table
    for lines in range(2, _MOST_LINES_IN_A_ROW + 1):
        is_possible = height % lines == 0 and height // lines > width * lines
        if is_possible and _computed_variances(table.joined(lines).values):
            return table.joined(lines)
    return table


def _without_footers(table: Table) -> Table:
    """Drops a row of the columns' sums of squares, which never reverse, and the rows below it."""
    values = table.values
    for i in range(max(len(values) - _MOST_FOOTERS, _FEWEST_ROWS), len(values)):
        sums = (values[:i] ** 2).sum(axis=0)
        if sums.max() > 1 and np.abs(values[i] - sums).max() < _IDENTITY_TOLERANCE * sums.max():
            return Table(table.rows[:i], table.heading)
    return table


def _is_list_of_variances(values: Reals, neighbours: Sequence[Table]) -> bool:
    """Recognises eigenvalues by their order, and the variances of a neighbouring table's rows."""
    if len(values) >= _FEWEST_ROWS and values[0] > 1 and (np.diff(values) <= 0).all():
        return True
    # Loadings have more rows than columns. The rows of a rotation have no communalities.
    loadings = [other.values for other in neighbours if len(other.rows) > len(other.rows[0])]
    return any(_is_variance(values, (other**2).sum(axis=1)) for other in loadings)


def _factor_columns(table: Table, named: list[str], neighbours: Sequence[Table]) -> list[int]:
    values = table.values
    every = set(range(values.shape[1]))
    computed, by_name = _computed_variances(values), _named_variances(named, len(every))
    # Whatever the heading says, a column that has both signs holds no variances.
    signed = {j for j in every if values[:, j].min() < 0 < values[:, j].max()}
    if "loadings" in named:
        # The heading promises some loadings, so evidence that would leave none is mistaken.
        variances = next(c for c in (computed | by_name, computed, by_name, set()) if c != every)
        return sorted(signed | (every - variances))

    if "residual" in named or _is_list_of_variances(values.ravel(), neighbours):
        return []
    variances = by_name | {j for j in every if _is_list_of_variances(values[:, j], neighbours)}
    if signed or computed:  # the numbers show that there are loadings
        return sorted(signed | (every - variances - computed))
    # Nothing but its size and its shape suggests that this table holds loadings.
    is_plausible = np.abs(values).max() <= 1 or any(len(t.rows) == len(values) for t in neighbours)
    return sorted(every) if is_plausible and not variances else []


def _may_be_phi(table: Table, neighbours: Sequence[Table]) -> bool:
    """Tells the correlations of the factors from those of the variables, which never reverse."""
    order = len(table.rows)
    shapes = [other.values.shape for other in neighbours]
    # Loadings have a column for each factor, and may have COM and PSI beside them.
    has_loadings = any(rows > order and order <= width <= order + 2 for rows, width in shapes)
    return has_loadings or _says(table, _FACTOR_CORRELATIONS) or not any(table.heading)


def _square_forms(table: Table, values: Reals, neighbours: Sequence[Table]) -> list[Form]:
    if _is_orthogonal(values):
        return [Form.BOTH, Form.ROWS, Form.COLUMNS]
    if not np.array_equal(values, values.T):
        return [Form.BOTH, Form.COLUMNS]
    is_phi = (values.diagonal() == 1).all() and _may_be_phi(table, neighbours)
    return [Form.BOTH] if is_phi else []


def factor_table(table: Table, neighbours: Sequence[Table]) -> FactorTable | None:
    """Returns what may reverse in `table`, or None if nothing may."""
    named = _quantities(table.heading)
    with np.errstate(all="ignore"):  # a printed number may be of any size
        table = _without_footers(_unwrapped(table))
        columns = _factor_columns(table, named, neighbours)
        is_square = len(columns) == len(table.rows)
        forms = [Form.COLUMNS]
        if is_square:
            forms = _square_forms(table, table.values[:, columns], neighbours)
    is_rotation = is_square and _says(table, _ROTATION)
    is_loadings = "loadings" in named and not is_rotation
    if is_loadings and Form.COLUMNS in forms and _says(table, _NOT_A_ROTATION):
        forms = [Form.COLUMNS]
    if not columns or not forms:
        return None
    is_target = not is_square and _says(table, _TARGET)
    return FactorTable(table, columns, forms, is_loadings, is_rotation, is_target)
